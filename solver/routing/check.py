"""Measures and checks routes from the raw problem. It shares no code with the searches."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from solver.options import Options
from solver.result import Breach
from solver.routing.problem import RoutingProblem


class Leg(NamedTuple):
    place: int  # where it leads
    distance: int
    arrival: int  # since leaving the depot
    departure: int


class Figures(NamedTuple):
    """One route under each name that `balance` can take."""

    distance: int
    duration: int
    load: int
    stops: int


def timetable(problem: RoutingProblem, stops: Sequence[int], open_end: bool) -> list[Leg]:
    """Each leg of a route, with any drive back to the depot. All times shown come from here."""
    times = problem.distance if problem.travel_time is None else problem.travel_time
    legs, clock = [], 0
    for here, there in pairwise([0, *stops] if open_end or not stops else [0, *stops, 0]):
        moves = here != there
        arrival = clock + (int(times[here, there]) if moves else 0)
        service = problem.service[there] if there and problem.service is not None else 0
        clock = arrival + int(service)
        legs.append(Leg(there, int(problem.distance[here, there]) if moves else 0, arrival, clock))
    return legs


class Checker:
    def __init__(self, problem: RoutingProblem, options: Options, vehicles: int) -> None:
        self._problem, self._vehicles, self._open_end = problem, vehicles, options.open_routes
        self._capacity = options.limit("capacity", problem.load_unit, problem.capacity)
        self._max_duration = options.limit("max_duration", problem.time_unit, problem.max_duration)

    def figures(self, stops: Sequence[int]) -> Figures:
        legs = timetable(self._problem, stops, self._open_end)
        load = sum(int(self._problem.demand[stop]) for stop in stops)
        duration = legs[-1].departure if legs else 0
        return Figures(sum(leg.distance for leg in legs), duration, load, len(stops))

    def breaches(self, routes: Sequence[Sequence[int]]) -> list[Breach]:
        """Each rule that the routes break. Their vehicles are numbered from 1."""
        problem, found = self._problem, []
        used = sum(1 for route in routes if route)
        if used != self._vehicles or len(routes) != used:
            found.append(Breach(rule="vehicles", amount=used, limit=self._vehicles))
        visits = Counter(stop for route in routes for stop in route)
        missed = [stop for stop in range(1, problem.stops + 1) if stop not in visits]
        repeated = [stop for stop, count in visits.items() if count > 1 or stop == 0]
        for rule, stops in (("missed", missed), ("repeated", repeated)):
            if stops:
                found.append(Breach(rule=rule, items=tuple(problem.ids[stop] for stop in stops)))
        for number, figures in enumerate(map(self.figures, routes), 1):
            for rule, amount, limit, show in (
                ("capacity", figures.load, self._capacity, problem.load_unit.show),
                ("duration", figures.duration, self._max_duration, problem.time_unit.show),
            ):
                if limit is not None and amount > limit:
                    who = str(number)
                    found.append(Breach(rule=rule, who=who, amount=show(amount), limit=show(limit)))
        return found

    def setting(self) -> dict[str, Any]:
        """What was checked, as a result states it."""
        capacity, duration, problem = self._capacity, self._max_duration, self._problem
        return {
            "vehicles": self._vehicles,
            "capacity": None if capacity is None else problem.load_unit.show(capacity),
            "max_duration": None if duration is None else problem.time_unit.show(duration),
            "open_routes": self._open_end,
        }

    def why_infeasible(self) -> str:
        count, limits = self._vehicles, []
        if self._capacity is not None:
            limits.append(f"a capacity of {self._problem.load_unit.text(self._capacity)}")
        if self._max_duration is not None:
            limits.append(f"a duration of {self._problem.time_unit.text(self._max_duration)}")
        return (
            f"No plan with {count} vehicle{'s' * (count != 1)} keeps every route within "
            f"{' and '.join(limits)}; add a vehicle, or allow each one more."
        )
