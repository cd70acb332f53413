"""First plans made without search."""

import numpy as np

from solver.routing.model import Routes, RoutingModel
from solver.routing.rules import START, extend, is_feasible


def makeshift_plan(model: RoutingModel) -> Routes | None:
    """For when there is no time, or the search finds no plan."""
    for routes in map(list, greedy_plans(model)):
        while 0 < len(routes) < model.vehicles:
            *routes, longest = sorted(routes, key=len)
            routes += [longest[: len(longest) // 2], longest[len(longest) // 2 :]]
        if model.admits(routes):
            return routes
    return None


def greedy_plans(model: RoutingModel) -> list[Routes]:
    """With as many vehicles as each one needs."""
    return [plan for plan in (_nearest_neighbour(model), _first_fit(model)) if plan]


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
