"""A stop list that is one column of names, which a distance matrix makes complete."""

from itertools import islice

from fairroute.readers.files.cells import Cell, Worksheet, text_of
from fairroute.readers.options import Source
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.cell_numbers import is_number
from fairroute.readers.tables.header_meanings import stop_guess
from fairroute.readers.tables.header_row import Heading, find_heading, list_heading
from fairroute.readers.tables.vocabulary import key_of, words_of

SAMPLE_ROWS = 60
MOST_TITLE_ROWS = 4


def bare_list(sheet: Worksheet, matrix: Source) -> Heading | None:
    """Where the names start, if the sheet has nothing else. Commas and spaces are theirs."""
    rows = [list(filter(text_of, cells)) for _, cells in islice(sheet.rows(), SAMPLE_ROWS)]
    if any(len(row) > 1 for row in rows):
        if sheet.unsplit is None or _is_table(sheet, rows):
            return None
        sheet = sheet.unsplit
    top = [
        (number, tuple(map(text_of, cells)))
        for number, cells in islice(sheet.rows(), MOST_TITLE_ROWS + 1)
    ]
    texts = ["".join(cells) for _, cells in top]
    # A header in any language is known by the matrix not having it, while it has the next row.
    is_label = [text.encode() in matrix.data or key_of(text) in words.DEPOT for text in texts]
    first = is_label.index(True) if True in is_label else 0
    if first == 0 and _is_header(texts[0]) and len(top) > 1:
        first = 1
    if first:
        return Heading(sheet, *top[first - 1])
    return Heading(sheet, top[0][0] - 1, ())


def _is_header(text: str) -> bool:
    said = set(words_of(text))
    return bool(said) and said <= words.NAME | words.ADDRESS | words.ID | words.FILLERS


def _is_table(sheet: Worksheet, rows: list[list[Cell]]) -> bool:
    heading = find_heading(sheet, stop_guess, {}) or list_heading(sheet, stop_guess)
    if sheet.separator == " ":
        width = len(heading.cells) if heading else 0
        return width > 1 and len(rows[-1]) == width and bool(heading and heading.roles)
    with_figures = sum(any(map(is_number, row)) for row in rows)
    return bool(heading and len(heading.cells) > 1) or 2 * with_figures > len(rows)
