"""What a box on the sorted workloads says beyond its band, as rows that knapsacks can price."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.archive import UNBOUNDED
from solver.fairness.box import Box

# Slopes are rounded to this many parts, so that every figure of a row is exact in a float.
SLOPE_PARTS = 16
LARGEST_EXACT = 2**52


class SideRows(NamedTuple):
    """In every plan, rows[r, workload - least] adds up over the agents to at most limits[r]."""

    rows: Floats  # never negative
    limits: Floats


NO_ROWS = SideRows(np.zeros((0, 1)), np.zeros(0))


def side_rows(box: Box, weights: Ints, ceiling: int) -> SideRows:
    """Rows that hold for all workloads in `box` that are at most `ceiling` unfair."""
    least, most = box.band
    workloads, agents = np.arange(least, most + 1), len(weights)
    found: list[tuple[np.ndarray, float]] = []
    for threshold, fewest, greatest in box.counts(weights):
        if greatest < agents:
            found.append((workloads > threshold, greatest))
        if fewest > 0:
            found.append((workloads <= threshold, agents - fewest))
    largest = 4 * SLOPE_PARTS * agents * int(np.abs(weights).sum()) * most
    if largest + SLOPE_PARTS * abs(ceiling) < LARGEST_EXACT:
        found.append(_unfairness_row(box, weights, ceiling))
    if not found:
        return NO_ROWS
    rows, limits = zip(*found, strict=True)
    return SideRows(np.array(rows, np.float64), np.array(limits, np.float64))


def _unfairness_row(box: Box, weights: Ints, ceiling: int) -> tuple[Floats, float]:
    """Unfairness adds up, over each level, the weights of the workloads above that level.

    The box limits their number. A line below the weights, over those numbers, charges each
    workload on its own.
    """
    least, most = box.band
    levels, counts = np.arange(least, most)[:, None], np.arange(len(weights) + 1)
    sums = SLOPE_PARTS * np.concatenate([[0], np.cumsum(weights)])
    fewest, greatest = (box.low > levels).sum(axis=1), (box.high > levels).sum(axis=1)
    slopes = (sums[greatest] - sums[fewest]) // np.maximum(greatest - fewest, 1)
    possible = (fewest[:, None] <= counts) & (counts <= greatest[:, None])
    intercepts = (sums - slopes[:, None] * counts).min(axis=1, where=possible, initial=UNBOUNDED)
    row = np.concatenate([[0], np.cumsum(slopes)])
    limit = SLOPE_PARTS * ceiling - sums[-1] * least - intercepts.sum() - len(weights) * row.min()
    row -= row.min()
    # A power of two divides exactly, and puts the row on the scale of the others.
    scale = 2.0 ** -int(row.max() // 4).bit_length()
    return row * scale, float(limit) * scale
