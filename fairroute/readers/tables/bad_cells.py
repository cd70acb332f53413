"""Gathers the cells that cannot be read, so that one refusal names them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from fairroute.readers.errors import ReadError, quote

MOST_NAMED = 50  # past this many the fault is the column's, and a longer list helps nobody


class BadCell(NamedTuple):
    where: str  # such as: Row 7, column "Weight"
    text: str  # what it holds; nothing for an empty cell
    problem: str  # the rest of the sentence, with the fix
    owner: str = ""  # the name on its row


class BadCellsError(ReadError):
    def __init__(self, cells: list[BadCell], option: str | None = None) -> None:
        alike: dict[str, list[BadCell]] = {}
        for cell in cells:
            alike.setdefault(cell.problem, []).append(cell)
        super().__init__(" ".join(map(_sentences, alike.values())), option)
        self.cells = cells


def refuse(cells: list[BadCell], option: str | None = None) -> None:
    if cells:
        raise BadCellsError(cells, option)


@contextmanager
def kept_in(cells: list[BadCell]) -> Iterator[None]:
    """Keeps a column's bad cells for `refuse`, so that the next column is read too."""
    try:
        yield
    except BadCellsError as error:
        cells += error.cells


def _sentences(cells: list[BadCell]) -> str:
    first, *others = cells[:MOST_NAMED]
    owner = f" for {quote(first.owner)}" if first.owner else ""
    found = f"has {quote(first.text)}{owner}," if first.text else f"is empty{owner};"
    column, named = first.where.partition(", ")[2], []
    for cell in others:
        where = cell.where.removesuffix(f", {column}")
        shown = cell.text or cell.owner
        named.append(where[0].lower() + where[1:] + (f" ({quote(shown)})" if shown else ""))
    named += ["more below"] * (len(cells) > MOST_NAMED)
    likewise = f" Likewise {'; '.join(named)}." if named else ""
    return f"{first.where} {found} {first.problem}.{likewise}"
