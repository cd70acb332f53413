"""Requests, limits, units, the current plan and the independent check."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np
import pytest

from solver import AssignmentProblem, InputError, Options, Unit, solve, validate
from solver.assignment.solve import AssignmentSolver
from solver.engine.control import Control
from solver.engine.plan import Column, Plan
from solver.errors import InvalidPlanError

TINY = AssignmentProblem(
    profit=np.array([[40, 30, 30], [33, 20, 10]]),
    use=np.array([[4, 3, 2], [5, 3, 2]]),
    capacity=np.array([9, 6]),
    agents=("Ada", "Bo"),
    jobs=("a", "b", "c"),
)


def stopped_at_once(problem, **arguments):
    return solve(problem, Options(profit_loss="100%"), stop=lambda: True, **arguments)


def test_an_idle_agent_counts_with_a_workload_of_zero():
    plan = solve(TINY).efficient
    assert [(agent.name, agent.jobs, agent.workload) for agent in plan.agents] == [
        ("Ada", ("a", "b", "c"), 9),
        ("Bo", (), 0),
    ]
    assert (plan.total, plan.unfairness) == (100, 9)


@pytest.mark.parametrize(("loss", "limit", "least_range"), [("7%", 93, 0), ("6.999%", 94, 9)])
def test_the_profit_floor_is_rounded_up_exactly(loss, limit, least_range):
    result = solve(TINY, Options(profit_loss=loss))
    assert (result.limit, result.fair.unfairness) == (limit, least_range)


def test_a_cost_limit_is_not_lowered_by_binary_fractions():
    problem = AssignmentProblem(np.array([[100]]), np.array([[1]]), np.array([1]), sense="min")
    assert solve(problem, Options(profit_loss="15%")).limit == 115  # 1.15 * 100 is 114.999...


def test_the_sense_of_the_options_overrules_the_problem():
    result = solve(TINY, Options(sense="min"))
    assert (result.sense, result.efficient.total) == ("min", 70)


def test_figures_are_shown_in_the_users_units():
    problem = replace(TINY, profit_unit=Unit(100, "EUR"), use_unit=Unit(Fraction(2), "h"))
    result = solve(problem, Options(weights=("0.5", "-0.5")))
    assert (result.efficient.total, result.efficient.unfairness, result.limit) == (1, 2.25, 0.99)
    assert result.units == {"total": "EUR", "workload": "h"} and result.weights == (0.5, -0.5)


def test_a_valid_current_plan_is_scored_and_started_from():
    result = stopped_at_once(replace(TINY, current=((0,), (1, 2))))
    assert (result.current.total, result.current.unfairness, result.current.breaches) == (70, 1, ())
    assert result.status == "feasible" and result.fair.agents == result.current.agents


def test_a_broken_current_plan_is_scored_with_its_breaches_and_not_used():
    allowed = np.array([[True, True, True], [True, False, True]])
    result = stopped_at_once(replace(TINY, allowed=allowed, current=((0,), (0, 1))))
    assert result.current.breaches == (
        "Agent Bo uses 8, over a capacity of 6.",
        "Agent Bo may not take job b.",
        "No agent takes job c.",
        "The plan assigns job a more than once.",
    )
    assert result.status == "unknown" and result.fair is None


def test_an_earlier_answer_is_resumed():
    earlier = solve(TINY, Options(profit_loss="10%"))
    result = stopped_at_once(TINY, resume=earlier.to_json())
    assert (result.efficient.total, result.fair.total, result.fair.unfairness) == (100, 93, 0)


@pytest.mark.parametrize("change", [{"jobs": ("x", "y", "z")}, {"capacity": np.array([4, 10])}])
def test_an_answer_to_another_problem_is_not_resumed(change):
    assert stopped_at_once(replace(TINY, **change), resume=solve(TINY).to_json()).fair is None


@pytest.mark.parametrize(
    "plan",
    [
        Plan((Column((0, 1), -70, 7, 0), Column((), 0, 0, 1)), -70, 7),  # a job is missing
        Plan((Column((2,), -30, 2, 0), Column((0, 1), -53, 8, 1)), -83, 6),  # over capacity
        Plan((Column((0, 1, 2), -101, 9, 0), Column((), 0, 0, 1)), -101, 9),  # a false profit
        Plan((Column((0, 1, 2), -100, 8, 0), Column((), 0, 0, 1)), -100, 8),  # a false workload
    ],
)
def test_a_faulty_plan_never_leaves_the_solver(plan):
    with pytest.raises(InvalidPlanError):
        AssignmentSolver(TINY, Options(), Control(inf)).score(plan)


def test_jobs_that_cannot_be_packed_are_proven_infeasible():
    result = solve(AssignmentProblem(np.ones((2, 3)), np.full((2, 3), 4), np.array([7, 7])))
    assert result.status == "infeasible" and "raise a capacity" in result.reason


HUGE = {"use": TINY.use * 10**9, "capacity": TINY.capacity * 10**9}


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"allowed": np.array([[1, 0, 1], [1, 0, 1]])}, {}, "No agent may take job b"),
        ({"capacity": np.array([3, 3])}, {}, "Job a fits no agent .* agent Ada, would use 4 of"),
        ({"capacity": np.array([4, 4])}, {}, "use at least 9 and the capacities add up to 8"),
        ({}, {"weights": (1, 0, -1)}, "3 weights for 2 agents"),
        ({}, {"formulation": "last-customer"}, "use cost, agent or compact"),
        ({}, {"formulation": "cost", "branching": "classical"}, "use the agent formulation"),
        ({}, {"formulation": "agent", "objective": "gini"}, "use the cost formulation"),
        ({}, {"pricing": "labelling"}, "leave it at auto"),
        (HUGE, {"formulation": "compact"}, "use the cost formulation"),
        (HUGE, {"formulation": "agent"}, "use the cost formulation"),
    ],
)
def test_an_impossible_request_names_its_cause_and_a_fix(change, options, words):
    with pytest.raises(InputError, match=words):
        validate(replace(TINY, **change), Options(**options))


def test_unfairness_that_could_overflow_is_refused():
    figures = np.full((1000, 1), 10**10)
    with pytest.raises(InputError, match="larger unit"):
        validate(
            AssignmentProblem(figures, figures, figures[:, 0]), Options(weights=[10**5] * 1000)
        )
