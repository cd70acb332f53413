"""Splits a TSPLIB file into its keys and sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .errors import ReadError, quote

# A line that starts with a letter is a key or a section's name, unless it is a broken number.
ENTRY = re.compile(
    r"\n[^\S\n]*+(?!(?:nan|inf|infinity)\b)([a-z]\w*+)[^\S\n]*+[:=]?([^\n]*)", re.IGNORECASE
)
REMARK = re.compile(r"\n[^\S\n]*+(?:#|//)[^\n]*")
SIGNATURE = re.compile(
    r"^[^\S\n]*+(?:(?:NODE_COORD|EDGE_WEIGHT|DEMAND|DEPOT)_SECTION\b"
    r"|(?:DIMENSION|EDGE_WEIGHT_TYPE)[^\S\n]*+[:=])",
    re.IGNORECASE | re.MULTILINE,
)
MOST_ENTRIES = 1_000  # real files have about ten


@dataclass(frozen=True)
class Entry:
    key: str
    line: int
    text: str  # a key's value, or all of a section from just after its name

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the words of each line that has any."""
        line, done = self.line, 0
        for row in re.finditer(r"\S[^\n]*", self.text):
            line, done = line + self.text.count("\n", done, row.start()), row.start()
            yield line, row.group().split()


def is_tsplib(head: str) -> bool:
    return SIGNATURE.search(head) is not None


def split_entries(text: str) -> dict[str, Entry]:
    text = REMARK.sub("\n", "\n" + text)
    starts = []
    for start in ENTRY.finditer(text):
        starts.append(start)
        if len(starts) > MOST_ENTRIES:
            raise ReadError(
                f"Over {MOST_ENTRIES:,} lines start with a word, such as {quote(start.group())}; "
                "the rows of a TSPLIB section must start with a node's number."
            )
    entries: dict[str, Entry] = {}
    line, done = 0, 0
    for start, end in zip(starts, [*(each.start() for each in starts[1:]), len(text)], strict=True):
        line, done = line + text.count("\n", done, start.start() + 1), start.start() + 1
        entry = _entry(start.group(1).upper(), line, text[start.start(2) : end])
        if entry.key == "EOF":
            if end < len(text) or entry.text:
                raise ReadError(
                    f"The file goes on after the EOF on line {line:,}; keep one problem in a "
                    "file, with EOF last."
                )
        elif entry.key != "COMMENT" and entries.setdefault(entry.key, entry).text != entry.text:
            raise ReadError(
                f"Line {line:,} gives {entry.key} again, after line {entries[entry.key].line:,}; "
                "keep one of them."
            )
    return entries


def _entry(key: str, line: int, text: str) -> Entry:
    if key.endswith("_SECTION"):
        return Entry(key, line, re.sub(r"(?i)EOF\s*$", "", text) if "OF" in text[-9:] else text)
    value, _, rest = text.partition("\n")
    if rest.strip() and key not in ("COMMENT", "EOF"):
        raise ReadError(
            f"Line {line:,} has {quote(key + ' ' + value)} with figures below it; "
            "figures belong under a section's name, such as NODE_COORD_SECTION."
        )
    return Entry(key, line, (text if key == "EOF" else value).strip().strip('"'))
