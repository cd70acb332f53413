from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from fairroute.present import charts
from fairroute.present.charts import sketch
from fairroute.present.charts.axes import Axis
from fairroute.present.palette import ACCENT
from fairroute.present.plans import current_plan
from tests.present.cases import ODD_NAMES, answer_of, compared, crew, planar, scattered, sweep, town


def parsed(drawing):
    """An XML parser refuses any text that was not escaped."""
    root = ElementTree.fromstring(drawing.svg())
    for element in root.iter():
        element.tag = element.tag.partition("}")[2]
    assert root.get("role") == "img" and root.get("aria-label")
    return root


def texts(root, tag="text"):
    return [element.text for element in root.iter(tag)]


def frontier(current_total=None):
    problem = scattered(4, current=((1, 2), (3, 4)) if current_total else None)
    answer = answer_of(problem, sweep(problem, 2), frontier=True)
    points = [(100, 80, 80), (101, 20, 20), (104, 10, 5)]
    answer["plans"] = [
        answer["plans"][0] | {"total": t, "unfairness": u, "bound": b, "proven": u == b}
        for t, u, b in points
    ]
    if current_total:
        answer["current"] |= {"total": current_total, "unfairness": 90}
    return answer


def chart_with_current(total, selected=None):
    answer = frontier(total)
    return parsed(charts.trade_off(answer, selected, 560, current=current_plan(answer)))


def points_of(root):
    return {g.get("data-plan"): g for g in root.iter("g") if g.get("data-plan")}


def test_the_trade_off_places_and_marks_each_plan():
    root = chart_with_current(102, "104")
    points = points_of(root)
    assert {key: g.get("class") for key, g in points.items()} == {
        "efficient": "point proven",
        "101": "point knee proven",
        "104": "point picked",
        "current": "point",
    }
    x, y = ([float(g.get(name)) for g in points.values()] for name in ("data-x", "data-y"))
    assert [(at - x[0]) / (x[2] - x[0]) for at in x] == pytest.approx([0, 0.25, 1, 0.5], abs=0.01)
    fractions = [(at - y[0]) / (y[2] - y[0]) * 70 for at in y]
    assert fractions == pytest.approx([0, 60, 70, -10], abs=0.1) and y[2] > y[0]
    assert [key for key, g in points.items() if g.find("g").get("opacity") is None] == ["104"]
    assert {"Proven", "Best found", "Suggested", "Current plan"} <= set(texts(root))


@pytest.mark.parametrize(("total", "extra"), [(160, "60%"), (50, "−50%")])
def test_a_far_off_current_plan_has_a_tick_of_its_own_beyond_the_scale(total, extra):
    root = chart_with_current(total)
    ticks = {t.text: float(t.get("x")) for t in root.iter("text") if t.text.endswith("%")}
    x = {key: float(point.get("data-x")) for key, point in points_of(root).items()}
    assert x["current"] == ticks.pop(extra) and x["104"] == ticks["4%"]
    assert not min(ticks.values()) - 40 < x["current"] < max(ticks.values()) + 40
    assert x["104"] - x["efficient"] > 280 and 0 < x["current"] < 560


def test_no_line_suggests_plans_between_just_two():
    answer = frontier()
    for plans, joined in ((answer["plans"], [3]), (answer["plans"][::2], [])):
        root = parsed(charts.trade_off(answer | {"plans": plans}))
        lines = [line for line in root.iter("polyline") if line.get("stroke") == ACCENT]
        assert [len(line.get("points").split()) for line in lines] == joined


def test_there_is_no_chart_before_there_is_a_figure():
    empty = frontier() | {"plans": []}
    assert charts.trade_off(empty) is None and charts.progress(empty) is None


def test_progress_steps_down_to_meet_its_bound():
    answer = frontier()
    moments = [(0.1, 80, None), (0.5, 40, 5), (1.0, 19.999, 19.999)]
    answer["stats"]["history"] = [
        {"seconds": s, "unfairness": u, "bound": b} for s, u, b in moments
    ]
    root = parsed(charts.progress(answer))
    assert {"Best plan found: 20", "Bound: 20"} <= set(texts(root))
    lines = [line.get("points").split() for line in root.iter("polyline")]
    bound, best = [line for line in lines if len(line) > 2]
    assert bound[-1] == best[-1]
    heights = [float(corner.split(",")[1]) for corner in best]
    assert heights == sorted(heights)


