"""The user's own distances or durations, matched to the places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from fairroute.readers.errors import ReadError, quote, quoted
from fairroute.readers.files.any_format import sheets_of
from fairroute.readers.files.cells import Cell, Row, Worksheet
from fairroute.readers.limits import MOST_ROWS
from fairroute.readers.options import Source
from fairroute.readers.reading import Reading
from fairroute.readers.routing.matrix_checks import point_out_odd_legs, take_out_impassable
from fairroute.readers.routing.places import Places
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.cell_numbers import FigureParser
from fairroute.readers.tables.cell_times import clock_minutes
from fairroute.readers.tables.header_meanings import SURE, Guess, unit_in
from fairroute.readers.tables.header_row import Heading, find_heading
from fairroute.readers.tables.labelled_matrix import LabelledMatrix, read_labelled_matrix
from fairroute.readers.tables.name_index import NameIndex
from fairroute.readers.tables.table import read_table
from fairroute.readers.tables.vocabulary import key_of, words_of
from solver.arrays import Flags, Floats


@dataclass(frozen=True)
class Quantity:
    noun: str
    names: frozenset[str]  # for its sheet or its column
    units: dict[str, str]


LEG_HEADER_ROWS = 5  # a list of legs has its headers near the top
MOST_GAPS = 0.05  # of the legs: with more, the matrix is unfinished
DISTANCES = Quantity("distance", words.DISTANCE, words.LENGTH_UNITS)
DURATIONS = Quantity("duration", words.DURATION, words.TIME_UNITS)


def read_matrix(
    source: Source, quantity: Quantity, places: Places, reading: Reading
) -> tuple[Floats, str]:
    """The matrix in the solver's order, row = from, and the unit that its file names, if any."""
    sheet = _choose_sheet(sheets_of(source, reading, _leg_score), quantity, source)
    if quantity is DURATIONS:
        sheet = _with_clocks_as_seconds(sheet)
    heading = find_heading(sheet, _leg_guess, {}, depth=LEG_HEADER_ROWS)
    if heading and {"from", "to", quantity.noun} <= heading.roles:
        matrix, unit = _from_list_of_legs(heading, quantity, places, source, reading)
        _fill_gaps(matrix, quantity, places, source, reading)
    else:
        given = read_labelled_matrix(sheet, reading, side=len(places.ids))
        rows, columns = _positions(given, places, source, reading)
        matrix = given.values[np.ix_(rows, columns)]
        _zero_within_places(matrix, rows)
        _fill_gaps(matrix, quantity, places, source, reading, (given, rows, columns))
        unit = (
            given.unit if given.unit in quantity.units else unit_in(given.caption, quantity.units)
        )
    take_out_impassable(matrix, source.name, places, reading)
    point_out_odd_legs(matrix, source.name, places, reading)
    return matrix, unit


