"""The cheapest plan that the heuristics can find, and the fewest vehicles that give any plan."""

import math
from dataclasses import replace

import numpy as np

from solver.engine.archive import UNBOUNDED, Wanted
from solver.engine.control import Control
from solver.fairness.measures import Measure
from solver.routing.heuristic.annealer import COLD, HOT, STEPS_PER_CALL, Annealer, Effort
from solver.routing.heuristic.walk import Landscape, Routes, Walk
from solver.routing.model import NO_LIMIT, RoutingModel

PYVRP_SHARE = 0.12  # of a search for the efficient plan; annealing gains more in the same time
MOST_PYVRP_STOPS = 3000  # its set-up cannot be stopped, and past this takes over a second
STEPS_PER_ITERATION = 50  # one of PyVRP's iterations takes about as long as so many of ours
# Up to this many stops, a careless first plan is sequenced sooner than a search would start.
FEW_STOPS = 40
FLEET_SHARE = 0.25  # of the time limit
FLEET_STEPS = 60_000  # after so many with no valid plan, a fleet is taken to be too small


def cheapen(annealer: Annealer, effort: Effort, control: Control) -> None:
    """Annealing from nothing finds a good shape, and PyVRP goes on from the best plan known."""
    annealer.cheapen(effort * (1 - PYVRP_SHARE), control)
    improve_by_pyvrp(annealer, effort * PYVRP_SHARE, control)


def improve_by_pyvrp(annealer: Annealer, effort: Effort, control: Control) -> None:
    if control.should_stop() or annealer.landscape.model.stops > MOST_PYVRP_STOPS:
        return
    from solver.routing.heuristic.iterated import improve  # PyVRP takes half a second to import

    best, routes = annealer.drafts.known.efficient, None
    start = [column.items for column in best.columns] if best else None
    with control.part(effort.seconds) as part:
        routes = improve(annealer.landscape, start, effort.steps / STEPS_PER_ITERATION, part)
    if routes:
        annealer.drafts.submit(routes, control)


def makeshift_plan(model: RoutingModel) -> Routes | None:
    """A plan made without search, for when there is no time or the search finds none."""
    for build in (_chained, _packed):
        routes = list(build(model) or ())
        while 0 < len(routes) < model.vehicles:
            *routes, longest = sorted(routes, key=len)
            routes += [longest[: len(longest) // 2], longest[len(longest) // 2 :]]
        if model.admits(routes):
            return routes
    return None


def fewest_vehicles(model: RoutingModel, control: Control) -> tuple[int, Routes | None]:
    """The smallest fleet for which a plan is found, from `model.vehicles` up, and that plan."""
    least = max(model.vehicles, _fleet_by_time(model))
    plans = [plan for plan in (_chained(model), _packed(model)) if plan]
    best: Routes | None = min(plans, key=len, default=None)
    if best and len(best) <= least and model.stops <= FEW_STOPS:
        return len(best), best
    most = len(best) if best else model.stops
    with control.part(FLEET_SHARE * control.remaining()) as part:
        vehicles = least  # the bound is usually met, so it is tried before halving
        while least <= most and not part.should_stop():
            if found := _any_plan(replace(model, vehicles=vehicles), part):
                best, most = found, vehicles - 1
            else:
                least = vehicles + 1
            vehicles = (least + most) // 2
    return (len(best) if best else model.stops), best


def _fleet_by_time(model: RoutingModel) -> int:
    """Each stop takes its service and at least the quickest leg to it."""
    if not 0 < model.max_duration < NO_LIMIT:
        return 1
    busy = model.service.sum() + np.partition(model.time[:, 1:], 1, axis=0)[1].sum()
    return min(model.stops, -(-int(busy) // model.max_duration))


def _chained(model: RoutingModel) -> Routes | None:
    """Each vehicle drives on to the nearest stop that still fits."""
    waiting = np.arange(model.stops + 1) > 0
    routes: list[list[int]] = []
    while waiting.any():
        route, here, load, clock = [], 0, 0, 0
        while True:
            done = clock + model.time[here] + model.service
            fits = waiting & (load + model.demand <= model.capacity)
            fits &= done + model.time[:, 0] <= model.max_duration
            if not fits.any():
                break
            here = int(np.where(fits, model.cost[here], UNBOUNDED).argmin())
            route.append(here)
            waiting[here], load, clock = False, load + model.demand[here], done[here]
        if not route:
            return None
        routes.append(route)
    return routes


def _packed(model: RoutingModel) -> Routes | None:
    """First fit, the heaviest first, with no regard for distance."""
    room = np.full(model.stops, model.capacity)
    routes: dict[int, list[int]] = {}
    for stop in 1 + np.argsort(-model.demand[1:], kind="stable"):
        vehicle = int((room >= model.demand[stop]).argmax())
        room[vehicle] -= model.demand[stop]
        routes.setdefault(vehicle, []).append(int(stop))
    return list(routes.values()) if all(map(model.fits, routes.values())) else None


def _any_plan(model: RoutingModel, control: Control) -> Routes | None:
    walk = Walk(Landscape(model, Measure.named("longest", model.vehicles)), [control.seed])
    walk.start_afresh()
    anything = Wanted(np.array([UNBOUNDED]), np.array([UNBOUNDED]))
    steps = FLEET_STEPS * math.sqrt(model.stops / FEW_STOPS)
    while walk.steps < steps and not control.should_stop():
        heat = HOT * (COLD / HOT) ** (walk.steps / steps)
        walk.advance(heat, None, anything, (0, STEPS_PER_CALL), control.halt)
        if routes := walk.take_news():
            return routes
    return None
