"""What an address or a shared link shows, and what it never does."""

import json
import uuid

import pytest
from django.contrib.auth.models import User

from fairroute import services
from fairroute.models import Run, ShareLink
from fairroute.readers import Source
from tests.pages import files


@pytest.fixture
def frontier(town, solved):
    return solved(town, goal="frontier", **files.TOWN_OPTIONS)


@pytest.mark.parametrize(
    "query", ["plan=1.5", "from_plan=%00", "run=nonsense", f"from_run={uuid.UUID(int=1)}"]
)
def test_a_stale_address_says_so_but_never_downloads_another_plan(client, town, frontier, query):
    response = client.get(f"/problems/{town.pk}/?{query}")
    assert "so another is shown" in response.text
    assert response.context["pair"].after.run == frontier
    assert client.get(f"/problems/{town.pk}/download.csv?{query}").status_code == 404
    assert client.post(f"/problems/{town.pk}/share/?{query}").status_code == 404


@pytest.mark.parametrize("whose", ["own", "other"])
def test_a_run_of_another_problem_is_not_shown(client, owner, frontier, whose):
    user = owner if whose == "own" else User.objects.create_user("other")
    elsewhere = services.create_problem(user, Source("town.csv", files.town()))
    mine = services.create_problem(owner, Source("town.csv", files.town()))
    Run.objects.update(problem=elsewhere)
    assert client.get(f"/problems/{mine.pk}/?run={frontier.pk}").context["run"] is None


def test_an_unknown_format_is_not_found(client, town, frontier):
    assert client.get(f"/problems/{town.pk}/download.exe").status_code == 404


def test_a_link_holder_sees_two_plans_and_nothing_to_act_on(client, settings, town, frontier):
    plans = frontier.result["plans"]
    client.post(f"/problems/{town.pk}/share/?plan={plans[1]['total']}")
    link = f"/shared/{ShareLink.objects.get().token}/"
    settings.LOGIN_REQUIRED = True

    html = client.get(f"{link}?plan=fair").text
    assert f"{plans[1]['total']:.1f} km" in html
    assert f"{plans[-1]['total']:.1f} km" not in html
    assert "<form" not in html and str(town.pk) not in html and str(frontier.pk) not in html
    document = json.loads(client.get(f"{link}download.json?plan=fair").content)
    assert document["comparison"]["after"]["total"] == plans[1]["total"]
    assert "plans" not in document


def test_a_link_can_be_revoked_from_any_comparison(client, town, frontier):
    client.post(f"/problems/{town.pk}/share/?plan=fair")
    revoke = f"/links/{ShareLink.objects.get().token}/revoke/"
    assert revoke in client.get(f"/problems/{town.pk}/?plan=efficient").text
    client.post(revoke)
    assert not ShareLink.objects.exists()


def test_a_run_under_way_cannot_be_shared(client, town, frontier):
    Run.objects.update(state=Run.State.RUNNING)
    assert "wait for it to end" in client.post(f"/problems/{town.pk}/share/", follow=True).text
    assert not ShareLink.objects.exists()
