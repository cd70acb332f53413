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

PENALTY_SPAN = 1000.0  # its penalties stay within this factor of the usual ones
# Penalised costs must stay exact in a double. Past that, its local search can cycle for ever.
LARGEST_PENALISED = 2.0**52


def improve(
    space: SearchSpace, start: Routes | None, iterations: float, control: Control
) -> list[list[int]] | None:
    """The cheapest valid plan met, from `start` or from a random plan."""
    data, model, rules = _problem_data(space.model), space.model, space.model.rules
    random = pyvrp.RandomNumberGenerator(seed=control.seed)
    search = LocalSearch(data, random, compute_neighbours(data))
    for operator in OPERATORS:
        if operator.supports(data):
            search.add_operator(operator(data))
    overtime = rules.time.max(axis=1).sum() + rules.service.sum() if model.limits_duration else 0
    most = LARGEST_PENALISED / (1 + rules.demand.sum() + overtime)
    by_load, by_time = (min(most, 10 * usual) for usual in space.usual_penalties)
    span = pyvrp.PenaltyParams(
        solutions_between_updates=100,
        min_penalty=min(by_load, by_time) / PENALTY_SPAN,
        max_penalty=min(most, max(by_load, by_time) * PENALTY_SPAN),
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
    return routes if model.admits(routes) else None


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
