"""A problem comes back from its bytes exactly, and its bytes are few."""

import io
import json
import random
import zipfile
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pytest

from fairroute.readers import ReadOptions, Source, read
from fairroute.storage import UnreadableError, decode, encode, same
from solver import AssignmentProblem, RoutingProblem, Unit
from tests.release.library import routing_problem
from tests.storage.fields import plain


def stop_list(header, spread, stops=600, **options):
    """More stops than one block of a matrix holds."""
    chance = random.Random(1)
    rows = [
        f"S{n},{47 + spread * chance.random():.5f},{6 + spread * chance.random():.5f},{n % 7 / 2}"
        for n in range(stops)
    ]
    source = Source("stops.csv", "\n".join([f"name,{header},service", *rows]).encode())
    return read(source, ReadOptions(depot="S0", **options))


def rewritten(data, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(copy := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            member = old.read(name)
            if name == "problem.json":
                change(contents := json.loads(member))
                member = json.dumps(contents)
            new.writestr(name, member)
    return copy.getvalue()


@pytest.mark.parametrize("seed", range(12))
def test_any_routing_problem_comes_back_exactly(seed):
    chance = np.random.default_rng(seed)
    places, most = (2, 9, 700)[seed % 3], (1, 256, 70_000, 10**10 + 1)[seed % 4]
    problem = RoutingProblem(
        chance.integers(most, size=(places, places)),
        [0, *chance.integers(most, size=places - 1)],
        capacity=np.int64(most),
        travel_time=chance.integers(most, size=(places, places)),
        names=tuple(f"\0\ud800 Łódź {n}" for n in range(places)),
        coordinates=chance.normal(size=(places, 2)) * 10.0 ** (seed - 6),
        geometry=("geographic", "planar")[seed % 2],
        time_unit=Unit(Fraction(10**30 + 1, 7), "min"),
        current=((1, 1), ()),
        warnings=("Windows are not enforced.",),
    )
    back = decode(encode(problem))
    assert plain(back) == plain(problem)
    assert (type(back.current[0]), back.coordinates.flags.writeable) == (tuple, True)


def test_an_assignment_comes_back_exactly():
    allowed, unit = [[True, False], [True, True]], Unit(60, "h")
    problem = AssignmentProblem([[1, 0], [300, 4]], [[5, 6], [7, 8]], [9, 9], allowed, "min")
    problem = replace(problem, use_unit=unit, current=((), (0, 1)), notes=("Costs.",))
    assert plain(decode(encode(problem))) == plain(problem)


@pytest.mark.parametrize(
    ("header", "spread", "options", "bits_a_leg"),
    [
        ("lat,lon", 0.5, {}, 0.5),
        ("lat,lon", 8, {"speed": "12.7"}, 0.5),
        ("x,y", 900, {"distance_unit": "m"}, 0.5),
        ("x,y", 900, {"rounding": "up"}, 2.5),  # with a second matrix, of travel times
    ],
)
def test_legs_that_follow_from_positions_take_little_room(header, spread, options, bits_a_leg):
    problem = stop_list(header, spread, stops=800, **options)
    data = encode(problem)
    assert plain(decode(data)) == plain(problem)
    assert 8 * len(data) < bits_a_leg * problem.distance.size


def test_a_leg_that_departs_from_its_estimate_is_kept():
    problem = stop_list("x,y", 900, rounding="up")
    problem.distance[599, 3], problem.travel_time[598, 4] = 10**10, 0
    assert plain(decode(encode(problem))) == plain(problem)


def test_a_field_that_was_not_stored_takes_its_default():
    data = rewritten(
        encode(routing_problem()), lambda c: c["problem"]["fields"].pop("max_duration")
    )
    assert plain(decode(data)) == plain(replace(routing_problem(), max_duration=None))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:60] + bytes([data[60] ^ 1]) + data[61:],
        lambda data: rewritten(data, lambda c: c.update(format=3)),
        lambda data: rewritten(data, lambda c: c["problem"]["fields"].update(later_rule=1)),
    ],
    ids=["empty", "cut short", "one bit", "later format", "later field"],
)
def test_what_cannot_be_opened_whole_is_refused(damage):
    with pytest.raises(UnreadableError):
        decode(damage(encode(routing_problem())))


def test_a_record_that_could_not_be_read_back_is_not_stored():
    @dataclass
    class Unlisted:
        figure: int = 1

    with pytest.raises(TypeError, match="capacity is a Unlisted"):
        encode(replace(routing_problem(), capacity=Unlisted()))


@pytest.mark.parametrize(
    "change",
    [
        {"service": None},
        {"demand": [0] * 8},
        {"coordinates": np.ones((8, 2))},
        {"current": ((1, 2, 3, 4, 5),)},
        {"load_unit": Unit(10, "t")},
        {"warnings": ()},
    ],
)
def test_any_change_makes_another_problem(change):
    assert same(routing_problem(), routing_problem())
    assert not same(routing_problem(), replace(routing_problem(), **change))
