"""Each kernel against its naive twin."""

import itertools
import math

import numpy as np
import pytest

from solver import AssignmentProblem
from solver.assignment import descent as descent_module
from solver.assignment.anneal import Annealer
from solver.assignment.anneal_kernel import anneal
from solver.assignment.anneal_state import Aim, Finds, Ground, Pace, Walk
from solver.assignment.descent import Descent
from solver.assignment.knapsack import cheapest_jobs
from solver.assignment.model import AssignmentModel
from solver.assignment.side_rows import side_rows
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.box import Box
from solver.fairness.measures import Measure
from tests.solver.assignment.naive import all_plans, small_problem, unfairness


@pytest.mark.parametrize("seed", range(40))
def test_the_knapsack_is_the_best_of_all_subsets(seed):
    random = np.random.default_rng(seed)
    values, use = random.normal(size=8), random.integers(0, 12, 8)
    least = int(random.integers(-5, 45))
    most = least + int(random.integers(-1, 6))
    subsets = np.array(list(itertools.product([0, 1], repeat=8)))
    fitting = subsets[(least <= subsets @ use) & (subsets @ use <= most)]

    value, chosen = cheapest_jobs(values, use, least, most)

    assert value == pytest.approx((fitting @ values).min(initial=math.inf))
    if len(fitting):
        assert least <= use[chosen].sum() <= most and values[chosen].sum() == pytest.approx(value)


@pytest.mark.parametrize("table_cells", [descent_module.TABLE_CELLS, 300, 1])
@pytest.mark.parametrize("seed", range(64))
def test_a_descent_finds_the_cheapest_plan_in_a_band(seed, table_cells, monkeypatch):
    monkeypatch.setattr(descent_module, "TABLE_CELLS", table_cells)
    problem, random = small_problem(seed), np.random.default_rng(seed)
    instance, control = AssignmentModel.of(problem, problem.sense), Control(math.inf)
    owners, costs, loads = all_plans(problem)
    descent = Descent(instance, np.zeros(instance.agents, np.int64))
    for plan in random.integers(len(costs), size=5) if len(costs) else []:
        # Each end is that of a plan, or just shuts the plan out.
        least = int(loads[plan].min() + random.integers(2))
        most = int(loads[plan].max() - random.integers(2))
        wanted = (loads >= least).all(axis=1) & (loads <= most).all(axis=1) & (costs <= costs[plan])
        descent.ask(
            descent.first_start, Box.spanning(instance.agents, least, most), int(costs[plan])
        )
        found = descent.advance(0, control)
        if found is None and not descent.finished:
            pairs = owners[wanted] * instance.jobs + np.arange(instance.jobs)
            assert np.isin(pairs, descent.next_start().pairs).all()
        while not descent.finished:
            assert descent.bound <= costs[wanted].min(initial=UNBOUNDED)
            cheaper = descent.advance(0, control)
            found = found if cheaper is None else cheaper

        if wanted.any():
            assert descent.bound == costs[wanted].min()
            assert found.tolist() in owners[wanted & (costs == descent.bound)].tolist()
        else:
            assert found is None and descent.bound > costs[plan]


@pytest.mark.parametrize("seed", range(60))
def test_side_rows_hold_for_every_point_of_the_box_under_the_ceiling(seed):
    random = np.random.default_rng(seed)
    weights = random.integers(-4, 5, 4) if seed % 2 else np.array([3, 1, -1, -3])
    low = -np.sort(-random.integers(0, 7, 4))
    high = -np.sort(-(low + random.integers(0, 5, 4)))
    points = np.array(list(itertools.product(*map(range, low, high + 1))))
    points = points[(np.diff(points) <= 0).all(axis=1)]
    values = points @ weights
    ceiling = int(random.choice(values))

    side = side_rows(Box(low, high), weights, ceiling)

    sums = side.rows[:, points[values <= ceiling] - low[-1]].sum(axis=2)
    assert (side.rows >= 0).all() and (sums <= side.limits[:, None]).all()


def test_side_rows_refuse_what_the_band_alone_allows():
    side = side_rows(
        Box(np.array([4, 4, 0, 0]), np.array([8, 8, 4, 4])), np.array([3, 1, -1, -3]), 9
    )

    def holds(*workloads):
        return (side.rows[:, workloads].sum(axis=1) <= side.limits).all()

    assert holds(5, 4, 4, 3)
    assert not holds(5, 5, 5, 4)  # the third is outside the box
    assert not holds(8, 4, 4, 0)  # inside it, but too unfair


@pytest.mark.parametrize("weighs", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_a_walk_keeps_true_figures_of_valid_plans(seed, weighs):
    problem, random = small_problem(seed), np.random.default_rng(seed)
    instance = AssignmentModel.of(problem, problem.sense)
    owners, costs, loads = all_plans(problem)
    weights = random.integers(-3, 4, instance.agents)
    figures = zip(costs.tolist(), unfairness(loads, tuple(weights)).tolist(), strict=True)
    valid = dict(zip(map(tuple, owners.tolist()), figures, strict=True))
    candidates = np.array([np.resize(np.flatnonzero(job), 5) for job in instance.allowed.T])
    ground = Ground(
        instance.cost, instance.use, instance.allowed, instance.capacity, weights, candidates
    )
    heat = 1.0 + instance.cost.std()
    pace = Pace(500, heat, heat / 10, heat / (1 + instance.use.mean()))
    walk = Walk.empty(instance.agents, instance.jobs, pace.fine, random)
    finds = Finds.empty(4, instance.jobs, int(costs.min(initial=0)), int(costs.max(initial=0)))
    aim = Aim(0, 0, int(instance.capacity.max()), True, True, shrink=0.2, weighs=weighs)

    anneal(ground, aim, pace, candidates[:, 0].copy(), walk, finds, np.zeros(1, np.int64))

    kept = np.flatnonzero(finds.cost < UNBOUNDED)
    assert bool(len(kept)) == bool(valid)
    for line in kept:
        assert valid[tuple(finds.owners[line])] == (finds.cost[line], finds.unfairness[line])


@pytest.mark.parametrize("objective", ["range", "gini", "longest"])
def test_walks_alone_take_most_of_the_unfairness_away(objective):
    random = np.random.default_rng(0)
    profit, use = random.integers(10, 51, (8, 200)), random.integers(5, 26, (8, 200))
    instance = AssignmentModel.of(AssignmentProblem(profit, use, np.full(8, 600)), "max")
    measure = Measure.named(objective, 8)
    archive = Archive(measure, lambda least_cost: least_cost * 98 // 100)
    annealer = Annealer(instance, measure)

    for number, goal in enumerate([Goal.EFFICIENT] + [Goal.FAIR] * 4):
        for owners in annealer.walk(archive, goal, 200_000, number, Control(math.inf)):
            archive.offer(instance.columns(owners))

    assert archive.efficient.cost == -profit.max(axis=0).sum()
    if objective == "longest":
        assert archive.fair.unfairness < sum(c.workload for c in archive.efficient.columns) / 8
    else:
        assert archive.fair.unfairness <= archive.efficient.unfairness / 20
