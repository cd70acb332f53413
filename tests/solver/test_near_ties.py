"""Figures up to the input limits that differ by a few steps, where floats lose a proof."""

import math
from dataclasses import replace

import numpy as np
import pytest

import solver
from fairroute.readers import read_file
from solver import AssignmentProblem, Options
from solver.engine.control import Control
from solver.measures import Measure
from solver.routing.tours.graph import Graph
from solver.routing.tours.held_karp import held_karp
from solver.routing.tours.subtours import SubtourModel
from tests.shared_data import DATA, needs_shared
from tests.solver import naive
from tests.solver.assignment.naive import assignment_points, model_of
from tests.solver.samples import routing_sample, sample_of_kind

PATIENT = {"threads": 1, "time_limit": 600}
SEEDS = range(3)


def near_ties(random, shape, largest, levels):
    """A few steps under one of some evenly spaced levels, the highest being `largest`."""
    return largest // levels * random.integers(1, levels + 1, shape) - random.integers(0, 50, shape)


def legs(random, places, largest, levels, symmetric):
    matrix = near_ties(random, (places, places), largest, levels)
    matrix = np.minimum(matrix, matrix.T) if symmetric else matrix
    return matrix * (1 - np.eye(places, dtype=int))


def assert_proven(result, best, sign=1):
    ends = [(sign * plan.total, plan.unfairness) for plan in (result.efficient, result.fair)]
    assert (result.status, ends, result.bound) == ("optimal", [best[0], best[-1]], best[-1][1])


@pytest.mark.parametrize("largest", [10**6, 10**10])
@pytest.mark.parametrize(
    "method",
    [
        {},
        {"objective": "gini"},
        {"pricing": "labelling"},
        {"formulation": "vehicle"},
        {"formulation": "last-customer", "pricing": "labelling"},
        {"formulation": "order", "objective": "gini"},
    ],
    ids=str,
)
def test_routing(method, largest):
    for seed in SEEDS:
        cost = legs(np.random.default_rng(seed), 6, largest, 1 + seed % 3, seed % 2)
        sample = replace(routing_sample(seed, stops=5), cost=cost, time=cost, max_duration=10**12)
        sample = replace(sample, vehicles=2 + seed % 2, capacity=99, balance="distance")
        weights = Measure.named(method.get("objective", "range"), sample.vehicles).weights
        points = naive.routing_points(sample, weights)
        options = Options(**sample.options, **method, **PATIENT, budget="130%")
        best = naive.frontier(points, min(points)[0] * 13 // 10)
        assert_proven(solver.solve(sample.problem, options), best)


@pytest.mark.parametrize(
    ("formulation", "objective", "largest"),
    [
        *(("cost", name, most) for name in ("range", "gini") for most in (10**6, 10**10)),
        *(("compact", name, most) for name in ("range", "gini") for most in (2500, 10**5, 10**6)),
        ("compact", "range", 5000),
        ("agent", "range", 10**4),
    ],
)
def test_assignment(formulation, objective, largest):
    for seed in SEEDS:
        shape = (2, 2 + seed % 2, 4 if formulation == "agent" else 7)  # it enumerates
        profit, use = near_ties(np.random.default_rng(seed), shape, largest, 1)
        problem = AssignmentProblem(profit, use, np.full(len(use), min(6 * largest, 10**10)))
        if largest == 10**10:
            problem = replace(problem, use=use // 5)
        points = assignment_points(model_of(problem), objective)
        method = {"formulation": formulation, "objective": objective, "profit_loss": "10%"}
        if formulation == "agent":  # its range branching would close such a gap a step at a time
            method["branching"] = "classical"
        best = naive.frontier(points, min(points)[0] * 9 // 10)
        assert_proven(solver.solve(problem, Options(**method, **PATIENT)), best, sign=-1)


def test_the_agent_formulations_range_branching_keeps_a_true_bound():
    profit, use = near_ties(np.random.default_rng(0), (2, 2, 7), 10**4, 1)
    problem = AssignmentProblem(profit, use, np.full(2, 6 * 10**4))
    result = solver.solve(problem, Options(formulation="agent", profit_loss="10%", time_limit=2))
    least = min(value for _, value in assignment_points(model_of(problem), "range"))
    assert result.bound <= least and (result.status != "optimal" or result.bound == least)


@needs_shared
@pytest.mark.parametrize(("number", "least"), [(1, 0), (2, 999_941)])
def test_the_reported_assignments(number, least):
    problem = read_file(DATA / f"reports/near-ties-{number}.txt")
    result = solver.solve(problem, Options(formulation="compact", profit_loss="10%", **PATIENT))
    assert (result.status, result.fair.unfairness, result.bound) == ("optimal", least, least)


@pytest.mark.parametrize("levels", [1, 3, 1000])
@pytest.mark.parametrize("largest", [10**6, 10**8, 10**10])
def test_a_tour_that_highs_proves_is_shortest(largest, levels, monkeypatch):
    monkeypatch.setattr("solver.routing.tours.subtours.MOST_NEAR_TIES", 6)
    proofs = 0
    for seed in SEEDS:
        cost = legs(np.random.default_rng(seed), 12, largest, levels, seed % 2)
        sample = sample_of_kind(seed, 11, cost=cost, time=cost)
        order, proven = SubtourModel(Graph(cost), np.arange(1, 12)).shortest(
            [cost], Control(math.inf)
        )
        assert not proven or naive.score(sample, order) == naive.score(
            sample, held_karp(cost, cost)
        )
        proofs += proven
    assert proofs == len(SEEDS) or levels == 3  # there, many tours are within the margin
