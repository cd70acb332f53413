import random
from dataclasses import replace
from itertools import combinations, permutations

import pytest

from fairroute.present import sentences, tables
from fairroute.present.comparison import compare
from fairroute.present.matching import heaviest_matching
from fairroute.present.palette import COLOURS, look
from fairroute.present.plans import (
    default_pair,
    distinct_plans,
    find_plan,
    found_plans,
    knee,
    suggested_plan,
)
from tests.present.cases import answer_of, compared, scattered, sweep, town


def naive_heaviest(weights, columns):
    return max(
        sum(row.get(column, 0) for row, column in zip(weights, choice, strict=False))
        for choice in permutations(range(max(columns, len(weights))))
    )


def random_plan(rng, stops, vehicles):
    order = rng.sample(range(1, stops + 1), stops)
    cuts = [0, *sorted(rng.sample(range(1, stops), vehicles - 1)), stops]
    return [order[cuts[k] : cuts[k + 1]] for k in range(vehicles)]


def test_matching_is_as_heavy_as_brute_force():
    for seed in range(400):
        rng = random.Random(seed)
        columns = rng.randint(1, 6)
        weights = [
            {column: rng.randint(1, 9) for column in range(columns) if rng.random() < 0.6}
            for _ in range(rng.randint(1, 6))
        ]
        matched = heaviest_matching(weights)
        assert len(set(matched.values())) == len(matched)
        weight = sum(weights[row][column] for row, column in matched.items())
        assert weight == naive_heaviest(weights, columns), seed


@pytest.mark.parametrize("seed", range(30))
def test_plans_of_any_two_runs_are_measured_alike(seed):
    rng, problem = random.Random(seed), town([f"s{n}" for n in range(12)], seed)
    balance = rng.choice(["distance", "duration", "load", "stops"])
    old, new = (random_plan(rng, 12, rng.randint(1, 5)) for _ in range(2))
    first = answer_of(problem, old, balance="load", objective="gini")
    second = answer_of(problem, new, balance=balance)
    comparison = compare(problem, find_plan(first, "fair"), find_plan(second, "fair"))

    for side, routes in ((comparison.before, old), (comparison.after, new)):
        scored = answer_of(problem, routes, balance=balance)["fair"]
        assert {key: getattr(side, key) for key in scored["spread"]} == pytest.approx(
            scored["spread"]
        )
        loads = [route["workload"] for route in scored["routes"]]
        assert side.gini == pytest.approx(sum(abs(a - b) for a, b in combinations(loads, 2)))
        assert sorted(list(duty.items) for duty in side.duties) == sorted(routes)
    shared = [{k: len(set(route) & set(was)) for k, was in enumerate(old)} for route in new]
    assert len(comparison.moves) == 12 - naive_heaviest(shared, len(old))
    assert len(comparison.rows) == max(len(old), len(new))
    for move in comparison.moves:
        assert move.item in move.source.items and move.item in move.target.items
        assert move.source.slot != move.target.slot


def test_a_route_keeps_its_colour_whichever_plan_it_is_compared_with():
    problem = scattered(30)
    plans = [sweep(problem, 3), sweep(problem, 3, 1)[::-1], sweep(problem, 3, 2)]
    efficient, middle, last = found_plans(answer_of(problem, *plans, frontier=True))

    def colours(side):
        return {duty.items: duty.look for duty in side.duties}

    from_efficient = compare(problem, efficient, middle)
    assert colours(compare(problem, middle, last).before) == colours(from_efficient.after)
    assert len(from_efficient.moves) == 3


def test_thousands_of_stops_keep_their_routes():
    problem = scattered(2000)
    comparison = compared(
        problem, answer_of(problem, sweep(problem, 400), sweep(problem, 400, 1)[::-1])
    )
    assert len(comparison.moves) == 400


def test_a_current_plan_may_miss_and_repeat_stops():
    problem = scattered(6, current=((1, 2, 3), (3, 4), (5,)), capacity=2)
    answer = answer_of(problem, [[5, 6], [3, 4], [1, 2]])
    current, fair = find_plan(answer, "current"), find_plan(answer, "fair")
    moves = compare(problem, current, fair).moves
    assert [
        (m.item, m.source and m.source.number, m.target and m.target.number) for m in moves
    ] == [
        (3, 1, None),
        (6, None, 3),
    ]
    said = sentences.warnings(compare(problem, fair, current))
    assert "Current plan: Route 1 carries 3, over the capacity of 2." in said
    assert "Current plan: It leaves out stop 6." in said
    # The first release stored only the sentences, and numbered the routes from the first plan.
    del current.data["broken_rules"]
    for route in current.data["routes"]:
        del route["vehicle"]
    renumbered = [text.replace("Route 1", "Route 3") for text in said]
    assert sentences.warnings(compare(problem, fair, current)) == renumbered


