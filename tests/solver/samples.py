"""Seeded small problems, awkward on purpose, and the comparison with brute force."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver import Options, RoutingProblem
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, now
from solver.measures import Measure
from solver.routing.context import Context
from solver.routing.model import RoutingModel
from solver.routing.rules import NO_LIMIT
from tests.solver import naive

KINDS = ("plane", "open", "one-way", "ties", "timed")
BALANCES = ("distance", "duration", "load", "stops")


@dataclass(frozen=True, eq=False)
class Sample:
    """The raw figures that brute force reads, and the solver's own forms of them."""

    cost: np.ndarray
    time: np.ndarray  # the very same array as `cost`, unless there are travel times
    service: np.ndarray
    demand: np.ndarray
    capacity: int
    max_duration: int
    vehicles: int
    balance: str
    any_order: bool

    @property
    def stops(self):
        return len(self.demand) - 1

    @property
    def problem(self):
        time = None if self.time is self.cost else self.time
        limit = None if self.max_duration == NO_LIMIT else self.max_duration
        given = self.cost, self.demand, self.capacity, self.vehicles, self.service
        return RoutingProblem(*given, time, limit)

    @property
    def options(self):
        return {"balance": self.balance, "order": "any" if self.any_order else "shortest"}

    @cached_property
    def model(self):
        return RoutingModel.of(self.problem, Options(**self.options), self.vehicles)

    def context(self, archive):
        return Context(self.model, archive)


def control(**more):
    return Control(now() + 600, **more)


def routing_sample(seed, stops=6, any_order=None, scale=1):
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
    return Sample(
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


def hurried_sample(seed, stops=6, any_order=False, scale=1):
    """Times that owe nothing to distances, and a limit that many a cheapest order breaks."""
    sample, random = routing_sample(seed, stops, any_order, scale), np.random.default_rng([seed, 9])
    time = random.integers(0, 30 * scale, sample.cost.shape) * (1 - np.eye(stops + 1, dtype=int))
    time = (time + time.T) // 2 if seed % 3 == 0 else time
    usual = (time.mean() + sample.service.mean()) * (stops / sample.vehicles + 1)
    return replace(sample, time=time, max_duration=int(usual * random.uniform(0.85, 1.15)))


def mixed_sample(seed, **shape):
    """Seeds from 1000 up are hurried."""
    if seed < 1000:
        return routing_sample(seed, **shape)
    return hurried_sample(seed, **{"any_order": seed % 4 == 0} | shape)


def sample_of_kind(seed, stops, kind="plane", vehicles=1, balance="distance", **changes):
    """`one-way` and `ties` break the triangle inequality; `timed` has times apart from costs."""
    random = np.random.default_rng(seed)
    square = (stops + 1, stops + 1)
    points = random.integers(0, 100, (stops + 1, 2)) @ [1, 1j]
    cost = np.rint(abs(points[:, None] - points)).astype(np.int64)
    if kind == "open":
        cost[:, 0] = 0
    elif kind == "one-way":
        cost = random.integers(0, 100, square)
    elif kind in ("ties", "timed"):
        cost = random.integers(0, 4, square)
        cost = cost + cost.T
    time = random.integers(1, 30, square) if kind == "timed" else cost
    for legs in (cost, time):
        np.fill_diagonal(legs, 0)
    demand, service = (np.append(0, random.integers(low, 10, stops)) for low in (1, 0))
    capacity = int(min(demand.sum(), demand.sum() // vehicles + 9))
    sample = Sample(cost, time, service, demand, capacity, NO_LIMIT, vehicles, balance, False)
    return replace(sample, **changes)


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
