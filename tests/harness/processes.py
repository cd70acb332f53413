"""Starting, waiting for and ending the processes of a test."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

Value = TypeVar("Value")

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 240  # enough for a first compilation on a busy machine


def until(condition: Callable[[], Value | None], what: str = "", pause: float = 0.1) -> Value:
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what or condition}")
        time.sleep(pause)
    return value


def spare_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def plain_environment() -> dict[str, str]:
    """This environment, less whatever could point a test at someone's real data."""
    ours = ("FAIRROUTE_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "CELERY_", "PG")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {"FAIRROUTE_BASEMAP": "off"}


class Process:
    """A command in a process group of its own, with its output in a file."""

    def __init__(self, command: Sequence[str | Path], log: Path, **options: Any) -> None:
        self.log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                **options,
            )
        self.pid = self.popen.pid

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def wait_for(self, text: str) -> str:
        """The first line of output that holds `text`."""

        def found() -> str | None:
            ended = not self.is_alive()
            line = next((line for line in self.output().splitlines() if text in line), None)
            if ended and not line:
                raise RuntimeError(f"{self.popen.args!r} ended, saying:\n{self.output()}")
            return line

        return until(found, f"{text!r} in {self.log}")

    def is_alive(self) -> bool:
        return self.popen.poll() is None

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.pid).children(recursive=True)

    def send(self, number: int) -> None:
        self.popen.send_signal(number)

    def kill(self) -> None:
        self.popen.kill()
        self.popen.wait()

    def end(self, number: int = signal.SIGTERM) -> int:
        self.send(signal.SIGCONT)
        self.send(number)
        with suppress(subprocess.TimeoutExpired):
            self.popen.wait(timeout=60)
        self.kill()
        return self.popen.returncode


def has_ended(process: psutil.Process) -> bool:
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
