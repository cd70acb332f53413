"""Uploading and previewing, through Django's client."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fairroute.examples import EXAMPLES
from fairroute.examples.templates import TEMPLATES
from tests.readers.files import HEADER, ROWS, STOPS, demands, text, xlsx

pytestmark = pytest.mark.usefixtures("owner")


def file(content, name="stops.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def upload(client, content, **more):
    return client.post(reverse("upload"), {"file": file(content), **more}, follow=True)


def submit(client, page, **changes):
    """Sends the page's form as a browser would, with these fields changed."""
    form = page.context["form"]
    values = {
        field.name: field.value() or "" for field in form if field.widget_type != "clearablefile"
    }
    return client.post(page.request["PATH_INFO"], values | changes, follow=True)


def read(page):
    return page.context["reading"].problem


def stored(owner):
    return owner.problems.count()


def test_a_sheet_is_previewed_and_its_fleet_handed_on(client):
    page = upload(client, STOPS)
    assert page.context["contents"].totals["Total demand"] == "61"
    settings = submit(client, page, capacity="45", **{"continue": ""}).context["form"]
    assert (settings["vehicles"].value(), settings["capacity"].value()) == ("2", "45")


def test_a_benchmark_file_goes_straight_to_its_settings(client, owner):
    page = upload(client, EXAMPLES["plane"].source.data)
    assert page.redirect_chain[-1][0] == reverse("problem", args=[owner.problems.get().pk])


def test_a_file_of_several_problems_offers_each(client):
    page = submit(client, upload(client, "2\n1 1\n5 1 2\n1 1\n6 1 2\n"), problem="2")
    assert read(page).profit.tolist() == [[6]]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (dict, "Choose a file"),
        (lambda: {"file": file("")}, "is empty"),
        (lambda: {"file": file(b"PK\x03\x04 broken")}, "is damaged"),
        (lambda: {"file": file(STOPS), "text": STOPS}, "both a file and pasted text"),
        (lambda: {"text": STOPS.replace("16", "lots")}, "Row 4, column &quot;demand&quot;"),
    ],
)
def test_a_refusal_keeps_the_form_and_stores_nothing(client, owner, given, words):
    page = client.post(reverse("upload"), given())
    assert words in page.text and given().get("text", "") in page.text and stored(owner) == 0


def test_a_file_over_the_limit_is_refused(client, owner, monkeypatch):
    monkeypatch.setattr("fairroute.readers.limits.MOST_BYTES", 10)
    assert "over the limit" in upload(client, STOPS).text and stored(owner) == 0


def test_roles_can_be_swapped_dropped_and_forgotten(client):
    page = submit(client, upload(client, STOPS), column_3="service", column_4="demand")
    assert demands(read(page)) == [0, 3, 5, 10]
    page = submit(client, page, column_4="")
    assert demands(read(page)) == [0] * 4
    assert demands(read(submit(client, page, reset=""))) == [0, 24, 16, 21]


def test_a_role_moves_to_the_column_that_is_given_it(client):
    page = submit(client, upload(client, STOPS), column_4="demand")
    assert (demands(read(page)), read(page).service) == ([0, 3, 5, 10], None)
    assert "Two columns have the role" in submit(client, page, column_0="id", column_3="id").text


def test_a_change_is_shown_before_going_on(client):
    page = submit(client, upload(client, STOPS), speed="60", vehicles="3", **{"continue": ""})
    assert read(page).time_unit.steps == 1000 and page.context["form"]["vehicles"].value() == "3"
    assert "give 0.1 to" in submit(client, page, speed="-5").text


def test_a_sheet_is_chosen(client):
    page = upload(client, xlsx({"Monday": [HEADER, *ROWS], "Tuesday": [HEADER, *ROWS[:-1]]}))
    assert "each hold a table" in page.text
    assert read(submit(client, page, sheet="Tuesday")).stops == 2


def test_a_broken_matrix_can_be_replaced_or_removed(client):
    page = upload(client, STOPS, matrix=file("0,1\n1,0\n", "roads.csv"))
    assert "roads.csv has 2 rows" in page.text
    page = submit(client, page, matrix=file(text([[7] * 4] * 4), "roads.csv"))
    assert read(page).distance[0].tolist() == [0, 7, 7, 7]
    assert read(submit(client, page, remove_matrix="on")).distance[0, 1] == 8115


def test_a_problem_with_runs_is_copied(client, owner, solved):
    page = upload(client, STOPS)
    solved(owner.problems.get(), vehicles=3, capacity="30")
    page = client.get(page.request["PATH_INFO"])
    assert page.context["form"]["vehicles"].value() == 3
    assert "This is a copy" in submit(client, page, speed="50").text and stored(owner) == 2


def test_a_users_text_stays_text(client):
    page = upload(client, STOPS.replace("Mill", "<b>Mill").replace("service", "<i>note"))
    assert "&lt;b&gt;Mill" in page.text and "<b>" not in page.text and "<i>" not in page.text


@pytest.mark.parametrize("slug", EXAMPLES)
def test_an_example_opens_with_its_settings(client, owner, slug):
    form = client.post(reverse("example", args=[slug]), follow=True).context["form"]
    settings = EXAMPLES[slug].settings
    assert [form[name].value() for name in settings] == list(map(str, settings.values()))
    problem = owner.problems.get()
    assert "invented" in problem.name
    assert client.get(reverse("preview", args=[problem.pk])).context["contents"].lines


def test_templates_download(client):
    for name in TEMPLATES:
        assert name in client.get(reverse("template", args=[name]))["Content-Disposition"]
    sheet = client.get(reverse("template", args=["stops.xlsx"])).content
    assert read(upload(client, sheet)).stops == 4
    assert client.get(reverse("template", args=["other.csv"])).status_code == 404
