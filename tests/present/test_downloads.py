"""Each download is opened by a reader that shares nothing with its writer."""

import csv
import io
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from email.message import Message
from email.utils import collapse_rfc2231_value
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest
import vrplib
from pypdf import PdfReader

import solver
from fairroute.present.comparison import compare
from fairroute.present.downloads import download, format_of, formats_for
from fairroute.present.plans import current_plan, found_plans
from fairroute.readers import ReadOptions, Source, read, read_file
from solver import InputError
from tests.present.cases import (
    ODD_NAMES,
    answer_of,
    compared,
    crew,
    planar,
    scattered,
    sweep,
    town,
)
from tests.shared_data import DATA, needs_shared

WARNING = "Time windows are not enforced."


@pytest.fixture(scope="module")
def routes():
    problem = replace(town(ODD_NAMES), name=ODD_NAMES[0], warnings=(WARNING,))
    answer = answer_of(problem, sweep(problem, 4, 2), sweep(problem, 4), balance="duration")
    return compared(problem, answer)


@pytest.fixture(scope="module")
def jobs():
    return compared(*crew())


def pdf_pages(comparison, **options):
    reader = PdfReader(io.BytesIO(download(comparison, "pdf", **options).data))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def workbook(comparison, **options):
    return openpyxl.load_workbook(io.BytesIO(download(comparison, "xlsx", **options).data))


def records(sheet):
    heads, *rows = sheet.values
    return [dict(zip(heads, row, strict=True)) for row in rows]


def csv_records(comparison):
    text = download(comparison, "csv").data.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def stops_of(plan):
    return sorted(route["stops"] for route in plan["routes"])


def test_the_pdf_has_the_summary_and_a_sheet_for_each_driver(routes):
    pages, answer = pdf_pages(routes), routes.basis
    efficient, fair = answer["efficient"], answer["fair"]
    assert f"Total distance {efficient['total']:.1f} km {fair['total']:.1f} km" in pages[0]
    assert pages[0].count(ODD_NAMES[0]) == 2  # title and footer
    assert "font lacks some of your characters (Chinese and Japanese)" in pages[0]
    for route in fair["routes"]:
        printed = [name.replace("東京", "□□ (stop 11 of your file)") for name in route["stops"]]
        (sheet,) = [page for page in pages[-4:] if f" 1 {printed[0]} " in page]
        places = [sheet.rindex(f" {order} {name} ") for order, name in enumerate(printed, 1)]
        assert places == sorted(places)
        hours, minutes = divmod(round(route["duration"]), 60)
        assert f"{route['distance']:.1f} km {hours} h {minutes:02} {route['load']:g} kg" in sheet
        assert WARNING in sheet


def test_the_pdf_is_all_vectors_and_warns_only_when_it_must():
    problem = town(["Łódź", "Αθήνα", "Москва"])
    comparison = compared(problem, answer_of(problem, [[1], [2, 3]], [[1, 2], [3]]))
    reader = PdfReader(io.BytesIO(download(comparison, "pdf").data))
    assert not any(page.images for page in reader.pages)
    assert [entry.title for entry in reader.outline] == ["Summary", "Route 1", "Route 2"]
    assert "Warnings" not in reader.pages[0].extract_text()
    assert "right-to-left" in pdf_pages(comparison, title="חיפה")[0]
    assert "(Hangul, Thai, symbols)" in pdf_pages(comparison, title="서울 ไทย 🚚")[0]


def test_pdfs_made_at_the_same_time_do_not_mix(routes):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(pdf_pages, [routes] * 3)) == [pdf_pages(routes)] * 3


