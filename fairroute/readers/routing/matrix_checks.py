"""Holds a given matrix against the coordinates, and deals with legs that have no route."""

import re

import numpy as np

from fairroute.readers.errors import MOST_LISTED, ReadError, listed, quote, quoted
from fairroute.readers.reading import Reading
from fairroute.readers.routing.places import Places
from fairroute.readers.scaling import blocks
from solver.arrays import LARGEST_FIGURE, Flags, Floats, Ints

# What programs and people write for "no route": the largest integer of a type, or all nines.
LARGEST_INTEGERS = (2**15 - 1, 2**16 - 1)
NINES = re.compile(r"9{3,}(?:\.9+)?")
ROUND_MARKER = re.compile(r"10{5,}")
# How many times the longest real leg such a figure is at least, and any other figure.
NINES_FACTOR, ROUND_FACTOR, ANY_FACTOR = 3, 10, 100
SMALLEST_ODD_MARKER = 2e6  # 2³¹ metres, in kilometres
MOST_MARKERS = 3
NEAREST_APART_METRES = 500  # closer places may share a gate
ODD_FACTOR = 10  # a leg this much longer or shorter than its straight line suggests is a slip
JUDGED_ROWS = 200
LONGEST_PENALTY = 10**8  # steps: the searches lose precision on longer legs


def take_out_impassable(matrix: Floats, file: str, places: Places, reading: Reading) -> None:
    """Moves the legs with no route, infinite or marked, to `places.impassable`, and leaves 0."""
    closed = np.isinf(matrix)
    matrix[closed] = 0
    markers = _markers(matrix)
    if markers:
        closed |= matrix >= markers[-1]
    if not closed.any():
        return
    matrix[closed] = 0
    places.impassable = closed if places.impassable is None else places.impassable | closed
    names = _names(places)
    marked = f" (marked {listed([f'{marker:.15g}' for marker in markers])})" if markers else ""
    for legs, way in ((places.impassable, "to"), (places.impassable.T, "back from")):
        if cut_off := [names[at] for at in np.flatnonzero(~_reached(legs))]:
            raise ReadError(
                f"{file} has no route {way} {quoted(cut_off)}{marked}, so no plan is possible; "
                "check the address and give those legs, or remove the stop."
            )
    reading.warn(
        f"{file} has no route {_legs_named(closed, names)}{marked}. Such a leg counts as far "
        "longer than any other, so a plan has it only if none was found without it."
    )


def bar_impassable(legs: Ints, closed: Flags) -> None:
    """Makes each of these legs longer than a whole plan, as far as the figures have room."""
    longest = legs.max(axis=1)
    whole_plan = int(longest.sum()) + int(longest[0]) * len(legs)
    penalty = max(min(2 * whole_plan, LONGEST_PENALTY), ODD_FACTOR * int(longest.max()), 1)
    legs[closed] = min(penalty, LARGEST_FIGURE)


def point_out_odd_legs(matrix: Floats, file: str, places: Places, reading: Reading) -> None:
    """Zeros between places that lie apart, and legs far longer than their straight lines."""
    names, is_open = _names(places), True if places.impassable is None else ~places.impassable
    if places.points is None or not np.ptp(places.points, axis=0).any():
        nowhere = np.minimum(matrix.max(axis=0), matrix.max(axis=1)) == 0
        nowhere[0] &= not matrix[0].any()  # routes that end at their last stop return for 0
        zeros, long = (matrix == 0) & (nowhere | nowhere[:, None]), None
        np.fill_diagonal(zeros, False)
        apart = ""
    else:
        zeros, long = _against_straight_lines(matrix, places.points[places.order], places)
        apart = ", though the coordinates lie apart"
    if len(matrix) > 2 and (zeros := zeros & is_open).any():
        reading.warn(
            f"{file} has 0 {_legs_named(zeros, names)}{apart}. Plans take that as free; if it "
            'stands for no route, write "none".'
        )
    if long is not None and long.any():
        reading.warn(
            f"In {file}, the way {_legs_named(long, names)} is over {ODD_FACTOR} times what the "
            'coordinates suggest; if that stands for no route, write "none".'
        )


