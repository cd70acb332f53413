"""Picking and comparing plans in a browser."""

import csv
import io

import pytest
from playwright.sync_api import expect

from tests.pages import files
from tests.pages.steps import Explored, lines, listed, press, settled, shows, view_of

PLACES = {
    row["name"]: [float(row["lat"]), float(row["lon"])]
    for row in csv.DictReader(io.StringIO(files.town().decode()))
}


def maps_show(page, plan, side=1):
    tours = [[PLACES[name] for name in ("Depot", *r["stops"], "Depot")] for r in plan["routes"]]
    assert sorted(line["points"] for line in lines(page, side)) == sorted(tours)


def test_a_click_the_slider_and_the_keys_pick_a_plan_with_no_page_load(page, explored):
    plans = explored.plans
    page.goto(explored.address)
    page.evaluate("window.sameLoad = true")

    page.locator(".point:visible").nth(len(plans) - 1).click()
    shows(page, plans[-1])
    maps_show(page, plans[-1])
    page.keyboard.press("ArrowLeft")
    shows(page, plans[-2])
    page.get_by_role("slider").fill("1")
    shows(page, plans[1])
    page.get_by_role("heading", level=1).click()
    page.keyboard.press("ArrowRight")
    shows(page, plans[2])
    maps_show(page, plans[2])
    maps_show(page, explored.result["current"]["resequenced"], side=0)
    expect(page.locator(".point.picked:visible")).to_have_attribute(
        "data-plan", str(plans[2]["total"])
    )
    assert page.evaluate("window.sameLoad")

    page.reload()
    shows(page, plans[2])
    expect(page.get_by_role("slider")).to_have_value("2")


def test_quick_picks_end_on_the_last_one(page, explored):
    page.goto(explored.address)
    for key in ("End", "Home", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.get_by_role("slider").press(key)
    shows(page, explored.plans[1])
    expect(page.get_by_role("slider")).to_be_focused()
    expect(page.get_by_role("slider")).to_have_value("1")


def test_the_efficient_plan_alone_gets_one_map_and_the_second_comes_back(page, explored):
    page.goto(f"{explored.address}&from_plan=efficient")
    page.get_by_role("slider").press("Home")
    shows(page, explored.plans[0], "first")
    expect(page.locator(".map:visible")).to_have_count(1)
    page.get_by_role("button", name="Suggested plan").click()
    expect(page.locator(".point.knee.picked:visible")).to_have_count(1)
    expect(page.locator(".map:visible")).to_have_count(2)
    for stop in page.locator(".map .stop").all():
        frame = stop.locator("xpath=ancestor::*[@data-map]").bounding_box()
        assert frame["x"] < stop.bounding_box()["x"] < frame["x"] + frame["width"]


def test_stops_that_change_vehicle_are_marked_and_routes_keep_their_look(page, explored):
    page.goto(f"{explored.address}&plan=fair")
    before, after = listed(page, "first"), listed(page, "second")
    moved = {stop for old, new in zip(before, after, strict=True) for stop in {*new} - {*old}}
    assert moved
    assert set(page.locator("#second-table li mark").all_text_contents()) == moved
    expect(page.locator(".second .map .moved")).to_have_count(len(moved))
    first, second = ([(r["colour"], r["dashes"]) for r in lines(page, side)] for side in (0, 1))
    assert first == second
    assert len({dashes for _, dashes in first}) == 3, "routes differ in more than colour"


def test_a_row_lights_its_route_and_a_route_its_row(page, explored):
    page.goto(explored.address)
    page.locator("#first-table tbody[data-route='2']").hover()
    for side in (0, 1):
        assert [line["opacity"] == 1 for line in lines(page, side)] == [False, True, False]

    page.locator(".second .map .tag", has_text="R3").hover()
    expect(page.locator("tbody.lit .route")).to_have_text(["Route 3", "Route 3"])
    page.get_by_role("heading", level=1).hover()
    expect(page.locator(".lit")).to_have_count(0)

    page.locator("#second-table").get_by_role("button", name="Route 1").focus()
    assert [line["opacity"] == 1 for line in lines(page, 0)] == [True, False, False]


def test_the_maps_move_together_and_stay_put_when_the_plan_changes(page, explored):
    page.goto(explored.address)
    start = view_of(page, 0)
    page.locator(".second .map").get_by_role("button", name="Zoom in").click()
    page.wait_for_function("() => !document.querySelector('.leaflet-zoom-anim')")
    page.locator(".first .folium-map").press("ArrowLeft")
    page.wait_for_function("() => !document.querySelector('.leaflet-pan-anim')")
    moved = view_of(page, 0)
    assert moved[0] > start[0]
    assert view_of(page, 1) == pytest.approx(moved, abs=1.5)

    page.get_by_role("slider").press("End")
    settled(page)
    assert view_of(page, 1) == pytest.approx(moved, abs=1.5)
    page.get_by_role("button", name="Fit").first.click()
    assert view_of(page, 1) == pytest.approx(start, abs=1.5)


def test_the_overlay_is_one_map_and_is_kept_in_the_address(page, explored):
    page.goto(f"{explored.address}&plan=fair")
    press(page, "Overlaid")
    page.reload()
    expect(page.locator(".map:visible")).to_have_count(1)
    expect(page.get_by_role("button", name="Overlaid")).to_have_attribute("aria-pressed", "true")
    maps_show(page, explored.plans[-1])
    press(page, "Side by side")
    expect(page.locator(".map:visible")).to_have_count(2)


def test_plans_of_two_runs(app, page):
    problem = app.client.upload(files.town(), "town.csv")
    three, four = (
        Explored.of(app, problem, app.client.solve(problem, vehicles=fleet)) for fleet in (3, 4)
    )
    page.goto(three.address)
    page.get_by_label("First plan", exact=True).select_option("fair")
    settled(page)
    page.get_by_label("Run of the second plan").select_option(four.run)
    shows(page, four.result["fair"])
    shows(page, three.result["fair"], "first")
    expect(page.locator("#first-head h3")).to_have_text("Fair plan (run 1)")
    expect(page.locator("#summary")).to_contain_text("The plans use 3 and 4 vehicles.")


def test_an_assignment_follows_the_slider(page, assigned):
    page.goto(assigned.address)
    page.get_by_role("slider").press("End")
    shows(page, assigned.plans[-1])
    first, last = (
        {job: agent["name"] for agent in plan["agents"] for job in agent["jobs"]}
        for plan in (assigned.plans[0], assigned.plans[-1])
    )
    moves = [
        row.locator("> *").all_text_contents() for row in page.locator(".moves tbody tr").all()
    ]
    assert sorted(moves) == sorted([j, first[j], last[j]] for j in first if first[j] != last[j])


def test_names_show_as_typed_in_tooltips_and_charts(page, explored, assigned):
    page.goto(explored.address)
    page.get_by_role("slider").press("End")
    settled(page)
    tips = set()
    for stop in page.locator(".second .map .stop").all():
        stop.dispatch_event("mouseover")
        tips.add(page.locator(".leaflet-tooltip").last.text_content().split("\n")[0])
    assert tips == set(files.TOWN_NAMES)
    expect(page.locator("main b")).to_have_count(0)

    page.goto(assigned.address)
    labels = page.locator("svg.before-after:visible [data-route] text:first-of-type")
    expect(labels).to_have_text([agent["name"] for agent in assigned.plans[0]["agents"]])
    expect(page.locator("main b")).to_have_count(0)
