"""A database of the first format, which every later version must open. Never edit format_1.sql."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.harness.app import PASSWORD, App
from tests.harness.client import Client

TOKEN = "fr_only-for-the-stored-fixture"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The app on that database, its user's client, and its rows as they were before any upgrade."""
    folder = tmp_path_factory.mktemp("format-1")
    (folder / "data").mkdir()
    with closing(sqlite3.connect(folder / "data" / "fairroute.sqlite3")) as database:
        database.executescript(Path(__file__).with_name("format_1.sql").read_text("utf-8"))
        database.row_factory = sqlite3.Row
        runs = {row["name"]: row for row in database.execute("SELECT * FROM fairroute_run")}
        link = database.execute("SELECT token FROM fairroute_sharelink").fetchone()["token"]
    with App(folder, FAIRROUTE_LOGIN="1") as app:
        client = Client(app.serve().url, TOKEN)
        assert client.sign_in("ada", PASSWORD).status_code == 302
        yield client, runs, link


def figures(result):
    plans = result.get("plans") or [result["efficient"], result["fair"]]
    return [(plan["total"], plan["unfairness"]) for plan in plans]


@pytest.mark.parametrize("name", ["routes", "frontier", "assignment"])
def test_a_stored_result_opens_and_its_problem_still_gives_it(stored, name):
    client, runs, _ = stored
    run, written = client.run(runs[name]["id"]), json.loads(runs[name]["result"])
    assert figures(run["result"]) == figures(written)

    page = client.request("GET", f"/problems/{run['problem_id']}/?run={run['id']}")
    assert (page.status_code, page.history) == (200, [])
    assert f"{int(figures(written)[0][0]):,}" in page.text
    for kind in ("pdf", "xlsx", "csv", "json", "html"):
        assert client.request("GET", f"/api/v1/runs/{run['id']}/downloads/{kind}").ok

    submit = client.frontier if name == "frontier" else client.solve
    again = client.ended(submit(run["problem_id"], **run["options"]))
    assert figures(again["result"]) == figures(written)


def test_its_queue_lists_and_link_still_work(stored):
    client, runs, link = stored
    assert client.ended(runs["waiting"]["id"])["result"]["status"] == "optimal"
    assert client.run(runs["stopped"]["id"])["error"] == runs["stopped"]["error"]
    assert "waiting" in client.request("GET", "/queue/").text
    assert "Łódź" in client.request("GET", "/").text
    assert "Łódź" in Client(client.url).request("GET", f"/shared/{link}/").text


def test_its_runs_are_numbered_in_the_order_of_their_making(stored):
    client, runs, _ = stored
    for run in runs.values():
        siblings = [other for other in runs.values() if other["problem_id"] == run["problem_id"]]
        number = sum(other["created_at"] <= run["created_at"] for other in siblings)
        problem = client.api("PATCH", f"runs/{run['id']}", json={"name": ""})["problem_id"]
        page = client.request("GET", f"/problems/{problem}/").text
        client.api("PATCH", f"runs/{run['id']}", json={"name": run["name"]})
        assert f"Run {number}: " in page
