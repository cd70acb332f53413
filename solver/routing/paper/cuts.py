"""Rounded capacity cuts, found from arc flows, so that labelling can price them on arcs."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.routing.paper.links import Cut

LEAST_VIOLATION = 0.05  # anything weaker costs a round of pricing and hardly lifts the bound
MOST_CUTS = 20  # in one round
LARGEST_SET = 80  # each size costs a pass over all arcs


def inside(flow: Floats, cut: Cut) -> float:
    return float(flow[np.ix_(cut.stops, cut.stops)].sum())


def capacity_cuts(flow: Floats, demand: Ints, capacity: int) -> list[Cut]:
    """Grows a set from every stop at once, always by the stop that is most tied to it."""
    if not capacity:
        return []
    ties, stops = (flow + flow.T)[1:, 1:], len(demand) - 1
    seeds = np.arange(stops)
    pull, within, load = ties.copy(), np.zeros(stops), demand[1:].copy()
    pull[seeds, seeds] = -np.inf  # marks the members
    strongest: dict[tuple[int, int], tuple[float, Cut]] = {}  # by seed and vehicles needed
    for size in range(2, min(stops, LARGEST_SET + 1)):
        added = pull.argmax(axis=1)
        within += pull[seeds, added]
        load += demand[added + 1]
        pull += ties[added]
        pull[seeds, added] = -np.inf
        vehicles = np.maximum(1, -(-load // capacity))
        violation = within - (size - vehicles)
        for seed in np.flatnonzero(violation > LEAST_VIOLATION).tolist():
            key = (seed, int(vehicles[seed]))
            if key not in strongest or violation[seed] > strongest[key][0]:
                members = tuple((np.flatnonzero(np.isinf(pull[seed])) + 1).tolist())
                strongest[key] = (float(violation[seed]), Cut(members, size - key[1]))
    ranked = sorted(strongest.values(), key=lambda found: (-found[0], len(found[1].stops)))
    return list(dict.fromkeys(cut for _, cut in ranked))[:MOST_CUTS]
