"""Column generation on three items that only pairs cover: the LP takes half of each pair."""

import math
import threading
import time

import numpy as np
import pytest

from solver.engine import master as master_module
from solver.engine.archive import UNBOUNDED
from solver.engine.generation import ColumnGeneration
from solver.engine.master import Master, Program, Variables
from solver.engine.plan import Column
from solver.engine.pricing import Priced, Prices, PricingProblem, solve_all
from tests.solver import samples

PAIRS = [Column((0, 1), 10, 0), Column((1, 2), 20, 0), Column((0, 2), 30, 0)]


class ListPricer:
    efforts = 1
    lower = upper = np.ones(3)

    def __init__(self, columns, proves=True):
        self.columns, self.proves = columns, proves

    def entries(self, columns):
        return np.array([[item in column.items for item in range(3)] for column in columns], float)

    def problems(self, prices):
        def solve(effort, control):
            costs = np.array([column.cost for column in self.columns])
            reduced = prices.cost * costs + self.entries(self.columns) @ prices.rows
            return Priced([self.columns[reduced.argmin()]], reduced.min() if self.proves else None)

        return [PricingProblem(0, solve)]


def master_for(pricer, columns=()):
    nothing, no_rows = np.zeros(0), np.zeros((1, 0))
    variables = Variables(nothing, nothing, nothing, np.zeros((0, 0)))
    rows = nothing, nothing, no_rows, no_rows, nothing, nothing.astype(int)
    program = Program(*rows, variables, cost_weight=1, unit=1, offset=0, size=3, most_per_slot=3)
    return Master(program, pricer, columns)


def relax(pricer, cutoff=10**6, smooth=False):
    return ColumnGeneration(master_for(pricer), pricer, smooth).run(
        cutoff, -UNBOUNDED, samples.control()
    )


@pytest.mark.parametrize("smooth", [False, True])
def test_generation_reaches_the_value_of_the_whole_lp(smooth):
    relaxed = relax(ListPricer(PAIRS), smooth=smooth)
    assert (relaxed.bound, relaxed.finished) == (30, True)
    assert relaxed.solution.shares == pytest.approx([0.5] * 3)


def test_a_pricer_without_a_bound_proves_nothing():
    relaxed = relax(ListPricer(PAIRS, proves=False), cutoff=0)
    assert (relaxed.bound, relaxed.finished) == (-UNBOUNDED, False)


def test_columns_dearer_than_the_penalty_are_not_taken_for_infeasibility():
    dear = [column._replace(cost=column.cost * 10**4) for column in PAIRS]
    assert dear[0].cost > 2 * master_module.FIRST_PENALTY
    relaxed = relax(ListPricer(dear))
    assert relaxed.bound == 300_000
    assert relaxed.solution.value == pytest.approx(300_000)


def test_an_infeasible_master_is_pruned_only_by_a_bound():
    assert relax(ListPricer(PAIRS[:2]), cutoff=10**6).bound == 10**6 + 1
    beyond_every_penalty = relax(ListPricer(PAIRS[:2]), cutoff=10**15)
    assert beyond_every_penalty.bound < 10**15
    assert beyond_every_penalty.solution.value == math.inf


def test_any_duals_give_a_true_bound():
    pricer, random = ListPricer(PAIRS), np.random.default_rng(0)
    master = master_for(pricer)
    for duals in random.uniform(-40, 40, (200, 3)):
        least = pricer.problems(master.prices(duals))[0].solve(0, None).bound
        assert master.bound(duals, np.array([min(least, 0)])) <= 30


def test_idle_columns_are_dropped_and_may_come_back():
    idle = [Column((0,), 100 + extra, 0) for extra in range(master_module.FEWEST_COLUMNS)]
    master = master_for(ListPricer(PAIRS), PAIRS + idle)
    for _ in range(master_module.IDLE_ROUNDS):
        assert len(master.columns) > 3
        master.solve(samples.control())
        master.drop_idle()
    assert master.columns == PAIRS
    assert master.solve(samples.control()).value == pytest.approx(30)
    assert master.add([*PAIRS, idle[0]]) == 1


def test_the_restricted_master_finds_a_whole_plan_within_the_cutoff():
    single = Column((2,), 50, 0)
    master, columns = master_for(ListPricer(PAIRS)), [*PAIRS, single]
    assert master.whole_solution(columns, 60, samples.control()) == [PAIRS[0], single]
    assert master.whole_solution(PAIRS, 60, samples.control()) is None


def test_steps_cut_a_band_into_pieces():
    prices = Prices(np.zeros(0), 0, np.zeros(1), np.ones(1), ((2, 10), (5, 100), (9, 1000)))
    assert list(prices.pieces(0, 3, 9)) == [(0, 3, 5, 11), (0, 6, 9, 111)]
    assert list(prices.pieces(0, 2, 3)) == [(0, 2, 2, 1), (0, 3, 3, 11)]


def test_slow_problems_run_together_and_answer_in_order():
    together = threading.Barrier(2)

    def problem(index):
        def solve(effort, control):
            together.wait(timeout=60) if index else time.sleep(0.02)
            return Priced([], index)

        return PricingProblem(0, solve)

    control = samples.control(threads=2)
    answers = solve_all([problem(index) for index in range(3)], 0, control)
    assert [answer.bound for answer in answers] == [0, 1, 2]
    assert control.counters.pricing_seconds > 0
