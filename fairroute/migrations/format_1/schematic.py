"""Lays places out from their distances alone, by landmark multidimensional scaling.

De Silva and Tenenbaum, "Sparse multidimensional scaling using landmark points" (2004).
"""

import numpy as np

from .problems import Floats, Ints

MOST_LANDMARKS = 100  # beyond this the picture no longer changes
FLAT = 1e-9  # an axis with this share of the first one's spread is noise


def lay_out(distance: Ints) -> Floats:
    """Points in the plane whose gaps are near the distances, taken both ways."""
    count = len(distance)
    landmarks = np.linspace(0, count - 1, min(count, MOST_LANDMARKS)).astype(np.int64)
    squares = ((distance[landmarks] + distance[:, landmarks].T) / 2) ** 2
    among = squares[:, landmarks]
    means = among.mean(axis=1)
    spreads, axes = np.linalg.eigh(-(among - means - means[:, None] + means.mean()) / 2)
    points = np.zeros((count, 2))
    for axis in range(2):
        spread, direction = spreads[-1 - axis], axes[:, -1 - axis]
        if spread > FLAT * spreads[-1] > 0:
            along = -direction @ (squares - means[:, None]) / (2 * np.sqrt(spread))
            # An eigenvector's sign is arbitrary; fixing it makes the picture repeat.
            points[:, axis] = along * np.sign(along[np.abs(along).argmax()])
    return points
