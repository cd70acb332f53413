"""The compact formulation (the paper's section 5.1): a binary for each pair, solved by HiGHS."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats, Ints
from solver.assignment.model import AssignmentModel
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, Stopped
from solver.engine.highs import INFINITY, MIP, Outcome, Sparse
from solver.measures import Measure

# Both objectives are whole. HiGHS's bound may overshoot by its tolerances, which this covers.
BOUND_SLACK = 0.01
# Its tolerances are about a millionth of a figure, and from 100,000 its optima can be a step short.
LARGEST_TRUSTED = 5000


def is_trusted(model: AssignmentModel, measure: Measure) -> bool:
    """Whether the figures are small enough for HiGHS's bounds to count as proofs."""
    figures = np.maximum(model.extra_cost, model.use * max(1, *map(abs, measure.weights)))
    return bool(figures.max(where=model.allowed, initial=0) <= LARGEST_TRUSTED)


def solve_compact(model: AssignmentModel, archive: Archive, goal: Goal, control: Control) -> None:
    """Settles the goal, or raises `Stopped`. A plan takes two MIPs: one for its tie-break."""
    program = partial(CompactMip, model, archive)
    if goal is Goal.EFFICIENT:
        program().cheapest(UNBOUNDED, archive.raise_cost_bound, control)
    budget = archive.cost_bound if goal is Goal.EFFICIENT else archive.limit
    while budget >= archive.cost_bound and archive.cost_bound < UNBOUNDED:
        least = program().fairest(budget, control)
        if least == UNBOUNDED or goal is Goal.EFFICIENT:
            break
        cost = program().cheapest(least, lambda bound: None, control)
        if goal is Goal.FAIR and cost <= archive.limit:
            break
        archive.explored(goal, least + 1 if goal is Goal.FRONTIER else least)
        budget = min(cost - 1, archive.limit)
    archive.explored(goal, UNBOUNDED)


