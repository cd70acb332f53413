"""A program written against release beb341e's library keeps working."""

import itertools

import pytest

import solver
from tests.release import library
from tests.release.files import IDS, METRES, SECONDS
from tests.release.recorded import losses, recorded


def test_every_public_name_is_called_as_it_was():
    assert losses(recorded("signatures"), library.signatures()) == []


@pytest.mark.parametrize("step", recorded("library"))
def test_a_program_gets_the_answers_that_it_got(step, tmp_path):
    assert losses(recorded("library")[step], library.STEPS[step](tmp_path)) == []


def test_a_route_lists_its_stops_in_visiting_order():
    problem = library.routing_problem()
    for route in solver.solve(problem).fair.routes:
        places = [0, *map(IDS.index, route.stops), 0]
        legs = list(itertools.pairwise(places))
        seconds = sum(SECONDS[a][b] + problem.service[b] for a, b in legs)
        assert route.distance == sum(METRES[a][b] for a, b in legs) / 1000
        assert route.duration == seconds / 60


@pytest.mark.parametrize(
    ("new", "lost"),
    [
        ({"a": [{"b": 1, "added": 2}], "added": 3}, []),
        ({"a": [{}]}, ["/a/0/b is gone"]),
        ({"a": [{"b": 2}]}, ["/a/0/b was 1, is 2"]),
        ({"a": [{"b": True}]}, ["/a/0/b was 1, is True"]),
        ({"a": []}, ["/a was [{'b': 1}], is []"]),
    ],
)
def test_only_an_added_field_is_no_loss(new, lost):
    assert losses({"a": [{"b": 1}]}, new) == lost
