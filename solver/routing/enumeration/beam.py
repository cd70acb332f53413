"""Heuristic pricing: a beam search over paths, steered by the completion bounds."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Masks
from solver.kernels import helper, kernel
from solver.routing.enumeration.bits import ONE, SCATTER, trailing_zeros
from solver.routing.enumeration.completions import Memory, Outlook
from solver.routing.enumeration.routes import RouteList
from solver.routing.enumeration.sets import Fleet

MOST_FOUND = 3000
OVERFILL = 4  # candidates are thinned whenever there are this many beams of them


class Sequenced(NamedTuple):
    """Routes with their visiting orders: rows of places, with zeros before and after."""

    routes: RouteList
    orders: np.ndarray

    @classmethod
    def blank(cls, size: int, stops: int) -> "Sequenced":
        return cls(RouteList.blank(size), np.zeros((size, stops + 2), np.int8))

    def take(self, which: Ints | slice) -> "Sequenced":
        return Sequenced(self.routes.take(which), self.orders[which])

    def joined(self, other: "Sequenced") -> "Sequenced":
        return Sequenced(self.routes.joined(other.routes), np.vstack([self.orders, other.orders]))


class _Candidates(NamedTuple):
    parent: Ints
    last: Ints
    keys: Masks  # the same for paths over one set to one stop
    hope: Floats
    seen: Ints  # a hash table of keys


def beam_search(
    fleet: Fleet, memory: Memory, outlook: Outlook, below: float, width: int, halt: Ints
) -> tuple[Sequenced, Floats]:
    """Some routes priced under `below`, with their reduced costs as padded up to the band."""
    places, room = len(fleet.demand), OVERFILL * width
    found, reduced = Sequenced.blank(MOST_FOUND, places - 1), np.empty(MOST_FOUND)
    parent, last = np.empty((2, room), np.int64)
    keys, seen = np.empty(room, np.uint64), np.empty(4 * room, np.int64)
    candidates = _Candidates(parent, last, keys, np.empty(room), seen)
    orders = np.zeros((2, room, places + 1), np.int8)
    count = _search(fleet, memory, outlook, below, width, candidates, orders, found, reduced, halt)
    return found.take(slice(count)), reduced[:count]


@kernel
def _search(
    fleet: Fleet,
    memory: Memory,
    outlook: Outlook,
    below: float,
    width: int,
    candidates: _Candidates,
    orders: np.ndarray,
    found: Sequenced,
    found_reduced: Floats,
    halt: Ints,
) -> int:
    legs, demand, radix, rate = fleet.legs, fleet.demand, fleet.radix, outlook.work_per_cost
    table, near, routes, room = outlook.table, memory.near, found.routes, len(candidates.hope)
    detail = outlook.detail
    everyone = ~np.uint64(0) >> np.uint64(65 - len(demand))
    count, listed = 1, 0
    for size in range(fleet.most_stops + 1):
        now, made, cutoff = size & 1, 0, below
        for path in range(count):
            mask, last, earned = np.uint64(0), 0, outlook.route_prize
            so_far = load = service = stop_work = 0
            for position in range(1, size + 1):
                stop = int(np.int64(orders[now, path, position]))
                mask |= ONE << np.uint64(stop - 1)
                so_far += legs[last, stop]
                earned += outlook.arc_prizes[last, stop]
                load += demand[stop]
                service += fleet.service[stop]
                stop_work += fleet.stop_work[stop]
                last = stop

            cost = time = so_far + legs[last, 0]
            if radix > 1:
                cost, time = cost // radix, cost % radix
            workload = fleet.cost_counts * cost + fleet.time_counts * time + stop_work
            lacking = max(0, outlook.low - workload)
            if (
                size
                and cost + lacking - earned < below
                and workload <= outlook.high
                and (rate or not lacking)
                and time + service <= fleet.max_duration
            ):
                slot = listed % len(found_reduced)  # once full, new routes replace worse ones
                if listed == slot or cost + lacking - earned < found_reduced[slot]:
                    routes.masks[slot], routes.cost[slot] = mask, cost
                    routes.workload[slot], routes.load[slot] = workload, load
                    found_reduced[slot] = cost + lacking - earned
                    for position in range(size + 1):
                        found.orders[slot, position] = orders[now, path, position]
                listed += 1

            rest = everyone ^ mask if size < fleet.most_stops else np.uint64(0)
            while rest:
                stop = int(np.int64(trailing_zeros(rest))) + 1
                rest &= rest - ONE
                spare = fleet.capacity - load - demand[stop]
                if spare < 0:
                    continue
                cost = so_far + legs[last, stop]
                if radix > 1:
                    cost //= radix
                left = memory.steps_left[spare >> memory.shift]
                workload = rate * cost + stop_work + fleet.stop_work[stop]
                reduced = cost - earned - outlook.arc_prizes[last, stop]
                if (
                    reduced + outlook.quickly[left, stop] > cutoff
                    or workload + outlook.way_home[stop] > outlook.most_on_the_way
                ):
                    continue
                known = 0
                for i in range(near.shape[1]):
                    known |= int(np.int64(mask >> np.uint64(near[stop, i] - 1) & ONE)) << i
                hope = -np.inf
                for lane in range(len(outlook.slopes)):
                    line = outlook.slopes[lane] * workload + outlook.offsets[lane]
                    hope = max(hope, reduced + line + table[lane, left, stop, known])
                if len(detail) and hope < cutoff:
                    known &= detail.shape[2] - 1
                    hope = max(hope, reduced + detail[left, stop, known, workload >> outlook.shift])
                if hope < cutoff:
                    candidates.parent[made], candidates.last[made] = path, stop
                    candidates.keys[made] = (mask * SCATTER + np.uint64(stop)) * SCATTER
                    candidates.hope[made] = hope
                    made += 1
                    if made == room:
                        made, cutoff = _thin(candidates, made, width, cutoff)
        count = _thin(candidates, made, width, cutoff)[0]
        if not count or halt[0]:
            break
        for path in range(count):
            for position in range(size + 1):
                orders[1 - now, path, position] = orders[now, candidates.parent[path], position]
            orders[1 - now, path, size + 1] = candidates.last[path]
    return min(listed, len(found_reduced))


@helper
def _thin(candidates: _Candidates, count: int, width: int, cutoff: float) -> tuple[int, float]:
    """Keeps about `width` different, hopeful paths. Returns their number, and the hope to beat."""
    keys, hope, seen = candidates.keys, candidates.hope, candidates.seen
    slots = 4 * count
    for slot in range(slots):
        seen[slot] = -1
    low, high = np.inf, -np.inf
    for path in range(count):
        slot = (keys[path] >> np.uint64(32)) * np.uint64(slots) >> np.uint64(32)
        twin = seen[slot]
        if twin >= 0 and keys[twin] == keys[path] and hope[twin] <= hope[path]:
            hope[path] = np.inf
            continue
        if twin >= 0 and keys[twin] == keys[path]:
            hope[twin] = np.inf
        seen[slot], low, high = path, min(low, hope[path]), max(high, hope[path])
    for _ in range(8 if count > width else 0):
        middle, under = (low + high) / 2, 0
        for path in range(count):
            under += hope[path] <= middle
        if under >= width:
            high = cutoff = middle
        else:
            low = middle
    kept = 0
    for path in range(count):
        if hope[path] <= high and kept < 2 * width:
            candidates.parent[kept] = candidates.parent[path]
            candidates.last[kept], keys[kept], hope[kept] = (
                candidates.last[path],
                keys[path],
                hope[path],
            )
            kept += 1
    return kept, cutoff
