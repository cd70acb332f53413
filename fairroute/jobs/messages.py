"""The Celery side. A message only wakes a worker: the database says which run is next.

So a message that is lost, late or delivered twice changes nothing but the wait.
"""

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from typing import TYPE_CHECKING

from django.conf import settings

if TYPE_CHECKING:
    from celery import Celery
    from kombu import Connection

log = logging.getLogger(__name__)

QUEUE = "fairroute"
TASK = "fairroute.work"
BROKER_SECONDS = 2  # a frozen Redis would otherwise block its caller for minutes
EMBEDDED_POLL_SECONDS = 0.1
# Runs queued this close together share a message. The sweeper wakes any worker that is left idle.
BURST_SECONDS = 0.2

_wanted = threading.Event()
_starting = threading.Lock()


@cache
def celery_app() -> "Celery":
    from celery import Celery

    app = Celery("fairroute", broker=settings.BROKER_URL, fixups=[])
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_timeout=BROKER_SECONDS,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_prefetch_multiplier=1,
    )
    if settings.PRODUCTION:
        # A worker that holds an unacknowledged message exits when Redis restarts.
        app.conf.worker_disable_prefetch = True
        app.conf.broker_transport_options = {
            "socket_keepalive": True,
            "socket_timeout": BROKER_SECONDS,
            "socket_connect_timeout": BROKER_SECONDS,
        }
    else:
        from kombu.transport.sqlalchemy import Transport

        Transport.polling_interval = EMBEDDED_POLL_SECONDS  # as a transport option it crashes
    return app


def send() -> bool:
    """Sends one message, and says whether the broker took it."""
    try:
        with _connected() as connection:
            celery_app().send_task(TASK, connection=connection)
    except Exception as error:  # each transport has errors of its own
        log.warning("The broker took no message, so queued runs wait for the sweeper: %s", error)
        return False
    return True


def broker_answers() -> bool:
    return broker_fault() is None


def broker_fault() -> str | None:
    """Why the broker cannot be used, in one line."""
    try:
        with _connected():
            return None
    except Exception as error:
        return str(error).partition("\n")[0] or type(error).__name__


def purge() -> None:
    with _connected() as connection:
        connection.default_channel.queue_purge(QUEUE)


def prepare_embedded() -> None:
    """Makes the embedded broker's tables, which two processes must not do at the same moment."""
    try:
        with closing(sqlite3.connect(settings.MESSAGES)) as file:
            file.execute("PRAGMA journal_mode=WAL")  # so that a polling worker blocks no sender
    except sqlite3.OperationalError:  # in use by another copy of the app
        pass
    except sqlite3.DatabaseError:  # damaged, and it holds nothing that the sweeper cannot resend
        settings.MESSAGES.unlink()
    with _connected() as connection:
        connection.default_channel.queue_declare(QUEUE)


def wake_a_worker() -> None:
    """Sends a message from another thread, so that a request never waits for the broker."""
    with _starting:
        _start_sender()
    _wanted.set()


@cache
def _start_sender() -> None:
    def keep_sending() -> None:
        while _wanted.wait():
            _wanted.clear()
            send()
            time.sleep(BURST_SECONDS)

    threading.Thread(target=keep_sending, name="sender", daemon=True).start()


@contextmanager
def _connected() -> Iterator["Connection"]:
    with celery_app().connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        yield connection
