"""The real commands, started with awkward settings. Port 1 of loopback is closed."""

import shutil
import sqlite3
import subprocess
from contextlib import closing

import psycopg
import pytest

from tests.harness.app import App
from tests.harness.processes import spare_port
from tests.harness.servers import Redis
from tests.service.problems import SMALL

NO_DATABASE, NO_REDIS = "postgresql://app:sesame@127.0.0.1:1/app", "redis://:sesame@127.0.0.1:1/0"


@pytest.mark.parametrize(
    ("command", "database", "redis", "status", "named"),
    [
        ("worker", NO_DATABASE, "redis://:sesame/sesame@127.0.0.1:1/0", 2, "REDIS_URL"),
        ("sweeper", "postgresql://app:1/sesame@127.0.0.1:1/app", NO_REDIS, 2, "DATABASE_URL"),
        ("migrate", NO_DATABASE, NO_REDIS, 1, "DATABASE_URL"),
    ],
)
def test_a_bad_url_gets_one_line_with_no_password(
    tmp_path, command, database, redis, status, named
):
    ended = App.production(tmp_path, database, redis).command(command)
    (line,) = ended.stderr.splitlines()
    assert (ended.returncode, named in line, "sesame" in line) == (status, True, False)


@pytest.fixture
def secure_redis(postgres, tmp_path):
    """The port of a Redis that speaks TLS, and its certificate, which is for 127.0.0.1 alone."""
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
    command = ["openssl", *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    port = spare_port()
    files = "--tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no"
    server = Redis(tmp_path, "--tls-port", str(port), "--requirepass", "sesame", *files.split())
    yield port, tmp_path / "cert.pem"
    server.stop()


def test_only_a_worker_that_reaches_a_verified_redis_is_alive(postgres, secure_redis, tmp_path):
    (port, certificate), database = secure_redis, postgres.new_database()
    bare = f"rediss://:sesame@127.0.0.1:{port}/0"
    trusting = f"{bare}?ssl_ca_certs={certificate}"
    with App.production(tmp_path, database, trusting) as app, psycopg.connect(database) as rows:
        app.command("migrate").check_returncode()
        for url, cause in (
            (bare, "certificate verify failed"),
            (trusting.replace("127.0.0.1", "localhost"), "Hostname mismatch"),
            (trusting.replace("sesame", "sesame2"), "password"),
        ):
            worker = app.start("worker", "--no-compile", REDIS_URL=url)
            assert cause in worker.wait_for("check REDIS_URL")
        sound = app.worker(CELERY_BROKER_URL=NO_REDIS, CELERY_BROKER_READ_URL=NO_REDIS)
        assert "Ignoring CELERY_BROKER_READ_URL, CELERY_BROKER_URL" in sound.output()
        ((name,),) = rows.execute("SELECT name FROM fairroute_worker")
        assert f"-{sound.pid}-" in name
        assert [process.end() for process in app.processes] == [0] * 4
        assert "sesame" not in app.log()
        assert "Traceback" not in app.log()


def test_a_data_folder_may_have_any_name(tmp_path):
    data = tmp_path / "kept" / "my%20plans? a=b;c#d+é"
    with App(tmp_path / "app", FAIRROUTE_DATA=str(data)) as app:
        client = app.serve().client
        SMALL.check(client.ended(client.solve(client.upload(SMALL.text)))["result"])
        app.command("backup", str(data / "copy%20?.sqlite3")).check_returncode()
    assert list(data.parent.iterdir()) == [data]
    for file, table in (("copy%20?", "fairroute_run"), ("messages", "kombu_queue")):
        with closing(sqlite3.connect(data / f"{file}.sqlite3")) as database:
            assert database.execute(f"SELECT count(*) FROM {table}").fetchone() == (1,)
