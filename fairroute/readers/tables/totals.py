"""Tells a row of totals from a row of data."""

import math

from fairroute.readers.files.cells import Cell
from fairroute.readers.tables.cell_numbers import figure_in
from fairroute.readers.tables.vocabulary import TOTAL, words_of

SUM_TOLERANCE = 1e-3  # relative: a total is of unrounded figures, the rows show rounded ones


def says_total(cells: list[Cell]) -> bool:
    texts = [said for cell in cells if isinstance(cell, str) and (said := words_of(cell))]
    return any(not TOTAL.isdisjoint((said[0], said[-1], "".join(said))) for said in texts)


def is_sum(column: list[Cell], at: int) -> bool:
    """Whether this cell is the sum of those above it."""
    total = figure_in(column[at])
    if total is None or not total.value or math.isnan(total.value):
        return False
    above = map(figure_in, column[:at])
    added = sum(each.value for each in above if each and not math.isnan(each.value))
    readings = (total.value, total.value * 1000) if total.doubtful else (total.value,)
    return any(math.isclose(added, each, rel_tol=SUM_TOLERANCE) for each in readings)
