"""The routing model that every search works on: the stops, the fleet, and the rules they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from solver.arrays import Ints
from solver.engine.plan import Column
from solver.errors import InputError
from solver.kernels import kernel
from solver.options import CHOICES, Options
from solver.routing import rules
from solver.routing.problem import RoutingProblem
from solver.routing.rules import NO_LIMIT, Rules, Segment

Stops = tuple[int, ...]  # a route in visiting order, without the depot
Routes = Sequence[Sequence[int]]


@dataclass(frozen=True)
class VehicleType:
    """Vehicles that are alike. Every one of them drives."""

    count: int
    capacity: int = NO_LIMIT
    max_duration: int = NO_LIMIT
    open_end: bool = False  # a route ends at its last stop

    @classmethod
    def of(cls, problem: RoutingProblem, options: Options, count: int) -> "VehicleType":
        capacity = options.limit("capacity", problem.load_unit, problem.capacity)
        duration = options.limit("max_duration", problem.time_unit, problem.max_duration)
        return cls(count, _limit(capacity), _limit(duration), options.open_routes)


@dataclass(frozen=True, eq=False)
class RoutingModel:
    """Building one costs nothing: its arrays are made when they are first asked for."""

    problem: RoutingProblem
    fleet: VehicleType
    balance: str
    any_order: bool  # detours are allowed

    @classmethod
    def of(cls, problem: RoutingProblem, options: Options, vehicles: int = 1) -> "RoutingModel":
        fleet = VehicleType.of(problem, options, vehicles)
        return cls(problem, fleet, options.balance, any_order=options.order != "shortest")

    def with_vehicles(self, count: int) -> "RoutingModel":
        return replace(self, fleet=replace(self.fleet, count=count))

    @cached_property
    def rules(self) -> Rules:
        problem, fleet = self.problem, self.fleet
        service, out, home = np.zeros((3, self.stops + 1), np.int64)
        cost = self._legs(problem.distance)
        time = cost if problem.travel_time is None else self._legs(problem.travel_time)
        if problem.service is not None:
            service[1:] = problem.service[1:]
        if self.limits_duration:
            out, home = from_depot(time), from_depot(time.T)
        return Rules(
            cost=cost,
            time=time,
            service=service,
            demand=problem.demand,
            quickest_out=out,
            quickest_home=home,
            capacity=int(fleet.capacity) if fleet.capacity < self.demand.sum() else NO_LIMIT,
            max_duration=int(fleet.max_duration),
            balance=CHOICES["balance"].index(self.balance),
            timed=time is not cost,
            order_matters=time is not cost and self.limits_duration,
        )

    def _legs(self, matrix: Ints) -> Ints:
        if self.fleet.open_end or matrix.diagonal().any():
            matrix = matrix.copy()
            np.fill_diagonal(matrix, 0)
            if self.fleet.open_end:
                matrix[:, 0] = 0
        return matrix

    @property
    def stops(self) -> int:
        return self.problem.stops

    @property
    def vehicles(self) -> int:
        return self.fleet.count

    @property
    def cost(self) -> Ints:
        return self.rules.cost

    @property
    def demand(self) -> Ints:
        return self.problem.demand

    @property
    def limits_duration(self) -> bool:
        return bool(self.fleet.max_duration < NO_LIMIT)

    @cached_property
    def symmetric(self) -> bool:
        """Whether reversing a route changes nothing."""
        return all(np.array_equal(legs, legs.T) for legs in (self.cost, self.rules.time))

    def nearest(self, count: int) -> Ints:
        """For each stop: itself, then the others from the nearest, there and back."""
        count = min(count, self.stops)
        near = np.ones((self.stops + 1, count), np.int64)
        for stop in range(1, self.stops + 1):  # a row at a time, to spare the memory of a matrix
            apart = self.cost[stop, 1:] + self.cost[1:, stop]
            apart[stop - 1] = -1
            closest = np.argpartition(apart, count - 1)[:count]
            near[stop] = 1 + closest[np.argsort(apart[closest], kind="stable")]
        return near

    # Routes and plans

    def route(self, stops: Sequence[int]) -> Segment:
        return _measure()(self.rules, np.array((0, *stops, 0), np.int64))

    def column(self, stops: Sequence[int], slot: int = 0) -> Column:
        route = self.route(stops)
        return Column(tuple(map(int, stops)), route.cost, rules.workload(self.rules, route), slot)

    def fits(self, stops: Sequence[int]) -> bool:
        """Whether one vehicle can drive `stops` in this order."""
        return len(stops) > 0 and bool(rules.is_feasible(self.rules, self.route(stops)))

    def admits(self, routes: Routes) -> bool:
        """Whether `routes` are a plan, their visiting order and the budget aside."""
        visits = sorted(stop for route in routes for stop in route)
        covers = len(routes) == self.vehicles and visits == list(range(1, self.stops + 1))
        return covers and all(map(self.fits, routes))

    # What follows from the rules. Bounds and cuts rest on these, so a new rule must keep them true.

    @cached_property
    def capacity(self) -> int:
        """No route carries more."""
        return int(min(self.fleet.capacity, self.demand.sum()))

    @property
    def least_load(self) -> int:
        """With any less on one vehicle, the others cannot carry the rest."""
        return int(self.demand.sum()) - (self.vehicles - 1) * self.capacity

    @property
    def most_stops(self) -> int:
        """On one route, as every other vehicle needs a stop."""
        return self.stops - self.vehicles + 1

    @cached_property
    def leg_work(self) -> Ints:
        """A route's workload is the sum of this on its legs and of `stop_work` at its stops."""
        if self.balance in ("load", "stops"):
            return np.zeros(self.cost.shape, np.int64)
        return self.cost if self.balance == "distance" else self.rules.time

    @cached_property
    def stop_work(self) -> Ints:
        places = np.arange(self.stops + 1)
        return np.zeros_like(places) + rules.workload(self.rules, rules.visit(self.rules, places))

    @cached_property
    def arc_work(self) -> Ints:
        """Of each leg, with the stop that it leads to."""
        return self.leg_work + self.stop_work

    @property
    def work_per_cost(self) -> int | None:
        """0 or 1 where a workload is its `stop_work` plus that many times its cost, else None."""
        if self.balance in ("load", "stops"):
            return 0
        return 1 if self.leg_work is self.cost else None

    @cached_property
    def most_cost(self) -> int:
        """No plan costs more."""
        dearest_leg = self.cost.max(axis=1)
        return int(dearest_leg[1:].sum() + self.vehicles * dearest_leg[0])

    @cached_property
    def most_workload(self) -> int:
        """No route has more, even if it breaks a rule."""
        return int(self.leg_work.max(axis=1).sum() + self.stop_work.sum())

    @property
    def workload_limit(self) -> int:
        """The rules allow no route more."""
        limits = {"load": self.capacity, "duration": self.rules.max_duration}
        return min(self.most_workload, limits.get(self.balance, NO_LIMIT))

    def workload_totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        """Limits on the sum of all workloads in a plan whose cost lies between these."""
        fixed, rate = int(self.stop_work.sum()), self.work_per_cost
        if rate is None:
            return fixed, self.vehicles * self.workload_limit
        return fixed + rate * max(least_cost, 0), fixed + rate * budget

    def detours_matter(self, cheapest_only: bool) -> bool:
        """Whether some best plan may need a route that is not in its shortest order."""
        rate = self.work_per_cost
        return self.any_order and (rate is None or (rate == 1 and not cheapest_only))

    def check_servable(self) -> None:
        """Raises an InputError for a stop that no route can serve."""
        problem, fleet, heaviest = self.problem, self.fleet, int(self.demand.argmax())
        if self.demand[heaviest] > fleet.capacity:
            demand = problem.load_unit.text(self.demand[heaviest])
            raise InputError(
                f"Stop {problem.names[heaviest]} has a demand of {demand}, over the capacity of "
                f"{problem.load_unit.text(fleet.capacity)}; raise the capacity to at least "
                f"{demand}, or split the stop.",
                "capacity",
            )
        if not self.limits_duration:
            return
        needed = self.rules.quickest_out + self.rules.service + self.rules.quickest_home
        farthest, text = int(needed.argmax()), problem.time_unit.text
        if needed[farthest] > fleet.max_duration:
            raise InputError(
                f"Serving {problem.names[farthest]} takes at least {text(needed[farthest])}, over "
                f"the longest duration of {text(fleet.max_duration)}; allow more, or leave that "
                "stop out.",
                "max_duration",
            )

    def fewest_vehicles_by_load(self) -> int:
        if not self.capacity:
            return 1
        too_big_to_share = int((2 * self.demand > self.capacity).sum())
        return max(1, -(-int(self.demand.sum()) // self.capacity), too_big_to_share)

    def fewest_vehicles_by_time(self) -> int:
        """Each stop takes its service and at least the quickest leg to it."""
        if not 0 < self.fleet.max_duration < NO_LIMIT:
            return 1
        busy = self.rules.service.sum() + least_ways_in(self.rules.time).sum()
        return min(self.stops, -(-int(busy) // self.fleet.max_duration))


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


def least_ways_in(legs: Ints) -> Ints:
    """The least leg to each stop from any other place."""
    return np.partition(legs[:, 1:], 1, axis=0)[1]  # the least of all is the diagonal's 0


def _limit(given: int | None) -> int:
    return NO_LIMIT if given is None else min(given, NO_LIMIT)


@cache
def _measure() -> Callable[[Rules, Ints], Segment]:
    """Compiled late, so that validating a request does not load numba."""
    return kernel(rules.measure)
