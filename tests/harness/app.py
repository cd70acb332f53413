"""The app, started by its own commands."""

import re
import secrets
import subprocess
import sys
from pathlib import Path
from typing import Self

from tests.harness.client import Client
from tests.harness.processes import ROOT, Process, plain_environment

PASSWORD = "a long test phrase"


class App:
    """Embedded, unless `environment` says otherwise. Leaving it ends every process it started."""

    def __init__(self, folder: Path, **environment: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.program = [sys.executable, "-m", "fairroute"]
        self.environment = plain_environment() | {"PYTHONPATH": str(ROOT)} | environment
        self.processes: list[Process] = []
        self.url = ""

    @classmethod
    def production(cls, folder: Path, database: str, redis: str, **environment: str) -> Self:
        usual = {
            "DATABASE_URL": database,
            "REDIS_URL": redis,
            "FAIRROUTE_SECRET_KEY": secrets.token_urlsafe(50),
            "FAIRROUTE_HTTPS": "0",
        }
        return cls(folder, **usual | environment)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self.processes:
            self.processes.pop().end()

    def serve(self, *flags: str) -> Self:
        self.web = self.start("serve", "--port=0", "--no-compile", *flags)
        self.url = re.findall(r"http://\S+:\d+", self.web.wait_for("http://"))[0]
        self.client = Client(self.url)
        return self

    def worker(self, *flags: str, **environment: str) -> Process:
        worker = self.start("worker", "--no-compile", *flags, **environment)
        worker.wait_for("The worker is ready")
        return worker

    def start(self, *arguments: str, **environment: str) -> Process:
        """Each process gets a folder of its own to work in, so that none can share a file."""
        home = self.folder / f"{arguments[0]}-{secrets.token_hex(3)}"
        home.mkdir()
        command, variables = [*self.program, *arguments], self._variables(home) | environment
        self.processes.append(Process(command, home / "log", cwd=home, env=variables))
        return self.processes[-1]

    def command(self, *arguments: str, typed: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [*self.program, *arguments],
            input=typed,
            capture_output=True,
            text=True,
            cwd=self.folder,
            env=self._variables(self.folder),
        )

    def add_user(self, name: str, *flags: str) -> Client:
        """A client with the new user's token."""
        self.command("add-user", name, *flags, typed=PASSWORD).check_returncode()
        return Client(self.url, self.command("add-token", name).stdout.strip())

    def log(self) -> str:
        return "".join(path.read_text() for path in sorted(self.folder.glob("*/log")))

    def _variables(self, home: Path) -> dict[str, str]:
        data = (home if "DATABASE_URL" in self.environment else self.folder) / "data"
        return {"FAIRROUTE_DATA": str(data), **self.environment}
