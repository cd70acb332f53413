"""A comparison as the templates and the map script want it."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from fairroute.present import charts, sentences, tables
from fairroute.present.comparison import Comparison, Duty, Side
from fairroute.present.downloads import formats_for
from fairroute.present.drawing import Drawing
from fairroute.present.figures import NOTHING, amount, percent
from fairroute.present.maps import blank_map, points
from fairroute.present.plans import Json, LabelledPlan, distinct_plans, plans_of, suggested_plan
from fairroute.present.travel import travel_note
from fairroute.present.visiting_order import order_choices, order_note
from fairroute.present.words import FIGURE_NAMES, words_for
from fairroute.readers import Problem
from fairroute.web.views.basemap import basemap
from solver import RoutingProblem

# A chart is drawn twice, so that its text is the same size on a desk and on a phone.
CHART_WIDTHS = {"roomy": 500, "slim": 330}
# With more stops or jobs than this, only the row that was clicked lists its own.
MOST_LISTED = 120
# A number with its unit, such as "1 h 02", which must not be broken over two lines.
FIGURE = re.compile(r"(\d[\d,.]* (?:h \d+|\w{1,3}\b))")


def comparison_panels(comparison: Comparison) -> dict[str, Any]:
    """The context of `workspace/shared.html`, which tells of the two plans and of no other."""
    after, routing = comparison.after, isinstance(comparison.problem, RoutingProblem)
    single, measures = len(comparison.sides) == 1, tables.measures(comparison)
    return {
        "words": comparison.words,
        "trade": FIGURE.split(sentences.trade(comparison)),
        "proof": sentences.proof(after.plan),
        "verdict": sentences.verdict(after.plan),
        "order_note": order_note(comparison),
        "order_choices": order_choices(comparison),
        "remarks": sentences.remarks(comparison),
        "travel": travel_note(comparison.problem),
        "warnings": sentences.warnings(comparison),
        "notes": sentences.notes(comparison),
        "winners": "" if single else sentences.winners(comparison),
        "measures": [measure for measure in measures if not measure.is_detail],
        "further_measures": [measure for measure in measures if measure.is_detail],
        "settings": tables.settings(comparison.basis).items(),
        "single": single,
        "traded": ("total", comparison.basis["objective"]),
        "sides": [_side(comparison, side) for side in comparison.sides],
        "before_and_after": _chart(partial(charts.before_and_after, comparison)),
        "moves": [
            (move.name, *(duty.name if duty else NOTHING for duty in (move.source, move.target)))
            for move in comparison.moves
        ],
        "folded": len(comparison.names) > MOST_LISTED,
        "formats": formats_for(comparison.problem),
        "drawn": {
            "sides": [_routes(comparison, side) for side in comparison.sides] if routing else [],
            "moved": sorted(comparison.moved),
        },
    }


def run_panels(
    answer: Json, picked: LabelledPlan | None, current: LabelledPlan | None
) -> dict[str, Any]:
    """What only the owner sees: the run's other plans, and how its search went."""
    key, stats = picked.key if picked else None, answer["stats"]
    keys = [plan.key for plan in distinct_plans(answer, [key])]
    return {
        "trade_off": _chart(partial(charts.trade_off, answer, key, current=current)),
        "coverage": sentences.coverage(answer, len(keys)) if "plans" in answer else "",
        "slider": {"plans": " ".join(keys), "last": len(keys) - 1, "at": _index(keys, key)},
        "suggested": suggested_plan(answer, current),
        "current": current,
        "progress": _chart(partial(charts.progress, answer)),
        "statistics": {
            **tables.search_figures(answer),
            "Nodes": amount(stats["nodes"]),
            "Columns": amount(stats["columns"]),
            "LP time": amount(stats["lp_seconds"], "s"),
            "Pricing time": amount(stats["pricing_seconds"], "s"),
        }.items(),
        "settings": tables.settings(answer).items(),
    }


