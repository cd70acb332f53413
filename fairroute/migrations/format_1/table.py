"""Finds a table on a sheet, and gives its columns."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, islice, zip_longest

from .errors import ReadError, quote
from .figures import FigureRun, is_number
from .headers import POSSIBLE, Guess
from .problems import Floats
from .reading import Reading
from .sheets import Cell, Row, Sheet, column_letter, text_of
from .vocabulary import UNITS, key_of, words_of

Guesser = Callable[[str], Guess | None]

HEADER_SEARCH_ROWS = 200  # rows with something in them, above the headers
MOST_COLUMNS = 500  # that hold something
MOST_CELLS = 12_000_000  # blanks included: what fits in memory beside the text
BATCH_ROWS = 2_000
ANGLE_UNITS = ("deg", "degrees", "grad")


@dataclass(frozen=True)
class Heading:
    """Where a table starts."""

    sheet: Sheet
    row: int  # the last row of headers, or the one above the first row where there are none
    cells: tuple[str, ...]  # empty where there are no headers
    roles: frozenset[str] = frozenset()


@dataclass
class Table:
    sheet: Sheet
    headers: list[str]  # unique
    written: list[str]  # the headers as the file has them
    offsets: list[int]  # each column's place on the sheet
    rows: list[int]  # each row's number on the sheet
    columns: list[list[Cell]]
    marks: set[str] = field(default_factory=set)  # decimal marks that some column has settled

    def where(self, index: int, column: int | None = None) -> str:
        header = "" if column is None else quote(self.headers[column])
        return self.sheet.where(self.rows[index], header)

    def texts(self, column: int) -> list[str]:
        cells = self.columns[column]
        cleaned = {cell: text_of(cell) for cell in set(cells)}
        return list(map(cleaned.__getitem__, cells))

    def figures(self, column: int, reading: Reading, unit: str = "") -> tuple[Floats, str]:
        """The column's figures, with NaN for a blank, and the unit that its cells name."""
        run = FigureRun(unit=unit)
        values = run.parse(self.columns[column], lambda index: self.where(index, column))
        self.settle(run, reading)
        return values, run.unit

    def settle(self, run: FigureRun, reading: Reading) -> None:
        # Files with semicolons come from places where a point parts thousands.
        separator = self.sheet.separator
        usual = "," not in self.marks and separator != ";" and (separator == "," or self.marks)
        run.settle(reading, points_are_usual=bool(usual))
        self.marks |= run.proven

    def keep(self, wanted: Sequence[bool]) -> None:
        if not all(wanted):
            self.rows = list(compress(self.rows, wanted))
            self.columns = [list(compress(column, wanted)) for column in self.columns]

    def column_named(self, header: str) -> int:
        """By its header, loosely, or else by its letter."""
        for names, wanted in (
            (self.headers, header.strip()),
            ([key_of(each) for each in self.headers], key_of(header)),
            (list(map(column_letter, self.offsets)), header.strip().upper()),
        ):
            if wanted and names.count(wanted) == 1:
                return names.index(wanted)
        raise ReadError(
            f"There is no column {quote(header)}{self.sheet.within}; "
            f"choose one of {', '.join(map(quote, self.headers[:20]))}.",
            "columns",
        )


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
    sheet: Sheet, guess: Guesser, chosen: Mapping[str, str], depth: int = HEADER_SEARCH_ROWS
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


def guess_heading(sheet: Sheet) -> Heading | None:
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


def list_heading(sheet: Sheet, guess: Guesser) -> Heading | None:
    """For a table with no figures, such as bare names beside a matrix."""
    for number, cells in islice(sheet.rows(), HEADER_SEARCH_ROWS):
        texts = tuple(map(text_of, cells[:MOST_COLUMNS]))
        if any((found := guess(text)) and found.role in ("id", "name") for text in texts):
            return Heading(sheet, number, texts)
    return None


def read_table(heading: Heading, most_rows: int, too_many: Callable[[], ReadError]) -> Table:
    sheet = heading.sheet
    numbers: list[int] = []
    # Tuples of cells, since the garbage collector would walk growing lists again and again.
    pieces: list[list[Sequence[Cell]]] = [[] for _ in heading.cells]
    for batch in _batches(row for row in sheet.rows() if row[0] > heading.row):
        if len(numbers) + len(batch) > most_rows or len(numbers) * len(pieces) > MOST_CELLS:
            raise too_many()
        rows = [cells for _, cells in batch]
        if max(map(len, rows)) > len(pieces):
            width = _width(batch, heading, len(pieces))
            pieces += [[("",) * len(numbers)] for _ in range(width - len(pieces))]
            rows = [cells[:width] for cells in rows]
        for column, cells in zip_longest(pieces, zip_longest(*rows, fillvalue="")):
            column.append(cells or ("",) * len(rows))
        numbers.extend([number for number, _ in batch])
    if not numbers:
        raise ReadError(
            f"There is nothing below the headers in row {heading.row:,}{sheet.within}; "
            "add the rows."
        )
    columns = [list(chain.from_iterable(column)) for column in pieces]
    written = [*heading.cells, *[""] * (len(columns) - len(heading.cells))]
    used = [at for at, name in enumerate(written) if name or any(c != "" for c in columns[at])]
    written, letters = [written[at] for at in used], [column_letter(at) for at in used]
    return Table(
        sheet, _unique(written, letters), written, used, numbers, [columns[at] for at in used]
    )


def _batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    for first in rows:
        size = max(1, min(BATCH_ROWS, 50 * BATCH_ROWS // len(first[1])))
        yield list(chain([first], islice(rows, size - 1)))


def _width(batch: list[Row], heading: Heading, width: int) -> int:
    """The table's width with these rows. In text, a wider row shows a stray separator."""
    sheet = heading.sheet
    for number, cells in batch:
        if len(cells) <= width or not any(map(text_of, set(cells[width:]))):
            continue
        if sheet.separator and width:
            if text_of(cells[0]).startswith("# "):
                continue
            raise ReadError(
                f"{sheet.where(number)} has {len(cells):,} cells, but the table has {width:,} "
                "columns; put quotation marks around any cell that holds "
                f"{quote(sheet.separator) if sheet.separator.strip() else 'a gap'}, "
                "or add the missing header."
            )
        if len(cells) > len(heading.cells) + MOST_COLUMNS:
            raise ReadError(
                f"{sheet.where(number)} has over {MOST_COLUMNS} columns with no header; "
                "remove them, or give this file as a matrix beside a stop list."
            )
        width = len(cells)
    return width


def _is_unit(text: str) -> bool:
    return all(word in UNITS or word in ANGLE_UNITS for word in words_of(text))


def _unique(written: list[str], letters: list[str]) -> list[str]:
    counts = Counter(written)
    return [
        name
        if name and counts[name] == 1
        else f"{name} (column {letter})"
        if name
        else f"Column {letter}"
        for name, letter in zip(written, letters, strict=True)
    ]
