"""The `cost` formulation by column generation: says how little a plan in a box can cost."""

from typing import Generic

import numpy as np

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.engine.plan import Column
from solver.fairness.box import Box
from solver.fairness.box_search import Node, Opening
from solver.fairness.branch_and_price.nodes import NodeSolver, PricedState
from solver.fairness.branch_and_price.space import Decisions


class PricedExaminer(Generic[Decisions]):
    """Splits a box until it is narrower than a share `alpha` of its workloads, then branches.

    A soft band is hardened once the box is narrow.
    """

    def __init__(
        self, solver: NodeSolver[Decisions], archive: Archive, goal: Goal, alpha: float
    ) -> None:
        self._solver, self._archive, self._goal, self._alpha = solver, archive, goal, alpha
        self._space, self._weights = solver.space, solver.formulation.weights
        self.totals, self._may_harden = solver.space.totals, True

    def examine(
        self, node: Node[PricedState[Decisions]], budget: int, control: Control
    ) -> list[Opening[PricedState[Decisions]]]:
        box, soft, wide = node.box, node.state.soft or not self._may_harden, self._is_wide(node.box)
        target = self._solver.target(budget, UNBOUNDED, cheapest=True)
        # A wide box is split whatever its bound, once the LP shows that it cannot be pruned.
        enough = target.budget if wide else node.least_cost
        solved = self._solver.solve(box, node.state._replace(soft=soft), target, enough, control)
        bound, state = max(solved.bound, node.least_cost), solved.state
        if bound > min(target.budget, self._archive.wanted(self._goal).budget(node.bound)):
            return []
        self._may_harden &= soft or solved.finished
        if wide:
            return [Opening(bound, state)]
        if soft and self._may_harden and not all(map(self._space.is_real, solved.solution.columns)):
            real = tuple(filter(self._space.is_real, state.columns))
            return [Opening(bound, PricedState(state.decisions, real, soft=False), split=False)]
        if solved.whole and self._is_beaten(solved.solution.columns) and box.halves(self._weights):
            return [Opening(bound, state)]
        branches = self._space.branch(state.decisions, solved.solution, control)
        return [Opening(bound, state._replace(decisions=one), split=False) for one in branches]

    def _is_wide(self, box: Box) -> bool:
        widths = (box.high - box.low)[np.flatnonzero(self._weights)]
        return bool(widths.max(initial=0) > self._alpha * box.band[1])

    def _is_beaten(self, columns: list[Column]) -> bool:
        """Whether this solution is too unfair to be wanted, which only a smaller box can show."""
        unfairness = self._archive.measure([column.workload for column in columns])
        cost = sum(column.cost for column in columns)
        return cost > self._archive.wanted(self._goal).budget(unfairness)
