"""Riding out a database that is down, restarting or out of space."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import InterfaceError, OperationalError, ProgrammingError, connection

from fairroute import disk

log = logging.getLogger(__name__)

Value = TypeVar("Value")

RETRY_SECONDS = 1.0
OUTAGES = (OperationalError, InterfaceError)
REMINDER_SECONDS = 60.0  # between lines about a full disk, on which the log may lie too

_reminded_at: dict[str, float] = {}


def is_outage(error: BaseException | None) -> bool:
    return isinstance(error, OUTAGES)


@contextmanager
def skipped_in_outage(subject: str) -> Iterator[None]:
    """For work that comes round again anyway. The next query opens a new connection."""
    try:
        yield
    # ProgrammingError: the tables are not there yet, as the web process is still migrating.
    except (*OUTAGES, ProgrammingError) as error:
        if disk.is_full(error):
            _remind(subject)  # and the connection stays, since a new one might find no room
            return
        log.warning("%s cannot use the database: %s", subject, str(error).partition("\n")[0])
        connection.close()


def patiently(subject: str, action: Callable[[], Value], closing: threading.Event) -> Value | None:
    """Tries until the database answers. None, if the process is closing first."""
    while True:
        with skipped_in_outage(subject):
            return action()
        if closing.wait(RETRY_SECONDS):
            return None


def _remind(subject: str) -> None:
    now = time.monotonic()
    if now - _reminded_at.get(subject, -REMINDER_SECONDS) >= REMINDER_SECONDS:
        _reminded_at[subject] = now
        log.warning("%s waits until it can write. %s", subject, disk.advice())
