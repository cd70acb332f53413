"""Lengths of time as people write them: 1:30, 0:07:30, 1 h 30 or PT90M."""

import re

from fairroute.readers.files.cells import Cell, text_of
from fairroute.readers.tables.vocabulary import TIME_UNITS

MINUTES_IN = {"s": 1 / 60, "min": 1.0, "h": 60.0}
CLOCK = re.compile(r"([0-9]{1,3}):([0-5]?[0-9])(?::([0-5]?[0-9])(?:\.[0-9]+)?)?(?: ?h)?")
_HOURS, _MINUTES, _SECONDS = (
    "|".join(word for word, unit in TIME_UNITS.items() if unit == wanted)
    for wanted in ("h", "min", "s")
)
IN_PARTS = re.compile(
    rf"(?:pt)?(?:([0-9]{{1,4}}) ?(?:{_HOURS})\.? ?)?"
    rf"(?:([0-9]{{1,4}}) ?(?:{_MINUTES}|m|['′]|(?<=[^0-9][0-5][0-9])$)\.? ?)?"
    rf"(?:([0-9]{{1,5}}) ?(?:{_SECONDS}|[\"″]|''))?"
)
LONGEST_TIME = 40


def clock_minutes(cell: Cell, by_seconds: bool = False) -> float | None:
    """The minutes in a time of several parts. With `by_seconds`, 3:00 is mm:ss and not h:mm."""
    if not isinstance(cell, str) or len(cell) > LONGEST_TIME:
        return None
    text = text_of(cell).lower()
    if clock := CLOCK.fullmatch(text):
        if by_seconds and not clock[3]:
            return int(clock[1]) + int(clock[2]) / 60
    else:
        clock = IN_PARTS.fullmatch(text)
        # One part alone, such as "5 min", is a figure with its unit.
        parts = sum(map(bool, clock.groups())) if clock else 0
        if not clock or parts < (1 if text.startswith("pt") or text.endswith(("'", "′")) else 2):
            return None
    hours, minutes, seconds = (int(part or 0) for part in clock.groups())
    return 60 * hours + minutes + seconds / 60
