"""Boxes and their secants against every point that they hold."""

from fractions import Fraction

import numpy as np
import pytest

from solver.fairness.box import Box
from solver.fairness.secant import secant_of
from solver.measures import Measure
from tests.solver.naive_boxes import box_points, least_unfairness, narrowed_points

seeded = pytest.mark.parametrize("seed", range(60))


def random_box(seed):
    random = np.random.default_rng(seed)
    ranks = int(random.integers(1, 6))
    one, other = np.sort(random.integers(0, 9, (2, ranks)))[:, ::-1]
    box = Box(np.minimum(one, other), np.maximum(one, other))
    name = ("range", "gini", "longest", "weights")[seed % 4]
    drawn = Measure(name, tuple(random.integers(-3, 4, ranks).tolist()))
    measure = drawn if name == "weights" else Measure.named(name, ranks)
    return box, measure, np.array(measure.weights), box_points(*box)


@seeded
def test_the_bound_is_the_least_unfairness_in_the_box(seed):
    box, measure, weights, points = random_box(seed)
    assert box.bound(weights) == min(map(measure, points)) == least_unfairness(points, weights)


@seeded
def test_narrowing_loses_no_wanted_point(seed):
    box, measure, weights, points = random_box(seed)
    ceiling, total = int(np.median([measure(z) for z in points])), sum(points[len(points) // 2])
    wanted = {z for z in points if measure(z) <= ceiling and total - 2 <= sum(z) <= total + 2}
    narrowed = box.narrowed(weights, ceiling, (total - 2, total + 2))
    assert wanted <= set(box_points(*narrowed) if narrowed else ()) <= set(points)
    assert box.narrowed(weights, box.bound(weights) - 1, (0, 99)) is None


@seeded
def test_narrowing_shaves_as_much_as_its_twin(seed):
    box, measure, weights, points = random_box(seed)
    for point, other in np.random.default_rng(seed).choice(points, (4, 2)):
        ceiling, totals = measure(point), (sum(other) - 1, sum(other) + 1)
        narrowed = box.narrowed(weights, ceiling, totals)
        expected = narrowed_points(points, weights, ceiling, *totals)
        assert (box_points(*narrowed) if narrowed else []) == expected


def test_an_incumbent_narrows_a_range_box_to_its_width():
    box = Box(np.array([50, 0, 0]), np.array([99, 99, 45]))
    assert box.narrowed(np.array([1, 0, -1]), 10, (0, 999)).band == (40, 55)


@seeded
def test_halves_share_out_the_points(seed):
    box, measure, weights, points = random_box(seed)
    halves = box.halves(weights)
    if halves:
        assert sorted(z for half in halves for z in box_points(*half)) == points
    else:
        assert len({measure(z) for z in points}) == 1


@seeded
def test_count_rows_and_the_secant_hold_at_every_point(seed):
    box, measure, weights, points = random_box(seed)
    secant = secant_of(box, weights)
    for point in points:
        assert secant.constant + secant.share(np.array(point)).sum() <= measure(point) + 1e-9
        for threshold, fewest, most in box.counts(weights):
            assert fewest <= sum(z > threshold for z in point) <= most
        only = secant_of(Box(np.array(point), np.array(point)), weights)
        assert only.constant + only.share(np.array(point)).sum() == measure(point)


@seeded
def test_a_rounded_secant_holds_with_no_tolerance_on_large_workloads(seed):
    box, measure, weights, points = random_box(seed)
    scale = 10**9 + 7
    secant = secant_of(Box(box.low * scale, box.high * scale), weights, rounded=True)
    for point in np.array(points) * scale:
        assert sum(map(Fraction, [secant.constant, *secant.share(point)])) <= measure(point)


def test_the_secant_of_the_range_has_its_full_slope_unless_rounded():
    box, weights = Box(np.array([0, 0, 0, 0]), np.array([9, 9, 9, 0])), np.array([1, 0, 0, -1])
    assert secant_of(box, weights).bends.tolist() == [1 / 3]
    assert secant_of(box, weights, rounded=True).bends.tolist() == [5 / 16]
