import numpy as np
import pytest

from solver import AssignmentProblem, Options
from solver.assignment.agent import solve_agent
from solver.assignment.model import AssignmentModel
from solver.engine.archive import Goal
from tests.solver import samples
from tests.solver.assignment import naive


def assignment_instance(seed):
    """Some have idle agents, jobs that use nothing, banned pairs, or no plan."""
    random = np.random.default_rng(seed)
    shape = agents, jobs = [(1, 4), (2, 8), (3, 6), (3, 7), (4, 5), (4, 3)][seed % 6]
    use = random.integers(0, 15, shape)
    capacity = (use.mean() * jobs / agents * random.uniform(0.9, 2, agents)).astype(int) + 3
    allowed = random.random(shape) < (0.85 if agents > 1 else 1)
    problem = AssignmentProblem(random.integers(0, 30, shape), use, capacity, allowed)
    return AssignmentModel.of(problem, str(random.choice(["max", "min"])))


def check_seed(seed, branching):
    model = assignment_instance(seed)
    measure = samples.measure_for(seed, model.agents, two_ended=True)
    archive = samples.archive_for(measure, percent=20)
    options = Options(formulation="agent", branching=branching, alpha=0.2 if seed % 7 < 2 else None)
    points = naive.assignment_points(model, measure.weights)
    for goal in [Goal.EFFICIENT] * bool(seed % 5) + [Goal.FAIR if seed % 4 else Goal.FRONTIER]:
        solve_agent(model, archive, goal, options, samples.control())
        samples.assert_as_brute_force(archive, goal, points)


@pytest.mark.parametrize("branching", ["range", "classical"])
def test_the_agent_formulation_gives_brute_forces_plans(branching):
    for seed in range(30):
        check_seed(seed, branching)
