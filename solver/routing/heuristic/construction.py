"""First plans made without search, and the fewest vehicles for which a plan is found."""

import math

import numpy as np

from solver.engine.archive import UNBOUNDED, Wanted
from solver.engine.control import Control
from solver.measures import Measure
from solver.routing.heuristic.annealer import COLD, HOT, STEPS_PER_CALL
from solver.routing.heuristic.chain import Chain, SearchSpace
from solver.routing.model import Routes, RoutingModel
from solver.routing.rules import START, extend, is_feasible

# Up to this many stops, a careless first plan is sequenced sooner than a search would start.
FEW_STOPS = 40
FLEET_SHARE = 0.25  # of the time limit
FLEET_STEPS = 60_000  # after so many with no valid plan, a fleet is taken to be too small


def makeshift_plan(model: RoutingModel) -> Routes | None:
    """For when there is no time, or the search finds no plan."""
    for build in (_nearest_neighbour, _first_fit):
        routes = list(build(model) or ())
        while 0 < len(routes) < model.vehicles:
            *routes, longest = sorted(routes, key=len)
            routes += [longest[: len(longest) // 2], longest[len(longest) // 2 :]]
        if model.admits(routes):
            return routes
    return None


def fewest_vehicles(model: RoutingModel, control: Control) -> tuple[int, Routes | None]:
    """The smallest fleet for which a plan is found, and that plan."""
    least = max(model.fewest_vehicles_by_load(), model.fewest_vehicles_by_time())
    plans = [plan for plan in (_nearest_neighbour(model), _first_fit(model)) if plan]
    best: Routes | None = min(plans, key=len, default=None)
    if best and len(best) <= least and model.stops <= FEW_STOPS:
        return len(best), best
    most = len(best) if best else model.stops
    with control.part(FLEET_SHARE * control.remaining()) as part:
        vehicles = least  # the bound is usually met, so it is tried before halving
        while least <= most and not part.should_stop():
            if found := _any_plan(model.with_vehicles(vehicles), part):
                best, most = found, vehicles - 1
            else:
                least = vehicles + 1
            vehicles = (least + most) // 2
    return (len(best) if best else model.stops), best


def _nearest_neighbour(model: RoutingModel) -> Routes | None:
    """Each vehicle drives on to the nearest stop that still fits."""
    rules, unserved = model.rules, np.arange(1, model.stops + 1)
    routes: list[list[int]] = []
    while len(unserved):
        routes.append([])
        path = START
        while (fits := is_feasible(rules, extend(rules, extend(rules, path, unserved), 0))).any():
            stop = int(unserved[fits][rules.cost[path.last, unserved[fits]].argmin()])
            routes[-1].append(stop)
            path, unserved = extend(rules, path, stop), unserved[unserved != stop]
        if not routes[-1]:
            return None
    return routes


def _first_fit(model: RoutingModel) -> Routes | None:
    """The heaviest first, with no regard for distance."""
    room = np.full(model.stops, model.capacity)
    routes: dict[int, list[int]] = {}
    for stop in 1 + np.argsort(-model.demand[1:], kind="stable"):
        vehicle = int((room >= model.demand[stop]).argmax())
        room[vehicle] -= model.demand[stop]
        routes.setdefault(vehicle, []).append(int(stop))
    return list(routes.values()) if all(map(model.fits, routes.values())) else None


def _any_plan(model: RoutingModel, control: Control) -> Routes | None:
    chain = Chain(SearchSpace(model, Measure.named("longest", model.vehicles)), [control.seed])
    chain.start_afresh()
    anything = Wanted(np.array([UNBOUNDED]), np.array([UNBOUNDED]))
    steps = FLEET_STEPS * math.sqrt(model.stops / FEW_STOPS)
    while chain.steps < steps and not control.should_stop():
        temperature = HOT * (COLD / HOT) ** (chain.steps / steps)
        chain.advance(temperature, None, anything, (0, STEPS_PER_CALL), control.halt)
        if routes := chain.take_improvement():
            return routes
    return None
