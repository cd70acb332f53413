"""Finds the row of headers where a table starts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from fairroute.readers.files.cells import Cell, Row, Worksheet, text_of
from fairroute.readers.limits import MOST_COLUMNS
from fairroute.readers.tables.cell_numbers import is_number
from fairroute.readers.tables.header_meanings import POSSIBLE, SURE, Guess
from fairroute.readers.tables.vocabulary import UNITS, key_of, words_of

Guesser = Callable[[str], Guess | None]
HEADER_SEARCH_ROWS = 200  # rows with something in them, above the headers
ANGLE_UNITS = ("deg", "degrees", "grad")


@dataclass(frozen=True)
class Heading:
    """Where a table starts."""

    sheet: Worksheet
    row: int  # the last row of headers, or the one above the first row where there are none
    cells: tuple[str, ...]  # empty where there are no headers
    roles: frozenset[str] = frozenset()


def roles_in(cells: Sequence[Cell], guess: Guesser, chosen: Mapping[str, str]) -> frozenset[str]:
    """The roles that these cells would name, if they were headers."""
    texts = list(islice((cell for cell in cells if cell != ""), MOST_COLUMNS))
    names = [text_of(cell) for cell in texts if not is_number(cell)]
    if 2 * len(names) <= len(texts):
        return frozenset()
    guesses = [found for name in names if (found := guess(name))]
    keys = {key_of(name) for name in names}
    roles = {role for role, header in chosen.items() if header and key_of(header) in keys}
    # A sentence in a title may hold a role's word; real headers have at least one plain one.
    if not roles and all(found.doubt == POSSIBLE for found in guesses) and len(names) < 3:
        return frozenset()
    return frozenset(roles | {found.role for found in guesses})


def find_heading(
    sheet: Worksheet, guess: Guesser, chosen: Mapping[str, str], depth: int = HEADER_SEARCH_ROWS
) -> Heading | None:
    """The first of the rows that name the most roles."""
    rows = list(islice(sheet.rows(), depth))
    found = [roles_in(cells, guess, chosen) for _, cells in rows]
    best = max(range(len(rows)), key=lambda at: len(found[at]), default=None)
    if best is None or len(found[best]) < 2:
        return None
    number, cells = rows[best][0], [text_of(cell) for cell in rows[best][1]]
    below = [text_of(cell) for cell in rows[best + 1][1]] if best + 1 < len(rows) else []
    if any(below) and all(_is_unit(text) for text in below if text):
        number = rows[best + 1][0]
        cells = [" ".join(filter(None, pair)) for pair in zip_longest(cells, below)]
    return Heading(sheet, number, tuple(cells), found[best])


def guess_heading(sheet: Worksheet) -> Heading | None:
    """For headers in no known words, or none: the table starts at the first row of figures."""
    above: Row | None = None
    for number, cells in islice(sheet.rows(), HEADER_SEARCH_ROWS):
        filled = [cell for cell in cells[:MOST_COLUMNS] if text_of(cell)]
        if len(filled) > 1 and any(map(is_number, filled)):
            if above is None:
                return Heading(sheet, number - 1, ())
            return Heading(sheet, above[0], tuple(map(text_of, above[1])))
        above = (number, cells) if len(filled) > 1 else above
    return None


def list_heading(sheet: Worksheet, guess: Guesser) -> Heading | None:
    """For a table with no figures, such as bare names beside a matrix."""
    for number, cells in islice(sheet.rows(), HEADER_SEARCH_ROWS):
        texts = tuple(map(text_of, cells[:MOST_COLUMNS]))
        if any(
            (found := guess(text))
            and (found.role in ("id", "name") or found == Guess("address", SURE))
            for text in texts
        ):
            return Heading(sheet, number, texts)
    return None


def _is_unit(text: str) -> bool:
    return all(word in UNITS or word in ANGLE_UNITS for word in words_of(text))
