"""The `worker` and `sweeper` commands."""

import os
import signal
import sys
import threading
from argparse import Namespace
from functools import cache

from django.conf import settings

from fairroute.jobs.sweeper import keep_sweeping
from fairroute.jobs.worker import QueueConsumer
from fairroute.services import accounts
from fairroute.serving.admin import upgrade_database
from fairroute.serving.commands import COMPILING

WORKER_READY = "The worker is ready."


def worker(arguments: Namespace) -> None:
    closing = _closing_on_signal()
    if arguments.embedded:
        threading.Thread(target=_close_with_parent, args=(closing,), daemon=True).start()
    elif not settings.PRODUCTION:
        upgrade_database()
    working = QueueConsumer(arguments.slots, closing)
    if not arguments.no_compile:
        working.warm_up(on_compiling=lambda: _say_once(COMPILING))
    orderly = closing.is_set() or working.run(on_ready=lambda: _say_once(WORKER_READY))
    # Every run has been handed back, and Celery's threads may be waiting on a dead broker.
    os._exit(0 if orderly else 1)


def sweeper(arguments: Namespace) -> None:
    print("The sweeper is ready.", flush=True)
    sweep(_closing_on_signal())


def sweep(closing: threading.Event) -> None:
    keep_sweeping(closing, accounts.forget_old_sign_ins)


def _closing_on_signal() -> threading.Event:
    closing = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # From another thread, since the interrupted one may hold the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=closing.set).start())
    return closing


def _close_with_parent(closing: threading.Event) -> None:
    sys.stdin.buffer.read()  # ends when the web process does, however it ends
    closing.set()


@cache
def _say_once(line: str) -> None:
    print(line, flush=True)
