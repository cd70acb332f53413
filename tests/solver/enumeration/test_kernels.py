"""Each list kernel against its naive twin."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver.engine.archive import UNBOUNDED, Goal, Wanted
from solver.fairness.box import Box
from solver.routing.enumeration.completions import blank_table, fill_table, memory_of
from solver.routing.enumeration.cover import find_covers
from solver.routing.enumeration.cuts import capacity_cuts, subset_row_cuts
from solver.routing.enumeration.orders import ALL_THE_WORK, every_order, order_of
from solver.routing.enumeration.prices import Prices, promising
from solver.routing.enumeration.pruned import PrunedLister
from solver.routing.enumeration.relaxation import Priced
from solver.routing.enumeration.routes import RouteList, stops_in
from solver.routing.enumeration.sets import count_sets, fleet_of, list_routes
from solver.routing.model import NO_LIMIT
from tests.solver.enumeration import naive
from tests.solver.paper.cases import control, measure_for, routing_instance
from tests.solver.paper.naive import along, frontier, workload

SEEDS = range(40)


def rows(routes):
    return list(zip(*(part.tolist() for part in routes), strict=True))


def random_prices(seed, instance, with_knots=False):
    random, scale = np.random.default_rng([seed, 2]), instance.cost.mean()
    pairs = random.integers(0, 2, 3).astype(np.uint64)
    prices = Prices.of_stops(random.uniform(-0.2, 2, instance.stops) * scale)._replace(
        route=random.uniform(-1, 1) * scale,
        cut_masks=random.integers(1, 1 << instance.stops, 3).astype(np.uint64),
        cut_pairs=pairs,
        cuts=random.uniform(0, scale, 3) * np.where(pairs, -1, 1),
    )
    if not with_knots:
        return prices
    steps, bends = random.normal(size=(2, 2))
    return prices._replace(knots=random.integers(0, 60, 2), steps=steps, bends=bends)


def random_band(seed, figures):
    workloads = [route[2] for route in figures] or [0]
    return tuple(sorted(np.random.default_rng([seed, 3]).choice(workloads, 2).tolist()))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_full_list_holds_each_usable_set_once_with_its_shortest_tour(seed):
    instance = routing_instance(seed, any_order=False)
    usable = [route for route in naive.figures(instance) if route[3] >= instance.least_load]
    assert sorted(rows(list_routes(instance, control()))) == sorted(usable)


@pytest.mark.parametrize("seed", SEEDS)
def test_sets_are_counted_by_size(seed):
    instance = replace(routing_instance(seed, any_order=False), max_duration=NO_LIMIT)
    sizes = np.bincount([route[0].bit_count() for route in naive.figures(instance)])
    cells = int(sizes @ np.arange(len(sizes)))
    assert count_sets(instance, cells).tolist() == sizes.tolist()
    assert count_sets(instance, cells - 1) is None


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scan_prices_every_kind_of_row(seed):
    instance = replace(routing_instance(seed, stops=11), max_duration=NO_LIMIT)
    routes, prices = list_routes(instance, control()), random_prices(seed, instance, True)
    expected = [naive.reduced_cost(prices, *route[:3]) for route in rows(routes)]
    reduced = prices.reduced_costs(routes)
    assert reduced == pytest.approx(expected)
    best = promising(routes, reduced, 0.0, 7)
    assert (reduced[best] < 0).all()
    assert reduced[best].min(initial=0) == reduced.min(initial=0)


@pytest.mark.parametrize("detailed", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_pruned_listing_misses_no_route_under_the_threshold(seed, detailed):
    instance = routing_instance(seed, any_order=False, scale=10 ** (seed % 3 * 3))
    figures, prices = naive.figures(instance), random_prices(seed, instance)
    low, high = band = random_band(seed, figures)

    def price(route):
        lacking = max(0, low - route[2])
        if route[2] > high or (lacking and instance.work_per_cost != 1):
            return np.inf
        return naive.reduced_cost(prices, route[0], route[1] + lacking, 0)

    threshold = np.median([price(r) for r in figures if price(r) < np.inf] or [0]) + 0.01
    lister = PrunedLister(instance, fleet_of(instance))
    lister.aim(prices, band, True, control(), detailed)
    listed = lister.every(threshold, 10**6, control()).routes
    assert sorted(rows(listed)) == sorted(r for r in figures if price(r) <= threshold)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wide_beam_finds_the_best_route_and_prices_it_truly(seed):
    instance = replace(routing_instance(seed, any_order=True), max_duration=NO_LIMIT)
    prices = Prices.of_stops(random_prices(seed, instance).stops)
    lister = PrunedLister(instance, fleet_of(instance))
    lister.aim(prices, (0, instance.most_workload), False, control())
    found, reduced = lister.some(np.inf, 2000, control())
    for route, order, price in zip(rows(found.routes), found.orders, reduced, strict=True):
        stops = order[order > 0].tolist()
        assert route[:3] == (
            naive.mask(stops),
            along(instance.cost, stops),
            workload(instance, stops),
        )
        assert price == pytest.approx(naive.reduced_cost(prices, *route[:3]))
    best = min(naive.reduced_cost(prices, *route[:3]) for route in naive.figures(instance))
    assert reduced.min() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_completion_bounds_are_ng_paths_and_never_pass_an_elementary_one(seed):
    instance = routing_instance(seed, stops=5)
    instance = replace(instance, demand=instance.demand * 1000 + np.minimum(np.arange(6), 1) * seed)
    instance = replace(instance, capacity=int(instance.demand.max() * 2))
    arcs = instance.cost - np.append(0, random_prices(seed, instance).stops)
    memory = memory_of(instance, 2)
    table = blank_table(memory, 1)[0]
    fill_table(memory, arcs, table, np.empty(6))
    for place, known in itertools.product(range(1, 6), range(4)):
        remembered = {int(stop) for bit, stop in enumerate(memory.near[place]) if known >> bit & 1}
        left = min(len(table) - 1, 4 * memory.steps[1:].min())
        twin = naive.ng_way_home(arcs, memory.near.tolist(), memory.steps, left, place, remembered)
        assert table[left, place, known] == pytest.approx(twin, abs=1e-3)
        spare = instance.capacity - instance.demand[[place, *remembered]].sum()
        if spare >= 0:
            truth = naive.cheapest_way_home(instance, arcs, place, {place, *remembered})
            assert table[memory.steps_left[spare >> memory.shift], place, known] <= truth + 1e-3


@pytest.mark.parametrize("seed", SEEDS)
def test_each_workload_of_a_set_is_listed_at_its_least_cost(seed):
    instance = routing_instance(seed, any_order=True)
    sets = list_routes(replace(instance, max_duration=NO_LIMIT), control())
    low, high = band = random_band(seed, naive.figures(instance))
    most = dict(zip(sets.masks.tolist(), (sets.cost + 25).tolist(), strict=True))
    cheapest = {}
    for mask, cost, work, load in sorted(naive.figures(instance), reverse=True):
        if low <= work <= high and cost <= most.get(mask, -1):
            cheapest[mask, work] = (mask, cost, work, load)
    routes = every_order(instance, sets, sets.cost + 25, band, 10**4, ALL_THE_WORK, control())
    assert sorted(rows(routes)) == sorted(cheapest.values())
    for index, route in enumerate(rows(routes)[:5]):
        order = order_of(instance, routes.take(slice(index, index + 1)), control())
        assert route[:3] == (
            naive.mask(order),
            along(instance.cost, order),
            workload(instance, order),
        )
    if routes.size:
        assert every_order(instance, sets, sets.cost + 25, band, 10**4, 0, control()) is None


@pytest.mark.parametrize("goal", Goal)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_cover_search_finds_what_is_wanted_in_a_box(seed, goal):
    instance = routing_instance(seed, any_order=False)
    routes, weights = list_routes(instance, control()), measure_for(seed, instance.vehicles, False)
    box = Box.spanning(instance.vehicles, 0, instance.most_workload)
    box = box.split(seed % instance.vehicles, random_band(seed, rows(routes))[seed % 2])[
        seed % 3 % 2
    ]
    everything = Wanted(np.array([UNBOUNDED]), np.array([UNBOUNDED]))
    priced = Priced(routes, routes.cost.astype(float), -0.5)
    found = find_covers(
        instance, priced, box, np.array(weights.weights), everything, goal, 10**9, control().halt
    )
    points = [(int(plan.cost.sum()), weights(plan.workload.tolist())) for plan in found.plans]
    truth = frontier(naive.covers(rows(routes), 6, *box, weights.weights), UNBOUNDED)
    part = {Goal.EFFICIENT: slice(1), Goal.FAIR: slice(-1, None), Goal.FRONTIER: slice(None)}[goal]
    assert found.finished
    assert frontier(points, UNBOUNDED) == truth[part]


def test_a_cover_search_that_runs_out_of_work_does_not_claim_to_be_finished():
    instance = replace(routing_instance(0, stops=9), vehicles=3, capacity=99, max_duration=NO_LIMIT)
    routes, box = list_routes(instance, control()), Box.spanning(3, 0, instance.most_workload)
    everything = Wanted(np.array([UNBOUNDED]), np.array([UNBOUNDED]))
    asked = (Priced(routes, np.zeros(routes.size), 0.0), box, np.array([1, 0, -1]), everything)
    assert not find_covers(instance, *asked, Goal.FAIR, 100, control().halt).finished
    assert not find_covers(instance, *asked, Goal.FAIR, 10**9, np.ones(1, np.int64)).finished


@pytest.mark.parametrize("seed", range(10))
def test_cuts_are_valid_and_violated(seed):
    # Three stops, no more than two of which fit a vehicle, covered by half of each pair.
    random = np.random.default_rng(seed)
    demand, (a, b, c, *others) = random.integers(4, 6, 7), random.permutation(7) + 1
    used = [(a, b), (b, c), (a, c), *((stop,) for stop in others)]
    masks = np.array([naive.mask(route) for route in used], np.uint64)
    usage = np.array([0.5] * 3 + [1.0] * 4)
    loaded, triples = capacity_cuts(masks, usage, demand, 10), subset_row_cuts(masks, usage, 7)
    assert [stops_in(cut.mask) for cut in triples] == [tuple(sorted((a, b, c)))]
    assert triples[0].mask in [cut.mask for cut in loaded]
    for cut in loaded:
        assert cut.routes == naive.fewest_routes(demand, cut.mask, 10)
        assert usage[masks & np.uint64(cut.mask) > 0].sum() < cut.routes


def test_a_mask_holds_the_sixty_fourth_stop():
    routes = RouteList(np.array([1 << 63 | 1], np.uint64), *np.full((3, 1), 100))
    assert stops_in(routes.masks[0]) == (1, 64)
    assert Prices.of_stops(np.arange(1.0, 65)).reduced_costs(routes).tolist() == [35]
