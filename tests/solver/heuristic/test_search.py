"""The heuristics on their own, held to brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver.engine.archive import UNBOUNDED, Archive, Goal, Wanted
from solver.engine.control import Control
from solver.fairness.measures import Measure
from solver.routing.heuristic.annealer import Annealer, Effort
from solver.routing.heuristic.drafts import Drafts
from solver.routing.heuristic.efficient import fewest_vehicles
from solver.routing.heuristic.iterated import improve
from solver.routing.heuristic.walk import Landscape, Walk
from solver.routing.tours.shortest import Tours
from tests.solver.heuristic.naive import (
    KINDS,
    all_plans,
    random_instance,
    score,
    shortest_score,
    trade_offs,
)

MEASURES = [
    *(Measure.named(name, 3) for name in ("range", "gini", "longest")),
    Measure("weights", (1, -3, 2)),
]


def annealed(instance, measure, goal, steps, threads=1):
    archive = Archive(measure, lambda least: min(UNBOUNDED, least * 13 // 10))
    annealer = Annealer(instance, measure, archive, Tours(instance))
    effort, control = Effort(steps, math.inf), Control(math.inf, threads=threads)
    annealer.cheapen(effort, control)
    if archive.plans:
        annealer.balance(goal, effort, control)
    return archive


def points(plans):
    return [(plan.cost, plan.unfairness) for plan in plans]


def within(limit, instance, measure):
    return [point for point in trade_offs(instance, measure.weights) if point[0] <= limit]


@pytest.mark.parametrize("measure", MEASURES, ids=lambda measure: measure.name)
def test_annealing_nearly_always_finds_both_ends_of_the_frontier(measure):
    cases = list(itertools.product(KINDS, ["distance", "duration", "load", "stops"]))
    hits = 0
    for seed, (kind, balance) in enumerate(cases):
        instance = random_instance(seed, 7, kind, 3, balance)
        archive = annealed(instance, measure, Goal.FAIR, 8000)
        best = within(archive.limit, instance, measure)
        assert archive.efficient.cost == best[0][0]
        assert archive.fair.unfairness >= best[-1][1]
        hits += points([archive.efficient, archive.fair]) == [best[0], best[-1]]
    assert hits >= 0.85 * len(cases)


@pytest.mark.parametrize("threads", [1, 2])
def test_annealing_finds_nearly_every_point_of_the_frontier(threads):
    found = total = 0
    for seed, (kind, measure) in enumerate(itertools.product(KINDS, MEASURES[:3])):
        instance = random_instance(seed, 7, kind, 3)
        archive = annealed(instance, measure, Goal.FRONTIER, 15_000, threads)
        best = within(archive.limit, instance, measure)
        found, total = found + len(set(best) & set(points(archive.frontier))), total + len(best)
    assert found >= 0.9 * total


def test_any_order_uses_detours():
    gains = 0
    for seed in range(6):
        instance = random_instance(seed, 7, "plane", 2, any_order=True)
        measure = Measure.named("range", 2)
        archive = annealed(instance, measure, Goal.FAIR, 20_000)
        with_detours = within(archive.limit, instance, measure)[-1][1]
        without = within(archive.limit, replace(instance, any_order=False), measure)[-1][1]
        assert with_detours <= archive.fair.unfairness <= without
        gains += archive.fair.unfairness < without
    assert gains


@pytest.mark.parametrize("kind", ["plane", "open", "timed"])
def test_a_binding_longest_duration_is_kept(kind):
    for seed in range(4):
        free = random_instance(seed, 7, kind, 3, "duration")
        instance = replace(free, max_duration=min(loads[0] for _, loads in all_plans(free)) + 3)
        archive = annealed(instance, MEASURES[0], Goal.FAIR, 8000)
        assert points([archive.efficient]) == trade_offs(instance, MEASURES[0].weights)[:1]


@pytest.mark.parametrize("kind", KINDS)
def test_no_plan_in_the_archive_is_padded(kind):
    instance = random_instance(1, 36, kind, 6)
    archive = annealed(instance, Measure.named("range", 6), Goal.FRONTIER, 20_000)
    assert archive.plans
    for items in {column.items for plan in archive.plans for column in plan.columns}:
        assert score(instance, items) == shortest_score(instance, items)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["range", "gini"])
def test_news_is_what_the_kernel_says_it_is(kind, name):
    instance, measure = random_instance(2, 130, kind, 9, "duration"), Measure.named(name, 9)
    walk, halt = Walk(Landscape(instance, measure), [0]), np.zeros(1, np.int64)
    walk.start_afresh()
    ceiling, reports = UNBOUNDED, 0
    for _ in range(40):
        wanted = Wanted(np.array([UNBOUNDED]), np.array([ceiling]))
        walk.advance(0.3, (UNBOUNDED, min(ceiling, 1000)), wanted, (20, 200), halt)
        if routes := walk.take_news():
            assert instance.admits(routes)
            value = measure([instance.column(route).workload for route in routes])
            assert value <= ceiling
            ceiling, reports = value - 1, reports + 1
    assert reports > 2


def test_a_plan_with_unproven_routes_waits_for_its_proof():
    instance, measure = random_instance(0, 90, vehicles=2, capacity=1000), Measure.named("range", 2)
    archive, tours = Archive(measure, lambda least: least), Tours(instance)
    drafts = Drafts(instance, archive, tours)
    drafts.submit([range(1, 46), range(46, 91)], Control(-math.inf))
    assert drafts.known.plans and not archive.plans
    drafts.release(Goal.FAIR, Control(math.inf))
    assert all(tours.is_proven(column.items) for column in archive.fair.columns)


@pytest.mark.parametrize("kind", ["plane", "open", "one-way"])
def test_pyvrp_uses_every_vehicle(kind):
    instance = random_instance(0, 7, kind, 4, capacity=1000)
    landscape = Landscape(instance, Measure.named("range", 4))
    routes = improve(landscape, None, 500, Control(math.inf))
    assert len(routes) == 4
    assert sum(score(instance, route)[0] for route in routes) == min(all_plans(instance))[0]


@pytest.mark.parametrize("limits", [{"capacity": 12}, {"capacity": 99, "max_duration": 260}])
def test_the_fleet_is_the_smallest_that_has_a_plan(limits):
    for seed in range(4):
        instance = random_instance(seed, 7, **limits)
        fewest = next(k for k in range(1, 8) if all_plans(replace(instance, vehicles=k)))
        vehicles, routes = fewest_vehicles(instance, Control(math.inf))
        assert vehicles == fewest
        assert replace(instance, vehicles=vehicles).admits(routes)
