"""Rows of cells, whether they came from delimited text or from a workbook."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from fairroute.readers.errors import quote

Cell = str | float  # a float only where a workbook stores a number
Row = tuple[int, Sequence[Cell]]  # with its number as the user sees it

INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep a code's leading zeros
ERROR_VALUE = re.compile(r"#(?:N/[AD]|NV|[^\W\d][\w/¡¿]*[!?]|[¡¿][\w/]+[!?])|Err:5[0-9]{2}")
FORMULA = re.compile(r"=(?:…|.*[A-Z]\$?[0-9]).*")


@dataclass(frozen=True)
class Worksheet:
    rows: Callable[[], Iterator[Row]]  # from the top at every call, leaving out blank rows
    name: str = ""  # in a workbook
    file: str = ""  # of a file beside the main one, which messages must name
    separator: str | None = None  # of delimited text
    hidden: bool = False
    # Of a large sheet, its top and the rows that seem to hold NaN, an infinite or a negative
    # figure. Reading this first gives a refusal before all the rest is read.
    excerpt: "Worksheet | None" = None
    sample: "Worksheet | None" = None  # of a large sheet, its top and rows from all the way down
    unsplit: "Worksheet | None" = None  # each line as one cell, should it be a bare list of names

    def where(self, row: int, column: str = "") -> str:
        """The subject of a message, such as: Row 7, column "Weight" of sheet "Monday"."""
        return f"Row {row:,}" + (f", column {column}" if column else "") + self.within

    @property
    def on(self) -> str:
        """As `within`, for what lies on the sheet and is no part of it."""
        return self.within.replace(" of ", " on ", 1) if self.name else self.within

    @property
    def within(self) -> str:
        sheet = f" of sheet {quote(self.name)}" if self.name else ""
        return sheet + (f" in {self.file}" if self.file else "")


def text_of(cell: Cell) -> str:
    """A cell as it reads, without the spaces and invisible marks around it."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", INVISIBLE.sub("", cell))
        cell = " ".join(cell.split())
    cell = cell.strip()
    guarded = TEXT_FORMULA.fullmatch(cell) if cell.startswith("=") else None
    return guarded.group(1) if guarded else cell


def is_fault(text: str, sheet: Worksheet) -> bool:
    """Whether a spreadsheet left an error, or a formula with no answer, where a name should be."""
    return bool(ERROR_VALUE.fullmatch(text) or (not sheet.separator and FORMULA.fullmatch(text)))


def is_blank(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not text_of(cell) for cell in cells if cell != "")


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
