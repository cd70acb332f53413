"""A linear under-estimate of unfairness inside a box: one LP row that ties the ranks together.

Unfairness is the integral over t of V(m), where m workloads lie above t and V adds up the first
m weights. A box confines m at each t, and there V lies above a line in m. Integrating those lines
gives a constant plus a sum of one piecewise linear function of each workload.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.fairness.box import Box

SLOPE_PARTS = 16  # a rounded slope is a whole number of these; a power of two divides exactly


class Secant(NamedTuple):
    """Unfairness >= constant + the sum, over workloads w and knots, of bend * max(0, w - knot)."""

    constant: float
    knots: Ints
    bends: Floats

    def share(self, workloads: Ints) -> Floats:
        return np.maximum(workloads[:, None] - self.knots, 0) @ self.bends


def secant_of(box: Box, weights: Ints, *, rounded: bool = False) -> Secant:
    """Rounded slopes give a slightly weaker secant, whose figures floats add without error."""
    totals, counts = np.cumsum([0, *weights.tolist()]), np.arange(len(weights) + 1)
    levels = np.union1d(box.low, box.high)
    knots = levels[:-1]
    # From each knot to the next, between `fewest` and `most` workloads lie above t.
    fewest, most = (box.low > knots[:, None]).sum(axis=1), (box.high > knots[:, None]).sum(axis=1)
    rise, run = totals[most] - totals[fewest], np.maximum(most - fewest, 1)
    slopes = SLOPE_PARTS * rise // run / SLOPE_PARTS if rounded else rise / run
    possible = (fewest[:, None] <= counts) & (counts <= most[:, None])
    intercepts = (totals - slopes[:, None] * counts).min(axis=1, where=possible, initial=np.inf)
    constant = float(totals[-1]) * levels[0] + np.diff(levels) @ intercepts
    return Secant(float(constant), knots, np.diff(slopes, prepend=0.0))
