"""A script that `workbook` runs: a workbook on standard input, its cells on standard output.

It imports nothing of the package, so that it starts in a few hundredths of a second.
"""

import contextlib
import datetime
import io
import marshal
import re
import sys
import zipfile
from functools import partial
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 700 << 20
MOST_CELLS = 12_000_000  # over all sheets, blanks included: twice what the unpacked limit can hold
HIDDEN_ROW = re.compile(rb'<row [^>]*hidden="(?:1|true)"')
UNCOMPUTED = re.compile(rb"<c (r=\"\w+\")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>")
STYLED_WHOLE = rb'<c (r="\w+") s="%d"(?: t="n")?><v>(\d+)</v>'
ODS_PADDED = re.compile(rb"<table:table-cell ([^>]*)><text:p>(0\d{1,17})</text:p>")


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    data, has_hidden_rows = _as_shown(sys.stdin.buffer.read())
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            if (cells := cells + sheet.height * sheet.width) > MOST_CELLS:
                raise MemoryError
            top, left = sheet.start or (0, 0)
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append((about.name, hidden, top, left, _rows(sheet, top, left)))
    sys.stdout.buffer.write(marshal.dumps((sheets, has_hidden_rows)))


def _as_shown(data: bytes) -> tuple[bytes, bool]:
    """The workbook with some cells turned into the text that its author sees.

    The library reads #N/A, and a formula that was never computed, as an empty cell, and 007 as 7.
    """
    if not data.startswith(b"PK"):
        return data, False
    archive = zipfile.ZipFile(io.BytesIO(data))
    changed, has_hidden_rows, digits = {}, False, _padding_styles(archive)
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            has_hidden_rows |= b' hidden="' in xml and bool(HIDDEN_ROW.search(xml))
            mended = xml.replace(b' t="e"', b' t="str"')
            if b"<f>" in xml:
                mended = UNCOMPUTED.sub(_formula_as_text, mended)
            for style, width in digits.items():
                mended = re.sub(STYLED_WHOLE % style, partial(_padded, width), mended)
        elif name == "content.xml":
            xml = archive.read(name)
            mended = ODS_PADDED.sub(_padded_ods, xml) if b"<text:p>0" in xml else xml
        else:
            continue
        if mended != xml:
            changed[name] = mended
    if not changed:
        return data, has_hidden_rows
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
        for name in archive.namelist():
            rewritten.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue(), has_hidden_rows


def _padding_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    """The digits of each XLSX cell style whose number format is all zeros."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {
        form.get("numFmtId"): form.get("formatCode", "")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {style: len(code) for style, code in enumerate(used) if re.fullmatch("00+", code)}


def _padded(width: int, cell: re.Match[bytes]) -> bytes:
    return b'<c %s t="str"><v>%s</v>' % (cell[1], cell[2].zfill(width))


def _padded_ods(cell: re.Match[bytes]) -> bytes:
    value = b'office:value="%d"' % int(cell[2])
    if value not in cell[1]:  # text already, or a figure that is only shown rounded
        return cell[0]
    return cell[0].replace(value, b"").replace(b'value-type="float"', b'value-type="string"')


def _formula_as_text(cell: re.Match[bytes]) -> bytes:
    if b't="str"' in cell.group():  # computed, and the answer was an empty text
        return cell.group()
    return b'<c %s t="str"><v>=%s</v></c>' % cell.groups()


def _rows(sheet: CalamineSheet, top: int, left: int) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=True)
    for row in rows:
        if not {str, float}.issuperset(map(type, row)):
            row[:] = map(_plain, row)
    # A name merged down over several rows stands for each of them.
    for (first, column), (last, last_column) in sheet.merged_cell_ranges or ():
        if column == last_column and 0 <= column - left < sheet.width and first >= top:
            merged = rows[first - top : last - top + 1]
            if merged and isinstance(name := merged[0][column - left], str):
                for row in merged:
                    row[column - left] = name
    return rows


def _plain(cell: Any) -> str | float:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return float(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


if __name__ == "__main__":
    main()
