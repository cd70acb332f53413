"""Cuts that depend only on a route's set of stops, and so cost a listed route one bit test.

A capacity cut says that at least ceil(demand / capacity) routes touch a set of stops, and so that
as many legs enter it. A subset-row cut says that at most one route holds two of three given stops.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.kernels import allocating_kernel

LEAST_VIOLATION = 0.05  # anything weaker slows the LP by more than it lifts the bound
MOST_OF_A_KIND = 24  # in one round
MOST_TRIPLES_A_STOP = 4  # in one round; cuts on the same stops repeat each other
LARGEST_SET = 80  # each size costs a pass over all that is in use


class Cut(NamedTuple):
    mask: int
    pair: int  # 1: at most `routes` hold two of these stops; 0: at least `routes` hold one
    routes: int


def capacity_cuts(
    table: np.ndarray, usage: Floats, demand: Ints, capacity: int, degree: int = 1
) -> list[Cut]:
    """Cuts that some routes break. `table` says which stops each holds; `demand` has the depot.

    With `degree` 2 its rows are legs, two of which meet at each stop, and cuts count entries.
    """
    if not capacity:
        return []
    added, needs, violation = _grow_sets(table.astype(float), usage, demand[1:], capacity, degree)
    found: dict[int, Cut] = {}
    strongest = np.argsort(-violation, axis=None, kind="stable")[: np.count_nonzero(violation)]
    for cell in strongest.tolist():
        attempt, size = divmod(cell, added.shape[1])
        mask = sum(1 << stop for stop in added[attempt, : size + 1].tolist())
        found[mask] = Cut(mask, 0, needs.item(cell))
        if len(found) == MOST_OF_A_KIND:
            break
    return list(found.values())


def capacity_cuts_on_legs(flow: Floats, demand: Ints, capacity: int) -> list[Cut]:
    """`flow` says how much of each leg is driven."""
    either_way = np.triu(flow + flow.T, 1)
    ends = np.nonzero(either_way)
    places = np.eye(len(flow), dtype=np.bool_)
    legs = (places[ends[0]] | places[ends[1]])[:, 1:]
    return capacity_cuts(legs, either_way[ends], demand, capacity, degree=2)


def subset_row_cuts(table: np.ndarray, usage: Floats) -> list[Cut]:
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


@allocating_kernel
def _grow_sets(
    table: Floats, usage: Floats, demand: Ints, capacity: int, degree: int
) -> tuple[Ints, Ints, Floats]:
    """From each stop, adds the stop that brings the fewest new routes, with or without its load.

    For each such attempt and size: the stop added, the routes needed, and any violation.
    """
    stops = len(demand)
    shape = (2 * stops, min(stops - 1, LARGEST_SET))
    added, needs, violation = np.empty(shape, np.int64), np.empty(shape, np.int64), np.zeros(shape)
    for attempt in range(2 * stops):
        pull = (attempt & 1) / capacity + 1e-6 / capacity
        gain, touched = np.full(stops, float(degree)), np.zeros(len(usage), np.bool_)
        load, touching, stop, recorded = 0, 0.0, attempt >> 1, 0
        for size in range(shape[1]):
            load += demand[stop]
            touching -= degree - 1
            for route in range(len(usage)):
                if table[route, stop] and not touched[route]:
                    touched[route] = True
                    touching += usage[route]
                    for other in range(stops):
                        gain[other] -= usage[route] * table[route, other]
            need = (load + capacity - 1) // capacity
            added[attempt, size], needs[attempt, size] = stop, need
            # Of sets that need equally many routes, the first is the smallest and strongest.
            if need > recorded and need - touching > LEAST_VIOLATION:
                violation[attempt, size], recorded = need - touching, need
            gain[stop] = least = np.inf
            for other in range(stops):
                if gain[other] - pull * demand[other] < least:
                    stop, least = other, gain[other] - pull * demand[other]
    return added, needs, violation
