"""Puts a broken rule of routing into a sentence."""

from solver.result import Breach, named
from solver.routing.problem import RoutingProblem
from solver.units import Unit

SENTENCES = {
    "vehicles": "It uses {amount} vehicle{s}, not {limit}.",
    "missed": "It leaves out {items}.",
    "repeated": "It visits {items} more than once.",
    "capacity": "{who} carries {amount}, over the capacity of {limit}.",
    "duration": "{who} takes {amount}, over the longest duration of {limit}.",
}


def sentence(problem: RoutingProblem, breach: Breach, route: str = "") -> str:
    """`route` is what the reader calls the route at fault, where that is not its own number."""
    names = dict(zip(problem.ids, problem.names, strict=True))
    unit = {"capacity": problem.load_unit, "duration": problem.time_unit}.get(breach.rule, Unit())
    return SENTENCES[breach.rule].format(
        who=route or f"Route {breach.who}",
        items=named("stop", [names[stop] for stop in breach.items]),
        amount=unit.written(breach.amount or 0),
        limit=unit.written(breach.limit or 0),
        s="" if breach.amount == 1 else "s",
    )
