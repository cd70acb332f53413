"""Finds the cells of an XLS workbook that the library reads as blank, but that hold a fault.

The layouts are those of Microsoft's [MS-CFB] and [MS-XLS]. Like `workbook_process`, which uses it,
this imports nothing of the package.
"""

import struct
from collections.abc import Iterator

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
UNCALCULATED = "=…"  # the formula itself is stored compiled
FORMULA, END, SHEET, ROW_INDEX, BOOLEAN_OR_ERROR, BEGIN = 0x06, 0x0A, 0x85, 0xD7, 0x205, 0x809
ERROR_RESULT, EMPTY_RESULT = 2, 3
LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain
SMALL_STREAM, SMALL_SECTOR, ENTRY_BYTES = 4096, 64, 128

FaultyCells = dict[tuple[int, int], str]  # by row and column


def faulty_cells(data: bytes) -> list[FaultyCells]:
    """For each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    starts = [_numbers(body[:4])[0] for kind, body in _records(stream, 0) if kind == SHEET]
    return [_on_sheet(stream, start) for start in starts]


def _on_sheet(stream: bytes, start: int) -> FaultyCells:
    errors, empty, saved_by_excel = FaultyCells(), FaultyCells(), False
    for kind, body in _records(stream, start):
        saved_by_excel |= kind == ROW_INDEX
        if kind == BOOLEAN_OR_ERROR and body[7]:
            errors[struct.unpack_from("<HH", body)] = ERRORS.get(body[6], "#N/A")
        elif kind == FORMULA and body[12:14] == b"\xff\xff":
            if body[6] == ERROR_RESULT:
                errors[struct.unpack_from("<HH", body)] = ERRORS.get(body[8], "#N/A")
            elif body[6] == EMPTY_RESULT and not body[14]:
                empty[struct.unpack_from("<HH", body)] = UNCALCULATED
    # A library stores an empty text for every formula; Excel only where that is the answer.
    return errors if saved_by_excel else errors | empty


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """To the end of the part that begins here, which may have charts inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        if not (depth := depth + (kind == BEGIN) - (kind == END)):
            return


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << data[30]
    body, header = data[size:], _numbers(data[44:512])
    directory, small_table, more, table_sectors = header[1], header[4], header[6], header[8:]
    for _ in range(min(header[7], len(body) // size)):
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        table_sectors += listed
    table = _numbers(b"".join(body[at * size : (at + 1) * size] for at in table_sectors))
    entries = _chain(body, size, table, directory)
    for at in range(0, len(entries), ENTRY_BYTES):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            first, length = _numbers(entries[at + 116 : at + 124])
            if length >= SMALL_STREAM:
                return _chain(body, size, table, first)
            small = _chain(body, size, table, _numbers(entries[116:120])[0])
            links = _numbers(_chain(body, size, table, small_table))
            return _chain(small, SMALL_SECTOR, links, first)
    return b""


def _chain(body: bytes, size: int, links: list[int], at: int) -> bytes:
    sectors: list[bytes] = []
    while at < min(LAST_SECTOR, len(links)) and len(sectors) < len(links):  # damage can loop
        sectors.append(body[at * size : (at + 1) * size])
        at = links[at]
    return b"".join(sectors)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
