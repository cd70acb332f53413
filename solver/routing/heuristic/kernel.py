"""Ruin and recreate under annealing (after Christiaens and Vanden Berghe, 2020).

A plan's energy is its cost, plus fines for overload and overtime, plus a price on unfairness. The
price rises while the plan is under budget and falls while it is over. A changed route is
re-sequenced before it is scored, or the search would learn to pad short routes with detours.

It is all one file because numba's cache misses a change to a helper in another.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.kernels import inlined, kernel

# Columns of a route's figures. One of the first four is its workload.
COST, DURATION, LOAD, SIZE, CODE = range(5)
# Rows of the stops' figures. The codes of a route's stops, xor-ed together, name its stop set.
DEMAND, SERVICE, STOP_CODE, ROUND_TRIP = range(4)
# Rows of the working table for stops, and of that for routes.
HOME, OUT, DIRTY, SPARE, FORWARD, BACKWARD = range(6)
TOUCHED, IS_TOUCHED, NEARBY, RANKED = range(4)
# Columns of the memory, which holds the best order met for a stop set.
KNOWN_CODE, KNOWN_COST, KNOWN_SIZE, IS_KEPT, KNOWN_STOPS = range(5)
# Counts that last from call to call.
STEP, TOUCHES, OUTS, FOUND_COST, FOUND_UNFAIRNESS = range(5)
LIGHT_STEPS, PUNCTUAL_STEPS, CHEAP_STEPS = range(5, 8)  # of this epoch, within each limit
# The dials. LOW and HIGH are the band, and RECORD is the unfairness to beat.
HEAT, PRICE, LOAD_FINE, TIME_FINE, LOW, HIGH, BEND, BUDGET, RECORD = range(9)
# What the price is put on: nothing, workload outside a band or above a ceiling, or the measure.
NOTHING, BAND, CEILING, MEASURE = range(4)

NOT_FOUND = 1 << 62

EPOCH = 100  # steps between turns of the dials, each of which aims to hold its limit half the time
FINE_TURN, PRICE_TURN = 0.04, 0.02
FINE_SPAN, PRICE_SPAN = (1e-2, 1e6), (1e-4, 1e3)  # as multiples of the usual
OVER_BUDGET = 1.5  # the extra weight of cost beyond the budget, which keeps the plan close to it
NARROWEST, WIDEST = 0.75, 1.05  # the band, as a share of the record; never quite all of it
JITTER = 0.06  # of the record: lets the band slide when many routes lean on one edge
STEEPNESS = 10.0  # the price grows with the distance from the band, so no route is left behind
STRONGEST_PULL = 1.5  # in usual prices; more would send stops to the route that they suit least
HOPEFUL = 3.0  # in heats: what re-sequencing may yet take off a step's energy

USUAL_RUIN, LONGEST_STRING = 10, 10  # in stops, as Christiaens and Vanden Berghe advise
# A route with none of a stop's nearest is tried only every few steps, and then only at its ends
# unless it wants more work.
CLOSE_STOPS, FAR_EVERY = 24, 4
LONG_ROUTE = 40  # in a longer one, only legs near a stop, on the map or along the route, are tried
# How often a step does each thing.
AT_EXTREME, REACH_OUT, ANY_TAKER, SWAP_TAILS = 0.3, 0.3, 0.05, 0.1
TURN_ROUND, SPARE_MIDDLE, BLINK, REORDER = 0.3, 0.3, 0.1, 0.3


class Terrain(NamedTuple):
    """The model. `cost_to` is `cost` transposed, so that both are read along a row."""

    cost: Ints
    cost_to: Ints
    time: Ints
    near: Ints  # for each stop: itself, then the others from the nearest
    stops: Ints
    weights: Ints
    capacity: int
    max_duration: int
    workload: int  # a column of the routes' figures
    timed: bool  # whether `time` differs from `cost`
    any_order: bool
    usual_work: float  # the workload that a stop adds, roughly
    usual_price: float  # the cost of a unit of workload, roughly
    usual_load_fine: float
    usual_time_fine: float


class State(NamedTuple):
    paths: Ints  # a row for each route, with the depot at both ends
    figures: Ints
    old_paths: Ints  # of the routes touched in this step
    old_figures: Ints
    by_stop: Ints
    by_route: Ints
    memory: Ints
    found: Ints  # the best news since the last report: each route's stops, then a 0
    counts: Ints
    dials: Floats
    slopes: Floats  # of the measure, at the ranked workloads: rows of workload, value, slope


@kernel
def anneal(
    terrain: Terrain,
    state: State,
    priced: int,
    wanted: Ints,
    least_steps: int,
    most_steps: int,
    seed: int,
    halt: Ints,
) -> None:
    """Takes `most_steps`, but returns after `least_steps` once it has news in `state.found`.

    News is a valid plan at or under a corner of `wanted`, whose rows are costs and unfairness.
    """
    np.random.seed(seed)
    counts, routes = state.counts, len(state.paths)
    for route in range(routes):
        _measure(terrain, state, route)
        _settle(state, route)
    _aim(terrain, state, priced)
    cost, overload, overtime = _totals(terrain, state)
    unfairness = _unfairness(terrain, state)
    if overload + overtime == 0:
        _note(state, priced, wanted, cost, unfairness)
    for step in range(most_steps):
        if halt[0] or (step >= least_steps and counts[FOUND_COST] != NOT_FOUND):
            return
        counts[STEP] += 1
        allowance = -state.dials[HEAT] * np.log(1.0 - np.random.random())
        if _propose(terrain, state, priced, allowance, unfairness, cost):
            new_cost, new_overload, new_overtime = _totals(terrain, state)
            new_unfairness = _unfairness(terrain, state)
            news = new_overload + new_overtime == 0 and _note(
                state, priced, wanted, new_cost, new_unfairness
            )
            if news or _change(terrain, state, priced, unfairness, cost) < allowance:
                cost, overload, overtime = new_cost, new_overload, new_overtime
                unfairness = new_unfairness
                for touch in range(counts[TOUCHES]):
                    _settle(state, state.by_route[TOUCHED, touch])
                counts[TOUCHES] = 0
        for touch in range(counts[TOUCHES]):
            route = state.by_route[TOUCHED, touch]
            _restore(state, route)
            _settle(state, route)
        counts[TOUCHES] = 0
        counts[LIGHT_STEPS] += overload == 0
        counts[PUNCTUAL_STEPS] += overtime == 0
        counts[CHEAP_STEPS] += cost <= state.dials[BUDGET]
        if counts[STEP] % EPOCH == 0:
            _turn_dials(terrain, state)
            _aim(terrain, state, priced)


@kernel
def insert_all(terrain: Terrain, state: State) -> None:
    """Puts the stops that are out, in their order, where each adds least."""
    for route in range(len(state.paths)):
        _measure(terrain, state, route)
        _settle(state, route)
    _recreate(terrain, state, int(np.int64(NOTHING)), np.inf, int(np.int64(-1)))
    state.counts[TOUCHES] = 0


# One step


@inlined
def _propose(
    terrain: Terrain, state: State, priced: int, allowance: float, unfairness: int, cost: int
) -> bool:
    """Changes some routes, and says whether the change is worth a close look."""
    if terrain.any_order and np.random.random() < REORDER:
        _reorder(terrain, state)
        return True
    slack = HOPEFUL * state.dials[HEAT] if priced != NOTHING else 0.0
    taker = _ruin(terrain, state, priced)
    _sort_out(terrain, state)
    if not _recreate(terrain, state, priced, allowance + slack, taker):
        return False
    if _change(terrain, state, priced, unfairness, cost) >= allowance + slack:
        return False
    changed = False
    for touch in range(state.counts[TOUCHES]):
        route = state.by_route[TOUCHED, touch]
        now, old = state.figures[route], state.old_figures[route]
        if terrain.any_order:
            changed = True
        elif now[CODE] == old[CODE] and (now[COST], now[DURATION]) >= (old[COST], old[DURATION]):
            _restore(state, route)
        else:
            changed = True
            if priced != NOTHING or terrain.timed:
                _resequence(terrain, state, route)
    return changed


@inlined
def _change(terrain: Terrain, state: State, priced: int, unfairness: int, cost: int) -> float:
    """The energy that this step has added."""
    change, dearer = 0.0, 0
    for touch in range(state.counts[TOUCHES]):
        route = state.by_route[TOUCHED, touch]
        change += _energy(terrain, state, priced, state.figures, route, 1.0)
        change -= _energy(terrain, state, priced, state.old_figures, route, 1.0)
        dearer += state.figures[route, COST] - state.old_figures[route, COST]
    if priced == MEASURE:
        change += state.dials[PRICE] * (_unfairness(terrain, state) - unfairness)
    if priced != NOTHING:
        budget = state.dials[BUDGET]
        change += OVER_BUDGET * (max(0.0, cost + dearer - budget) - max(0.0, cost - budget))
    return change


@inlined
def _energy(
    terrain: Terrain, state: State, priced: int, figures: Ints, route: int, pull: float
) -> float:
    """One route's share. `pull` scales the part for falling short of the band."""
    dials = state.dials
    energy = figures[route, COST] + _fines(
        terrain, dials, figures[route, LOAD], figures[route, DURATION]
    )
    if priced in (BAND, CEILING):
        energy += dials[PRICE] * _outside(state, figures[route, terrain.workload], pull)
    return energy


