"""A file that holds a plan of either kind: the lines of a .sol file, or a table."""

import re
from collections.abc import Sequence

from fairroute.readers.errors import ReadError, quote
from fairroute.readers.files.any_format import sheets_of
from fairroute.readers.files.decoding import decode, line_at
from fairroute.readers.files.formula_guard import without_guards
from fairroute.readers.files.workbook import is_workbook
from fairroute.readers.limits import MOST_STOPS, check_bytes
from fairroute.readers.options import Source
from fairroute.readers.reading import Reading
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.bad_cells import BadCell, refuse
from fairroute.readers.tables.column_roles import Roles, assign_roles, holds_figures
from fairroute.readers.tables.header_row import Guesser, find_heading, roles_in
from fairroute.readers.tables.name_index import NameIndex
from fairroute.readers.tables.table import read_table
from fairroute.readers.tables.totals import says_total
from fairroute.readers.tables.vocabulary import key_of

ROUTE_LINE = re.compile(
    r"^[^\S\n]*+(?:route|agent)[^\S\n]*+#?[^\S\n]*+([0-9]{1,9})[^\S\n]*+:([^\n]*)",
    re.IGNORECASE | re.MULTILINE,
)
MOST_PLAN_ROWS = 10 * MOST_STOPS  # a table may hold several plans


def solution_lines(source: Source, reading: Reading) -> dict[int, tuple[int, list[int]]]:
    """The line and the numbers of each route in a .sol file's first plan; none for a table."""
    check_bytes(len(source.data), source.name)
    if is_workbook(source.data):
        return {}
    text, lines = decode(source, reading), dict[int, tuple[int, list[int]]]()
    for found in ROUTE_LINE.finditer(text):
        number, stops = int(found[1]), found[2].replace(",", " ").split(None, MOST_PLAN_ROWS)
        line = line_at(text, found.start())
        if lines and number == next(iter(lines)):
            reading.note(f"{source.name} holds several plans; the first is the current plan.")
            break
        wrong = next((v for v in stops if not re.fullmatch("[0-9]{1,9}", v)), None)
        if wrong or number in lines or len(lines) >= MOST_STOPS:
            raise ReadError(
                f"Line {line:,} of {source.name} has {quote(wrong or found[0])}; give each route "
                'once, with the numbers of its stops, as in "Route #1: 5 2 7".',
                "current",
            )
        lines[number] = line, [int(stop) for stop in stops]
    return lines


def plan_table(source: Source, guess: Guesser, known: Sequence[str], reading: Reading) -> Roles:
    sheets = sheets_of(source, reading, lambda cells: len(roles_in(cells, guess, {})))
    headings = [heading for sheet in sheets if (heading := find_heading(sheet, guess, {}))]
    if not headings:
        raise no_plan_error(
            source, " and ".join(f'"{role}"' for role in known if role != "sequence")
        )
    heading = max(
        headings, key=lambda h: (len(h.roles.intersection(known)), "fair" in key_of(h.sheet.name))
    )
    if len(sheets) > 1:
        reading.note(f"The current plan is on sheet {quote(heading.sheet.name)} of {source.name}.")
    too_many = ReadError(
        f"{source.name} has over {MOST_PLAN_ROWS:,} rows; give one plan.", "current"
    )
    table = read_table(heading, MOST_PLAN_ROWS, lambda: too_many)
    guesses = [guess(header) for header in table.written]
    for at, found in enumerate(guesses):
        if found and found.role == "sequence" and not holds_figures(table.columns[at]):
            guesses[at] = None
    roles = assign_roles(table, guesses, (*known, "plan"), {}, reading.ask)
    if "plan" in roles and len(set(plans := table.texts(roles["plan"]))) > 1:
        chosen = next((plan for plan in plans if key_of(plan).startswith("fair")), plans[-1])
        table.keep([plan == chosen for plan in plans])
        reading.note(f"{source.name} holds several plans; {quote(chosen)} is the current plan.")
    roles.warn_of_faults(reading)
    return roles


def look_up(roles: Roles, among: Sequence[str], labels: NameIndex, noun: str) -> dict[int, int]:
    """What each row names. Rows that name nothing, the depot or a total are passed over."""
    table, found, unknown = roles.table, {}, []
    columns = {roles[role]: table.texts(roles[role]) for role in among if role in roles}
    unguarded = {column: without_guards(texts) for column, texts in columns.items()}
    for row in range(len(table.rows)):
        texts = {at: cells[row] for at, cells in columns.items() if cells[row]}
        spellings = [text for at in texts for text in (unguarded[at][row], texts[at])]
        known = [place for text in spellings if (place := labels.find(text)) is not None]
        cells = table.cells(row)
        if known:
            found[row] = known[0]
        elif (
            texts and not says_total(cells) and words.DEPOT.isdisjoint(map(key_of, texts.values()))
        ):
            column, text = next(iter(texts.items()))
            problem = (
                f"which is not one {noun} of the problem; use the {noun}'s id as the problem has it"
            )
            unknown.append(BadCell(table.where(row, column), text, problem))
    refuse(unknown, "current")
    return found


def no_plan_error(source: Source, headers: str) -> ReadError:
    return ReadError(
        f'{source.name} holds no plan; give lines such as "Route #1: 5 2 7", or a table with the '
        f"headers {headers}.",
        "current",
    )
