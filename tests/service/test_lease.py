"""The states of a run, and whose turn it is."""

from datetime import timedelta

import pytest
from django.utils import timezone

from fairroute import services
from fairroute.jobs import lease, messages, sweeper
from fairroute.models import Run, Worker
from solver import InputError, Options
from tests.service.problems import SMALL

BEST = {"status": "feasible", "efficient": None, "fair": None, "stats": {"seconds": 1}}


def queue(problem, count=1):
    return [services.start_run(problem, Options()).pk for _ in range(count)]


def expire():
    Run.objects.filter(state="running").update(lease_until=timezone.now() - timedelta(seconds=1))
    lease.recover_expired()


def the_run():
    return Run.objects.get()


def test_a_run_is_claimed_once(problem):
    queue(problem)
    assert lease.claim_next().run_id == the_run().pk
    assert lease.claim_next() is None


def test_a_lease_that_holds_is_not_taken_back(problem):
    queue(problem)
    held = lease.claim_next()
    lease.recover_expired()
    assert held.renew()


def test_a_lost_lease_can_write_nothing(problem):
    queue(problem)
    lost = lease.claim_next()
    expire()
    lease.claim_next()
    before = Run.objects.values().get()
    writes = [lost.renew(BEST), lost.finish(BEST), lost.fail("x"), lost.settle("x")]
    assert not any([*writes, lost.give_back(), lost.retry("x")])
    assert Run.objects.values().get() == before


def test_the_third_lost_attempt_fails_the_run_and_keeps_its_best(problem):
    queue(problem)
    states = []
    for _ in range(3):
        lease.claim_next().renew(BEST)
        expire()
        states.append(the_run().state)
    assert states == ["queued", "queued", "failed"]
    assert "its worker stopped answering" in the_run().error
    assert the_run().result == BEST


@pytest.mark.parametrize(("saved", "state"), [(None, "failed"), (BEST, "done")])
@pytest.mark.parametrize("moment", ["queued", "before the lease passes", "before a shutdown"])
def test_a_stopped_run_is_never_started_again(problem, moment, saved, state):
    queue(problem)
    held = lease.claim_next()
    held.renew(saved)
    if moment == "queued":
        expire()
    services.stop_run(the_run())
    if moment == "before a shutdown":
        held.give_back()
    expire()
    assert (the_run().state, the_run().result) == (state, saved)
    assert bool(the_run().error) == (state == "failed")


def test_stopping_an_ended_run_changes_nothing(problem):
    queue(problem)
    lease.claim_next().finish(BEST)
    before = Run.objects.values().get()
    services.stop_run(the_run())
    assert Run.objects.values().get() == before


@pytest.mark.parametrize("slots", [1, 3])
def test_users_take_turns_whoever_queued_first(add_user, slots):
    ada, ben, cy = (
        services.create_problem(add_user(name), SMALL.source) for name in ("ada", "ben", "cy")
    )
    queued = {"a": queue(ada, 5), "b": queue(ben, 2), "c": queue(cy, 1)}
    who = {run: name for name, runs in queued.items() for run in runs}
    foretold = list(services.places_in_line())

    served, running = [], []
    while held := lease.claim_next():
        served.append(held.run_id)
        running.append(held)
        if len(running) == slots:
            running.pop(0).finish(BEST)
    assert "".join(who[run] for run in served) == "abcabaaa"
    assert served == foretold
    assert [run for run in served if who[run] == "a"] == queued["a"]


def test_a_user_may_queue_only_so_many(add_user, settings):
    settings.QUEUED_RUNS = 2
    ada, ben = (services.create_problem(add_user(name), SMALL.source) for name in ("ada", "ben"))
    queue(ada, 2)
    with pytest.raises(services.QueueFullError, match="2 runs waiting"):
        queue(ada)
    queue(ben)
    lease.claim_next()
    queue(ada)


def test_a_time_limit_past_the_cap_is_refused(problem, settings):
    settings.RUN_SECONDS = 100
    services.start_run(problem, Options(time_limit=100))
    with pytest.raises(InputError, match="100 s at most"):
        services.start_run(problem, Options(time_limit=101))


@pytest.mark.parametrize(("waiting", "slots", "sent"), [(3, 0, 0), (3, 2, 2), (1, 2, 1), (0, 2, 0)])
def test_the_sweeper_sends_a_message_for_each_idle_slot(problem, monkeypatch, waiting, slots, sent):
    queue(problem, waiting)
    Worker.objects.create(name="alive", slots=slots, alive_until=lease.expiry())
    Worker.objects.create(name="dead", slots=9, alive_until=timezone.now() - timedelta(seconds=1))
    outbox = []
    monkeypatch.setattr(messages, "send", lambda: outbox.append(1) or True)
    sweeper.resend()
    assert len(outbox) == sent
