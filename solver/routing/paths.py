"""Small steps that local searches take on a path: an array of places, the depot at both ends."""

import numpy as np

from solver.arrays import Ints
from solver.kernels import inlined


@inlined
def copy_path(source: Ints, target: Ints, length: int) -> None:
    for position in range(length):
        target[position] = source[position]


@inlined
def reverse(path: Ints, first: int, last: int) -> None:
    while first < last:
        path[first], path[last] = path[last], path[first]
        first, last = first + 1, last - 1


@inlined
def running_costs(cost: Ints, path: Ints, forward: Ints, backward: Ints) -> None:
    """Up to each position, as driven and with every leg turned round."""
    forward[0] = backward[0] = 0
    for leg in range(len(path) - 1):
        forward[leg + 1] = forward[leg] + cost[path[leg], path[leg + 1]]
        backward[leg + 1] = backward[leg] + cost[path[leg + 1], path[leg]]


@inlined
def below(count: int) -> int:
    return int(np.random.random() * count)
