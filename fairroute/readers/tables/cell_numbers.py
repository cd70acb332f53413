"""Numbers as people write them: any decimal or thousands mark, with or without a unit."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fairroute.readers.errors import Question, quote
from fairroute.readers.files.cells import ERROR_VALUE, Cell, text_of
from fairroute.readers.options import CHOICES
from fairroute.readers.reading import Reading
from fairroute.readers.tables.bad_cells import MOST_NAMED, BadCell, refuse
from fairroute.readers.tables.cell_times import MINUTES_IN, clock_minutes
from fairroute.readers.tables.vocabulary import NO_ROUTE, NOT_UNITS, UNITS, key_of
from solver.arrays import Floats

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
COUNTED = re.compile(r"(?P<figure>[0-9][0-9.,' ]*?) ?(?P<word>[^\W\d_]{2,20}|[^\x00-\u2fff])\.?")
PLAIN_CHARACTERS = b"0123456789.,\t"
LOOK_ALIKES = str.maketrans("−－’", "--'")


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


def count_in(cell: Cell) -> Figure | None:
    """A figure with any word for its unit, such as "16 crates". Only a load is read so freely."""
    counted = COUNTED.fullmatch(text_of(cell)[:LONGEST_FIGURE])
    if not counted or not counted["word"].isalpha() or key_of(counted["word"]) in NOT_UNITS:
        return None
    figure = figure_in(counted["figure"])
    return figure and figure._replace(unit=UNITS.get(key_of(counted["word"]), counted["word"]))


def is_same_unit(first: str, second: str) -> bool:
    """A plural differs from its singular in the last letters only."""
    short, long = sorted((key_of(first), key_of(second)), key=len)
    return short == long or (len(short) > 2 and long.startswith(short[: max(3, len(short) - 2)]))


def is_number(cell: Cell) -> bool:
    figure = figure_in(cell)
    return figure is not None and not math.isnan(figure.value)


@dataclass
class FigureParser:
    """The figures of one column or one matrix, which share their marks and their unit.

    A figure such as 1,234 is read as a decimal, and put right by `settle` once all are seen.
    """

    signed: bool = False
    proven: set[str] = field(default_factory=set)
    unit: str = ""
    counts: bool = False  # whether any word will do for a unit
    clock_unit: str = ""  # where 1:30 is a figure: the unit to give it in, if no other is named
    routes: bool = False  # whether a cell may say that there is no route, which is infinite
    _bad: list[BadCell] = field(default_factory=list)
    _doubts: list[tuple[Floats, list[int], str]] = field(default_factory=list)
    _example: tuple[str, str] = ("", "")  # where the first doubtful figure is, and how it reads

    def parse(self, cells: Sequence[Cell], where: Callable[[int], str]) -> Floats:
        """NaN stands for a blank cell. Bad cells are refused by `settle`, all at once."""
        values = self._parse_plain(cells)
        if values is not None:
            return values
        read = {cell: self._figure_or_problem(cell) for cell in dict.fromkeys(cells)}
        checked = {cell: each for cell, each in read.items() if isinstance(each, Figure)}
        if len(checked) < len(read):
            for at in (at for at, cell in enumerate(cells) if cell not in checked):
                self._bad.append(BadCell(where(at), text_of(cells[at]), str(read[cells[at]])))
                if len(self._bad) > MOST_NAMED:
                    refuse(self._bad)
            return np.full(len(cells), np.nan)
        values = np.array([checked[cell].value for cell in cells], np.float64)
        for mark in {figure.doubtful for figure in checked.values()} - {""}:
            spots = [at for at, cell in enumerate(cells) if checked[cell].doubtful == mark]
            if not self._doubts:
                self._example = where(spots[0]), text_of(cells[spots[0]])
            self._doubts.append((values, spots, mark))
        return values

    @property
    def has_doubts(self) -> bool:
        return bool(self._doubts)

    def settle(self, reading: Reading, points_are_usual: bool, file_mark: str = "") -> None:
        """Decides the doubtful figures by the others, by the user's word, or else asks.

        `file_mark` is the decimal mark that the file's other columns agree on.
        """
        refuse(self._bad)
        if not self._doubts:
            return
        if len(self.proven) == 1:
            (decimal,) = self.proven
        elif reading.options.decimal:
            reading.used["decimal"] = reading.options.decimal
            decimal = MARKS[reading.options.decimal]
        elif points_are_usual and not self.proven and all(d[2] == "." for d in self._doubts):
            decimal = "."
        elif file_mark and not self.proven:
            decimal, (where, text) = file_mark, self._example
            name = reading.used["decimal"] = "point" if decimal == "." else "comma"
            meaning = "a decimal" if decimal in text else "a figure in the thousands"
            reading.note(
                f"{where} has {quote(text)}, which is read as {meaning}, since other columns "
                f"have a decimal {name}."
            )
        else:
            reading.ask(self._question())
            return
        for values, spots, mark in self._doubts:
            if mark != decimal:
                values[spots] = np.round(values[spots] * 1000, 6)

    def _question(self) -> Question:
        where, text = self._example
        return Question(
            f"{where} has {quote(text)}, which could be a decimal or a figure in the thousands; "
            "say whether the decimal mark is a point or a comma.",
            "decimal",
            choices=CHOICES["decimal"],
        )

    def _figure_or_problem(self, cell: Cell) -> Figure | str:
        if self.routes and text_of(cell).lower() in NO_ROUTE:
            return Figure(math.inf)
        figure = figure_in(cell) or (count_in(cell) if self.counts else None)
        if figure is None and self.clock_unit and (minutes := clock_minutes(cell)) is not None:
            self.unit = self.unit or self.clock_unit
            figure = Figure(minutes, unit="min")
        if figure is None:
            if text_of(cell).startswith("="):
                return (
                    "a formula that was never calculated; open the workbook and save it again, "
                    "so that its formulas are computed"
                )
            if ERROR_VALUE.fullmatch(text_of(cell)):
                return "a spreadsheet's error and not a finite number; mend the formula"
            return "which is not a finite number; write it in digits"
        if figure.value < 0 and not self.signed:
            return "which is negative; give 0 or more"
        if figure.unit and self.unit and not is_same_unit(figure.unit, self.unit):
            if not {figure.unit, self.unit} <= MINUTES_IN.keys():
                return f"but the other figures are in {self.unit}; use one unit throughout"
            minutes = figure.value * MINUTES_IN[figure.unit]
            figure = figure._replace(value=minutes / MINUTES_IN[self.unit])
        self.unit = self.unit or figure.unit
        self.proven.update(figure.proves)
        return figure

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
