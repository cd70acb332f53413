"""A worker's process solves many problems, so a finished search must leave nothing behind."""

import gc

import numpy as np
import pytest

import solver
from solver import AssignmentProblem, Options, RoutingProblem
from solver.engine.archive import Archive

RANDOM = np.random.default_rng(0)
ROUTING = RoutingProblem(RANDOM.integers(1, 99, (8, 8)) * (1 - np.eye(8)), [0, *[1] * 7], 3, 3)
ASSIGNMENT = AssignmentProblem(*RANDOM.integers(1, 20, (2, 3, 8)), capacity=[40] * 3)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (ROUTING, {}),
        (ROUTING, {"pricing": "labelling"}),
        (ROUTING, {"formulation": "last-customer"}),
        (ASSIGNMENT, {}),
        (ASSIGNMENT, {"formulation": "agent"}),
    ],
)
def test_a_search_is_in_no_reference_cycle(problem, options):
    solver.solve(problem, Options(**options))  # loading kernels makes cycles of its own
    gc.collect()
    gc.disable()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        assert solver.solve(problem, Options(**options)).status == "optimal"
        gc.collect()
        assert not any(type(thing) is Archive for thing in gc.garbage)
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.enable()