@inlined
def _fines(terrain: Terrain, dials: Floats, load: int, duration: int) -> float:
    overload, overtime = max(0, load - terrain.capacity), max(0, duration - terrain.max_duration)
    return dials[LOAD_FINE] * overload + dials[TIME_FINE] * overtime


@inlined
def _outside(state: State, workload: int, pull: float) -> float:
    above, below = max(0.0, workload - state.dials[HIGH]), max(0.0, state.dials[LOW] - workload)
    return above * (1 + state.dials[BEND] * above) + pull * below * (1 + state.dials[BEND] * below)


@inlined
def _totals(terrain: Terrain, state: State) -> tuple[int, int, int]:
    cost = overload = overtime = 0
    for route in range(len(state.paths)):
        cost += state.figures[route, COST]
        overload += max(0, state.figures[route, LOAD] - terrain.capacity)
        overtime += max(0, state.figures[route, DURATION] - terrain.max_duration)
    return cost, overload, overtime


@inlined
def _unfairness(terrain: Terrain, state: State) -> int:
    """Ranks the routes from the largest workload. Few have moved, so insertion sort is quick."""
    ranked, figures, column = state.by_route[RANKED], state.figures, terrain.workload
    for rank in range(1, len(ranked)):
        route, place = ranked[rank], rank
        while place and figures[ranked[place - 1], column] < figures[route, column]:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = route
    total = 0
    for rank in range(len(ranked)):
        total += terrain.weights[rank] * figures[ranked[rank], column]
    return total


