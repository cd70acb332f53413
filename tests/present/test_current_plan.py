"""The saving against the current plan, and the drivers and numbers that routes keep."""

import csv
import io
import json
from dataclasses import replace
from itertools import permutations

import openpyxl
import pytest
from pypdf import PdfReader

from fairroute.cli.printout import printout
from fairroute.present import sentences
from fairroute.present.comparison import compare
from fairroute.present.downloads import download
from fairroute.present.plans import find_plan, plans_of
from fairroute.present.visiting_order import opening_pair, order_choices, order_note
from fairroute.readers import ReadOptions, Source, read
from solver import Options, frontier
from tests.present.cases import answer_of, planar, scattered, sweep

# Two streets from the depot. In row order Ann drives 30 + 20 + 10 + 20 = 80, and at best 60.
# Bo drives 40 + 20 + 20 = 80 either way. The efficient plan is today's in its best order.
STREETS = planar(
    [(0, 0), (30, 0), (10, 0), (20, 0), (0, 40), (0, 20)],
    current=((1, 2, 3), (), (4, 5)),
    drivers=("Ann", "Idle", "=Bo <b>"),
    current_is_ordered=False,
    capacity=3,
)


@pytest.fixture(scope="module")
def answer():
    return frontier(STREETS, Options(vehicles=2, threads=1)).to_json()


def test_a_plan_with_no_sequence_is_measured_in_its_best_order(answer):
    comparison = compare(STREETS, *opening_pair(STREETS, answer))
    assert (comparison.before.total, comparison.after.total) == (140, 140)
    assert "less driving" not in sentences.lead(comparison)
    assert order_note(comparison) == (
        "Your file gives no visiting order. The current plan is measured with each route in its "
        "best order: 140. In row order it would be 160."
    )
    assert [(c.title, c.chosen) for c in order_choices(comparison)] == [
        ("Best order", True),
        ("Row order", False),
    ]
    assert "In row order it would be 160." in " ".join(printout(STREETS, answer).split())


def test_a_saving_against_row_order_is_called_overstated(answer):
    comparison = compare(STREETS, find_plan(answer, "current"), find_plan(answer, "fair"))
    assert "12.5% less driving than the current plan in row order," in sentences.lead(comparison)
    said = json.loads(download(comparison, "json").data)["comparison"]["current_order"]
    assert "overstated" in said and "best order would make it 140" in said


def test_a_given_sequence_is_measured_as_given(answer):
    problem = replace(STREETS, current_is_ordered=True)
    comparison = compare(problem, *opening_pair(problem, answer))
    assert comparison.before.total == 160
    assert order_note(comparison).startswith("The current plan is measured in given order: 160. E")


def test_a_run_with_no_best_order_never_opens_on_row_order(answer):
    old = answer | {"current": {k: v for k, v in answer["current"].items() if k != "resequenced"}}
    assert opening_pair(STREETS, old)[0].key == "efficient"
    assert find_plan(old, "resequenced") is None
    comparison = compare(STREETS, find_plan(old, "current"), find_plan(old, "fair"))
    assert "any saving is overstated" in order_note(comparison)
    assert order_choices(comparison) == []


def test_every_download_names_the_drivers(answer):
    comparison = compare(STREETS, *opening_pair(STREETS, answer))
    files = {
        key: download(comparison, key).data
        for key in ("csv", "xlsx", "json", "geojson", "pdf", "html")
    }
    expected = {(1, "Ann"), (2, "=Bo <b>")}
    rows = list(csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))))
    assert {(row["vehicle"], row["driver"]) for row in rows} == {("1", "Ann"), ("2", "'=Bo <b>")}
    _, *visits = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))["Plan"].values
    assert {(row[0], row[-1]) for row in visits} == {(f"Route {n}", who) for n, who in expected}
    routes = json.loads(files["json"])["comparison"]["after"]["routes"]
    assert {(route["number"], route["driver"]) for route in routes} == expected
    features = [each["properties"] for each in json.loads(files["geojson"])["features"]]
    assert {(each["route"], each["driver"]) for each in features if each["route"]} == expected
    outline = PdfReader(io.BytesIO(files["pdf"])).outline
    assert [entry.title for entry in outline[1:]] == ["Ann (R1)", "=Bo <b> (R2)"]
    assert b"=Bo &lt;b&gt; (R2)" in files["html"] and b"<b>" not in files["html"]
    assert printout(STREETS, answer).count("Ann (R1)") >= 2


def test_a_file_that_numbers_its_routes_keeps_its_numbers(answer):
    problem = replace(STREETS, drivers=("12", "5", "3"))
    comparison = compare(problem, *opening_pair(problem, answer))
    assert {duty.name: sorted(duty.items) for duty in comparison.after.duties} == {
        "Route 12": [1, 2, 3],
        "Route 3": [4, 5],
    }
    assert download(comparison, "sol").data.startswith(b"Route #3: ")


@pytest.mark.parametrize("drivers", [(), ("Ann", "Bo", "Cy")])
def test_a_plan_keeps_its_numbers_whatever_it_is_compared_with(drivers):
    problem = scattered(30)
    if drivers:
        problem = replace(problem, current=sweep(problem, 3, 2), drivers=drivers)
    # Each plan is a little further round, so numbers passed from plan to plan would rotate.
    turned = [sweep(problem, 3, turn) for turn in (0, 4, 8, 12)]
    plans = plans_of(answer_of(problem, *turned, frontier=True)).values()
    names = {plan.key: set() for plan in plans}
    for pair in permutations(plans, 2):
        for side in compare(problem, *pair).sides:
            names[side.plan.key].add(tuple((duty.name, duty.items) for duty in side.duties))
    assert len(names) == 4 + bool(drivers)
    assert all(len(ways) == 1 for ways in names.values())


def test_the_drivers_come_back_with_a_downloaded_plan():
    rows = "name,x,y,driver\nDepot,0,0,\nA,30,0,Ann\nB,0,40,=Bo\nC,10,0,Ann\nD,0,20,=Bo\n"
    problem = read(Source("day.csv", rows.encode()))
    answer = answer_of(problem, [[2, 4], [3, 1]])
    plan = download(compare(problem, *opening_pair(problem, answer)), "csv")
    again = read(Source("day.csv", rows.encode()), ReadOptions(current=Source("a.csv", plan.data)))
    assert dict(zip(again.drivers, again.current, strict=True)) == {"Ann": (3, 1), "=Bo": (2, 4)}
    assert again.current_is_ordered
