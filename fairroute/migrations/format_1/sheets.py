"""Rows of cells, whether they came from delimited text or from a workbook."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .errors import quote

Cell = str | float  # a float only where a workbook stores a number
Row = tuple[int, Sequence[Cell]]  # with its number as the user sees it

INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep a code's leading zeros


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Row]]  # from the top at every call, leaving out blank rows
    name: str = ""  # in a workbook
    file: str = ""  # of a file beside the main one, which messages must name
    separator: str | None = None  # of delimited text
    hidden: bool = False
    # Of a large sheet, its top and the rows that seem to hold NaN, an infinite or a negative
    # figure. Reading this first gives a refusal without the wait for all the rest.
    excerpt: "Sheet | None" = None

    def where(self, row: int, column: str = "") -> str:
        """The subject of a message, such as: Row 7, column "Weight" of sheet "Monday"."""
        return f"Row {row:,}" + (f", column {column}" if column else "") + self.within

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


def is_blank(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not text_of(cell) for cell in cells if cell != "")


def column_letter(index: int) -> str:
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
