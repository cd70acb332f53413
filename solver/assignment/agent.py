"""The paper's `agent` formulation (section 5.1): a column is all the jobs of one agent."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from solver.arrays import Flags, Floats
from solver.assignment.instance import Instance
from solver.assignment.knapsack import cheapest_jobs
from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.engine.generation import OutOfReach
from solver.engine.master import Solution
from solver.engine.plan import Column
from solver.engine.pricing import Priced, Prices, PricingProblem
from solver.fairness.measures import Measure
from solver.fairness.priced.formulations import Formulation
from solver.fairness.priced.nodes import NodeSolver
from solver.fairness.priced.search import GoalSearch
from solver.fairness.priced.space import Windows, most_fractional
from solver.options import Options

DEFAULT_ALPHA = 0.0  # the paper's section 5.3

Decisions = tuple[tuple[int, int, bool], ...]  # agent, job, and whether the agent takes the job


def solve_agent(
    instance: Instance,
    measure: Measure,
    archive: Archive,
    goal: Goal,
    options: Options,
    control: Control,
) -> None:
    """Settles the goal, or raises `Stopped`. It also returns if HiGHS fails on an LP."""
    formulation = Formulation("agent", np.array(measure.weights, np.int64), instance.agents)
    solver: NodeSolver[Decisions] = NodeSolver(AgentSpace(instance, archive), formulation, archive)
    alpha = DEFAULT_ALPHA if options.alpha is None else options.alpha
    with suppress(OutOfReach):
        GoalSearch(solver, archive, alpha if options.branching == "range" else None).run(
            goal, control
        )


class AgentPricer:
    """One exact-weight knapsack for each agent (section 5.2)."""

    efforts = 1

    def __init__(self, instance: Instance, allowed: Flags, windows: Windows) -> None:
        self._instance, self._allowed = instance, allowed
        self._fixed = allowed & (allowed.sum(axis=0) == 1)
        self._least, self._most = windows.least, np.minimum(windows.most, instance.capacity)
        self.lower = self.upper = np.ones(instance.jobs)

    def entries(self, columns: Sequence[Column]) -> Floats:
        table = np.zeros((len(columns), self._instance.jobs))
        for line, column in zip(table, columns, strict=True):
            line[list(column.items)] = 1
        return table

    def usable(self, columns: Iterable[Column]) -> list[Column]:
        kept = [c for c in columns if self._least[c.slot] <= c.workload <= self._most[c.slot]]
        taken, agents = self.entries(kept) > 0, [column.slot for column in kept]
        breaks = np.where(taken, ~self._allowed[agents], self._fixed[agents]).any(axis=1)
        return [kept[i] for i in np.flatnonzero(~breaks)]

    def problems(self, prices: Prices) -> list[PricingProblem]:
        instance = self._instance
        values = prices.rows + prices.cost * instance.cost + prices.workload[:, None] * instance.use
        return [
            PricingProblem(
                agent, partial(self._solve, agent, values[agent], prices.constant[agent])
            )
            for agent in range(instance.agents)
        ]

    def _solve(
        self, agent: int, values: Floats, constant: float, effort: int, control: Control
    ) -> Priced:
        use, fixed = self._instance.use[agent], self._fixed[agent]
        free, used = np.flatnonzero(self._allowed[agent] & ~fixed), use[fixed].sum()
        window = int(self._least[agent] - used), int(self._most[agent] - used)
        value, chosen = cheapest_jobs(values[free], use[free], *window)
        price = constant + value + values[fixed].sum()
        if price == np.inf:
            return Priced([], 0.0)
        jobs = fixed.copy()
        jobs[free] = chosen
        return Priced([self._instance.column(agent, np.flatnonzero(jobs))], price)


class AgentSpace:
    """Branches on whether an agent takes a job."""

    root: Decisions = ()
    degenerate = True

    def __init__(self, instance: Instance, archive: Archive) -> None:
        self._instance, self._archive = instance, archive
        self.slots, self.heaviest = instance.agents, int(instance.capacity.max())
        self.costs, self._totals = (
            (int(instance.least(table).sum()), int(instance.most(table).sum()))
            for table in (instance.cost, instance.use)
        )

    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        return self._totals

    def pricer(self, decisions: Decisions, windows: Windows) -> AgentPricer:
        return AgentPricer(self._instance, self._allowed(decisions), windows)

    def starts(self, columns: Iterable[Column]) -> list[Column]:
        return list(columns)

    def is_real(self, column: Column) -> bool:
        return True

    def offer(self, columns: Sequence[Column], control: Control) -> None:
        self._offer(self._instance.owners(columns))

    def tighten(self, decisions: Decisions, solution: Solution) -> None:
        return None

    def branch(self, decisions: Decisions, solution: Solution, control: Control) -> list[Decisions]:
        allowed = self._allowed(decisions)
        shares = np.where(allowed, 0.0, -1.0)
        for column, share in zip(solution.columns, solution.shares, strict=True):
            shares[column.slot, list(column.items)] += share
        undecided = np.where(allowed.sum(axis=0) > 1, shares, -1)
        pair = most_fractional(undecided)
        if pair is None:
            self._offer(shares.argmax(axis=0))
            if undecided.max() < 0:
                return []
            pair = divmod(int(undecided.argmax()), self._instance.jobs)
        return [(*decisions, (*pair, takes)) for takes in (True, False)]

    def _offer(self, owners: np.ndarray) -> None:
        if self._instance.admits(owners):
            self._archive.offer(self._instance.columns(owners))

    def _allowed(self, decisions: Decisions) -> Flags:
        allowed = self._instance.allowed.copy()
        for agent, job, takes in decisions:
            if takes:
                allowed[:, job] = False
            allowed[agent, job] = takes
        return allowed
