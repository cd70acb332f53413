"""Boxes on the sorted workloads: the nodes of range and order branching.

A box says low[k] <= z[k] <= high[k] of the workloads z sorted from the largest. It needs no
variables for the longest and shortest workload (the paper's section 3.3, fourth remark).
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.kernels import allocating_kernel

Band = tuple[int, int]  # the least and the most that any workload can be


class Box(NamedTuple):
    low: Ints  # both fall with the rank
    high: Ints

    @classmethod
    def spanning(cls, ranks: int, least: int, most: int) -> "Box":
        return cls(np.full(ranks, least, np.int64), np.full(ranks, most, np.int64))

    @property
    def band(self) -> Band:
        return int(self.low[-1]), int(self.high[0])

    def width(self, weights: Ints) -> int:
        """Of the widest interval that bears on unfairness."""
        return int((self.high - self.low)[weights != 0].max(initial=0))

    def bound(self, weights: Ints) -> int:
        """The least unfairness of any point in the box."""
        return int(_least(self.low, self.high, weights))

    def narrowed(self, weights: Ints, ceiling: int, totals: tuple[int, int]) -> "Box | None":
        """A box around the points at most `ceiling` unfair whose sum lies within `totals`."""
        low, high = self.low.copy(), self.high.copy()
        return Box(low, high) if _narrow(low, high, weights, ceiling, *totals) else None

    def split(self, rank: int, cutoff: int) -> tuple["Box", "Box"]:
        """The boxes with z[rank] <= cutoff and with z[rank] > cutoff."""
        high, low = self.high.copy(), self.low.copy()
        high[rank:] = np.minimum(high[rank:], cutoff)
        low[: rank + 1] = np.maximum(low[: rank + 1], cutoff + 1)
        return Box(self.low, high), Box(low, self.high)

    def halves(self, weights: Ints) -> tuple["Box", ...]:
        """Splits the interval with the most weighted width; nothing if unfairness is fixed."""
        widths = (self.high - self.low) * np.abs(weights)
        rank = int(widths.argmax())
        if not widths[rank]:
            return ()
        return self.split(rank, int(self.low[rank] + self.high[rank]) // 2)

    def counts(self, weights: Ints) -> list[tuple[int, int, int]]:
        """(threshold, fewest, most) workloads above it, as the weighted ranks demand."""
        least, most = self.band
        ranks = np.flatnonzero(weights)
        thresholds = {*(self.low[ranks] - 1).tolist(), *self.high[ranks].tolist()}
        return [
            (threshold, int((self.low > threshold).sum()), int((self.high > threshold).sum()))
            for threshold in sorted(thresholds)
            if least <= threshold < most
        ]


@allocating_kernel
def _least(low: Ints, high: Ints, weights: Ints) -> int:
    # Unfairness is the integral over t of the weights of the workloads above t. The box limits
    # their number at each t, and the best choices at all t are compatible, so this is exact.
    ranks = len(weights)
    surely, maybe, total = 0, 0, 0
    sure_weight, level = 0, high[0]
    while surely < ranks:
        while maybe < ranks and high[maybe] >= level:
            maybe += 1
        while surely < ranks and low[surely] >= level:
            sure_weight += weights[surely]
            surely += 1
        below = low[surely] if surely < ranks else 0
        if maybe < ranks:
            below = max(below, high[maybe])
        best = running = sure_weight
        for rank in range(surely, maybe):
            running += weights[rank]
            best = min(best, running)
        total += best * (level - below)
        level = below
    return total


@allocating_kernel
def _narrow(low: Ints, high: Ints, weights: Ints, ceiling: int, least: int, most: int) -> bool:
    ranks = len(weights)
    for rank in range(ranks):
        if low[rank] > high[rank]:
            return False
    trial_low, trial_high = low.copy(), high.copy()
    for rank in range(ranks):
        if weights[rank] == 0 and 0 < rank < ranks - 1:
            continue
        for upward in (True, False):
            # Bisects for the farthest value v such that z[rank] can reach v or beyond.
            good, bad = (
                (low[rank] - 1, high[rank] + 1) if upward else (high[rank] + 1, low[rank] - 1)
            )
            value = high[rank] if upward else low[rank]
            while abs(bad - good) > 1:
                smallest_sum = largest_sum = 0
                for k in range(ranks):
                    trial_low[k] = max(low[k], value) if upward and k <= rank else low[k]
                    trial_high[k] = min(high[k], value) if not upward and k >= rank else high[k]
                    smallest_sum += trial_low[k]
                    largest_sum += trial_high[k]
                if (
                    smallest_sum <= most
                    and largest_sum >= least
                    and _least(trial_low, trial_high, weights) <= ceiling
                ):
                    good = value
                else:
                    bad = value
                value = (good + bad) // 2
            if not low[rank] <= good <= high[rank]:
                return False
            for k in range(ranks):
                if upward and k >= rank:
                    high[k] = min(high[k], good)
                if not upward and k <= rank:
                    low[k] = max(low[k], good)
    return True
