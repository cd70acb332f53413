import numpy as np
import pytest

from solver.engine.master import Solution
from solver.engine.plan import Column
from solver.fairness.box import Box
from solver.fairness.branch_and_price.branching import LAYER_DEPTH, layered, split_box
from solver.fairness.branch_and_price.formulations import Formulation
from solver.routing.cuts import Cut, capacity_cuts_on_legs
from solver.routing.paper.links import most_inside, routes_along


def children(name, weights, values, workloads_by_slot, alpha=0.0):
    """Each child's limits, for workloads of 0 to 100, which the LP holds unscaled."""
    columns = [
        Column((), 0, workload, slot)
        for slot, workloads in enumerate(workloads_by_slot)
        for workload in workloads
    ]
    solution = Solution(columns, np.ones(len(columns)), np.array(values, float), 0.0)
    formulation = Formulation(name, np.array(weights), len(weights))
    halves = split_box(formulation, Box.spanning(len(weights), 0, 100), solution, alpha)
    return [(box.low.tolist(), box.high.tolist()) for box in halves]


def test_range_branching_cuts_off_the_worse_violation_at_a_whole_number():
    assert children("vehicle", [1, -1], [50.4, 40], [[39, 70], [45]]) == [
        ([0, 0], [50, 50]),
        ([51, 0], [100, 100]),
    ]
    assert children("vehicle", [1, -1], [50, 40.2], [[10, 52], [45]]) == [
        ([0, 0], [100, 40]),
        ([41, 41], [100, 100]),
    ]


def test_alpha_lets_small_violations_pass_until_it_has_shrunk():
    solution = ("agent", [1, -1], [50, 40], [[37, 54], [45]])
    assert not children(*solution, alpha=layered(0.1, LAYER_DEPTH - 1))
    assert children(*solution, alpha=layered(0.1, LAYER_DEPTH))[0][1] == [52, 52]


def test_the_longest_objective_never_branches_on_the_shortest():
    assert not children("vehicle", [1, 0], [50, 40], [[1, 50], [45]])


def test_order_branching_limits_the_ranks_on_both_sides():
    assert children("order", [2, 0, -2], [80, 50, 20], [[80], [30, 70], [20]], alpha=0.1) == [
        ([0, 0, 0], [100, 55, 55]),
        ([56, 56, 0], [100, 100, 100]),
    ]


@pytest.mark.parametrize(
    ("links", "directed", "routes"),
    [
        ([(3, 1), (1, 2)], True, [(3, 1, 2), (4,)]),
        ([(1, 3), (1, 2)], False, [(3, 1, 2), (4,)]),
        ([(1, 3), (1, 2)], True, None),
        ([(1, 2), (1, 3), (1, 4)], False, None),
        ([(1, 2), (2, 3), (3, 1)], True, None),
    ],
)
def test_links_make_routes_unless_they_fork_or_loop(links, directed, routes):
    assert routes_along(links, 4, directed) == routes


def test_three_stops_that_need_two_vehicles_get_a_cut():
    flow, demand = np.zeros((5, 5)), np.array([0, 2, 2, 2, 2])
    flow[[1, 2, 3], [2, 3, 1]] = 0.5
    flow[0, 1:] = flow[1:, 0] = [0.5, 0.5, 0.5, 1]
    (cut,) = capacity_cuts_on_legs(flow, demand, capacity=4)
    assert (cut, most_inside(cut)) == (Cut(0b111, 0, 2), 1)
    assert capacity_cuts_on_legs(flow, demand, capacity=6) == []
