"""Which row of a stop list is the depot."""

from dataclasses import dataclass

import numpy as np

from . import vocabulary as words
from .coordinates import degrees_in, split_pair
from .errors import Question, ReadError, quote, quoted, rows_named
from .figures import figure_in
from .headers import SURE, Guess
from .labels import Labels
from .places import Places
from .problems import Floats
from .reading import Reading
from .roles import Roles
from .vocabulary import key_of, words_of

SAME_PLACE = 1e-5  # about a metre, in degrees


@dataclass(frozen=True)
class Depot:
    """A row, or else a point that the user gave."""

    row: int | None = None
    point: Floats | None = None
    dropped: tuple[int, ...] = ()  # other rows for a depot, which are not stops either


def find_depot(places: Places, roles: Roles, reading: Reading) -> Depot:
    """A marked row, else the only row with no demand. Where neither is there, it asks."""
    unloaded = [int(row) for row in np.flatnonzero(~(places.demand > 0))]
    marked = _marked_rows(roles, set(unloaded)) or _named_rows(places, unloaded, "demand" in roles)
    if (given := reading.options.depot) is not None:
        return _given_depot(given, places, marked, unloaded, roles, reading)
    if marked:
        _refuse_several(marked, places, roles)
        return Depot(marked[0], dropped=tuple(marked[1:]))
    loads = [roles["demand"]] if "demand" in roles else roles.spare("demand")
    if "demand" not in roles and loads and reading.questions:  # which load is still being asked
        figures = map(figure_in, roles.table.columns[loads[0]])
        unloaded = [row for row, figure in enumerate(figures) if figure and not figure.value > 0]
    if loads and len(unloaded) == 1:
        (row,) = unloaded
        reading.note(f"The depot is {quote(places.names[row])}, the only row with no demand.")
        return Depot(row)
    form = {"geographic": "its latitude and longitude, or ", "planar": "its x and y, or "}
    how = "" if places.points is None else form[places.geometry]
    text = f"No row is marked as the depot; give {how}the name of its row."
    reading.ask(Question(text, "depot", choices=tuple(places.ids)))
    return Depot(0)


def _marked_rows(roles: Roles, unloaded: set[int]) -> list[int]:
    if "depot" not in roles:
        return []
    texts = roles.table.texts(roles["depot"])
    keys = [key_of(text) for text in texts]
    for marks in (words.DEPOT, words.DEPOT_PERHAPS):
        # A "warehouse" or a "home" with a demand is a kind of customer.
        rows = [
            at for at, key in enumerate(keys) if key in marks and (at in unloaded or key == "depot")
        ]
        if 0 < len(rows) < len(keys):
            return rows
    if not (words.DEPOT | words.DEPOT_PERHAPS).isdisjoint(keys) and roles.guesses[
        roles["depot"]
    ] != Guess("depot", SURE):
        return []
    if set(keys) <= words.YES | words.NO | {""}:
        rows = [row for row, key in enumerate(keys) if key in words.YES or texts[row] in ("✓", "*")]
        return rows if len(rows) < len(keys) else []
    if len(served_from := sorted(set(texts) - {""})) > 1:
        raise ReadError(
            f"Column {quote(roles.header('depot'))} names {len(served_from):,} depots, "
            f"{quoted(served_from)}, and only one is supported; make one file for each depot, "
            "or give that column no role.",
            "columns",
        )
    return [texts.index(served_from[0])] if texts.count("") == len(texts) - 1 else []


def _named_rows(places: Places, unloaded: list[int], has_demand: bool) -> list[int]:
    """Rows called "Depot" or "Depot North". With a demand, "Home Depot" is a customer."""
    named = []
    for row in unloaded:
        for said in map(words_of, (places.names[row], places.ids[row])):
            plain = "".join(said) in words.DEPOT or (said and said[0] in ("depot", "depo"))
            if plain or (has_demand and not words.DEPOT.isdisjoint(said)):
                named.append(row)
                break
    return named or [row for row, name in enumerate(places.names) if key_of(name) == "depot"]


def _refuse_several(marked: list[int], places: Places, roles: Roles) -> None:
    """A list of routes may name its one depot at every start and end."""
    if places.points is None:
        same = len({places.names[row] for row in marked}) == 1
    else:
        same = bool(np.ptp(places.points[marked], axis=0).max() <= SAME_PLACE)
    if not same:
        rows = rows_named([roles.table.rows[row] for row in marked])
        names = quoted([places.names[row] for row in marked])
        raise ReadError(
            f"There are several depots ({names}, in {rows}), and only one is supported; "
            "make one file for each depot, with the stops that it serves."
        )


def _given_depot(
    text: str,
    places: Places,
    marked: list[int],
    unloaded: list[int],
    roles: Roles,
    reading: Reading,
) -> Depot:
    reading.used["depot"] = text
    row, point = Labels(places.ids, places.names).find(text), None
    if row is None and places.points is not None:
        point = _point_in(text, places)
        near = np.abs(places.points - point).max(axis=1) <= SAME_PLACE
        row = next((row for row in marked + unloaded if near[row]), None)
    elif row is None and key_of(text) not in words.DEPOT:
        raise ReadError(f"No row is called {quote(text)}; give the depot's id or name.", "depot")
    dropped = tuple(other for other in marked if other != row and not places.demand[other] > 0)
    if dropped:
        rows = rows_named([roles.table.rows[other] for other in dropped])
        reading.warn(f"The depot in {rows} is left out, since another depot was given.")
    return Depot(row, point, dropped)


def _point_in(text: str, places: Places) -> Floats:
    geographic = places.geometry == "geographic"
    if pair := split_pair(text):
        first, second = degrees_in(pair[0], "latitude"), degrees_in(pair[1], "longitude")
        if first is not None and second is not None:
            if not geographic:
                return np.array([first, second])
            if abs(first) <= 90 and abs(second) <= 180:
                return np.array([second, first])
    example = "latitude and longitude, such as 48.3329,10.8899" if geographic else "x and y"
    raise ReadError(
        f"The depot {quote(text)} is neither a row's name nor a position; give {example}.", "depot"
    )
