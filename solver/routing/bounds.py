"""Bounds that need no search, true at any size and where distances break the triangle inequality.

They rest on a floor under each ranked workload, and on limits to the workloads' total.
"""

import math
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from solver.arrays import Ints
from solver.engine.archive import Archive
from solver.measures import Measure
from solver.routing.model import RoutingModel, from_depot, least_ways_in

HALVINGS = 48  # of the multiplier's interval; any multiplier gives a true bound
MOST_BUDGETS = 40  # a frontier's other points take the bound of the next dearer one


class Bounds:
    def __init__(self, model: RoutingModel, measure: Measure) -> None:
        self._model, self._weights = model, measure.weights
        no_work = np.zeros_like(model.demand)
        self._floors = _floors(model, model.leg_work, model.stop_work)
        same = model.balance == "distance"
        cost_floors = self._floors if same else _floors(model, model.cost, no_work)
        self.least_cost = max(sum(cost_floors), _least_legs(model, model.cost))
        self._fixed_work = int(model.stop_work.sum())
        self._least_total = self._fixed_work + _least_legs(model, model.leg_work)
        self._floors[0] = max(self._floors[0], -(-self._least_total // model.vehicles))
        self._pace = _slowest_pace(model) if model.work_per_cost is None else None

    def record(self, archive: Archive) -> None:
        """Raises the archive's bounds, at its limit and at the costs of its frontier."""
        archive.raise_cost_bound(self.least_cost)
        costs = [plan.cost for plan in archive.frontier]
        for budget in (*costs[:: len(costs) // MOST_BUDGETS + 1], archive.limit):
            archive.raise_bound(self.least_unfairness(budget), budget)

    def least_unfairness(self, budget: int) -> int:
        """No plan that costs at most `budget` is less unfair."""
        model, weights = self._model, self._weights
        per_cost = self._pace if model.work_per_cost is None else model.work_per_cost
        most_total = model.vehicles * model.workload_limit
        if per_cost is not None:
            driven = math.floor(per_cost * min(budget, model.most_cost))
            most_total = min(most_total, self._fixed_work + driven)
        ceiling = max(model.workload_limit, self._floors[0])
        most_total = max(most_total, self._least_total, sum(self._floors))
        if per_cost == 0 and all(one >= other for one, other in pairwise(weights)):
            step = int(np.gcd.reduce(model.stop_work)) or 1
            evenest = _evenest([-(-floor // step) for floor in self._floors], most_total // step)
            return step * sum(weight * load for weight, load in zip(weights, evenest, strict=True))
        return _least_by_layers(weights, self._floors, ceiling, (self._least_total, most_total))


def _floors(model: RoutingModel, legs: Ints, at_stops: Ints) -> list[int]:
    """The least that each ranked workload can be, from the largest.

    A route weighs at least the round trip to any of its stops. Where the farthest stops need k
    vehicles, k routes reach that far; and k routes cannot all keep to the k - 1 nearest.
    """
    trips = (at_stops + (from_depot(legs) + from_depot(legs.T) if legs.any() else 0))[1:]
    farthest_first = np.argsort(-trips)
    carried = np.cumsum(model.demand[1:][farthest_first])
    ranks = np.arange(model.vehicles)
    overflowing = np.searchsorted(carried, ranks * model.capacity, side="right")
    overflowing[0] = 0
    reached = np.minimum(overflowing, model.stops - model.vehicles + ranks)
    return trips[farthest_first[reached]].tolist()


def _least_legs(model: RoutingModel, legs: Ints) -> int:
    """Every stop is entered once, and the depot once by each vehicle."""
    return int(least_ways_in(legs).sum() + np.sort(legs[1:, 0])[: model.vehicles].sum())


def _slowest_pace(model: RoutingModel) -> Fraction | None:
    """At least the time that any leg takes for a unit of cost, unless a free leg takes time."""
    cost, time = model.cost, model.rules.time
    if time[cost == 0].any():
        return None
    return Fraction(math.nextafter((time / np.maximum(cost, 1)).max(), math.inf))


def _evenest(floors: list[int], total: int) -> list[int]:
    """Whole workloads on these floors that no falling weights rank behind any others."""
    for kept, floor in enumerate(floors):
        level, spare = divmod(total, len(floors) - kept)
        if floor <= level:
            return floors[:kept] + [level + 1] * spare + [level] * (len(floors) - kept - spare)
        total -= floor
    return floors


def _least_by_layers(
    weights: tuple[int, ...], floors: list[int], ceiling: int, totals: tuple[int, int]
) -> int:
    """A Lagrangian bound on the weighted sum, with the limits on the total priced.

    Cut the workloads into horizontal layers. A layer that c of them reach adds the first c weights
    and c to the total, and the floors say how many reach it at least. Each takes its best c.
    """
    thickness = [upper - lower for upper, lower in pairwise([ceiling, *floors, 0])]
    added = [0, *accumulate(weights)]

    def bound(numerator: int, denominator: int) -> int:
        priced = (denominator * value + numerator * count for count, value in enumerate(added))
        best = reversed(list(accumulate(reversed(list(priced)), min)))
        layers = sum(value * height for value, height in zip(best, thickness, strict=True))
        return layers - numerator * totals[numerator > 0]

    denominator = 1 << (HALVINGS - max(map(abs, weights)).bit_length())
    high = denominator * max(map(abs, weights))
    low = -high
    while low < high:  # the bound is concave in the multiplier
        middle = (low + high) // 2
        rising = bound(middle, denominator) < bound(middle + 1, denominator)
        low, high = (middle + 1, high) if rising else (low, middle)
    return -(-bound(low, denominator) // denominator)
