"""How a reader says no, or asks."""

from collections.abc import Sequence
from dataclasses import dataclass

from .problems import InputError

LONGEST_QUOTE = 40  # enough to recognise a cell, and a message stays one line
MOST_LISTED = 5


class ReadError(InputError):
    """A file that cannot be read. `option` names the ReadOptions field that may mend it."""


@dataclass(frozen=True)
class Question:
    """Something that the file does not settle and that would be unsafe to guess."""

    text: str
    option: str  # the ReadOptions field that answers it
    role: str | None = None  # the key, where that field is `columns`
    choices: tuple[str, ...] = ()  # for the depot only suggestions, as a position will do too


class UnansweredError(ReadError):
    """Every open question at once, so that one more try is enough."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(" ".join(question.text for question in questions), questions[0].option)
        self.questions = tuple(questions)


def quote(text: object) -> str:
    """A user's text inside a message: short, on one line, and free of control characters."""
    words = " ".join(str(text)[: 4 * LONGEST_QUOTE].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in words)
    return f'"{shown}"' if len(shown) <= LONGEST_QUOTE else f'"{shown[:LONGEST_QUOTE]}…"'


def listed(items: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c", or "a, b, c, d, e and 7 more"."""
    if len(items) > MOST_LISTED + 1:
        return f"{', '.join(items[:MOST_LISTED])} {last} {len(items) - MOST_LISTED:,} more"
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(items: Sequence[object], last: str = "and") -> str:
    return listed([quote(item) for item in items], last)


def rows_named(rows: Sequence[int]) -> str:
    """Such as "row 4" or "rows 4 and 9"."""
    return f"row{'s' * (len(rows) > 1)} {listed([f'{row:,}' for row in rows])}"
