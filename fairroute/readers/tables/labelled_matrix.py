"""A block of figures on a sheet, with or without labels along its top and its left side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from fairroute.readers.errors import ReadError
from fairroute.readers.files.cells import (
    ERROR_VALUE,
    FORMULA,
    Cell,
    Row,
    Worksheet,
    column_letter,
    text_of,
)
from fairroute.readers.limits import MOST_JOBS, MOST_STOPS
from fairroute.readers.reading import Reading
from fairroute.readers.tables.cell_numbers import FigureParser, figure_in, is_number
from fairroute.readers.tables.cell_times import clock_minutes
from fairroute.readers.tables.header_meanings import pair_guess, unit_in
from fairroute.readers.tables.vocabulary import NO_ROUTE, TIME_UNITS, TOTAL, UNITS, key_of, words_of
from solver.arrays import Floats

LONGEST_SIDE = max(MOST_STOPS, MOST_JOBS) + 3  # with a depot, labels and totals
MOST_TITLE_ROWS = 50
TOP_ROWS = 3  # enough to see where the labels are
TITLE_CELLS = 3  # a row with so few cells, far narrower than the next ones, is a title
NO_ENTRY = frozenset("xX")  # how people cross a cell out


@dataclass
class LabelledMatrix:
    sheet: Worksheet
    values: Floats  # NaN for a blank
    rows: list[int]  # each row's number on the sheet
    left: int  # the sheet's column that has the first figures
    row_labels: list[str] | None
    column_labels: list[str] | None
    caption: str  # the titles and the corner, where a unit may be named
    unit: str  # that the cells name

    def where(self, row: int, column: int) -> str:
        return self.sheet.where(self.rows[row], column_letter(self.left + column))


def read_labelled_matrix(
    sheet: Worksheet, reading: Reading, side: int | None = None, clock_unit: str = ""
) -> LabelledMatrix:
    """`side` is the size that a square should have: it tells numbered labels from figures."""
    if sheet.excerpt:
        read_labelled_matrix(
            sheet.excerpt, Reading(reading.source, reading.options), side, clock_unit
        )
    titles, rows = _body(sheet, reading)
    top = list(islice(rows, TOP_ROWS))
    if not top:
        raise ReadError(f"There are no figures{sheet.on}; add the table.")
    left = min(_span(cells)[0] for _, cells in top)
    head, width = top[0][1][left:], max(_span(cells)[1] for _, cells in top) - left
    if width > LONGEST_SIDE:
        raise _too_large(sheet)
    firsts = [cells[left] for _, cells in top if len(cells) > left]
    headed = _is_words(head[1:]) or (len(top) > 1 and _is_corner(head, top[1][1][left:], width))
    labelled = _is_words(firsts[1:] or firsts) or (headed and not text_of(head[0]))
    if side is None:
        labelled = labelled or (headed and not is_number(head[0]) and _names_a_side(head))
    else:
        if not headed and width - side in (0, 1):  # any labels are numbers, so the height decides
            height = sum(1 for _ in islice(_body(sheet, reading)[1], side + 2))
            headed = height == side + 1 and _could_label(head[width - side :])
            labelled = labelled or (width > side and height - headed == side)
        labelled = labelled or (headed and width == side + 1)
    stated = unit_in(" ".join([sheet.name, *titles]), TIME_UNITS)
    parser = FigureParser(clock_unit=clock_unit and (stated or clock_unit), routes=side is not None)
    matrix = _figures(sheet, chain(top[headed:], rows), left, labelled, parser, reading)
    corner = ""
    if headed:
        names = [text_of(cell) for cell in head[: _span(head)[1]]]
        # R writes no cell for the corner, so its headers start one column early.
        if labelled and names and (len(names) > matrix.values.shape[1] or not names[0]):
            corner, *names = names
        matrix.column_labels = names
        _fit_to_labels(matrix, names, top[0][0])
    matrix.caption = " ".join([sheet.name, *titles, corner])
    return matrix


def _names_a_side(head: Sequence[Cell]) -> bool:
    """A corner such as "Agent", over a column of agents that are numbered."""
    guess = pair_guess(text_of(head[0]))
    plain = len(words_of(text_of(head[0]))) == 1 or _counts_up(head[1:])
    return plain and guess is not None and guess.role in ("agent", "job")


def _body(sheet: Worksheet, reading: Reading) -> tuple[list[str], Iterator[Row]]:
    """The titles and units above the figures, and the rows without them."""
    rows = sheet.rows()
    top = list(islice(rows, MOST_TITLE_ROWS))
    filled = [[cell for cell in cells[:LONGEST_SIDE] if cell != ""] for _, cells in top]
    widest, titles = max(map(len, filled), default=0), []
    for cells, below in pairwise([*filled, []]):
        narrow = len(cells) == 1 or (len(cells) <= TITLE_CELLS and 2 * len(cells) < widest)
        are_units = _is_units(below) or len(set(below)) == 1
        over_headers = _is_words(cells) and _is_all_words(below) and not are_units
        if not (over_headers or (narrow and _is_words(cells[:1]) and widest > 1)):
            break
        titles.append(" ".join(map(text_of, cells[:TITLE_CELLS])))
    top = top[len(titles) :]
    if len(top) > 2 and (_is_units(top[1][1]) or _is_unlabelled_text(top[1][1], top[2][1])):
        titles.append(" ".join(map(text_of, top.pop(1)[1][:TITLE_CELLS])))
    return titles, _with_words_on_the_left(top, chain(top, rows), sheet, reading)


def _with_words_on_the_left(
    top: list[Row], rows: Iterator[Row], sheet: Worksheet, reading: Reading
) -> Iterator[Row]:
    """A last column of words holds the labels, or else remarks."""
    body = [cells for _, cells in top[1:TOP_ROWS]]
    spans = [_span(cells) for cells in body]
    left, last = min((s[0] for s in spans), default=0), max((s[1] for s in spans), default=0) - 1
    if last <= left + 1 or not all(_is_all_words(cells[last : last + 1], 1) for cells in body):
        return rows
    if _is_words([cells[left] for cells in body]):
        reading.note(f"Column {column_letter(last)}{sheet.within} holds text and is not used.")
        return ((number, cells[:last]) for number, cells in rows)
    return (
        (number, [*(cells[last : last + 1] or [""]), *cells[left:last]]) for number, cells in rows
    )


def _is_all_words(cells: Sequence[Cell], fewest: int = 2) -> bool:
    texts = [text for cell in cells[:MOST_TITLE_ROWS] if (text := text_of(cell))]
    return len(texts) >= fewest and all(map(_is_word, texts))


def _is_units(cells: Sequence[Cell]) -> bool:
    """Places may be called M and S, but not all the same."""
    keys = [key_of(text) for cell in cells[:MOST_TITLE_ROWS] if (text := text_of(cell))]
    are_letters = len(set(keys)) == len(keys) and all(len(key) == 1 for key in keys)
    return len(keys) > 1 and UNITS.keys() >= set(keys) and not are_letters


def _is_unlabelled_text(cells: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """A row under the headers with neither a label nor a figure gives units, in whatever words."""
    left = _span(below)[0]
    return _span(cells)[0] > left and not any(map(is_number, cells)) and not _is_all_words(below)


def _span(cells: Sequence[Cell]) -> tuple[int, int]:
    filled = [at for at, cell in enumerate(cells) if cell != "" and text_of(cell)]
    return (filled[0], filled[-1] + 1) if filled else (0, 0)


def _is_words(cells: Sequence[Cell]) -> bool:
    """Whether most of these cells are labels. One bad figure does not make a row of headers."""
    texts = [text for cell in cells[:MOST_TITLE_ROWS] if (text := text_of(cell))]
    count = sum(_is_word(text) for text in texts)
    return 2 * count > len(texts)


def _is_word(text: str) -> bool:
    code = len(text) > 1 and text[0] == "0" and text.isdecimal()
    is_figure = figure_in(text) is not None or clock_minutes(text) is not None
    is_entry = text in NO_ENTRY or FORMULA.fullmatch(text) or ERROR_VALUE.fullmatch(text)
    return code or not (
        is_figure or is_entry or key_of(text) in ("nan", "inf") or text.lower() in NO_ROUTE
    )


def _is_corner(head: Sequence[Cell], below: Sequence[Cell], width: int) -> bool:
    """Numbers for labels show by a corner that is empty or named."""
    if _is_words(head[:1]):
        return not _is_words(below[:1]) or _counts_up(head[1:width])
    empty = not text_of(head[0]) and bool(below) and bool(text_of(below[0]))
    diagonal_is_empty = len(below) > 1 and not text_of(below[1])
    return empty and _could_label(head[1:width]) and (not diagonal_is_empty or _is_words(below[:1]))


def _could_label(cells: Sequence[Cell]) -> bool:
    texts = [text for cell in cells if (text := text_of(cell))]
    return len(set(texts)) == len(texts) and all(
        text.isdecimal() or _is_word(text) for text in texts
    )


def _counts_up(cells: Sequence[Cell]) -> bool:
    texts = [text_of(cell) for cell in cells]
    return len(texts) > 2 and texts == [str(at + 1) for at in range(len(texts))]


def _figures(
    sheet: Worksheet,
    rows: Iterator[Row],
    left: int,
    labelled: bool,
    parser: FigureParser,
    reading: Reading,
) -> LabelledMatrix:
    start = left + labelled
    numbers, labels, lines = list[int](), list[str](), list[Floats]()

    def where(number: int, at: int) -> str:
        return sheet.where(number, column_letter(start + at))

    for number, cells in rows:
        label, figures = text_of(cells[left]) if len(cells) > left else "", list(cells[start:])
        while figures and (figures[-1] == "" or not text_of(figures[-1])):
            figures.pop()
        is_remark = len(figures) <= (not labelled) and _is_word(label)
        if (is_remark and lines and number > numbers[-1] + 1) or key_of(label) in TOTAL:
            continue
        if len(lines) >= LONGEST_SIDE or len(figures) > LONGEST_SIDE:
            raise _too_large(sheet)
        if not NO_ENTRY.isdisjoint(figures):
            figures = ["" if cell in NO_ENTRY else cell for cell in figures]
        lines.append(parser.parse(figures, partial(where, number)))
        numbers.append(number)
        labels.append(label)
    parser.settle(reading, points_are_usual=sheet.separator in (",", " "))
    values = np.empty((len(lines), max(map(len, lines), default=0)))
    for row in reversed(range(len(lines))):  # each line is let go as it is copied
        line = lines.pop()
        values[row, : len(line)], values[row, len(line) :] = line, np.nan
    return LabelledMatrix(
        sheet, values, numbers, start, labels if labelled else None, None, "", parser.unit
    )


def _fit_to_labels(matrix: LabelledMatrix, names: list[str], number: int) -> None:
    width = matrix.values.shape[1]
    if width > len(names):
        raise ReadError(
            f"{matrix.sheet.where(number)} has {len(names):,} labels, but there are {width:,} "
            "columns of figures; give each column a label."
        )
    if width < len(names):
        matrix.values = np.pad(
            matrix.values, ((0, 0), (0, len(names) - width)), constant_values=np.nan
        )
    if names and key_of(names[-1]) in TOTAL:
        matrix.values = matrix.values[:, : len(names) - 1]
        names.pop()


def _too_large(sheet: Worksheet) -> ReadError:
    return ReadError(
        f"The table{sheet.within} is over the limit of {MOST_STOPS:,} stops or jobs a side; "
        "keep only the rows and columns that the problem needs."
    )
