import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from solver.engine.control import Control
from solver.routing.tours import shortest as tsp
from solver.routing.tours.graph import BANNED, Graph
from solver.routing.tours.held_karp import held_karp
from solver.routing.tours.one_tree import shorter_tour
from solver.routing.tours.shortest import Tours
from solver.routing.tours.subtours import SubtourModel
from solver.routing.tours.three_opt import polish
from tests.harness.processes import until
from tests.solver.heuristic.naive import KINDS, random_instance, score, shortest_score

RUNNING = np.zeros(1, np.int64)
every_kind = pytest.mark.parametrize("kind", KINDS)


def unhurried():
    return Control(math.inf)


def best_score(instance):
    return score(instance, held_karp(instance.cost, instance.time))


@every_kind
def test_held_karp_matches_its_twin(kind):
    for seed in range(16):
        instance = random_instance(seed, 1 + seed % 8, kind)
        assert best_score(instance) == shortest_score(instance, range(1, instance.stops + 1))


@every_kind
def test_one_trees_find_the_shortest_tour_from_a_poor_one(kind):
    for seed in range(60):
        instance = random_instance(seed, 4 + seed % 11, kind)
        graph, order = Graph(instance.cost), range(1, instance.stops + 1)
        known = score(instance, order)[0]
        ends, proven = shorter_tour(graph.edges(instance.cost), graph.state, known, 10**7, RUNNING)
        found = order if ends is None else graph.order(ends)
        assert proven
        assert sorted(found) == list(order)
        assert score(instance, found)[0] == best_score(instance)[0]


@every_kind
def test_one_trees_never_ban_an_edge_of_a_better_tour(kind):
    banned = 0
    for seed in range(40):
        instance = random_instance(seed, 12, kind)
        graph, best = Graph(instance.cost), held_karp(instance.cost, instance.time)
        before, known = (graph.state == BANNED).sum(), score(instance, best)[0] + 1
        ends, proven = shorter_tour(graph.edges(instance.cost), graph.state, known, 1, RUNNING)
        assert ends is not None or not proven
        if ends is None:
            nodes = graph.cycle(best)
            assert (graph.state[nodes, np.roll(nodes, 1)] != BANNED).all()
        banned += (graph.state == BANNED).sum() - before
    assert banned


@every_kind
def test_subtour_cuts_find_the_shortest_tour(kind):
    for seed in range(4):
        instance = random_instance(seed, 10 + seed, kind)
        matrices = [instance.cost, instance.time]
        model = SubtourModel(Graph(*matrices), np.arange(1, instance.stops + 1))
        order, proven = model.shortest(matrices, unhurried())
        assert proven
        assert score(instance, order) == best_score(instance)


@every_kind
def test_three_opt_nearly_always_finds_the_shortest_tour(kind):
    hits = 0
    for seed in range(30):
        instance = random_instance(seed, 3 + seed % 11, kind)
        order = polish(instance.cost, 200, RUNNING)
        assert sorted(order) == list(range(1, instance.stops + 1))
        hits += score(instance, order)[0] == best_score(instance)[0]
    assert hits >= 28


@every_kind
@pytest.mark.parametrize("scale", [1, 10**8])
def test_tours_are_cheapest_and_then_quickest(kind, scale):
    for seed in range(5):
        instance = random_instance(seed, 12 + seed, kind)
        cost = instance.cost * scale
        time = instance.time * scale if kind == "timed" else cost
        instance = replace(instance, cost=cost, time=time)
        order, proven = Tours(instance).shortest(range(1, instance.stops + 1), unhurried())
        assert proven
        assert score(instance, order) == best_score(instance)


@pytest.mark.parametrize("kind", ["plane", "open", "one-way"])
def test_highs_takes_over_where_the_trees_give_up(kind, monkeypatch):
    instance, stops = random_instance(3, 40, kind), range(1, 41)
    by_trees, proven = Tours(instance).shortest(stops, unhurried())
    monkeypatch.setattr(tsp, "TREE_EFFORT", 0)
    monkeypatch.setattr(tsp, "polish", lambda weight, *_: np.arange(1, len(weight)))
    tours = Tours(instance)
    assert not tours.refined(stops, unhurried())[1]
    by_highs, also_proven = tours.shortest(stops, unhurried())
    assert proven and also_proven
    assert score(instance, by_highs) == score(instance, by_trees)


def test_a_stopped_control_proves_short_routes_only():
    instance = random_instance(0, 120)
    tours, stopped = Tours(instance), Control(-math.inf)
    assert tours.shortest(range(1, 15), stopped)[1]
    order, proven = tours.shortest(range(1, 121), stopped)
    assert not proven and not tours.is_proven(order)
    assert sorted(order) == list(range(1, 121))
    assert score(instance, order) < score(instance, range(1, 121))


def test_polishing_leaves_a_long_routes_proof_for_later():
    instance = random_instance(0, 45)
    tours, stops = Tours(instance), range(1, 46)
    assert tours.polished(stops[:20], unhurried())[1]
    polished, proven = tours.polished(stops, unhurried())
    assert not proven and score(instance, polished) < score(instance, stops)
    shortest, proven = tours.shortest(stops, unhurried())
    direct = Tours(instance).shortest(stops, unhurried())[0]
    assert proven and score(instance, shortest) == score(instance, direct)


def test_a_stop_reaches_a_running_kernel_under_a_control_that_no_one_watches(monkeypatch):
    asked = threading.Event()

    def polish_until_halted(weight, kicks, halt):
        asked.set()
        until(lambda: halt[0], "the halt flag", pause=0.01)
        return polish(weight, kicks, halt)

    monkeypatch.setattr(tsp, "polish", polish_until_halted)
    tours = Tours(random_instance(0, 120))
    assert not tours.shortest(range(1, 121), Control(math.inf, asked.is_set))[1]


def test_a_proof_covers_orders_of_the_same_length_only():
    instance = random_instance(0, 9)
    tours, poor = Tours(instance), tuple(range(1, 10))
    best = tuple(held_karp(instance.cost, instance.time))
    assert not tours.is_proven(best)
    tours.record(best)
    assert tours.is_proven(best) and tours.is_proven(best[::-1])
    assert not tours.is_proven(poor)
    assert tours.shortest(poor, unhurried()) == (best, True)
