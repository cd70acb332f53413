"""Fills the roles that no header names, from what the unused columns hold."""

import re
from collections import defaultdict

from fairroute.readers.errors import Question
from fairroute.readers.reading import Reading
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.column_roles import Roles
from fairroute.readers.tables.value_kinds import ValueKind, figures_in, filled_texts, kind_of
from fairroute.readers.tables.vocabulary import words_of

NUMBER_PLATE = re.compile(r"(?=(?:.*[A-Z]){2})(?=(?:.*[0-9]){2})[A-Z0-9][A-Z0-9 -]{4,9}[A-Z0-9]")
BRITISH_POSTCODE = re.compile(r"[A-Z]{1,2}[0-9][A-Z0-9]? [0-9][A-Z]{2}")
SHORTEST_ROUND = 3  # of the longest route, for its figures to show a sequence


def find_unnamed_roles(roles: Roles, reading: Reading) -> None:
    asked = {question.role for question in reading.questions}
    taken = roles.columns.keys() | reading.options.columns.keys() | asked
    unknown = {
        at: kind_of(roles.table.columns[at]) for at in roles.spare() if not roles.guesses[at]
    }
    plain = {at: kind for at, kind in unknown.items() if not _says(roles, at, words.REMARK)}
    if "service" not in taken:
        _find_service(roles, plain, reading)
    if "vehicle" not in taken and reading.options.current is None:
        _find_vehicle(roles, plain, reading)
    if "vehicle" in roles and "sequence" not in taken:
        figures = (at for at in roles.spare() if plain.get(at) is ValueKind.FIGURES)
        if (column := next((at for at in figures if _counts_stops(roles, at)), None)) is not None:
            roles.columns["sequence"] = column
            reading.note(f"Column {roles.quoted([column])} is read as the order of the stops.")
    if not {"id", "name"} & taken:
        _find_labels(roles)
    elif "name" not in taken and reading.options.matrix:
        # In a list of orders, the id is the order's and the place has a column of its own.
        places = [at for at in roles.spare() if _says(roles, at, words.DESTINATION)]
        if places := [at for at in places if unknown.get(at) in (ValueKind.TEXT, ValueKind.LABELS)]:
            roles.columns["name"] = places[0]


def _says(roles: Roles, column: int, some: frozenset[str]) -> bool:
    return not some.isdisjoint(words_of(roles.table.written[column]))


def _find_service(roles: Roles, kinds: dict[int, ValueKind], reading: Reading) -> None:
    lengths = [at for at, kind in kinds.items() if kind is ValueKind.DURATIONS]
    lengths = [at for at in lengths if not _says(roles, at, words.TRAVEL)]
    if len(lengths) == 1:
        roles.columns["service"] = lengths[0]
        reading.note(f"Column {roles.quoted(lengths)} is read as the time spent at each stop.")
    elif lengths:
        text = f"Columns {roles.quoted(lengths)} could each be the service time; choose one."
        choices = tuple(roles.table.headers[at] for at in lengths)
        reading.ask(Question(text, "columns", "service", choices))


def _find_vehicle(roles: Roles, kinds: dict[int, ValueKind], reading: Reading) -> None:
    """A few repeated labels, if their header or their own words or shape say "vehicle"."""
    for column in (at for at, kind in kinds.items() if kind is ValueKind.LABELS):
        labels = set(filled_texts(roles.table.columns[column]))
        if _says(roles, column, words.TYPE | words.DAY | {"class", "size"}):
            continue
        if _says(roles, column, words.VEHICLE) or all(map(_names_a_vehicle, labels)):
            roles.columns["vehicle"] = column
            return
        if len(labels) > 1 and all(map(_is_number_plate, labels)):
            roles.columns["vehicle"] = column
            reading.warn(
                f"Column {roles.quoted([column])} seems to hold number plates, and is read as the "
                "current plan; if it is something else, give it no role."
            )
            return


def _names_a_vehicle(label: str) -> bool:
    """Such as "Van 2". A bare "van" is a kind of vehicle."""
    said = words_of(label)
    return len(said) == 2 and said[0] in words.VEHICLE and (said[1].isdigit() or len(said[1]) == 1)


def _is_number_plate(label: str) -> bool:
    return bool(NUMBER_PLATE.fullmatch(label)) and not BRITISH_POSTCODE.fullmatch(label)


def _counts_stops(roles: Roles, column: int) -> bool:
    """Whether the figures are 1, 2, 3 and so on among the rows of every vehicle."""
    rounds: dict[str, list[float]] = defaultdict(list)
    for vehicle, cell in zip(
        roles.table.texts(roles["vehicle"]), roles.table.columns[column], strict=True
    ):
        if vehicle:
            rounds[vehicle] += [value for value in figures_in([cell]) if value]
    return max(map(len, rounds.values()), default=0) >= SHORTEST_ROUND and all(
        sorted(each) == list(range(1, len(each) + 1)) for each in rounds.values()
    )


def _find_labels(roles: Roles) -> None:
    """The name is text that tells the rows apart: never a date, a time or a figure."""
    columns = roles.table.columns
    if len(columns) == 1 and not roles.columns:
        roles.columns["name"] = 0
    spare = [at for at in roles.spare() if not roles.guesses[at] or at in roles.spare("address")]
    kinds = {at: kind_of(columns[at]) for at in spare}
    texts = [at for at in spare if kinds[at] is ValueKind.TEXT]
    if not texts and (labels := [at for at in spare if kinds[at] is ValueKind.LABELS]):
        most_varied = max(labels, key=lambda at: len(set(columns[at])))
        if roles.guesses[most_varied] or 2 * len(set(columns[most_varied])) > len(roles.table.rows):
            texts = [most_varied]
    if texts:
        roles.columns["name"] = max(
            texts,
            key=lambda at: (
                not _says(roles, at, words.REMARK),
                _says(roles, at, words.NAME | words.DESTINATION) and not _says(roles, at, words.ID),
            ),
        )
    for column in roles.spare():
        ids = filled_texts(columns[column])
        is_each_rows_own = len(set(ids)) == len(ids) >= len(columns[column]) - 1
        is_called_id = _says(roles, column, frozenset({"id"})) and not roles.guesses[column]
        if is_called_id and is_each_rows_own:
            roles.columns["id"] = column
            return
