"""Distances from coordinates. Each function gives the legs from some points to all of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .problems import Floats

EARTH_RADIUS_METRES = 6_371_008.8
# TSPLIB's own constants, on which its published tour lengths depend.
TSPLIB_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592


@dataclass(frozen=True)
class Metric:
    legs: Callable[[Floats, Floats], Floats]
    words: str  # completes "Distances are ..."
    rounding: str  # the custom of the form that uses it


def euclidean(origins: Floats, points: Floats) -> Floats:
    return np.sqrt(sum(gap * gap for gap in _gaps(origins, points)))


def manhattan(origins: Floats, points: Floats) -> Floats:
    return np.add.reduce(_gaps(origins, points))


def maximum(origins: Floats, points: Floats) -> Floats:
    return np.maximum.reduce(_gaps(origins, points))


def pseudo_euclidean(origins: Floats, points: Floats) -> Floats:
    return np.sqrt(sum(gap * gap for gap in _gaps(origins, points)) / 10.0)


def great_circle_metres(origins: Floats, points: Floats) -> Floats:
    """Points are longitude and latitude. By the chord, which stays exact for short legs."""
    chord = euclidean(_on_sphere(origins), _on_sphere(points))
    return 2 * EARTH_RADIUS_METRES * np.arcsin(np.minimum(chord / 2, 1.0))


def tsplib_geo(origins: Floats, points: Floats) -> Floats:
    """Kilometres as TSPLIB defines them, from longitude and latitude in decimal degrees."""
    (lon_a, lat_a), (lon_b, lat_b) = ((TSPLIB_PI * each / 180.0).T for each in (origins, points))
    q1 = np.cos(lon_a[:, None] - lon_b)
    q2, q3 = np.cos(lat_a[:, None] - lat_b), np.cos(lat_a[:, None] + lat_b)
    angle = np.arccos(np.clip(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1.0, 1.0))
    # TSPLIB adds 1 and cuts the fraction off, so rounding up must make 1 of a leg of 0.
    return np.nextafter(TSPLIB_RADIUS_KM * angle, np.inf)


def _gaps(origins: Floats, points: Floats) -> list[Floats]:
    return [np.abs(a[:, None] - b) for a, b in zip(origins.T, points.T, strict=True)]


def _on_sphere(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


PLANE = Metric(euclidean, "straight lines", "none")
GLOBE = Metric(great_circle_metres, "straight lines (great circles), not roads", "nearest")
