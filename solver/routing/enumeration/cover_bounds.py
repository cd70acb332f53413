"""What the cover search knows of a part of a plan: how unfair it is, and whether it is wanted."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.engine.archive import UNBOUNDED, Goal, Wanted, most_wanted
from solver.fairness.box import Box
from solver.kernels import helper

CHEAPEST, FAIREST, EVERY = range(3)
AIMS = {Goal.EFFICIENT: CHEAPEST, Goal.FAIR: FAIREST, Goal.FRONTIER: EVERY}


class WeightedBox(NamedTuple):
    low: Ints
    high: Ints
    paired: Ints  # the weight on z[k] - z[K - 1 - k], a difference that is never negative
    single: Ints  # the weight that is left on z[k]

    @classmethod
    def of(cls, box: Box, weights: Ints) -> "WeightedBox":
        half, single = len(weights) // 2, weights.copy()
        paired = np.maximum(np.minimum(weights, -weights[::-1])[:half], 0)
        single[:half] -= paired
        single[::-1][:half] += paired
        return cls(*box, paired, single)


@helper
def rank_workload(
    box: WeightedBox, placed: Ints, depth: int, workload: int
) -> tuple[int, int, int]:
    """Ranks one more workload. Returns bounds on unfairness, the shortest and the longest.

    Row d of `placed` has the first d workloads, from the largest. Unfairness is beyond UNBOUNDED
    once the plan has left the box, and exact once it is complete.
    """
    vehicles = len(box.low)
    left, rank = vehicles - depth - 1, depth
    while rank > 0 and placed[depth, rank - 1] < workload:
        placed[depth + 1, rank] = placed[depth, rank - 1]
        rank -= 1
    placed[depth + 1, rank] = workload
    for k in range(rank):
        placed[depth + 1, k] = placed[depth, k]
    value = 0
    for k in range(vehicles):
        low, high = box.low[k], box.high[k]
        if k <= depth:
            low = max(low, placed[depth + 1, k])
        if k >= left:
            high = min(high, placed[depth + 1, k - left])
        if low > high:
            return UNBOUNDED + 1, 0, 0
        value += box.single[k] * (low if box.single[k] > 0 else high)
        if k < len(box.paired):
            mirror = box.high[vehicles - 1 - k]
            if k <= depth:
                mirror = min(mirror, placed[depth + 1, depth - k])
            value += box.paired[k] * max(0, low - mirror)
    shortest = min(box.high[vehicles - 1], placed[depth + 1, depth])
    return value, shortest, max(box.low[0], placed[depth + 1, 0])


@helper
def band_left(box: WeightedBox, shortest: int, longest: int, spare: int) -> tuple[int, int]:
    """The workloads that the next routes can have if unfairness may grow by `spare`."""
    low, high = box.low[len(box.low) - 1], box.high[0]
    if box.paired[0] > 0:
        stretch = spare // box.paired[0]
        low = max(low, min(shortest, longest) - stretch)
        high = min(high, max(shortest, longest) + stretch)
    elif box.single[0] > 0:
        high = min(high, longest + spare // box.single[0])
    return low, high


@helper
def lower_stairs(stairs: Wanted, corners: int, cost: int, value: int, aim: int) -> int:
    """Takes out all that a plan of this cost and unfairness makes needless. Counts the corners."""
    (budget, ceiling), kept = most_wanted(stairs, corners, cost, value), 0
    for corner in range(corners):
        is_cheaper, is_fairer = stairs.costs[corner] < cost, stairs.unfairness[corner] < value
        if (is_cheaper and aim != FAIREST) or (is_fairer and aim != CHEAPEST):
            stairs.costs[kept] = stairs.costs[corner]
            stairs.unfairness[kept] = stairs.unfairness[corner]
            kept += 1
    stairs.costs[kept] = cost - 1
    stairs.unfairness[kept] = value if aim == FAIREST else ceiling
    stairs.costs[kept + 1] = cost if aim == CHEAPEST else budget
    stairs.unfairness[kept + 1] = value - 1
    return kept + 2
