"""Measures and checks routes from the raw problem. It shares no code with the searches."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.routing.problem import RoutingProblem

MOST_NAMED = 5  # stops named in one sentence


class Figures(NamedTuple):
    """One route under each name that `balance` can take."""

    distance: int
    duration: int
    load: int
    stops: int


@dataclass(frozen=True)
class Rules:
    problem: RoutingProblem
    vehicles: int
    capacity: int | None
    max_duration: int | None
    open_routes: bool

    def figures(self, stops: Sequence[int]) -> Figures:
        problem = self.problem
        places = [0, *stops] if self.open_routes else [0, *stops, 0]
        legs = [(start, end) for start, end in pairwise(places) if start != end]
        distance = driving = sum(int(problem.distance[leg]) for leg in legs)
        if problem.travel_time is not None:
            driving = sum(int(problem.travel_time[leg]) for leg in legs)
        service = 0 if problem.service is None else sum(int(problem.service[s]) for s in stops)
        load = sum(int(problem.demand[stop]) for stop in stops)
        return Figures(distance, driving + service, load, len(stops))

    def breaches(self, routes: Sequence[Sequence[int]]) -> list[str]:
        """A sentence for each rule that the routes break."""
        found = []
        used = sum(1 for route in routes if route)
        if used != self.vehicles or len(routes) != used:
            found.append(f"It uses {used} vehicle{'s' * (used != 1)}, not {self.vehicles}.")
        visits = Counter(stop for route in routes for stop in route)
        missed = [stop for stop in range(1, self.problem.stops + 1) if stop not in visits]
        if missed:
            found.append(f"It leaves out {self._named(missed)}.")
        repeated = [stop for stop, count in visits.items() if count > 1 or stop == 0]
        if repeated:
            found.append(f"It visits {self._named(repeated)} more than once.")
        load, time = self.problem.load_unit.text, self.problem.time_unit.text
        for number, route in enumerate(routes, 1):
            figures = self.figures(route)
            if self.capacity is not None and figures.load > self.capacity:
                found.append(
                    f"Route {number} carries {load(figures.load)}, "
                    f"over the capacity of {load(self.capacity)}."
                )
            if self.max_duration is not None and figures.duration > self.max_duration:
                found.append(
                    f"Route {number} takes {time(figures.duration)}, "
                    f"over the longest duration of {time(self.max_duration)}."
                )
        return found

    def _named(self, stops: Sequence[int]) -> str:
        names = ", ".join(self.problem.names[stop] for stop in stops[:MOST_NAMED])
        more = f" and {len(stops) - MOST_NAMED} more" if len(stops) > MOST_NAMED else ""
        return f"stop{'s' * (len(stops) != 1)} {names}{more}"
