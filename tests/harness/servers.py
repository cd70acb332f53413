"""A Redis and a PostgreSQL of the test's own."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import psycopg
from psycopg import sql

from tests.harness.processes import Process, plain_environment, spare_port


def postgres_programs() -> Path | None:
    """The folder that holds initdb, which Debian keeps off the path."""
    on_path = shutil.which("initdb")
    found = (
        [Path(on_path).resolve()] if on_path else Path("/usr/lib/postgresql").glob("*/bin/initdb")
    )
    return max((program.parent for program in found), default=None)


def servers_installed() -> bool:
    return bool(shutil.which("redis-server") and postgres_programs())


class Redis:
    """It saves nothing, so it always starts empty."""

    def __init__(self, folder: Path, *flags: str) -> None:
        self.folder = folder
        self.flags = flags
        self.port = spare_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = Process([*command, *self.flags], self.folder / "redis.log", cwd=self.folder)
        self.process.wait_for("Ready to accept connections")

    def stop(self) -> None:
        self.process.kill()


class Postgres:
    def __init__(self) -> None:
        # Not under the test's own folder, which the server's user may not enter.
        self.folder = Path(tempfile.mkdtemp(prefix="fairroute-postgres-"))
        self.port = spare_port()
        self.databases = 0
        self.launch: dict[str, Any] = {"cwd": self.folder, "env": plain_environment()}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.launch |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        settings = ["--username=test", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        command = [self.program("initdb"), *settings, "data"]
        subprocess.run(command, check=True, capture_output=True, **self.launch)
        rules = "host all test 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (self.folder / "data" / "pg_hba.conf").write_text(rules)
        self.start()

    @staticmethod
    def program(name: str) -> str:
        return f"{postgres_programs()}/{name}"

    def start(self) -> None:
        where = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.process = Process(
            [self.program("postgres"), *where], self.folder / "log", **self.launch
        )
        self.process.wait_for("ready to accept connections")

    def stop(self) -> None:
        self.process.end(signal.SIGQUIT)  # no checkpoint: the next start is a crash recovery

    def new_database(self, password: str | None = None) -> str:
        """Its URL. With a password, it has an owner who must give that; the URL leaves it out."""
        self.databases += 1
        name, server = f"app{self.databases}", f"127.0.0.1:{self.port}"
        owner = name if password else "test"
        with psycopg.connect(f"postgresql://test@{server}/postgres", autocommit=True) as connection:
            if password:
                connection.execute(sql.SQL(f"CREATE USER {owner} PASSWORD {{}}").format(password))
            connection.execute(f"CREATE DATABASE {name} OWNER {owner}")
        return f"postgresql://{owner}@{server}/{name}"

    def remove(self) -> None:
        self.stop()
        shutil.rmtree(self.folder)
