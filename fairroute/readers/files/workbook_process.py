"""A script that `workbook` runs: a workbook on standard input, its cells on standard output.

It imports nothing of the package, so that it starts in a few hundredths of a second.
"""

import contextlib
import datetime
import io
import marshal
import re
import runpy
import sys
import zipfile
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 700 << 20
MOST_CELLS = 12_000_000  # over all sheets, blanks included: twice what the unpacked limit can hold
HIDDEN_ROW = re.compile(rb'<row [^>]*hidden="(?:1|true)"')
FORMULA_CELL = re.compile(
    rb'<c (?P<place>r="(?P<column>[A-Z]+)\d+")(?P<marks>[^>]*)>'
    rb"<f\b[^>]*?(?:/>|>(?P<formula>[^<]*)</f>)"
    rb"(?:<v ?/>|<v>(?P<value>[^<]*)</v>)?</c>"
)
# A library that cannot calculate asks for it to be done on opening. A spreadsheet clears that.
AWAITS_CALCULATION = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calcOnSave="(?:0|false)"')
ODS_ERROR = re.compile(
    rb"<table:table-cell ([^>]*)(?<!/)>\s*<text:p>(#[^<]{2,20}|[A-Za-z]{3,6} ?: ?5\d\d)</text:p>"
)
ODS_FORMULA = re.compile(
    rb'<table:table-cell ([^>]*table:formula="(?:\w+:)?=?([^"]*)"[^>]*?)(?:/>|></table:table-cell>)'
)
ODS_VALUE = re.compile(rb'(?:office|calcext):[a-z-]*value(?:-type)?="[^"]*"')
ODS_ANSWER = re.compile(rb'office:(?:[a-z]+-value=|value="(?!0"))')
MOST_DOUBTS = 50
STYLED_WHOLE = re.compile(rb'<c (r="\w+") s="(\d+)"(?: t="n")?><v>(\d+)</v>')
ODS_PADDED = re.compile(rb"<table:table-cell ([^>]*)><text:p>(0\d{1,17})</text:p>")


def main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    doubts: list[str] = []
    data, has_hidden_rows = _as_shown(sys.stdin.buffer.read(), doubts)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells, faults = [], 0, dict(enumerate(_xls_faults(data)))
    for at, about in enumerate(workbook.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            if (cells := cells + sheet.height * sheet.width) > MOST_CELLS:
                raise MemoryError
            top, left = sheet.start or (0, 0)
            hidden = about.visible != SheetVisibleEnum.Visible
            rows = _rows(sheet, top, left)
            for (row, column), text in faults.get(at, {}).items():
                if 0 <= row - top < len(rows) and 0 <= column - left < len(rows[0]):
                    rows[row - top][column - left] = text
            sheets.append((about.name, hidden, top, left, rows))
    sys.stdout.buffer.write(marshal.dumps((sheets, has_hidden_rows, doubts[:MOST_DOUBTS])))


def _xls_faults(data: bytes) -> list[dict[tuple[int, int], str]]:
    if data.startswith(b"PK"):
        return []
    # By its path, since an import would load the whole package.
    return runpy.run_path(str(Path(__file__).with_name("xls_errors.py")))["faulty_cells"](data)


def _as_shown(data: bytes, doubts: list[str]) -> tuple[bytes, bool]:
    """The workbook with some cells turned into the text that its author sees.

    The library reads #N/A, and a formula that was never computed, as an empty cell, and 007 as 7.
    `doubts` gains the formulas whose stored 0 may or may not be their answer.
    """
    if not data.startswith(b"PK"):
        return data, False
    archive = zipfile.ZipFile(io.BytesIO(data))
    changed, has_hidden_rows, digits = {}, False, _padding_styles(archive)
    awaits_calculation = "xl/workbook.xml" in archive.namelist() and bool(
        AWAITS_CALCULATION.search(archive.read("xl/workbook.xml"))
    )
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            xml = archive.read(name)
            has_hidden_rows |= b' hidden="' in xml and bool(HIDDEN_ROW.search(xml))
            mended = xml.replace(b' t="e"', b' t="str"')
            if b"<f>" in xml or b"<f " in xml:
                mended = _with_formulas_shown(mended, awaits_calculation, doubts)
            if digits:
                mended = STYLED_WHOLE.sub(partial(_padded, digits), mended)
        elif name == "content.xml":
            xml = archive.read(name)
            mended = ODS_PADDED.sub(_padded_ods, xml) if b"<text:p>0" in xml else xml
            mended = ODS_ERROR.sub(lambda cell: _ods_text(*cell.groups()), mended)
            if b"table:formula" in xml:
                mended = ODS_FORMULA.sub(_ods_formula, mended)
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


def _padding_styles(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The digits of each XLSX cell style whose number format is all zeros."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {
        form.get("numFmtId"): form.get("formatCode", "")
        for form in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {b"%d" % at: len(code) for at, code in enumerate(used) if re.fullmatch("00+", code)}


def _padded(digits: dict[bytes, int], cell: re.Match[bytes]) -> bytes:
    place, style, number = cell.groups()
    if style not in digits:
        return cell[0]
    return b'<c %s t="str"><v>%s</v>' % (place, number.zfill(digits[style]))


def _padded_ods(cell: re.Match[bytes]) -> bytes:
    value = b'office:value="%d"' % int(cell[2])
    if value not in cell[1]:  # text already, or a figure that is only shown rounded
        return cell[0]
    return cell[0].replace(value, b"").replace(b'value-type="float"', b'value-type="string"')


def _ods_text(attributes: bytes, text: bytes) -> bytes:
    kept = ODS_VALUE.sub(b"", attributes)
    return b'<table:table-cell %s office:value-type="string"><text:p>%s</text:p>' % (kept, text)


def _ods_formula(cell: re.Match[bytes]) -> bytes:
    """A formula that shows nothing, and stores nothing or 0, was never calculated."""
    if ODS_ANSWER.search(cell[1]):
        return cell[0]
    return _ods_text(cell[1], b"=" + cell[2]) + b"</table:table-cell>"


def _with_formulas_shown(xml: bytes, awaits_calculation: bool, doubts: list[str]) -> bytes:
    """Each formula that has no answer becomes its text. XlsxWriter stores 0 for no answer."""
    cells = FORMULA_CELL.finditer(xml) if awaits_calculation else ()
    answered = {cell["column"] for cell in cells if cell["value"] not in (None, b"", b"0")}

    def shown(cell: re.Match[bytes]) -> bytes:
        is_placeholder = awaits_calculation and cell["value"] == b"0"
        if is_placeholder and cell["column"] in answered:
            doubts.append(cell["place"][3:-1].decode())
            return cell[0]
        # With t="str" and no value it was computed, and the answer was an empty text.
        if is_placeholder or not (cell["value"] or b't="str"' in cell["marks"]):
            formula = cell["formula"] or "…".encode()
            return b'<c %s t="str"><v>=%s</v></c>' % (cell["place"], formula)
        return cell[0]

    return FORMULA_CELL.sub(shown, xml)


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
