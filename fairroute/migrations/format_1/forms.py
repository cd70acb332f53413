"""Tells a file's form from its content, and hands it to that form's reader."""

from dataclasses import replace

from .current import ROUTE_LINE, current_jobs
from .errors import ReadError
from .limits import check_bytes
from .or_library import is_or_library, read_or_library
from .pairs import Pairs, assignment_problem
from .places import Places
from .reading import Problem, Reading
from .routing import routing_problem
from .solomon import is_solomon, read_solomon
from .tables import read_tabular
from .text import decode
from .tsplib import read_tsplib
from .tsplib_syntax import is_tsplib
from .workbook import is_workbook

HEAD_CHARACTERS = 1 << 16  # every form shows itself this early
ROUTING_OPTIONS = ("matrix", "duration_matrix", "depot", "speed")


def read_into(reading: Reading) -> Problem:
    options = reading.options
    check_bytes(len(reading.source.data), reading.source.name)
    content = _content(reading)
    if (options.problem or 1) > reading.problems:
        raise ReadError(f"There is no problem {options.problem}: the file holds one.", "problem")
    if not reading.columns and any(options.columns.values()):
        raise ReadError(f"A {reading.form} has no columns to choose; leave them out.", "columns")
    if isinstance(content, Places):
        return routing_problem(content, reading)
    for name in ROUTING_OPTIONS:
        if getattr(options, name) is not None:
            raise ReadError(
                f"An assignment has no use for a {name.replace('_', ' ')}; leave it out.", name
            )
    if options.current:
        content = replace(content, current=current_jobs(options.current, content, reading))
    return assignment_problem(content, reading)


def _content(reading: Reading) -> Places | Pairs:
    if is_workbook(reading.source.data):
        return read_tabular(None, reading)
    text = decode(reading.source, reading)
    head = text[:HEAD_CHARACTERS]
    if is_tsplib(head):
        return read_tsplib(text, reading)
    if is_solomon(head):
        return read_solomon(text, reading)
    if is_or_library(head) and not reading.options.columns:
        return read_or_library(text, reading)
    if ROUTE_LINE.match(head.lstrip()) and "," not in head:
        raise ReadError(
            f"{reading.source.name} is a plan, not a problem; give the problem's file, "
            "with this one as its current plan."
        )
    return read_tabular(text, reading)
