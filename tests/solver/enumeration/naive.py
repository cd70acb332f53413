"""Slow and plain twins of the list kernels. They import nothing from the solver."""

import itertools
import math

from tests.solver.paper.naive import along, routes, unfairness, workload


def mask(stops):
    return sum(1 << (stop - 1) for stop in stops)


def figures(instance):
    """(mask, cost, workload, load) of every route that the instance's order allows."""
    return {
        (
            mask(route),
            along(instance.cost, route),
            workload(instance, route),
            sum(map(instance.demand.item, route)),
        )
        for route in routes(instance)
    }


def reduced_cost(prices, stops_mask, cost, work):
    earned = prices.route + sum(p for bit, p in enumerate(prices.stops) if stops_mask >> bit & 1)
    for inside, pair, price in zip(prices.cut_masks, prices.cut_pairs, prices.cuts, strict=True):
        earned += price * ((stops_mask & int(inside)).bit_count() > pair)
    for knot, step, bend in zip(prices.knots, prices.steps, prices.bends, strict=True):
        earned += (step + bend * (work - knot)) * (work > knot)
    return cost - earned


def cheapest_way_home(instance, arcs, place, visited):
    """Over elementary paths that fit the vehicle beside `visited`."""
    load = sum(map(instance.demand.item, visited))
    options = [
        arcs[place, stop] + cheapest_way_home(instance, arcs, stop, visited | {stop})
        for stop in range(1, len(arcs))
        if stop not in visited and load + instance.demand[stop] <= instance.capacity
    ]
    return min([arcs[place, 0], *options])


def ng_way_home(arcs, near, steps, left, place, remembered):
    options = [
        arcs[place, stop]
        + ng_way_home(
            arcs, near, steps, left - steps[stop], stop, {place, *remembered} & set(near[stop])
        )
        for stop in range(1, len(arcs))
        if stop != place and stop not in remembered and steps[stop] <= left
    ]
    return min([arcs[place, 0], *options])


def covers(listed, stops, low, high, weights):
    """(cost, unfairness) of every partition into listed routes that lies in the box."""
    for plan in itertools.combinations(listed, len(weights)):
        masks = [route[0] for route in plan]
        if sum(masks) == (1 << stops) - 1 and sum(m.bit_count() for m in masks) == stops:
            ranked = sorted((route[2] for route in plan), reverse=True)
            if all(a <= z <= b for a, z, b in zip(low, ranked, high, strict=True)):
                yield sum(route[1] for route in plan), unfairness(weights, ranked)


def box_points(low, high):
    spans = [range(a, b + 1) for a, b in zip(low, high, strict=True)]
    return [z for z in itertools.product(*spans) if list(z) == sorted(z, reverse=True)]


def fewest_routes(demand, stops_mask, capacity):
    return math.ceil(sum(q for bit, q in enumerate(demand) if stops_mask >> bit & 1) / capacity)
