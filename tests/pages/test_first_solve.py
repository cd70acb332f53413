"""From a file to a result, in a browser and through the real worker."""

import re

from playwright.sync_api import expect

from tests.pages import files
from tests.pages.steps import lines, listed, press, settled, upload
from tests.shared_data import DATA, needs_shared


@needs_shared
def test_the_papers_first_figure(app, page):
    upload(page, app, "n15_k5_4.vrp", (DATA / "paper/n15_k5_4.vrp").read_bytes())
    page.get_by_label("Budget").fill("105%")
    press(page, "Find the fairest plan")
    settled(page)

    expect(page.locator("#first-head")).to_contain_text("Total distance 6,178 · Gap 2,170")
    expect(page.locator("#second-head")).to_contain_text("Total distance 6,181 · Gap 1,601")
    expect(page.locator("#first-head .badge")).to_contain_text("Proven cheapest")
    expect(page.locator("#second-head .badge")).to_contain_text("Proven fairest")
    expect(page.locator("#lead")).to_contain_text("No plan within this budget is fairer.")
    for side, which in enumerate(("first", "second")):
        expect(page.locator(".map").nth(side)).to_be_visible()
        assert len(lines(page, side)) == 5
        stops = sorted(int(stop) for route in listed(page, which) for stop in route)
        assert stops == list(range(2, 17))


@needs_shared
def test_an_assignment_with_its_workloads_and_jobs(app, page):
    upload(page, app, "c10100", (DATA / "gap/c10100").read_bytes())
    page.get_by_label("Profit loss").fill("0.5%")
    page.get_by_label("Time limit").fill("600")
    press(page, "Find the fairest plan")
    settled(page)

    expect(page.locator("#second-head p")).to_have_text(re.compile(r"Gap 3$"))
    expect(page.locator("#second-table svg.capacity:visible [data-route]")).to_have_count(10)
    jobs = sorted(int(job) for agent in listed(page, "second") for job in agent)
    assert jobs == list(range(1, 101))


def test_a_sheet_goes_through_its_preview_to_a_frontier(app, page):
    upload(page, app, "town.csv", files.town())
    page.get_by_label("Vehicles").fill("3")
    press(page, "Continue to the settings")
    expect(page.get_by_label("Vehicles")).to_have_value("3")
    page.get_by_label("Even out").select_option("Working time")
    page.get_by_label("Budget").fill("120%")
    page.get_by_text("Route rules").click()
    page.get_by_label("Routes end at their last stop").check()
    press(page, "Explore the trade-off")
    settled(page)

    expect(page.locator("#lead")).to_contain_text("the longest and shortest day falls from")
    expect(page.locator("#trade-off")).to_contain_text("proven complete")
    depot = [48.3, 10.9]
    ends = [(line["points"][0] == depot, line["points"][-1] == depot) for line in lines(page, 1)]
    assert ends == [(True, False)] * 3


def test_a_long_run_shows_its_progress_and_stops_with_its_best(app, page):
    problem = app.client.upload(files.town([f"Shop {n}" for n in range(130)]), "large.csv")
    page.goto(f"{app.url}/problems/{problem}/?vehicles=6&time_limit=900")
    press(page, "Find the fairest plan")
    expect(page.locator("#live")).to_contain_text(re.compile(r"Best gap so far \d+ (h|min)"))
    expect(page.locator("#second-table tbody, #first-table tbody").first).to_be_visible()

    press(page, "Stop and keep the best")
    settled(page)
    expect(page.locator("#live")).to_be_hidden()
    expect(page.locator("#runs .badge")).to_have_text("Best found")
    assert sum(map(len, listed(page, "first"))) == 130

    # On a crowded map, a route's stops are listed and numbered once it is picked.
    row = page.locator("#first-table tbody").first
    expect(row.locator("ol")).to_be_hidden()
    row.get_by_role("button").click()
    expect(row.locator("ol")).to_be_visible()
    expect(page.locator(".first .map .stop")).to_have_count(row.locator("li").count())


def test_a_page_that_loses_the_server_says_so_and_catches_up(page, explored, faults):
    page.goto(explored.address)
    page.route("**/parts/*", lambda request: request.abort())
    page.get_by_role("slider").press("End")
    expect(page.locator("#offline")).to_be_visible()

    page.unroute("**/parts/*")
    expect(page.locator("#lead")).to_contain_text("No plan within this budget is fairer.")
    expect(page.locator("#offline")).to_be_hidden()
    faults[:] = [fault for fault in faults if "ERR_FAILED" not in fault]
