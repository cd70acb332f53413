"""A Celery worker with one task: solve queued runs until none is left."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable

from django.conf import settings
from django.db import connection

from fairroute.jobs import lease, messages
from fairroute.jobs.attempt import Attempt
from fairroute.jobs.outage import patiently, skipped_in_outage
from fairroute.jobs.process import Spares
from fairroute.jobs.protocol import Event, Order
from fairroute.models import Worker

log = logging.getLogger(__name__)

SIGNS_PER_LEASE = 4  # so that a few may be missed
CLOSING_SECONDS = 5.0  # to hand runs back; past that, their leases bring them back


class QueueConsumer:
    def __init__(self, slots: int, closing: threading.Event) -> None:
        self.slots = slots
        self.closing = closing
        # Containers share host names and process ids.
        self.name = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(2)}"
        self.spares = Spares(settings.RUN_MEMORY_MB)
        self.free = threading.Semaphore(slots)
        self.spares.put_back(self.spares.take())

    def warm_up(self, on_compiling: Callable[[], None]) -> None:
        """Readies every kernel before any run's time is at stake."""
        process = self.spares.take()
        process.send(Order.WARM_UP)
        while not self.closing.is_set():
            for event, detail in process.events(seconds=0.2):
                if event is Event.COMPILING:
                    on_compiling()
                    continue
                if event is not Event.FINISHED:
                    log.error("The kernels could not all be compiled (%s): %s", event, detail)
                self.spares.put_back(process)
                return

    def run(self, on_ready: Callable[[], None]) -> bool:
        """Works until `closing` is set. False if Celery gave up before that."""
        consumer = threading.Thread(target=self._consume, args=(on_ready,), daemon=True)
        self._show_life()
        consumer.start()
        while consumer.is_alive():
            if self.closing.wait(settings.LEASE_SECONDS / SIGNS_PER_LEASE):
                break
            self._show_life()
        orderly = self.closing.is_set()
        self._close()
        return orderly

    def work(self) -> None:
        with self.free:
            try:
                while held := patiently(self.name, self._claim, self.closing):
                    process = self.spares.take()
                    Attempt(held, process, self.closing).carry_out()
                    if not self.closing.is_set():
                        self.spares.put_back(process)
            finally:
                connection.close()  # it would not outlive a database restart

    def _claim(self) -> lease.Lease | None:
        return None if self.closing.is_set() else lease.claim_next()

    def _consume(self, on_ready: Callable[[], None]) -> None:
        app = messages.celery_app()

        @app.task(name=messages.TASK)
        def work() -> None:
            self.work()

        app.WorkController(
            hostname=self.name,
            pool_cls="threads",
            concurrency=self.slots,
            ready_callback=lambda _: on_ready(),
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        ).start()

    def _show_life(self) -> None:
        with skipped_in_outage(self.name):
            life = {"slots": self.slots, "alive_until": lease.expiry()}
            if not Worker.objects.filter(name=self.name).update(**life):
                Worker.objects.create(name=self.name, **life)

    def _close(self) -> None:
        self.closing.set()
        deadline = time.monotonic() + CLOSING_SECONDS
        for _ in range(self.slots):
            self.free.acquire(timeout=max(0.0, deadline - time.monotonic()))
        with skipped_in_outage(self.name):
            Worker.objects.filter(name=self.name).delete()
