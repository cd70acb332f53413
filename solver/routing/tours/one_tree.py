"""Branch and bound on 1-trees (Held and Karp, 1971), in integers, so that a proof is exact.

A 1-tree spans nodes 1 and up and joins node 0 by two edges. Every tour is one, so the lightest is
a bound; tolls on the nodes, which every tour pays twice, push it towards being a tour.
"""

import numpy as np

from solver.arrays import Ints
from solver.kernels import helper, inlined, kernel

HEAVIEST_TOUR = 1 << 50  # with tolls on thousands of nodes, sums still fit 64 bits
FINEST_TOLL = 1 << 12  # tolls move in this fraction of a unit, where the weights leave room
BRANCH_STEPS = 24  # a child starts from its parent's tolls, and needs few steps
STEPS_BETWEEN_BANS = 16  # banning edges costs about as much as a few steps

_FAR = 1 << 61
_BANNED, _FREE, _FORCED = -1, 0, 1  # as in `graph`
# Rows of the working table. Edge v of a tree joins v and PARENT[v]; node 1 is the root, and lends
# its slot to the second edge of node 0.
TOLL, BEST_TOLL, DEGREE, DRIFT, PARENT, KEY, FRINGE, JOINED, FORCED, LINKS = range(10)


def shorter_tour(
    weight: Ints, state: Ints, known: int, effort: int, halt: Ints
) -> tuple[Ints | None, bool]:
    """The edges of the lightest tour found under `known`, and whether no tour is lighter still.

    `effort` counts 1-trees. Edges that no tour under `known` can use are left banned in `state`.
    """
    size = len(weight)
    scale = max(1, min(FINEST_TOLL, HEAVIEST_TOUR // (size * int(weight.max()) + 1)))
    ends = np.zeros((size, 2), np.int64)
    goal = np.array([known * scale, scale, effort])
    table, tolls = np.zeros((10, size), np.int64), np.zeros((4 * size, size), np.int64)
    links, heaviest = np.zeros((2, size, size), np.int64)
    trail = np.zeros((len(tolls), 2), np.int64)
    proven = _search(weight * scale, state, links, heaviest, table, tolls, trail, ends, goal, halt)
    return (ends if goal[0] < known * scale else None), proven


@kernel
def _search(
    weight: Ints,
    state: Ints,
    links: Ints,
    heaviest: Ints,
    table: Ints,
    tolls: Ints,
    trail: Ints,
    ends: Ints,
    goal: Ints,
    halt: Ints,
) -> bool:
    """Depth first: an edge is banned, then forced. `goal` is (best weight, unit, effort left)."""
    size = len(weight)
    for node in range(size):
        nearest = _FAR
        for other in range(size):
            table[FORCED, node] += state[node, other] == _FORCED
            if state[node, other] == _FREE:
                nearest = min(nearest, weight[node, other])
        table[TOLL, node] = -(nearest // 2)
    _list_links(state, links, table)
    depth = int(np.int64(0))
    while True:
        alive = _ascend(weight, state, links, heaviest, table, ends, goal, halt, depth)
        if alive:
            if goal[2] <= 0 or halt[0] or depth == len(trail):
                break
            one, other = _branching_edge(weight, state, table)
            trail[depth, 0], trail[depth, 1] = one, other
            for node in range(size):
                tolls[depth, node] = table[TOLL, node]
            state[one, other] = state[other, one] = _BANNED
            depth += 1
            continue
        while depth and state[trail[depth - 1, 0], trail[depth - 1, 1]] == _FORCED:
            depth -= 1
            one, other = trail[depth, 0], trail[depth, 1]
            state[one, other] = state[other, one] = _FREE
            table[FORCED, one] -= 1
            table[FORCED, other] -= 1
        if depth == 0:
            return True
        one, other = trail[depth - 1, 0], trail[depth - 1, 1]
        state[one, other] = state[other, one] = _FORCED
        table[FORCED, one] += 1
        table[FORCED, other] += 1
        for node in range(size):
            table[TOLL, node] = tolls[depth - 1, node]
    for level in range(depth):
        one, other = trail[level, 0], trail[level, 1]
        state[one, other] = state[other, one] = _FREE
    return False


@helper
def _ascend(
    weight: Ints,
    state: Ints,
    links: Ints,
    heaviest: Ints,
    table: Ints,
    ends: Ints,
    goal: Ints,
    halt: Ints,
    depth: int,
) -> bool:
    """Subgradient steps on the tolls. False once the branch can hold no lighter tour.

    Otherwise the table is left with the best tolls and their tree.
    """
    size = len(weight)
    steps = BRANCH_STEPS if depth else 100 + 12 * size
    patience = 4 if depth else 6 + size // 6
    best, pace, stalled, last = -_FAR, 1.0, 0, False
    for step in range(steps + 1):
        bound = _lightest_tree(weight, state, links, table)
        goal[2] -= 1
        if bound > goal[0] - goal[1]:
            return False
        spread = 0
        for node in range(size):
            spread += (table[DEGREE, node] - 2) ** 2
        if spread == 0:
            goal[0] = bound
            for node in range(size):
                ends[node, 0], ends[node, 1] = node if node > 1 else 0, table[PARENT, node]
            return False
        if last:
            break
        stalled += 1
        if bound > best:
            best, stalled = bound, 0
            for node in range(size):
                table[BEST_TOLL, node] = table[TOLL, node]
        elif stalled >= patience:
            pace, stalled = pace * 0.6, 0
        last = step == steps - 1 or pace < 0.003 or halt[0] != 0
        if depth == 0 and (last or step % STEPS_BETWEEN_BANS == STEPS_BETWEEN_BANS - 1):
            _ban_dear_edges(weight, state, heaviest, table, goal[0] - goal[1] - bound)
            _list_links(state, links, table)
        stride = pace * (goal[0] - bound) / spread
        for node in range(size):
            excess = table[DEGREE, node] - 2
            # Some of the last direction is kept, which damps zigzags.
            moved = table[TOLL, node] + int(stride * (0.7 * excess + 0.3 * table[DRIFT, node]))
            moved = max(-HEAVIEST_TOUR, min(HEAVIEST_TOUR, moved))
            table[TOLL, node] = table[BEST_TOLL, node] if last else moved
            table[DRIFT, node] = excess
    return True


@helper
def _lightest_tree(weight: Ints, state: Ints, links: Ints, table: Ints) -> int:
    """Prim's method, forced edges first. Returns the bound, or _FAR where there is no 1-tree."""
    size, total = len(weight), 0
    for node in range(size):
        table[KEY, node], table[DEGREE, node] = _FAR, 0
    node, fringe = 1, 0
    table[JOINED, 1] = 1
    for joined in range(2, size):
        for link in range(table[LINKS, node]):
            other = links[node, link]
            if other > 1 and table[DEGREE, other] == 0:
                key = _key(weight, state, table, node, other)
                if key < table[KEY, other]:
                    if table[KEY, other] == _FAR:
                        table[FRINGE, fringe] = other
                        fringe += 1
                    table[KEY, other], table[PARENT, other] = key, node
        if fringe == 0:
            return _FAR
        chosen, least = 0, _FAR
        for slot in range(fringe):
            if table[KEY, table[FRINGE, slot]] < least:
                chosen, least = slot, table[KEY, table[FRINGE, slot]]
        node = table[JOINED, joined] = table[FRINGE, chosen]
        fringe -= 1
        table[FRINGE, chosen] = table[FRINGE, fringe]
        table[DEGREE, node] += 1
        table[DEGREE, table[PARENT, node]] += 1
        total += weight[node, table[PARENT, node]]
    for link in range(table[LINKS, 0]):
        other = links[0, link]
        key = _key(weight, state, table, 0, other)
        if key < table[KEY, 0]:
            table[KEY, 1], table[PARENT, 1] = table[KEY, 0], table[PARENT, 0]
            table[KEY, 0], table[PARENT, 0] = key, other
        elif key < table[KEY, 1]:
            table[KEY, 1], table[PARENT, 1] = key, other
    if table[KEY, 1] == _FAR:
        return _FAR
    for slot in range(2):
        table[DEGREE, 0] += 1
        table[DEGREE, table[PARENT, slot]] += 1
        total += weight[0, table[PARENT, slot]]
    for node in range(size):
        total += table[TOLL, node] * (table[DEGREE, node] - 2)
    return total


@inlined
def _key(weight: Ints, state: Ints, table: Ints, one: int, other: int) -> int:
    if state[one, other] == _FORCED:
        return -_FAR
    if state[one, other] == _BANNED or table[FORCED, one] == 2 or table[FORCED, other] == 2:
        return _FAR
    return weight[one, other] + table[TOLL, one] + table[TOLL, other]


@helper
def _ban_dear_edges(weight: Ints, state: Ints, heaviest: Ints, table: Ints, slack: int) -> None:
    """Bans each edge that would add over `slack` to the tree, in place of the heaviest it frees."""
    for joined in range(1, len(weight)):
        node = table[JOINED, joined]
        heaviest[node, node] = -_FAR
        for earlier in range(joined):
            other = table[JOINED, earlier]  # the first of these is node 0
            freed = table[KEY, 1]
            if other:
                freed = max(heaviest[table[PARENT, node], other], table[KEY, node])
                heaviest[node, other] = heaviest[other, node] = freed
            tolled = weight[node, other] + table[TOLL, node] + table[TOLL, other]
            if state[node, other] == _FREE and tolled - freed > slack:
                state[node, other] = state[other, node] = _BANNED


@helper
def _list_links(state: Ints, links: Ints, table: Ints) -> None:
    for node in range(len(state)):
        table[LINKS, node] = 0
        for other in range(len(state)):
            if state[node, other] != _BANNED:
                links[node, table[LINKS, node]] = other
                table[LINKS, node] += 1


@helper
def _branching_edge(weight: Ints, state: Ints, table: Ints) -> tuple[int, int]:
    """The heaviest free tree edge at a node with too many."""
    chosen, heaviest = (0, 0), -1
    for slot in range(len(weight)):
        one, other = slot if slot > 1 else 0, table[PARENT, slot]
        crowded = table[DEGREE, one] > 2 or table[DEGREE, other] > 2
        if crowded and state[one, other] == _FREE and weight[one, other] > heaviest:
            chosen, heaviest = (one, other), weight[one, other]
    return chosen
