"""How long a planner waits, in Chromium against the real app and worker.

The workspace at 1,000 stops is timed beside the same page at 15 stops, and a click's way to a
proven result beside the solver's own time.
"""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import solver
from benchmarks.common import DATA, print_table, timed
from tests.harness.app import App
from tests.harness.browser import launch, watched_page

SMALL = DATA / "paper" / "n15_k5_4.vrp"
LARGE = DATA / "large" / "X-n1001-k43.vrp"
REPEATS = 7

# Each resolves once the browser has painted what the user was waiting for, in milliseconds.
PAINTED = "await new Promise(done => requestAnimationFrame(() => setTimeout(done)));"
OPENED = f"async () => {{ {PAINTED} return performance.now(); }}"
CHANGED = f"""async step => {{
    const slider = document.getElementById("slider"), began = performance.now();
    const workspace = document.getElementById("workspace");
    slider.value = step;
    slider.dispatchEvent(new Event("input", {{bubbles: true}}));
    await new Promise(done => new MutationObserver(done).observe(workspace, {{attributes: true}}));
    {PAINTED}
    return performance.now() - began;
}}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="to search at 1,000 stops")
    parser.add_argument("--instances", type=int, default=20, help="of 25 stops, to click on")
    given = parser.parse_args()
    solver.compile_kernels()
    faults: list[str] = []
    with tempfile.TemporaryDirectory() as folder, App(Path(folder)) as app:
        app.serve()
        with sync_playwright() as playwright:
            page = watched_page(launch(playwright), faults)
            _workspaces(app, page, given.seconds)
            print()
            _clicks(app, page, given.instances)
    print(f"\nLoad average: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    if faults:
        raise SystemExit("\n".join(faults))


def _workspaces(app: App, page: Page, seconds: float) -> None:
    small, large = (_workspace(app, page, file, seconds) for file in (SMALL, LARGE))
    print_table(
        ["Seconds", "15 stops", "1,000 stops", "Ratio"],
        [[name, small[name], large[name], large[name] / small[name]] for name in small],
    )


def _workspace(app: App, page: Page, file: Path, seconds: float) -> dict[str, float]:
    problem = app.client.upload(file)
    run = app.client.frontier(problem, budget="110%", time_limit=seconds)
    plans = len(app.client.ended(run)["result"]["plans"])
    if plans < 3:
        raise SystemExit(f"{file.name} gave too few plans to change between; raise --seconds.")
    address = f"{app.url}/problems/{problem}/"

    def opening() -> float:
        page.goto(address)
        return page.evaluate(OPENED) / 1000

    opens = [opening() for _ in range(REPEATS)]
    changes = [page.evaluate(CHANGED, (plans - 1, 1)[turn % 2]) / 1000 for turn in range(REPEATS)]
    # A new server has yet to read the file and build its matrix.
    app.web.end()
    address = address.replace(app.url, app.serve().url)
    page.goto(app.url)
    return {
        "Open, median": statistics.median(opens),
        "Open, slowest": max(opens),
        "Open, first after a restart": opening(),
        "Change plan, median": statistics.median(changes),
        "Change plan, slowest": max(changes),
    }


def _clicks(app: App, page: Page, instances: int) -> None:
    def click() -> None:
        page.get_by_role("button", name="Find the fairest plan").click()
        page.wait_for_function("document.querySelector('#runs .badge.good')")

    files = sorted((DATA / "paper").glob("n25_*.vrp"))[:instances]
    waits, solves = [], []
    for file in [files[0], *files]:  # the first only warms the worker
        page.goto(f"{app.url}/problems/{app.client.upload(file)}/")
        waits.append(timed(click).seconds)
        run = page.locator("#runs").get_attribute("data-shown") or ""
        solves.append(app.client.run(run)["result"]["stats"]["seconds"])
    rows = [
        [name, pick(waits[1:]), pick(solves[1:]), pick(waits[1:]) / pick(solves[1:])]
        for name, pick in (("Median", statistics.median), ("Slowest", max))
    ]
    print_table(["25 stops at 105%", "Click to proof (s)", "Solver alone (s)", "Ratio"], rows)


if __name__ == "__main__":
    main()
