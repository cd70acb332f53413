"""Held-Karp over only those paths that completion bounds leave a chance: pruning before listing.

Every bound here rises with a path's cost. So if any order of a set gets through, its shortest
order does too, and the listed cost is that of the shortest tour.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Masks
from solver.kernels import helper, kernel
from solver.routing.enumeration.bits import FAR, ONE, SCATTER, trailing_zeros
from solver.routing.enumeration.completions import Memory, Outlook
from solver.routing.enumeration.prices import Prices
from solver.routing.enumeration.routes import MOST_STOPS, RouteList
from solver.routing.enumeration.sets import Fleet

TOO_MANY = -1


class Labels(NamedTuple):
    """Room for the paths of two sizes: [size & 1, label]."""

    masks: Masks
    legs: Ints
    last: np.ndarray
    sibling: np.ndarray  # the next path over the same set
    slots: np.ndarray  # a hash table from a set to its first path
    onward: Ints  # for the set in hand: the shortest path on to each place,
    prize_onward: Floats  # and the most that its last leg can earn

    @classmethod
    def blank(cls, room: int) -> "Labels":
        return cls(
            np.empty((2, room), np.uint64),
            np.empty((2, room), np.int64),
            np.empty((2, room), np.int8),
            np.empty(room, np.int32),
            np.empty(3 * room + 16, np.int32),
            np.empty(MOST_STOPS + 1, np.int64),
            np.empty(MOST_STOPS + 1),
        )


@kernel
def walk_paths(
    fleet: Fleet,
    prices: Prices,
    memory: Memory,
    outlook: Outlook,
    threshold: float,
    most_labels: int,
    labels: Labels,
    routes: RouteList,
    halt: Ints,
) -> tuple[int, int]:
    """Lists the routes of reduced cost up to `threshold`, and says how many, and of how many paths.

    A route under the band is priced as if padded up to it, where cost and workload go together.
    """
    legs, demand, places, radix = fleet.legs, fleet.demand, len(fleet.demand), fleet.radix
    table, near, rate = outlook.table, memory.near, outlook.work_per_cost
    room, detail = labels.masks.shape[1], outlook.detail
    onward, prize_onward, quickly = labels.onward, labels.prize_onward, outlook.quickly
    everyone = ~np.uint64(0) >> np.uint64(65 - places)
    labels.masks[0, 0], labels.legs[0, 0], labels.last[0, 0] = 0, 0, 0
    count, listed, total = 1, 0, 0
    for size in range(fleet.most_stops + 1):
        now, made = size & 1, 0
        masks, new_masks = labels.masks[now], labels.masks[1 - now]
        for slot in range(_group(masks, count, labels.sibling, labels.slots)):
            label = labels.slots[slot]
            if label < 0:
                continue
            if halt[0]:
                return TOO_MANY, total
            mask = rest = masks[label]
            load = service = stop_work = 0
            prize = prices.route
            while rest:
                stop = np.int64(trailing_zeros(rest)) + 1
                rest &= rest - ONE
                load += demand[stop]
                service += fleet.service[stop]
                stop_work += fleet.stop_work[stop]
                prize += prices.stops[stop - 1]
            earned = prize + _cut_prize(prices, mask)
            for place in range(places):
                onward[place], prize_onward[place] = FAR, np.inf
            while label >= 0:
                last, so_far = labels.last[now, label], labels.legs[now, label]
                for place in range(places):
                    onward[place] = min(onward[place], so_far + legs[last, place])
                    prize_onward[place] = min(prize_onward[place], outlook.arc_prizes[last, place])
                label = labels.sibling[label]

            cost = time = onward[0]
            if radix > 1:
                cost, time = onward[0] // radix, onward[0] % radix
            workload = fleet.cost_counts * cost + fleet.time_counts * time + stop_work
            lacking = max(0, outlook.low - workload)
            if (
                size
                and cost + lacking - earned <= threshold
                and workload <= outlook.high
                and (rate or not lacking)
                and time + service <= fleet.max_duration
            ):
                if listed == len(routes.masks):
                    return TOO_MANY, total
                routes.masks[listed], routes.cost[listed] = mask, cost
                routes.workload[listed], routes.load[listed] = workload, load
                listed += 1

            rest = everyone ^ mask if size < fleet.most_stops else np.uint64(0)
            while rest:
                stop = np.int64(trailing_zeros(rest)) + 1
                bit = rest & ~(rest - ONE)
                rest ^= bit
                spare = fleet.capacity - load - demand[stop]
                if spare < 0:
                    continue
                cost = onward[stop] // radix if radix > 1 else onward[stop]
                left = memory.steps_left[spare >> memory.shift]
                workload = rate * cost + stop_work + fleet.stop_work[stop]
                reduced = cost - earned - prize_onward[stop]
                if (
                    reduced + quickly[left, stop] > threshold
                    or workload + outlook.way_home[stop] > outlook.most_on_the_way
                    or (radix == 1 and cost + service > fleet.max_duration)
                ):
                    continue
                known = 0
                for i in range(near.shape[1]):
                    known |= int(np.int64(mask >> np.uint64(near[stop, i] - 1) & ONE)) << i
                ahead = -np.inf
                for lane in range(len(outlook.slopes)):
                    line = outlook.slopes[lane] * workload + outlook.offsets[lane]
                    ahead = max(ahead, line + table[lane, left, stop, known])
                    if reduced + ahead > threshold:
                        break
                if len(detail) and reduced + ahead <= threshold:
                    known &= detail.shape[2] - 1
                    ahead = max(ahead, detail[left, stop, known, workload >> outlook.shift])
                if reduced + ahead > threshold:
                    continue
                hope = (
                    cost - prize - prices.stops[stop - 1] - _cut_prize(prices, mask | bit) + ahead
                )
                if hope > threshold:
                    continue
                new_masks[made], labels.legs[1 - now, made] = mask | bit, onward[stop]
                labels.last[1 - now, made] = stop
                made += 1
                if made == room or total + made > most_labels:
                    return TOO_MANY, total + made
        count, total = made, total + made
        if not count:
            break
    return listed, total


@helper
def _cut_prize(prices: Prices, mask: np.uint64) -> float:
    prize = 0.0
    for cut in range(len(prices.cuts)):
        shared = mask & prices.cut_masks[cut]
        prize += prices.cuts[cut] if shared & (shared - prices.cut_pairs[cut]) else 0.0
    return prize


@helper
def _group(masks: Masks, count: int, sibling: np.ndarray, slots: np.ndarray) -> int:
    """Chains the paths of each set from one slot, and returns the number of slots."""
    bits = 1
    while 1 << bits < count + count // 2 + 1:
        bits += 1
    for slot in range(1 << bits):
        slots[slot] = -1
    for label in range(count):
        slot = int(np.int64(masks[label] * SCATTER >> np.uint64(64 - bits)))
        while slots[slot] >= 0 and masks[slots[slot]] != masks[label]:
            slot = (slot + 1) & ((1 << bits) - 1)
        sibling[label], slots[slot] = slots[slot], label
    return 1 << bits
