"""Cuts that depend only on a route's set of stops, and so cost a listed route one bit test.

A capacity cut says that at least ceil(demand / capacity) routes touch a set of stops. A
subset-row cut says that at most one route holds two of three given stops.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints, Masks
from solver.kernels import kernel
from solver.routing.enumeration.bits import ONE
from solver.routing.enumeration.routes import members

LEAST_VIOLATION = 0.05  # anything weaker slows the LP by more than it lifts the bound
MOST_OF_A_KIND = 24  # in one round
MOST_TRIPLES_A_STOP = 4  # in one round; cuts on the same stops repeat each other


class Cut(NamedTuple):
    mask: int
    pair: int  # 1: at most `routes` hold two of these stops; 0: at least `routes` hold one
    routes: int


def capacity_cuts(
    masks: Masks, usage: Floats, demand: Ints, capacity: int, degree: int = 1
) -> list[Cut]:
    """Cuts that the routes `masks`, used to the extents `usage`, break. `demand` has no depot.

    With `degree` 2 the masks are legs, two of which meet at each stop, and cuts count entries.
    """
    if not capacity:
        return []
    table, room = members(masks, len(demand)).astype(np.float64), 2 * len(demand) ** 2
    masks, routes, violation = np.empty(room, np.uint64), np.empty(room, np.int64), np.empty(room)
    found = _grow_sets(
        table,
        usage,
        demand,
        capacity,
        degree,
        masks,
        routes,
        violation,
        np.empty(len(demand)),
        np.empty(len(usage), np.bool_),
    )
    strongest = np.argsort(-violation[:found], kind="stable")
    distinct = dict(zip(masks[strongest].tolist(), routes[strongest].tolist(), strict=True))
    return [Cut(mask, 0, need) for mask, need in list(distinct.items())[:MOST_OF_A_KIND]]


def subset_row_cuts(masks: Masks, usage: Floats, stops: int) -> list[Cut]:
    table = members(masks, stops).astype(np.float64)
    together = np.triu((table.T * usage) @ table, 1)
    together[np.tril_indices(len(together))] = -np.inf
    pairs = together[:, :, None] + together[:, None, :] + together[None, :, :]
    triples = np.argwhere(pairs > 1 + LEAST_VIOLATION)
    held = table[:, triples].sum(axis=2)
    violation = usage @ (held >= 2) - 1
    cuts: list[Cut] = []
    uses = [0] * table.shape[1]
    strongest = np.argsort(-violation, kind="stable")[: int((violation > LEAST_VIOLATION).sum())]
    for triple in triples[strongest].tolist():
        if all(uses[stop] < MOST_TRIPLES_A_STOP for stop in triple):
            cuts.append(Cut(sum(1 << stop for stop in triple), 1, 1))
            if len(cuts) == MOST_OF_A_KIND:
                break
            for stop in triple:
                uses[stop] += 1
    return cuts


@kernel
def _grow_sets(
    table: Floats,
    usage: Floats,
    demand: Ints,
    capacity: int,
    degree: int,
    masks: Masks,
    routes: Ints,
    violation: Floats,
    gain: Floats,
    touched: Flags,
) -> int:
    """From each stop, adds the stop that brings the fewest new routes, with or without its load."""
    stops, found = len(demand), 0
    for attempt in range(2 * stops):
        pull = (attempt & 1) / capacity + 1e-6 / capacity
        for stop in range(stops):
            gain[stop] = degree
        for route in range(len(usage)):
            touched[route] = False
        mask, load, touching, stop, recorded = np.uint64(0), 0, 0.0, attempt >> 1, 0
        for _ in range(stops - 1):
            mask |= ONE << np.uint64(stop)
            load += demand[stop]
            touching -= degree - 1
            for route in range(len(usage)):
                if table[route, stop] and not touched[route]:
                    touched[route] = True
                    touching += usage[route]
                    for other in range(stops):
                        gain[other] -= usage[route] * table[route, other]
            need = (load + capacity - 1) // capacity
            # Of sets that need equally many routes, the first is the smallest and strongest.
            if need > recorded and need - touching > LEAST_VIOLATION:
                masks[found], routes[found], violation[found] = mask, need, need - touching
                found, recorded = found + 1, need
            gain[stop] = least = np.inf
            for other in range(stops):
                if gain[other] - pull * demand[other] < least:
                    stop, least = other, gain[other] - pull * demand[other]
    return found