def test_workload_charts_show_names_as_typed_and_bars_to_scale():
    comparison = compared(*crew())
    assert set(ODD_NAMES[:3]) <= set(texts(parsed(charts.before_and_after(comparison))))
    root = parsed(charts.capacity(comparison, comparison.after))
    for row, agent in zip(root.iter("g"), comparison.basis["fair"]["agents"], strict=True):
        assert texts(row) == [agent["name"], f"{agent['workload']} of {agent['capacity']}"]
        corners = [bar.get("points").replace(",", " ").split() for bar in row.iter("polygon")]
        room, used = (float(bar[2]) - float(bar[0]) for bar in corners)
        assert used / room == pytest.approx(agent["workload"] / agent["capacity"], abs=0.01)


def test_each_route_moves_the_way_its_workload_does():
    problem = scattered(20)
    comparison = compared(problem, answer_of(problem, sweep(problem, 4), sweep(problem, 5)))
    drawn = {g.get("data-route"): g for g in parsed(charts.before_and_after(comparison)).iter("g")}
    for row in comparison.rows:
        dots = [float(dot.get("cx")) for dot in drawn[str(row.number)].iter("circle")]
        assert len(dots) == (2 if row.before else 1)
        assert all((new > old) == (row.change > 0) for old, new in pairwise(dots))


def test_the_map_names_every_stop_and_marks_those_that_move():
    problem = town(ODD_NAMES)
    comparison = compared(problem, answer_of(problem, sweep(problem, 4), sweep(problem, 4, 1)))
    root = parsed(sketch.plan_map(comparison, comparison.after, 480, 400))
    marks = {
        g.findtext("title").rpartition(": Route")[0]: g
        for g in root.iter("g")
        if g.findtext("title")
    }
    assert set(ODD_NAMES) <= set(marks)
    diamonds = {name for name in ODD_NAMES if marks[name].find("polygon") is not None}
    assert diamonds == {move.name for move in comparison.moves} != set()


def test_the_map_has_north_up_and_takes_the_short_way_over_the_date_line():
    problem = replace(planar([(179.5, 0), (179, 0), (-179, 1)]), geometry="geographic")
    comparison = compared(problem, answer_of(problem, [[1, 2]]))
    root = parsed(sketch.plan_map(comparison, comparison.after, 480, 400))
    west, north_east = (
        (float(c.get("cx")), float(c.get("cy")))
        for c in sorted(root.iter("circle"), key=lambda c: float(c.get("cx")))
    )
    assert north_east[0] - west[0] == pytest.approx(2 * (west[1] - north_east[1]), rel=0.01)


@pytest.mark.parametrize("open_routes", [False, True])
def test_a_far_depot_does_not_shrink_a_drivers_map(open_routes):
    problem = planar([(-900, 700), *((n * 3, n * n % 11) for n in range(12))])
    comparison = compared(problem, answer_of(problem, [range(1, 13)], open_routes=open_routes))
    root = parsed(
        sketch.route_map(comparison, comparison.after, *comparison.after.duties, 480, 300)
    )
    assert set(texts(root)) == {*map(str, range(1, 13)), "The depot is off the map"}
    corners = [corner.split(",") for corner in root.find("polyline").get("points").split()]
    assert len(corners) == 14 - open_routes
    assert all(0 <= float(x) <= 480 and 0 <= float(y) <= 300 for x, y in corners)


@pytest.mark.parametrize(
    ("values", "unit", "labels"),
    [
        ([0, 2170], "", ["0", "500", "1,000", "1,500", "2,000", "2,500"]),
        ([0, 2], "", ["0", "1", "2"]),
        ([0, 0], "", ["0", "1"]),
        ([0, 130.0], "min", ["0", "30 min", "1 h", "1 h 30", "2 h", "2 h 30"]),
        ([-0.02, 0.05], "%", ["−0.02%", "0%", "0.02%", "0.04%", "0.06%"]),
    ],
)
def test_axes_have_round_ticks(values, unit, labels):
    assert Axis.over(values, unit).labels == labels


@pytest.mark.parametrize(
    "values", [[0.0, 1e-9], [5.0, 5.0], [1e15, 1e15 + 1], [-7, -7], [0.0, 0.0]]
)
def test_axes_cover_any_values(values):
    axis = Axis.over(values, "")
    assert all(0 <= axis.fraction(value) <= 1 for value in values)
    assert 2 <= len(axis.ticks) <= 8
