"""The app as a laptop runs it: one command, SQLite, and no other server."""

import os
import signal
import stat
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

from tests.harness.app import App
from tests.harness.client import Client
from tests.harness.processes import has_ended, until
from tests.service.problems import SMALL
from tests.service.watching import assert_resumes, solver_of, start_endless, wait_for_attempt


def test_a_run_survives_kill_9_of_the_worker_and_of_the_whole_app(tmp_path):
    with App(tmp_path, FAIRROUTE_LEASE_SECONDS="4") as app:
        run = start_endless(app.serve().client)
        solver_of(app, run).parent().kill()
        solver_of(app, run, attempt=2)

        saved, family = app.client.run(run)["result"], app.web.descendants()
        os.killpg(app.web.pid, signal.SIGKILL)
        until(lambda: all(map(has_ended, family)), "every process to end")
        for log in (tmp_path / "data").glob("messages.sqlite3-*"):
            log.unlink()
        (tmp_path / "data" / "messages.sqlite3").write_text("torn by the crash " * 100)
        wait_for_attempt(app.serve().client, run, 3)
        assert_resumes(app.client, run, saved)
        assert app.log().count(f"run {run} ended") == 1


def test_ctrl_c_or_the_death_of_the_web_process_ends_all_and_hands_the_run_back(tmp_path):
    with App(tmp_path) as app:
        run = start_endless(app.serve().client)
        saved, family = app.client.run(run)["result"], app.web.descendants()
        os.killpg(app.web.pid, signal.SIGINT)
        assert app.web.popen.wait() == 0
        assert all(map(has_ended, family))

        app.serve()
        until(lambda: app.log().count(f"run {run} started: attempt 1") == 2, "a second start")
        family = app.web.descendants()
        app.web.kill()
        until(lambda: all(map(has_ended, family)), "every process to end")

        assert_resumes(app.serve().client, run, saved)
        assert app.client.run(run)["attempts"] == 1
        assert "Traceback" not in app.log()


def test_many_clients_at_once_never_find_the_database_locked(app):
    def upload_and_solve(_):
        client = Client(app.url)
        problem = client.upload(SMALL.text)
        return [client.ended(run) for run in [client.solve(problem, threads=1) for _ in range(3)]]

    with ThreadPoolExecutor(12) as clients:
        ended = [run for runs in clients.map(upload_and_solve, range(12)) for run in runs]
    assert {(run["state"], run["result"]["status"]) for run in ended} == {("done", "optimal")}
    assert "locked" not in app.log()


def test_the_data_and_the_generated_secret_are_private(app):
    data = app.folder / "data"
    assert stat.S_IMODE(data.stat().st_mode) == 0o700
    assert stat.S_IMODE((data / "secret-key").stat().st_mode) == 0o600
    assert len((data / "secret-key").read_text()) >= 50


def test_it_is_ready_with_its_own_worker(app):
    report = app.client.request("GET", "/readyz").json()
    assert report == {"status": "ok", "database": True, "broker": True, "workers": 1}


def test_a_port_in_use_is_refused_in_one_sentence(app):
    second = app.command("serve", f"--port={urlsplit(app.url).port}")
    assert second.returncode == 2
    assert second.stderr.startswith("Cannot serve at 127.0.0.1")
    assert second.stderr.count("\n") == 1
