"""Which column of a stop list is which, and what to say of the others."""

from . import vocabulary as words
from .coordinates import (
    POSITION_ROLES,
    degrees_in,
    is_degree_pair,
    position_columns,
    split_pair,
)
from .errors import ReadError, quote
from .figures import figure_in, is_number
from .headers import LIKELY, POSSIBLE, SURE, Guess, stop_guess
from .options import ROLES, STOP_ROLES
from .reading import Reading
from .roles import Roles, assign_roles, holds_figures, sample_of
from .sheets import Cell, text_of
from .table import Table
from .vocabulary import key_of

# The ways to give a position, in the order in which they are preferred.
POSITIONS = (("lat", "lon"), ("lat-lon",), ("lon-lat",), ("x", "y"))


def stop_roles(table: Table, reading: Reading) -> Roles:
    chosen = reading.options.columns
    guesses = [_guess(*each) for each in zip(table.written, table.columns, strict=True)]
    _forget_side_table(table, guesses)
    roles = assign_roles(table, guesses, STOP_ROLES, chosen, reading.ask)
    _keep_one_position(roles, reading)
    if "vehicle" not in roles and not chosen.get("sequence"):
        roles.columns.pop("sequence", None)
    if not {"id", "name"} & (roles.columns.keys() | chosen.keys()):
        spare = [at for at in roles.spare() if not guesses[at] or at in roles.spare("address")]
        if texts := [at for at in spare if not holds_figures(table.columns[at])]:
            roles.columns["name"] = texts[0]
    # With no position in sight, it may be an assignment whose headers are not known.
    reading.roles = STOP_ROLES if position_columns(roles) or reading.options.matrix else ROLES
    roles.show(reading)
    _check_position(roles, reading)
    return roles


def report_spare_columns(roles: Roles, reading: Reading) -> None:
    told: list[int] = []
    for role, sentence in (
        ("window", "Time windows ({}) are not enforced."),
        ("demand", "A second load ({}) is not enforced." if "demand" in roles else ""),
        ("rule", "Rules in {} are not enforced."),
    ):
        if sentence and (columns := roles.spare(role)):
            reading.warn(sentence.format(roles.quoted(columns)))
            told += columns
    unknown = [at for at in roles.spare() if not roles.guesses[at]]
    figures = [at for at in unknown if holds_figures(roles.table.columns[at])]
    if figures and "demand" not in roles and "demand" not in reading.options.columns:
        reading.warn(
            f"No column was recognised as the demand; if it is in {roles.quoted(figures)}, "
            "give that column its role."
        )
    if others := [column for column in roles.spare() if column not in told]:
        reading.note(f"Columns that are not used: {roles.quoted(others)}.")


def _forget_side_table(table: Table, guesses: list[Guess | None]) -> None:
    """Vehicles beyond an empty column are a list of the fleet, and not each stop's vehicle."""
    # Neighbouring columns have the same number of empty ones to their left.
    gaps = [offset - at for at, offset in enumerate(table.offsets)]
    own = {
        gap
        for gap, guess in zip(gaps, guesses, strict=True)
        if guess and guess.role in POSITION_ROLES
    }
    for at, guess in enumerate(guesses):
        if guess and guess.role == "vehicle" and own and gaps[at] not in own:
            guesses[at] = None


def _guess(header: str, cells: list[Cell]) -> Guess | None:
    """The header's word, unless the cells show that it means something else."""
    guess, sample = stop_guess(header), sample_of(cells)
    role = guess.role if guess else ""
    if role == "lon-lat" or (role == "lat-lon" and guess and guess.doubt == SURE):
        return guess
    if sample and 2 * sum(map(is_degree_pair, sample)) > len(sample):
        return Guess(_pair_order(sample), LIKELY if role == "lat-lon" else POSSIBLE)
    if role in ("", "depot") and _marks_depot(header, cells):
        return guess or Guess("depot", POSSIBLE)
    if guess is None or role in ("lat-lon", "depot"):
        return None
    if role in ("demand", "capacity", "sequence", "lat", "lon", "x", "y") and guess.doubt != SURE:
        texts = [text_of(cell) for cell in sample]
        usable = holds_figures(cells) or any(text[:1] in "=#" or "°" in text for text in texts)
        if not usable or (role == "sequence" and not _counts_rows(cells)):
            return None
    if role == "service" and not any(c.isdigit() for cell in sample for c in text_of(cell)):
        return None  # "Service: express"
    if role == "service" and key_of(header) == "service" and not holds_figures(cells):
        return guess if any(text_of(cell)[:1].isdigit() for cell in sample) else None
    return guess


def _marks_depot(header: str, cells: list[Cell]) -> bool:
    """Whether the column says which row is the depot, or which depot serves a row."""
    guess = stop_guess(header)
    if guess and guess.doubt == SURE:
        return True
    marks = words.DEPOT | words.DEPOT_PERHAPS if guess else words.DEPOT
    keys = [key_of(cell) for cell in set(cells) if isinstance(cell, str)]
    # A column of names has no few kinds in it, even if one of the names is "Depot".
    return not marks.isdisjoint(keys) and bool(guess or len(keys) <= max(2, len(cells) // 3))


def _counts_rows(cells: list[Cell]) -> bool:
    figures = [figure_in(cell) for cell in cells if is_number(cell)]
    return all(figure and figure.value <= len(cells) for figure in figures)


def _pair_order(sample: list[Cell]) -> str:
    firsts = [pair[0] for cell in sample if (pair := split_pair(cell))]
    latitudes = [degrees_in(first, "latitude") for first in firsts]
    impossible = sum(value is None or abs(value) > 90 for value in latitudes)
    well_known_text = text_of(sample[0]).upper().startswith("POINT")
    return "lon-lat" if well_known_text or 2 * impossible > len(firsts) else "lat-lon"


def _keep_one_position(roles: Roles, reading: Reading) -> None:
    def rank(way: tuple[str, ...]) -> tuple[bool, int, int]:
        chosen = any(reading.options.columns.get(role) for role in way)
        guesses = [roles.guesses[roles[role]] for role in way if role in roles]
        doubt = max((guess.doubt for guess in guesses if guess), default=SURE)
        return not chosen, len(way) - len(guesses) + (not guesses), doubt

    kept = min(POSITIONS, key=rank)
    for role in POSITION_ROLES:
        if role not in kept:
            roles.columns.pop(role, None)


def _check_position(roles: Roles, reading: Reading) -> None:
    if any(question.role in POSITION_ROLES for question in reading.questions):
        reading.insist()
    for first, second in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
        if first in roles and second not in roles:
            if reading.options.matrix:
                del roles.columns[first]
                return
            raise ReadError(
                f"Column {quote(roles.header(first))} gives {first}, but no column gives "
                f"{second}; add one, or say which column it is.",
                "columns",
            )
    if position_columns(roles) or reading.options.matrix:
        return
    if addresses := [at for at, g in enumerate(roles.guesses) if g and g.role == "address"]:
        raise ReadError(
            f"The stops have addresses ({roles.quoted(addresses)}) but no coordinates, and "
            "addresses are not looked up; add latitude and longitude columns with a geocoder, "
            "or give a distance matrix.",
            "columns",
        )
    raise ReadError(
        f"No coordinates were found among {roles.quoted(range(len(roles.guesses)))}; say which "
        "columns are latitude and longitude (or x and y), add them, or give a distance matrix.",
        "columns",
    )
