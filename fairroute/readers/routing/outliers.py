"""Points out a place that lies far from the rest, which is nearly always a slip."""

import numpy as np

from fairroute.readers.errors import MOST_LISTED, listed, quote
from fairroute.readers.reading import Reading
from fairroute.readers.routing.places import Places
from fairroute.readers.tables.value_kinds import REGION_DEGREES

FAR_FACTOR = 10  # times the radius that holds three quarters of the places
NEAREST_FAR_METRES = 50_000  # a depot outside its town is no slip
FEWEST_PLACES = 3


def point_out_far_places(places: Places, rows: list[int | None], reading: Reading) -> None:
    """`rows` has each place's row on its sheet, or None for a depot that the user gave."""
    if places.points is None or len(places.points) < FEWEST_PLACES:
        return
    points, geographic = places.points, places.geometry == "geographic"
    centre = np.median(points, axis=0)[None]
    away = places.metric.legs(centre, points)[0]
    usual = np.quantile(away, 0.75, method="lower")
    reach = max(FAR_FACTOR * usual, NEAREST_FAR_METRES if geographic else 0)
    is_far = (away > reach) & (reach > 0)
    if geographic:
        at_zero = np.count_nonzero(points, axis=1) == 0
        # Many swapped rows widen the usual radius, so they are also judged by where they would be.
        swapped = (away > NEAREST_FAR_METRES) & (
            FAR_FACTOR * places.metric.legs(centre, points[:, ::-1])[0] < away
        )
        is_far |= (swapped | at_zero) & (away > NEAREST_FAR_METRES)
    far = [int(place) for place in np.flatnonzero(is_far)]
    reading.outliers = tuple(sorted(map(places.order.index, far[:100])))
    for place in far[:MOST_LISTED]:
        who = f"{quote(places.names[place])} (row {rows[place]:,})" if rows[place] else "The depot"
        if not geographic:
            reading.warn(f"{who} is far from the other stops; check its coordinates.")
            continue
        fix = "check its coordinates"
        if at_zero[place]:
            fix = "0, 0 usually means that its address was not found"
        elif swapped[place]:
            fix = "its latitude and longitude look swapped"
        reading.warn(f"{who} is {away[place] / 1000:,.0f} km from the other stops; {fix}.")
    if rest := far[MOST_LISTED:]:
        others = listed([quote(places.names[place]) for place in rest])
        reading.warn(f"Also far from the other stops: {others}.")


def point_out_degrees(places: Places, reading: Reading) -> None:
    if places.points is None or places.geometry != "planar" or "x" in reading.options.columns:
        return
    points = places.points
    in_range = (np.abs(points) <= (180, 90)).all() and np.abs(points).max() > 2 * REGION_DEGREES
    fine = (np.round(points, 2) != points).any()
    if in_range and fine and np.ptp(points, axis=0).max() < REGION_DEGREES:
        reading.warn(
            "The x and y columns look like longitude and latitude, but are read as a flat plane; "
            "if they are degrees, give them those roles."
        )
