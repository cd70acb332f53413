"""For `any` order: a set of stops stands once for each workload that some order of it has."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Masks
from solver.engine.control import Control
from solver.kernels import kernel
from solver.routing.enumeration.bits import ONE, SCATTER, trailing_zeros
from solver.routing.enumeration.routes import RouteList
from solver.routing.model import RoutingModel

SLOT_BITS = 14  # of the table that spots a repeated workload; a miss only lists it twice
ALL_THE_WORK = 1 << 60


class _Trail(NamedTuple):
    """The state of the walk at each depth."""

    spent: Ints
    timed: Ints
    worked: Ints
    still: Ints  # the least that the rest of the tour can cost
    way_in: Ints  # by stop: its cheapest leg from within the set
    seen: Ints  # by hash of a workload: where it was last listed
    unvisited: Masks
    untried: Masks
    path: Ints

    @classmethod
    def blank(cls, places: int) -> "_Trail":
        spent, timed, worked, still, way_in, path = np.zeros((6, places), np.int64)
        unvisited, untried = np.zeros((2, places), np.uint64)
        seen = np.zeros(1 << SLOT_BITS, np.int64)
        return cls(spent, timed, worked, still, way_in, seen, unvisited, untried, path)


def every_order(
    model: RoutingModel,
    sets: RouteList,
    most_cost: Ints,
    band: tuple[int, int],
    room: int,
    work: int,
    control: Control,
) -> RouteList | None:
    """The orders of each set in `band` that cost at most its `most_cost`; None if too many."""
    routes = RouteList.blank(room)
    listed = _walk_all(model, sets, most_cost, band, routes, work, control.halt)[0]
    control.check()
    return routes.take(np.arange(listed)) if 0 <= listed < room else None


def order_of(model: RoutingModel, route: RouteList, control: Control) -> tuple[int, ...]:
    """A visiting order with the workload of the one route in `route`, and at most its cost."""
    band = (int(route.workload[0]), int(route.workload[0]))
    found = RouteList.blank(1)
    path = _walk_all(model, route, route.cost, band, found, ALL_THE_WORK, control.halt)[1]
    control.check()
    return tuple(path[1 : int(route.masks[0]).bit_count() + 1].tolist())


def _walk_all(
    model: RoutingModel,
    sets: RouteList,
    most_cost: Ints,
    band: tuple[int, int],
    routes: RouteList,
    work: int,
    halt: Ints,
) -> tuple[int, Ints]:
    trail = _Trail.blank(model.stops + 1)
    legs = (model.cost, model.time, model.leg_work)
    stops = (model.service, model.stop_work)
    limits = (*band, model.max_duration, int(model.symmetric), work)
    return _walk(legs, stops, limits, sets, most_cost, routes, trail, halt), trail.path


@kernel
def _walk(
    legs: tuple[Ints, Ints, Ints],
    stops: tuple[Ints, Ints],
    limits: tuple[int, int, int, int, int],
    sets: RouteList,
    most_cost: Ints,
    routes: RouteList,
    trail: _Trail,
    halt: Ints,
) -> int:
    """Walks the permutations of each set. It ends when `routes` is full, or with -1 out of work."""
    cost, time, leg_work = legs
    low, high, max_duration, symmetric, work = limits
    spent, timed, worked, still, way_in, seen, unvisited, untried, path = trail
    listed = 0
    for owner in range(len(most_cost)):
        mask, first_listed = sets.masks[owner], listed
        timed[0] = worked[0] = still[0] = 0
        way_home, rest = cost[int(np.int64(trailing_zeros(mask))) + 1, 0], mask
        while rest:
            stop = np.int64(trailing_zeros(rest)) + 1
            rest &= rest - ONE
            timed[0] += stops[0][stop]
            worked[0] += stops[1][stop]
            way_in[stop], way_home = cost[0, stop], min(way_home, cost[stop, 0])
            others = mask ^ ONE << np.uint64(stop - 1)
            while others:
                way_in[stop] = min(way_in[stop], cost[np.int64(trailing_zeros(others)) + 1, stop])
                others &= others - ONE
            still[0] += way_in[stop]
        still[0] += way_home
        unvisited[0] = untried[0] = mask
        depth = 0
        while depth >= 0:
            if not untried[depth]:
                depth -= 1
                continue
            work -= 1
            if work < 0 or halt[0]:
                return -1
            stop, here = np.int64(trailing_zeros(untried[depth])) + 1, path[depth]
            untried[depth] &= untried[depth] - ONE
            rest = unvisited[depth] ^ ONE << np.uint64(stop - 1)
            # Of a tour and its reverse, walk the one that ends at a higher stop than it starts.
            if (
                symmetric
                and rest
                and not rest >> ONE >> np.uint64((path[1] if depth else stop) - 1)
            ):
                continue
            so_far = spent[depth] + cost[here, stop]
            if so_far + still[depth] - way_in[stop] > most_cost[owner]:
                continue
            path[depth + 1] = stop
            duration, workload = (
                timed[depth] + time[here, stop],
                worked[depth] + leg_work[here, stop],
            )
            if rest:
                depth += 1
                spent[depth], timed[depth], worked[depth] = so_far, duration, workload
                unvisited[depth] = untried[depth] = rest
                still[depth] = still[depth - 1] - way_in[stop]
                continue
            so_far, workload = so_far + cost[stop, 0], workload + leg_work[stop, 0]
            if (
                not low <= workload <= high
                or so_far > most_cost[owner]
                or duration + time[stop, 0] > max_duration
            ):
                continue
            slot = np.uint64(workload) * SCATTER >> np.uint64(64 - SLOT_BITS)
            twin = seen[slot]
            if first_listed <= twin < listed and routes.workload[twin] == workload:
                routes.cost[twin] = min(routes.cost[twin], so_far)
                continue
            seen[slot] = listed
            routes.masks[listed], routes.load[listed] = mask, sets.load[owner]
            routes.cost[listed], routes.workload[listed] = so_far, workload
            listed += 1
            if listed == len(routes.masks):
                return listed
    return listed
