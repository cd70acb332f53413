"""The one brute force for routing. It reads a sample's raw figures, and imports nothing of ours."""

import itertools
import math


def along(legs, route):
    return sum(legs.item(a, b) for a, b in itertools.pairwise((0, *route, 0)))


def duration(sample, route):
    return along(sample.time, route) + sum(map(sample.service.item, route))


def workload(sample, route):
    if sample.balance == "distance":
        return along(sample.cost, route)
    if sample.balance == "duration":
        return duration(sample, route)
    return len(route) if sample.balance == "stops" else load(sample, route)


def load(sample, route):
    return sum(map(sample.demand.item, route))


def score(sample, route):
    """Of two orders of a set, the one with the lesser score is the shorter."""
    return along(sample.cost, route), along(sample.time, route)


def fits(sample, route):
    return load(sample, route) <= sample.capacity and duration(sample, route) <= sample.max_duration


def routes(sample):
    """Every route that one vehicle may drive while the others have a stop each."""
    for size in range(1, sample.stops - sample.vehicles + 2):
        for chosen in itertools.combinations(range(1, sample.stops + 1), size):
            if load(sample, chosen) <= sample.capacity:
                orders = [one for one in itertools.permutations(chosen) if fits(sample, one)]
                scores = [score(sample, one) for one in orders]
                best = min(scores, default=None)
                for order, its in zip(orders, scores, strict=True):
                    if sample.any_order or its == best:
                        yield order


def shortest_score(sample, stops):
    """Of the orders that are in time, or None. It reaches further than permutations do."""
    allowed = sample.max_duration - sum(map(sample.service.item, stops))

    def onward(scores, here, there):
        cost, time = sample.cost.item(here, there), sample.time.item(here, there)
        return [(paid + cost, spent + time) for paid, spent in scores]

    paths = {(frozenset(), 0): [(0, 0)]}
    for _ in stops:
        longer = {}
        for (seen, here), scores in paths.items():
            for there in set(stops) - seen:
                longer.setdefault((seen | {there}, there), []).extend(onward(scores, here, there))
        paths = {key: frontier(scores, math.inf) for key, scores in longer.items()}
    tours = [one for (_, here), scores in paths.items() for one in onward(scores, here, 0)]
    return min((one for one in tours if one[1] <= allowed), default=None)


def price(sample, route, arcs, least, most, shortfall):
    work = workload(sample, route)
    if work > most:
        return math.inf
    value = sum(arcs.item(a, b) for a, b in itertools.pairwise((0, *route, 0)))
    return value + shortfall * (least - work) if work < least else value


def unfairness(weights, workloads):
    return sum(w * z for w, z in zip(weights, sorted(workloads, reverse=True), strict=True))


def all_plans(sample):
    """Each (cost, workloads from the largest) of a valid plan."""
    by_set = {}
    for route in routes(sample):
        figures = (along(sample.cost, route), workload(sample, route))
        by_set.setdefault(frozenset(route), set()).add(figures)

    def splits(left, vehicles):
        if not vehicles or not left:
            yield from [] if vehicles or left else [[]]
            return
        for stops in by_set:
            if min(left) in stops and stops <= left:
                yield from ([by_set[stops], *rest] for rest in splits(left - stops, vehicles - 1))

    return {
        (sum(cost for cost, _ in plan), tuple(sorted((work for _, work in plan), reverse=True)))
        for split in splits(frozenset(range(1, sample.stops + 1)), sample.vehicles)
        for plan in itertools.product(*split)
    }


def routing_points(sample, weights):
    """The cost and unfairness of every plan."""
    return {(cost, unfairness(weights, workloads)) for cost, workloads in all_plans(sample)}


def trade_offs(sample, weights):
    return frontier(routing_points(sample, weights), math.inf)


def frontier(points, limit):
    """The pairs that no other beats on both counts, the cheapest first."""
    best = []
    for cost, value in sorted(points):
        if cost <= limit and (not best or value < best[-1][1]):
            best.append((cost, value))
    return best
