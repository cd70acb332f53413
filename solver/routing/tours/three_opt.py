"""Iterated 3-opt, for one-way distances too. It finds good tours and proves nothing.

A path holds the depot at both ends, and leg i joins its positions i and i + 1. Running totals of
the legs in both directions price the reversal of a stretch in constant time.
"""

import numpy as np

from solver.arrays import Ints
from solver.kernels import helper, inlined, kernel

NEIGHBOURS = 8  # a shortest tour seldom uses a leg beyond these
LONGEST_KICKED = 50  # short stretches keep a kick local, so that mending it is cheap

# Rows of the working table.
PATH, POSITION, FORWARD, BACKWARD, QUEUE, QUEUED, SCRATCH, BEST = range(8)


def polish(weight: Ints, kicks: int, halt: Ints) -> Ints:
    """Places 1 and up, in an order that weighs no more than their own."""
    either_way = np.minimum(weight, weight.T)
    np.fill_diagonal(either_way, np.iinfo(np.int64).max)
    near = np.argsort(either_way, axis=1)[:, : min(NEIGHBOURS, len(weight) - 1)].copy()
    table = np.zeros((8, len(weight) + 1), np.int64)
    table[PATH, :-1] = np.arange(len(weight))
    _iterate(weight, either_way, near, table, kicks, halt)
    return table[BEST, 1:-1]


@kernel
def _iterate(
    weight: Ints, either_way: Ints, near: Ints, table: Ints, kicks: int, halt: Ints
) -> None:
    places = len(weight)
    _index(weight, table)
    for place in range(places):
        table[QUEUE, place], table[QUEUED, place] = place, 1
    waiting, best = places, table[FORWARD, places]
    np.random.seed(places)
    for _ in range(kicks + 1):
        while waiting:
            waiting -= 1
            place = table[QUEUE, waiting]
            table[QUEUED, place] = 0
            waiting = _improve_at(weight, either_way, near, table, place, waiting)
        source, target = (PATH, BEST) if table[FORWARD, places] <= best else (BEST, PATH)
        best = min(best, table[FORWARD, places])
        for position in range(places):
            table[target, position] = table[source, position]
        if halt[0] or places < 5:
            return
        # A double bridge, which no 3-opt move undoes: stretches B, C, D become D, C, B.
        most = min(LONGEST_KICKED, (places - 1) // 3)
        b, c, d = 1 + _below(most), 1 + _below(most), 1 + _below(most)
        start = _below(places - b - c - d)
        way = int(np.int64(0))
        waiting = _reconnect(table, start, start + b, start + b + c + d, way, waiting)
        waiting = _reconnect(table, start, start + c, start + c + d, way, waiting)
        _index(weight, table)


@inlined
def _below(count: int) -> int:
    return int(np.random.random() * count)


@helper
def _index(weight: Ints, table: Ints) -> None:
    for leg in range(len(weight)):
        here, there = table[PATH, leg], table[PATH, leg + 1]
        table[POSITION, here] = leg
        table[FORWARD, leg + 1] = table[FORWARD, leg] + weight[here, there]
        table[BACKWARD, leg + 1] = table[BACKWARD, leg] + weight[there, here]


@helper
def _improve_at(
    weight: Ints, either_way: Ints, near: Ints, table: Ints, place: int, waiting: int
) -> int:
    """Makes the first improving move that cuts a leg at `place`. Returns the queue's length."""
    places = len(weight)
    for side in range(2):
        first = _leg_at(table, place, side, places)
        for rank in range(2 * near.shape[1]):
            joined = near[place, rank >> 1]
            gain = table[FORWARD, first + 1] - table[FORWARD, first] - either_way[place, joined]
            if gain <= 0:
                break
            second = _leg_at(table, joined, rank & 1, places)
            if second == first:
                continue
            loose = table[PATH, second + 1 - (rank & 1)]
            gain += table[FORWARD, second + 1] - table[FORWARD, second]
            for further in range(-1, 2 * near.shape[1]):
                third = second  # two cuts alone make a 2-opt move
                if further >= 0:
                    if gain <= either_way[loose, near[loose, further >> 1]]:
                        break
                    third = _leg_at(table, near[loose, further >> 1], further & 1, places)
                i, k = min(first, second, third), max(first, second, third)
                j = first + second + third - i - k
                way = _best_way(weight, table, i, j, k)
                if way >= 0:
                    waiting = _reconnect(table, i, j, k, way, waiting)
                    _index(weight, table)
                    return waiting
    return waiting


@inlined
def _leg_at(table: Ints, place: int, arriving: int, places: int) -> int:
    leg = table[POSITION, place] - arriving
    return leg if leg >= 0 else places - 1


@inlined
def _best_way(weight: Ints, table: Ints, i: int, j: int, k: int) -> int:
    """How to rejoin the stretches B and C between legs i, j and k for a gain, or -1.

    0 is C B, 1 is C and B reversed, 2 is C reversed and B, 3 reverses both in place, and 4
    reverses them as one.
    """
    a, b, c = table[PATH, i], table[PATH, i + 1], table[PATH, j]
    d, e, f = table[PATH, j + 1], table[PATH, k], table[PATH, k + 1]
    if j in (i, k):
        turned = weight[a, e] + table[BACKWARD, k] - table[BACKWARD, i + 1] + weight[b, f]
        return 4 if turned < table[FORWARD, k + 1] - table[FORWARD, i] else -1
    cut = weight[a, b] + weight[c, d] + weight[e, f]
    turn_b = table[BACKWARD, j] - table[BACKWARD, i + 1] - table[FORWARD, j] + table[FORWARD, i + 1]
    turn_c = table[BACKWARD, k] - table[BACKWARD, j + 1] - table[FORWARD, k] + table[FORWARD, j + 1]
    if weight[a, d] + weight[e, b] + weight[c, f] < cut:
        return 0
    if weight[a, d] + weight[e, c] + weight[b, f] + turn_b < cut:
        return 1
    if weight[a, e] + weight[d, b] + weight[c, f] + turn_c < cut:
        return 2
    return 3 if weight[a, c] + weight[b, e] + weight[d, f] + turn_b + turn_c < cut else -1


@helper
def _reconnect(table: Ints, i: int, j: int, k: int, way: int, waiting: int) -> int:
    """Rejoins the path as `_best_way` says, and queues the places at the cuts."""
    for position in (i, i + 1, j, j + 1, k, k + 1):
        place = table[PATH, position]
        if not table[QUEUED, place]:
            table[QUEUE, waiting], table[QUEUED, place] = place, 1
            waiting += 1
    b_start, c_start = (i + 1, j + 1) if way == 3 else (i + 1 + k - j, i + 1)
    for step in range(j - i):
        table[SCRATCH, b_start + step] = table[PATH, i + 1 + step if way in (0, 2) else j - step]
    for step in range(k - j):
        table[SCRATCH, c_start + step] = table[PATH, j + 1 + step if way < 2 else k - step]
    for position in range(i + 1, k + 1):
        table[PATH, position] = table[SCRATCH, position]
    return waiting
