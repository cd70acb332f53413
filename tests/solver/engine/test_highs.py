import itertools

import numpy as np
import pytest

from solver.engine.control import Control, Stopped, now
from solver.engine.highs import INFINITY, LP, MIP, Outcome, Sparse


def control(**more):
    return Control(now() + 60, **more)


def covering_lp():
    lp = LP()
    lp.add_rows([1, 2], INFINITY)
    lp.add_columns([3, 5], 0, INFINITY, Sparse.of([[1, 0], [0, 1]]))
    return lp


def knapsack(profit, weight, room):
    mip = MIP()
    mip.add_columns(-profit, 0, 1)
    mip.add_rows(-INFINITY, room, Sparse.of(weight))
    mip.make_integer(range(len(profit)))
    return mip


def test_an_lp_follows_each_change():
    lp, run = covering_lp(), control()
    assert lp.solve(run) is Outcome.OPTIMAL
    assert (lp.value, lp.duals().tolist(), lp.values().tolist()) == (13, [3, 5], [1, 2])
    lp.add_columns(6, 0, INFINITY, Sparse([0, 2], [0, 1], 1))
    lp.solve(run, primal=True)
    assert (lp.value, lp.reduced_costs().tolist()) == (11, [2, 0, 0])
    lp.set_costs([2], 7)
    lp.add_rows(3, INFINITY, Sparse.of([[0, 1, 1]]))
    lp.solve(run)
    assert lp.value == 17
    lp.delete_columns([2])
    lp.solve(run)
    assert (lp.value, lp.columns) == (18, 2)
    assert run.counters.lp_seconds > 0


def test_an_infeasible_lp_says_so():
    lp = covering_lp()
    lp.add_rows(-INFINITY, 1, Sparse.of([[0, 1]]))
    assert lp.solve(control()) is Outcome.INFEASIBLE


def test_a_stopped_lp_raises():
    with pytest.raises(Stopped):
        covering_lp().solve(control(stop=lambda: True))


def test_a_mip_reaches_the_best_subset_and_reports_it():
    random = np.random.default_rng(0)
    profit, weight = random.integers(1, 99, 10), random.integers(1, 99, (2, 10))
    subsets = np.array(list(itertools.product((0, 1), repeat=10)))
    best = (subsets @ profit)[(subsets @ weight.T <= 200).all(axis=1)].max()
    met = []
    result = knapsack(profit, weight, 200).solve(control(), start=0, on_solution=met.append)
    assert result.outcome is Outcome.OPTIMAL
    assert result.bound == pytest.approx(-best)
    assert met[-1] @ profit == pytest.approx(best)
    assert knapsack(profit, weight, -1).solve(control()).outcome is Outcome.INFEASIBLE


def test_a_stopped_mip_keeps_its_solution_and_a_true_bound():
    random = np.random.default_rng(0)
    weight = random.integers(1, 999, (30, 250))
    profit, met = weight.sum(axis=0) // 30 + random.integers(0, 500, 250), []
    mip = knapsack(profit, weight, 60_000)
    result = mip.solve(control(stop=lambda: bool(met)), on_solution=met.append)
    assert result.outcome is Outcome.UNFINISHED
    assert result.bound <= -result.values @ profit
