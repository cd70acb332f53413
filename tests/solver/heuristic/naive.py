"""Seeded instances, and brute force that shares nothing with the searches."""

import itertools
import math

import numpy as np

from solver.routing.model import NO_LIMIT, RoutingModel

KINDS = ("plane", "open", "one-way", "ties", "timed")


def random_instance(seed, stops, kind="plane", vehicles=1, balance="distance", **changes):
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
    total = int(demand.sum())
    fields = {
        "capacity": min(total, total // vehicles + 9),
        "max_duration": NO_LIMIT,
        "any_order": False,
    }
    return RoutingModel(
        cost, time, service, demand, vehicles=vehicles, balance=balance, **(fields | changes)
    )


def score(instance, order):
    legs = list(itertools.pairwise((0, *order, 0)))
    return tuple(sum(int(table[leg]) for leg in legs) for table in (instance.cost, instance.time))


def shortest_score(instance, stops):
    """By dynamic programming on dictionaries, which reaches further than permutations."""

    def extended(value, here, there):
        return value[0] + int(instance.cost[here, there]), value[1] + int(
            instance.time[here, there]
        )

    paths = {(frozenset(), 0): (0, 0)}
    for _ in stops:
        longer = {}
        for (seen, here), value in paths.items():
            for there in set(stops) - seen:
                key = (seen | {there}, there)
                longer[key] = min(extended(value, here, there), longer.get(key, (math.inf,)))
        paths = longer
    return min(extended(value, here, 0) for (_, here), value in paths.items())


def route_outcomes(instance, stops):
    """Each (cost, workload) that one vehicle can have on these stops."""
    load, service = (
        sum(int(each[s]) for s in stops) for each in (instance.demand, instance.service)
    )
    if load > instance.capacity:
        return set()
    scores = {score(instance, order) for order in itertools.permutations(stops)}
    return {
        (
            cost,
            {"distance": cost, "duration": time + service, "load": load}.get(
                instance.balance, len(stops)
            ),
        )
        for cost, time in (scores if instance.any_order else [min(scores)])
        if time + service <= instance.max_duration
    }


def all_plans(instance):
    """Each (cost, workloads from the largest) of a valid plan."""
    outcomes = {}
    plans = set()
    for groups in partitions(list(range(1, instance.stops + 1)), instance.vehicles):
        for group in groups:
            if group not in outcomes:
                outcomes[group] = route_outcomes(instance, group)
        for routes in itertools.product(*(outcomes[group] for group in groups)):
            costs, workloads = zip(*routes, strict=True)
            plans.add((sum(costs), tuple(sorted(workloads, reverse=True))))
    return plans


def partitions(items, count):
    if not 0 < count <= len(items):
        yield from [[]] if count == len(items) else []
        return
    first, rest = items[0], items[1:]
    for groups in partitions(rest, count - 1):
        yield [(first,), *groups]
    for groups in partitions(rest, count):
        for index, group in enumerate(groups):
            yield [*groups[:index], (first, *group), *groups[index + 1 :]]


def trade_offs(instance, weights):
    """The (cost, unfairness) pairs that no other beats on both, cheapest first."""
    points = sorted((cost, int(np.dot(weights, loads))) for cost, loads in all_plans(instance))
    frontier = []
    for point in points:
        if not frontier or point[1] < frontier[-1][1]:
            frontier.append(point)
    return frontier
