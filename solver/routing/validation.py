"""Refuses a routing request that plainly has no answer, before any search."""

import numpy as np

from solver.arrays import Ints
from solver.errors import InputError
from solver.fairness.branch_and_price.methods import check_method
from solver.fairness.measures import Measure
from solver.options import Options
from solver.routing.enumeration.routes import MOST_STOPS
from solver.routing.model import capacity_of, max_duration_of
from solver.routing.problem import RoutingProblem


def given_fleet(problem: RoutingProblem, options: Options) -> tuple[int, str] | None:
    """The number of vehicles and where it comes from, unless it is left to the search."""
    if options.vehicles is not None:
        return options.vehicles, "as asked"
    if problem.vehicles is not None:
        return problem.vehicles, "as the file says"
    if options.weights is not None:
        return len(options.weights), "one for each weight"
    routes_today = sum(1 for route in problem.current or () if route)
    if fleet_by_load(problem, options) <= routes_today <= problem.stops:
        return routes_today, "as in the current plan"
    return None


def fleet_by_load(problem: RoutingProblem, options: Options) -> int:
    """No fewer vehicles can carry the demand."""
    capacity = capacity_of(problem, options)
    if not capacity:
        return 1
    too_big_to_share = int((2 * problem.demand > capacity).sum())
    return max(1, -(-int(problem.demand.sum()) // capacity), too_big_to_share)


def validate(problem: RoutingProblem, options: Options) -> None:
    if options.formulation in ("agent", "compact"):
        raise InputError(
            f"The {options.formulation} formulation is for assignment problems; "
            "use cost, vehicle, last-customer or order.",
            "formulation",
        )
    check_method(options, routing=True)
    if options.pricing == "list" and problem.stops > MOST_STOPS:
        raise InputError(
            f"Routes can be listed for up to {MOST_STOPS} stops, not {problem.stops}; "
            "set pricing to auto or labelling.",
            "pricing",
        )
    _check_demands(problem, options)
    _check_duration(problem, options)
    fleet = given_fleet(problem, options)
    if fleet is not None:
        _check_fleet(problem, options, fleet[0])
        Measure.chosen(options, fleet[0], "vehicles")


def _check_demands(problem: RoutingProblem, options: Options) -> None:
    capacity, heaviest = capacity_of(problem, options), int(problem.demand.argmax())
    if capacity is not None and problem.demand[heaviest] > capacity:
        demand = problem.load_unit.text(problem.demand[heaviest])
        raise InputError(
            f"Stop {problem.names[heaviest]} has a demand of {demand}, over the capacity of "
            f"{problem.load_unit.text(capacity)}; raise the capacity to at least {demand}, "
            "or split the stop.",
            "capacity",
        )


def _check_fleet(problem: RoutingProblem, options: Options, vehicles: int) -> None:
    if not 1 <= vehicles <= problem.stops:
        raise InputError(
            f"There are {vehicles} vehicles for {problem.stops} stops, and every vehicle must "
            f"have a stop; use 1 to {problem.stops} vehicles.",
            "vehicles",
        )
    fewest = fleet_by_load(problem, options)
    if vehicles < fewest:
        text = problem.load_unit.text
        raise InputError(
            f"A total demand of {text(problem.demand.sum())} does not fit into {vehicles} "
            f"vehicle{'s' * (vehicles != 1)} of capacity {text(capacity_of(problem, options) or 0)}"
            f"; use at least {fewest} vehicles, or raise the capacity.",
            "vehicles",
        )


def _check_duration(problem: RoutingProblem, options: Options) -> None:
    allowed = max_duration_of(problem, options)
    if allowed is None:
        return
    legs = problem.distance if problem.travel_time is None else problem.travel_time
    needed = from_depot(legs) + (0 if options.open_routes else from_depot(legs.T))
    if problem.service is not None:
        needed[1:] += problem.service[1:]
    farthest = int(needed.argmax())
    if needed[farthest] > allowed:
        text = problem.time_unit.text
        raise InputError(
            f"Serving {problem.names[farthest]} takes at least {text(needed[farthest])}, over the "
            f"longest duration of {text(allowed)}; allow more, or leave that stop out.",
            "max_duration",
        )


def from_depot(legs: Ints) -> Ints:
    """Shortest paths from the depot, which beat direct legs where triangles are broken."""
    reach = legs[0].copy()
    reach[0] = 0
    unvisited = np.ones(len(legs), np.bool_)
    for _ in range(len(legs)):
        nearest = int(np.where(unvisited, reach, np.iinfo(np.int64).max).argmin())
        unvisited[nearest] = False
        np.minimum(reach, reach[nearest] + legs[nearest], out=reach)
    return reach
