"""The problem as the searches see it, with the options applied.

This is the one place that says whether a route is feasible, and what it costs and weighs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Ints
from solver.engine.plan import Column
from solver.options import Options, exact
from solver.routing.problem import RoutingProblem

NO_LIMIT = 1 << 58


@dataclass(frozen=True, eq=False)
class RoutingModel:
    """Place 0 is the depot. An open route is a closed one whose last leg is free.

    A route's workload is the sum of `leg_work` on its legs and `stop_work` at its stops.
    Its shortest order is the cheapest one, and of equally cheap ones the quickest.
    """

    cost: Ints
    time: Ints  # the very same array as `cost`, unless the user gave travel times
    service: Ints
    demand: Ints
    capacity: int  # never above the total demand
    max_duration: int  # NO_LIMIT where there is none
    vehicles: int
    balance: str
    any_order: bool  # detours are allowed

    @classmethod
    def of(cls, problem: RoutingProblem, options: Options, vehicles: int) -> "RoutingModel":
        def legs(matrix: Ints) -> Ints:
            if options.open_routes or matrix.diagonal().any():
                matrix = matrix.copy()
                np.fill_diagonal(matrix, 0)
                if options.open_routes:
                    matrix[:, 0] = 0
            return matrix

        cost = legs(problem.distance)
        service = np.zeros_like(problem.demand)
        if problem.service is not None:
            service[1:] = problem.service[1:]
        capacity, max_duration = capacity_of(problem, options), max_duration_of(problem, options)
        return cls(
            cost=cost,
            time=cost if problem.travel_time is None else legs(problem.travel_time),
            service=service,
            demand=problem.demand,
            capacity=min(int(problem.demand.sum()), NO_LIMIT if capacity is None else capacity),
            max_duration=NO_LIMIT if max_duration is None else min(max_duration, NO_LIMIT),
            vehicles=vehicles,
            balance=options.balance,
            any_order=options.order != "shortest",
        )

    @property
    def stops(self) -> int:
        return len(self.demand) - 1

    @cached_property
    def leg_work(self) -> Ints:
        if self.balance in ("load", "stops"):
            return np.zeros(self.cost.shape, np.int64)
        return self.cost if self.balance == "distance" else self.time

    @cached_property
    def stop_work(self) -> Ints:
        if self.balance == "stops":
            return np.minimum(np.arange(self.stops + 1, dtype=np.int64), 1)
        if self.balance == "distance":
            return np.zeros_like(self.demand)
        return self.demand if self.balance == "load" else self.service

    @property
    def work_per_cost(self) -> int | None:
        """0 or 1 where a workload is its `stop_work` plus that many times its cost, else None."""
        if self.balance in ("load", "stops"):
            return 0
        return 1 if self.leg_work is self.cost else None

    @property
    def least_load(self) -> int:
        """With any less on one vehicle, the others cannot carry the rest."""
        return int(self.demand.sum()) - (self.vehicles - 1) * self.capacity

    @cached_property
    def most_cost(self) -> int:
        """No plan costs more."""
        dearest_leg = self.cost.max(axis=1)
        return int(dearest_leg[1:].sum() + self.vehicles * dearest_leg[0])

    @cached_property
    def most_workload(self) -> int:
        """No route has more."""
        return int(self.leg_work.max(axis=1).sum() + self.stop_work.sum())

    def workload_totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        """Limits on the sum of all workloads in a plan whose cost lies between these."""
        fixed, rate = int(self.stop_work.sum()), self.work_per_cost
        if rate is None:
            return fixed, NO_LIMIT
        return fixed + rate * max(least_cost, 0), fixed + rate * budget

    def detours_matter(self, cheapest_only: bool) -> bool:
        """Whether some best plan may need a route that is not in its shortest order."""
        if not self.any_order:
            return False
        if self.time is not self.cost and (
            self.balance == "duration" or self.max_duration < NO_LIMIT
        ):
            return True
        return self.work_per_cost == 1 and not cheapest_only

    @cached_property
    def symmetric(self) -> bool:
        """Whether reversing a route changes nothing."""
        return all(np.array_equal(legs, legs.T) for legs in (self.cost, self.time))

    def column(self, stops: Sequence[int], slot: int = 0) -> Column:
        """The route through `stops` in this order."""
        items = tuple(int(stop) for stop in stops)
        workload = self._along(self.leg_work, items) + int(self.stop_work[list(items)].sum())
        return Column(items, self._along(self.cost, items), workload, slot)

    def duration(self, stops: Sequence[int]) -> int:
        return self._along(self.time, stops) + int(self.service[list(stops)].sum())

    def fits(self, stops: Sequence[int]) -> bool:
        """Whether one vehicle can drive `stops` in this order."""
        load = int(self.demand[list(stops)].sum())
        return (
            len(stops) > 0 and load <= self.capacity and self.duration(stops) <= self.max_duration
        )

    def admits(self, routes: Sequence[Sequence[int]]) -> bool:
        """Whether `routes` are a plan, their visiting order and the budget aside."""
        visits = sorted(stop for route in routes for stop in route)
        return (
            len(routes) == self.vehicles
            and visits == list(range(1, self.stops + 1))
            and all(self.fits(route) for route in routes)
        )

    @staticmethod
    def _along(legs: Ints, stops: Sequence[int]) -> int:
        return int(legs[[0, *stops], [*stops, 0]].sum())


def capacity_of(problem: RoutingProblem, options: Options) -> int | None:
    if options.capacity is None:
        return problem.capacity
    return problem.load_unit.floor(exact(options.capacity, "capacity"))


def max_duration_of(problem: RoutingProblem, options: Options) -> int | None:
    if options.max_duration is None:
        return problem.max_duration
    return problem.time_unit.floor(exact(options.max_duration, "max_duration"))