def test_the_workbook_holds_the_plans_as_numbers(routes):
    book, answer = workbook(routes), routes.basis
    summary = {row[0]: row[1:3] for row in book["Summary"].values}
    plans = answer["efficient"], answer["fair"]
    assert summary["Total distance (km)"] == tuple(plan["total"] for plan in plans)
    assert summary["Gap (min)"] == pytest.approx([plan["unfairness"] for plan in plans])
    assert WARNING in summary
    for name, plan in zip(("Plan before", "Plan"), plans, strict=True):
        rows = records(book[name])
        for route in plan["routes"]:
            (number,) = [row["Route"] for row in rows if row["Stop"] == route["stops"][0]]
            own = [row for row in rows if row["Route"] == number]
            assert [row["Stop"] for row in own] == [*route["stops"], "Depot"]
            assert sum(row["Leg (km)"] for row in own) == pytest.approx(route["distance"])
            assert sum(row["Demand (kg)"] or 0 for row in own) == pytest.approx(route["load"])
            assert own[-1]["Arrives after (min)"] == pytest.approx(route["duration"])
    assert len(records(book["Moves"])) == 8


def test_no_cell_is_a_formula_or_a_link(routes, jobs):
    for comparison in (routes, jobs):
        book = workbook(comparison, title="=HYPERLINK(1)")
        cells = [cell for sheet in book for row in sheet.rows for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}
        assert not any(cell.hyperlink for cell in cells)
        assert {*ODD_NAMES, "=HYPERLINK(1)"} <= {cell.value for cell in cells}
        texts = [row[key] for row in csv_records(comparison) for key in row if key != "lon"]
        assert "'=1+1" in texts
        assert not any(text.lstrip().startswith(("=", "+", "-", "@")) for text in texts)
        assert set(ODD_NAMES) <= {text.removeprefix("'") for text in texts}


