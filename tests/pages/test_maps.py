"""The basemap, and places that are awkward to draw."""

import pytest
from playwright.sync_api import expect

from fairroute.present.maps import Basemap, blank_map, points
from tests.pages import files

TILES = "http://127.0.0.1/tiles/{z}/{x}/{y}.png"


def test_the_basemap_is_a_setting(client, settings, town):
    assert "tileLayer" not in client.get(f"/problems/{town.pk}/").text
    settings.BASEMAP_URL = TILES
    assert client.get(f"/problems/{town.pk}/").text.count(TILES) == 2


def test_a_plane_gets_no_tiles():
    script = blank_map([[0, 0], [900, 900]], "planar", Basemap(TILES, "Tiles")).script
    assert "L.CRS.Simple" in script and TILES not in script


def test_stops_across_the_date_line_stay_beside_their_depot():
    assert points([[179.5, -17], [-179.5, -16]], "geographic") == [[-17, 179.5], [-16, 180.5]]
    assert points([[179.5, -17], [-179.5, -16]], "planar") == [[-17, 179.5], [-16, -179.5]]


@pytest.mark.parametrize("step", [0, 0.001, 10**6])
def test_a_plane_of_any_size_fits_its_map(app, page, step):
    rows = [["Depot", 0, 0], *([f"Stop {n}", n * step, n % 2 * step] for n in range(1, 5))]
    problem = app.client.upload(files.sheet([["name", "x", "y"], *rows]), "plane.csv")
    app.client.ended(app.client.solve(problem, vehicles=2))
    page.goto(f"{app.url}/problems/{problem}/?plan=efficient")
    expect(page.locator(".first .map .stop")).to_have_count(4)
    page.locator(".first .map").scroll_into_view_if_needed()
    for stop in page.locator(".first .map .stop").all():
        expect(stop).to_be_in_viewport()
