import math
from functools import cache

import numpy as np
import pytest

from solver.routing.paper import labelling
from solver.routing.paper.labelling import ArcPrices, Labeller
from solver.routing.paper.scanning import Scanner
from solver.routing.rules import NO_LIMIT
from tests.solver import naive, samples
from tests.solver.samples import Sample

BANDS = ["none", "upper", "lower", "both", "soft"]
SEEDS = [*range(40), *range(1000, 1015)]
RUNNING, HALTED = np.zeros(1, np.int64), np.ones(1, np.int64)


@cache
def routes_for(seed, any_order):
    sample = samples.mixed_sample(seed, any_order=any_order)
    return sample, list(naive.routes(sample))


def prices_for(seed, band, any_order=True):
    """Prices that reward some stops and perhaps length itself, with a fifth of the arcs banned."""
    sample, routes = routes_for(seed, any_order)
    random = np.random.default_rng([seed, 2])
    arcs = random.uniform(-0.5, 1) * sample.cost - random.uniform(-5, 30, len(sample.cost))
    arcs[(random.random(arcs.shape) < 0.2) | np.eye(len(arcs), dtype=bool)] = np.inf
    workloads = [naive.workload(sample, route) for route in routes] or [0]
    least, most = sorted(random.choice(workloads, 2).tolist())
    prices = ArcPrices(
        arcs,
        0 if band in ("none", "upper") else least,
        NO_LIMIT if band in ("none", "lower") else most,
        random.uniform(0, 2) if band == "soft" else np.inf,
    )
    best = min([0, *(naive.price(sample, route, *prices) for route in routes)])
    return sample, prices, best


def assert_priced_out(sample, prices, answer):
    values = [naive.price(sample, route, *prices) for route in answer.routes]
    assert all(price < 0 for price in values)
    for route in answer.routes:
        assert sample.demand[list(set(route))].sum() <= sample.capacity
        assert naive.duration(sample, route) <= sample.max_duration
    if answer.bound is not None:
        assert answer.bound == pytest.approx(min([0, *values]))


@pytest.mark.parametrize("band", BANDS)
def test_labelling_finds_the_least_price(band):
    for seed in SEEDS:
        sample, prices, best = prices_for(seed, band)
        answer = Labeller(sample.model).best_routes(prices, NO_LIMIT, RUNNING)
        assert_priced_out(sample, prices, answer)
        assert answer.bound == pytest.approx(best), seed


@cache
def long_routes(timed):
    """One vehicle and unrelated legs, so that the orders of a set compete on every resource."""
    random = np.random.default_rng(int(timed))
    cost, time = random.integers(1, 40, (2, 8, 8)) * (1 - np.eye(8, dtype=np.int64))
    demand, limit = np.array([0, 2, 1, 2, 1, 2, 1, 2]), 120 if timed else NO_LIMIT
    sample = Sample(cost, time, 0 * demand, demand, 10, limit, 1, "distance", any_order=True)
    routes = list(naive.routes(sample))
    paths = np.array([(0, *route, *[0] * (8 - len(route))) for route in routes])
    return sample, paths, np.array([naive.workload(sample, route) for route in routes])


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("band", BANDS)
def test_no_label_is_lost_that_leads_to_the_one_route_that_prices_out(band, timed):
    sample, paths, work = long_routes(timed)
    labeller, random = Labeller(sample.model), np.random.default_rng(0)
    for _ in range(60):
        arcs = random.uniform(-60, -20, (8, 8)) + random.uniform(-0.5, 0.5) * sample.cost
        arcs[random.random(arcs.shape) < 0.1] = np.inf
        np.fill_diagonal(arcs, 0)
        middle = int(random.integers(70, 170))
        least = 0 if band in ("none", "upper") else middle - 5
        most = NO_LIMIT if band in ("none", "lower") else middle + 5
        prices = arcs[paths[:, :-1], paths[:, 1:]].sum(axis=1)
        shortfall = random.uniform(0, 2) if band == "soft" else np.inf
        prices[work < least] += shortfall * (least - work[work < least])
        arcs[0] -= prices[work <= most].min() + 0.001
        np.fill_diagonal(arcs, np.inf)
        answer = labeller.best_routes(ArcPrices(arcs, least, most, shortfall), NO_LIMIT, RUNNING)
        assert answer.bound == pytest.approx(-0.001)


@pytest.mark.parametrize("band", BANDS)
def test_short_memories_only_lower_the_bound(band, monkeypatch):
    monkeypatch.setattr(labelling, "NEIGHBOURS", 2)
    monkeypatch.setattr(labelling, "WIDE_NEIGHBOURS", 3)
    cycles = 0
    for seed in range(20):
        sample, prices, best = prices_for(seed, band)
        answer = Labeller(sample.model).best_routes(prices, NO_LIMIT, RUNNING)
        assert_priced_out(sample, prices, answer)
        assert answer.bound <= best + 1e-9, seed
        cycles += any(len(set(route)) < len(route) for route in answer.routes)
    assert cycles


def test_a_heuristic_round_gives_a_bound_only_when_it_is_true():
    bounds = []
    for seed in SEEDS:
        sample, prices, best = prices_for(seed, BANDS[seed % 5])
        answer = Labeller(sample.model).best_routes(prices, 2, RUNNING)
        assert_priced_out(sample, prices, answer)
        assert answer.bound is None or answer.bound == pytest.approx(best), seed
        bounds.append(answer.bound)
    assert None in bounds and any(bounds)


def test_a_full_pool_or_a_halt_gives_no_bound():
    sample, prices, best = prices_for(1, "none")
    assert -math.inf < best < 0
    cramped = Labeller(sample.model, most_labels=12).best_routes(prices, NO_LIMIT, RUNNING)
    assert_priced_out(sample, prices, cramped)
    assert cramped.bound is None
    assert Labeller(sample.model).best_routes(prices, NO_LIMIT, HALTED).bound is None


@pytest.mark.parametrize("any_order", [True, False])
def test_a_scan_finds_the_least_price(any_order):
    for seed in SEEDS:
        sample, prices, _ = prices_for(seed, BANDS[seed % 4], any_order)
        lightest = sample.demand.sum() - (sample.vehicles - 1) * sample.capacity
        routes = [  # the lists of shortest tours leave out those too light to be in a plan
            route
            for route in routes_for(seed, any_order)[1]
            if any_order or sample.demand[list(route)].sum() >= lightest
        ]
        # A list holds one of a set's equally short orders, so prices must not tell them apart.
        arcs = sample.cost - np.random.default_rng(seed).uniform(0, 30, len(sample.cost))
        prices = prices._replace(arcs=arcs)
        values = [naive.price(sample, route, *prices) for route in routes]
        answer = Scanner(
            sample.context(samples.archive_for(None, 0)), samples.control()
        ).best_routes(prices, 0, RUNNING)
        assert_priced_out(sample, prices, answer)
        assert answer.bound == pytest.approx(min([0, *values])), seed
