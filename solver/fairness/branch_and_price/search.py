"""The paper's branch and price, and the follow-up searches for tie-breaks and the frontier."""

from dataclasses import dataclass, replace
from typing import Generic

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.engine.tree import Tree
from solver.fairness.box import Box
from solver.fairness.branch_and_price.branching import layered, split_box
from solver.fairness.branch_and_price.formulations import Target
from solver.fairness.branch_and_price.nodes import NodeSolver, PricedState
from solver.fairness.branch_and_price.space import Decisions


@dataclass(frozen=True)
class TreeNode(Generic[Decisions]):
    bound: int
    box: Box
    state: PricedState[Decisions]
    depth: int = 0  # in the problem's own branches


class BranchAndPrice(Generic[Decisions]):
    """One tree, for the best plan within a target. Without an `alpha`, branching is classical."""

    def __init__(
        self, solver: NodeSolver[Decisions], archive: Archive, target: Target, alpha: float | None
    ) -> None:
        self._solver, self._archive = solver, archive
        self._first_target, self._alpha = target, alpha
        self._space, self._formulation = solver.space, solver.formulation
        box = solver.root_box()
        if target.ceiling < UNBOUNDED:  # a fair big M, for classical branching too
            totals = self._space.totals(archive.cost_bound, solver.target(*target).budget)
            box = box.narrowed(self._formulation.weights, UNBOUNDED, totals) or box
        if target.cheapest:
            bound = max(archive.cost_bound, self._space.costs[0])
        else:
            known = archive.bound_within(target.budget)
            bound = box.bound(self._formulation.weights) if known is None else known
        self._tree = Tree(TreeNode(bound, box, solver.root_state()))

    @property
    def target(self) -> Target:
        """What is left of the first target, given the plans found since."""
        target = self._first_target
        for plan in self._archive.plans:
            if plan.cost <= target.budget and plan.unfairness <= target.ceiling:
                if target.cheapest:
                    return target._replace(budget=plan.cost - 1)
                target = target._replace(ceiling=plan.unfairness - 1)
        return target

    def run(self, control: Control) -> None:
        """On return, no plan lies within `target`."""
        self._tree.run(self._expand, control, self._report)

    def _report(self, bound: int) -> None:
        target = self.target
        bound = min(bound, target.cutoff + 1, UNBOUNDED)
        if not target.cheapest:
            self._archive.raise_bound(bound, target.budget)
        elif target.ceiling >= UNBOUNDED:
            self._archive.raise_cost_bound(bound)

    def _expand(self, node: TreeNode[Decisions], control: Control) -> list[TreeNode[Decisions]]:
        live = self._narrowed(node)
        if live is None:
            return []
        box, target = live.box, self._solver.target(*self.target)
        solved = self._solver.solve(box, live.state, target, live.bound, control)
        node = TreeNode(max(live.bound, solved.bound), box, solved.state, node.depth)
        if node.bound > self._solver.target(*self.target).cutoff:
            return []
        children = []
        if self._alpha is not None:
            alpha = layered(self._alpha, node.depth)
            halves = split_box(self._formulation, box, solved.solution, alpha)
            children = [replace(node, box=half) for half in halves]
        if not children:
            branches = self._space.branch(node.state.decisions, solved.solution, control)
            states = [node.state._replace(decisions=one) for one in branches]
            children = [replace(node, state=state, depth=node.depth + 1) for state in states]
        return [child for child in map(self._narrowed, children) if child]

    def _narrowed(self, node: TreeNode[Decisions]) -> TreeNode[Decisions] | None:
        """The incumbent restricts the workloads (section 3.3, second remark)."""
        target, weights = self._solver.target(*self.target), self._formulation.weights
        if self._alpha is not None:
            least_cost = node.bound if target.cheapest else self._archive.cost_bound
            totals = self._space.totals(least_cost, target.budget)
            box = node.box.narrowed(weights, target.ceiling, totals)
            if box is None:
                return None
            bound = node.bound if target.cheapest else max(node.bound, box.bound(weights))
            node = replace(node, box=box, bound=bound)
        return node if node.bound <= target.cutoff else None


class GoalSearch(Generic[Decisions]):
    """Settles a goal with one tree for each corner of what the archive wants.

    For the fair plan the first tree is the paper's, and proves the least unfairness. The second
    looks for a cheaper plan that is as fair.
    """

    def __init__(
        self, solver: NodeSolver[Decisions], archive: Archive, alpha: float | None
    ) -> None:
        self._solver, self._archive, self._alpha = solver, archive, alpha
        self._empty: list[Target] = []
        self._unfinished: dict[Goal, BranchAndPrice[Decisions]] = {}
        self._least_cost: BranchAndPrice[Decisions] | None = None

    def prove_least_cost(self, control: Control) -> None:
        """The first half of the efficient plan, without the tie-break."""
        target = Target(UNBOUNDED, UNBOUNDED, cheapest=True)
        if self._least_cost is None:
            self._least_cost = BranchAndPrice(self._solver, self._archive, target, None)
        self._least_cost.run(control)

    def run(self, goal: Goal, control: Control) -> None:
        """Raises `Stopped` or `OutOfReach`, and can be run again after the first."""
        while goal not in self._archive.settled:
            if goal not in self._unfinished:
                limit, target = self._archive.limit, self._next_target(goal)
                if target is None:
                    self._archive.explored(goal, UNBOUNDED, limit)
                    continue
                # With no ceiling, the workloads do not matter and there is nothing to split.
                alpha = None if target.ceiling >= UNBOUNDED else self._alpha
                self._unfinished[goal] = BranchAndPrice(self._solver, self._archive, target, alpha)
            self._unfinished[goal].run(control)
            self._empty.append(self._unfinished.pop(goal).target)

    def _next_target(self, goal: Goal) -> Target | None:
        wanted, fair = self._archive.wanted(goal), self._archive.fair
        corners = zip(wanted.costs.tolist(), wanted.unfairness.tolist(), strict=True)
        left = [corner for corner in corners if not self._is_empty(*corner)]
        if not left:
            return None
        budget, ceiling = left[0] if left[0][1] >= UNBOUNDED else left[-1]
        tie_break = fair is not None and ceiling == fair.unfairness and budget < fair.cost
        return Target(budget, ceiling, cheapest=tie_break or ceiling >= UNBOUNDED)

    def _is_empty(self, budget: int, ceiling: int) -> bool:
        bound = self._archive.bound_within(budget)
        if bound is not None and bound > ceiling:
            return True
        return any(target.budget >= budget and target.ceiling >= ceiling for target in self._empty)
