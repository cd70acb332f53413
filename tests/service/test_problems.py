"""Storing problems and changing how they are read."""

import pytest

from fairroute import services
from fairroute.models import Problem, Run
from fairroute.readers import ReadOptions, Source
from fairroute.services import loading
from solver import InputError, Options
from tests.service.problems import SMALL
from tests.service.test_api import MATRIX, STOPS

ROUNDED_UP = ReadOptions(rounding="up")


def total(problem):
    return int(services.load(problem).distance.sum())


def test_files_and_options_come_back_as_they_went_in(owner):
    source = Source("stops.csv", STOPS.encode("utf-16"))
    options = ReadOptions(columns={"demand": "weight"}, matrix=Source("m.csv", MATRIX.encode()))
    services.create_problem(owner, source, options)
    assert services.uploaded(Problem.objects.get()) == (source, options)


def test_a_draft_cannot_run_until_it_reads(owner):
    source, wrong = Source("stops.csv", STOPS.encode()), ReadOptions(columns={"demand": "crates"})
    with pytest.raises(InputError):
        services.create_problem(owner, source, wrong)
    draft = services.create_problem(owner, source, wrong, draft=True)
    assert draft.is_draft
    assert "crates" in draft.error
    with pytest.raises(InputError):
        services.start_run(draft, Options(vehicles=2))
    ready = services.revise_problem(draft, ReadOptions(columns={"demand": "weight"}))
    assert (ready.pk, ready.is_draft, ready.error) == (draft.pk, False, "")
    assert services.start_run(ready, Options(vehicles=2)).state == "queued"


def test_a_problem_with_runs_is_copied_rather_than_changed(problem):
    before = total(problem)
    services.start_run(problem, Options())
    assert services.revise_problem(problem, ReadOptions()) == problem
    revised = services.revise_problem(problem, ROUNDED_UP)
    loading._cache.clear()
    assert (revised.name, revised.runs.count()) == ("deliveries (revised)", 0)
    assert total(revised) > total(Run.objects.get().problem) == before


def test_no_run_starts_on_a_reading_that_has_since_changed(problem):
    before = total(problem)
    services.revise_problem(problem, ROUNDED_UP)
    assert total(Problem.objects.get()) > before
    with pytest.raises(InputError, match="just been changed"):
        services.start_run(problem, Options())


def test_memory_for_read_problems_is_bounded(owner, monkeypatch):
    monkeypatch.setattr(loading, "CACHE_BYTES", 2_000)
    made = [services.create_problem(owner, SMALL.source) for _ in range(6)]
    assert len({total(problem) for problem in made}) == 1
    assert services.load(made[-1]) is services.load(made[-1])
    assert (made[0].pk, 0) not in loading._cache
    assert total(made[0]) == total(made[-1])


def test_a_link_needs_two_settled_plans_of_one_problem(problem, owner, solved):
    done, elsewhere = solved(problem), solved(services.create_problem(owner, SMALL.source))
    for other in (elsewhere, services.start_run(problem, Options())):
        with pytest.raises(InputError):
            services.create_link(done, "efficient", other, "fair")
    links = {services.create_link(done, "efficient", done, "fair").token for _ in range(2)}
    assert len(links) == 1


def test_a_run_keeps_its_number_when_an_earlier_one_is_deleted(problem):
    first, _ = (services.start_run(problem, Options()) for _ in range(2))
    services.delete_run(first)
    services.start_run(problem, Options())
    assert sorted(problem.runs.values_list("number", flat=True)) == [2, 3]


def test_the_number_of_a_deleted_run_is_never_given_again(problem):
    for number in (1, 2, 3):
        newest = services.start_run(problem, Options())
        assert newest.number == number
        services.delete_run(newest)
