"""Unfairness against what it costs, and against solver time."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from fairroute.present.charts.axes import WIDTH, Axis, Key, Plot, legend, stroke, titled
from fairroute.present.drawing import Circle, Drawing, Group, Path, Pen, Point, Shape, diamond
from fairroute.present.figures import amount, at_least, count, percent
from fairroute.present.palette import ACCENT, INK, MUTED, PAPER, WARNING
from fairroute.present.plans import Json, LabelledPlan, current_plan, found_plans, knee
from fairroute.present.sentences import standing
from fairroute.present.words import Words, words_for

BEST = Pen(ACCENT, 2)
BOUND = Pen(MUTED, 1.5, dashes=(4, 4))
CROWD = 40  # more points than this are drawn smaller
# A current plan that costs this many times the frontier's span would squash it into a corner.
FARTHEST_CURRENT = 2.0


def trade_off(
    answer: Json, selected: str | None = None, width: float = WIDTH, height: float = 300
) -> Drawing | None:
    """The answer's plans, or None before there is one.

    Each is a `g.point` with `data-plan` (its key), `data-x` and `data-y`. Its `g.halo` shows on
    the selected plan only.
    """
    plans, words = found_plans(answer), words_for(answer)
    if not plans:
        return None
    current = current_plan(answer)
    shown = [*plans, current] if current and current.unfairness is not None else plans
    relative = all(plan.extra is not None for plan in shown)
    xs = [(plan.extra or 0) * 100 if relative else plan.total for plan in shown]
    across = Axis.over(_in_reach(xs, len(plans)), "%" if relative else "", _steps(width))
    off_scale = not across.ticks[0] <= xs[-1] <= across.ticks[-1] and len(shown) > len(plans)
    xs = [min(max(x, across.ticks[0]), across.ticks[-1]) for x in xs]
    bounds = [plan.data.get("bound") for plan in plans]
    open_bounds = [b for b in bounds if b is not None] if not all(p.proven for p in plans) else []
    up = Axis.over([0, *(plan.data["unfairness"] for plan in shown), *open_bounds], words.unit)
    plot = Plot(across, up, width, height - 66)
    spots = [plot.at(x, plan.data["unfairness"]) for x, plan in zip(xs, shown, strict=True)]

    across_title = words.extra_title if relative else titled(words.total_title, words.total_unit)
    shapes = plot.frame(across_title, titled(words.unfairness_title, words.unit))
    keys = _keys(plans)
    if any(open_bounds):
        floor = [plot.at(x, b) for x, b in zip(xs, bounds, strict=False) if b is not None]
        # A plan's bound holds for every smaller budget, so its step reaches to the left.
        shapes.append(Path(_stairs(floor[::-1]), BOUND))
        keys.append((stroke(BOUND), "No plan lies below"))
    shapes.append(Path(_stairs(spots[: len(plans)]), Pen(ACCENT, 1.5)))
    suggested, radius = knee(plans), 4.5 if len(plans) <= CROWD else 3
    for plan, spot in zip(shown, spots, strict=True):
        shapes.append(_point(plan, spot, radius, plan is suggested, plan.key == selected, words))
    if len(shown) > len(plans):
        beyond = f" (off the scale, at {percent(shown[-1].extra)})" if off_scale else ""
        keys.append((_current, f"Current plan{beyond}"))
    marks, bottom = legend(keys, plot.bottom + 46, width)
    return Drawing("trade-off", width, bottom, _describe(plans, words), [*shapes, *marks])


def progress(answer: Json, width: float = WIDTH, height: float = 240) -> Drawing | None:
    """The best value and the bound over time, or None before there is either."""
    words, history = words_for(answer), answer["stats"]["history"]
    best, bound = (
        [(moment["seconds"], moment[key]) for moment in history if moment[key] is not None]
        for key in ("unfairness", "bound")
    )
    if not best and not bound:
        return None
    end = max(answer["stats"]["seconds"], history[-1]["seconds"])
    across = Axis.over([0.0, end], "s", _steps(width))
    up = Axis.over([0, *(value for _, value in best + bound)], words.unit, 4)
    plot = Plot(across, up, width, height - 66)
    shapes = plot.frame("Solver time", titled(words.unfairness_title, words.unit))
    keys: list[Key] = []
    last = best[-1][1] if best else None
    for series, pen, name, write in (
        (bound, BOUND, "Bound", partial(at_least, unit=words.unit, best=last)),
        (best, BEST, "Best plan found", partial(amount, unit=words.unit)),
    ):
        if series:
            spots = [plot.at(*moment) for moment in (*series, (end, series[-1][1]))]
            shapes += [Path(_stairs(spots), pen), Circle(spots[-1], 3, Pen(fill=pen.stroke))]
            keys.insert(0, (stroke(pen), f"{name}: {write(series[-1][1])}"))
    marks, bottom = legend(keys, plot.bottom + 46, width)
    ends = ". ".join(meaning for _, meaning in keys)
    description = f"{words.unfairness_title} over {amount(end, 's')} of solver time. {ends}."
    return Drawing("progress", width, bottom, description, [*shapes, *marks])


def _steps(width: float) -> int:
    return max(3, int(width // 90))


def _in_reach(xs: Sequence[float], found: int) -> Sequence[float]:
    """The positions that the axis must cover. After the found plans' comes any current plan's."""
    reach, away = max(xs[:found]) - xs[0], xs[-1] - xs[0]
    if 0 < reach * FARTHEST_CURRENT < abs(away):
        return [*xs[:found], xs[0] + reach * (1.1 if away > 0 else -0.1)]
    return xs


def _stairs(spots: Sequence[Point]) -> list[Point]:
    """Each value holds until the next one takes over."""
    steps = [corner for (_, y), to in pairwise(spots) for corner in ((to[0], y), to)]
    return [*spots[:1], *steps]


def _point(
    plan: LabelledPlan, spot: Point, radius: float, suggested: bool, selected: bool, words: Words
) -> Group:
    marks = _current(spot) if plan.key == "current" else _dot(spot, plan.proven, radius)
    halo = Group([Circle(spot, 11, Pen(INK, 2))], {"class": "halo"}, hidden=not selected)
    hooks = {
        "class": "point" + " knee" * suggested + " proven" * plan.proven + " picked" * selected,
        "data-plan": plan.key,
        "data-x": f"{spot[0]:.1f}",
        "data-y": f"{spot[1]:.1f}",
    }
    tooltip = (
        f"{plan.label}. {words.total_title}: {amount(plan.total, words.total_unit)}. "
        f"{words.unfairness_title}: {amount(plan.unfairness, words.unit)}. {standing(plan)}."
    )
    return Group([halo, *(_knee(spot) if suggested else ()), *marks], hooks, tooltip)


def _dot(at: Point, proven: bool, radius: float = 4.5) -> list[Shape]:
    return [Circle(at, radius, Pen(ACCENT, 1.5, ACCENT if proven else PAPER))]


def _knee(at: Point) -> list[Shape]:
    return [diamond(at, 9, Pen(INK, 1.2, "#ffd966"))]


def _current(at: Point) -> list[Shape]:
    x, y = at
    corners = [(x, y - 7), (x + 7, y + 5), (x - 7, y + 5)]
    return [Path(corners, Pen(PAPER, 1, WARNING), closed=True)]


def _keys(plans: Sequence[LabelledPlan]) -> list[Key]:
    keys: list[Key] = []
    if any(plan.proven for plan in plans):
        keys.append((lambda at: _dot(at, True), "Proven"))
    if not all(plan.proven for plan in plans):
        keys.append((lambda at: _dot(at, False), "Best found"))
    if knee(plans):
        keys.append((_knee, "Suggested"))
    return keys


def _describe(plans: Sequence[LabelledPlan], words: Words) -> str:
    first, last = plans[0], plans[-1]
    return (
        f"Trade-off chart of {count(len(plans), 'plan')}, "
        f"{sum(plan.proven for plan in plans)} proven. {words.unfairness_title} goes from "
        f"{amount(first.unfairness, words.unit)} at a {words.total_title.lower()} of "
        f"{amount(first.total, words.total_unit)} to {amount(last.unfairness, words.unit)} at "
        f"{amount(last.total, words.total_unit)}."
    )