@inlined
def _note(state: State, priced: int, wanted: Ints, cost: int, unfairness: int) -> bool:
    """Copies the plan to `found` if it is news, and better than what is there."""
    counts = state.counts
    if priced == NOTHING:
        better = (cost, unfairness) < (counts[FOUND_COST], counts[FOUND_UNFAIRNESS])
    else:
        better = (unfairness, cost) < (counts[FOUND_UNFAIRNESS], counts[FOUND_COST])
    corner = 0
    while corner < wanted.shape[1] and wanted[0, corner] < cost:
        corner += 1
    if not better or corner == wanted.shape[1] or wanted[1, corner] < unfairness:
        return False
    counts[FOUND_COST], counts[FOUND_UNFAIRNESS], written = cost, unfairness, 0
    for route in range(len(state.paths)):
        for position in range(1, state.figures[route, SIZE] + 2):
            state.found[written] = state.paths[route, position]
            written += 1
    return True


# The dials


@inlined
def _turn_dials(terrain: Terrain, state: State) -> None:
    dials, counts = state.dials, state.counts
    for dial, count, usual in (
        (LOAD_FINE, LIGHT_STEPS, terrain.usual_load_fine),
        (TIME_FINE, PUNCTUAL_STEPS, terrain.usual_time_fine),
    ):
        turned = dials[dial] * (1 + FINE_TURN * (0.5 - counts[count] / EPOCH))
        dials[dial] = min(max(turned, usual * FINE_SPAN[0]), usual * FINE_SPAN[1])
        counts[count] = 0
    turned = dials[PRICE] * (1 + PRICE_TURN * (counts[CHEAP_STEPS] / EPOCH - 0.5))
    usual = terrain.usual_price
    dials[PRICE] = min(max(turned, usual * PRICE_SPAN[0]), usual * PRICE_SPAN[1])
    counts[CHEAP_STEPS] = 0