class CompactMip:
    """The columns are the allowed pairs, then the workloads, then what unfairness needs."""

    def __init__(self, model: AssignmentModel, archive: Archive) -> None:
        self._model, self._archive = model, archive
        self._mip = MIP()
        self._agents, self._jobs = np.nonzero(model.allowed)
        self._pairs = self._add_columns(len(self._jobs), 1, whole=True)
        self._workloads = self._add_columns(model.agents, model.capacity, whole=True)
        self._least_cost = int(model.least(model.cost).sum())
        self._extra_cost = model.extra_cost[model.allowed]
        by_job = np.argsort(self._jobs, kind="stable")
        starts = np.searchsorted(self._jobs[by_job], np.arange(model.jobs + 1))
        self._mip.add_rows(1, 1, Sparse(starts, by_job, 1))
        for agent, workload in enumerate(self._workloads):
            own = self._pairs[self._agents == agent]
            self._add_row(0, 0, [*own, workload], [*model.use[agent, self._jobs[own]], -1])

    def cheapest(self, ceiling: int, report: Callable[[int], None], control: Control) -> int:
        """The least cost of a plan at most `ceiling` unfair, or UNBOUNDED."""
        if ceiling < UNBOUNDED:
            self._add_row(-INFINITY, ceiling, *self._unfairness())
        self._mip.set_costs(self._pairs, self._extra_cost)
        least = self._solve(self._least_cost, report, control)
        met = [plan.cost for plan in self._archive.plans if plan.unfairness <= ceiling]
        return _confirmed(least, min(met, default=UNBOUNDED))

    def fairest(self, budget: int, control: Control) -> int:
        """The least unfairness of a plan that costs at most `budget`, or UNBOUNDED."""
        if budget < UNBOUNDED:
            self._add_row(-INFINITY, budget - self._least_cost, self._pairs, self._extra_cost)
        self._mip.set_costs(*self._unfairness())
        least = self._solve(0, lambda bound: self._archive.raise_bound(bound, budget), control)
        met = self._archive.fairest_within(budget)
        return _confirmed(least, met.unfairness if met else UNBOUNDED)

    def _solve(self, offset: int, report: Callable[[int], None], control: Control) -> int:
        def whole(bound: float) -> int:
            return UNBOUNDED if bound == INFINITY else offset + math.ceil(bound - BOUND_SLACK)

        result = self._mip.solve(
            control, on_solution=self._offer, on_bound=lambda bound: report(whole(bound))
        )
        if result.outcome is Outcome.UNFINISHED:
            raise Stopped
        report(whole(result.bound))
        return whole(result.bound)

    def _offer(self, values: Floats) -> None:
        chosen = values[self._pairs] > 0.5
        owners = np.full(self._model.jobs, -1, np.int64)
        owners[self._jobs[chosen]] = self._agents[chosen]
        if self._model.admits(owners):
            self._archive.offer(self._model.columns(owners))

    def _unfairness(self) -> tuple[Ints, Floats]:
        """Columns and coefficients. Weights on ranks are weights on sums of the k largest."""
        terms = []
        steps = -np.diff([*self._archive.measure.weights, 0])
        for count in np.flatnonzero(steps) + 1:
            step = steps[count - 1]
            columns, values = self._sum_of_largest(int(count), minimised=step > 0)
            terms.append((columns, step * np.asarray(values)))
        total = np.zeros(self._mip.columns)
        for columns, values in terms:
            total[columns] += values
        return np.flatnonzero(total), total[total != 0]

    def _sum_of_largest(self, count: int, minimised: bool) -> tuple[list[int], list[int]]:
        workloads, capacity = self._workloads, self._model.capacity
        agents = len(workloads)
        if count == agents:
            return [*workloads], [1] * agents
        if not minimised:  # the solver picks the workloads that count, and wants the largest
            picked = self._add_columns(agents, 1, whole=True)
            counted = self._add_columns(agents, capacity)
            self._add_row(count, count, picked, 1)
            self._add_at_most_zero([counted, workloads], [1, -1])
            self._add_at_most_zero([counted, picked], [1, -capacity])
            return [*counted], [1] * agents
        (level,) = self._add_columns(1, capacity.max(), whole=True)
        if count == 1:
            self._add_at_most_zero([workloads, level], [1, -1])
            return [level], [1]
        if count == agents - 1:  # all but the shortest
            self._add_at_most_zero([level, workloads], [1, -1])
            return [*workloads, level], [1] * agents + [-1]
        excess = self._add_columns(agents, capacity)
        self._add_at_most_zero([workloads, level, excess], [1, -1, -1])
        return [*excess, level], [1] * agents + [count]

    def _add_columns(self, count: int, upper: ArrayLike, whole: bool = False) -> Ints:
        columns = np.arange(self._mip.columns, self._mip.columns + count)
        self._mip.add_columns(np.zeros(count), 0, upper)
        if whole:
            self._mip.make_integer(columns)
        return columns

    def _add_row(self, lower: float, upper: float, columns: ArrayLike, values: ArrayLike) -> None:
        self._mip.add_rows(lower, upper, Sparse([0, np.size(columns)], columns, values))

    def _add_at_most_zero(self, columns: list[ArrayLike], values: list[ArrayLike]) -> None:
        """One row for each agent. Each term is given for every agent, or once for all."""
        agents = self._model.agents
        indices, entries = (
            np.stack([np.broadcast_to(term, agents) for term in terms], axis=1).ravel()
            for terms in (columns, values)
        )
        starts = np.arange(agents + 1) * len(columns)
        self._mip.add_rows(-INFINITY, 0, Sparse(starts, indices, entries))


def _confirmed(claimed: int, met: int) -> int:
    """HiGHS's optimum counts only if a plan has that value in exact arithmetic."""
    if claimed != met:
        raise Stopped
    return claimed
