"""The plan in use today: a .sol file, or a table that gives each stop its vehicle."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from . import vocabulary as words
from .errors import ReadError, quote, rows_named
from .figures import BLANKS
from .headers import pair_guess, stop_guess
from .labels import Labels, without_guards
from .limits import MOST_STOPS, check_bytes
from .options import Source
from .pairs import Pairs
from .places import Places
from .reading import Reading
from .roles import Roles, assign_roles, holds_figures
from .sources import sheets_of
from .stop_rows import says_total
from .table import Guesser, find_heading, read_table, roles_in
from .text import decode, line_at
from .vocabulary import key_of
from .workbook import is_workbook

ROUTE_LINE = re.compile(
    r"^[^\S\n]*+(?:route|agent)[^\S\n]*+#?[^\S\n]*+([0-9]{1,9})[^\S\n]*+:([^\n]*)",
    re.IGNORECASE | re.MULTILINE,
)
MOST_VISITS = 10 * MOST_STOPS  # a table may hold several plans


def current_routes(source: Source, places: Places, reading: Reading) -> list[list[int]]:
    """Each route's places, by their positions in the file's order."""
    if lines := _solution_lines(source, reading):
        routes = _numbered_routes(list(lines.values()), places, source, reading)
    else:
        roles = _plan_table(source, stop_guess, ("vehicle", "sequence", "id", "name"), reading)
        if "vehicle" not in roles or not ("id" in roles or "name" in roles):
            raise _no_plan(source, '"vehicle" and "id" (or "name")')
        found = _look_up(roles, ("id", "name"), Labels(places.ids, places.names), "stop")
        stops = {row: place for row, place in found.items() if place != places.depot}
        routes = routes_by_vehicle(roles, stops, reading)
    if not any(routes):
        raise ReadError(f"{source.name} gives no stop a vehicle; fill the plan in.", "current")
    return [route for route in routes if route]


def current_jobs(source: Source, pairs: Pairs, reading: Reading) -> list[list[int]]:
    """Each agent's jobs, by column."""
    plan: list[list[int]] = [[] for _ in pairs.agents]
    if lines := _solution_lines(source, reading):
        for agent, (line, jobs) in lines.items():
            if not 1 <= agent <= len(plan) or not all(1 <= job <= len(pairs.jobs) for job in jobs):
                raise ReadError(
                    f"Line {line:,} of {source.name} names an unknown agent or job; number agents "
                    f"from 1 to {len(plan):,} and jobs from 1 to {len(pairs.jobs):,}.",
                    "current",
                )
            plan[agent - 1] = [job - 1 for job in jobs]
        return plan
    roles = _plan_table(source, pair_guess, ("agent", "job"), reading)
    if "agent" not in roles or "job" not in roles:
        raise _no_plan(source, '"agent" and "job"')
    agents = _look_up(roles, ("agent",), Labels(pairs.agents), "agent")
    for row, job in _look_up(roles, ("job",), Labels(pairs.jobs), "job").items():
        if row in agents:
            plan[agents[row]].append(job)
    return plan


def routes_by_vehicle(roles: Roles, stops: Mapping[int, int], reading: Reading) -> list[list[int]]:
    """`stops` gives the place of each row that is a stop. Routes follow the rows, or a sequence."""
    table, rows = roles.table, list(stops)
    vehicles = table.texts(roles["vehicle"])
    if "sequence" in roles:
        sequence = np.nan_to_num(table.figures(roles["sequence"], reading)[0], nan=np.inf)
        if blank := [table.rows[row] for row in rows if vehicles[row] and sequence[row] == np.inf]:
            reading.warn(f"With no sequence number, {rows_named(blank)} of the plan goes last.")
        rows.sort(key=lambda row: sequence[row])
    routes: dict[str, list[int]] = {vehicles[row].casefold(): [] for row in stops}
    for row in rows:
        routes[vehicles[row].casefold()].append(stops[row])
    return [route for vehicle, route in routes.items() if vehicle not in BLANKS]


