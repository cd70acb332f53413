"""The paper's `agent` formulation (section 5.1): a column is all the jobs of one agent."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from solver.arrays import Flags, Floats
from solver.assignment.knapsack import cheapest_jobs
from solver.assignment.model import AssignmentModel
from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.engine.generation import OutOfReach
from solver.engine.master import Solution
from solver.engine.plan import Column
from solver.engine.pricing import Priced, Prices, PricingProblem
from solver.fairness.branch_and_price.formulations import Formulation
from solver.fairness.branch_and_price.nodes import NodeSolver
from solver.fairness.branch_and_price.search import GoalSearch
from solver.fairness.branch_and_price.space import Bands, Space, most_fractional
from solver.options import Options

DEFAULT_ALPHA = 0.0  # the paper's section 5.3

PairDecisions = tuple[tuple[int, int, bool], ...]  # agent, job, and whether the agent takes the job


def solve_agent(
    model: AssignmentModel, archive: Archive, goal: Goal, options: Options, control: Control
) -> None:
    """Settles the goal, or raises `Stopped`. It also returns if HiGHS fails on an LP."""
    formulation = Formulation("agent", archive.measure.vector, model.agents)
    solver: NodeSolver[PairDecisions] = NodeSolver(AgentSpace(model, archive), formulation, archive)
    alpha = DEFAULT_ALPHA if options.alpha is None else options.alpha
    search = GoalSearch(solver, archive, alpha if options.branching == "range" else None)
    with suppress(OutOfReach):
        search.run(goal, control)


class AgentPricer:
    """One exact-weight knapsack for each agent (section 5.2)."""

    efforts = 1

    def __init__(self, model: AssignmentModel, allowed: Flags, bands: Bands) -> None:
        self._model, self._allowed = model, allowed
        self._fixed = allowed & (allowed.sum(axis=0) == 1)
        self._least, self._most = bands.least, np.minimum(bands.most, model.capacity)
        self.lower = self.upper = np.ones(model.jobs)

    def entries(self, columns: Sequence[Column]) -> Floats:
        table = np.zeros((len(columns), self._model.jobs))
        for line, column in zip(table, columns, strict=True):
            line[list(column.items)] = 1
        return table

    def usable(self, columns: Iterable[Column]) -> list[Column]:
        kept = [c for c in columns if self._least[c.slot] <= c.workload <= self._most[c.slot]]
        taken, agents = self.entries(kept) > 0, [column.slot for column in kept]
        breaks = np.where(taken, ~self._allowed[agents], self._fixed[agents]).any(axis=1)
        return [kept[i] for i in np.flatnonzero(~breaks)]

    def problems(self, prices: Prices) -> list[PricingProblem]:
        model = self._model
        values = prices.rows + prices.cost * model.cost + prices.workload[:, None] * model.use
        return [
            PricingProblem(
                agent, partial(self._solve, agent, values[agent], prices.constant[agent])
            )
            for agent in range(model.agents)
        ]

    def _solve(
        self, agent: int, values: Floats, constant: float, effort: int, control: Control
    ) -> Priced:
        use, fixed = self._model.use[agent], self._fixed[agent]
        free, used = np.flatnonzero(self._allowed[agent] & ~fixed), use[fixed].sum()
        band = int(self._least[agent] - used), int(self._most[agent] - used)
        value, chosen = cheapest_jobs(values[free], use[free], *band)
        price = constant + value + values[fixed].sum()
        if price == np.inf:
            return Priced([], 0.0)
        jobs = fixed.copy()
        jobs[free] = chosen
        return Priced([self._model.column(agent, np.flatnonzero(jobs))], price)


class AgentSpace(Space[PairDecisions]):
    """Branches on whether an agent takes a job."""

    root: PairDecisions = ()
    degenerate = True

    def __init__(self, model: AssignmentModel, archive: Archive) -> None:
        self._model, self._archive = model, archive
        self.slots, self.heaviest = model.agents, int(model.capacity.max())
        self.costs, self._totals = model.total_span(model.cost), model.total_span(model.use)

    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        return self._totals

    def pricer(self, decisions: PairDecisions, bands: Bands) -> AgentPricer:
        return AgentPricer(self._model, self._allowed(decisions), bands)

    def offer(self, columns: Sequence[Column], control: Control) -> None:
        self._offer(self._model.owners(columns))

    def branch(
        self, decisions: PairDecisions, solution: Solution, control: Control
    ) -> list[PairDecisions]:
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
            pair = divmod(int(undecided.argmax()), self._model.jobs)
        return [(*decisions, (*pair, takes)) for takes in (True, False)]

    def _offer(self, owners: np.ndarray) -> None:
        if self._model.admits(owners):
            self._archive.offer(self._model.columns(owners))

    def _allowed(self, decisions: PairDecisions) -> Flags:
        allowed = self._model.allowed.copy()
        for agent, job, takes in decisions:
            if takes:
                allowed[:, job] = False
            allowed[agent, job] = takes
        return allowed
