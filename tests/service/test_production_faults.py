"""Faults in a real deployment: PostgreSQL, Redis, and processes that share no folder."""

import signal

import psycopg
import pytest
from redis import Redis

from tests.harness.app import PASSWORD, App
from tests.harness.processes import has_ended, until
from tests.service.problems import LARGE, SMALL
from tests.service.watching import (
    alive,
    assert_ends_no_worse,
    assert_resumes,
    solver_of,
    start_endless,
    wait_for_attempt,
)

SHORT_LEASE = {"FAIRROUTE_LEASE_SECONDS": "4"}

# The database itself notes every write that ends a run or touches the outcome of an ended one.
WITNESS = """
CREATE TABLE endings (run uuid);
CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NEW; END';
CREATE TRIGGER witness AFTER UPDATE OF state, result, error ON fairroute_run FOR EACH ROW
    WHEN (NEW.state IN ('done', 'failed') OR OLD.state IN ('done', 'failed'))
    EXECUTE FUNCTION note_ending();
"""
NOT_ENDED_ONCE = """
SELECT id, state FROM fairroute_run WHERE (SELECT count(*) FROM endings WHERE run = id) <> 1
"""


@pytest.fixture(scope="module")
def deployment(postgres, redis, tmp_path_factory):
    database = postgres.new_database()
    with App.production(tmp_path_factory.mktemp("faults"), database, redis.url) as app:
        app.serve().start("sweeper")
        app.client = app.add_user("ada")
        with psycopg.connect(database) as connection:
            connection.execute(WITNESS)
        yield app


@pytest.fixture
def app(deployment):
    """The deployment, with no worker. Afterwards, every run must have ended exactly once."""
    standing = list(deployment.processes)
    yield deployment
    for process in deployment.processes[len(standing) :]:
        process.end()
    with psycopg.connect(deployment.environment["DATABASE_URL"]) as connection:
        wrong = connection.execute(NOT_ENDED_ONCE).fetchall()
        connection.execute("TRUNCATE fairroute_run CASCADE")
    assert wrong == []
    assert all(process.is_alive() for process in standing[:2])


def solve_small(client):
    return client.solve(client.upload(SMALL.text), threads=1)


def assert_solved(client, run):
    ended = client.ended(run)
    assert (ended["state"], ended["result"]["status"], ended["attempts"]) == ("done", "optimal", 1)
    SMALL.check(ended["result"])


def readiness(app):
    return app.client.request("GET", "/readyz")


def test_with_no_worker_runs_wait_in_line_and_the_queue_page_says_so(app):
    runs = [solve_small(app.client) for _ in range(2)]
    app.client.sign_in("ada", PASSWORD)
    assert [app.client.run(run)["place_in_line"] for run in runs] == [1, 2]
    assert "No worker is alive" in app.client.request("GET", "/queue/").text
    app.worker()
    for run in runs:
        assert_solved(app.client, run)
    assert "1 worker is alive" in app.client.request("GET", "/queue/").text


def test_a_killed_solver_is_retried_and_then_given_up(app):
    app.worker()
    run = start_endless(app.client)
    saved = app.client.run(run)["result"]
    solver_of(app, run).kill()
    wait_for_attempt(app.client, run, 2)
    assert_resumes(app.client, run, saved)

    doomed = start_endless(app.client)
    for attempt in (1, 2, 3):
        solver_of(app, doomed, attempt).kill()
    ended = app.client.ended(doomed)
    assert (ended["state"], ended["attempts"]) == ("failed", 3)
    assert "interrupted 3 times" in ended["error"]
    assert "killed by signal 9" in ended["error"]
    LARGE.check(ended["result"])


def test_a_killed_worker_takes_its_solver_along_and_another_resumes(app):
    first = app.worker(**SHORT_LEASE)
    run = start_endless(app.client)
    saved, orphan = app.client.run(run)["result"], solver_of(app, run)
    first.kill()
    until(lambda: has_ended(orphan), "the orphan's end")
    until(lambda: readiness(app).json()["workers"] == 0, "the worker to count as dead")
    app.worker()
    wait_for_attempt(app.client, run, 2)
    assert_resumes(app.client, run, saved)


