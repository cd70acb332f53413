"""XLSX, XLS and ODS workbooks.

They are opened in a process of their own. A small file can claim billions of cells, and the
compiled library that reads it would then take the whole web server down with it.
"""

import io
import marshal
import math
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fairroute.readers.errors import ReadError, listed
from fairroute.readers.files.cells import Cell, Row, Worksheet, is_blank
from fairroute.readers.limits import MEGABYTE, MOST_UNPACKED_BYTES
from fairroute.readers.options import ReadOptions, Source
from fairroute.readers.reading import Reading

ZIP_MAGIC = b"PK\x03\x04"
XLS_MAGIC = b"\xd0\xcf\x11\xe0"
ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
TOO_MANY_CELLS = (b"MemoryError", b"memory allocation", b"Cell limit")
LARGE_PART_BYTES = 2 * MEGABYTE
EMPTY_SHEET = b"<worksheet><sheetData/></worksheet>"
OPENER = Path(__file__).with_name("workbook_process.py")
OPENING_SECONDS = 60  # the largest workbook within the limits takes a few


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MAGIC, XLS_MAGIC))


def workbook_sheets(source: Source, file: str, reading: Reading) -> list[Worksheet]:
    if source.data.startswith(ZIP_MAGIC):
        _check_unpacked_size(source)
    elif ENCRYPTED in source.data:
        raise ReadError(f"{source.name} has a password; save a copy without one.")
    contents, has_hidden_rows, doubts = _open(source)
    if doubts:
        reading.warn(
            f"The formula in {listed(doubts)} of {source.name} is stored as 0, and may never have "
            "been calculated; to be sure, open the workbook and save it again."
        )
    if has_hidden_rows:
        reading.note(f"{source.name} has hidden or filtered rows; they are read like any other.")
    return [
        Worksheet(partial(_rows, rows, top, left), name=name, file=file, hidden=hidden)
        for name, hidden, top, left, rows in contents
    ]


def small_sheets(source: Source) -> list[Worksheet]:
    """A quick look at a large XLSX workbook: its large sheets have their names, and no rows."""
    if not source.data.startswith(ZIP_MAGIC):
        return []
    _check_unpacked_size(source)
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            large = [m.filename for m in archive.infolist() if m.file_size > LARGE_PART_BYTES]
            if not large or not all(name.startswith("xl/worksheets/") for name in large):
                return []
            with zipfile.ZipFile(copy := io.BytesIO(), "w") as smaller:
                for name in set(archive.namelist()):
                    smaller.writestr(name, EMPTY_SHEET if name in large else archive.read(name))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        return []  # the damage is reported when the whole is opened
    glance = Source(source.name, copy.getvalue())
    return workbook_sheets(glance, "", Reading(glance, ReadOptions()))


def _rows(rows: list[list[Cell]], top: int, left: int) -> Iterator[Row]:
    margin: list[Cell] = [""] * left
    for number, cells in enumerate(rows, top + 1):
        if not is_blank(cells):
            yield number, margin + cells


def _check_unpacked_size(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _unreadable(source) from None
    if (size := sum(member.file_size for member in members)) > MOST_UNPACKED_BYTES:
        raise ReadError(
            f"{source.name} unpacks to {math.ceil(size / MEGABYTE):,} MB, over the limit of "
            f"{MOST_UNPACKED_BYTES // MEGABYTE} MB; copy the table alone into a new workbook."
        )


def _open(
    source: Source,
) -> tuple[list[tuple[str, bool, int, int, list[list[Cell]]]], bool, list[str]]:
    try:
        # -P keeps this folder, whose modules have common names, off the import path.
        done = subprocess.run(
            [sys.executable, "-P", str(OPENER)],
            input=source.data,
            capture_output=True,
            timeout=OPENING_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _unreadable(source) from None
    if done.returncode == 0:
        return marshal.loads(done.stdout)
    if b"ImportError" in done.stderr or b"ModuleNotFoundError" in done.stderr:
        raise ImportError(done.stderr.decode(errors="replace"))
    if any(sign in done.stderr for sign in TOO_MANY_CELLS):
        raise ReadError(
            f"{source.name} spans more cells than the limit allows, perhaps because of a stray "
            "entry far from the table; copy the table alone into a new workbook."
        )
    raise _unreadable(source)


def _unreadable(source: Source) -> ReadError:
    return ReadError(
        f"{source.name} is damaged, or is not a workbook; "
        "open it in a spreadsheet and save it again as XLSX or CSV."
    )
