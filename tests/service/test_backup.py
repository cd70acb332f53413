"""Backup, restore and upgrade, by the commands of docs/deployment.md."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

from tests.harness.app import App
from tests.harness.client import Client
from tests.service.problems import SMALL


def test_the_embedded_database_is_copied_while_in_use_and_restored(app, tmp_path):
    problem = app.client.upload(SMALL.text)
    done = app.client.ended(app.client.solve(problem))
    backup = tmp_path / "backup.sqlite3"
    app.command("backup", str(backup)).check_returncode()
    app.client.api("DELETE", f"problems/{problem}")
    assert "name a new file" in app.command("backup", str(backup)).stderr

    with App(tmp_path / "elsewhere") as restored:
        (restored.folder / "data").mkdir()
        shutil.copy(backup, restored.folder / "data" / "fairroute.sqlite3")
        client = restored.serve().client
        assert client.run(done["id"]) == done
        assert client.ended(client.solve(problem))["result"]["bound"] == done["result"]["bound"]


def test_postgresql_is_dumped_and_restored_with_its_queue(postgres, redis, tmp_path):
    old, new, dump = postgres.new_database(), postgres.new_database(), tmp_path / "fairroute.dump"
    with App.production(tmp_path / "old", old, redis.url) as app:
        client, worker = app.serve().add_user("ada"), app.worker()
        problem = client.upload(SMALL.text, name="Łódź \N{DELIVERY TRUCK}")
        done = client.ended(client.solve(problem))
        worker.end()
        waiting = client.solve(problem)
        subprocess.check_call([postgres.program("pg_dump"), "--format=custom", "--file", dump, old])

    subprocess.check_call([postgres.program("pg_restore"), "--no-owner", "--dbname", new, dump])
    with App.production(tmp_path / "new", new, redis.url) as app:
        restored = Client(app.serve().url)
        restored.session.headers = client.session.headers
        app.start("sweeper"), app.worker()
        assert restored.run(done["id"]) == done
        SMALL.check(restored.ended(waiting)["result"])


def test_an_older_version_refuses_a_database_that_a_newer_one_upgraded(tmp_path):
    app = App(tmp_path)
    app.command("migrate").check_returncode()
    with closing(sqlite3.connect(tmp_path / "data" / "fairroute.sqlite3")) as database, database:
        later = "INSERT INTO django_migrations VALUES (NULL, 'fairroute', 'later', '2100-01-01')"
        database.execute(later)
    refusal = app.command("serve", "--port=0")
    assert (refusal.returncode, "newer fairroute" in refusal.stderr) == (2, True)
