"""On a disk that is really full: a message that names it, and nothing lost."""

import sqlite3
import time
from contextlib import closing

import psycopg
import pytest
from django.db import OperationalError

from fairroute import disk, services
from tests.harness.app import App
from tests.harness.disks import filled, small_disk
from tests.harness.processes import until
from tests.service.problems import SMALL
from tests.service.watching import assert_ends_no_worse, start_endless

LEASE_SECONDS = 2
PADDED = SMALL.text + "\n" * 2**20  # which the web server has to keep in a temporary file


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    """The embedded app, with its data and its temporary files on one small disk."""
    folder = tmp_path_factory.mktemp("cramped")
    with small_disk(folder / "data", 24) as data:
        lease = {"FAIRROUTE_LEASE_SECONDS": str(LEASE_SECONDS)}
        with App(folder, TMPDIR=str(data), **lease) as app:
            yield app.serve(), data


def problems(app):
    return app.client.api("GET", "problems")["items"]


def upload_by_page(app, text):
    app.client.request("GET", "/upload/")
    proof = {"X-CSRFToken": app.client.session.cookies["csrftoken"]}
    return app.client.request("POST", "/upload/", files={"file": ("a.vrp", text)}, headers=proof)


def test_uploads_are_refused_by_name_and_what_is_stored_still_opens(cramped):
    app, data = cramped
    names = "".join(f"{'Shop ' * 400}{at},{at},{at % 7}\n" for at in range(600))
    problem = app.client.upload(f"name,x,y\nDepot,0,3\n{names}")
    before = problems(app)
    with filled(data):
        for text in (SMALL.text, PADDED):
            reply = app.client.request("POST", "/api/v1/problems", files={"file": ("a.vrp", text)})
            assert (reply.status_code, "disk is full" in reply.json()["detail"]) == (507, True)
            page = upload_by_page(app, text)
            assert (page.status_code, "disk is full" in page.text) == (507, True)
        page = app.client.request("GET", f"/problems/{problem}/preview/")
        assert (page.status_code, "disk is full" in page.text) == (200, True)
        assert len(page.content) > 2**20
        report = app.client.request("GET", "/readyz").json()
        assert (report["status"], report["disk"]) == ("degraded", "full")
        assert problems(app) == before
    assert "disk" not in app.client.request("GET", "/readyz").json()
    assert "disk is full" not in app.client.request("GET", "/").text
    assert upload_by_page(app, PADDED).status_code == 200
    assert f"The disk that holds {data}" in app.log()
    assert "Traceback" not in app.log()


def test_an_upload_that_would_fill_the_disk_leaves_room_for_runs(cramped):
    app, _ = cramped
    reply = upload_by_page(app, PADDED + "\n" * 7 * 2**20)
    assert (reply.status_code, "disk is full" in reply.text) == (507, True)
    SMALL.check(app.client.ended(app.client.solve(app.client.upload(SMALL.text)))["result"])
    assert "Traceback" not in app.log()


def test_a_run_waits_for_space_and_loses_nothing(cramped):
    app, data = cramped
    run = start_endless(app.client)
    saved = app.client.run(run)
    with closing(sqlite3.connect(data / "fairroute.sqlite3", timeout=30)) as database:
        # Else the room that its log has taken already would last for a while.
        until(lambda: not database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0])
    with filled(data):
        until(lambda: f"run {run} waits until it can write" in app.log(), "the worker to notice")
        time.sleep(LEASE_SECONDS + 1)
        pulse = app.client.request("GET", f"/problems/{saved['problem_id']}/pulse/?run={run}")
        assert "disk is full" in pulse.json()["html"]
        assert "No worker is alive" not in pulse.json()["html"]
        assert app.client.run(run)["state"] == "running"
    assert_ends_no_worse(app.client, run, saved["result"])
    assert app.client.run(run)["attempts"] == 1
    assert "Traceback" not in app.log()


def test_a_backup_that_does_not_fit_leaves_no_file(cramped, tmp_path):
    app, _ = cramped
    app.client.upload(PADDED)
    with small_disk(tmp_path / "stick", 1) as stick:
        refusal = app.command("backup", str(stick / "copy.sqlite3"))
        assert (refusal.returncode, refusal.stderr.count("\n")) == (2, 1)
        assert "The disk is full" in refusal.stderr
        assert list(stick.iterdir()) == []


def test_on_a_full_disk_serve_says_so_and_a_backup_can_be_made(tmp_path):
    with small_disk(tmp_path / "data", 4) as data:
        app = App(tmp_path)
        for _ in ("with no data yet", "with a database"):
            with filled(data):
                refusal = app.command("serve", "--port=0", "--no-compile")
            assert (refusal.returncode != 0, refusal.stderr.count("\n")) == (True, 1)
            assert "is full" in refusal.stderr
            app.command("add-user", "ada", typed="a long test phrase")
        with filled(data):
            app.command("backup", "copy.sqlite3").check_returncode()
    with closing(sqlite3.connect(tmp_path / "copy.sqlite3")) as copy:
        assert copy.execute("SELECT username FROM auth_user").fetchall() == [("ada",)]


def test_postgresqls_full_disk_is_named_and_remembered(client, owner, monkeypatch):
    def refuse(*_, **__):
        raise OperationalError from psycopg.errors.DiskFull("could not extend file")

    monkeypatch.setattr(disk, "_database_full_until", 0.0)
    monkeypatch.setattr(services, "create_problem", refuse)
    assert client.post("/examples/plane/").status_code == 507
    assert client.get("/readyz").json()["disk"] == "full"
    assert "disk is full" in client.get("/").text
