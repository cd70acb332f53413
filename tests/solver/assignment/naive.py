"""Seeded small problems, and answers by trying every plan. It imports none of the searches."""

import itertools
import math
from fractions import Fraction

import numpy as np

from solver import AssignmentProblem

KINDS = ("plain", "ties", "barred", "idle", "zero use", "multiples", "huge use", "huge profit")


def small_problem(seed, kind=None):
    """Some have no plan, though none is refused at sight."""
    random = np.random.default_rng(seed)
    kind = kind or KINDS[seed % len(KINDS)]
    agents = int(random.choice([1, 2, 3, 3, 4, 4, 5]))
    jobs = int(random.integers(1, 4)) if kind == "idle" else {1: 6, 2: 11, 3: 8, 4: 7, 5: 6}[agents]
    shape = agents, jobs
    profit = random.integers(0, {"ties": 3, "huge profit": 10**10}.get(kind, 40), shape)
    use = random.integers(1, 10**9 if kind == "huge use" else 25, shape)
    allowed = random.random(shape) < (0.6 if kind == "barred" else 2)
    if kind == "zero use":
        use *= random.random(shape) < 0.6
    if kind == "multiples":
        profit, use = 50 * profit, 15 * use
    room = random.uniform(0.7, 1.8, agents) * (0.6 if seed % 7 == 3 else 1)  # some are tight
    capacity = (use.mean() * jobs / agents * room).astype(int)
    for job, agent in enumerate(random.integers(agents, size=jobs)):
        allowed[agent, job] = True
        capacity[agent] = max(capacity[agent], use[agent, job])
    fitting = np.where(allowed & (use <= capacity[:, None]), use, use.max())
    capacity[0] += max(0, fitting.min(axis=0).sum() - capacity.sum())
    return AssignmentProblem(profit, use, capacity, allowed, sense=["max", "min"][seed // 8 % 2])


def all_plans(problem):
    """Owners, costs (a profit is a negative cost) and workloads, with a line for each plan."""
    agents, jobs = problem.profit.shape
    owners = np.array(list(itertools.product(range(agents), repeat=jobs)))
    loads = np.stack([(owners == agent) @ problem.use[agent] for agent in range(agents)], axis=1)
    valid = (loads <= problem.capacity).all(axis=1)
    if problem.allowed is not None:
        valid &= problem.allowed[owners, range(jobs)].all(axis=1)
    totals = problem.profit[owners, range(jobs)].sum(axis=1)
    return owners[valid], (-totals if problem.sense == "max" else totals)[valid], loads[valid]


def unfairness(loads, objective):
    """`objective` is a name, or weights."""
    if objective == "range":
        return loads.max(axis=1) - loads.min(axis=1)
    if objective == "gini":
        return np.abs(loads[:, :, None] - loads[:, None, :]).sum(axis=(1, 2)) // 2
    if objective == "longest":
        return loads.max(axis=1)
    return np.sort(loads, axis=1)[:, ::-1] @ np.array(objective)


def best_trade_offs(problem, objective, percent):
    """(total, unfairness) from the efficient plan to the fair one."""
    _, costs, loads = all_plans(problem)
    if not len(costs):
        return []
    best, share = abs(int(costs.min())), Fraction(percent, 100)
    limit = math.floor((1 + share) * best)
    if problem.sense == "max":
        limit = -math.ceil((1 - share) * best)
    points = []
    for cost, value in sorted(
        set(zip(costs.tolist(), unfairness(loads, objective).tolist(), strict=True))
    ):
        if cost <= limit and (not points or value < points[-1][1]):
            points.append((abs(cost), value))
    return points
