import datetime
import io
import zipfile

import pytest

from fairroute.readers.limits import MOST_UNPACKED_BYTES
from tests.readers.files import (
    HEADER,
    ROWS,
    WORKBOOKS,
    demands,
    load,
    ods,
    refusal,
    said,
    shown,
    xlsx,
)

TABLE = [HEADER, *ROWS]


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_fault_is_named_by_its_row_on_the_sheet(save):
    rows = [[], [], *(["", *row] for row in TABLE), ["", "Shop", 48.3, 10.9, "lots", 1]]
    message = refusal(save({"Notes": [["Hello"]], "Monday": rows}))
    assert message.startswith('Row 8, column "demand" of sheet "Monday" has "lots"')


def test_two_sheets_of_stops_are_asked_about():
    data = xlsx({"Monday": TABLE, "Tuesday": TABLE[:-1]})
    assert said([refusal(data)], '"Monday" and "Tuesday"', "choose one")
    assert load(data, sheet="tuesday").stops == 2
    assert 'no sheet "Friday"' in refusal(data, sheet="Friday")


def test_a_hidden_sheet_gives_way_and_hidden_rows_are_mentioned():
    def hide(workbook):
        workbook["Old"].sheet_state = "hidden"
        workbook["New"].row_dimensions[3].hidden = True

    problem = load(xlsx({"New": TABLE, "Old": TABLE[:-1]}, hide))
    assert problem.stops == 3 and said(problem.notes, "hidden or filtered rows")


@pytest.mark.parametrize(("cell", "words"), [("#N/A", "#N/A"), ("=B2*2", "formulas are computed")])
def test_an_error_or_an_uncomputed_formula_is_not_a_blank(cell, words):
    data = xlsx({"Stops": [*TABLE, ["Shop", 48.3, 10.9, cell, 1]]})
    assert said([refusal(data)], "Row 6", '"demand"', words)


def test_a_total_may_be_an_uncomputed_formula():
    data = xlsx({"Stops": [*TABLE, ["Total", "", "", "=SUM(D2:D5)"]]})
    assert demands(load(data)) == [0, 24, 16, 21]


def test_typed_cells():
    rows = [
        ["no", "lat", "lon", "service", "depot"],
        [7, 48.3, 10.9, datetime.time(0, 7, 30), False],
        [8, 48.4, 10.8, "", True],
        [9, 48.2, 10.7, datetime.timedelta(hours=1), False],
    ]
    problem = load(xlsx({"Stops": rows}))
    assert problem.ids == ("8", "7", "9")
    assert shown(problem.service, problem.time_unit) == [0, 7.5, 60]


def test_ids_keep_the_zeros_of_their_number_format():
    rows = [["id", "lat", "lon", "demand"], [1, 48.3, 10.9, 0], [42, 48.4, 10.8, 7]]

    def pad(workbook):
        for row in (2, 3):
            workbook["Stops"][f"A{row}"].number_format = "00000"
            workbook["Stops"][f"C{row}"].number_format = "000"  # shown rounded
            workbook["Stops"][f"D{row}"].number_format = "00"

    plain, problem = load(xlsx({"Stops": rows})), load(xlsx({"Stops": rows}, pad))
    assert (problem.ids, demands(problem)) == (("00001", "00042"), [0, 7])
    assert (problem.distance == plain.distance).all()

    saved = zipfile.ZipFile(io.BytesIO(ods({"Stops": rows})))
    with zipfile.ZipFile(padded := io.BytesIO(), "w") as copy:
        for name in saved.namelist():
            copy.writestr(name, saved.read(name).replace(b"<text:p>42<", b"<text:p>042<"))
    assert load(padded.getvalue()).ids == ("1", "042")


def test_a_vehicle_merged_over_its_stops():
    rows = [[*row, van] for row, van in zip(TABLE, ["Van", "", "A", "", "B"], strict=True)]
    data = xlsx({"Stops": rows}, lambda workbook: workbook["Stops"].merge_cells("F3:F4"))
    assert load(data).current == ((1, 2), (3,))


def test_a_sheet_of_vehicles_gives_the_capacity():
    problem = load(xlsx({"Stops": TABLE, "Fleet": [["Van", "Capacity"], ["A", 40], ["B", 55]]}))
    assert problem.capacity == 55 and said(problem.warnings, "Mixed capacities", "40 to 55")


def test_a_sheet_of_distances_that_is_not_used_is_a_warning():
    problem = load(xlsx({"Stops": TABLE, "Distances": [[0, 1], [1, 0]]}))
    assert said(problem.warnings, "not used", '"Distances"')


def test_a_csv_opened_into_one_column():
    data = xlsx({"Stops": [[",".join(map(str, row))] for row in TABLE]})
    assert demands(load(data)) == [0, 24, 16, 21]


def test_a_stray_cell_far_away_takes_no_memory():
    data = xlsx({"Stops": TABLE}, lambda book: book["Stops"].cell(1_000_000, 16_000, "x"))
    assert "stray entry" in refusal(data)


def test_the_unpacked_size_is_capped():
    with (
        zipfile.ZipFile(
            data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        for _ in range(101):
            member.write(bytes(MOST_UNPACKED_BYTES // 100))
    assert "unpacks to 101 MB" in refusal(data.getvalue())


def test_another_zip_is_refused():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("stops.csv", "name,lat,lon")
    assert "not a workbook" in refusal(data.getvalue())
