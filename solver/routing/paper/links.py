"""Branching decisions on links, and the sums over arcs that they and the cuts are made of.

A link is an arc, or an edge where a route and its reverse are one column.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.master import Solution
from solver.engine.plan import Column
from solver.routing.cuts import Cut
from solver.routing.model import Stops

Link = tuple[int, int]


@dataclass(frozen=True)
class Decisions:
    forbidden: tuple[Link, ...] = ()
    forced: tuple[Link, ...] = ()
    barred: tuple[tuple[int, int], ...] = ()  # (slot, stop)
    cuts: tuple[Cut, ...] = ()


class Arcs(NamedTuple):
    """The arcs of some routes, one route after another."""

    tails: Ints
    heads: Ints
    starts: Ints  # where each route's begin
    counts: Ints

    @classmethod
    def of(cls, columns: Sequence[Column]) -> "Arcs":
        heads = np.fromiter(chain.from_iterable((*column.items, 0) for column in columns), np.int64)
        counts = np.array([len(column.items) + 1 for column in columns], np.int64)
        return cls(
            np.concatenate((heads[-1:], heads[:-1])), heads, counts.cumsum() - counts, counts
        )


def most_inside(cut: Cut) -> int:
    """Arcs with both ends in the set of a capacity cut: one for each stop that is no entry."""
    return cut.mask.bit_count() - cut.routes


def flows(solution: Solution, places: int) -> Floats:
    """How much of each arc the solution drives."""
    arcs, flow = Arcs.of(solution.columns), np.zeros((places, places))
    np.add.at(flow, (arcs.tails, arcs.heads), solution.shares.repeat(arcs.counts))
    return flow


def routes_along(links: Iterable[Link], stops: int, directed: bool) -> list[Stops] | None:
    """The routes whose links between stops are just these, or None if they fork or close a loop."""
    paths: dict[int, Stops] = {stop: (stop,) for stop in range(1, stops + 1)}  # by either end
    for tail, head in links:
        if tail not in paths or head not in paths or paths[tail] is paths[head]:
            return None
        front, back = paths.pop(tail), paths.pop(head)
        if directed and (front[-1], back[0]) != (tail, head):
            return None
        front = front if front[-1] == tail else front[::-1]
        joined = front + (back if back[0] == head else back[::-1])
        paths[joined[0]] = paths[joined[-1]] = joined
    return sorted(set(paths.values()))
