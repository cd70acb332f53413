"""Eight of the largest uploads at once: the app's memory, and how pages answer meanwhile.

python -m benchmarks uploads [--only NAME]
"""

import argparse
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import requests

from benchmarks.common import print_table, timed
from benchmarks.reading import as_csv, stops
from fairroute.readers.limits import MOST_AGENTS, MOST_BYTES, MOST_JOBS, MOST_STOPS
from tests.harness.app import App
from tests.harness.client import Client

UPLOADS = 8
MOST_MEGABYTES = 3 * 1024
PATIENCE_SECONDS = 3600
Files = dict[str, tuple[str, bytes]]


def matrix(places: int, digits: int, seed: int) -> bytes:
    """Random figures of so many digits, which compress no better than a real matrix."""
    rng = np.random.default_rng(seed)
    cells = rng.integers(ord("1"), ord("9") + 1, (places, places, digits + 1), np.uint8)
    cells[:, :, -1] = ord(",")
    cells[:, -1, -1] = ord("\n")
    return cells.tobytes()


def with_matrices(count: int, digits: int) -> Files:
    return {
        "file": ("stops.csv", as_csv(stops(count))),
        "matrix": ("distances.csv", matrix(count + 1, digits, 1)),
        "duration_matrix": ("durations.csv", matrix(count + 1, digits, 2)),
    }


def pairs() -> Files:
    rows = (
        f"Agent {agent},Job {job},{(job + agent) % 90},{1 + agent % 9},500\n"
        for agent in range(MOST_AGENTS)
        for job in range(MOST_JOBS)
    )
    return {"file": ("pairs.csv", f"agent,job,profit,use,capacity\n{''.join(rows)}".encode())}


CASES: dict[str, tuple[str, Callable[[], Files]]] = {
    "matrices": ("5,000 stops, two matrices", partial(with_matrices, MOST_STOPS, 1)),
    "roads": ("3,000 stops, two matrices", partial(with_matrices, 3_000, 4)),
    "pairs": ("200 agents by 5,000 jobs, in rows", pairs),
    "stops": ("5,000 stops", lambda: {"file": ("stops.csv", as_csv(stops(MOST_STOPS)))}),
}


class MemoryWatch(threading.Thread):
    """The most resident memory of the web process, and of it with every process under it."""

    def __init__(self, pid: int) -> None:
        super().__init__(daemon=True)
        self.process, self.over = psutil.Process(pid), threading.Event()
        self.web = self.whole = 0.0

    def run(self) -> None:
        while not self.over.wait(0.05):
            with suppress(psutil.Error):
                family = [self.process, *self.process.children(recursive=True)]
                sizes = [each.memory_info().rss / 2**20 for each in family]
                self.web, self.whole = max(self.web, sizes[0]), max(self.whole, sum(sizes))


def send(url: str, files: Files) -> requests.Response:
    session = Client(url).session
    return session.post(f"{url}/api/v1/problems", files=files, timeout=PATIENCE_SECONDS)


def page_seconds(app: App, address: str) -> float:
    return timed(lambda: app.client.request("GET", address).raise_for_status()).seconds


def measure(app: App, files: Files) -> tuple[list[object], bool]:
    """A row of the table, and whether every upload was read within the memory."""
    small = partial(app.client.upload, as_csv(stops(60)))
    page = f"/problems/{small()}/preview/"
    page_seconds(app, page)
    watch, began, pages, uploads = MemoryWatch(app.web.pid), time.perf_counter(), [], []
    watch.start()
    with ThreadPoolExecutor(UPLOADS) as clients:
        sent = [clients.submit(send, app.url, files) for _ in range(UPLOADS)]
        while not all(each.done() for each in sent):
            pages.append(page_seconds(app, page))
            uploads.append(timed(small).seconds)
            time.sleep(0.5)
        seconds = time.perf_counter() - began
        read = [each.result().json()["id"] for each in sent if each.result().status_code == 201]
    previews = [page_seconds(app, f"/problems/{problem}/preview/") for problem in read]
    watch.over.set()
    row = [len(read), seconds, watch.whole, watch.web, statistics.median(pages), max(pages)]
    row += [statistics.median(uploads), max(previews, default=0.0)]
    return [*row], len(read) == UPLOADS and watch.whole < MOST_MEGABYTES


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES)
    only, rows, passed = parser.parse_args(argv).only, [], True
    for title, make in [CASES[only]] if only else CASES.values():
        files = make()
        sizes = [len(data) for _, data in files.values()]
        assert max(sizes) <= MOST_BYTES
        with tempfile.TemporaryDirectory() as folder, App(Path(folder)) as app:
            row, is_good = measure(app.serve(), files)
        rows.append([title, sum(sizes) / 2**20, *row])
        passed &= is_good
    header = ["Eight of", "MB each", "Read", "All, s", "App, MB", "Web process, MB"]
    header += ["Page, median s", "Page, worst s", "Small upload, median s", "Their previews, s"]
    print_table(header, rows)
    if not passed:
        raise SystemExit("An upload was not read, or the app passed 3 GB.")
