"""Requests that read files have threads of their own, so that pages never wait behind them."""

from typing import Any

from django.conf import settings
from django.urls import Resolver404, resolve
from waitress.task import ThreadedTaskDispatcher

from fairroute.intake.lanes import SMALL_BYTES

PAGE_THREADS = 8
READING_THREADS = 4  # some may be waiting to read a large stored file again
# The routes at which a POST has a file read.
READING = {"upload", "example", "preview", "problem-read-again", "create_problem", "read_again"}


class RequestThreads:
    """In place of waitress's one pool. A request that waits has its body on disk, and no thread."""

    def __init__(self) -> None:
        self.pages = _pool(PAGE_THREADS)
        self.reading = _pool(READING_THREADS)
        self.large = _pool(settings.READ_SLOTS)

    def add_task(self, channel: Any) -> None:
        self._pool_for(channel.requests[0]).add_task(channel)

    def shutdown(self) -> None:
        for pool in (self.pages, self.reading, self.large):
            pool.shutdown()

    def _pool_for(self, request: Any) -> ThreadedTaskDispatcher:
        if request.error or getattr(request, "command", "") != "POST":
            return self.pages
        try:
            if resolve(request.path).url_name not in READING:
                return self.pages
        except Resolver404:
            return self.pages
        return self.large if request.body_bytes_received > SMALL_BYTES else self.reading


def _pool(threads: int) -> ThreadedTaskDispatcher:
    pool = ThreadedTaskDispatcher()
    pool.set_thread_count(threads)
    return pool
