"""The second half of a step: puts each removed stop where it adds least energy."""

import numpy as np

from solver.arrays import Ints
from solver.kernels import inlined
from solver.routing.heuristic.edits import store, touch
from solver.routing.heuristic.energy import along_slopes, outside, penalty, route_energy
from solver.routing.heuristic.ruin import CLOSE_STOPS
from solver.routing.heuristic.state import BAND, MEASURE, NOTHING, SearchData, SearchState
from solver.routing.methods import LONG_ROUTE
from solver.routing.paths import below
from solver.routing.rules import DURATION, NO_LIMIT, Rules, Segment, insert, read, workload

STRONGEST_PULL = 1.5  # in usual prices; more would send stops to the route that they suit least
# A route with none of a stop's nearest is tried only every few steps, and then only at its ends
# unless it wants more work.
FAR_EVERY = 4
BLINK = 0.1  # how often a good leg is overlooked, so that the same ruin can be mended another way


@inlined
def sort_removed(data: SearchData, state: SearchState) -> None:
    """At random, or the heaviest, the farthest or the nearest first, with odds of 4 : 4 : 2 : 1."""
    removed, keys, luck = state.removed[: state.counters.removed], state.scratch[0], below(11)
    for placed in range(1, len(removed)):
        place = below(placed + 1)
        removed[placed], removed[place] = removed[place], removed[placed]
    for placed in range(len(removed) if luck >= 4 else 0):
        stop, place = removed[placed], placed
        figure = data.rules.demand[stop] if luck < 8 else state.stops[stop].round_trip
        keys[stop] = -figure if luck < 10 else figure
        while place and keys[removed[place - 1]] > keys[stop]:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = stop


@inlined
def recreate(data: SearchData, state: SearchState, allowance: float, taker: int) -> bool:
    """Gives up once the energy added is past `allowance`."""
    routes, removed, parameters = state.routes, state.counters.removed, state.parameters
    # A ruined route is short only for now, so the pull on it is weakened by a random share.
    pull = np.random.random()
    if data.rules.balance <= DURATION:
        pull *= min(1.0, STRONGEST_PULL * data.usual_price / parameters.price)
    empty, added = 0, 0.0
    for index in range(len(routes)):
        empty += routes[index].size == 0
        if routes[index].is_touched:
            added += route_energy(data, state, routes[index], 0.0)
            added -= route_energy(data, state, state.old_routes[index], 1.0)
    if empty > removed:
        return False
    for done in range(removed):
        stop, only = state.removed[done], -1
        if empty == removed - done:
            only = 0
            while routes[only].size:
                only += 1
        elif taker >= 0 and stop not in state.old_paths[taker, : state.old_routes[taker].size + 1]:
            only, taker = taker, -1
        index, leg = _best_place(data, state, stop, only, pull)
        empty -= routes[index].size == 0
        added -= route_energy(data, state, routes[index], 0.0 if routes[index].is_touched else 1.0)
        _insert(data, state, stop, index, leg)
        added += route_energy(data, state, routes[index], 0.0)
        if added > allowance and parameters.priced != MEASURE:
            return False
    return True


