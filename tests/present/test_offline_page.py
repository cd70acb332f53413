"""The HTML download, opened from disk in Chromium with the network off."""

from dataclasses import replace

import pytest
from axe_playwright_python.sync_playwright import Axe

from fairroute.present.downloads import download
from tests.present.cases import ODD_NAMES, answer_of, compared, crew, sweep, town

TITLE = "</title><script>alert(1)</script> {{ 7*7 }}"


@pytest.fixture(scope="module")
def routes():
    problem = replace(town(ODD_NAMES), warnings=ODD_NAMES[:2], notes=ODD_NAMES[-2:])
    plans = [sweep(problem, 4, turn) for turn in range(2)]
    return compared(problem, answer_of(problem, *plans, frontier=True))


@pytest.fixture
def opened(open_page, faults, tmp_path):
    def open_download(comparison, **options):
        path = tmp_path / "report.html"
        path.write_bytes(download(comparison, "html", TITLE).data)
        page = open_page(offline=True, **options)
        page.on("dialog", lambda dialog: (faults.append("a dialog"), dialog.dismiss()))
        page.on("request", lambda asked: asked.url == path.as_uri() or faults.append(asked.url))
        page.goto(path.as_uri())
        page.locator("details").evaluate_all("all => all.forEach(one => { one.open = true; })")
        return page

    return open_download


def test_names_stay_text_and_figures_match_the_plan(opened, routes):
    page, (efficient, fair) = opened(routes), routes.basis["plans"]
    assert page.inner_text("h1") == TITLE and page.title().startswith(TITLE)
    assert page.locator("script").count() == 1 and page.locator("b, img, r").count() == 0
    assert page.locator(".warnings li").all_inner_texts() == list(ODD_NAMES[:2])
    totals = page.locator("#summary tbody tr:first-child td").all_inner_texts()[1:3]
    assert totals == [f"{plan['total']:.1f} km" for plan in (efficient, fair)]
    listed = [
        sheet.locator("td:nth-child(2)").all_inner_texts()[:-1]
        for sheet in page.locator("#sheets details:not(#moves)").all()
    ]
    assert sorted(listed) == sorted(route["stops"] for route in fair["routes"])
    tooltips = page.locator(".map .mark > title").all_text_contents()
    assert set(ODD_NAMES) <= {tooltip.rpartition(": Route")[0] for tooltip in tooltips}


def test_the_maps_move_together_and_a_row_lights_its_route(opened, routes):
    page = opened(routes)

    def views():
        return [one.get_attribute("viewBox") for one in page.locator(".map").all()]

    whole = views()
    page.get_by_role("button", name="Zoom in").press("Enter")
    zoomed = views()
    page.keyboard.press("ArrowRight")
    assert views()[0] == views()[1] and len({whole[0], zoomed[0], views()[0]}) == 3
    page.get_by_role("button", name="Show all").click()
    assert views() == whole
    page.hover("tr[data-route='2']")
    strong = page.locator(".map [data-route]").evaluate_all(
        "parts => parts.filter(p => getComputedStyle(p).opacity == 1).map(p => p.dataset.route)"
    )
    assert set(strong) == {"2"}


@pytest.mark.parametrize("kind", ["routing", "assignment"])
def test_it_fits_a_phone_and_passes_axe(opened, routes, kind):
    comparison = routes if kind == "routing" else compared(*crew())
    page = opened(comparison, viewport={"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert set(ODD_NAMES) <= set(page.locator("td").all_inner_texts())
    assert [found["id"] for found in Axe().run(page).response["violations"]] == []
