"""The vehicles' capacity, from a column of the stop list or from a sheet that lists them."""

from functools import partial

import numpy as np

from fairroute.readers.errors import ReadError, quote
from fairroute.readers.files.cells import Worksheet
from fairroute.readers.limits import MOST_STOP_ROWS
from fairroute.readers.reading import Reading
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.column_roles import Roles, holds_figures
from fairroute.readers.tables.header_meanings import stop_guess, unit_in
from fairroute.readers.tables.header_row import find_heading
from fairroute.readers.tables.table import read_table
from fairroute.readers.tables.totals import says_total
from solver.arrays import Floats


def common_capacity(sizes: Floats, origin: str, reading: Reading) -> float | None:
    found = np.unique(sizes[sizes > 0])
    if len(found) > 1:
        reading.warn(
            f"Mixed capacities ({origin}: {found[0]:g} to {found[-1]:g}) are not enforced: every "
            "vehicle has the same capacity, by default the largest."
        )
    elif len(found):
        reading.note(f"The file's capacity, {found[0]:g}, comes from {origin}.")
    return float(found[-1]) if len(found) else None


def capacity_in_column(roles: Roles, load_label: str, reading: Reading) -> float | None:
    header = roles.header("capacity")
    sizes, unit = roles.table.figures(roles["capacity"], reading, unit_in(header, words.UNITS))
    if not unit or unit == load_label or (unit in words.LOAD_UNITS and not load_label):
        return common_capacity(sizes, f"column {quote(header)}", reading)
    reading.warn(f"Column {quote(header)} is not in the unit of the demands, and is not enforced.")
    return None


def capacity_on_sheets(sheets: list[Worksheet], reading: Reading) -> float | None:
    """From a sheet that lists the vehicles, if there is one."""
    for sheet in sheets:
        heading = find_heading(sheet, stop_guess, {})
        if heading and "capacity" in heading.roles:
            too_long = partial(ReadError, f"The list{sheet.within} is too long for a fleet.")
            table = read_table(heading, MOST_STOP_ROWS, too_long)
            table.keep([not says_total(table.cells(at)) for at in range(len(table.rows))])
            for column, header in enumerate(table.written):
                guess = stop_guess(header)
                if guess and guess.role == "capacity" and holds_figures(table.columns[column]):
                    sizes = table.figures(column, reading)[0]
                    return common_capacity(sizes, f"sheet {quote(sheet.name)}", reading)
    return None