def plan_choices(picked: LabelledPlan) -> list[tuple[str, str]]:
    """The plans of its run, each with its total and its unfairness."""
    answer, words = picked.answer, words_for(picked.answer)
    current = [plan for plan in plans_of(answer).values() if plan.is_current]

    def name(plan: LabelledPlan) -> str:
        total = amount(plan.total, words.total_unit)
        figures = f": {total}" if plan.key.isalpha() else ""
        if plan.extra and not plan.is_current:
            extra = -plan.extra if answer["sense"] == "max" else plan.extra
            figures += f" ({percent(extra, signed=True)})"
        unfairness = f"{words.unfairness_title.lower()} {amount(plan.unfairness, words.unit)}"
        return f"{plan.label}{figures}, {unfairness}"

    return [(plan.key, name(plan)) for plan in (*current, *distinct_plans(answer, [picked.key]))]


def map_frames(problem: Problem) -> dict[str, Any]:
    """Two empty maps and the places to draw on them; nothing for a problem with no coordinates."""
    if not isinstance(problem, RoutingProblem) or problem.coordinates is None:
        return {}
    places = points(problem.coordinates, problem.geometry)
    return {
        "frames": [blank_map(places, problem.geometry, basemap()) for _ in range(2)],
        "places": {"points": places, "names": problem.names},
        "schematic": problem.geometry == "schematic",
    }


def _chart(draw: Callable[..., Drawing | None]) -> dict[str, SafeString]:
    drawings = {size: draw(width=width) for size, width in CHART_WIDTHS.items()}
    return {size: mark_safe(drawing.svg()) for size, drawing in drawings.items() if drawing}


def _index(keys: list[str], key: str | None) -> int:
    return keys.index(key) if key in keys else 0


def _side(comparison: Comparison, side: Side) -> dict[str, Any]:
    words, columns = comparison.words, _columns(comparison, side)
    routing = isinstance(comparison.problem, RoutingProblem)
    standing = sentences.standing(side.plan)
    return {
        "label": side.label,
        "standing": standing,
        "tone": "warning" if side.plan.breaches else "good" * standing.startswith("Proven"),
        "total": amount(side.total, words.total_unit),
        "unfairness": amount(side.unfairness(comparison.basis), words.unit),
        "capacity": {} if routing else _chart(partial(charts.capacity, comparison, side)),
        "columns": [title for title, _, _ in columns],
        "rows": [
            {
                "duty": duty,
                "figures": [amount(duty.data[key], unit) for _, key, unit in columns],
                "list": _items(comparison, duty),
            }
            for duty in side.duties
        ],
    }


def _columns(comparison: Comparison, side: Side) -> list[tuple[str, str, str]]:
    """The title, key and unit of each figure that says something about this problem."""
    problem, words, units = comparison.problem, comparison.words, comparison.basis["units"]
    if not isinstance(problem, RoutingProblem):
        return [
            ("Workload", "workload", words.unit),
            (words.total.capitalize(), "profit", words.total_unit),
        ]
    balance = comparison.basis["balance"]
    timed = any(duty.data["duration"] != duty.data["distance"] for duty in side.duties)
    wanted = {
        "distance": True,
        "duration": timed or balance == "duration",
        "load": problem.demand.any() or balance == "load",
        "detour": any(duty.data.get("detour") for duty in side.duties),
    }
    units = {**units, "detour": words.total_unit}
    keys = sorted(filter(wanted.get, wanted), key=lambda key: key != balance)
    return [(FIGURE_NAMES[key].capitalize(), key, units.get(key, "")) for key in keys]


def _items(comparison: Comparison, duty: Duty) -> SafeString:
    """Joined here because a template loop over 2,000 stops takes longer than the rest together."""
    names, moved = comparison.names, comparison.moved
    tags = ("mark" if item in moved else "span" for item in duty.items)
    return mark_safe(
        "".join(
            f"<li><{tag}>{escape(names[item])}</{tag}></li> "
            for item, tag in zip(duty.items, tags, strict=True)
        )
    )


def _routes(comparison: Comparison, side: Side) -> list[dict[str, Any]]:
    return [
        {
            "number": duty.number,
            "name": duty.name,
            "tag": duty.tag,
            "workload": amount(duty.workload, comparison.words.unit),
            "stops": duty.items,
            "open": side.plan.answer["open_routes"],
            "colour": duty.look.colour,
            "ink": duty.look.ink,
            "dashes": duty.look.dash_array,
        }
        for duty in side.duties
    ]
