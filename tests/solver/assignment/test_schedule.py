"""Problems of real size: the key, repeatability, and a stop at each stage."""

import csv
import threading
from dataclasses import replace

import numpy as np
import pytest

from solver import AssignmentProblem, Options, compile_kernels, frontier, solve
from solver.assignment import anneal, anneal_kernel, compact, examiner
from solver.assignment.lagrangian.branch_and_bound import branch_and_bound
from tests.shared_data import DATA, needs_shared

PATIENCE_SECONDS = 120


def drawn(agents, jobs, scale=1):
    random = np.random.default_rng(0)
    profit = random.integers(10, 51, (agents, jobs))
    use = random.integers(5 * scale, 26 * scale, (agents, jobs))
    return AssignmentProblem(profit, use, use.sum(axis=1) * 9 // (10 * agents))


def shared(file):
    agents, jobs, *figures = map(int, (DATA / file).read_text().split())
    tables = np.reshape(figures[:-agents], (2, agents, jobs))
    return AssignmentProblem(*tables, np.array(figures[-agents:]))


@needs_shared
def test_a_plan_is_found_where_the_jobs_barely_fit():
    loose, found = shared("gap/c10100"), threading.Event()
    result = solve(
        replace(loose, capacity=loose.capacity * 56 // 100),
        Options(threads=1, time_limit=PATIENCE_SECONDS),
        stop=found.is_set,
        progress=lambda so_far: so_far.efficient and found.set(),
    )
    assert all(agent.workload <= agent.capacity for agent in result.efficient.agents)


@needs_shared
@pytest.mark.parametrize("line", [0, 5, 10, 15, 16, 21, 26, 29, 32])
def test_a_sample_of_the_key(line):
    row = list(csv.DictReader((DATA / "keys" / "assignment.csv").read_text().splitlines()))[line]
    problem = shared(row["file"])

    result = solve(problem, Options(profit_loss=row["loss_percent"], time_limit=PATIENCE_SECONDS))

    assert result.status == "optimal" and result.efficient.proven
    assert (result.efficient.total, result.limit, result.fair.unfairness) == tuple(
        int(row[name]) for name in ("most_profit", "profit_floor", "least_range")
    )


@pytest.mark.parametrize("objective", ["range", "gini", "longest"])
def test_both_formulations_agree_past_the_reach_of_brute_force(objective):
    options = Options(objective=objective, profit_loss="3%", time_limit=PATIENCE_SECONDS)
    curves = [frontier(drawn(4, 15), replace(options, formulation=f)) for f in ("cost", "compact")]
    ours, theirs = ([(plan.total, plan.unfairness) for plan in curve.plans] for curve in curves)
    assert ours == theirs and len(ours) > 1 and all(curve.complete for curve in curves)


def test_capacities_too_large_for_a_table_are_still_proven():
    small = drawn(5, 30)
    # Each job's extra unit leaves no common divisor, and changes no rounded workload.
    large = replace(small, use=small.use * 10**7 + 1, capacity=small.capacity * 10**7 + 30)
    expected, result = (solve(p, Options(time_limit=PATIENCE_SECONDS)) for p in (small, large))
    assert result.status == "optimal" and result.efficient.total == expected.efficient.total
    assert round(result.fair.unfairness / 10**7) == expected.fair.unfairness


def test_a_common_divisor_costs_no_memory_under_gini():
    small, options = drawn(4, 20), Options(objective="gini", time_limit=PATIENCE_SECONDS)
    large = replace(small, use=small.use * 10**8, capacity=small.capacity * 10**8)
    assert solve(large, options).fair.unfairness == solve(small, options).fair.unfairness * 10**8


def test_a_proven_result_repeats_on_several_threads(monkeypatch):
    monkeypatch.setattr("solver.assignment.schedule.LEAST_WORK", 1)  # many rounds
    options = Options(threads=3, time_limit=PATIENCE_SECONDS)
    first, second = (solve(drawn(8, 60), options) for _ in range(2))
    assert first.status == "optimal"
    assert (first.efficient, first.fair) == (second.efficient, second.fair)


def stop_on(monkeypatch, owner, name, call):
    """A stop request that is made as the function is entered for the `call`th time."""
    real, calls = getattr(owner, name), []

    def counted(*arguments):
        calls.append(name)
        return real(*arguments)

    monkeypatch.setattr(owner, name, counted)
    return lambda: len(calls) >= call


@pytest.mark.parametrize("search", [solve, frontier])
@pytest.mark.parametrize(
    ("owner", "name", "call", "formulation"),
    [
        (anneal, "anneal", 2, "cost"),
        (examiner.BandExaminer, "_raise_cost_bound", 1, "cost"),
        (examiner.BandExaminer, "_bound", 20, "cost"),
        (examiner.BandExaminer, "_deepen", 25, "cost"),
        (compact.CompactMip, "fairest", 2, "compact"),
    ],
)
def test_a_stop_at_each_stage_keeps_a_plan_and_a_true_bound(
    search, owner, name, call, formulation, monkeypatch
):
    problem, options = drawn(8, 60), Options(threads=1, time_limit=PATIENCE_SECONDS)
    least = solve(problem, options).fair.unfairness
    stop = stop_on(monkeypatch, owner, name, call)

    answer = search(problem, replace(options, formulation=formulation), stop=stop)

    best = answer.fair if search is solve else answer.plans[-1]
    assert stop() and answer.bound <= least and answer.bound <= best.unfairness
    assert (answer.status == "optimal") == (answer.bound == best.unfairness)
    assert search is solve or not answer.complete


@pytest.mark.parametrize(("agents", "jobs", "scale"), [(80, 1600, 1), (5, 3000, 10**6)])
def test_a_large_problem_reports_a_plan_and_stops_on_request(agents, jobs, scale):
    reported = threading.Event()
    result = solve(
        drawn(agents, jobs, scale),
        Options(threads=2, time_limit=PATIENCE_SECONDS),
        stop=reported.is_set,
        progress=lambda so_far: so_far.fair and reported.set(),
    )
    assert reported.is_set() and 0 <= result.bound <= result.fair.unfairness
    assert sum(len(agent.jobs) for agent in result.fair.agents) == jobs


def test_warming_up_leaves_nothing_to_compile():
    compile_kernels()
    solve(drawn(3, 9), Options(objective="gini"))
    assert len(anneal_kernel.anneal.signatures) == len(branch_and_bound.signatures) == 1
