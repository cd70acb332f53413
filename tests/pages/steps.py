"""What a user does on the pages, and what the pages then show."""

from dataclasses import dataclass

from playwright.sync_api import expect

from fairroute.present.plans import distinct_plans

# Every Leaflet layer of one of the page's maps.
LAYERS = """side => {
    const layers = [];
    window[document.querySelectorAll(".map")[side].dataset.map].eachLayer(l => layers.push(l));
    return layers;
}"""


@dataclass(frozen=True)
class Explored:
    problem: str
    run: str
    address: str
    result: dict

    @classmethod
    def of(cls, app, problem, run):
        ended = app.client.ended(run)
        assert ended["state"] == "done", ended
        return cls(problem, run, f"{app.url}/problems/{problem}/?run={run}", ended["result"])

    @property
    def plans(self):
        """Those on the chart and the slider."""
        return [plan.data for plan in distinct_plans(self.result)]


def upload(page, app, name, data):
    page.goto(app.url)
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("File", exact=True).set_input_files(file)
    press(page, "Upload")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def settled(page):
    """Waits until no run is under way and the page shows what was last picked."""
    expect(page.locator("#workspace:not([aria-busy]) #runs:not([data-busy])")).to_be_visible()


def listed(page, which):
    """The stops or jobs in each row of the "first" or "second" plan's table."""
    rows = page.locator(f"#{which}-table tbody")
    return rows.evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('li')].map(li => li.textContent))"
    )


def shows(page, plan, which="second"):
    settled(page)
    lists = [share.get("stops") or share["jobs"] for share in plan.get("routes") or plan["agents"]]
    assert sorted(listed(page, which)) == sorted(lists)


def lines(page, side):
    """The routes on a map: their points as [lat, lon], and how they are painted."""
    return page.evaluate(
        f"""side => ({LAYERS})(side)
            .filter(layer => layer instanceof L.Polyline && layer.getTooltip())
            .map(line => ({{
                points: line.getLatLngs().map(at => [at.lat, at.lng]),
                colour: line.options.color,
                dashes: line.options.dashArray,
                opacity: line.options.opacity,
            }}))""",
        side,
    )


def view_of(page, side):
    """Where a map looks: its zoom, and its centre in pixels at that zoom."""
    return page.evaluate(
        """side => {
            const map = window[document.querySelectorAll(".map")[side].dataset.map];
            const centre = map.project(map.getCenter());
            return [map.getZoom() * 100, centre.x, centre.y];
        }""",
        side,
    )
