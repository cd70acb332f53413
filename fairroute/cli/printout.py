"""An answer as plain text, in the words and figures that the pages use."""

import shutil
import textwrap
from collections.abc import Sequence

from fairroute.cli.outputs import chosen_pair
from fairroute.present import sentences, tables
from fairroute.present.advice import fewer_vehicles, narrower_gap
from fairroute.present.comparison import Comparison, Duty, Side, compare
from fairroute.present.drawing import wide_letters
from fairroute.present.figures import amount, count, percent
from fairroute.present.plans import Json, LabelledPlan, current_plan, default_pair, distinct_plans
from fairroute.present.travel import travel_note
from fairroute.present.visiting_order import baseline, order_note
from fairroute.present.words import FIGURE_NAMES
from fairroute.readers import Problem
from solver import InputError, RoutingProblem

WIDEST = 100  # longer lines are hard to read
NARROWEST_TEXT = 30
GAP = "  "


def printout(
    problem: Problem, answer: Json, plan: str | None = None, before: str | None = None
) -> str:
    try:
        pair = chosen_pair(answer, plan, before)
    except InputError:  # it is reported after the answer, which shows the totals to choose from
        pair = default_pair(answer)
    parts = [_title(problem, answer)]
    warnings, notes = answer["warnings"], answer["notes"]
    if pair:
        comparison = compare(problem, *pair)
        if answer.get("plans"):
            parts.append(_frontier(answer, comparison))
        comparisons = [comparison, *_against_current(problem, answer, pair)]
        sides = [*(each.before for each in comparisons[1:]), *comparison.sides]
        lead = [sentences.lead(comparison), order_note(comparison)]
        parts.append(_wrapped([*lead, *sentences.remarks(comparison)]))
        parts.extend(_wrapped([sentences.trade(c), order_note(c)]) for c in comparisons[1:])
        parts.append(f"{_measures(sides, comparison)}\n{_wrapped([travel_note(problem)])}".rstrip())
        parts.extend(_plan(side, comparison) for side in sides)
        advice = narrower_gap(answer, pair[1]), fewer_vehicles(problem, answer)
        parts.append(_wrapped([each.text for each in advice if each]))
        said = dict.fromkeys(text for each in comparisons for text in sentences.warnings(each))
        warnings = [text for text in said if text != answer["reason"]]  # that goes to stderr
    facts = tables.settings(answer) | tables.search_figures(answer)
    parts.append(_wrapped([f"{'; '.join(map(': '.join, facts.items()))}.", *notes]))
    parts.append(_wrapped([f"Warning: {warning}" for warning in warnings]))
    return "\n\n".join(filter(None, parts))


def _against_current(
    problem: Problem, answer: Json, pair: tuple[LabelledPlan, LabelledPlan]
) -> list[Comparison]:
    """The chosen plan against the current one, unless the pair holds that already."""
    today = current_plan(answer)
    if isinstance(problem, RoutingProblem) and not problem.current_is_ordered:
        today = baseline(problem, answer) or today
    if today is None or any(plan.is_current for plan in pair):
        return []
    return [compare(problem, today, pair[1])]


def _title(problem: Problem, answer: Json) -> str:
    if isinstance(problem, RoutingProblem):
        size = count(problem.stops, "stop")
        size += f", {count(answer['vehicles'], 'vehicle')}" if answer["vehicles"] else ""
    else:
        size = f"{count(len(problem.agents), 'agent')}, {count(len(problem.jobs), 'job')}"
    return f"{problem.name}: {size}. {tables.STATUSES[answer['status']]}."


def _frontier(answer: Json, comparison: Comparison) -> str:
    words = comparison.words
    rows = [["", words.total_title, words.extra_title, words.unfairness_title, ""]]
    plans = distinct_plans(answer, [comparison.after.plan.key])
    for plan in plans:
        shown = "*" if plan.key == comparison.after.plan.key else ""
        # The total is written in full, since --plan takes it.
        total = f"{plan.total} {words.total_unit}".rstrip()
        unfairness = amount(plan.unfairness, words.unit)
        rows.append([shown, total, percent(plan.extra), unfairness, sentences.standing(plan)])
    coverage = sentences.coverage(answer, len(plans))
    return f"{_table(rows)}\n{_wrapped([f'{coverage} The * plan is shown below.'])}"


def _measures(sides: list[Side], comparison: Comparison) -> str:
    def measures(side: Side) -> list[tables.ComparedFigure]:
        return tables.measures(compare(comparison.problem, side.plan, comparison.after.plan))

    last = tables.measures(comparison)
    columns = [
        [each.after for each in last]
        if side is comparison.after
        else [m.before for m in measures(side)]
        for side in sides
    ]
    rows = [
        [each.title, *cells, ""]
        for each, *cells in zip(last, *columns, strict=True)
        if not each.is_detail
    ]
    return _table([["", *(side.label for side in sides), ""], *rows])


def _plan(side: Side, comparison: Comparison) -> str:
    units, words = side.plan.answer["units"], comparison.words
    if isinstance(comparison.problem, RoutingProblem):
        figures = ["distance"]
        figures += ["duration"] * any(s.data["duration"] != s.data["distance"] for s in side.duties)
        figures += ["load"] * any(duty.data["load"] for duty in side.duties)
        titles = [FIGURE_NAMES[figure].capitalize() for figure in figures]
    else:
        figures, titles = (
            ["workload", "capacity", "profit"],
            ["Workload", "Capacity", words.total.capitalize()],
        )
        units = {"workload": words.unit, "capacity": words.unit, "profit": words.total_unit}

    def row(duty: Duty) -> list[str]:
        items = ", ".join(comparison.names[item] for item in duty.items)
        return [duty.name, *(amount(duty.data[key], units[key]) for key in figures), items]

    rows = [["", *titles, f"{words.item.capitalize()}s"], *map(row, side.duties)]
    return f"{side.label} ({sentences.standing(side.plan).lower()})\n{_table(rows)}"


def _table(rows: Sequence[Sequence[str]]) -> str:
    """A column of labels, columns of figures, and a last column of text that wraps."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)][:-1]
    indent = sum(widths) + len(GAP) * (len(widths) + 1)
    lines = []
    for label, *figures, text in rows:
        cells = [label + " " * (widths[0] - _width(label))]
        cells += [figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=True)]
        wrapped = textwrap.wrap(
            text, max(NARROWEST_TEXT, _columns() - indent), break_on_hyphens=False
        )
        lines.append(GAP.join(["", *cells, ("\n" + " " * indent).join(wrapped)]).rstrip())
    return "\n".join(lines)


def _wrapped(paragraphs: Sequence[str]) -> str:
    return "\n".join(textwrap.fill(text, _columns()) for text in paragraphs if text)


def _columns() -> int:
    return max(NARROWEST_TEXT, min(WIDEST, shutil.get_terminal_size((WIDEST, 0)).columns))


def _width(text: str) -> int:
    return len(text) + wide_letters(text)