@inlined
def _aim(terrain: Terrain, state: State, priced: int) -> None:
    """Moves the band to where the workloads are, or tabulates the measure's slopes there."""
    dials, figures, column = state.dials, state.figures, terrain.workload
    ranked, last = state.by_route[RANKED], len(state.paths) - 1
    _unfairness(terrain, state)  # ranks the routes
    record, share = dials[RECORD], NARROWEST + (WIDEST - NARROWEST) * np.random.random()
    dials[BEND] = STEEPNESS / (abs(record) + terrain.usual_work)
    if priced == BAND:
        width = max(0.0, min(share * record, record - 1))
        # Least is outside when as many routes are above the band as below it.
        pairs = 0
        while figures[ranked[pairs], column] - figures[ranked[last - pairs], column] > width:
            pairs += 1
        least = 1.0 * figures[ranked[pairs], column] - width
        most = 1.0 * figures[ranked[last - pairs], column]
        if pairs:
            least = max(least, figures[ranked[last - pairs + 1], column])
            most = min(most, figures[ranked[pairs - 1], column] - width)
        shift = JITTER * record * (np.random.random() + np.random.random() - 1)
        dials[LOW] = (least + most) / 2 + shift
        dials[HIGH] = dials[LOW] + width
    elif priced == CEILING:
        mean = 0.0
        for route in range(last + 1):
            mean += figures[route, column] / (last + 1)
        dials[LOW] = 0.0
        dials[HIGH] = record - max(1.0, (1 - share) * (record - mean))
    elif priced == MEASURE:
        slopes, value = state.slopes, 0.0
        for rank in range(last, -1, -1):
            slopes[0, rank] = figures[ranked[rank], column]
            if rank < last:
                value += slopes[2, rank + 1] * (slopes[0, rank] - slopes[0, rank + 1])
            slopes[1, rank] = value
            slopes[2, rank] = (terrain.weights[rank] + terrain.weights[max(0, rank - 1)]) / 2


@inlined
def _along_slopes(terrain: Terrain, slopes: Floats, workload: int) -> float:
    """The measure, up to a constant, if one route had this workload and the others held still."""
    first, last = 0, slopes.shape[1] - 1
    if workload < slopes[0, last]:
        return terrain.weights[last] * (workload - slopes[0, last])
    while first < last:
        middle = (first + last) // 2
        first, last = (first, middle) if slopes[0, middle] <= workload else (middle + 1, last)
    return slopes[1, first] + slopes[2, first] * (workload - slopes[0, first])


# Ruin


@inlined
def _ruin(terrain: Terrain, state: State, priced: int) -> int:
    """Takes out strings of nearby stops. Returns a route that must take a new stop, or -1."""
    routes, stops = len(state.paths), len(terrain.cost) - 1
    longest = min(LONGEST_STRING, stops / routes)
    strings = 1 + int(np.random.random() * max(2.0, 4 * USUAL_RUIN / (1 + longest) - 1))
    centre, taker, luck = 1 + _below(stops), -1, np.random.random()
    state.counts[OUTS] = 0
    if priced != NOTHING and luck < AT_EXTREME:
        rank = int(routes * np.random.random() ** 4 / 2)
        is_short = priced != CEILING and np.random.random() < 0.5
        route = state.by_route[RANKED, routes - 1 - rank if is_short else rank]
        own = state.paths[route, 1 + _below(state.figures[route, SIZE])]
        if is_short and luck < AT_EXTREME * REACH_OUT and state.by_stop[HOME, centre] != route:
            # A short route may have to reach far for more work, and make room for it.
            taker = route
            _touch(state, taker)
            _cut_strings(terrain, state, centre, 1 + _below(2), longest)
            strings = 1
        centre = own
    elif luck > 1 - ANY_TAKER:
        taker = state.by_stop[HOME, terrain.near[centre, _below(min(CLOSE_STOPS, stops))]]
        _touch(state, taker)
    elif np.random.random() < SWAP_TAILS and _swap_tails(terrain, state, centre):
        strings = _below(3)
    _cut_strings(terrain, state, centre, strings, longest)
    return taker