def _against_straight_lines(matrix: Floats, points: Floats, places: Places) -> tuple[Flags, Flags]:
    top = places.metric.legs(points[:JUDGED_ROWS], points)
    both = (top > 0) & (matrix[:JUDGED_ROWS] > 0)
    typical = float(np.median(top[top > 0])) if top.any() else 0.0
    ratio = float(np.median(matrix[:JUDGED_ROWS][both] / top[both])) if both.any() else 0.0
    nearest = NEAREST_APART_METRES if places.geometry == "geographic" else typical / ODD_FACTOR
    if ratio and not (matrix[:JUDGED_ROWS] % 1).any():
        nearest = max(nearest, 1 / ratio)  # a shorter leg may have been rounded to 0
    zeros, long = np.zeros(matrix.shape, np.bool_), np.zeros(matrix.shape, np.bool_)
    for rows in blocks(matrix):
        straight = places.metric.legs(points[rows], points)
        zeros[rows] = (matrix[rows] == 0) & (straight > nearest)
        # Neighbours on two banks of a river are far apart by road, but not further than is usual.
        long[rows] = matrix[rows] > ODD_FACTOR * ratio * np.maximum(straight, typical / 2)
    np.fill_diagonal(zeros, False)
    return zeros, long & bool(ratio)


def _markers(matrix: Floats) -> list[float]:
    """The largest figures, from the top, if they stand for no route."""
    tops = [float(matrix.max())]
    while len(tops) <= MOST_MARKERS and _factor(tops[-1]):
        tops.append(float(matrix.max(where=matrix < tops[-1], initial=0)))
    for count in range(len(tops) - 1, 0, -1):
        if 0 < tops[count] * _factor(tops[count - 1]) <= tops[count - 1]:
            return tops[:count]
    return []


def _factor(figure: float) -> int:
    """How many times the longest real leg the figure must be to be a marker. 0: it is none."""
    text = f"{figure:.15g}"
    if NINES.fullmatch(text) or figure in LARGEST_INTEGERS:
        return NINES_FACTOR
    if ROUND_MARKER.fullmatch(text):
        return ROUND_FACTOR
    return ANY_FACTOR if figure >= SMALLEST_ODD_MARKER else 0


def _reached(closed: Flags) -> Flags:
    """The places that can be reached from the depot."""
    reached = np.zeros(len(closed), np.bool_)
    reached[0], waiting = True, [0]
    while waiting:
        found = np.flatnonzero(~closed[waiting.pop()] & ~reached)
        reached[found] = True
        waiting += found.tolist()
    return reached


def _names(places: Places) -> list[str]:
    return [places.names[place] for place in places.order]


def _legs_named(legs: Flags, names: list[str]) -> str:
    """Such as: from "A" to "B". A place that most of its legs share is named once."""
    named, rest = [], legs.copy()
    for way, view in (("to", rest.T), ("from", rest)):
        counts = (legs.T if way == "to" else legs).sum(axis=1)
        for at in np.flatnonzero((2 * counts > len(legs)) & (counts > 2)):
            named.append(f"on {counts[at]:,} legs {way} {quote(names[at])}")
            view[at] = False
    rows = np.flatnonzero(rest.any(axis=1))[:MOST_LISTED]
    pairs = [(row, end) for row in rows for end in np.flatnonzero(rest[row])[:MOST_LISTED]]
    shown = [f"from {quote(names[a])} to {quote(names[b])}" for a, b in pairs[:MOST_LISTED]]
    if more := int(rest.sum()) - len(shown):
        shown.append(f"on {more:,} more leg{'s' * (more > 1)}")
    return ", ".join(filter(None, [listed(named), listed(shown)]))
