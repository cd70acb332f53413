"""Boxes and their secants against every point that they hold."""

import numpy as np
import pytest

from solver.fairness.box import Box
from solver.fairness.secant import secant_of
from tests.solver.enumeration.naive import box_points
from tests.solver.paper.cases import measure_for

seeded = pytest.mark.parametrize("seed", range(60))


def random_box(seed):
    random = np.random.default_rng(seed)
    ranks = int(random.integers(1, 6))
    one, other = np.sort(random.integers(0, 9, (2, ranks)))[:, ::-1]
    box, measure = (
        Box(np.minimum(one, other), np.maximum(one, other)),
        measure_for(seed, ranks, False),
    )
    return box, measure, np.array(measure.weights), box_points(*box)


@seeded
def test_the_bound_is_the_least_unfairness_in_the_box(seed):
    box, measure, weights, points = random_box(seed)
    assert box.bound(weights) == min(map(measure, points))


@seeded
def test_narrowing_loses_no_wanted_point(seed):
    box, measure, weights, points = random_box(seed)
    ceiling, total = int(np.median([measure(z) for z in points])), sum(points[len(points) // 2])
    wanted = {z for z in points if measure(z) <= ceiling and total - 2 <= sum(z) <= total + 2}
    narrowed = box.narrowed(weights, ceiling, (total - 2, total + 2))
    assert wanted <= set(box_points(*narrowed) if narrowed else ()) <= set(points)
    assert box.narrowed(weights, box.bound(weights) - 1, (0, 99)) is None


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