def test_weights_for_another_fleet_give_no_figure():
    problem = scattered(6)
    two = find_plan(answer_of(problem, sweep(problem, 2)), "fair")
    three = find_plan(answer_of(problem, sweep(problem, 3), weights=(1, 0.5, -1.5)), "fair")
    comparison = compare(problem, two, three)
    assert tables.measures(comparison)[1].values == (None, three.unfairness)
    assert [side.label for side in comparison.sides] == ["Fair plan A", "Fair plan B"]
    assert "the gap between the longest and shortest route" in sentences.trade(comparison)


def frontier_of(points, **changes):
    problem = scattered(4)
    answer = answer_of(problem, sweep(problem, 2), frontier=True)
    plans = [answer["plans"][0] | {"total": total, "unfairness": gap} for total, gap in points]
    return answer | {"plans": plans} | changes


@pytest.mark.parametrize(
    ("points", "sense", "key"),
    [
        ([(100, 90), (101, 70), (102, 20), (110, 10)], "min", "102"),
        ([(100, 90), (99, 70), (98, 20), (90, 10)], "max", "98"),
        ([(100, 90), (109, 80), (110, 10)], "min", None),
        ([(100, 90), (105, 50), (110, 10)], "min", None),
        ([(100, 90), (110, 10)], "min", None),
        ([(100, 90), (101, 75), (106, 50), (110, 10)], "min", None),
        ([(100, 90), (101, 70), (104, 50), (110, 10)], "min", "104"),
    ],
)
def test_the_knee_is_the_best_bargain(points, sense, key):
    answer = frontier_of(points, sense=sense)
    suggested = knee(found_plans(answer))
    assert (suggested and suggested.key) == key
    assert default_pair(answer)[1].key == (key or str(points[-1][0]))
    assert found_plans(answer)[-1].extra == pytest.approx(0.1)


@pytest.mark.parametrize(("today", "key"), [(30, "102"), (20, "110"), (5, "110")])
def test_the_knee_is_not_suggested_where_the_current_plan_is_as_fair(today, key):
    answer = frontier_of([(100, 90), (101, 70), (102, 20), (110, 10)])
    answer["current"] = answer["plans"][0] | {"unfairness": today}
    assert suggested_plan(answer, find_plan(answer, "current")).key == key


def test_close_points_have_different_labels():
    plans = found_plans(frontier_of([(10_000, 9), (10_050, 8), (10_230, 7), (10_231, 6)]))
    assert [plan.label for plan in plans[1:3]] == [
        "Plan at distance 10,050",
        "Plan at distance 10,230",
    ]
    assert [plan.data_label for plan in plans] == [
        "Efficient plan",
        "Plan at +0.5%",
        "Plan at +2.3% (10,230)",
        "Plan at +2.3% (10,231)",
    ]


def test_labels_have_units_and_the_decimals_that_part_them():
    points = [(117.0, 9), (119.04, 8), (121.512, 7), (121.534, 6)]
    plans = found_plans(frontier_of(points, units={"total": "km", "workload": "km"}))
    assert [plan.label for plan in plans[1:]] == [
        "Plan at 119.0 km",
        "Plan at 121.51 km",
        "Plan at 121.53 km",
    ]


def test_near_twins_are_thinned_but_never_an_end_the_knee_or_the_picked_plan():
    points = [(1000, 900), (1001, 899), (1002, 700), (1009, 301), (1010, 290), (1099, 2), (1100, 0)]
    answer = frontier_of(points)
    assert [plan.total for plan in distinct_plans(answer)] == [1000, 1002, 1010, 1100]
    assert [plan.total for plan in distinct_plans(answer, ["1099"])][-2:] == [1099, 1100]
    assert sentences.coverage(answer, 4).endswith("3 near twins are left out.")


def test_an_answer_with_no_plan_offers_only_the_current_one():
    problem = scattered(4)
    empty = {"efficient": None, "fair": None, "status": "unknown"}
    assert default_pair(answer_of(problem, [[1, 2], [3, 4]]) | empty) is None
    today = answer_of(replace(problem, current=((1, 2, 3, 4),)), [[1, 2], [3, 4]]) | empty
    assert [plan.key for plan in default_pair(today)] == ["current", "current"]


def test_routes_differ_by_more_than_colour_and_their_numbers_are_legible():
    def luminance(colour):
        parts = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    assert len({look(slot) for slot in range(36)}) == 36
    assert all(look(slot).dashes != look(slot + 1).dashes for slot in range(36))
    for pair in COLOURS:
        dark, light = sorted(map(luminance, pair))
        assert light / dark >= 4.5
