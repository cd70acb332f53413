import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from solver.engine.control import Control
from solver.routing.rules import NO_LIMIT
from solver.routing.tours import sequencer
from solver.routing.tours.feasible_order import cheapest_feasible
from solver.routing.tours.graph import BANNED, Graph
from solver.routing.tours.held_karp import held_karp
from solver.routing.tours.one_tree import shorter_tour
from solver.routing.tours.shortest import Tours
from solver.routing.tours.subtours import SubtourModel
from solver.routing.tours.three_opt import polish
from tests.harness.processes import until
from tests.solver.naive import duration, fits, score, shortest_score
from tests.solver.samples import KINDS, sample_of_kind

RUNNING = np.zeros(1, np.int64)
every_kind = pytest.mark.parametrize("kind", KINDS)


def unhurried():
    return Control(math.inf)


def best_score(sample):
    return score(sample, held_karp(sample.cost, sample.time))


@every_kind
def test_held_karp_matches_its_twin(kind):
    for seed in range(16):
        sample = sample_of_kind(seed, 1 + seed % 8, kind)
        assert best_score(sample) == shortest_score(sample, range(1, sample.stops + 1))


@every_kind
def test_one_trees_find_the_shortest_tour_from_a_poor_one(kind):
    for seed in range(60):
        sample = sample_of_kind(seed, 4 + seed % 11, kind)
        graph, order = Graph(sample.cost), range(1, sample.stops + 1)
        known = score(sample, order)[0]
        ends, proven = shorter_tour(graph.edges(sample.cost), graph.state, known, 10**7, RUNNING)
        found = order if ends is None else graph.order(ends)
        assert proven
        assert sorted(found) == list(order)
        assert score(sample, found)[0] == best_score(sample)[0]


@every_kind
def test_one_trees_never_ban_an_edge_of_a_better_tour(kind):
    banned = 0
    for seed in range(40):
        sample = sample_of_kind(seed, 12, kind)
        graph, best = Graph(sample.cost), held_karp(sample.cost, sample.time)
        before, known = (graph.state == BANNED).sum(), score(sample, best)[0] + 1
        ends, proven = shorter_tour(graph.edges(sample.cost), graph.state, known, 1, RUNNING)
        assert ends is not None or not proven
        if ends is None:
            nodes = graph.cycle(best)
            assert (graph.state[nodes, np.roll(nodes, 1)] != BANNED).all()
        banned += (graph.state == BANNED).sum() - before
    assert banned


@every_kind
def test_subtour_cuts_find_the_shortest_tour(kind):
    for seed in range(4):
        sample = sample_of_kind(seed, 10 + seed, kind)
        matrices = [sample.cost, sample.time]
        model = SubtourModel(Graph(*matrices), np.arange(1, sample.stops + 1))
        order, proven = model.shortest(matrices, unhurried())
        assert proven
        assert score(sample, order) == best_score(sample)


@every_kind
def test_three_opt_nearly_always_finds_the_shortest_tour(kind):
    hits = 0
    for seed in range(30):
        sample = sample_of_kind(seed, 3 + seed % 11, kind)
        order = polish(sample.cost, 200, RUNNING)
        assert sorted(order) == list(range(1, sample.stops + 1))
        hits += score(sample, order)[0] == best_score(sample)[0]
    assert hits >= 28


@every_kind
@pytest.mark.parametrize("scale", [1, 7 * 10**7])
def test_tours_are_cheapest_and_then_quickest(kind, scale):
    for seed in range(5):
        sample = sample_of_kind(seed, 12 + seed, kind)
        cost = sample.cost * scale
        time = sample.time * scale if kind == "timed" else cost
        sample = replace(sample, cost=cost, time=time)
        order, proven = Tours(sample.model).shortest(range(1, sample.stops + 1), unhurried())
        assert proven
        assert score(sample, order) == best_score(sample)


@pytest.mark.parametrize("kind", ["plane", "open", "one-way"])
def test_highs_takes_over_where_the_trees_give_up(kind, monkeypatch):
    sample, stops = sample_of_kind(3, 40, kind), range(1, 41)
    by_trees, proven = Tours(sample.model).shortest(stops, unhurried())
    monkeypatch.setattr(sequencer, "TREE_EFFORT", 0)
    monkeypatch.setattr(sequencer, "polish", lambda weight, *_: np.arange(1, len(weight)))
    tours = Tours(sample.model)
    assert not tours.refined(stops, unhurried())[1]
    by_highs, also_proven = tours.shortest(stops, unhurried())
    assert proven and also_proven
    assert score(sample, by_highs) == score(sample, by_trees)


def test_a_stopped_control_proves_short_routes_only():
    sample = sample_of_kind(0, 120)
    tours, stopped = Tours(sample.model), Control(-math.inf)
    assert tours.shortest(range(1, 15), stopped)[1]
    order, proven = tours.shortest(range(1, 121), stopped)
    assert not proven and not tours.is_proven(order)
    assert sorted(order) == list(range(1, 121))
    assert score(sample, order) < score(sample, range(1, 121))


