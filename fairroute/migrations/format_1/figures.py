"""Numbers as people write them: any decimal or thousands mark, with or without a unit."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .errors import Question, ReadError, quote
from .options import CHOICES
from .problems import Floats
from .reading import Reading
from .sheets import Cell, text_of
from .vocabulary import UNITS, key_of

MARKS = {"point": ".", "comma": ","}
OTHER_MARK = {".": ",", ",": "."}
BLANKS = ("", "-", "–", "—")  # accounting formats show nothing as a dash
LONGEST_FIGURE = 60
SHAPE = re.compile(
    r"'?(?P<before>[€$£]|[A-Z]{3} )? ?(?P<sign>[+-]?)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)"
    r"(?P<power>[eE][+-]?[0-9]{1,3})? ?(?P<after>[^\W\d]+3?\.?|[€$£])?"
)
# What is a number where this mark is the decimal one.
WRITTEN_WITH = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{other}' ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in OTHER_MARK.items()
}
# A mark with other than three digits after it, or a lone zero before it, is a decimal one.
PROOF_OF = {
    mark: re.compile(rf"[{mark}](?![0-9]{{3}}(?![0-9]))|(?<![0-9])0[{mark}]") for mark in OTHER_MARK
}
CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9])(?:\.[0-9]+)?)?")
PLAIN_CHARACTERS = b"0123456789.,\t"
LOOK_ALIKES = str.maketrans("−’", "-'")


class Figure(NamedTuple):
    value: float  # with a doubtful mark read as the decimal one
    proves: str = ""  # the decimal mark that this spelling settles
    doubtful: str = ""  # its one mark, where that may as well part thousands
    unit: str = ""


@lru_cache(maxsize=1 << 15)
def figure_in(cell: Cell) -> Figure | None:
    """The finite number in a cell, NaN for a blank one, or None."""
    if not isinstance(cell, str):
        return Figure(cell) if math.isfinite(cell) else None
    text = text_of(cell)
    if text in BLANKS:
        return Figure(math.nan)
    if not text.isascii():
        text = re.sub(r"\s", " ", text).translate(LOOK_ALIKES)
        text = re.sub(
            "[０-９．]|(?<=m)³", lambda wide: unicodedata.normalize("NFKC", wide[0]), text
        )
    shape = SHAPE.fullmatch(text) if len(text) <= LONGEST_FIGURE else None
    if not shape or not shape["digits"].strip(".,' "):
        return None
    unit = shape["before"] or shape["after"] or ""
    if unit and key_of(unit) not in UNITS:
        return None
    digits, power = shape["digits"], shape["power"] or ""
    values = {
        mark: float(shape["sign"] + re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + power)
        for mark, pattern in WRITTEN_WITH.items()
        if pattern.fullmatch(digits)
    }
    if not values or not all(map(math.isfinite, values.values())):
        return None
    unit = UNITS.get(key_of(unit), "")
    if len(values) == 1:
        ((mark, value),) = values.items()
        return Figure(value, proves=mark, unit=unit)
    mark = next((mark for mark in values if mark in digits), "")
    return Figure(values[mark or "."], doubtful="" if power else mark, unit=unit)


def clock_minutes(cell: Cell, by_seconds: bool = False) -> float | None:
    """The minutes in h:mm:ss or h:mm, or with `by_seconds` in mm:ss."""
    clock = CLOCK.fullmatch(text_of(cell)) if isinstance(cell, str) and ":" in cell else None
    if clock is None:
        return None
    first, second, third = (int(part or 0) for part in clock.groups())
    return first + second / 60 if by_seconds and not clock[3] else 60 * first + second + third / 60


def is_number(cell: Cell) -> bool:
    figure = figure_in(cell)
    return figure is not None and not math.isnan(figure.value)


@dataclass
class FigureRun:
    """The figures of one column or one matrix, which share their marks and their unit.

    A figure such as 1,234 is read as a decimal, and put right by `settle` once all are seen.
    """

    signed: bool = False
    proven: set[str] = field(default_factory=set)
    unit: str = ""
    _doubts: list[tuple[Floats, list[int], str]] = field(default_factory=list)
    _example: tuple[str, str] = ("", "")  # where the first doubtful figure is, and how it reads

    def parse(self, cells: Sequence[Cell], where: Callable[[int], str]) -> Floats:
        """NaN stands for a blank cell."""
        values = self._parse_plain(cells)
        if values is not None:
            return values
        figures = {cell: figure_in(cell) for cell in dict.fromkeys(cells)}
        checked = {
            cell: self._checked(figure, cell, lambda cell: where(cells.index(cell)))
            for cell, figure in figures.items()
        }
        values = np.array([checked[cell].value for cell in cells], np.float64)
        for mark in {figure.doubtful for figure in checked.values()} - {""}:
            spots = [at for at, cell in enumerate(cells) if checked[cell].doubtful == mark]
            if not self._doubts:
                self._example = where(spots[0]), text_of(cells[spots[0]])
            self._doubts.append((values, spots, mark))
        return values

    def settle(self, reading: Reading, points_are_usual: bool) -> None:
        """Decides the doubtful figures by the others, by the user's word, or else asks."""
        if not self._doubts:
            return
        if len(self.proven) == 1:
            (decimal,) = self.proven
        elif reading.options.decimal:
            reading.used["decimal"] = reading.options.decimal
            decimal = MARKS[reading.options.decimal]
        elif points_are_usual and not self.proven and all(d[2] == "." for d in self._doubts):
            decimal = "."
        else:
            reading.ask(self._question())
            return
        for values, spots, mark in self._doubts:
            if mark != decimal:
                values[spots] = np.rint(values[spots] * 1000)

    def _question(self) -> Question:
        where, text = self._example
        return Question(
            f"{where} has {quote(text)}, which could be a decimal or a figure in the thousands; "
            "say whether the decimal mark is a point or a comma.",
            "decimal",
            choices=CHOICES["decimal"],
        )

    def _checked(self, figure: Figure | None, cell: Cell, where: Callable[[Cell], str]) -> Figure:
        if figure is None:
            fix = (
                "open the workbook and save it again, so that its formulas are computed"
                if text_of(cell).startswith("=")
                else "write it in digits"
            )
            problem = f"which is not a finite number; {fix}"
        elif figure.value < 0 and not self.signed:
            problem = "which is negative; give 0 or more"
        elif figure.unit and self.unit and figure.unit != self.unit:
            problem = f"but the other figures are in {self.unit}; use one unit throughout"
        else:
            self.unit = self.unit or figure.unit
            self.proven.update(figure.proves)
            return figure
        raise ReadError(f"{where(cell)} has {quote(text_of(cell))}, {problem}.")

    def _parse_plain(self, cells: Sequence[Cell]) -> Floats | None:
        """The quick way, for bare digits with a mark that is known to be the decimal one."""
        kinds = set(map(type, cells))
        if kinds == {float}:
            values = np.array(cells, np.float64)
            return values if np.isfinite(values).all() and values.min() >= 0 else None
        if kinds != {str}:
            return None
        joined = "\t".join(cells)  # type: ignore[arg-type]
        if joined.encode(errors="replace").translate(None, PLAIN_CHARACTERS):
            return None
        marks = {mark for mark in OTHER_MARK if mark in joined}
        if len(marks) > 1 or not all(
            self.proven <= marks and (self.proven or PROOF_OF[mark].search(joined))
            for mark in marks
        ):
            return None
        texts = joined.replace(",", ".").split("\t") if "," in marks else cells
        if "" in texts:
            texts = [text or "nan" for text in texts]
        try:
            values = np.fromiter(map(float, texts), np.float64)
        except ValueError:
            return None
        if len(values) != len(cells) or np.isinf(values).any():
            return None
        self.proven |= marks
        return values
