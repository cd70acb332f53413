"""Branch and bound on 1-trees (Held and Karp, 1971), in integers, so that a proof is exact.

A 1-tree spans nodes 1 and up and joins node 0 by two edges. Every tour is one, so the lightest is
a bound; penalties on the nodes, which every tour pays twice, push it towards being a tour.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints, Record, Records, record_type, records
from solver.kernels import helper, inlined, kernel
from solver.routing.tours.graph import BANNED, FORCED, FREE

HEAVIEST_TOUR = 1 << 50  # with penalties on thousands of nodes, sums still fit 64 bits
FINEST_STEP = 1 << 12  # penalties move in this fraction of a unit, where the weights leave room
BRANCH_STEPS = 24  # a child starts from its parent's penalties, and needs few steps
STEPS_BETWEEN_BANS = 16  # banning edges costs about as much as a few steps

_FAR = 1 << 61
# Edge v of a tree joins v and its parent; node 1 is the root, and lends its place to the second
# edge of node 0. A node counts its `forced` edges, and its `links`: those that are not banned.
_NODE = record_type(i8="penalty best_penalty degree drift parent key forced links")
_GOAL = record_type(i8="weight unit effort")  # the best tour's weight, and the 1-trees left to try


class _TreeSearch(NamedTuple):
    weight: Ints
    state: Ints  # of each edge
    links: Ints  # each node's neighbours
    heaviest: Ints  # the heaviest tree edge between two nodes
    nodes: Records
    fringe: Ints
    joined: Ints  # the nodes, in the order in which the tree took them
    penalties: Ints  # at each depth
    trail: Ints  # the edge branched on at each depth
    ends: Ints  # of the best tour's edges
    goal: Record
    halt: Ints


def shorter_tour(
    weight: Ints, state: Ints, known: int, effort: int, halt: Ints
) -> tuple[Ints | None, bool]:
    """The edges of the lightest tour found under `known`, and whether no tour is lighter still.

    `effort` counts 1-trees. Edges that no tour under `known` can use are left banned in `state`.
    """
    size = len(weight)
    scale = max(1, min(FINEST_STEP, HEAVIEST_TOUR // (size * int(weight.max()) + 1)))
    weight = weight * scale
    goal = records(_GOAL, 1, weight=known * scale, unit=scale, effort=effort)[0]
    nearest = weight.min(axis=1, where=state == FREE, initial=_FAR)
    nodes = records(_NODE, size, penalty=-(nearest // 2), forced=(state == FORCED).sum(axis=1))
    shapes = (size, size), (size, size), size, size, (4 * size, size), (4 * size, 2), (size, 2)
    links, heaviest, fringe, joined, penalties, trail, ends = (np.zeros(s, int) for s in shapes)
    room = links, heaviest, nodes, fringe, joined, penalties, trail, ends
    proven = _search(_TreeSearch(weight, state, *room, goal, halt))
    return (ends if goal.weight < known * scale else None), proven


@kernel
def _search(tree: _TreeSearch) -> bool:
    """Depth first: an edge is banned, then forced."""
    nodes, trail, depth = tree.nodes, tree.trail, int(np.int64(0))
    _list_links(tree)
    while True:
        if _ascend(tree, depth):
            if tree.goal.effort <= 0 or tree.halt[0] or depth == len(trail):
                break
            trail[depth, 0], trail[depth, 1] = _branching_edge(tree)
            for node in range(len(nodes)):
                tree.penalties[depth, node] = nodes[node].penalty
            _decide(tree, depth, BANNED)
            depth += 1
            continue
        while depth and tree.state[trail[depth - 1, 0], trail[depth - 1, 1]] == FORCED:
            depth -= 1
            _decide(tree, depth, FREE)
        if depth == 0:
            return True
        _decide(tree, depth - 1, FORCED)
        for node in range(len(nodes)):
            nodes[node].penalty = tree.penalties[depth - 1, node]
    for level in range(depth):
        _decide(tree, level, FREE)
    return False


@inlined
def _decide(tree: _TreeSearch, depth: int, state: int) -> None:
    one, other = tree.trail[depth, 0], tree.trail[depth, 1]
    change = int(state == FORCED) - int(tree.state[one, other] == FORCED)
    tree.state[one, other] = tree.state[other, one] = state
    tree.nodes[one].forced += change
    tree.nodes[other].forced += change


@helper
def _ascend(tree: _TreeSearch, depth: int) -> bool:
    """Subgradient steps on the penalties. False once the branch can hold no lighter tour.

    Otherwise the nodes are left with the best penalties and their tree.
    """
    nodes, goal, size = tree.nodes, tree.goal, len(tree.nodes)
    steps, patience = (BRANCH_STEPS, 4) if depth else (100 + 12 * size, 6 + size // 6)
    best, pace, stalled, last = -_FAR, 1.0, 0, False
    for step in range(steps + 1):
        bound, spread = _lightest_tree(tree), 0
        goal.effort -= 1
        if bound > goal.weight - goal.unit:
            return False
        for node in nodes:
            spread += (node.degree - 2) ** 2
        if spread == 0:
            goal.weight = bound
            for edge in range(size):
                tree.ends[edge, 0], tree.ends[edge, 1] = edge if edge > 1 else 0, nodes[edge].parent
            return False
        if last:
            break
        stalled += 1
        if bound > best:
            best, stalled = bound, 0
            for node in nodes:
                node.best_penalty = node.penalty
        elif stalled >= patience:
            pace, stalled = pace * 0.6, 0
        last = step == steps - 1 or pace < 0.003 or tree.halt[0] != 0
        if depth == 0 and (last or step % STEPS_BETWEEN_BANS == STEPS_BETWEEN_BANS - 1):
            _ban_dear_edges(tree, goal.weight - goal.unit - bound)
            _list_links(tree)
        stride = pace * (goal.weight - bound) / spread
        for node in nodes:
            # Some of the last direction is kept, which damps zigzags.
            moved = node.penalty + int(stride * (0.7 * (node.degree - 2) + 0.3 * node.drift))
            moved = max(-HEAVIEST_TOUR, min(HEAVIEST_TOUR, moved))
            node.penalty, node.drift = node.best_penalty if last else moved, node.degree - 2
    return True


@helper
def _lightest_tree(tree: _TreeSearch) -> int:
    """Prim's method, forced edges first. Returns the bound, or _FAR where there is no 1-tree."""
    nodes, fringe, here, waiting, total = tree.nodes, tree.fringe, 1, 0, 0
    for node in nodes:
        node.key, node.degree = _FAR, 0
    tree.joined[1] = 1
    for joined in range(2, len(nodes)):
        for other in tree.links[here, : nodes[here].links]:
            if other > 1 and nodes[other].degree == 0:
                key = _key(tree, here, other)
                if key < nodes[other].key:
                    fringe[waiting] = other
                    waiting += nodes[other].key == _FAR
                    nodes[other].key, nodes[other].parent = key, here
        if waiting == 0:
            return _FAR
        chosen, least = 0, _FAR
        for slot in range(waiting):
            if nodes[fringe[slot]].key < least:
                chosen, least = slot, nodes[fringe[slot]].key
        here = tree.joined[joined] = fringe[chosen]
        waiting -= 1
        fringe[chosen] = fringe[waiting]
        total += _take_edge(tree, here, nodes[here].parent)
    first, second = nodes[0], nodes[1]
    for other in tree.links[0, : first.links]:
        key = _key(tree, 0, other)
        if key < first.key:
            second.key, second.parent, first.key, first.parent = first.key, first.parent, key, other
        elif key < second.key:
            second.key, second.parent = key, other
    if second.key == _FAR:
        return _FAR
    total += _take_edge(tree, 0, first.parent) + _take_edge(tree, 0, second.parent)
    for node in nodes:
        total += node.penalty * (node.degree - 2)
    return total


