"""Slow and plain twins, which read an instance's raw arrays and use none of its methods."""

import itertools
import math


def along(legs, route):
    return sum(legs.item(a, b) for a, b in itertools.pairwise((0, *route, 0)))


def duration(instance, route):
    return along(instance.time, route) + sum(map(instance.service.item, route))


def workload(instance, route):
    if instance.balance == "distance":
        return along(instance.cost, route)
    if instance.balance == "duration":
        return duration(instance, route)
    return len(route) if instance.balance == "stops" else sum(map(instance.demand.item, route))


def routes(instance):
    """Every route that one vehicle may drive while the others have a stop each."""
    stops = range(1, len(instance.demand))
    for size in range(1, len(stops) - instance.vehicles + 2):
        for chosen in itertools.combinations(stops, size):
            if sum(instance.demand[stop] for stop in chosen) > instance.capacity:
                continue
            orders = list(itertools.permutations(chosen))
            scores = [(along(instance.cost, one), along(instance.time, one)) for one in orders]
            best = min(scores)
            for order, score in zip(orders, scores, strict=True):
                in_time = duration(instance, order) <= instance.max_duration
                if in_time and (instance.any_order or score == best):
                    yield order


def price(instance, route, arcs, least, most, shortfall):
    work = workload(instance, route)
    if work > most:
        return math.inf
    value = sum(arcs.item(a, b) for a, b in itertools.pairwise((0, *route, 0)))
    return value + shortfall * (least - work) if work < least else value


def unfairness(weights, workloads):
    return sum(w * z for w, z in zip(weights, sorted(workloads, reverse=True), strict=True))


def routing_points(instance, weights):
    """The cost and unfairness of every plan."""
    by_set = {}
    for route in routes(instance):
        figures = (along(instance.cost, route), workload(instance, route))
        by_set.setdefault(frozenset(route), set()).add(figures)

    def splits(left, vehicles):
        if not vehicles or not left:
            yield from [] if vehicles or left else [[]]
            return
        for stops in by_set:
            if min(left) in stops and stops <= left:
                yield from ([by_set[stops], *rest] for rest in splits(left - stops, vehicles - 1))

    return {
        (sum(cost for cost, _ in plan), unfairness(weights, [work for _, work in plan]))
        for split in splits(frozenset(range(1, len(instance.demand))), instance.vehicles)
        for plan in itertools.product(*split)
    }


def assignment_points(instance, weights):
    agents, jobs = instance.cost.shape
    points = set()
    for owners in itertools.product(range(agents), repeat=jobs):
        used = [0] * agents
        for job, agent in enumerate(owners):
            used[agent] += int(instance.use[agent, job])
        allowed = all(instance.allowed[agent, job] for job, agent in enumerate(owners))
        if allowed and all(used <= instance.capacity):
            cost = sum(int(instance.cost[agent, job]) for job, agent in enumerate(owners))
            points.add((cost, unfairness(weights, used)))
    return points


def frontier(points, limit):
    best = []
    for cost, value in sorted(points):
        if cost <= limit and (not best or value < best[-1][1]):
            best.append((cost, value))
    return best