def table_source(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return Source("problem.csv", text.getvalue().encode())


def read_back(source, comparison, key):
    made = download(comparison, key)
    return read(source, ReadOptions(current=Source(made.name, made.data)))


@pytest.mark.parametrize("key", ["csv", "sol"])
@pytest.mark.parametrize(
    "names", [ODD_NAMES, ["Shop", "Shop", "shop", "Total", "1", "=a", "'=a", "=A", "＝a"]]
)
def test_routes_read_back_as_the_current_plan(key, names):
    rows = [[name, 48 + n / 100, -1.5 + n * n % 7 / 100, n + 1] for n, name in enumerate(names)]
    rows.insert(3, ["Depot", 48.1, -1.45, 0])
    source = table_source([["name", "lat", "lon", "demand"], *rows])
    problem = read(source)
    plan = sweep(problem, 3, 1)
    comparison = compared(problem, answer_of(problem, sweep(problem, 3), plan))
    assert sorted(map(list, read_back(source, comparison, key).current)) == sorted(plan)


@pytest.mark.parametrize("key", ["csv", "xlsx"])
def test_an_assignment_reads_back_as_the_current_plan(jobs, key):
    problem = jobs.problem
    rows = [
        [agent, job, problem.profit[a, j], problem.use[a, j], problem.capacity[a]]
        for a, agent in enumerate(problem.agents)
        for j, job in enumerate(problem.jobs)
    ]
    source = table_source([["agent", "job", "profit", "use", "capacity"], *rows])
    again = read_back(source, jobs, key)
    assert [[again.jobs[job] for job in own] for own in again.current] == [
        agent["jobs"] for agent in jobs.basis["fair"]["agents"]
    ]


def test_an_assignment_adds_up_in_every_format(jobs):
    fair, rows, pages = jobs.basis["fair"], records(workbook(jobs)["Plan"]), pdf_pages(jobs)
    assert sum(int(row["profit"]) for row in csv_records(jobs)) == fair["total"]
    assert f"Total profit {jobs.basis['efficient']['total']} {fair['total']}" in pages[0]
    for agent, sheet in zip(fair["agents"], pages[-4:], strict=True):
        own = [row for row in rows if row["Agent"] == agent["name"]]
        assert [row["Job"] for row in own] == agent["jobs"]
        assert sum(row["Workload"] for row in own) == agent["workload"]
        assert f"{agent['workload']} of {agent['capacity']} {agent['profit']}" in sheet
    assert "No jobs in this plan." in pages[-1]


def test_the_sol_file_is_read_by_vrplib(routes, tmp_path):
    path = tmp_path / "plan.sol"
    path.write_bytes(download(routes, "sol").data)
    solution, problem = vrplib.read_solution(path), routes.problem
    legs = [leg for route in solution["routes"] for leg in pairwise([0, *route, 0])]
    assert solution["cost"] == sum(problem.distance[leg] for leg in legs) / 1000
    named = sorted([problem.ids[stop] for stop in route] for route in solution["routes"])
    assert named == stops_of(routes.basis["fair"])


def test_the_json_is_the_result_and_the_comparison(routes):
    document = json.loads(download(routes, "json").data)
    assert {key: document[key] for key in routes.basis} == routes.basis
    comparison = document["comparison"]
    assert stops_of(comparison["after"]) == stops_of(document["fair"])
    assert comparison["measures"]["gini"]["after"] == pytest.approx(
        document["fair"]["spread"]["gini"]
    )
    was, now = (
        {stop: route["number"] for route in comparison[side]["routes"] for stop in route["stops"]}
        for side in ("before", "after")
    )
    assert {move["stop"]: (move["from"], move["to"]) for move in comparison["moves"]} == {
        stop: (was[stop], now[stop]) for stop in ODD_NAMES if was[stop] != now[stop]
    }


def features(comparison, kind):
    found = json.loads(download(comparison, "geojson").data)["features"]
    return [feature for feature in found if feature["properties"]["kind"] == kind]


def test_the_geojson_follows_the_routes(routes):
    names = {
        tuple(stop["geometry"]["coordinates"]): stop["properties"]["name"]
        for stop in features(routes, "stop") + features(routes, "depot")
    }
    assert all(-2 < longitude < -1 and 48 < latitude < 49 for longitude, latitude in names)
    for side, key in (("before", "efficient"), ("after", "fair")):
        drawn = {
            tuple(names[tuple(at)] for at in line["geometry"]["coordinates"]): line["properties"][
                "distance"
            ]
            for line in features(routes, "route")
            if line["properties"]["side"] == side
        }
        planned = routes.basis[key]["routes"]
        assert drawn == {("Depot", *r["stops"], "Depot"): r["distance"] for r in planned}


def test_an_open_route_over_the_date_line():
    problem = planar([(179, -17), (-179, -15)], geometry="geographic")
    comparison = compared(problem, answer_of(problem, [[1]], frontier=True, open_routes=True))
    (line,) = features(comparison, "route")
    assert line["geometry"]["coordinates"] == [[[179, -17], [180, -16]], [[-180, -16], [-179, -15]]]
    assert [row["Stop"] for row in records(workbook(comparison)["Plan"])] == ["1"]


def test_a_shared_comparison_gives_no_other_plan_away():
    problem = scattered(12)
    answer = answer_of(problem, *(sweep(problem, 3, turn) for turn in range(3)), frontier=True)
    first, second, other = found_plans(answer)
    comparison = compare(problem, first, second)

    def contents(whole_run):
        texts = [download(comparison, key, whole_run=whole_run).data for key in ("json", "html")]
        cells = [list(sheet.values) for sheet in workbook(comparison, whole_run=whole_run)]
        return [text.decode().replace(",", "") for text in texts] + [str(cells)]

    marks = (f'"total": {other.total}', f"Total distance: {other.total}", f" {other.total},")
    assert all(mark in text for mark, text in zip(marks, contents(True), strict=True))
    assert not any(mark in text for mark, text in zip(marks, contents(False), strict=True))
    assert "The trade-off" in " ".join(pdf_pages(comparison))
    assert "The trade-off" not in " ".join(pdf_pages(comparison, whole_run=False))


AWKWARD = {
    "one stop": (planar([(0, 0), (3, 4)]), [[1]]),
    "all in one place": (planar([(5, 5)] * 4, geometry="geographic"), [[1], [2, 3]]),
    "on a line": (planar([(0, n) for n in range(4)], geometry="schematic"), [[1], [2, 3]]),
    "no coordinates": (scattered(3, coordinates=None, demand=[0] * 4), [[1], [2, 3]]),
    "vast names": (town(["word " * 900, "x" * 40_000, "a\nb\x00\x1b"]), [[1], [2, 3]]),
    "many routes": (scattered(60), [[stop] for stop in range(1, 61)]),
    "a long route": (scattered(160), [list(range(1, 160)), [160]]),
    "many warnings": (scattered(2, warnings=tuple(f"No {n}." * 40 for n in range(60))), [[1, 2]]),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_problems_download_in_every_format(case):
    problem, plan = AWKWARD[case]
    problem = replace(problem, name=problem.names[-1] + problem.names[1], current=((1,),))
    answer = answer_of(problem, plan, plan[::-1])
    comparison = compare(problem, current_plan(answer), found_plans(answer)[-1])
    assert all(download(comparison, form.key).data for form in formats_for(problem)[2:])
    assert f"Route {len(plan)} " in " ".join(pdf_pages(comparison))
    assert len(records(workbook(comparison)["Plan"])) == problem.stops + len(plan)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Monday.xlsx", "Monday-fair-plan.csv"),
        ("../../etc/passwd", "etc-passwd-fair-plan.csv"),
        ('a"\r\nSet-Cookie: b', "a-Set-Cookie-b-fair-plan.csv"),
        ("Łódź 東京", "Łódź-東京-fair-plan.csv"),
        ("\u202e...", "fair-plan.csv"),
        ("x" * 999, "x" * 50 + "-fair-plan.csv"),
    ],
)
def test_file_names_are_safe(routes, title, name):
    made = download(routes, "csv", title)
    assert made.name == name
    assert made.disposition.isascii() and made.disposition.isprintable()
    header = Message()
    header["Content-Disposition"] = made.disposition
    _, last = header.get_params(header="Content-Disposition")[-1]
    assert collapse_rfc2231_value(last) == name