@inlined
def _best_place(
    data: SearchData, state: SearchState, stop: int, only: int, pull: float
) -> tuple[int, int]:
    """The route and leg for `stop`. Within a route, the rules and cost choose; never fairness."""
    rules, routes, parameters = data.rules, state.routes, state.parameters
    step, places = state.counters.step, len(state.stops)
    mark, sparse = step * places + stop, places > 4 * CLOSE_STOPS
    for neighbour in data.near[stop, : CLOSE_STOPS if sparse else 0]:
        if state.stops[neighbour].route >= 0:
            routes[state.stops[neighbour].route].marked_at = mark
    blind = data.near[stop, below(min(4, places - 1))] if np.random.random() < BLINK else -1
    edge = data.near[stop, min(CLOSE_STOPS, data.near.shape[1] - 1)]
    radius, priced = max(data.cost_to[stop, edge], rules.cost[stop, edge]), parameters.priced
    index = only if only >= 0 else state.touched[0]
    best, best_route, best_leg = np.inf, index, 0
    for _ in range(1 if only >= 0 else len(routes)):
        here, index = index, index + 1 if index + 1 < len(routes) else 0
        close = not sparse or only >= 0 or routes[here].marked_at == mark or routes[here].is_touched
        if not close and step % FAR_EVERY:
            continue
        route, work, path = read(routes[here]), routes[here].workload, state.paths[here]
        surely = penalty(data, state, insert(rules, route, stop, 0, 0))  # on any leg
        score = -penalty(data, state, route) if routes[here].broken else 0.0
        floor, is_short = score + surely, priced == BAND and work < parameters.low
        if is_short:
            floor -= parameters.price * outside(parameters, work, pull)
        if floor >= best and (priced != MEASURE or floor > 0):
            continue
        stride = 1 if close or is_short or priced == MEASURE else max(route.size, 1)
        leg, detour = _cheapest_leg(data, path, route.size, stop, stride, blind, radius)
        grown = _with_stop(rules, route, path, leg, stop, detour)
        if rules.order_matters and close and penalty(data, state, grown) > surely:
            leg, grown = _least_penalised_leg(data, state, route, path, stop)
        score += grown.cost - route.cost + penalty(data, state, grown)
        if priced == MEASURE:
            rise = along_slopes(data, state.slopes, workload(rules, grown))
            rise -= along_slopes(data, state.slopes, work)
            score += parameters.price * rise * (pull if rise < 0 else 1.0)
        elif priced != NOTHING:
            rise = outside(parameters, workload(rules, grown), pull)
            score += parameters.price * (rise - outside(parameters, work, pull))
        if score < best:
            best, best_route, best_leg = score, here, leg
    return best_route, best_leg


@inlined
def _cheapest_leg(
    data: SearchData, path: Ints, size: int, stop: int, stride: int, blind: int, radius: int
) -> tuple[int, int]:
    """And its detour. In a long route, only the legs within `radius` of the stop are tried."""
    cost, leaving, arriving = data.rules.cost, data.rules.cost[stop], data.cost_to[stop]
    best, least, leg = 0, NO_LIMIT, -stride
    while leg + stride <= size:  # a range with a step would cost a division
        leg += stride
        before, after = path[leg], path[leg + 1]
        is_far = size > LONG_ROUTE and arriving[before] > radius and leaving[after] > radius
        if is_far and before and after:
            continue  # saves reading the leg's own cost, which is seldom in the CPU's cache
        detour = arriving[before] + leaving[after] - cost[before, after]
        if detour < least and before != blind:
            best, least = leg, detour
    return best, least


@inlined
def _least_penalised_leg(
    data: SearchData, state: SearchState, route: Segment, path: Ints, stop: int
) -> tuple[int, Segment]:
    best, least, chosen = 0, np.inf, route
    for leg in range(route.size + 1):
        detour = _detour(data.rules.cost, path, leg, stop)
        grown = _with_stop(data.rules, route, path, leg, stop, detour)
        energy = grown.cost + penalty(data, state, grown)
        if energy < least:
            best, least, chosen = leg, energy, grown
    return best, chosen


@inlined
def _insert(data: SearchData, state: SearchState, stop: int, index: int, leg: int) -> None:
    touch(state, index)
    path, route, placed = state.paths[index], state.routes[index], state.stops[stop]
    detour = _detour(data.rules.cost, path, leg, stop)
    store(data.rules, route, _with_stop(data.rules, read(route), path, leg, stop, detour))
    for position in range(route.size, leg, -1):
        path[position + 1] = path[position]
    path[leg + 1], route.code = stop, route.code ^ placed.code
    placed.route, placed.changed_at = index, state.counters.step


@inlined
def _with_stop(rules: Rules, route: Segment, path: Ints, leg: int, stop: int, cost: int) -> Segment:
    driving = _detour(rules.time, path, leg, stop) if rules.timed else cost
    return insert(rules, route, stop, cost, driving)


@inlined
def _detour(legs: Ints, path: Ints, leg: int, stop: int) -> int:
    return legs[path[leg], stop] + legs[stop, path[leg + 1]] - legs[path[leg], path[leg + 1]]
