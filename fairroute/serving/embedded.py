"""The worker and the sweeper that the embedded app brings along."""

import logging
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.core.management import CommandError

from fairroute.jobs.process import python_module, same_imports
from fairroute.jobs.worker import CLOSING_SECONDS
from fairroute.serving.background import WORKER_READY, sweep

log = logging.getLogger(__name__)

SLOTS = 2  # so that a quick solve need not wait for a long one
RESTART_SECONDS = 1.0


@contextmanager
def worker_and_sweeper(compile_first: bool) -> Iterator[None]:
    """Enters once the worker is ready. A worker that dies is replaced."""
    closing = threading.Event()
    worker = _start_worker(compile_first)

    def replace_when_dead() -> None:
        nonlocal worker
        while not closing.wait(RESTART_SECONDS):
            if worker.poll() is not None and not closing.is_set():
                log.warning("The worker ended with status %d; starting another", worker.returncode)
                _end(worker)
                worker = _start_worker(compile_first=False)

    try:
        _relay_until_ready(worker)
        threading.Thread(target=replace_when_dead, daemon=True).start()
        threading.Thread(target=sweep, args=(closing,), name="sweeper", daemon=True).start()
        yield
    finally:
        closing.set()
        _end(worker)


def _start_worker(compile_first: bool) -> subprocess.Popen[str]:
    flags = [] if compile_first else ["--no-compile"]
    return subprocess.Popen(
        python_module("fairroute", "worker", "--embedded", f"--slots={SLOTS}", *flags),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=same_imports(),
        text=True,
    )


def _relay_until_ready(worker: subprocess.Popen[str]) -> None:
    for line in worker.stdout or ():
        if line.strip() == WORKER_READY:
            return
        print(line, end="", flush=True)
    raise CommandError("The worker could not start; the lines above say why.")


def _end(worker: subprocess.Popen[str]) -> None:
    with suppress(subprocess.TimeoutExpired):
        worker.communicate(timeout=CLOSING_SECONDS + 1)  # its input closes, so it hands runs back
    worker.kill()
    worker.wait()