@inlined
def _cut_strings(terrain: Terrain, state: State, centre: int, strings: int, longest: float) -> None:
    """One string from each of the routes nearest to `centre`."""
    by_stop, counts = state.by_stop, state.counts
    for rank in range(terrain.near.shape[1]):
        if strings == 0:
            return
        stop = terrain.near[centre, rank]
        route = by_stop[HOME, stop]
        if route < 0 or state.by_route[NEARBY, route] == -counts[STEP]:
            continue
        state.by_route[NEARBY, route] = -counts[STEP]
        strings -= 1
        _touch(state, route)
        path, size = state.paths[route], state.figures[route, SIZE]
        taken = 1 + int(np.random.random() * min(size, longest))
        splits = 1 < taken < size and np.random.random() < SPARE_MIDDLE
        spared = 1 + _below(size - taken) if splits else 0
        at = _position(path, stop)
        earliest = max(1, at - taken - spared + 1)
        first = earliest + _below(min(at, size - taken - spared + 1) - earliest + 1)
        gap = first + 1 + _below(taken - 1)
        kept = first
        for position in range(first, size + 2):
            here = path[position]
            if position < first + taken + spared and not gap <= position < gap + spared:
                by_stop[OUT, counts[OUTS]], by_stop[HOME, here] = here, -1
                counts[OUTS] += 1
                by_stop[DIRTY, path[kept - 1]] = by_stop[DIRTY, path[position + 1]] = counts[STEP]
            else:
                path[kept] = here
                kept += 1
        _measure(terrain, state, route)


