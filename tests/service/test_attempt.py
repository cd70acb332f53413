"""How a worker answers a solver's process that misbehaves in ways a real one cannot be made to."""

import threading
import time
from contextlib import nullcontext

import pytest
from django.db import OperationalError

from fairroute import services
from fairroute.jobs import attempt, lease, outage
from fairroute.jobs.protocol import Event, Order
from fairroute.models import Run
from solver import Options
from tests.service.test_lease import BEST


class Scripted:
    """Gives one event at each look, and then stays silent."""

    pid = 0

    def __init__(self, *script):
        self.script = list(script)
        self.orders = []
        self.killed = False

    def send(self, order):
        self.orders.append(order)

    def events(self, seconds):
        time.sleep(0.01)
        return [self.script.pop(0)] if self.script else []

    def capped(self, megabytes):
        return nullcontext()

    def kill(self):
        self.killed = True


@pytest.fixture
def carry_out(problem):
    def carry(process, options=None, **stored):
        services.start_run(problem, options or Options())
        held = lease.claim_next()
        Run.objects.update(version=0, **stored)
        attempt.Attempt(held, process, threading.Event()).carry_out()
        return Run.objects.get()

    return carry


def test_a_retry_resumes_from_the_saved_best_with_the_time_that_is_left(carry_out):
    process = Scripted((Event.FINISHED, BEST))
    carry_out(process, Options(time_limit=60), result=BEST, seconds_used=45)
    assert (process.orders[0].resume, process.orders[0].options.time_limit) == (BEST, 15)
    assert not process.killed


@pytest.mark.parametrize(("asked", "cap", "given"), [(None, 0, None), (None, 3, 3), (9, 3, 3)])
def test_threads_are_capped(carry_out, settings, asked, cap, given):
    settings.RUN_THREADS = cap
    process = Scripted((Event.FINISHED, BEST))
    carry_out(process, Options(threads=asked))
    assert process.orders[0].options.threads == given


def test_a_crash_keeps_the_best_and_leaves_its_traceback_to_the_log(carry_out, caplog):
    process = Scripted((Event.PROGRESS, BEST), (Event.CRASHED, "ZeroDivisionError"))
    run = carry_out(process)
    assert (run.state, run.error, run.result) == ("failed", attempt.CRASHED, BEST)
    assert f"run {run.pk} met a fault in the solver:\nZeroDivisionError" in caplog.text
    assert process.killed


def test_a_solver_that_ignores_a_stop_is_killed(carry_out, monkeypatch):
    monkeypatch.setattr(attempt, "STOP_GRACE_SECONDS", 0.05)
    process = Scripted((Event.PROGRESS, BEST))
    run = carry_out(process, stop_requested=True)
    assert (run.state, run.result) == ("done", BEST)
    assert (process.orders[1:], process.killed) == ([Order.STOP], True)


def test_a_solver_that_overruns_its_time_is_killed(carry_out, monkeypatch):
    monkeypatch.setattr(attempt, "OVERRUN_SECONDS", 0)
    process = Scripted()
    run = carry_out(process, Options(time_limit=0.05))
    assert (run.state, run.error, process.killed) == ("failed", attempt.OVERRAN, True)


def test_compiling_takes_none_of_the_time_limit(carry_out, monkeypatch):
    monkeypatch.setattr(attempt, "OVERRUN_SECONDS", 0)
    process = Scripted(*[(Event.COMPILING, True)] * 80, (Event.FINISHED, BEST))
    assert carry_out(process, Options(time_limit=0.6)).state == "done"


def test_a_result_waits_for_the_database_to_come_back(carry_out, monkeypatch):
    outages = [OperationalError("the server is starting")] * 2
    finish = lease.Lease.finish

    def finish_after_outages(self, result):
        if outages:
            raise outages.pop()
        return finish(self, result)

    monkeypatch.setattr(lease.Lease, "finish", finish_after_outages)
    monkeypatch.setattr(outage, "RETRY_SECONDS", 0)
    run = carry_out(Scripted((Event.FINISHED, BEST)))
    assert (run.state, run.attempts, outages) == ("done", 1, [])
