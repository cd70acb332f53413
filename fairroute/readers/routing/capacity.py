"""The vehicles' capacity, from a column of the stop list or from a sheet that lists them."""

import numpy as np

from fairroute.readers.errors import quote
from fairroute.readers.files.cells import Worksheet
from fairroute.readers.reading import Reading
from fairroute.readers.routing.coordinates import POSITION_ROLES
from fairroute.readers.routing.other_sheets import table_on
from fairroute.readers.routing.places import Places
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.cell_numbers import is_same_unit
from fairroute.readers.tables.column_roles import Roles, holds_figures
from fairroute.readers.tables.header_meanings import stop_guess, unit_in
from fairroute.readers.tables.table import Table
from fairroute.readers.tables.unused_columns import rules_in
from fairroute.readers.tables.value_kinds import ValueKind, kind_of
from fairroute.readers.tables.vocabulary import words_of
from solver.arrays import Floats

KILOGRAMS = {"g": 0.001, "kg": 1.0, "t": 1000.0}
# Beside a load's word, these count the vehicles or weigh the vehicle itself.
NOT_PAYLOAD = frozenset(
    {"quantity", "qty", "anzahl", "aantal", "antal", "cantidad", "quantite", "quantidade"}
    | {"tare", "tara", "empty", "gross", "fuel", "tank", "time", "min"}
)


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
    sizes = _sizes(roles.table, roles["capacity"], load_label, reading)
    return None if sizes is None else common_capacity(sizes, f"column {quote(header)}", reading)


def read_fleet(sheet: Worksheet, places: Places, load_header: str, reading: Reading) -> bool:
    """Takes the capacity from a sheet of vehicles, if it has one, and names its other rules."""
    if (table := table_on(sheet)) is None:
        return False
    limits = [at for at in range(len(table.columns)) if _is_load_limit(table, at)]
    if not limits:
        return False

    def likeness(column: int) -> tuple[bool, bool, bool]:
        said, unit = words_of(table.written[column]), _unit_of(table, column)
        return (
            bool(unit) and unit == places.load_label,
            bool(words.LOAD.intersection(said, words_of(load_header))),
            not unit or {unit, places.load_label} <= KILOGRAMS.keys(),
        )

    column = max(limits, key=likeness)
    if (sizes := _sizes(table, column, places.load_label, reading)) is not None:
        origin = f"column {quote(table.headers[column])}{sheet.within}"
        places.capacity = common_capacity(sizes, origin, reading)
    reading.note(
        f"Sheet {quote(sheet.name)} has {len(table.rows):,} row{'s' * (len(table.rows) > 1)}; "
        "the number of vehicles is a setting of the run."
    )
    rest = Roles(table, list(map(stop_guess, table.written)), {"capacity": column})
    rules = {at for found in rules_in(rest).values() for at in found}
    rules |= {at for at in rest.spare() if holds_figures(table.columns[at])}
    if rules := rules.difference(rest.spare("id", "name", "vehicle", *POSITION_ROLES)):
        reading.warn(f"The rules in {rest.quoted(sorted(rules))}{sheet.on} are not enforced.")
    return True


def _is_load_limit(table: Table, column: int) -> bool:
    """Among vehicles, a weight or a volume is what each can carry."""
    header, cells = table.written[column], table.columns[column]
    guess, said = stop_guess(header), words_of(header)
    names_a_load = (words.LOAD | words.LOAD_UNITS.keys() | {"cap"}).intersection(said)
    is_limit = (guess and guess.role == "capacity") or names_a_load
    is_other = (words.COST | NOT_PAYLOAD).intersection(said)
    is_figures = holds_figures(cells) or kind_of(cells) is ValueKind.FIGURES
    return bool(is_limit and not is_other and is_figures)


def _unit_of(table: Table, column: int) -> str:
    return unit_in(table.written[column], words.UNITS)


def _sizes(table: Table, column: int, load_label: str, reading: Reading) -> Floats | None:
    """In the unit of the demands, or None with a warning."""
    sizes, unit = table.figures(column, reading, _unit_of(table, column), counts=True)
    is_other_quantity = unit in words.UNITS.values() and unit not in words.LOAD_UNITS
    if not unit or is_same_unit(unit, load_label) or not (load_label or is_other_quantity):
        return sizes
    if {unit, load_label} <= KILOGRAMS.keys():
        return np.round(sizes * KILOGRAMS[unit] / KILOGRAMS[load_label], 6)
    reading.warn(
        f"Column {quote(table.headers[column])}{table.sheet.within} is not in the unit of the "
        "demands, and is not enforced."
    )
    return None