def test_polishing_leaves_a_long_routes_proof_for_later():
    sample = sample_of_kind(0, 45)
    tours, stops = Tours(sample.model), range(1, 46)
    assert tours.polished(stops[:20], unhurried())[1]
    polished, proven = tours.polished(stops, unhurried())
    assert not proven and score(sample, polished) < score(sample, stops)
    shortest, proven = tours.shortest(stops, unhurried())
    direct = Tours(sample.model).shortest(stops, unhurried())[0]
    assert proven and score(sample, shortest) == score(sample, direct)


def test_a_stop_reaches_a_running_kernel_under_a_control_that_no_one_watches(monkeypatch):
    asked = threading.Event()

    def polish_until_halted(weight, kicks, halt):
        asked.set()
        until(lambda: halt[0], "the halt flag", pause=0.01)
        return polish(weight, kicks, halt)

    monkeypatch.setattr(sequencer, "polish", polish_until_halted)
    tours = Tours(sample_of_kind(0, 120).model)
    assert not tours.shortest(range(1, 121), Control(math.inf, asked.is_set))[1]


def test_a_proof_covers_orders_of_the_same_length_only():
    sample = sample_of_kind(0, 9)
    tours, poor = Tours(sample.model), tuple(range(1, 10))
    best = tuple(held_karp(sample.cost, sample.time))
    assert not tours.is_proven(best)
    best = tours.shortest(best, unhurried())[0]
    assert tours.is_proven(best) and tours.is_proven(best[::-1])
    assert not tours.is_proven(poor)
    assert tours.shortest(poor, unhurried()) == (best, True)


def hurried(seed, stops, kind, share):
    """The limit lies this share of the way from the quickest order's duration to the cheapest's."""
    sample = sample_of_kind(seed, stops, kind)
    noise = np.random.default_rng([seed, 5]).integers(0, 60, sample.cost.shape)
    time = (sample.cost // 2 + (noise + noise.T if seed % 2 else noise)) * (sample.cost > 0)
    sample, everyone = replace(sample, time=time), range(1, stops + 1)
    quickest, cheapest = (
        duration(sample, Tours(one.model).shortest(everyone, unhurried())[0])
        for one in (replace(sample, cost=time), sample)
    )
    return replace(sample, max_duration=math.floor(quickest + share * (cheapest - quickest)))


@every_kind
def test_labels_find_the_cheapest_order_that_is_in_time(kind):
    dearer = impossible = 0
    for seed in range(24):
        sample = hurried(seed, 2 + seed % 7, kind, (-0.1, 0, 0.4, 0.9)[seed % 4])
        truth = shortest_score(sample, range(1, sample.stops + 1))
        for known in (NO_LIMIT, truth[0] if truth else NO_LIMIT):
            order, proven = cheapest_feasible(sample.model.rules, known, 10**6, RUNNING)
            assert proven and (None if order is None else score(sample, order)) == truth
        dearer += truth is not None and truth > best_score(sample)
        impossible += truth is None
    assert dearer >= 8 and impossible


def test_labels_that_run_out_of_room_or_time_prove_nothing():
    rules = hurried(0, 9, "plane", 0.5).model.rules
    assert cheapest_feasible(rules, NO_LIMIT, 50, RUNNING) == (None, False)
    assert cheapest_feasible(rules, NO_LIMIT, 10**6, np.ones(1, np.int64)) == (None, False)


@every_kind
@pytest.mark.parametrize("share", [-0.05, 0, 0.5])
def test_highs_and_labels_agree_on_the_shortest_order_in_time(kind, share, monkeypatch):
    for seed in range(2):
        sample, stops = hurried(seed, 12 + seed, kind, share), range(1, 13 + seed)
        by_labels, proven = Tours(sample.model).shortest(stops, unhurried())
        with monkeypatch.context() as patch:
            patch.setattr(sequencer, "MOST_LABELLED", 0)
            patch.setattr(sequencer, "BLEND_ROUNDS", seed)
            by_highs, also_proven = Tours(sample.model).shortest(stops, unhurried())
        assert proven and also_proven
        assert fits(sample, by_labels) == fits(sample, by_highs) == (share >= 0)
        assert share < 0 or score(sample, by_highs) == score(sample, by_labels)


def test_a_long_route_gets_an_order_in_time_before_its_proof():
    sample, stops = hurried(1, 32, "plane", 0.5), range(1, 33)
    tours = Tours(sample.model)
    polished, proven = tours.polished(stops, unhurried())
    assert fits(sample, polished) and not proven
    shortest, proven = tours.shortest(polished, unhurried())
    assert proven and fits(sample, shortest)
    assert score(sample, shortest) <= score(sample, polished)
