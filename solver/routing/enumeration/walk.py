"""Held-Karp over only those paths that completion bounds leave a chance: pruning before listing.

A route's reduced cost rises with its cost. So if any feasible order of a set gets through, its
shortest order does too, and that is the one listed.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Records
from solver.kernels import helper, kernel
from solver.routing.enumeration.completions import CompletionBounds, completion, padded_cost
from solver.routing.enumeration.prices import SetPrices
from solver.routing.enumeration.routes import RouteList, store
from solver.routing.labels import LABEL, blank_index, extend_set, group_by_set, shortest_of
from solver.routing.masks import ONE, all_stops, lowest_stop
from solver.routing.rules import START, read, write

TOO_MANY = -1


class PathRoom(NamedTuple):
    labels: Records  # the paths of two sizes: [size & 1, label]
    slots: np.ndarray
    sibling: np.ndarray
    routes: RouteList

    @classmethod
    def blank(cls, paths: int, routes: int) -> "PathRoom":
        return cls(np.zeros((2, paths), LABEL), *blank_index(paths), RouteList.blank(routes))


@kernel
def walk_paths(
    bounds: CompletionBounds, threshold: float, most_paths: int, room: PathRoom, halt: Ints
) -> tuple[int, int]:
    """Lists the routes of reduced cost up to `threshold`. Counts them, and the paths walked."""
    rules, prices, sibling = bounds.rules, bounds.prices, room.sibling
    everyone = all_stops(len(prices.stops))
    room.labels[0, 0].mask = 0
    write(room.labels[0, 0], START)
    count, listed, total = 1, 0, 0
    for size in range(bounds.most_stops + 1):
        level, grown, made = room.labels[size & 1, :count], room.labels[~size & 1], 0
        for label in room.slots[: group_by_set(level, room.slots, sibling)]:
            if label < 0:
                continue
            mask, last = level[label].mask, level[label].last
            at_stops = _stop_prizes(prices, mask)
            earned = at_stops + _cut_prizes(prices, mask)
            end = made + extend_set(rules, level, sibling, label, 0, grown[made:])
            if end == len(grown) or listed == len(room.routes.masks) or halt[0]:
                return TOO_MANY, total + made
            if size and end > made:
                route = read(grown[made + shortest_of(grown[made:end])])
                if padded_cost(bounds, route) - earned <= threshold:
                    store(room.routes, listed, rules, mask, route)
                    listed += 1

            rest = everyone ^ mask if size < bounds.most_stops else np.uint64(0)
            while rest:
                stop, rest = lowest_stop(rest), rest & (rest - ONE)
                end = made + extend_set(rules, level, sibling, label, stop, grown[made:])
                if end == len(grown) or total + made > most_paths:
                    return TOO_MANY, total + made
                for new in range(made, end):
                    path, longer = read(grown[new]), grown[new].mask
                    # The leg's prize overstates what the stop earns, but is quicker to find.
                    slack = threshold - path.cost + earned + bounds.arc_prizes[last, stop]
                    ahead = completion(bounds, path, mask, slack)
                    if ahead <= slack:
                        prizes = at_stops + prices.stops[stop - 1] + _cut_prizes(prices, longer)
                        grown[made] = grown[new]
                        made += path.cost - prizes + ahead <= threshold
        count, total = made, total + made
        if not count:
            break
    return listed, total


@helper
def _stop_prizes(prices: SetPrices, mask: np.uint64) -> float:
    prize = prices.route
    while mask:
        prize += prices.stops[lowest_stop(mask) - 1]
        mask &= mask - ONE
    return prize


@helper
def _cut_prizes(prices: SetPrices, mask: np.uint64) -> float:
    prize = 0.0
    for cut in range(len(prices.cuts)):
        shared = mask & prices.cut_masks[cut]
        prize += prices.cuts[cut] if shared & (shared - prices.cut_pairs[cut]) else 0.0
    return prize
