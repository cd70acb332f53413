"""Decides which sheet of a tabular file holds the problem, and of which kind it is."""

from collections.abc import Mapping, Sequence
from functools import partial

from .coordinates import POSITION_ROLES
from .errors import Question, ReadError, quote, quoted
from .headers import pair_guess, stop_guess
from .options import PAIR_ROLES, STOP_ROLES
from .pair_sheets import is_pair_workbook, read_pair_sheets, sheet_role
from .pair_table import read_pair_table
from .pairs import Pairs
from .places import Places
from .reading import Reading
from .roles import holds_figures
from .sheets import Sheet
from .sources import sheets_of
from .stop_list import MOST_ROWS, common_capacity, read_stop_list
from .stop_rows import says_total
from .table import (
    Heading,
    find_heading,
    guess_heading,
    list_heading,
    read_table,
    roles_in,
)
from .vocabulary import DISTANCE, DURATION, words_of

# How sure it is that a sheet holds the problem.
UNNAMED, PARTIAL, COMPLETE = range(3)


def read_tabular(text: str | None, reading: Reading) -> Places | Pairs:
    chosen = reading.options.columns

    def score(cells: Sequence[str]) -> int:
        return max(len(roles_in(cells, guess, chosen)) for guess in (stop_guess, pair_guess))

    sheets = sheets_of(reading.source, reading, score, text)
    if reading.options.sheet is None and is_pair_workbook(sheets):
        found = [_table_on(sheet, chosen) for sheet in sheets]
        if not any(each and each[0] == COMPLETE for each in found):
            return read_pair_sheets(sheets, reading)
    heading, is_assignment = _choose_table(sheets, reading)
    others = [sheet for sheet in sheets if sheet is not heading.sheet]
    if others:
        reading.note(f"The problem is on sheet {quote(heading.sheet.name)}.")
    attached = (reading.options.matrix, reading.options.duration_matrix)
    if not any(file and file.data == reading.source.data for file in attached):
        _warn_of_matrices(others, reading)
    if is_assignment:
        return read_pair_table(heading, others, reading)
    places = read_stop_list(heading, reading)
    if places.capacity is None:
        places.capacity = _fleet_capacity(others, reading)
    return places


def _choose_table(sheets: list[Sheet], reading: Reading) -> tuple[Heading, bool]:
    wanted = reading.options.sheet
    if len(sheets) > 1:
        reading.sheets = tuple(sheet.name for sheet in sheets)
    if wanted is not None and sheets[0].name:
        names = [sheet.name for sheet in sheets]
        sheets = [s for s in sheets if s.name.strip().casefold() == wanted.strip().casefold()]
        if not sheets:
            raise ReadError(
                f"There is no sheet {quote(wanted)}; choose {quoted(names, 'or')}.", "sheet"
            )
    tables = [table for sheet in sheets if (table := _table_on(sheet, reading.options.columns))]
    if not tables:
        raise ReadError(
            f"No table was found in {reading.source.name}; give a row of headers such as name, "
            "latitude, longitude and demand with one row for each stop, or start from a template."
        )
    ranks = [(sureness, not heading.sheet.hidden) for sureness, heading, _ in tables]
    best = [table for table, rank in zip(tables, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1 and max(ranks)[0] == COMPLETE:
        names = [heading.sheet.name for _, heading, _ in best]
        text = f"Sheets {quoted(names)} each hold a table; choose one."
        reading.ask(Question(text, "sheet", choices=tuple(names)))
        reading.insist()
    _, heading, is_assignment = max(best, key=lambda table: len(table[1].roles))
    if reading.sheets:
        reading.used["sheet"] = heading.sheet.name
    return heading, is_assignment


def _table_on(sheet: Sheet, chosen: Mapping[str, str]) -> tuple[int, Heading, bool] | None:
    """How sure the sheet's table is, where it starts, and whether it is an assignment."""
    given = {role for role, header in chosen.items() if header}
    stops, pairs = (find_heading(sheet, guess, chosen) for guess in (stop_guess, pair_guess))
    wants_pairs = bool(given.intersection(PAIR_ROLES).difference(STOP_ROLES))
    if stops and stops.roles.intersection(POSITION_ROLES) and not wants_pairs:
        return COMPLETE, stops, False
    if pairs and not given.difference(PAIR_ROLES):
        if {"agent", "job"} <= pairs.roles:
            return COMPLETE, pairs, True
        if wants_pairs or len(pairs.roles) > max(2, len(stops.roles) if stops else 0):
            return PARTIAL, pairs, True
    if stops and sheet_role(sheet) != "capacity":
        return PARTIAL, stops, wants_pairs
    heading = guess_heading(sheet) or list_heading(sheet, stop_guess)
    return (UNNAMED, heading, wants_pairs) if heading else None


def _warn_of_matrices(sheets: list[Sheet], reading: Reading) -> None:
    signs = DISTANCE | DURATION | {"matrix"}
    if names := [sheet.name for sheet in sheets if signs.intersection(words_of(sheet.name))]:
        reading.warn(
            f"The figures on sheet {quoted(names)} are not used; to use them, give this workbook "
            "as the distance or duration matrix too."
        )


def _fleet_capacity(sheets: list[Sheet], reading: Reading) -> float | None:
    """From a sheet that lists the vehicles, if there is one."""
    for sheet in sheets:
        heading = find_heading(sheet, stop_guess, {})
        if heading and "capacity" in heading.roles:
            too_long = partial(ReadError, f"The list{sheet.within} is too long for a fleet.")
            table = read_table(heading, MOST_ROWS, too_long)
            table.keep(
                [not says_total([c[at] for c in table.columns]) for at in range(len(table.rows))]
            )
            for column, header in enumerate(table.written):
                guess = stop_guess(header)
                if guess and guess.role == "capacity" and holds_figures(table.columns[column]):
                    sizes = table.figures(column, reading)[0]
                    return common_capacity(sizes, f"sheet {quote(sheet.name)}", reading)
    return None
