"""The archive: both tie-breaks, the moving limit, and what it lets a search claim."""

import numpy as np
import pytest

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.plan import Column
from tests.solver.naive import frontier


def archive_with(*points):
    archive = Archive(sum, lambda cost: min(UNBOUNDED, cost + cost // 10))
    for point in points:
        offer(archive, *point)
    return archive


def offer(archive, cost, unfairness):
    return archive.offer([Column((), cost, unfairness)])


def point(plan):
    return plan.cost, plan.unfairness


@pytest.mark.parametrize("seed", range(20))
def test_it_keeps_the_best_trade_offs_and_wants_just_what_would_change_them(seed):
    random = np.random.default_rng(seed)
    points = [
        tuple(pair) for pair in (random.integers(0, 15, (8, 2)) + np.array([100, 0])).tolist()
    ]
    archive = archive_with(*points)
    best = frontier(points, archive.limit)
    assert [point(plan) for plan in archive.frontier] == best
    for cost, value in (random.integers(-1, 16, (60, 2)) + np.array([100, 0])).tolist():
        within = cost <= archive.limit
        news = {
            Goal.EFFICIENT: (cost, value) < best[0],
            Goal.FAIR: within and (value, cost) < best[-1][::-1],
            Goal.FRONTIER: within and not any(c <= cost and v <= value for c, v in points),
        }
        for goal, is_news in news.items():
            wanted = archive.wanted(goal)
            assert (cost <= wanted.budget(value)) == (value <= wanted.ceiling(cost)) == is_news


def test_a_proof_that_pruned_by_a_plan_now_over_the_limit_settles_nothing():
    archive = archive_with((100, 50), (110, 5))
    began_under = archive.limit
    offer(archive, 95, 60)
    archive.explored(Goal.FAIR, UNBOUNDED, began_under)
    assert archive.is_set_back(began_under)
    assert (point(archive.fair), archive.bound, archive.settled) == ((100, 50), 5, set())


def test_a_cheaper_plan_reopens_a_settled_fair_plan_that_it_pushes_out():
    archive = archive_with((100, 50), (110, 5))
    archive.explored(Goal.FAIR, UNBOUNDED)
    assert archive.settled == {Goal.FAIR}
    offer(archive, 95, 60)
    assert (archive.bound, archive.settled) == (5, set())


def test_a_bound_holds_for_smaller_budgets_only():
    archive = archive_with((100, 50))
    archive.raise_bound(20, budget=105)
    assert [archive.bound_within(budget) for budget in (100, 105, 106)] == [20, 20, None]


def test_a_partly_explored_frontier_proves_only_its_fair_end():
    archive = archive_with((100, 50), (104, 30), (108, 10))
    archive.explored(Goal.FRONTIER, 25)
    assert [archive.bound_within(plan.cost) for plan in archive.frontier] == [25, 25, 10]
