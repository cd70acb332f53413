"""The `cost` formulation for assignments: how little a plan in a box of workloads can cost.

A wide box only gets a Lagrangian bound, and is split. A narrow one is searched for a plan at
its bound, then at a slightly higher cost, and so on: a low target rules out most pairs, and
boxes of equal unfairness take turns, the cheapest first.
"""

from dataclasses import dataclass

import numpy as np

from solver.assignment.descent import Descent, Start
from solver.assignment.model import AssignmentModel
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.box import Box
from solver.fairness.box_search import Node, Opening
from solver.fairness.measures import Measure

SLICE_WORK = 2_000_000  # some 50 ms, after which the schedule gets its turn
GROWTH = 1.5  # the target rises faster until each search takes this many times the last
RETREAT = 8  # by which the rise shrinks, once it has led past the root's bound to a long search
FINEST = 8  # boxes and targets gain little from steps under an eighth of a job's use or cost gap
FEW_PLANS = 200_000  # trying them all is quicker than splitting a box that tables cannot see into


@dataclass(frozen=True, eq=False)
class Effort:
    """What has been spent on a box."""

    start: Start
    rise: int = 0  # of the next target above the bound; 0 while the box has no bound of its own
    last_work: int = 0


class BandExaminer:
    """The methods are described in `solver.fairness.box_search.Examiner`."""

    def __init__(
        self, model: AssignmentModel, measure: Measure, archive: Archive, goal: Goal
    ) -> None:
        self._model, self._archive, self._goal = model, archive, goal
        self._weights = np.array(measure.weights, np.int64)
        self._band_is_enough = _follows_band(measure)
        self._descent = descent = Descent(model, self._weights)
        least_use, most_use = (int(pick(model.use).sum()) for pick in (model.least, model.most))
        self._totals = least_use, min(most_use, int(model.capacity.sum()))
        self._finest = max(descent.use_unit, least_use // model.jobs // FINEST)
        self._first_rise = max(descent.cost_unit, int(descent.typical_gap) // FINEST)
        self._paused: Effort | None = None
        self._found = False
        self._next = descent.first_start
        self._cheapest = Effort(descent.first_start, self._first_rise)
        self.work = 0
        archive.raise_cost_bound(descent.least_cost)

    def first_effort(self) -> Effort:
        return Effort(self._cheapest.start)

    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        return self._totals

    def examine(self, node: Node[Effort], budget: int, control: Control) -> list[Opening[Effort]]:
        ceiling = None
        if not self._band_is_enough:
            ceiling = self._archive.wanted(self._goal).ceiling(node.least_cost)
            ceiling = min(ceiling, -node.box.bound(-self._weights))
        budget = min(budget, self._descent.most_cost)
        if node.state.rise:
            openings = [self._deepen(node, budget, ceiling, control)]
        else:
            openings = self._bound(node, budget, ceiling, control)
        return [opening for opening in openings if opening.least_cost <= budget]

    def raise_cost_bound(self, control: Control) -> None:
        """One slice of the search for the least cost, whatever the unfairness."""
        archive = self._archive
        best = archive.efficient.cost if archive.efficient else UNBOUNDED
        node = Node(0, whole_box(self._model), archive.cost_bound, self._cheapest)
        opening = self._deepen(node, best - 1, None, control)
        self._cheapest = opening.state
        archive.raise_cost_bound(opening.least_cost)

    def _bound(
        self, node: Node[Effort], budget: int, ceiling: int | None, control: Control
    ) -> list[Opening[Effort]]:
        self._ask(node, budget, ceiling, control)
        least_cost = max(self._descent.bound, node.least_cost)
        # A plan lowers the target, and pairs ruled out by that may be in a fairer, dearer plan.
        start = self._next._replace(pairs=node.state.start.pairs) if self._found else self._next
        box, seen = node.box, self._weights.copy()
        if ceiling is not None and not self._descent.sees_inside(box):
            choices = np.bincount(start.pairs % self._model.jobs)
            if np.log(choices[choices > 0]).sum() <= np.log(FEW_PLANS):
                return [_opening(least_cost, Effort(start, rise=UNBOUNDED))]
            seen[1:-1] = 0  # with no side rows, a descent sees only the band
        seen[box.high - box.low < self._finest] = 0
        halves = [_opening(least_cost, Effort(start), half) for half in box.halves(seen)]
        return halves or [_opening(least_cost, Effort(start, self._first_rise))]

    def _deepen(
        self, node: Node[Effort], budget: int, ceiling: int | None, control: Control
    ) -> Opening[Effort]:
        descent, effort = self._descent, node.state
        if self._paused is not effort:
            self._ask(node, min(budget, node.least_cost + effort.rise - 1), ceiling, control)
        if not descent.finished:
            self._advance(SLICE_WORK, control)
        start = self._next._replace(pairs=effort.start.pairs)
        if not descent.finished:
            rise, gain = effort.rise // RETREAT, descent.bound - node.least_cost
            if not self._found and self._first_rise <= rise <= gain:
                return _opening(descent.bound, Effort(start, rise))
            self._paused = effort
            return _opening(node.least_cost, effort)
        self._paused = None
        least_cost = max(descent.bound, node.least_cost)
        if self._found and ceiling is None:
            # That is the band's cheapest plan. Only a narrower band can lead to another.
            return Opening(least_cost, Effort(start), priority=least_cost)
        too_slow = not self._found and descent.work < GROWTH * effort.last_work
        rise = min(effort.rise * 2, UNBOUNDED) if too_slow else effort.rise
        return _opening(least_cost, Effort(start, rise, descent.work))

    def _ask(self, node: Node[Effort], target: int, ceiling: int | None, control: Control) -> None:
        """Examines the root of a new descent. With no ceiling, only the box's band counts."""
        self._descent.ask(node.state.start, node.box, target, ceiling)
        self._paused, self._found = None, False
        self._advance(0, control)
        self._next = self._descent.next_start()

    def _advance(self, work: int, control: Control) -> None:
        descent = self._descent
        before = descent.work
        while (owners := descent.advance(before + work, control)) is not None:
            self._archive.offer(self._model.columns(owners))
            self._found = True
        self.work += descent.work - before
        control.check()


def whole_box(model: AssignmentModel) -> Box:
    return Box(np.zeros(model.agents, np.int64), -np.sort(-model.capacity))


def _follows_band(measure: Measure) -> bool:
    """Whether every plan in a band is at most as unfair as the band's own ends."""
    first, *rest = measure.weights
    return first >= 0 and not any(rest[:-1]) and all(last <= 0 for last in rest[-1:])


def _opening(least_cost: int, effort: Effort, box: Box | None = None) -> Opening[Effort]:
    return Opening(least_cost, effort, split=False, box=box, priority=least_cost)