def test_a_worker_frozen_past_its_lease_writes_nothing_when_it_thaws(app):
    frozen = app.worker(**SHORT_LEASE)
    run = start_endless(app.client)
    saved, stale_solver = app.client.run(run)["result"], solver_of(app, run)
    frozen.send(signal.SIGSTOP)
    other = app.worker()
    wait_for_attempt(app.client, run, 2)
    assert_resumes(app.client, run, saved)
    ended = app.client.run(run)

    frozen.send(signal.SIGCONT)
    frozen.wait_for(f"run {run} is left alone")
    assert has_ended(stale_solver)
    assert app.client.run(run) == ended
    other.end()
    assert_solved(app.client, solve_small(app.client))


def test_runs_are_accepted_while_redis_is_down_and_solved_once_it_is_back(app, redis):
    worker = app.worker()
    assert_solved(app.client, solve_small(app.client))
    redis.stop()
    try:
        run = solve_small(app.client)
        report = readiness(app)
        assert report.status_code == 200
        assert (report.json()["status"], report.json()["broker"]) == ("degraded", False)
        worker.wait_for("The worker waits for Redis")
        until(lambda: readiness(app).json()["workers"] == 0, "the worker to stop counting")
    finally:
        redis.start()
    assert_solved(app.client, run)
    assert worker.is_alive()
    until(lambda: readiness(app).json()["workers"] == 1, "the worker to count again")


def test_a_run_is_accepted_while_redis_is_frozen(app, redis):
    redis.process.send(signal.SIGSTOP)
    try:
        run = solve_small(app.client)
        assert readiness(app).json()["broker"] is False
    finally:
        redis.process.send(signal.SIGCONT)
    app.worker()
    assert_solved(app.client, run)


def test_redis_restarted_empty_loses_neither_the_running_nor_the_waiting(app, redis):
    worker = app.worker()
    running = start_endless(app.client)
    saved = app.client.run(running)["result"]
    waiting = solve_small(app.client)
    assert app.client.run(waiting)["place_in_line"] == 1
    redis.stop()
    redis.start()
    assert_ends_no_worse(app.client, running, saved)
    assert_solved(app.client, waiting)
    assert_solved(app.client, solve_small(app.client))
    assert worker.is_alive()


def test_a_run_rides_out_a_crash_of_postgresql(app, postgres):
    worker = app.worker()
    running = start_endless(app.client)
    saved = app.client.run(running)["result"]
    waiting = solve_small(app.client)
    app.client.sign_in("ada", PASSWORD)  # a session is looked up before any view is reached
    postgres.stop()
    try:
        worker.wait_for(f"run {running} cannot use the database")
        assert readiness(app).status_code == 503
        assert app.client.request("GET", "/healthz").status_code == 200
        assert app.client.request("GET", f"/api/v1/runs/{running}").status_code == 503
        page = app.client.request("GET", "/queue/")
        assert (page.status_code, "The database does not answer" in page.text) == (503, True)
    finally:
        postgres.start()
    assert alive(app.client, running)["state"] in ("running", "queued")
    assert_ends_no_worse(app.client, running, saved)
    assert_solved(app.client, waiting)


def test_a_message_delivered_twice_starts_one_attempt(app, redis):
    with Redis.from_url(redis.url) as broker:
        broker.delete("fairroute")
        run = solve_small(app.client)
        message = until(lambda: broker.lindex("fairroute", 0), "the message")
        broker.lpush("fairroute", message, message)
        app.worker("--slots=3")
        assert_solved(app.client, run)
        until(lambda: not broker.llen("fairroute"), "every copy to be delivered")
    assert app.log().count(f"run {run} started") == 1


def test_a_solver_past_its_memory_cap_fails_at_once_and_keeps_its_plan(app):
    roomy = app.worker()
    run = start_endless(app.client)
    assert roomy.end() == 0
    handed_back = app.client.run(run)
    assert (handed_back["state"], handed_back["attempts"]) == ("queued", 0)

    tight = app.worker(FAIRROUTE_RUN_MEMORY_MB="60")
    ended = app.client.ended(run)
    assert (ended["state"], ended["attempts"]) == ("failed", 1)
    assert "more memory than the 60 MB" in ended["error"]
    assert ended["result"] == handed_back["result"]
    assert tight.is_alive()


def test_deleting_a_problem_ends_its_solver_and_frees_the_worker(app):
    app.worker()
    run = start_endless(app.client)
    solver = solver_of(app, run)
    waiting = solve_small(app.client)
    app.client.api("DELETE", f"problems/{app.client.run(run)['problem_id']}")
    assert_solved(app.client, waiting)
    assert has_ended(solver)
    assert app.client.request("GET", f"/api/v1/runs/{run}").status_code == 404