@inlined
def _take_edge(tree: _TreeSearch, one: int, other: int) -> int:
    tree.nodes[one].degree += 1
    tree.nodes[other].degree += 1
    return tree.weight[one, other]


@inlined
def _key(tree: _TreeSearch, one: int, other: int) -> int:
    state, nodes = tree.state[one, other], tree.nodes
    if state == FORCED:
        return -_FAR
    if state == BANNED or nodes[one].forced == 2 or nodes[other].forced == 2:
        return _FAR
    return tree.weight[one, other] + nodes[one].penalty + nodes[other].penalty


@helper
def _ban_dear_edges(tree: _TreeSearch, slack: int) -> None:
    """Bans each edge that would add over `slack` to the tree, in place of the heaviest it frees."""
    nodes, heaviest = tree.nodes, tree.heaviest
    for joined in range(1, len(nodes)):
        here = tree.joined[joined]
        heaviest[here, here] = -_FAR
        for other in tree.joined[:joined]:  # the first of these is node 0
            freed = nodes[1].key
            if other:
                freed = max(heaviest[nodes[here].parent, other], nodes[here].key)
                heaviest[here, other] = heaviest[other, here] = freed
            weight = tree.weight[here, other] + nodes[here].penalty + nodes[other].penalty
            if tree.state[here, other] == FREE and weight - freed > slack:
                tree.state[here, other] = tree.state[other, here] = BANNED


@helper
def _list_links(tree: _TreeSearch) -> None:
    for here, node in enumerate(tree.nodes):
        node.links = 0
        for other in range(len(tree.nodes)):
            if tree.state[here, other] != BANNED:
                tree.links[here, node.links] = other
                node.links += 1


@helper
def _branching_edge(tree: _TreeSearch) -> tuple[int, int]:
    """The heaviest free tree edge at a node with too many."""
    chosen, heaviest = (0, 0), -1
    for edge in range(len(tree.nodes)):
        one, other = edge if edge > 1 else 0, tree.nodes[edge].parent
        crowded = tree.nodes[one].degree > 2 or tree.nodes[other].degree > 2
        if crowded and tree.state[one, other] == FREE and tree.weight[one, other] > heaviest:
            chosen, heaviest = (one, other), tree.weight[one, other]
    return chosen
