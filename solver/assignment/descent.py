"""The search for the cheapest plan in a workload band, as Python sees it."""

import math
import time
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.assignment import descent_kernel as kernel
from solver.assignment.descent_state import Node, Question, Scratch, Search
from solver.assignment.model import AssignmentModel, typical_gap
from solver.assignment.side_rows import NO_ROWS, side_rows
from solver.engine.archive import UNBOUNDED
from solver.engine.control import Control
from solver.fairness.box import Box

TABLE_CELLS = 1 << 20  # 4 MB. A larger knapsack is bounded by its linear relaxation
SAVED_PRICES = 1 << 21  # 16 MB, of the prices to go back to at each depth
REACH = 0.2  # of the jobs' typical gaps together: steps that aim higher only overshoot
DEAREST = 1000  # times the target: a dearer pair counts as this, or it would blunt the tables


class Start(NamedTuple):
    """What one search hands to the next, in the same band or a narrower one."""

    pairs: Ints  # agent * jobs + job, rising: those that are not ruled out
    prices: Floats  # of the jobs


class Descent:
    """One question at a time: `ask`, then `advance` until it has `finished`.

    The kernel counts costs from each job's least, and all figures in their common divisor.
    """

    def __init__(self, model: AssignmentModel, weights: Ints) -> None:
        self._model, self._weights = model, weights
        self.least_cost = int(model.least(model.cost).sum())
        self.most_cost = int(model.most(model.cost).sum())
        self.cost_unit = _divisor(model.extra_cost[model.allowed])
        self.use_unit = _divisor(model.use[model.allowed])
        self._cost = model.extra_cost.ravel() // self.cost_unit
        self._use = model.use.ravel() // self.use_unit
        self.typical_gap = typical_gap(model.open_cost)
        self._reach = 1 + REACH * model.jobs * self.typical_gap / self.cost_unit
        self.first_start = Start(np.flatnonzero(model.allowed), np.zeros(model.jobs))
        agents, jobs, pairs = model.agents, model.jobs, len(self.first_start.pairs)
        self._most_rows = 4 * agents + 1  # two for each end of each interval, and unfairness
        lines = jobs + self._most_rows
        self._saved_prices = np.zeros((min(jobs, SAVED_PRICES // lines + 1), lines))
        self._node = Node.sized(agents, jobs, pairs, lines)
        self._scratch = Scratch.sized(agents, pairs, lines, TABLE_CELLS)

    def sees_inside(self, box: Box) -> bool:
        """Whether there is room for side rows, and for the exact tables that they need."""
        lines = max(self._model.jobs + 2, self._most_rows)
        return lines * (box.band[1] // self.use_unit + 2 * kernel.LANES) <= TABLE_CELLS

    def ask(self, start: Start, box: Box, target: int, ceiling: int | None = None) -> None:
        """For the cheapest plan in the box's band that costs at most `target`.

        With a `ceiling`, the plan must be at most that unfair, and one outside the box may be
        passed over.
        """
        model, unit = self._model, self.use_unit
        in_units = Box(-(-box.low // unit), box.high // unit)
        least, most = in_units.band
        side = NO_ROWS
        if ceiling is not None and self.sees_inside(box) and (in_units.low <= in_units.high).all():
            side = side_rows(in_units, self._weights, ceiling // unit)
        self._pairs = pairs = start.pairs
        agent = pairs // model.jobs
        extra = (min(target, self.most_cost) - self.least_cost) // self.cost_unit
        self._question = Question(
            agent=agent,
            job=pairs - agent * model.jobs,
            cost=np.minimum(self._cost[pairs], DEAREST * (max(extra, 0) + 1)),
            use=self._use[pairs],
            least=least,
            most=np.minimum(model.capacity // unit, most),
            weights=self._weights,
            reach=self._reach,
            rows=side.rows,
            limits=side.limits,
        )
        registers = np.zeros(kernel.REGISTERS, np.int64)
        registers[kernel.TARGET] = extra
        registers[kernel.CEILING] = UNBOUNDED if ceiling is None else ceiling // unit
        self._search = Search(
            registers=registers,
            dropped=np.full(len(pairs), kernel.ALIVE, np.int64),
            branches=np.zeros(model.jobs, np.int64),
            prices=np.concatenate([start.prices, np.zeros(len(side.limits))]),
            saved_prices=self._saved_prices,
            root_bound=np.zeros(1),
            owners=np.zeros(model.jobs, np.int64),
        )

    def advance(self, until_work: int, control: Control) -> Ints | None:
        """Examines a node at least. Returns a plan if it meets one, and then wants a cheaper."""
        began = time.perf_counter()
        parts = self._question, self._search, self._node, self._scratch
        found = kernel.advance(*parts, until_work, control.halt)
        control.counters.pricing_seconds += time.perf_counter() - began
        return self._search.owners.copy() if found else None

    @property
    def finished(self) -> bool:
        return bool(self._search.registers[kernel.DEPTH] < 0)

    @property
    def work(self) -> int:
        """The items that knapsacks have weighed for this question."""
        return int(self._search.registers[kernel.WORK])

    @property
    def nodes(self) -> int:
        return int(self._search.registers[kernel.NODES])

    @property
    def bound(self) -> int:
        """No plan that was asked for and is made of the start's pairs costs less, at any target."""
        past_target = int(self._search.registers[kernel.TARGET]) + 1
        at_root = math.ceil(min(max(self._search.root_bound[0], 0.0), UNBOUNDED))
        extra = max(at_root, past_target) if self.finished else min(at_root, past_target)
        bound = self.least_cost + extra * self.cost_unit
        return bound if bound <= self.most_cost else UNBOUNDED

    def next_start(self) -> Start:
        """After the root alone: its prices, and the pairs a plan within the target can hold."""
        prices = self._search.prices[: self._model.jobs].copy()
        return Start(self._pairs[self._search.dropped > 0], prices)


def _divisor(figures: Ints) -> int:
    return int(np.gcd.reduce(figures)) or 1
