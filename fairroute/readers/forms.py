"""Tells a file's form from its content, and hands it to that form's reader."""

from fairroute.readers.errors import ReadError
from fairroute.readers.limits import check_bytes
from fairroute.readers.or_library import is_or_library, read_or_library
from fairroute.readers.pairs import assignment_problem
from fairroute.readers.reading import Problem, Reading
from fairroute.readers.routing import routing_problem
from fairroute.readers.text import decode
from fairroute.readers.tsplib import read_tsplib
from fairroute.readers.tsplib_syntax import is_tsplib


def read_into(reading: Reading) -> Problem:
    check_bytes(len(reading.source.data), reading.source.name)
    text = decode(reading.source, reading)
    if is_tsplib(text[:65536]):
        return routing_problem(read_tsplib(text, reading), reading)
    if is_or_library(text[:65536]):
        return assignment_problem(read_or_library(text, reading), reading)
    raise ReadError("The file is neither a .vrp file nor an OR-Library assignment file.")