def test_a_format_that_does_not_apply_is_refused(routes, jobs):
    assert format_of("out/Plan.PDF", routes.problem).content_type == "application/pdf"
    with pytest.raises(InputError, match=r"no download format 'docx'; use one of \.pdf"):
        format_of("plan.docx", routes.problem)
    with pytest.raises(InputError, match="An assignment has no routes"):
        download(jobs, "sol")
    with pytest.raises(InputError, match="no coordinates"):
        format_of("plan.geojson", scattered(3, coordinates=None))


def test_importing_the_downloads_loads_nothing_heavy():
    code = "import sys, fairroute.present.downloads; print(*sys.modules)"
    root = Path(solver.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=root).split()
    assert not {"django", "reportlab", "xlsxwriter", "folium", "matplotlib", "numba"} & set(loaded)


@needs_shared
def test_the_sample_of_odd_names_from_file_to_download_and_back():
    path = DATA / "sheets" / "odd_names.csv"
    with path.open(encoding="utf-8-sig", newline="") as file:
        typed = {row["name"] for row in csv.DictReader(file)}
    problem = read_file(path)
    answer = solver.frontier(problem, solver.Options(vehicles=3, capacity=100, threads=1)).to_json()
    comparison = compared(problem, answer)
    assert typed - {"Depot"} <= set(ODD_NAMES)  # which the other tests use
    assert {row["Stop"] for row in records(workbook(comparison)["Plan"])} == typed
    text = " ".join(pdf_pages(comparison))
    assert {name for name in typed if name not in text} == {"東京"}
    again = read_back(Source.from_path(path), comparison, "csv")
    routes = sorted([again.ids[stop] for stop in route] for route in again.current)
    assert routes == stops_of(comparison.after.plan.data)
