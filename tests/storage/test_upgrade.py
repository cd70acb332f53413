"""From format 1 to today's, when something goes wrong on the way."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.harness.app import App
from tests.harness.client import Client
from tests.release import sample, web
from tests.release.test_database import RUNS, SQL, TOKEN
from tests.storage.opened import opened, python

KEYS = dict(sample.rows(SQL, "SELECT name, id FROM fairroute_problem"))
IDS = {name: sample.dashed(key) for name, key in KEYS.items()}
# Upgrades with neither the live readers, the solver nor the live encoder, and fails at the fifth.
INTERRUPTED = """
import itertools, os, sys
sys.modules.update(dict.fromkeys(["fairroute.readers", "fairroute.storage", "solver"]))
import django
from django.core.management import call_command
from django.db.models.signals import post_save

def fail_once_it_is_half_stored(sender, count=itertools.count(1), **_):
    if sender.__name__ == "Understanding" and next(count) == 5:
        os._exit(9)

django.setup()
post_save.connect(fail_once_it_is_half_stored)
call_command("migrate", skip_checks=True)
"""
SHORT_OF_MEMORY = """
import sys
from fairroute.cli import main
from fairroute.migrations import format_1

def convert(*_):
    raise MemoryError

format_1.convert = convert
sys.exit(main(["migrate"]))
"""
DAMAGE = f"""
UPDATE fairroute_upload SET data = CAST('name,x,y\nDepot,0,0\nA,<i>north</i>,1\nB,1,1' AS BLOB)
    WHERE problem_id = '{KEYS["breaches"]}';
UPDATE fairroute_problem SET size = '{{"stops":9}}' WHERE name = 'solomon';
DELETE FROM fairroute_upload WHERE problem_id = '{KEYS["pairs"]}';
UPDATE fairroute_run SET state = 'queued', ended_at = NULL WHERE name = 'solomon';
"""


def embedded(folder, sql=SQL, **environment):
    sample.into_sqlite(sql, folder)
    return App(folder, **environment)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The problems after an upgrade that met no trouble."""
    app = embedded(tmp_path_factory.mktemp("whole"))
    app.command("migrate").check_returncode()
    problems = opened(app)
    assert [key for key, problem in problems.items() if not problem] == [IDS["marks"]]
    return problems


@pytest.mark.parametrize("database", ["SQLite", "PostgreSQL"])
def test_an_upgrade_that_is_killed_goes_on_where_it_stopped(database, whole, request, tmp_path):
    if database == "SQLite":
        app = embedded(tmp_path)
    else:
        url = request.getfixturevalue("postgres").new_database()
        sample.into_postgresql(SQL, url)
        app = App.production(tmp_path, url, request.getfixturevalue("redis").url)
    killed = python(app, "-c", INTERRUPTED)
    assert killed.returncode == 9, killed.stderr
    assert "Upgrading 9 stored problems" in app.command("migrate").stderr  # of 13
    assert opened(app) == whole


def test_a_fault_of_the_machine_stops_the_upgrade_and_blames_no_file(whole, tmp_path):
    app = embedded(tmp_path)
    stopped = python(app, "-c", SHORT_OF_MEMORY)
    assert (stopped.returncode, "nothing is lost" in stopped.stderr) == (2, True)
    app.command("migrate").check_returncode()
    assert opened(app) == whole


def test_a_backup_keeps_the_old_format_and_is_upgraded_when_restored(whole, tmp_path):
    embedded(tmp_path).command("backup", "copy.sqlite3").check_returncode()
    with closing(sqlite3.connect(tmp_path / "copy.sqlite3")) as copy:
        assert copy.execute("SELECT DISTINCT format FROM fairroute_problem").fetchall() == [(1,)]
    restored = App(tmp_path / "restored")
    (restored.folder / "data").mkdir()
    shutil.copy(tmp_path / "copy.sqlite3", restored.folder / "data" / "fairroute.sqlite3")
    restored.command("migrate").check_returncode()
    assert opened(restored) == whole


@pytest.fixture(scope="module")
def damaged(tmp_path_factory):
    with embedded(tmp_path_factory.mktemp("damaged"), SQL + DAMAGE, FAIRROUTE_LOGIN="1") as app:
        yield sample.signed_in(app.serve(), TOKEN)


def test_a_problem_that_cannot_be_upgraded_is_kept_and_says_why(damaged):
    listed = damaged.api("GET", "problems")["items"]
    errors = {each["name"]: each["error"] for each in listed if each["kind"] and each["error"]}
    assert (len(listed), set(errors)) == (len(IDS), {"breaches", "solomon", "pairs"})
    assert "<i>north</i>" in errors["breaches"]
    assert "another size" in errors["solomon"]
    assert "server's log" in errors["pairs"]

    problem, run = IDS["breaches"], RUNS["breaches"]
    assert damaged.api("GET", f"problems/{problem}")["warnings"] == [errors["breaches"]]
    assert damaged.run(run)["result"]["status"] == "optimal"
    for method, path in (
        ("POST", f"problems/{problem}/runs"),
        ("GET", f"runs/{run}/downloads/csv"),
    ):
        reply = damaged.request(method, f"/api/v1/{path}")
        assert (reply.status_code, reply.json()["detail"]) == (422, errors["breaches"])
    for page in ("", "preview/", "parts/", "download.csv"):
        assert "&lt;i&gt;north" in damaged.request("GET", f"/problems/{problem}/{page}").text
    assert f"?run={run}" in damaged.request("GET", f"/problems/{problem}/").text
    assert damaged.request("GET", "/").text.count("Cannot be opened") == 3


def test_its_waiting_run_fails_with_the_reason(damaged):
    assert "another size" in damaged.ended(RUNS["solomon"])["error"]


def test_its_link_says_so_without_quoting_the_file(damaged):
    query = f"SELECT token FROM fairroute_sharelink WHERE problem_id = '{KEYS['breaches']}'"
    reply = Client(damaged.url).request("GET", f"/shared/{sample.rows(SQL, query)[0][0]}/")
    assert reply.status_code == 409
    assert ("cannot be opened" in reply.text, "north" in reply.text) == (True, False)


def test_none_of_its_addresses_meets_a_fault(damaged):
    own = [IDS["breaches"], IDS["pairs"], RUNS["breaches"], RUNS["pairs"], "/shared/"]
    addresses = [each for each in web.stored_addresses(SQL) if any(key in each for key in own)]
    statuses = {damaged.request("GET", address).status_code for address in addresses}
    assert statuses == {200, 404, 405, 409, 422}


def test_it_can_be_read_again_if_todays_readers_can(damaged):
    version = damaged.api("POST", f"problems/{IDS['solomon']}/read-again")
    assert (version["version"], version["error"], version["size"]) == (2, None, {"stops": 7})
    damaged.api("DELETE", f"problems/{version['id']}")
    refusal = damaged.request("POST", f"/api/v1/problems/{IDS['breaches']}/read-again")
    assert (refusal.status_code, "north" in refusal.text) == (422, True)
