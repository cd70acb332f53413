"""Distances one pair at a time, from their definitions."""

import math


def metres(a, b):
    """Haversine, from (lat, lon) pairs."""
    (lat_a, lon_a), (lat_b, lon_b) = (map(math.radians, point) for point in (a, b))
    h = math.sin((lat_b - lat_a) / 2) ** 2
    h += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return int(2 * 6_371_008.8 * math.asin(math.sqrt(h)) + 0.5)


def tsplib(kind, a, b):
    dx, dy = abs(a[0] - b[0]), abs(a[1] - b[1])
    straight = math.sqrt(dx * dx + dy * dy)
    if kind == "ATT":
        exact = math.sqrt((dx * dx + dy * dy) / 10)
        return int(exact + 0.5) + (int(exact + 0.5) < exact)
    if kind == "GEO":
        (lat_a, lon_a), (lat_b, lon_b) = (
            [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in point] for point in (a, b)
        )
        q1, q2, q3 = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
        return int(6378.388 * math.acos(min(1, ((1 + q1) * q2 - (1 - q1) * q3) / 2)) + 1)
    if kind == "CEIL_2D":
        return math.ceil(straight)
    return int({"EUC_2D": straight, "MAN_2D": dx + dy, "MAX_2D": max(dx, dy)}[kind] + 0.5)


def layout(name, matrix):
    """A matrix's values in the order in which this TSPLIB layout lists them."""
    places = range(len(matrix))
    cells = [(row, column) for row in places for column in places]
    if name.endswith("COL"):
        cells.sort(key=lambda cell: cell[::-1])
    wanted = {"FULL": lambda r, c: True, "LOWER": lambda r, c: c < r, "UPPER": lambda r, c: c > r}
    inside = wanted[name.split("_")[0]]
    return [matrix[r][c] for r, c in cells if inside(r, c) or (r == c and "DIAG" in name)]