@inlined
def _swap_tails(terrain: Terrain, state: State, stop: int) -> bool:
    """Joins `stop` to a neighbour in another route; the two routes trade what followed."""
    other = terrain.near[stop, _below(min(CLOSE_STOPS // 2, terrain.near.shape[1]))]
    one, two = state.by_stop[HOME, stop], state.by_stop[HOME, other]
    if one == two:
        return False
    for route in (one, two):
        _touch(state, route)
        if np.random.random() < TURN_ROUND:
            _reverse(state.paths[route], int(np.int64(1)), state.figures[route, SIZE])
    first, second, spare = state.paths[one], state.paths[two], state.by_stop[SPARE]
    i, j = _position(first, stop) + 1, _position(second, other)
    first_tail, second_tail = state.figures[one, SIZE] + 2 - i, state.figures[two, SIZE] + 2 - j
    for place in (stop, other, first[i], second[j - 1]):
        state.by_stop[DIRTY, place] = state.counts[STEP]
    for step in range(first_tail):
        spare[step] = first[i + step]
        state.by_stop[HOME, spare[step]] = two
    for step in range(second_tail):
        first[i + step] = second[j + step]
        state.by_stop[HOME, second[j + step]] = one
    for step in range(first_tail):
        second[j + step] = spare[step]
    _measure(terrain, state, one)
    _measure(terrain, state, two)
    return True


@inlined
def _reorder(terrain: Terrain, state: State) -> None:
    """Where detours are allowed: reverses a stretch of one route, or moves one of its stops."""
    route = _below(len(state.paths))
    _touch(state, route)
    one, other = 1 + _below(state.figures[route, SIZE]), 1 + _below(state.figures[route, SIZE])
    first, last = min(one, other), max(one, other)
    _reverse(state.paths[route], first, last)
    if np.random.random() < 0.5:
        _reverse(state.paths[route], first + (one < other), last - (one > other))
    _measure(terrain, state, route)


# Recreate


@inlined
def _sort_out(terrain: Terrain, state: State) -> None:
    """At random, or the heaviest, the farthest or the nearest first, with odds of 4 : 4 : 2 : 1."""
    out, luck = state.by_stop[OUT], _below(11)
    row, sign = DEMAND if luck < 8 else ROUND_TRIP, -1 if luck < 10 else 1
    for placed in range(1, state.counts[OUTS]):
        stop, place = out[placed], _below(placed + 1)
        out[placed], out[place] = out[place], stop
    for placed in range(1, state.counts[OUTS] if luck >= 4 else 0):
        stop, place = out[placed], placed
        while place and sign * terrain.stops[row, out[place - 1]] > sign * terrain.stops[row, stop]:
            out[place] = out[place - 1]
            place -= 1
        out[place] = stop


@inlined
def _recreate(terrain: Terrain, state: State, priced: int, allowance: float, taker: int) -> bool:
    """Puts each stop where it adds least. Gives up once the energy is past `allowance`."""
    figures, counts, dials = state.figures, state.counts, state.dials
    # A ruined route is short only for now, so the pull on it is weakened by a random share.
    pull = np.random.random()
    if terrain.workload in (COST, DURATION):
        pull *= min(1.0, STRONGEST_PULL * terrain.usual_price / dials[PRICE])
    empty, added = 0, 0.0
    for route in range(len(figures)):
        empty += figures[route, SIZE] == 0
        if state.by_route[IS_TOUCHED, route]:
            added += _energy(terrain, state, priced, figures, route, 0.0)
            added -= _energy(terrain, state, priced, state.old_figures, route, 1.0)
    if empty > counts[OUTS]:
        return False
    for index in range(counts[OUTS]):
        stop, only = state.by_stop[OUT, index], -1
        if empty == counts[OUTS] - index:
            only = 0
            while figures[only, SIZE]:
                only += 1
        elif taker >= 0 and _was_elsewhere(state, taker, stop):
            only, taker = taker, -1
        route, leg = _best_place(terrain, state, priced, stop, only, pull)
        empty -= figures[route, SIZE] == 0
        short = 0.0 if state.by_route[IS_TOUCHED, route] else 1.0
        added -= _energy(terrain, state, priced, figures, route, short)
        _insert(terrain, state, stop, route, leg)
        added += _energy(terrain, state, priced, figures, route, 0.0)
        if added > allowance and priced != MEASURE:
            return False
    return True


@inlined
def _was_elsewhere(state: State, route: int, stop: int) -> bool:
    for position in range(1, state.old_figures[route, SIZE] + 1):
        if state.old_paths[route, position] == stop:
            return False
    return True


@inlined
def _best_place(
    terrain: Terrain, state: State, priced: int, stop: int, only: int, pull: float
) -> tuple[int, int]:
    """The route and leg for `stop`. Within a route it is the cheapest leg, never a detour."""
    figures, dials, by_route = state.figures, state.dials, state.by_route
    cost, leaving, arriving = terrain.cost, terrain.cost[stop], terrain.cost_to[stop]
    demand, service = terrain.stops[DEMAND, stop], terrain.stops[SERVICE, stop]
    mark, sparse = state.counts[STEP] * len(cost) + stop, len(cost) > 4 * CLOSE_STOPS
    for rank in range(CLOSE_STOPS if sparse else 0):
        home = state.by_stop[HOME, terrain.near[stop, rank]]
        if home >= 0:
            by_route[NEARBY, home] = mark
    # Now and then a good leg is overlooked, so that the same ruin can be mended another way.
    blind = -1
    if np.random.random() < BLINK:
        blind = terrain.near[stop, _below(min(4, len(cost) - 1))]
    edge = terrain.near[stop, min(CLOSE_STOPS, terrain.near.shape[1] - 1)]
    radius = max(arriving[edge], leaving[edge])
    routes = len(figures)
    route = only if only >= 0 else by_route[TOUCHED, 0]
    best, best_route, best_leg = np.inf, route, 0
    for _ in range(1 if only >= 0 else routes):
        here, route = route, route + 1 if route + 1 < routes else 0
        close = not sparse or by_route[NEARBY, here] == mark or by_route[IS_TOUCHED, here] != 0
        if not close and only < 0 and state.counts[STEP] % FAR_EVERY:
            continue
        size, load, duration = figures[here, SIZE], figures[here, LOAD], figures[here, DURATION]
        workload = figures[here, terrain.workload]
        score = -_fines(terrain, dials, load, duration)
        eager = priced == MEASURE or (priced == BAND and workload < dials[LOW])
        floor = score + _fines(terrain, dials, load + demand, duration + service)
        if priced == BAND and eager:
            floor -= dials[PRICE] * _outside(state, workload, pull)
        if floor >= best and (priced != MEASURE or floor > 0):
            continue
        path, extra, leg = state.paths[here], NOT_FOUND, 0
        for position in range(0, size + 1, 1 if close or eager or only >= 0 else max(size, 1)):
            before, after = path[position], path[position + 1]
            is_far = arriving[before] > radius and leaving[after] > radius
            if is_far and size > LONG_ROUTE and before and after:
                continue  # saves reading the leg's own cost, which is seldom in the CPU's cache
            detour = arriving[before] + leaving[after] - cost[before, after]
            if detour < extra and before != blind:
                extra, leg = detour, position
        longer = service + extra
        if terrain.timed:
            longer = service + _detour(terrain.time, path[leg], stop, path[leg + 1])
        score += extra + _fines(terrain, dials, load + demand, duration + longer)
        grown = workload + (extra, longer, demand, 1)[terrain.workload]
        if priced == MEASURE:
            rise = _along_slopes(terrain, state.slopes, grown)
            rise -= _along_slopes(terrain, state.slopes, workload)
            score += dials[PRICE] * rise * (pull if rise < 0 else 1.0)
        elif priced != NOTHING:
            score += dials[PRICE] * (_outside(state, grown, pull) - _outside(state, workload, pull))
        if score < best:
            best, best_route, best_leg = score, here, leg
    return best_route, best_leg


@inlined
def _insert(terrain: Terrain, state: State, stop: int, route: int, leg: int) -> None:
    _touch(state, route)
    path, figures = state.paths[route], state.figures[route]
    figures[COST] += _detour(terrain.cost, path[leg], stop, path[leg + 1])
    figures[DURATION] += _detour(terrain.time, path[leg], stop, path[leg + 1])
    figures[DURATION] += terrain.stops[SERVICE, stop]
    figures[LOAD] += terrain.stops[DEMAND, stop]
    figures[CODE] ^= terrain.stops[STOP_CODE, stop]
    figures[SIZE] += 1
    for position in range(figures[SIZE], leg, -1):
        path[position + 1] = path[position]
    path[leg + 1] = stop
    state.by_stop[HOME, stop], state.by_stop[DIRTY, stop] = route, state.counts[STEP]


@inlined
def _detour(legs: Ints, before: int, stop: int, after: int) -> int:
    return legs[before, stop] + legs[stop, after] - legs[before, after]


# Re-sequencing


@inlined
def _resequence(terrain: Terrain, state: State, route: int) -> None:
    """Takes the best order remembered for these stops, or descends and remembers the result."""
    path, figures = state.paths[route], state.figures[route]
    known, size = state.memory[figures[CODE] % len(state.memory)], figures[SIZE]
    same = known[KNOWN_CODE] == figures[CODE] and known[KNOWN_SIZE] == size
    # Of two equally cheap orders the new one may be the quicker.
    if same and known[KNOWN_COST] + (terrain.timed and not known[IS_KEPT]) <= figures[COST]:
        for position in range(size):
            path[position + 1] = known[KNOWN_STOPS + position]
        _measure(terrain, state, route)
        return
    _descend(terrain, state, path, size)
    _measure(terrain, state, route)
    if not known[IS_KEPT] and KNOWN_STOPS + size <= len(known):
        known[KNOWN_CODE], known[KNOWN_COST], known[KNOWN_SIZE] = figures[CODE], figures[COST], size
        for position in range(size):
            known[KNOWN_STOPS + position] = path[position + 1]


@inlined
def _descend(terrain: Terrain, state: State, path: Ints, size: int) -> None:
    """2-opt and or-opt around the stops whose legs have changed, until neither gains."""
    cost, dirty, step = terrain.cost, state.by_stop[DIRTY], state.counts[STEP]
    forward, backward = state.by_stop[FORWARD], state.by_stop[BACKWARD]
    at = size + 1
    moved = True
    while moved or at <= size:
        if moved:
            for leg in range(size + 1):
                forward[leg + 1] = forward[leg] + cost[path[leg], path[leg + 1]]
                backward[leg + 1] = backward[leg] + cost[path[leg + 1], path[leg]]
            at, moved = 1, False
        if dirty[path[at]] == step:
            dirty[path[at]] = 0
            moved = _two_opt(cost, state, path, size, at) or _or_opt(cost, state, path, size, at)
        at += 1


@inlined
def _two_opt(cost: Ints, state: State, path: Ints, size: int, at: int) -> bool:
    forward, backward = state.by_stop[FORWARD], state.by_stop[BACKWARD]
    for cut in range(at - 1, at + 1):
        for other in range(max(0, at - LONG_ROUTE), min(size, at + LONG_ROUTE) + 1):
            first, last = min(cut, other) + 1, max(cut, other)
            if first < last:
                turned = cost[path[first - 1], path[last]] + cost[path[first], path[last + 1]]
                if (
                    turned + backward[last] - backward[first]
                    < forward[last + 1] - forward[first - 1]
                ):
                    _soil(state, path, first, last)
                    _reverse(path, first, last)
                    return True
    return False


@inlined
def _or_opt(cost: Ints, state: State, path: Ints, size: int, at: int) -> bool:
    """Moves up to three stops that begin or end at `at`, either way round."""
    forward, backward = state.by_stop[FORWARD], state.by_stop[BACKWARD]
    for reach in range(max(-2, 1 - at), min(2, size - at) + 1):
        first, last = min(at, at + reach), max(at, at + reach)
        head, tail, inner = path[first], path[last], forward[last] - forward[first]
        gain = (
            forward[last + 1] - forward[first - 1] - inner - cost[path[first - 1], path[last + 1]]
        )
        turning = backward[last] - backward[first] - inner
        for leg in range(
            max(0, at - LONG_ROUTE), min(size, at + LONG_ROUTE) + 1 if gain > 0 else 0
        ):
            if first - 1 <= leg <= last:
                continue
            straight = cost[path[leg], head] + cost[tail, path[leg + 1]]
            turned = cost[path[leg], tail] + cost[head, path[leg + 1]] + turning
            if min(straight, turned) - forward[leg + 1] + forward[leg] < gain:
                _soil(state, path, first, last)
                _soil(state, path, leg + 1, leg)
                if straight <= turned:
                    _reverse(path, first, last)
                start, end = (leg + 1, first - 1) if leg < first else (last + 1, leg)
                _reverse(path, start, end)
                _reverse(path, min(start, first), max(end, last))
                return True
    return False


@inlined
def _soil(state: State, path: Ints, first: int, last: int) -> None:
    for position in (first - 1, first, last, last + 1):
        state.by_stop[DIRTY, path[position]] = state.counts[STEP]


# Bookkeeping


@inlined
def _measure(terrain: Terrain, state: State, route: int) -> None:
    path, figures = state.paths[route], state.figures[route]
    cost = driving = service = load = code = size = here = 0
    while True:
        there = path[size + 1]
        cost += terrain.cost[here, there]
        driving += terrain.time[here, there]
        if there == 0:
            break
        service += terrain.stops[SERVICE, there]
        load += terrain.stops[DEMAND, there]
        code ^= terrain.stops[STOP_CODE, there]
        size, here = size + 1, there
    figures[COST], figures[DURATION], figures[LOAD] = cost, driving + service, load
    figures[SIZE], figures[CODE] = size, code


@inlined
def _touch(state: State, route: int) -> None:
    """Saves a route before its first change in this step."""
    if not state.by_route[IS_TOUCHED, route]:
        state.by_route[IS_TOUCHED, route] = 1
        state.by_route[TOUCHED, state.counts[TOUCHES]] = route
        state.counts[TOUCHES] += 1
        for column in range(CODE + 1):
            state.old_figures[route, column] = state.figures[route, column]
        for position in range(state.figures[route, SIZE] + 2):
            state.old_paths[route, position] = state.paths[route, position]


@inlined
def _restore(state: State, route: int) -> None:
    for column in range(CODE + 1):
        state.figures[route, column] = state.old_figures[route, column]
    for position in range(state.figures[route, SIZE] + 2):
        state.paths[route, position] = state.old_paths[route, position]


@inlined
def _settle(state: State, route: int) -> None:
    state.by_route[IS_TOUCHED, route] = 0
    for position in range(1, state.figures[route, SIZE] + 1):
        state.by_stop[HOME, state.paths[route, position]] = route


@inlined
def _reverse(path: Ints, first: int, last: int) -> None:
    while first < last:
        path[first], path[last] = path[last], path[first]
        first, last = first + 1, last - 1


@inlined
def _position(path: Ints, stop: int) -> int:
    position = 1
    while path[position] != stop:
        position += 1
    return position


@inlined
def _below(count: int) -> int:
    return int(np.random.random() * count)
