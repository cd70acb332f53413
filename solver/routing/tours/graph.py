"""A route as an undirected graph whose Hamiltonian cycles are its visiting orders."""

import numpy as np

from solver.arrays import Ints

BANNED, FREE, FORCED = -1, 0, 1


class Graph:
    """A place whose legs are one-way becomes two nodes, its exit and its entrance, with a forced
    edge between them (Jonker and Volgenant, 1983). Node i is the exit of place i.
    """

    def __init__(self, *matrices: Ints) -> None:
        places = self.places = len(matrices[0])
        if not all(np.array_equal(legs[1:, 1:], legs[1:, 1:].T) for legs in matrices):
            self.split = places
        else:  # open routes differ by direction at the depot alone
            self.split = int(any((legs[0] != legs[:, 0]).any() for legs in matrices))
        self.size = places + self.split
        self.state = self.edges(np.ones((places, places), np.int64)) + BANNED
        np.fill_diagonal(self.state, BANNED)
        exits = np.arange(self.split)
        self.state[exits, exits + places] = self.state[exits + places, exits] = FORCED

    def edges(self, legs: Ints) -> Ints:
        """The legs' values on the graph's edges. A forced edge has the 0 of the diagonal."""
        places, split = self.places, self.split
        values = np.zeros((self.size, self.size), np.int64)
        if split < places:
            values[:places, :places] = legs
            values[:places, 0] = legs[0]
        values[:places, places:] = legs[:, :split]
        values[places:, :places] = legs[:, :split].T
        return values

    def cycle(self, order: Ints) -> Ints:
        """The nodes of a visiting order, from node 0."""
        nodes = [0]
        for place in [*order.tolist(), 0]:
            nodes += [place + self.places, place] if place < self.split else [place]
        return np.array(nodes[:-1])

    def order(self, ends: Ints) -> Ints:
        """The visiting order of the cycle whose edges are the rows of `ends`."""
        nodes = cycles(ends)[0]
        if self.split and nodes[1] == self.places:
            nodes.reverse()
        return np.array([node for node in nodes if 0 < node < self.places])


def cycles(ends: Ints) -> list[list[int]]:
    """The cycles of edges that meet every node twice, each from its lowest node."""
    beside: dict[int, list[int]] = {node: [] for node in range(len(ends))}
    for one, other in ends.tolist():
        beside[one].append(other)
        beside[other].append(one)
    found = []
    while beside:
        nodes = [next(iter(beside))]
        while onward := [node for node in beside.pop(nodes[-1]) if node in beside]:
            nodes.append(onward[0])
        found.append(nodes)
    return found
