"""What the pages suggest, explain and offer."""

import re

from playwright.sync_api import expect

from fairroute import services
from fairroute.readers import Source
from solver import Options
from tests.pages import files
from tests.pages.steps import press, settled, shows


def test_the_page_opens_on_the_current_plan_in_its_best_order_and_switches(page, explored):
    current = explored.result["current"]
    assert current["resequenced"]["total"] < current["total"]
    page.goto(explored.address)
    shows(page, current["resequenced"], "first")
    expect(page.locator("#lead")).to_contain_text("than the current plan in its best order")
    expect(page.locator("#travel")).to_contain_text("straight lines at 30 km/h")
    expect(page.get_by_role("row", name="Gini coefficient")).to_be_hidden()

    press(page, "Row order")
    shows(page, current, "first")
    expect(page.locator("#order")).to_contain_text("Any saving against it is overstated.")
    page.reload()
    expect(page.get_by_role("button", name="Row order")).to_have_attribute("aria-current", "true")
    press(page, "Compare with the efficient plan")
    shows(page, explored.plans[0], "first")
    press(page, "Compare with the current plan")
    shows(page, current["resequenced"], "first")


def test_a_budget_without_its_sign_is_run_again_in_one_click(app, page):
    rows = [["Depot", 0, 0], ["A", 90, 0], ["B", 0, 70], ["C", 60, 60], ["D", -80, 5]]
    problem = app.client.upload(files.sheet([["name", "x", "y"], *rows]), "plane.csv")
    asked = {"vehicles": 2, "budget": "110", "open_routes": True, "seed": 3}
    first = app.client.ended(app.client.solve(problem, **asked))
    page.goto(f"{app.url}/problems/{problem}/")
    press(page, "Run again at 110%")
    expect(page.locator("#runs li")).to_have_count(2)
    settled(page)
    again = app.client.run(page.url.partition("run=")[2])
    assert (again["goal"], again["result"]["status"]) == ("solve", "optimal")
    assert again["options"] == first["options"] | {"budget": "110%"}


def test_the_map_buttons_lie_outside_the_map(page, explored):
    page.goto(explored.address)
    drawn = page.locator(".first .folium-map").bounding_box()
    for name in ("Zoom in", "Zoom out", "Fit"):
        button = page.locator(".first .map").get_by_role("button", name=name).bounding_box()
        assert button["y"] >= drawn["y"] + drawn["height"]


def test_a_table_of_many_routes_is_whole(app, page):
    problem = app.client.upload(files.town(), "town.csv")
    app.client.ended(app.client.solve(problem, vehicles=12))
    page.goto(f"{app.url}/problems/{problem}/")
    expect(page.locator("#first-table tbody")).to_have_count(12)
    assert page.locator("#first-table .routes").evaluate("t => t.scrollHeight <= t.clientHeight")
    expect(page.locator("#summary")).to_contain_text("Fewer would do")


def test_only_a_file_with_service_times_starts_from_working_time(client, owner, town):
    plain = services.create_problem(owner, Source("plain.csv", b"name,x,y\nDepot,0,0\nA,1,2\n"))
    forms = [client.get(f"/problems/{each.pk}/").context["form"] for each in (town, plain)]
    assert [form["balance"].value() for form in forms] == ["duration", "distance"]
    assert Options().balance == "distance"


def test_the_pickers_name_runs_and_give_units(client, town, solved):
    for _ in range(2):
        solved(town, goal="frontier", **files.TOWN_OPTIONS)
    options = re.findall(r"<option[^>]*>([^<]*)", client.get(f"/problems/{town.pk}/parts/").text)
    assert [name for name in options if name.startswith("Run")] == ["Run 2", "Run 1"] * 2
    points = [name for name in options if name.startswith("Plan")]
    pattern = r"Plan at [\d.]+ km \(\+[\d.]+%\), gap [\d.]+ km"
    assert points and all(re.fullmatch(pattern, name) for name in points)


def test_help_is_linked_from_every_page_and_needs_no_account(client, settings, town):
    link = '<a href="/help/">Help</a>'
    for path in ("/", "/queue/", f"/problems/{town.pk}/", "/nowhere/"):
        assert link in client.get(path).text
    settings.LOGIN_REQUIRED = True
    client.logout()
    assert link in client.get("/login/").text
    assert "best order" in client.get("/help/").text
