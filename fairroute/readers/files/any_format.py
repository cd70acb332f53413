"""Any tabular file as sheets."""

import re
from dataclasses import replace
from itertools import islice

from fairroute.readers.errors import ReadError, empty_file_error
from fairroute.readers.files.cells import Worksheet, text_of
from fairroute.readers.files.decoding import decode
from fairroute.readers.files.delimited import HeaderScore, delimited_sheet
from fairroute.readers.files.workbook import is_workbook, workbook_sheets
from fairroute.readers.limits import check_bytes
from fairroute.readers.options import Source
from fairroute.readers.reading import Reading

OTHER_FORMS = (
    (re.compile(r"\s*<(?:\?xml|!doctype|html|table|kml|gpx)", re.IGNORECASE), "HTML or XML"),
    (re.compile(r'\s*(?:\{\s*"|\[\s*[\[{])'), "JSON"),
)
SAMPLE_ROWS = 20


def sheets_of(
    source: Source, reading: Reading, score: HeaderScore, text: str | None = None
) -> list[Worksheet]:
    """The sheets that hold something. Pass the `text` if it has been decoded already."""
    check_bytes(len(source.data), source.name)
    file = "" if source is reading.source else source.name
    if is_workbook(source.data):
        sheets = workbook_sheets(source, file, reading)
    else:
        text = decode(source, reading) if text is None else text
        for opening, form in OTHER_FORMS:
            if opening.match(text):
                raise ReadError(
                    f"{source.name} is {form}, which is not read; save the table as CSV or XLSX."
                )
        sheets = [delimited_sheet(text, file, score)]
    sheets = [_unpacked(sheet, score) for sheet in sheets if next(sheet.rows(), None)]
    if not sheets:
        raise empty_file_error(source.name)
    return sheets


def _unpacked(sheet: Worksheet, score: HeaderScore) -> Worksheet:
    """A CSV that a spreadsheet opened with the wrong separator has each row in one cell."""
    sample = [
        [cell for cell in cells if cell != ""] for _, cells in islice(sheet.rows(), SAMPLE_ROWS)
    ]
    packed = [row for row in sample if len(row) == 1 and re.search("[,;\t]", text_of(row[0]))]
    if any(len(row) > 1 for row in sample) or 2 * len(packed) <= len(sample):
        return sheet
    lines, last = [], 0
    for number, cells in sheet.rows():
        lines.append("\n" * (number - last - 1) + " ".join(map(text_of, cells)).strip())
        last = number
    inner = delimited_sheet("\n".join(lines), sheet.file, score)
    return replace(inner, name=sheet.name, hidden=sheet.hidden, unsplit=sheet)
