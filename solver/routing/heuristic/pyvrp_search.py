"""PyVRP's iterated local search for a cheap plan of exactly K routes (Wouda et al., 2024)."""

import warnings
from typing import Any

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import OPERATORS, LocalSearch, compute_neighbours
from pyvrp.stop import MaxIterations

from solver.engine.control import Control
from solver.routing.heuristic.chain import SearchSpace
from solver.routing.model import Routes, RoutingModel

# PyVRP's penalties stay within this factor of the usual ones, and so inside 64 bits.
PENALTY_SPAN = 1000.0


def improve(
    space: SearchSpace, start: Routes | None, iterations: float, control: Control
) -> list[list[int]] | None:
    """The cheapest valid plan met, from `start` or from a random plan."""
    data = _problem_data(space.model)
    random = pyvrp.RandomNumberGenerator(seed=control.seed)
    search = LocalSearch(data, random, compute_neighbours(data))
    for operator in OPERATORS:
        if operator.supports(data):
            search.add_operator(operator(data))
    by_load, by_time = (10 * usual for usual in space.usual_penalties)
    span = pyvrp.PenaltyParams(
        solutions_between_updates=100,
        min_penalty=min(by_load, by_time) / PENALTY_SPAN,
        max_penalty=max(by_load, by_time) * PENALTY_SPAN,
    )
    penalties = pyvrp.PenaltyManager(([by_load], by_time, by_time), span)
    if start is None:
        first = search(pyvrp.Solution.make_random(data, random), penalties.cost_evaluator())
    else:
        first = pyvrp.Solution(data, [[stop - 1 for stop in route] for route in start])
    counted = MaxIterations(int(min(iterations, 1 << 62)))
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        result = pyvrp.IteratedLocalSearch(data, penalties, search, first).run(
            lambda cost: control.should_stop() or counted(cost), collect_stats=False
        )
    routes = [[step.idx + 1 for step in way if step.is_client()] for way in result.best.routes()]
    return routes if space.model.admits(routes) else None


def _problem_data(model: RoutingModel) -> pyvrp.ProblemData:
    """The rules in PyVRP's terms. Its plans are only proposals, which the model then checks."""
    rules: Any = model.rules
    # PyVRP may leave vehicles idle. A reward for each, above what using it can cost, keeps all out.
    reward = int(rules.cost[0].max() + rules.cost[:, 0].max()) + 1
    fleet = pyvrp.VehicleType(
        model.vehicles, [model.capacity], fixed_cost=-reward, shift_duration=rules.max_duration
    )
    clients = [
        pyvrp.Client(stop, [rules.demand.item(stop)], service_duration=rules.service.item(stop))
        for stop in range(1, model.stops + 1)
    ]
    places = [pyvrp.Location(0, 0) for _ in rules.demand]
    return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], [rules.cost], [rules.time])
