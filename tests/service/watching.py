"""Following a run through a fault."""

import re

import psutil

from tests.harness.processes import until
from tests.service.problems import ENDLESS, LARGE


def start_endless(client):
    """The id of a run that is under way and has saved a plan."""
    run = client.solve(client.upload(LARGE.text), **ENDLESS)
    until(lambda: (alive(client, run)["result"] or {}).get("fair"), "a first plan")
    return run


def alive(client, run):
    now = client.run(run)
    assert now["ended_at"] is None, now["error"]
    return now


def wait_for_attempt(client, run, number):
    until(lambda: alive(client, run)["attempts"] >= number, f"attempt {number}")


def solver_of(app, run, attempt=1):
    started = re.compile(rf"run {run} started: attempt {attempt}, process (\d+)")
    return psutil.Process(int(until(lambda: started.search(app.log()), "the solver")[1]))


def assert_resumes(client, run, saved):
    """The run goes on to save plans, and those are no worse than the ones it had."""
    stale = alive(client, run)["result"]
    until(lambda: alive(client, run)["result"] != stale, "the resumed run's first report")
    assert_ends_no_worse(client, run, saved)


def assert_ends_no_worse(client, run, saved):
    client.stop(run)
    ended = client.ended(run)
    assert (ended["state"], ended["error"]) == ("done", None)
    LARGE.check(ended["result"])
    assert ended["result"]["efficient"]["total"] <= saved["efficient"]["total"]
    assert ended["result"]["fair"]["unfairness"] <= saved["fair"]["unfairness"]
