"""A linear under-estimate of unfairness inside a box: one LP row that ties the ranks together.

Unfairness is the integral over t of V(m), where m workloads lie above t and V adds up the first
m weights. A box confines m at each t, and there V lies above a line in m. Integrating those lines
gives a constant plus a sum of one piecewise linear function of each workload.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.fairness.box import Box


class Secant(NamedTuple):
    """Unfairness >= constant + the sum, over workloads w and knots, of bend * max(0, w - knot)."""

    constant: float
    knots: Ints
    bends: Floats

    def share(self, workloads: Ints) -> Floats:
        return np.maximum(workloads[:, None] - self.knots, 0) @ self.bends


def secant_of(box: Box, weights: Ints) -> Secant:
    totals = [0, *np.cumsum(weights).tolist()]
    low, high = box.low.tolist(), box.high.tolist()
    levels = sorted({*low, *high})
    constant, slopes = float(totals[-1] * levels[0]), []
    for start, end in pairwise(levels):
        fewest, most = sum(z > start for z in low), sum(z > start for z in high)
        slope = (totals[most] - totals[fewest]) / (most - fewest) if most > fewest else 0.0
        constant += (end - start) * min(totals[m] - slope * m for m in range(fewest, most + 1))
        slopes.append(slope)
    return Secant(constant, np.array(levels[:-1], np.int64), np.diff(slopes, prepend=0.0))
