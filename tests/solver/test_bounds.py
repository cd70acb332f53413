import numpy as np
import pytest

from solver.engine.archive import UNBOUNDED
from solver.measures import Measure
from solver.routing.bounds import Bounds
from solver.routing.rules import NO_LIMIT
from tests.solver.naive import all_plans
from tests.solver.samples import KINDS, Sample, sample_of_kind


@pytest.mark.parametrize("balance", ["distance", "duration", "load", "stops"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_plan_beats_a_bound(kind, balance):
    for seed in range(12):
        vehicles = 1 + seed % 4
        longest = 250 if seed % 5 == 0 else NO_LIMIT
        sample = sample_of_kind(
            seed, 5, kind, vehicles, balance, any_order=True, max_duration=longest
        )
        plans = all_plans(sample)
        costs = sorted({cost for cost, _ in plans})
        signed = tuple(np.random.default_rng(seed).integers(-3, 4, vehicles).tolist())
        named = [Measure.named(name, vehicles) for name in ("range", "gini", "longest")]
        for measure in [*named, Measure("weights", signed)] if plans else []:
            bounds = Bounds(sample.model, measure)
            assert bounds.least_cost <= costs[0]
            for budget in (*costs[:3], costs[len(costs) // 2], UNBOUNDED):
                least = min(measure(loads) for cost, loads in plans if cost <= budget)
                assert bounds.least_unfairness(budget) <= least


def on_a_line(positions, vehicles, capacity, balance="distance"):
    places = np.array([0, *positions])
    legs, demand = abs(places[:, None] - places), np.minimum(places, 1)
    return Sample(
        legs, legs, 0 * demand, demand, capacity, NO_LIMIT, vehicles, balance, False
    ).model


def test_the_farthest_round_trip_bounds_the_range():
    bounds = Bounds(on_a_line([1, 2, 3, 50], 3, capacity=4), Measure.named("range", 3))
    assert bounds.least_unfairness(120) == 100 - (120 - 100) // 2


def test_far_stops_that_need_two_vehicles_raise_the_bound():
    bounds = Bounds(on_a_line([1, 2, 50, 50, 50], 3, capacity=2), Measure.named("range", 3))
    assert bounds.least_unfairness(220) == 100 - (220 - 200)


@pytest.mark.parametrize(("name", "least"), [("range", 1), ("gini", 4), ("longest", 3)])
def test_stops_that_do_not_divide_evenly(name, least):
    model = on_a_line(range(1, 11), 4, capacity=10, balance="stops")
    assert Bounds(model, Measure.named(name, 4)).least_unfairness(UNBOUNDED) == least