def _solution_lines(source: Source, reading: Reading) -> dict[int, tuple[int, list[int]]]:
    """The line and the numbers of each route in a .sol file's first plan; none for a table."""
    check_bytes(len(source.data), source.name)
    if is_workbook(source.data):
        return {}
    text, lines = decode(source, reading), dict[int, tuple[int, list[int]]]()
    for found in ROUTE_LINE.finditer(text):
        number, visits = int(found[1]), found[2].replace(",", " ").split(None, MOST_VISITS)
        line = line_at(text, found.start())
        if lines and number == next(iter(lines)):
            reading.note(f"{source.name} holds several plans; the first is the current plan.")
            break
        wrong = next((v for v in visits if not re.fullmatch("[0-9]{1,9}", v)), None)
        if wrong or number in lines or len(lines) >= MOST_STOPS:
            raise ReadError(
                f"Line {line:,} of {source.name} has {quote(wrong or found[0])}; give each route "
                'once, with the numbers of its stops, as in "Route #1: 5 2 7".',
                "current",
            )
        lines[number] = line, [int(visit) for visit in visits]
    return lines


def _numbered_routes(
    lines: Sequence[tuple[int, list[int]]], places: Places, source: Source, reading: Reading
) -> list[list[int]]:
    """CVRPLIB counts the stops from 1, without the depot. Other tools write the nodes' ids."""
    by_count = dict(enumerate(places.order))
    by_id = {int(own): at for at, own in enumerate(places.ids) if re.fullmatch("[0-9]{1,9}", own)}
    numbers = {number for _, route in lines for number in route}
    known = by_count
    if not numbers <= by_count.keys() and numbers <= by_id.keys():
        known = by_id
        reading.note(f"The numbers in {source.name} are read as the stops' ids.")
    for line, route in lines:
        if unknown := [number for number in route if number not in known]:
            raise ReadError(
                f"Line {line:,} of {source.name} names stop {unknown[0]}, but the stops count "
                f"from 1 to {len(places.ids) - 1:,}; check that the plan is for this problem.",
                "current",
            )
    return [[known[n] for n in route if known[n] != places.depot] for _, route in lines]


def _plan_table(source: Source, guess: Guesser, known: Sequence[str], reading: Reading) -> Roles:
    sheets = sheets_of(source, reading, lambda cells: len(roles_in(cells, guess, {})))
    headings = [heading for sheet in sheets if (heading := find_heading(sheet, guess, {}))]
    if not headings:
        raise _no_plan(source, " and ".join(f'"{role}"' for role in known if role != "sequence"))
    heading = max(
        headings, key=lambda h: (len(h.roles.intersection(known)), "fair" in key_of(h.sheet.name))
    )
    if len(sheets) > 1:
        reading.note(f"The current plan is on sheet {quote(heading.sheet.name)} of {source.name}.")
    too_many = ReadError(f"{source.name} has over {MOST_VISITS:,} rows; give one plan.", "current")
    table = read_table(heading, MOST_VISITS, lambda: too_many)
    guesses = [guess(header) for header in table.written]
    for at, found in enumerate(guesses):
        if found and found.role == "sequence" and not holds_figures(table.columns[at]):
            guesses[at] = None
    roles = assign_roles(table, guesses, (*known, "plan"), {}, reading.ask)
    if "plan" in roles and len(set(plans := table.texts(roles["plan"]))) > 1:
        chosen = next((plan for plan in plans if key_of(plan).startswith("fair")), plans[-1])
        table.keep([plan == chosen for plan in plans])
        reading.note(f"{source.name} holds several plans; {quote(chosen)} is the current plan.")
    return roles


def _look_up(roles: Roles, among: Sequence[str], labels: Labels, noun: str) -> dict[int, int]:
    """What each row names. Rows that name nothing, the depot or a total are passed over."""
    table, found = roles.table, {}
    columns = {roles[role]: table.texts(roles[role]) for role in among if role in roles}
    unguarded = {column: without_guards(texts) for column, texts in columns.items()}
    for row in range(len(table.rows)):
        texts = {at: cells[row] for at, cells in columns.items() if cells[row]}
        spellings = [text for at in texts for text in (unguarded[at][row], texts[at])]
        known = [place for text in spellings if (place := labels.find(text)) is not None]
        cells = [column[row] for column in table.columns]
        if known:
            found[row] = known[0]
        elif (
            texts and not says_total(cells) and words.DEPOT.isdisjoint(map(key_of, texts.values()))
        ):
            column, text = next(iter(texts.items()))
            raise ReadError(
                f"{table.where(row, column)} has {quote(text)}, which is not one {noun} of the "
                f"problem; use the {noun}'s id as the problem has it.",
                "current",
            )
    return found


def _no_plan(source: Source, headers: str) -> ReadError:
    return ReadError(
        f'{source.name} holds no plan; give lines such as "Route #1: 5 2 7", or a table with the '
        f"headers {headers}.",
        "current",
    )
