"""What one driver or agent has to do."""

from dataclasses import dataclass
from itertools import accumulate

from fairroute.present.comparison import Comparison, Share, Side
from fairroute.present.downloads.grid import Column, Grid, Value
from fairroute.present.figures import amount, change_between
from solver import AssignmentProblem, RoutingProblem


@dataclass(frozen=True)
class Sheet:
    share: Share
    facts: dict[str, str]
    grid: Grid  # a row for each item, in order, and then any drive back to the depot


def sheets(comparison: Comparison, side: Side) -> list[Sheet]:
    problem = comparison.problem
    sources = {
        move.item: move.source.name if move.source else "Nobody" for move in comparison.moves
    }
    compared = side is comparison.after and bool(sources)
    changes = {row.slot: row.workloads for row in comparison.rows if row.before and compared}
    made = []
    for share in side.shares:
        taken_from = [sources.get(item) for item in share.items] if compared else None
        if isinstance(problem, RoutingProblem):
            sheet = _route(problem, side, share, taken_from)
        else:
            sheet = _agent(comparison, problem, share, taken_from)
        if share.slot in changes:
            title = f"Change in {comparison.words.balance}"
            sheet.facts[title] = change_between(*changes[share.slot], comparison.words.unit)
        made.append(sheet)
    return made


def is_timed(problem: RoutingProblem) -> bool:
    """Whether a duration says anything that the distance does not."""
    given = problem.travel_time is not None or (
        problem.service is not None and problem.service.any()
    )
    return bool(given or problem.time_unit != problem.distance_unit)


def _route(
    problem: RoutingProblem, side: Side, share: Share, taken_from: list[str | None] | None
) -> Sheet:
    back = [] if side.plan.answer["open_routes"] or not share.items else [0]
    places = [*share.items, *back]
    starts = [0, *places][: len(places)]
    legs = problem.distance[starts, places].tolist()
    times = legs if problem.travel_time is None else problem.travel_time[starts, places].tolist()
    waits = [int(problem.service[s]) if s and problem.service is not None else 0 for s in starts]
    arrivals = accumulate(time + wait for time, wait in zip(times, waits, strict=True))
    length, load, time = problem.distance_unit, problem.load_unit, problem.time_unit
    blank: list[Value] = [None] * len(back)
    demands = [load.show(problem.demand[stop]) for stop in share.items]
    latitudes = longitudes = None
    if problem.coordinates is not None and problem.geometry == "geographic":
        longitudes, latitudes = problem.coordinates[places].T.tolist()
    grid = Grid.of(
        share.name,
        (Column("No."), [*range(1, len(share.items) + 1), *blank]),
        (Column("Stop", "text"), [problem.names[at] if at else _depot(problem) for at in places]),
        (Column("Id", "text"), [problem.ids[place] for place in places])
        if problem.ids != problem.names
        else None,
        (Column("Demand", unit=load.label), [*demands, *blank]) if problem.demand.any() else None,
        (Column("Leg", unit=length.label), [length.show(leg) for leg in legs]),
        (Column("Arrives after", unit=time.label), [time.show(at) for at in arrivals])
        if is_timed(problem)
        else (Column("So far", unit=length.label), [length.show(at) for at in accumulate(legs)]),
        None if latitudes is None else (Column("Latitude", "degrees"), latitudes),
        None if longitudes is None else (Column("Longitude", "degrees"), longitudes),
        None if taken_from is None else (Column("Taken from", "text"), [*taken_from, *blank]),
    )
    return Sheet(share, _route_facts(problem, side, share), grid)


def _depot(problem: RoutingProblem) -> str:
    name = problem.names[0]
    return name if "depot" in name.casefold() else f"{name} (depot)"


def _route_facts(problem: RoutingProblem, side: Side, share: Share) -> dict[str, str]:
    facts = {
        "Stops": f"{len(share.items):,}",
        "Distance": amount(share.data["distance"], problem.distance_unit.label),
    }
    if is_timed(problem):
        facts["Duration"] = amount(share.data["duration"], problem.time_unit.label)
    if problem.demand.any():
        load, limit, unit = (
            share.data["load"],
            side.plan.answer["capacity"],
            problem.load_unit.label,
        )
        facts["Load"] = (
            amount(load, unit) if limit is None else f"{amount(load)} of {amount(limit, unit)}"
        )
    return facts


def _agent(
    comparison: Comparison,
    problem: AssignmentProblem,
    share: Share,
    taken_from: list[str | None] | None,
) -> Sheet:
    use, profit, title = problem.use_unit, problem.profit_unit, comparison.words.total.capitalize()
    uses, profits = problem.use[share.slot], problem.profit[share.slot]
    grid = Grid.of(
        share.name,
        (Column("Job", "text"), [problem.jobs[job] for job in share.items]),
        (Column("Workload", unit=use.label), [use.show(uses[job]) for job in share.items]),
        (Column(title, unit=profit.label), [profit.show(profits[job]) for job in share.items]),
        None if taken_from is None else (Column("Taken from", "text"), taken_from),
    )
    facts = {
        "Jobs": f"{len(share.items):,}",
        "Workload": f"{amount(share.workload)} of {amount(share.data['capacity'], use.label)}",
        title: amount(share.data["profit"], profit.label),
    }
    return Sheet(share, facts, grid)
