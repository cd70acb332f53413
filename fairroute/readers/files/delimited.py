"""CSV, TSV and pasted text: finds the separator, and gives the rows."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from fairroute.readers.errors import ReadError
from fairroute.readers.files.cells import Row, Worksheet
from fairroute.readers.files.decoding import line_at
from fairroute.readers.limits import LONGEST_LINE, MOST_AGENTS, MOST_JOBS, MOST_ROWS, MOST_STOPS

# The rarer a character is inside cells, the more its presence says.
SEPARATORS = ("\t", ";", "|", ",")
SPACES = " "  # columns lined up with spaces: the last resort
DECLARATION = re.compile(r'\s*"?sep=([^\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
RULE = re.compile(r"[\s|:+=-]+|\s*```\w*\s*")  # drawn under headers, or fencing a pasted table
SAMPLE_LINES = 60
SAMPLE_WIDTH = 2_000
SAMPLE_STRIDE = 37
LARGE_TEXT = 1_000_000  # characters: anything smaller is read whole in no time

HeaderScore = Callable[[Sequence[str]], int]


def delimited_sheet(text: str, file: str, score: HeaderScore) -> Worksheet:
    """`score` says how much a row looks like headers, which is the best sign of the separator."""
    name = file or "The file"
    declared = DECLARATION.match(text)
    if declared:
        text = "\n" * declared.group().count("\n") + text[declared.end() :]
    text = text.rstrip()
    if text.count("\n") >= MOST_ROWS:
        raise ReadError(
            f"{name} has over {MOST_ROWS:,} rows, and the limits are {MOST_STOPS:,} stops, or "
            f"{MOST_AGENTS} agents by {MOST_JOBS:,} jobs; split it into smaller problems."
        )
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        raise ReadError(
            f"{name} has a line of over {LONGEST_LINE:,} characters; put each row on its own line."
        )
    stated = declared.group(1) if declared and declared.group(1) != '"' else None
    separator = stated or _separator(lines, score)
    sheet = Worksheet(partial(_rows, lines, separator, name), file=file, separator=separator)
    if len(text) < LARGE_TEXT:
        return replace(sheet, unsplit=Worksheet(partial(_whole_lines, lines), file=file))
    rows = list(islice(sheet.rows(), SAMPLE_LINES))
    last, widths = max((n for n, _ in rows), default=0), {len(cells) for _, cells in rows}
    sheet = replace(sheet, sample=replace(sheet, rows=partial(_sample, lines, separator, rows)))
    suspects = [(n, _split(lines[n - 1], separator)) for n in _suspect_lines(text, separator)]
    # A line of another width may be the middle of a quoted cell.
    suspects = [
        (number, cells) for number, cells in suspects if number > last and len(cells) in widths
    ]
    if not suspects:
        return sheet
    return replace(sheet, excerpt=replace(sheet, rows=lambda: iter(rows + suspects)))


def _whole_lines(lines: list[str]) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        cells = _split(line, "\t")
        if _has_content(cells, line):
            yield number, [" ".join(cells)]


def _sample(lines: list[str], separator: str, top: list[Row]) -> Iterator[Row]:
    """However a list of pairs is sorted, these rows have about all of its agents and jobs."""
    yield from top
    if top and separator != SPACES:
        last, width, dense = top[-1][0], len(top[-1][1]), min(len(lines), 2 * MOST_JOBS)
        for at in chain(range(last, dense), range(max(last, dense), len(lines), SAMPLE_STRIDE)):
            # A line with an odd quotation mark or another width may be part of a quoted cell.
            if lines[at].count('"') % 2 == 0 and len(row := _split(lines[at], separator)) == width:
                yield at + 1, row


def _suspect_lines(text: str, separator: str) -> list[int]:
    starts = []
    for sign in ("-", "NaN", "nan", "inf", "Inf", "#"):
        at = text.find(separator + sign) if sign[0] in text else -1
        if at >= 0:
            starts += [at, text.rfind(separator + sign)]
    return sorted({line_at(text, at) for at in starts})


def _separator(lines: list[str], score: HeaderScore) -> str:
    sample = [line[:SAMPLE_WIDTH] for line in islice(filter(str.strip, lines), SAMPLE_LINES)]
    split = {mark: [_split(line, mark) for line in sample] for mark in SEPARATORS}
    scores = {mark: max(map(score, rows), default=0) for mark, rows in split.items()}
    if scores[best := max(scores, key=scores.__getitem__)] > 1:
        return best
    covered = {mark: sum(len(row) > 1 for row in rows) for mark, rows in split.items()}
    for mark in SEPARATORS[:-1]:
        if 2 * covered[mark] > len(sample):
            return mark
    # Commas may be decimal marks between spaces; they separate only if nothing else does.
    spaced = [_split(line, SPACES) for line in sample]
    if max(map(score, spaced), default=0) > 2 and covered[","] != len(sample):
        return SPACES
    lined_up = 2 * sum(len(row) > 1 for row in spaced) > len(sample)
    return SPACES if lined_up and 2 * covered[","] <= len(sample) else ","


def _split(line: str, separator: str) -> list[str]:
    line = line.strip() if separator == SPACES else line
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # it is reported when the row's turn comes
        return []


def _rows(lines: list[str], separator: str, name: str) -> Iterator[Row]:
    if separator == SPACES:
        lines = _lined_up(lines)
        separator = "\t" if any("\t" in line for line in lines[:SAMPLE_LINES]) else SPACES
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                _check_quotes(cells, separator, number, name)
            first = cells[0] if cells else ""
            if first[:1].isalnum() or _has_content(cells, lines[number - 1]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise _open_quote(number, name) from None


def _has_content(cells: list[str], line: str) -> bool:
    return bool("".join(cells).strip()) and not RULE.fullmatch(line)


def _lined_up(lines: list[str]) -> list[str]:
    """Where wide gaps part every row alike, single spaces are inside the cells."""
    lines = [line.strip() for line in lines]
    sample = list(islice(filter(None, lines), SAMPLE_LINES))
    counts = [len(re.findall(r"\s{2,}", line)) for line in sample]
    if counts[-1] and 2 * counts.count(counts[-1]) > len(counts) + 1:
        narrow = {len(line.split()) for line in sample}
        if len(narrow) > 1:
            return [re.sub(r"\s{2,}", "\t", line) for line in lines]
    return [line.replace("\t", " ") for line in lines]


def _check_quotes(cells: list[str], separator: str, number: int, name: str) -> None:
    """A stray quotation mark would swallow the rows below it into one cell."""
    for cell in cells:
        if "\n" in cell.strip():
            parts = cell.replace("\n", separator).split(separator)
            figures = sum(bool(re.fullmatch(r"\s*-?[0-9.,]+\s*", part)) for part in parts)
            if figures > 1 and cell.count(separator) >= len(cells) - 1:
                raise _open_quote(number, name)


def _open_quote(number: int, name: str) -> ReadError:
    return ReadError(
        f"{name} has a quotation mark on row {number:,} that is not closed on that row; "
        "close it or remove it."
    )
