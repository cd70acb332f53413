"""Seeded small problems, awkward on purpose, and the comparison with brute force."""

import numpy as np

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, now
from solver.fairness.measures import Measure
from solver.routing.model import NO_LIMIT, RoutingModel
from tests.solver.paper import naive

BALANCES = ("distance", "duration", "load", "stops")


def control(**more):
    return Control(now() + 600, **more)


def routing_instance(seed, stops=6, any_order=None, scale=1):
    random = np.random.default_rng(seed)
    vehicles = int(random.choice([1, 2, 2, 3, 3, 3, 4]))

    def legs():
        if random.random() < 0.5:
            points = random.integers(0, 40 * scale, (stops + 1, 2))
            return np.hypot(*(points[:, None] - points).T).round().astype(np.int64).copy()
        matrix = random.integers(0, 30 * scale, (stops + 1, stops + 1))
        matrix *= 1 - np.eye(stops + 1, dtype=np.int64)
        return matrix if random.random() < 0.6 else matrix + matrix.T

    cost = legs()
    time = legs() if random.random() < 0.3 else cost
    if random.random() < 0.2:  # open routes
        cost[:, 0] = time[:, 0] = 0
    demand, service = random.integers(random.integers(0, 2), 9, (2, stops + 1))
    demand[0] = service[0] = 0
    total = int(demand.sum())
    capacity = min(total, max(demand.max(), int(total / vehicles * random.uniform(1.1, 2))))
    usual = (time.mean() + service.mean()) * (stops / vehicles + 1)
    return RoutingModel(
        cost=cost,
        time=time,
        service=service,
        demand=demand,
        capacity=int(capacity),
        max_duration=int(usual * random.uniform(0.9, 1.4)) if random.random() < 0.3 else NO_LIMIT,
        vehicles=vehicles,
        balance=str(random.choice(BALANCES, p=[0.5, 0.2, 0.15, 0.15])),
        any_order=bool(random.random() < 0.5) if any_order is None else any_order,
    )


def measure_for(seed, count, two_ended):
    random = np.random.default_rng([seed, 1])
    name = str(random.choice(["range", "range", "longest", "weights", "gini", "gini"]))
    if name != "weights":
        return Measure.named("range" if two_ended and name == "gini" else name, count)
    weights = random.integers(-3, 4, count)
    if two_ended and count > 1:
        weights[0], weights[1:-1], weights[-1] = abs(weights[0]), 0, -abs(weights[-1])
    return Measure(name, tuple(weights.tolist()))


def archive_for(measure, percent):
    def limit(cost):
        return UNBOUNDED if cost >= UNBOUNDED else cost + abs(cost) * percent // 100

    return Archive(measure, limit)


def assert_as_brute_force(archive, goal, points):
    """The plans with both tie-breaks, the proof, and every bound that was reported on the way."""
    assert goal in archive.settled
    expected = naive.frontier(points, archive.limit)
    found = [(plan.cost, plan.unfairness) for plan in archive.frontier]
    part = {Goal.EFFICIENT: slice(1), Goal.FAIR: slice(-1, None), Goal.FRONTIER: slice(None)}[goal]
    assert found[part] == expected[part]
    if not points:
        return
    assert archive.cost_bound <= expected[0][0]
    if goal is not Goal.EFFICIENT:
        assert archive.bound == expected[-1][1]
    for cost, value in expected:
        bound = archive.bound_within(cost)
        assert bound is None or bound <= value
