"""Riding out a database that is down or restarting."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.db import InterfaceError, OperationalError, ProgrammingError, connection

log = logging.getLogger(__name__)

Value = TypeVar("Value")

RETRY_SECONDS = 1.0
OUTAGES = (OperationalError, InterfaceError)


def is_outage(error: BaseException | None) -> bool:
    return isinstance(error, OUTAGES)


@contextmanager
def skipped_in_outage(subject: str) -> Iterator[None]:
    """For work that comes round again anyway. The next query opens a new connection."""
    try:
        yield
    # ProgrammingError: the tables are not there yet, as the web process is still migrating.
    except (*OUTAGES, ProgrammingError) as error:
        log.warning("%s cannot use the database: %s", subject, str(error).partition("\n")[0])
        connection.close()


def patiently(subject: str, action: Callable[[], Value], closing: threading.Event) -> Value | None:
    """Tries until the database answers. None, if the process is closing first."""
    while True:
        with skipped_in_outage(subject):
            return action()
        if closing.wait(RETRY_SECONDS):
            return None
