"""Finds a place, an agent or a job by what another file calls it."""

import re
from collections.abc import Callable, Sequence

from .sheets import text_of

FORMULA_START = re.compile(r"[=+@＝＋－＠-]")
FORMULA_GUARD = re.compile(r"^'(?=\s*['=+@＝＋－＠-])")  # keeps a spreadsheet from running the text


class Labels:
    """An exact match comes first; then case, spacing and leading zeros are let go."""

    def __init__(self, *spellings: Sequence[str]) -> None:
        """Each list names the same things in the same order. Earlier lists are tried first."""
        self._indexes = [
            (loosen, _index(names, loosen)) for loosen in (str, _loose) for names in spellings
        ]

    def find(self, label: str) -> int | None:
        """None where nothing has this label, or several things have."""
        for loosen, index in self._indexes:
            if (found := index.get(loosen(label))) is not None:
                return found
        return None


def without_guards(texts: list[str]) -> list[str]:
    """A column as it was before an export guarded it. One bare formula shows that none did."""
    if any(map(FORMULA_START.match, texts)):
        return texts
    return [FORMULA_GUARD.sub("", text) for text in texts]


def _index(names: Sequence[str], loosen: Callable[[str], str]) -> dict[str, int | None]:
    index: dict[str, int | None] = {}
    for position, key in enumerate(map(loosen, names)):
        index[key] = None if key in index else position
    return index


def _loose(label: str) -> str:
    text = " ".join(text_of(label).casefold().split())
    number = re.fullmatch(r"'?([0-9]+)(?:[.,]0)?", text)
    return number[1].lstrip("0") or "0" if number else text
