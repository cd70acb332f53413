"""Whole numbers as bytes that compress well, and without loss.

A matrix of 5,000 stops is 200 MB, yet nearly all of it follows from their positions. So only each
figure's difference from an estimate is written. The estimate is part of the format: it uses only
operations that IEEE 754 rounds exactly, so every machine computes the same one.
"""

from collections.abc import Callable, Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Estimate = Callable[[slice], Ints | int]  # of some rows

BLOCK_CELLS = 1 << 18  # part of the format; no temporary array is larger
EARTH_RADIUS_METRES = 6_371_008.8


def write_ints(file: IO[bytes], values: Ints, estimate: Estimate) -> None:
    """Each block is a count of bytes per figure, then all lowest bytes, all second bytes..."""
    for rows in _blocks(values):
        gaps = (values[rows] - estimate(rows)).ravel()
        folded = ((gaps << 1) ^ (gaps >> 63)).astype("<u8")  # 0, -1, 1, -2 become 0, 1, 2, 3
        width = (int(folded.max(initial=0)).bit_length() + 7) // 8
        file.write(bytes([width]) + folded.view(np.uint8).reshape(-1, 8).T[:width].tobytes())


def straight_lines(points: Floats, bend: float) -> Estimate:
    """Rounded distances between points. `bend` lengthens a chord to the arc over it."""

    def estimate(rows: slice) -> Ints:
        squares = np.zeros((len(points[rows]), len(points)))
        for axis in np.ascontiguousarray(points.T):
            gaps = axis[rows, None] - axis
            squares += gaps * gaps
        excess = bend * squares  # two terms of the series of arcsin hold across a large country
        return (np.sqrt(squares) * (1.0 + excess * (1.0 + 2.7 * excess)) + 0.5).astype(np.int64)

    return estimate


def fit_points(legs: Ints, coordinates: Floats, geographic: bool) -> tuple[Floats, float] | None:
    """The arguments of `straight_lines`, if they explain most of the first row of `legs`."""
    points, bend = coordinates, 0.0
    if geographic:
        lon, lat = np.radians(coordinates).T
        sphere = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        points, bend = EARTH_RADIUS_METRES * np.column_stack(sphere), EARTH_RADIUS_METRES**-2 / 24
    reach, total = np.linalg.norm(points - points[0], axis=1).sum(), legs[0].sum()
    if not (0 < reach < np.inf and total > 0):
        return None
    scale = 10.0 ** round(np.log10(total / reach))  # units and decimals differ by powers of ten
    points, bend = points * scale, float(bend / scale**2)
    missed = np.abs(legs[:1] - straight_lines(points, bend)(slice(0, 1))).sum()
    return (points, bend) if 2 * missed < total else None


def _blocks(values: Ints) -> Iterator[slice]:
    height = max(1, BLOCK_CELLS * len(values) // max(1, values.size))
    return (slice(top, top + height) for top in range(0, len(values), height))
