"""Local search for plans of any size. It claims no bound."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.assignment import anneal_kernel as kernel
from solver.assignment.instance import Instance
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.measures import Measure

CANDIDATES = 10
BANDS = 16
TOLL_STEPS = 40
HOT, COLD = 0.5, 0.1
FINE = 1.0
TUNE = np.array([1.05, 0.99, 1.0, 12.0])


class Annealer:
    def __init__(self, instance: Instance, measure: Measure) -> None:
        self._instance = instance
        self._weights = np.array(measure.weights, np.int64)
        self._mean_use = max(1.0, float(instance.use.mean(where=instance.allowed)))
        self._cost = np.where(instance.allowed, instance.extra_cost, np.inf)
        self._gap = _typical_gap(self._cost)

    def tolled(self, least, most, control):
        instance, jobs = self._instance, np.arange(self._instance.jobs)
        most = np.minimum(instance.capacity, most)
        tolls, pace = (
            np.zeros(instance.agents),
            np.full(instance.agents, self._gap / self._mean_use / 4),
        )
        last = np.zeros(instance.agents)
        for _ in range(TOLL_STEPS):
            tolled = self._cost + tolls[:, None] * instance.use
            if control.should_stop():
                break
            owners = tolled.argmin(axis=0)
            loads = np.bincount(owners, instance.use[owners, jobs], instance.agents)
            way = np.sign(
                loads
                - np.where(tolls > 0, most, np.where(tolls < 0, least, loads.clip(least, most)))
            )
            pace *= np.where(way * last < 0, 0.6, np.where(way * last > 0, 1.2, 1))
            moved = tolls + pace * way
            tolls, last = np.where(moved * tolls < 0, 0, moved), way
        return tolled

    def walk(self, archive: Archive, goal: Goal, moves: int, seed, control: Control) -> list[Ints]:
        instance, random = self._instance, np.random.default_rng([control.seed, seed])
        agents, jobs = instance.agents, instance.jobs
        plan, budget = archive.efficient, -UNBOUNDED
        least, most, slides, shrink, weighs = 0, UNBOUNDED, False, 0.0, False
        weights = self._weights
        if plan and goal is not Goal.EFFICIENT:
            budget = archive.limit
            if goal is Goal.FRONTIER:
                budget = int(
                    random.integers(
                        plan.cost,
                        min(budget, archive.plans[-1].cost * 2 - plan.cost + 1 if 0 else budget),
                        endpoint=True,
                    )
                )
            plan = archive.fairest_within(budget)
            loads = [column.workload for column in plan.columns]
            shrink = random.choice([0.01, 0.2, 0.2])
            weighs = bool(
                weights[1:-1].any() and random.random() < 0.5 or weights[0] < 0 or weights[-1] > 0
            )
            if not weighs:
                slides = bool(weights[0] and weights[-1])
                least = max(1, min(loads)) if weights[-1] else 0
                most = max(loads) if weights[0] else UNBOUNDED
        tolled = self.tolled(least, most, control)
        ranking = np.argsort(tolled.T, axis=1, kind="stable")[:, :CANDIDATES]
        ranking = np.where(
            instance.allowed[ranking, np.arange(jobs)[:, None]], ranking, ranking[:, :1]
        )
        gap = _typical_gap(tolled)
        start = instance.owners(plan.columns) if plan else ranking[:, 0].copy()
        ground = kernel.Ground(
            instance.cost,
            instance.use,
            instance.allowed,
            instance.capacity,
            weights,
            np.ascontiguousarray(ranking),
        )
        aim = kernel.Aim(
            budget,
            least,
            most,
            slides,
            float(shrink),
            weighs,
            HOT * gap,
            COLD * gap,
            FINE * gap / self._mean_use,
            TUNE,
        )
        walk = kernel.Walk(
            np.full(jobs, -1),
            np.zeros((agents, jobs), np.int64),
            np.zeros(agents, np.int64),
            np.zeros(jobs, np.int64),
            np.zeros(agents, np.int64),
            np.zeros(agents, np.int64),
            np.full((agents, 3), aim.fine),
            random.integers(UNBOUNDED, size=1),
        )
        lowest = archive.efficient.cost if plan else 0
        finds = kernel.Finds(
            np.zeros((BANDS + 1, jobs), np.int64),
            np.full(BANDS + 1, UNBOUNDED),
            np.full(BANDS + 1, UNBOUNDED),
            lowest,
            archive.limit if plan else -1,
        )
        kernel.anneal(ground, aim, start, walk, finds, max(1, moves // jobs), control.halt)
        return list(finds.owners[finds.cost < UNBOUNDED])


def _typical_gap(cost: Floats) -> float:
    if len(cost) == 1:
        return 1.0
    first, second = np.partition(cost, 1, axis=0)[:2]
    gaps = (second - first)[second < np.inf]
    return float(gaps.mean()) if gaps.any() else 1.0
