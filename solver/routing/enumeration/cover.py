"""Finishes a node: an exact-cover search over its routes, under their reduced-cost allowance."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Masks
from solver.engine.archive import UNBOUNDED, Goal, Wanted
from solver.fairness.box import Box
from solver.kernels import helper, kernel
from solver.routing.enumeration.bits import ONE, SCATTER, trailing_zeros
from solver.routing.enumeration.relaxation import Priced
from solver.routing.enumeration.routes import RouteList
from solver.routing.model import RoutingModel

MOST_PLANS = 512  # kept from one search; with more, it ends unfinished
_CHEAPEST, _FAIREST, _EVERY = range(3)
_AIMS = {Goal.EFFICIENT: _CHEAPEST, Goal.FAIR: _FAIREST, Goal.FRONTIER: _EVERY}


class Covers(NamedTuple):
    plans: list[RouteList]
    finished: bool  # no other wanted plan in the box can be made of these routes
    work: int


class _Terms(NamedTuple):
    """The fixed terms of one search."""

    stops: int
    capacity: int
    demand: int
    low: Ints
    high: Ints
    paired: Ints  # the weight on z[k] - z[K - 1 - k], a difference that is never negative
    single: Ints  # the weight that is left on z[k]
    fixed_work: int  # the workloads add up to at least this,
    work_per_cost: int  # and to exactly this plus 0 or 1 times the cost; -1 if they are not tied
    aim: int
    bound: float


class _Stack(NamedTuple):
    """The state of the search. Most of it is by depth, which is the number of routes chosen."""

    alive: np.ndarray  # the routes still possible
    holders: Masks  # for each stop, a bit set of the live routes that hold it
    options: Floats  # for each stop, about how much work covering it next would be
    free: Masks
    placed: Ints  # the chosen workloads, from the largest
    floor: Floats  # the bound on cost
    uncovered: Masks
    pivot: Masks  # the next route must hold one of these stops
    chain_start: np.ndarray  # a hash table from a set of stops to its routes
    chain_next: np.ndarray
    live: Ints  # how many routes are alive
    cursor: Ints
    picked: Ints
    spent: Ints
    carried: Ints
    worked: Ints

    @classmethod
    def blank(cls, routes: int, vehicles: int, stops: int) -> "_Stack":
        words = (routes + 63) // 64
        return cls(
            np.empty((vehicles, routes + 1), np.int32),
            np.empty((max(vehicles - 2, 1), stops, words), np.uint64),
            np.empty((vehicles, stops)),
            np.empty(words, np.uint64),
            np.empty((vehicles + 1, vehicles), np.int64),
            np.empty(vehicles),
            np.zeros(vehicles, np.uint64),
            np.zeros(vehicles, np.uint64),
            np.full(4 << routes.bit_length(), -1, np.int32),
            np.empty(routes, np.int32),
            *np.zeros((6, vehicles), np.int64),
        )


def find_covers(
    model: RoutingModel,
    priced: Priced,
    box: Box,
    weights: Ints,
    wanted: Wanted,
    goal: Goal,
    work: int,
    halt: Ints,
) -> Covers:
    """Looks for the wanted plans in `box`, for about `work` nanoseconds at most."""
    routes, excess, bound = priced
    if not routes.size or not len(wanted.costs):
        return Covers([], True, 0)
    order = np.argsort(excess)
    ranked = routes.take(order)
    half = len(weights) // 2
    paired = np.maximum(np.minimum(weights, -weights[::-1])[:half], 0)
    single = weights.copy()
    single[:half] -= paired
    single[::-1][:half] += paired
    terms = _Terms(
        model.stops,
        model.capacity,
        int(model.demand.sum()),
        *box,
        paired,
        single,
        int(model.stop_work.sum()),
        -1 if model.work_per_cost is None else model.work_per_cost,
        _AIMS[goal],
        float(bound),
    )
    room = np.zeros(MOST_PLANS, np.int64)
    stairs = Wanted(np.append(wanted.costs, room), np.append(wanted.unfairness, room))
    plans = np.empty((MOST_PLANS, len(weights)), np.int64)
    found, work_left = _search(
        terms,
        ranked,
        excess[order],
        stairs,
        len(wanted.costs),
        plans,
        _Stack.blank(routes.size, len(weights), model.stops),
        work,
        halt,
    )
    return Covers([ranked.take(plan) for plan in plans[:found]], work_left >= 0, work - work_left)


@kernel
def _search(
    terms: _Terms,
    routes: RouteList,
    excess: Floats,
    stairs: Wanted,
    corners: int,
    plans: Ints,
    stack: _Stack,
    work: int,
    halt: Ints,
) -> tuple[int, int]:
    """Depth-first, always covering the stop with the fewest options. `excess` must be rising."""
    masks, workload, size, vehicles = routes.masks, routes.workload, len(excess), len(terms.low)
    alive, holders, options, free, placed, floor, uncovered, pivot = stack[:8]
    chain_start, chain_next, count, cursor, picked, spent, carried, worked = stack[8:]
    shift = np.uint64(64 - trailing_zeros(len(chain_start)))
    for route in range(size - 1, -1, -1):
        slot = masks[route] * SCATTER >> shift
        chain_next[route], chain_start[slot] = chain_start[slot], route
    for route in range(size):
        alive[0, route] = route
    count[0], floor[0], pivot[0] = size, terms.bound, ONE
    uncovered[0] = ~np.uint64(0) >> np.uint64(64 - terms.stops)
    if vehicles > 2:
        pivot[0] = _index(alive[0], size, masks, excess, uncovered[0], holders[0], options[0])
    depth = found = 0
    while depth >= 0:
        position = cursor[depth]
        while position < count[depth] and not masks[alive[depth, position]] & pivot[depth]:
            position += 1
        if position == count[depth]:
            depth -= 1
            continue
        cursor[depth] = position + 1
        work -= 20
        if work < 0 or halt[0]:
            return found, -1
        route = picked[depth] = alive[depth, position]
        rest, left = uncovered[depth] ^ masks[route], vehicles - depth - 1
        if (rest == 0) != (left == 0):
            continue
        if left == 1:
            other, count[depth + 1] = chain_start[rest * SCATTER >> shift], 0
            while other >= 0:
                if masks[other] == rest:
                    alive[depth + 1, count[depth + 1]] = other
                    count[depth + 1] += 1
                other = chain_next[other]
                work -= 2
            if not count[depth + 1]:
                continue

        cost, reached = spent[depth] + routes.cost[route], floor[depth] + excess[route]
        least_cost = max(cost, np.int64(np.ceil(reached))) if left else cost
        value, shortest, longest = _place(terms, placed, depth, workload[route])
        budget = ceiling = -UNBOUNDED
        for corner in range(corners):
            if stairs.costs[corner] >= least_cost and stairs.unfairness[corner] >= value:
                budget = max(budget, stairs.costs[corner])
                ceiling = max(ceiling, stairs.unfairness[corner])
        if budget == -UNBOUNDED:
            continue
        if left == 0:
            found = found + 1 if terms.aim == _EVERY else 1
            for k in range(vehicles):
                plans[found - 1, k] = picked[k]
            if corners + 1 == len(stairs.costs) or found == len(plans):
                return found, -1
            corners = _beat(stairs, corners, cost, value, terms.aim)
            continue

        done, load = worked[depth] + workload[route], carried[depth] + routes.load[route]
        low, high = _band(terms, shortest, longest, ceiling - value)
        if terms.work_per_cost >= 0:
            most = terms.fixed_work + terms.work_per_cost * budget - done
            least = terms.fixed_work + terms.work_per_cost * least_cost - done
            high = min(high, most - (left - 1) * low)
            low = max(low, least - (left - 1) * high)
        if low > high:
            continue
        child = depth + 1
        pivot[child] = rest
        if left > 1:
            allowance, end, beyond = budget - reached, 0, count[depth]
            while end < beyond:
                middle = (end + beyond) >> 1
                if excess[alive[depth, middle]] <= allowance:
                    end = middle + 1
                else:
                    beyond = middle
            # The last route is looked up, so the one before it need only hold one chosen stop.
            must = _scarcest(options[depth], rest) if left == 2 else -1
            words = _disjoint(holders[depth], masks[route], must, end, free)
            least_load = terms.demand - load - (left - 1) * terms.capacity
            kept, reach = 0, np.uint64(0)
            for word in range(words):
                bits = free[word]
                while bits:
                    other = alive[depth, 64 * word + np.int64(trailing_zeros(bits))]
                    bits &= bits - ONE
                    fits = (low <= workload[other]) & (workload[other] <= high)
                    fits &= routes.load[other] >= least_load
                    alive[child, kept] = other
                    kept += fits
                    reach |= masks[other] if fits else np.uint64(0)
                    work -= 2
            work -= words
            if not kept or (left > 2 and reach != rest):
                continue
            count[child] = kept
            if left > 2:
                work -= 10 * kept + 50
                pivot[child] = _index(
                    alive[child], kept, masks, excess, rest, holders[child], options[child]
                )
        spent[child], carried[child], worked[child] = cost, load, done
        uncovered[child], floor[child], cursor[child], depth = rest, reached, 0, child
    return found, max(work, 0)


@helper
def _index(
    alive: np.ndarray,
    count: int,
    masks: Masks,
    excess: Floats,
    uncovered: np.uint64,
    holders: Masks,
    options: Floats,
) -> np.uint64:
    """Fills the bit sets, and returns the bit of the stop to cover next."""
    for stop in range(len(options)):
        options[stop] = 0.0
        for word in range((count + 63) >> 6):
            holders[stop, word] = 0
    # A route that uses up the allowance leads to a small subtree, so it counts for less.
    scale = 0.8 / (excess[alive[count - 1]] + 1e-9)
    for position in range(count):
        route = alive[position]
        bits, bit = masks[route], ONE << np.uint64(position & 63)
        weight = (1.0 - excess[route] * scale) ** 3
        while bits:
            stop = trailing_zeros(bits)
            bits &= bits - ONE
            holders[stop, position >> 6] |= bit
            options[stop] += weight
    return ONE << np.uint64(_scarcest(options, uncovered))


@helper
def _scarcest(options: Floats, among: np.uint64) -> int:
    best = int(np.int64(trailing_zeros(among)))
    while among:
        stop = int(np.int64(trailing_zeros(among)))
        among &= among - ONE
        if options[stop] < options[best]:
            best = stop
    return best


@helper
def _disjoint(holders: Masks, mask: np.uint64, must: int, end: int, free: Masks) -> int:
    """Marks the first `end` routes that avoid `mask` and hold the stop `must`, if it is one."""
    words = (end + 63) >> 6
    for word in range(words):
        free[word] = ~np.uint64(0) if must < 0 else holders[must, word]
    while mask:
        stop = trailing_zeros(mask)
        mask &= mask - ONE
        for word in range(words):
            free[word] &= ~holders[stop, word]
    if end & 63:
        free[words - 1] &= (ONE << np.uint64(end & 63)) - ONE
    return words


@helper
def _place(terms: _Terms, placed: Ints, depth: int, workload: int) -> tuple[int, int, int]:
    """Ranks one more workload. Returns bounds on unfairness, the shortest and the longest.

    Unfairness is beyond UNBOUNDED once the plan has left the box, and exact once it is complete.
    """
    vehicles = len(terms.low)
    left, rank = vehicles - depth - 1, depth
    while rank > 0 and placed[depth, rank - 1] < workload:
        placed[depth + 1, rank] = placed[depth, rank - 1]
        rank -= 1
    placed[depth + 1, rank] = workload
    for k in range(rank):
        placed[depth + 1, k] = placed[depth, k]
    value = 0
    for k in range(vehicles):
        low, high = terms.low[k], terms.high[k]
        if k <= depth:
            low = max(low, placed[depth + 1, k])
        if k >= left:
            high = min(high, placed[depth + 1, k - left])
        if low > high:
            return UNBOUNDED + 1, 0, 0
        value += terms.single[k] * (low if terms.single[k] > 0 else high)
        if k < len(terms.paired):
            mirror = terms.high[vehicles - 1 - k]
            if k <= depth:
                mirror = min(mirror, placed[depth + 1, depth - k])
            value += terms.paired[k] * max(0, low - mirror)
    shortest = min(terms.high[vehicles - 1], placed[depth + 1, depth])
    return value, shortest, max(terms.low[0], placed[depth + 1, 0])


@helper
def _band(terms: _Terms, shortest: int, longest: int, spare: int) -> tuple[int, int]:
    """The workloads that the next routes can have if unfairness may grow by `spare`."""
    last = len(terms.low) - 1
    low, high = terms.low[last], terms.high[0]
    if terms.paired[0] > 0:
        stretch = spare // terms.paired[0]
        low = max(low, min(shortest, longest) - stretch)
        high = min(high, max(shortest, longest) + stretch)
    elif terms.single[0] > 0:
        high = min(high, longest + spare // terms.single[0])
    return low, high


@helper
def _beat(stairs: Wanted, corners: int, cost: int, value: int, aim: int) -> int:
    """Takes out of the staircase all that a plan of this cost and unfairness makes needless."""
    budget = ceiling = -UNBOUNDED
    kept = 0
    for corner in range(corners):
        corner_cost, corner_value = stairs.costs[corner], stairs.unfairness[corner]
        if corner_cost >= cost and corner_value >= value:
            budget, ceiling = max(budget, corner_cost), max(ceiling, corner_value)
        elif aim == _EVERY or (corner_cost < cost if aim == _CHEAPEST else corner_value < value):
            stairs.costs[kept], stairs.unfairness[kept] = corner_cost, corner_value
            kept += 1
    stairs.costs[kept] = cost - 1
    stairs.unfairness[kept] = value if aim == _FAIREST else ceiling
    stairs.costs[kept + 1] = cost if aim == _CHEAPEST else budget
    stairs.unfairness[kept + 1] = value - 1
    return kept + 2
