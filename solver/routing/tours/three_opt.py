"""Iterated 3-opt, for one-way distances too. It finds good tours and proves nothing.

A path holds the depot at both ends, and leg i joins its positions i and i + 1. Running totals of
the legs in both directions price the reversal of a stretch in constant time.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.kernels import helper, inlined, kernel
from solver.routing.paths import below, copy_path, running_costs

NEIGHBOURS = 8  # a shortest tour seldom uses a leg beyond these
LONGEST_KICKED = 50  # short stretches keep a kick local, so that mending it is cheap


class _Tour(NamedTuple):
    weight: Ints
    either_way: Ints  # the lighter direction of each leg
    near: Ints
    path: Ints
    best: Ints
    position: Ints  # by place
    forward: Ints
    backward: Ints
    queue: Ints  # the places at which a move may gain
    is_queued: Ints
    scratch: Ints


def polish(weight: Ints, kicks: int, halt: Ints) -> Ints:
    """Places 1 and up, in an order that weighs no more than their own."""
    either_way, places = np.minimum(weight, weight.T), len(weight)
    np.fill_diagonal(either_way, np.iinfo(np.int64).max)
    near = np.argsort(either_way, axis=1)[:, : min(NEIGHBOURS, places - 1)].copy()
    tour = _Tour(weight, either_way, near, *np.zeros((8, places + 1), np.int64))
    tour.path[:-1], tour.queue[:-1], tour.is_queued[:] = np.arange(places), np.arange(places), 1
    _iterate(tour, kicks, halt)
    return tour.best[1:-1]


@kernel
def _iterate(tour: _Tour, kicks: int, halt: Ints) -> None:
    places = waiting = len(tour.weight)
    _index(tour)
    best = tour.forward[places]
    np.random.seed(places)
    for _ in range(kicks + 1):
        while waiting:
            place = tour.queue[waiting - 1]
            tour.is_queued[place] = 0
            waiting = _improve_at(tour, place, waiting - 1)
        if tour.forward[places] <= best:
            best = tour.forward[places]
            copy_path(tour.path, tour.best, places)
        else:
            copy_path(tour.best, tour.path, places)
        if halt[0] or places < 5:
            return
        # A double bridge, which no 3-opt move undoes: stretches B, C, D become D, C, B.
        most = min(LONGEST_KICKED, (places - 1) // 3)
        b, c, d = 1 + below(most), 1 + below(most), 1 + below(most)
        start, way = below(places - b - c - d), int(np.int64(0))
        waiting = _reconnect(tour, start, start + b, start + b + c + d, way, waiting)
        waiting = _reconnect(tour, start, start + c, start + c + d, way, waiting)
        _index(tour)


@helper
def _index(tour: _Tour) -> None:
    running_costs(tour.weight, tour.path, tour.forward, tour.backward)
    for position in range(len(tour.weight)):
        tour.position[tour.path[position]] = position


@helper
def _improve_at(tour: _Tour, place: int, waiting: int) -> int:
    """Makes the first improving move that cuts a leg at `place`. Returns the queue's length."""
    near, forward = tour.near, tour.forward
    for side in range(2):
        first = _leg_at(tour, place, side)
        for rank in range(2 * near.shape[1]):
            joined = near[place, rank >> 1]
            gain = forward[first + 1] - forward[first] - tour.either_way[place, joined]
            if gain <= 0:
                break
            second = _leg_at(tour, joined, rank & 1)
            if second == first:
                continue
            loose = tour.path[second + 1 - (rank & 1)]
            gain += forward[second + 1] - forward[second]
            for further in range(-1, 2 * near.shape[1]):
                third = second  # two cuts alone make a 2-opt move
                if further >= 0:
                    if gain <= tour.either_way[loose, near[loose, further >> 1]]:
                        break
                    third = _leg_at(tour, near[loose, further >> 1], further & 1)
                i, k = min(first, second, third), max(first, second, third)
                j = first + second + third - i - k
                way = _best_way(tour, i, j, k)
                if way >= 0:
                    waiting = _reconnect(tour, i, j, k, way, waiting)
                    _index(tour)
                    return waiting
    return waiting


@inlined
def _leg_at(tour: _Tour, place: int, arriving: int) -> int:
    leg = tour.position[place] - arriving
    return leg if leg >= 0 else len(tour.weight) - 1


@inlined
def _best_way(tour: _Tour, i: int, j: int, k: int) -> int:
    """How to rejoin the stretches B and C between legs i, j and k for a gain, or -1.

    0 is C B, 1 is C and B reversed, 2 is C reversed and B, 3 reverses both in place, and 4
    reverses them as one.
    """
    weight, path, forward, backward = tour.weight, tour.path, tour.forward, tour.backward
    a, b, c, d, e, f = path[i], path[i + 1], path[j], path[j + 1], path[k], path[k + 1]
    if j in (i, k):
        turned = weight[a, e] + backward[k] - backward[i + 1] + weight[b, f]
        return 4 if turned < forward[k + 1] - forward[i] else -1
    cut = weight[a, b] + weight[c, d] + weight[e, f]
    turn_b = backward[j] - backward[i + 1] - forward[j] + forward[i + 1]
    turn_c = backward[k] - backward[j + 1] - forward[k] + forward[j + 1]
    if weight[a, d] + weight[e, b] + weight[c, f] < cut:
        return 0
    if weight[a, d] + weight[e, c] + weight[b, f] + turn_b < cut:
        return 1
    if weight[a, e] + weight[d, b] + weight[c, f] + turn_c < cut:
        return 2
    return 3 if weight[a, c] + weight[b, e] + weight[d, f] + turn_b + turn_c < cut else -1


@helper
def _reconnect(tour: _Tour, i: int, j: int, k: int, way: int, waiting: int) -> int:
    """Rejoins the path as `_best_way` says, and queues the places at the cuts."""
    for position in (i, i + 1, j, j + 1, k, k + 1):
        place = tour.path[position]
        if not tour.is_queued[place]:
            tour.queue[waiting], tour.is_queued[place] = place, 1
            waiting += 1
    b_start, c_start = (i + 1, j + 1) if way == 3 else (i + 1 + k - j, i + 1)
    for step in range(j - i):
        tour.scratch[b_start + step] = tour.path[i + 1 + step if way in (0, 2) else j - step]
    for step in range(k - j):
        tour.scratch[c_start + step] = tour.path[j + 1 + step if way < 2 else k - step]
    copy_path(tour.scratch[i + 1 :], tour.path[i + 1 :], k - i)
    return waiting
