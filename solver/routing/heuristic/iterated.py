"""PyVRP's iterated local search for a cheap plan of exactly K routes (Wouda et al., 2024)."""

import warnings
from collections.abc import Sequence
from typing import Any

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import OPERATORS, LocalSearch, compute_neighbours
from pyvrp.stop import MaxIterations

from solver.engine.control import Control
from solver.routing.heuristic.walk import Landscape

# PyVRP's penalties stay within this factor of the usual ones, and so inside 64 bits.
PENALTY_SPAN = 1000.0


def improve(
    landscape: Landscape, start: Sequence[Sequence[int]] | None, iterations: float, control: Control
) -> list[list[int]] | None:
    """The cheapest valid plan met, from `start` or from a random plan."""
    data, terrain = _problem_data(landscape), landscape.terrain
    random = pyvrp.RandomNumberGenerator(seed=control.seed)
    search = LocalSearch(data, random, compute_neighbours(data))
    for operator in OPERATORS:
        if operator.supports(data):
            search.add_operator(operator(data))
    load_fine, time_fine = 10 * terrain.usual_load_fine, 10 * terrain.usual_time_fine
    span = pyvrp.PenaltyParams(
        solutions_between_updates=100,
        min_penalty=min(load_fine, time_fine) / PENALTY_SPAN,
        max_penalty=max(load_fine, time_fine) * PENALTY_SPAN,
    )
    penalties = pyvrp.PenaltyManager(([load_fine], time_fine, time_fine), span)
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
    return routes if landscape.model.admits(routes) else None


def _problem_data(landscape: Landscape) -> pyvrp.ProblemData:
    model = landscape.model
    # PyVRP may leave vehicles idle. A reward for each, above what using it can cost, keeps all out.
    reward = int(model.cost[0].max() + model.cost[:, 0].max()) + 1
    fleet = pyvrp.VehicleType(
        model.vehicles,
        [model.capacity],
        fixed_cost=-reward,
        shift_duration=model.max_duration,
    )
    clients = [
        pyvrp.Client(stop, [int(demand)], service_duration=int(service))
        for stop, (demand, service) in enumerate(zip(model.demand, model.service, strict=True))
        if stop
    ]
    places = [pyvrp.Location(0, 0) for _ in model.demand]
    costs: list[Any] = [model.cost]
    times: list[Any] = [model.time]
    return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], costs, times)
