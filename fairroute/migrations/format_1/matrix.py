"""The user's own distances or durations, matched to the places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from . import vocabulary as words
from .errors import ReadError, quote, quoted
from .figures import clock_minutes
from .grid import Grid, read_grid
from .headers import SURE, Guess, unit_in
from .labels import Labels
from .limits import MOST_ROWS
from .options import Source
from .places import Places
from .problems import Floats
from .reading import Reading
from .sheets import Cell, Row, Sheet
from .sources import sheets_of
from .table import Heading, find_heading, read_table
from .vocabulary import key_of, words_of


@dataclass(frozen=True)
class Kind:
    noun: str
    names: frozenset[str]  # for its sheet or its column
    units: dict[str, str]


LEG_HEADER_ROWS = 5  # a list of legs has its headers near the top
DISTANCES = Kind("distance", words.DISTANCE, words.LENGTH_UNITS)
DURATIONS = Kind("duration", words.DURATION, words.TIME_UNITS)


def read_matrix(source: Source, kind: Kind, places: Places, reading: Reading) -> tuple[Floats, str]:
    """The matrix in the solver's order, row = from, and the unit that its file names, if any."""
    sheet = _choose_sheet(sheets_of(source, reading, _leg_score), kind, source)
    if kind is DURATIONS:
        sheet = _with_clocks_as_seconds(sheet)
    heading = find_heading(sheet, _leg_guess, {}, depth=LEG_HEADER_ROWS)
    if heading and {"from", "to", kind.noun} <= heading.roles:
        matrix, unit = _from_list_of_legs(heading, kind, places, reading)
        _fill_gaps(matrix, kind, places, source, reading)
        return matrix, unit
    grid = read_grid(sheet, reading, side=len(places.ids))
    rows, columns = _positions(grid, places, source, reading)
    matrix = grid.values[np.ix_(rows, columns)]
    _fill_gaps(matrix, kind, places, source, reading, (grid, rows, columns))
    return matrix, grid.unit if grid.unit in kind.units else unit_in(grid.caption, kind.units)


def _choose_sheet(sheets: list[Sheet], kind: Kind, source: Source) -> Sheet:
    named = [s for s in sheets if (kind.names | kind.units.keys()).intersection(words_of(s.name))]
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
            f'the matrix; call just one of them "{kind.noun.capitalize()}s".'
        )
    return fitting[0]


def _with_clocks_as_seconds(sheet: Sheet) -> Sheet:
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
    heading: Heading, kind: Kind, places: Places, reading: Reading
) -> tuple[Floats, str]:
    table = read_table(heading, MOST_ROWS, lambda: ReadError("The list of legs is too long."))
    roles = [guess.role if (guess := _leg_guess(name)) else "" for name in table.written]
    column, labels = roles.index(kind.noun), Labels(places.ids, places.names)
    values, unit = table.figures(column, reading, unit_in(table.headers[column], kind.units))
    rank = {place: at for at, place in enumerate(places.order)}
    ends = []
    for role in ("from", "to"):
        texts = table.texts(roles.index(role))
        found = {text: labels.find(text) for text in set(texts)}
        ends.append([-1 if (place := found[text]) is None else rank[place] for text in texts])
    known = np.flatnonzero(np.min(ends, axis=0) >= 0)
    origins, targets = np.array(ends)[:, known]
    matrix = np.full((len(rank), len(rank)), np.nan)
    matrix[origins, targets] = values[known]
    if len(clash := known[np.abs(matrix[origins, targets] - values[known]) > 0]):
        raise ReadError(
            f"{table.where(clash[0])} gives a leg that a later row gives too; keep one."
        )
    return matrix, unit if unit in kind.units else ""


def _positions(
    grid: Grid, places: Places, source: Source, reading: Reading
) -> tuple[list[int], list[int]]:
    """The grid's row and its column for each place, in the solver's order."""
    height, width = grid.values.shape
    count = len(places.ids)
    down, across = grid.row_labels or grid.column_labels, grid.column_labels or grid.row_labels
    if width == height - 1 and not grid.column_labels and np.isnan(grid.values[0]).all():
        grid.values = np.pad(grid.values, ((0, 0), (0, 1)), constant_values=np.nan)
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
        labels = Labels(*spellings)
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
        unknown = (
            f", and has {quoted([names[i] for i in spare])}, which no stop is" if spare else ""
        )
        raise ReadError(
            f"{source.name} lacks {quoted(missing)}{unknown}; label a row and a column with each "
            "stop's id or name."
        )
    if len(names) > count:
        reading.note(f"{source.name} has {len(names) - count:,} more places than are used.")
    return [at[place] for place in places.order]


def _fill_gaps(
    matrix: Floats,
    kind: Kind,
    places: Places,
    source: Source,
    reading: Reading,
    origin: tuple[Grid, list[int], list[int]] | None = None,
) -> None:
    """A blank diagonal is 0, and half a matrix stands for both ways. Any other gap is refused."""
    np.fill_diagonal(matrix, 0)
    gaps = np.isnan(matrix)
    count = len(matrix)
    if gaps.sum() == count * (count - 1) // 2 and not (gaps & gaps.T).any():
        matrix[gaps] = matrix.T[gaps]
        reading.note(f"{source.name} gives each {kind.noun} once, so it holds both ways.")
    elif gaps.any():
        row, column = divmod(int(gaps.argmax()), count)
        start, end = (quote(places.names[places.order[at]]) for at in (row, column))
        where = origin[0].where(origin[1][row], origin[2][column]) if origin else source.name
        raise ReadError(f"{where} has no {kind.noun} from {start} to {end}; fill it in.")
