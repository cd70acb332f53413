"""Points out a name on one row of a list of pairs that looks like a slip for another."""

import re

import numpy as np

from fairroute.readers.errors import MOST_LISTED, quote
from fairroute.readers.reading import Reading
from fairroute.readers.tables.vocabulary import key_of
from solver.arrays import Ints

SHORTEST_NAME = 3  # any two shorter names are a letter apart


def point_out_misspellings(
    noun: str, names: list[str], name_of: Ints, partner_of: Ints, rows: list[int], reading: Reading
) -> None:
    """`name_of` gives each row's place in `names`, and `partner_of` the other half of its pair."""
    counts = np.bincount(name_of)
    lone_rows = np.flatnonzero(counts[name_of] == 1)
    if not len(lone_rows):
        return
    partners = int(partner_of.max()) + 1
    listed = np.zeros((partners, len(names)), np.bool_)
    listed[partner_of, name_of] = True
    # A slip in a full table leaves one name a row short, and makes another of that row.
    is_otherwise_full = partners > 2 and len(rows) == partners * (len(names) - len(lone_rows))
    near: dict[tuple[str, ...], list[int]] = {}
    for at in np.flatnonzero(counts >= min(2, partners - 1)).tolist():
        for spelling in _spellings(names[at]):
            near.setdefault(spelling, []).append(at)
    told = 0
    for row in lone_rows.tolist():
        own, has = name_of[row], listed[partner_of[row]]
        twins = sorted(at for each in _spellings(names[own]) for at in near.get(each, ()))
        twins += np.flatnonzero(counts > 1).tolist() if is_otherwise_full else []
        if (twin := next((at for at in twins if not has[at]), None)) is not None:
            reading.warn(
                f"{quote(names[own])} is only in row {rows[row]:,}, and counts as a separate "
                f"{noun}; if it is a slip for {quote(names[twin])}, correct it."
            )
            if (told := told + 1) == MOST_LISTED:
                return


def _spellings(name: str) -> set[tuple[str, ...]]:
    """Names that are one slip apart share one of these. "Job 1" and "Job 2" are not."""
    key = key_of(name)
    letters, digits = re.sub("[0-9]", "", key), re.findall("[0-9]+", name)
    last_word = name.split()[-1]
    mark = last_word if len(last_word) == 1 else ""  # nor are "Crew A" and "Crew B"
    cuts = range(len(letters) + 1) if len(letters) >= SHORTEST_NAME else [len(letters)]
    return {(letters[:at] + letters[at + 1 :], mark, *digits) for at in cuts}
