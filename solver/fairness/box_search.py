"""Range and order branching in the `cost` formulation, written once for both problems.

A node is a box on the sorted workloads. Its unfairness bound comes from the box alone; the
problem only has to say how little a plan in the box can cost, or to search the box to the end.
"""

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.engine.tree import Tree
from solver.fairness.box import Box
from solver.fairness.measures import Measure

State = TypeVar("State")


@dataclass(frozen=True)
class Node(Generic[State]):
    bound: int  # on unfairness
    box: Box
    least_cost: int
    state: State  # what the problem hands down, such as duals or the columns still alive


@dataclass(frozen=True)
class Opening(Generic[State]):
    """What is left of a node once it has been examined."""

    least_cost: int
    state: State
    split: bool = True  # False: come back to the same box with this state
    box: Box | None = None  # a smaller box that holds all that is still wanted


class Examiner(Protocol[State]):
    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        """Limits on the sum of all workloads in a plan whose cost lies between these."""

    def examine(self, node: Node[State], budget: int, control: Control) -> list[Opening[State]]:
        """Offers the plans it meets, and returns parts that hold every other wanted plan.

        It is asked only about plans in `node.box` that cost at most `budget`. A box in which
        unfairness is fixed cannot be split, so it comes back until no part is left.
        """


class BoxSearch(Generic[State]):
    def __init__(
        self,
        examiner: Examiner[State],
        archive: Archive,
        goal: Goal,
        measure: Measure,
        box: Box,
        state: State,
    ) -> None:
        self._examiner, self._archive, self._goal = examiner, archive, goal
        self._weights = np.array(measure.weights, np.int64)
        root = Node(box.bound(self._weights), box, archive.cost_bound, state)
        self.tree = Tree(root, self._expand)

    def run(self, control: Control) -> None:
        """Settles the goal, or raises `Stopped` with the bound so far in the archive."""
        self.tree.run(control, lambda bound: self._archive.explored(self._goal, bound))

    def _expand(self, node: Node[State], control: Control) -> list[Node[State]]:
        narrowed = self._narrowed(node.box, node.least_cost, node.state)
        if narrowed is None:
            return []
        budget = self._archive.wanted(self._goal).budget(narrowed.bound)
        children = []
        for opening in self._examiner.examine(narrowed, budget, control):
            least_cost = max(opening.least_cost, node.least_cost)
            left = self._narrowed(opening.box or narrowed.box, least_cost, opening.state)
            if left is not None:
                halves = left.box.halves(self._weights) if opening.split else ()
                children += [self._narrowed(box, least_cost, left.state) for box in halves] or [
                    left
                ]
        return [child for child in children if child]

    def _narrowed(self, box: Box, least_cost: int, state: State) -> Node[State] | None:
        wanted = self._archive.wanted(self._goal)
        budget = wanted.budget(box.bound(self._weights))
        if least_cost > budget or not len(wanted.costs):
            return None
        totals = self._examiner.totals(least_cost, budget)
        smaller = box.narrowed(self._weights, wanted.ceiling(least_cost), totals)
        if smaller is None:
            return None
        bound = smaller.bound(self._weights)
        return (
            Node(bound, smaller, least_cost, state) if least_cost <= wanted.budget(bound) else None
        )
