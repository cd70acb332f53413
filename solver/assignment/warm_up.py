"""Compiles every assignment kernel, by using each once."""

import numpy as np

from solver.api import solve
from solver.assignment.problem import AssignmentProblem


def warm_up() -> None:
    figures = np.arange(24).reshape(3, 8)
    solve(AssignmentProblem(figures * 7 % 11, figures * 5 % 13, np.full(3, 20)))
