"""A run's states, the queue, and renaming and deleting."""

import re

import pytest

from fairroute import services
from fairroute.jobs import lease
from fairroute.models import Problem, Run
from solver import Options

pytestmark = pytest.mark.django_db


def queue(problem):
    return services.start_run(problem, Options(vehicles=3))


def words(response):
    return " ".join(re.sub(r"<[^>]*>", "", response.text).split())


def test_a_queued_run_says_where_it_stands_and_that_no_worker_is_alive(client, town):
    queue(town)
    second = queue(town)
    for path in (f"/problems/{town.pk}/?run={second.pk}", "/queue/"):
        said = words(client.get(path))
        assert "number 2 in line" in said.lower()
        assert "No worker is alive" in said


def test_the_stamp_changes_when_there_is_news_and_only_then(client, town):
    def stamp():
        return client.get(f"/problems/{town.pk}/pulse/").json()["stamp"]

    queue(town)
    queued = stamp()
    assert stamp() == queued == client.get(f"/problems/{town.pk}/").context["stamp"]
    lease.claim_next()
    assert stamp() != queued


def test_a_failed_run_gives_its_reason_and_keeps_its_plans(client, town, solved):
    result = solved(town, vehicles=3).result
    queue(town)
    held = lease.claim_next()
    held.renew(result)
    held.fail("It ran out of memory; allow more.")
    said = words(client.get(f"/problems/{town.pk}/"))
    assert "It ran out of memory; allow more. The best found before that is kept" in said
    assert f"{result['fair']['total']:.1f} km" in said
    assert "It ran out of memory" in words(client.get("/queue/"))


def test_cancelling_a_queued_run_is_no_failure(client, town):
    said = words(client.post(f"/runs/{queue(town).pk}/stop/", follow=True))
    assert "Stopped" in said and "Failed" not in said


def test_a_run_shows_its_statistics(client, town, solved):
    stats = solved(town, vehicles=3).result["stats"]
    response = client.get(f"/problems/{town.pk}/")
    assert f"Nodes{stats['nodes']:,}Columns{stats['columns']:,}" in words(response)
    assert 'class="chart progress"' in response.text


def test_names_are_kept_as_text(client, town):
    run = queue(town)
    client.post(f"/runs/{run.pk}/rename/", {"name": "<i>{{ 1 }}</i>"})
    client.post(f"/problems/{town.pk}/rename/", {"name": "<i>Monday</i>"})
    for path in (f"/problems/{town.pk}/", "/queue/"):
        html = client.get(path).text
        assert "&lt;i&gt;{{ 1 }}&lt;/i&gt;" in html and "&lt;i&gt;Monday" in html
        assert "<i>" not in html


def test_a_problem_needs_a_name(client, town):
    assert "The name is empty" in client.post(f"/problems/{town.pk}/rename/", {"name": " "}).text
    assert Problem.objects.get().name == "town"


def test_deleting_asks_first(client, town):
    for model, path in ((Run, f"/runs/{queue(town).pk}"), (Problem, f"/problems/{town.pk}")):
        assert "It can't be undone" in client.get(f"{path}/delete/").text
        assert model.objects.exists()
        assert "Deleted" in client.post(f"{path}/delete/", follow=True).text
        assert not model.objects.exists()


def test_the_home_page_counts_runs(client, town):
    queue(town)
    queue(town)
    assert "Routing · 14 stops · 2 runs" in words(client.get("/?page=99"))
