"""Lists every set of stops that fits a vehicle, with its shortest tour: one Held-Karp pass.

Stops are ranked by demand, so the sets that add one higher rank to a given set lie side by side.
The position of any subset then follows by addition, with no search and no hashing.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Masks
from solver.engine.control import Control
from solver.kernels import allocating_kernel, kernel
from solver.routing.enumeration.bits import FAR, ONE, trailing_zeros
from solver.routing.enumeration.routes import MOST_STOPS, RouteList
from solver.routing.model import RoutingModel

# Sets times their sizes. Each costs 12 bytes while its level is in use: about 600 MB at most.
MOST_CELLS = 60_000_000


class Fleet(NamedTuple):
    """An model in the form that listing kernels take."""

    # Cost times `radix` plus time, so that one comparison finds the cheapest, then quickest order.
    legs: Ints
    radix: int  # 1 where time is the same as cost
    demand: Ints
    service: Ints
    stop_work: Ints
    cost_counts: int  # 1 if a route's cost is part of its workload, else 0
    time_counts: int  # likewise its driving time
    capacity: int
    least_load: int  # any lighter, and the other vehicles cannot carry the rest
    most_stops: int
    max_duration: int


def fleet_of(model: RoutingModel) -> Fleet | None:
    """None where the stops do not fit a mask, or the figures one integer."""
    stops, others = model.stops, model.vehicles - 1
    if stops > MOST_STOPS:
        return None
    legs, radix = model.cost, 1
    if model.time is not model.cost:
        radix = int(model.time.max()) * (stops + 1) + 2
        if radix * (int(model.cost.max()) + 1) * (stops + 1) >= FAR:
            return None
        legs = model.cost * radix + model.time
    return Fleet(
        legs,
        radix,
        model.demand,
        model.service,
        model.stop_work,
        int(model.balance == "distance"),
        int(model.balance == "duration"),
        model.capacity,
        int(model.demand.sum()) - others * model.capacity,
        stops - others,
        model.max_duration,
    )


def count_sets(model: RoutingModel, most_cells: int = MOST_CELLS) -> Ints | None:
    """How many sets of each size fit a vehicle, or None if they are too many to list."""
    fleet = fleet_of(model)
    if fleet is None:
        return None
    counts = np.zeros(fleet.most_stops + 1, np.int64)
    demand = np.sort(fleet.demand[1:])
    listable = _count(demand, fleet.capacity, most_cells, counts, np.empty_like(demand))
    return np.trim_zeros(counts, "b") if listable else None


def list_routes(model: RoutingModel, control: Control) -> RouteList | None:
    """Every route that can be part of a plan, in its shortest order; None if there are too many."""
    fleet, counts = fleet_of(model), count_sets(model)
    if fleet is None or counts is None:
        return None
    places = np.concatenate(([0], np.argsort(fleet.demand[1:], kind="stable") + 1))
    ranked = fleet._replace(
        legs=np.ascontiguousarray(fleet.legs[np.ix_(places, places)]),
        demand=fleet.demand[places],
        service=fleet.service[places],
        stop_work=fleet.stop_work[places],
    )
    routes, listed = RouteList.blank(int(counts.sum())), 0
    level, firsts_below = _Level.blank(1, 0), np.zeros(1, np.int32)
    level.ranks[0] = 0
    for size in range(1, len(counts)):
        is_last = size == len(counts) - 1
        above = _Level.blank(1 if is_last else counts[size], size)
        firsts = np.empty(len(level.ranks), np.int32)
        listed = _grow(
            ranked,
            places,
            level,
            firsts_below,
            above,
            firsts,
            is_last,
            routes,
            listed,
            control.halt,
        )
        control.check()
        level, firsts_below = above, firsts
    return routes.take(slice(listed))


class _Level(NamedTuple):
    """All sets of one size."""

    ranks: Masks
    paths: Ints  # [set, e]: the shortest path from the depot through the set to its e-th member
    without: np.ndarray  # [set, e]: where the set less its e-th member stands, one level down

    @classmethod
    def blank(cls, sets: int, size: int) -> "_Level":
        shape = (sets, size)
        return cls(np.empty(sets, np.uint64), np.empty(shape, np.int64), np.empty(shape, np.int32))


@kernel
def _count(demand: Ints, capacity: int, most_cells: int, counts: Ints, chosen: Ints) -> bool:
    size = load = candidate = cells = 0
    while True:
        if (
            size + 1 < len(counts)
            and candidate < len(demand)
            and load + demand[candidate] <= capacity
        ):
            chosen[size] = candidate
            load += demand[candidate]
            size += 1
            counts[size] += 1
            cells += size
            if cells > most_cells:
                return False
        elif size == 0:
            return True
        else:
            size -= 1
            candidate = chosen[size]
            load -= demand[candidate]
        candidate += 1


@allocating_kernel
def _grow(
    fleet: Fleet,
    places: Ints,
    level: _Level,
    firsts_below: np.ndarray,
    above: _Level,
    firsts: np.ndarray,
    is_last: bool,
    routes: RouteList,
    listed: int,
    halt: Ints,
) -> int:
    """Builds the next level. A set with rank j added stands at `firsts[set] + j`."""
    legs, demand, paths, size = fleet.legs, fleet.demand, level.paths, level.paths.shape[1]
    new_paths, new_without = above.paths, above.without
    member, first_of = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    inner = np.empty((size + 1, size + 1), np.int64)
    made = 0
    for parent in range(len(level.ranks)):
        rest, mask, top = level.ranks[parent], np.uint64(0), 0
        load = service = stop_work = 0
        for e in range(size):
            member[e] = top = int(np.int64(trailing_zeros(rest))) + 1
            rest &= rest - ONE
            load += demand[top]
        firsts[parent] = made - top - 1
        if top + 1 == len(demand) or load + demand[top + 1] > fleet.capacity:
            continue
        if halt[0]:
            break
        for e in range(size):
            mask |= ONE << np.uint64(places[member[e]] - 1)
            service += fleet.service[member[e]]
            stop_work += fleet.stop_work[member[e]]
            first_of[e] = firsts_below[level.without[parent, e]]
            for f in range(size - 1):
                inner[e, f] = legs[member[f + (f >= e)], member[e]]
        for new in range(top + 1, len(demand)):
            if load + demand[new] > fleet.capacity:
                break
            row = np.uint64(0 if is_last else made)
            best = legs[0, new] if size == 0 else FAR
            for f in range(size):
                best = min(best, paths[parent, f] + legs[member[f], new])
            new_paths[row, size], new_without[row, size] = best, parent
            tour = best + legs[new, 0]
            for e in range(size):
                subset = np.uint64(first_of[e] + new)
                best = paths[subset, size - 1] + legs[new, member[e]]
                for f in range(size - 1):
                    best = min(best, paths[subset, f] + inner[e, f])
                new_paths[row, e], new_without[row, e] = best, subset
                tour = min(tour, best + legs[member[e], 0])
            above.ranks[row] = level.ranks[parent] | ONE << np.uint64(new - 1)
            made += 1
            cost = time = tour
            if fleet.radix > 1:
                cost, time = tour // fleet.radix, tour % fleet.radix
            if (
                load + demand[new] >= fleet.least_load
                and time + service + fleet.service[new] <= fleet.max_duration
            ):
                driving = fleet.cost_counts * cost + fleet.time_counts * time
                routes.masks[listed] = mask | ONE << np.uint64(places[new] - 1)
                routes.cost[listed], routes.load[listed] = cost, load + demand[new]
                routes.workload[listed] = driving + stop_work + fleet.stop_work[new]
                listed += 1
    return listed
