"""The shortest tour of a few stops, by dynamic programming over their subsets."""

import numpy as np

from solver.arrays import Ints
from solver.kernels import allocating_kernel

_FAR = 1 << 60


@allocating_kernel
def held_karp(cost: Ints, time: Ints) -> Ints:
    """Places 1 and up in their cheapest order, and of equally cheap ones the quickest."""
    stops = len(cost) - 1
    everything = (1 << stops) - 1
    table = np.empty((3, everything + 1, stops + 1), np.int64)
    paid, spent, before = table[0], table[1], table[2]
    for visited in range(1, everything + 1):
        # The depot ends the one path that has seen every stop.
        for step in range(1, stops + (2 if visited == everything else 1)):
            last = step % (stops + 1)
            bit = 1 << (last - 1) if last else 0
            if last and not visited & bit:
                continue
            rest = visited ^ bit
            best, quickest, source = (_FAR, _FAR, 0) if rest else (cost[0, last], time[0, last], 0)
            for other in range(1, stops + 1):
                if rest >> (other - 1) & 1:
                    price = paid[rest, other] + cost[other, last]
                    taken = spent[rest, other] + time[other, last]
                    if price < best or (price == best and taken < quickest):
                        best, quickest, source = price, taken, other
            paid[visited, last], spent[visited, last] = best, quickest
            before[visited, last] = source
    order = np.empty(stops, np.int64)
    visited, last = everything, before[everything, 0]
    for position in range(stops - 1, -1, -1):
        order[position] = last
        visited, last = visited ^ (1 << (last - 1)), before[visited, last]
    return order