def _choose_sheet(sheets: list[Worksheet], quantity: Quantity, source: Source) -> Worksheet:
    named = [
        s for s in sheets if (quantity.names | quantity.units.keys()).intersection(words_of(s.name))
    ]
    named = named or [sheet for sheet in sheets if "matrix" in key_of(sheet.name)]
    fitting = named or [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(fitting) > 1:
        heights = [sum(1 for _ in sheet.rows()) for sheet in fitting]
        fitting = [
            s for s, height in zip(fitting, heights, strict=True) if 2 * height > max(heights)
        ]
    if len(fitting) > 1:
        raise ReadError(
            f"Sheets {quoted([sheet.name for sheet in fitting])} of {source.name} could each be "
            f'the matrix; call just one of them "{quantity.noun.capitalize()}s".'
        )
    return fitting[0]


def _with_clocks_as_seconds(sheet: Worksheet) -> Worksheet:
    def spelt(cell: Cell) -> Cell:
        minutes = clock_minutes(cell)
        return cell if minutes is None else f"{round(60 * minutes)} s"

    def rows() -> Iterator[Row]:
        return ((number, list(map(spelt, cells))) for number, cells in sheet.rows())

    top = [cell for _, cells in islice(sheet.rows(), LEG_HEADER_ROWS) for cell in cells]
    return replace(sheet, rows=rows) if any(clock_minutes(cell) for cell in top) else sheet


def _leg_guess(header: str) -> Guess | None:
    said = set(words_of(header))
    for role, names in (
        ("distance", words.DISTANCE | words.LENGTH_UNITS.keys()),
        ("duration", words.DURATION | words.TIME_UNITS.keys()),
        ("from", words.ORIGIN),
        ("to", words.DESTINATION),
    ):
        # Places called A, M and S are not a list of legs.
        if any(len(word) > 1 for word in said & names):
            return Guess(role, SURE)
    return None


def _leg_score(cells: Sequence[str]) -> int:
    return len({guess.role for cell in cells[:5] if (guess := _leg_guess(cell))})


def _from_list_of_legs(
    heading: Heading, quantity: Quantity, places: Places, source: Source, reading: Reading
) -> tuple[Floats, str]:
    table = read_table(heading, MOST_ROWS, lambda: ReadError("The list of legs is too long."))
    roles = [guess.role if (guess := _leg_guess(name)) else "" for name in table.written]
    column = roles.index(quantity.noun)
    parser = FigureParser(unit=unit_in(table.headers[column], quantity.units), routes=True)
    values = parser.parse(table.columns[column], partial(table.where, column=column))
    table.settle(parser, reading)
    starts, ends = (table.texts(roles.index(role)) for role in ("from", "to"))
    names = list(dict.fromkeys(starts + ends))
    labels, rank = NameIndex(places.ids, places.names), np.argsort(places.order).tolist()
    at = {name: rank[place] for name in names if (place := labels.find(name)) is not None}
    positions = list(range(len(rank)))
    if len(set(at.values())) < len(rank) and (
        found := _by_another_column(names, places, source, reading)
    ):
        at = {names[label]: place for place, label in enumerate(found)}
        positions = [at[names[label]] for label in found]
    if absent := sorted(set(positions).difference(at.values())):
        missing = [places.ids[places.order[place]] for place in absent]
        raise _lacks(source, missing, [name for name in names if name not in at])
    if unknown := [name for name in names if name not in at]:
        reading.note(f"{source.name} has legs of {quoted(unknown)}, which no stop is.")
    legs = np.array([[at.get(name, -1) for name in texts] for texts in (starts, ends)])
    known = np.flatnonzero(legs.min(axis=0) >= 0)
    origins, targets = legs[:, known]
    matrix = np.full((len(rank), len(rank)), np.nan)
    matrix[origins, targets] = values[known]
    kept = matrix[origins, targets]
    if len(clash := known[(kept < values[known]) | (kept > values[known])]):
        raise ReadError(
            f"{table.where(clash[0])} gives a leg that a later row gives too; keep one."
        )
    if len(set(positions)) < len(positions):
        matrix = matrix[np.ix_(positions, positions)]
        _zero_within_places(matrix, positions)
    return matrix, parser.unit if parser.unit in quantity.units else ""


def _positions(
    given: LabelledMatrix, places: Places, source: Source, reading: Reading
) -> tuple[list[int], list[int]]:
    """The given matrix's row and its column for each place, in the solver's order."""
    height, width = given.values.shape
    count = len(places.ids)
    down, across = given.row_labels or given.column_labels, given.column_labels or given.row_labels
    if width == height - 1 and not given.column_labels and np.isnan(given.values[0]).all():
        given.values = np.pad(given.values, ((0, 0), (0, 1)), constant_values=np.nan)
        width += 1  # a lower triangle, whose last column is only the diagonal
    if down and across and (len(down), len(across)) == (height, width):
        rows, columns = (_match(names, places, source, reading) for names in (down, across))
        return rows, columns
    if (height, width) != (count, count):
        raise ReadError(
            f"{source.name} has {height:,} rows of {width:,} figures, but there are {count:,} "
            "places with the depot; give a row and a column for each, or label them."
        )
    reading.note(f"{source.name} has no labels, so it is taken to be in the order of the stops.")
    return places.order, places.order


def _match(names: list[str], places: Places, source: Source, reading: Reading) -> list[int]:
    count = len(places.ids)
    matches = []
    for spellings in ((places.ids,), (places.names,), (places.ids, places.names)):
        labels = NameIndex(*spellings)
        matches.append([labels.find(name) for name in names])
    found = max(matches, key=lambda each: len(set(each) - {None}))
    at = {place: position for position, place in enumerate(found) if place is not None}
    spare = [position for position, place in enumerate(found) if place is None]
    if len(at) + len(spare) < len(names):
        twice = next(
            names[i] for i, place in enumerate(found) if place is not None and at[place] != i
        )
        raise ReadError(f"{source.name} has the label {quote(twice)} twice; keep one of them.")
    is_numbered = any(names == [str(first + i) for i in range(count)] for first in (0, 1))
    if is_numbered and len(at.keys() - {places.depot}) < count - 1:
        reading.note(f"{source.name} is numbered, and is taken to be in the order of the stops.")
        return places.order
    if places.depot not in at:
        depots = [position for position in spare if key_of(names[position]) in words.DEPOT] or spare
        if len(depots) == 1 and len(at) == count - 1:
            at[places.depot] = depots[0]
            reading.note(f"{quote(names[depots[0]])} in {source.name} is taken to be the depot.")
    if missing := [places.ids[place] for place in places.order if place not in at]:
        if positions := _by_another_column(names, places, source, reading):
            return positions
        raise _lacks(source, missing, [names[position] for position in spare])
    if len(names) > count:
        reading.note(f"{source.name} has {len(names) - count:,} more places than are used.")
    return [at[place] for place in places.order]


def _lacks(source: Source, missing: list[str], spare: list[str]) -> ReadError:
    unknown = f", and has {quoted(spare)}, which no stop is" if spare else ""
    return ReadError(
        f"{source.name} lacks {quoted(missing)}{unknown}; label its legs with each "
        "stop's id or name."
    )


def _by_another_column(
    names: list[str], places: Places, source: Source, reading: Reading
) -> list[int] | None:
    """Each place's label by a column that has them all. Several orders may share a place."""
    labels = NameIndex(names)
    for header, texts in places.other_labels.items():
        found = [labels.find(texts[place]) for place in places.order]
        if found[0] is None:
            found[0] = labels.find(places.names[places.depot])
        # A column of small figures would fit any numbered matrix.
        is_figures = all(text.isdecimal() for text in texts[1:]) and len(set(found)) < len(found)
        if None not in found and len(set(found[1:])) > 1 and not is_figures:
            reading.note(f"The labels of {source.name} are those of column {quote(header)}.")
            return [at for at in found if at is not None]
    return None


def _zero_within_places(matrix: Floats, positions: list[int]) -> None:
    if len(set(positions)) < len(positions):
        matrix[np.equal.outer(positions, positions)] = 0


def _fill_gaps(
    matrix: Floats,
    quantity: Quantity,
    places: Places,
    source: Source,
    reading: Reading,
    origin: tuple[LabelledMatrix, list[int], list[int]] | None = None,
) -> None:
    """A blank diagonal is 0, and half a matrix stands for both ways. A few gaps have no route."""
    np.fill_diagonal(matrix, 0)
    gaps = np.isnan(matrix)
    count = len(matrix)
    if gaps.sum() == count * (count - 1) // 2 and not (gaps & gaps.T).any():
        matrix[gaps] = matrix.T[gaps]
        reading.note(f"{source.name} gives each {quantity.noun} once, so it holds both ways.")
    elif 0 < gaps.sum() <= max(2, MOST_GAPS * gaps.size) or _is_one_place(gaps):
        matrix[gaps] = np.inf
    elif gaps.any():
        row, column = divmod(int(gaps.argmax()), count)
        start, end = (quote(places.names[places.order[at]]) for at in (row, column))
        where = origin[0].where(origin[1][row], origin[2][column]) if origin else source.name
        raise ReadError(
            f"{where} has no {quantity.noun} from {start} to {end}, and {gaps.sum() - 1:,} more "
            'legs are blank; fill them in, or write "none" where there is no route.'
        )


def _is_one_place(gaps: Flags) -> bool:
    """Whether every gap is a leg to or from the same place."""
    return bool(gaps.any() and (gaps.sum(axis=0) + gaps.sum(axis=1)).max() == gaps.sum())
