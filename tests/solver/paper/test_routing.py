import itertools
from contextlib import suppress
from functools import partial

import numpy as np
import pytest

from solver import InputError, Options, RoutingProblem, frontier, solve, validate
from solver.engine.archive import Goal
from solver.engine.control import Stopped
from solver.measures import Measure
from solver.routing.paper import labelling
from solver.routing.paper import search as search_module
from solver.routing.paper.search import PricedSearch
from tests.solver import naive, samples

METHODS = [
    (formulation, branching, pricing)
    for formulation in ("cost", "vehicle", "last-customer", "order")
    for branching in ("range", "classical")
    for pricing in ("labelling", "list")
    if (formulation, branching) != ("cost", "classical")
]


def prepared(sample, measure, percent=25, **method):
    archive = samples.archive_for(measure, percent)
    return archive, PricedSearch(sample.context(archive), Options(**method))


def check_seed(seed, formulation, branching, pricing, make=samples.routing_sample, **shape):
    sample = make(seed, **shape)
    two_ended = formulation in ("vehicle", "last-customer")
    measure = samples.measure_for(seed, sample.vehicles, two_ended)
    method = {"formulation": formulation, "branching": branching, "pricing": pricing}
    archive, search = prepared(sample, measure, alpha=(None, 0, 0.3)[seed % 3], **method)
    points = naive.routing_points(sample, measure.weights)
    # Every fifth search starts with no plan at all.
    for goal in [Goal.EFFICIENT] * bool(seed % 5) + [Goal.FAIR if seed % 4 else Goal.FRONTIER]:
        search.run(goal, samples.control())
        samples.assert_as_brute_force(archive, goal, points)


@pytest.mark.parametrize("method", METHODS, ids="-".join)
def test_every_method_gives_brute_forces_plans(method):
    first = 100 * METHODS.index(method)
    for seed in range(first, first + 8):
        check_seed(seed, *method)


@pytest.mark.parametrize("method", METHODS[::2], ids="-".join)
def test_routes_with_cycles_are_branched_away(method, monkeypatch):
    monkeypatch.setattr(labelling, "NEIGHBOURS", 1)
    monkeypatch.setattr(labelling, "WIDE_NEIGHBOURS", 2)
    for seed in range(2000, 2003):
        check_seed(seed, *method, stops=5)


@pytest.mark.parametrize("method", METHODS[::2], ids="-".join)
def test_figures_beyond_the_lps_tolerances_stay_exact(method):
    for seed in range(3000, 3003):
        check_seed(seed, *method, stops=5, scale=10**8)


@pytest.mark.parametrize("method", METHODS, ids="-".join)
def test_every_method_keeps_a_set_whose_cheapest_order_takes_too_long(method):
    first = 5000 + 100 * METHODS.index(method)
    for seed in range(first, first + 5):
        check_seed(seed, *method, make=samples.hurried_sample, stops=5)


def test_soft_bands_lose_no_plan(monkeypatch):
    monkeypatch.setattr(search_module, "HARD_BAND_STOPS", 0)
    for seed in range(4000, 4010):
        check_seed(seed, "cost", "range", "labelling", stops=5)


def plain_case():
    sample = samples.routing_sample(3, any_order=True)
    measure = Measure.named("range", sample.vehicles)
    points = naive.routing_points(sample, measure.weights)
    assert len(naive.frontier(points, min(points)[0] * 125 // 100)) > 1
    return sample, measure, points


@pytest.mark.parametrize("formulation", ["cost", "last-customer"])
def test_a_search_that_is_stopped_again_and_again_ends_the_same(formulation):
    sample, measure, points = plain_case()
    archive, search = prepared(sample, measure, formulation=formulation)
    search.run(Goal.EFFICIENT, samples.control())
    turns = 0
    while Goal.FAIR not in archive.settled:
        turns += 1
        stops = (look > 5 * turns for look in itertools.count())
        with suppress(Stopped):
            search.run(Goal.FAIR, samples.control(stop=partial(next, stops)))
    assert turns > 2
    samples.assert_as_brute_force(archive, Goal.FAIR, points)


@pytest.mark.parametrize("formulation", ["cost", "vehicle"])
def test_with_too_few_labels_a_search_gives_up_and_claims_nothing_false(formulation, monkeypatch):
    sample, measure, points = plain_case()
    archive, search = prepared(sample, measure, formulation=formulation)
    search.run(Goal.EFFICIENT, samples.control())
    monkeypatch.setattr(search_module, "Labeller", partial(labelling.Labeller, most_labels=9))
    cramped = PricedSearch(sample.context(archive), Options(formulation=formulation))
    cramped.run(Goal.FAIR, samples.control())
    assert cramped.given_up == {Goal.FAIR}
    assert Goal.FAIR not in archive.settled
    assert (archive.bound or 0) <= naive.frontier(points, archive.limit)[-1][1]


def seven_stops():
    points = np.random.default_rng(3).integers(0, 100, (8, 2))
    distance = np.hypot(*(points[:, None] - points).T).round()
    return RoutingProblem(distance, np.array([0, 3, 1, 4, 1, 5, 2, 2]), capacity=8, vehicles=3)


@pytest.mark.parametrize(
    "method",
    [
        {"formulation": "last-customer", "order": "any"},
        {"formulation": "order", "objective": "gini"},
        {"branching": "classical"},
        {"pricing": "labelling"},
    ],
    ids=str,
)
def test_the_library_gives_the_default_methods_answers(method):
    def figures(options):
        result, plans = solve(seven_stops(), options), frontier(seven_stops(), options).plans
        points = [(plan.total, plan.unfairness) for plan in (result.fair, *plans)]
        return result.status, result.bound, points

    shared = {key: method[key] for key in ("order", "objective") if key in method}
    expected = figures(Options(budget="115%", threads=1, **shared))
    assert expected[0] == "optimal"
    assert figures(Options(budget="115%", threads=1, **method)) == expected


@pytest.mark.parametrize(
    ("method", "advice"),
    [
        ({"formulation": "last-customer", "objective": "gini"}, "Gini; use the order formulation"),
        ({"formulation": "vehicle", "weights": (1, 1, -2)}, "weights; use the order formulation"),
        ({"formulation": "vehicle", "weights": (-1, 0, 1)}, "weights; use the order formulation"),
        ({"formulation": "cost", "branching": "classical"}, "use the order formulation"),
    ],
)
def test_a_senseless_method_is_refused_and_the_one_it_names_is_not(method, advice):
    with pytest.raises(InputError, match=advice):
        validate(seven_stops(), Options(**method))
    validate(seven_stops(), Options(**method | {"formulation": "order"}))
