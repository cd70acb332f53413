"""Local search for plans of any size. It claims no bound."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.assignment.anneal_kernel import anneal
from solver.assignment.anneal_state import Aim, Finds, Ground, Pace, Walk
from solver.assignment.model import AssignmentModel, typical_gap
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.engine.plan import Plan
from solver.fairness.measures import Measure

CANDIDATES = 10  # agents tried for each job: good plans hardly ever use a worse one
BANDS = 16  # plans kept from one walk, so that it feeds the whole frontier
TOLL_STEPS = 40  # tolls only rank the agents, so rough ones do
# A toll's step grows while it keeps its direction, and shrinks once it has overshot.
FASTER, SLOWER = 1.2, 0.6
# Temperatures, in typical gaps between a job's best two agents. Walks vary them, by up to WARMEST.
HOT, COLD, WARMEST = 0.25, 0.07, 3.0
# Where the inner workloads count too, as for Gini, a walk takes one of these ways to fairness.
WAYS = ("narrow", "gather", "weigh")
SHRINKS = (0.01, 0.2, 0.2)  # mostly a bold band; sometimes the least that would be an advance


class Annealer:
    """It keeps nothing between walks, so threads can share it."""

    def __init__(self, model: AssignmentModel, measure: Measure) -> None:
        self._model = model
        self._weights = np.array(measure.weights, np.int64)
        self._mean_use = max(1.0, float(model.use.mean(where=model.allowed)))
        self._first_toll_step = typical_gap(model.open_cost) / self._mean_use / 4

    def walk(
        self, known: Archive, goal: Goal, moves: int, number: int, control: Control
    ) -> list[Ints]:
        """Valid plans from one walk, which depends on `known`, `number` and the seed alone."""
        model, random = self._model, np.random.default_rng([control.seed, number])
        plan, aim = self._aim(known, goal, random)
        tolled = self._tolled_cost(aim.least, aim.most, control)
        ranking = np.argsort(tolled.T, axis=1, kind="stable")[:, :CANDIDATES]
        allowed = np.take_along_axis(model.allowed.T, ranking, axis=1)
        ground = Ground(
            cost=model.cost,
            use=model.use,
            allowed=model.allowed,
            capacity=model.capacity,
            weights=self._weights,
            candidates=np.ascontiguousarray(np.where(allowed, ranking, ranking[:, :1])),
        )
        gap = typical_gap(tolled)
        heat = gap * WARMEST ** random.random()
        pace = Pace(max(1, moves // model.jobs), HOT * heat, COLD * heat, gap / self._mean_use)
        walk = Walk.empty(model.agents, model.jobs, pace.fine, random)
        costs = (known.plans[0].cost, known.limit) if plan else (0, -1)
        finds = Finds.empty(BANDS, model.jobs, *costs)
        start = model.owners(plan.columns) if plan else ranking[:, 0].copy()
        anneal(ground, aim, pace, start, walk, finds, control.halt)
        return list(finds.owners[finds.cost < UNBOUNDED])

    def _aim(
        self, known: Archive, goal: Goal, random: np.random.Generator
    ) -> tuple[Plan | None, Aim]:
        """The plan to start from, and what to look for."""
        cheapest, weights = known.efficient, self._weights
        if cheapest is None or goal is Goal.EFFICIENT:
            return cheapest, Aim(budget=-UNBOUNDED)
        budget = known.limit
        if goal is Goal.FRONTIER and random.integers(4):  # one in four extends the far end
            budget = int(random.integers(cheapest.cost, known.frontier[-1].cost, endpoint=True))
        plan = known.fairest_within(budget) or cheapest
        first, last = weights[0], weights[-1]
        band_helps = first >= 0 >= last and first != last
        way = random.choice(WAYS) if weights[1:-1].any() else "narrow"
        if not band_helps or way == "weigh":
            return plan, Aim(budget, weighs=True)
        workloads = [column.workload for column in plan.columns]
        if way == "gather":
            least, most = np.quantile(workloads, [0.4, 0.6]).astype(np.int64).tolist()
            return plan, Aim(budget, least, most, has_floor=True, has_top=True, even=True)
        return plan, Aim(
            budget,
            least=min(workloads) if last else 0,
            most=max(workloads) if first else UNBOUNDED,
            has_floor=bool(last),
            has_top=bool(first),
            shrink=float(random.choice(SHRINKS)),
        )

    def _tolled_cost(self, least: int, most: int, control: Control) -> Floats:
        """Cost plus a toll on each agent's use, at which jobs spread over the band unforced."""
        model, jobs = self._model, np.arange(self._model.jobs)
        top = np.minimum(model.capacity, most)
        tolls, last_way = np.zeros(model.agents), np.zeros(model.agents)
        steps = np.full(model.agents, self._first_toll_step)
        tolled = model.open_cost
        for _ in range(TOLL_STEPS):
            owners = tolled.argmin(axis=0)
            loads = np.bincount(owners, model.use[owners, jobs], model.agents)
            way = np.sign(
                loads - loads.clip(np.where(tolls > 0, top, least), np.where(tolls < 0, least, top))
            )
            if not way.any() or control.should_stop():
                break
            steps *= np.where(way * last_way < 0, SLOWER, np.where(way * last_way > 0, FASTER, 1))
            moved = tolls + steps * way
            tolls, last_way = np.where(moved * tolls < 0, 0, moved), way
            tolled = model.open_cost + tolls[:, None] * model.use
        return tolled
