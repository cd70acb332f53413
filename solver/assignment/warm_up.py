"""Runs every assignment kernel once on a tiny problem, which compiles and caches it."""

import math

import numpy as np

from solver.assignment.knapsack import cheapest_jobs
from solver.assignment.problem import AssignmentProblem
from solver.assignment.solve import AssignmentSolver
from solver.engine.archive import Goal
from solver.engine.control import Control
from solver.options import Options


def warm_up() -> None:
    figures, control = np.arange(24, dtype=np.int64).reshape(3, 8), Control(math.inf)
    problem = AssignmentProblem(figures * 7 % 11, figures * 5 % 13, np.full(3, 20))
    AssignmentSolver(problem, Options(), control).search(Goal.FAIR, control)
    cheapest_jobs(np.zeros(8), figures[0], 0, 1)
