"""Any text, in every field that is stored, on the database that is strict about it."""

import re

import psycopg
import pytest

from fairroute import services
from fairroute.address import as_seen_from
from fairroute.jobs import lease
from fairroute.models import Run
from solver import Options
from tests.harness.app import PASSWORD, App
from tests.harness.client import Client

TEXTS = {
    "long": "x" * 201,
    "longer once normalised": "\ufdfa" * 20,
    "NUL": "a\0b",
    "lone surrogate": "a\ud800b",
}
STOPS = "name,x,y\nDepot,0,0\nA,3,4\nB,6,8\n"


@pytest.fixture(scope="module")
def app(postgres, redis, tmp_path_factory):
    folder, proxy = tmp_path_factory.mktemp("text"), {"FAIRROUTE_TRUSTED_PROXY": "127.0.0.1"}
    with App.production(folder, postgres.new_database(), redis.url, **proxy) as app:
        app.client = app.serve().add_user("ada", "--admin")
        app.client.sign_in("ada", PASSWORD)
        yield app


def post(client, path, fields, file=None):
    """As a form in UTF-7, which can spell a lone surrogate."""
    parts = [(f'name="{name}"', text.encode("utf-7")) for name, text in fields.items()]
    if file:
        name = "".join(f"%{byte:02X}" for byte in file.encode("utf-7"))
        parts.append((f"name=\"file\"; filename*=utf-7''{name}.csv", STOPS.encode()))
    body = b"".join(
        b"--part\r\nContent-Disposition: form-data; %s\r\n\r\n%s\r\n" % (names.encode(), value)
        for names, value in parts
    )
    headers = {
        "Content-Type": "multipart/form-data; boundary=part; charset=utf-7",
        "X-CSRFToken": client.session.cookies["csrftoken"],
    }
    return client.request("POST", path, data=body + b"--part--\r\n", headers=headers)


def stranger(app):
    client = Client(app.url)
    client.request("GET", "/login/")
    return client


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_no_text_makes_a_form_or_the_api_fail(app, text):
    client = app.client
    problem = client.upload(STOPS)
    run = client.solve(problem)
    answers = [
        post(stranger(app), "/login/", {"username": text, "password": "wrong"}),
        post(client, "/users/", {"username": text, "password1": text, "password2": text}),
        post(client, "/account/", {"name": text}),
        post(client, "/upload/", {}, file=text),
        post(client, "/upload/", {"text": STOPS.replace("A", text)}),
        *(
            post(client, f"/problems/{problem}/preview/", {field: text})
            for field in ("depot", "speed", "vehicles", "capacity")
        ),
        post(client, f"/problems/{problem}/", {"budget": text}),
        post(client, f"/problems/{problem}/rename/", {"name": text}),
        post(client, f"/runs/{run}/rename/", {"name": text}),
        post(client, "/api/v1/problems", {}, file=text),
        *(
            post(client, "/api/v1/problems", {field: text}, file="stops")
            for field in ("name", "depot", "sheet", "encoding", "column")
        ),
        client.request("POST", f"/api/v1/problems/{problem}/runs", json={"name": text}),
        client.request("PATCH", f"/api/v1/problems/{problem}", json={"name": text}),
        client.request("PATCH", f"/api/v1/runs/{run}", json={"name": text}),
        *(client.request("GET", page) for page in ("/", "/queue/", "/account/", "/users/")),
    ]
    wrong = [(a.url, a.status_code) for a in answers if a.status_code not in (200, 201, 422)]
    assert wrong == [], re.findall(r"^\S*Error.*", app.log(), re.MULTILINE)


def test_bytes_that_are_no_text_are_refused_as_a_name_on_the_command_line(app):
    refusal = app.command("add-token", "ad\udcff")
    assert (refusal.returncode, "is no name" in refusal.stderr) == (2, True)


def test_a_run_fails_whatever_its_reason_quotes(problem):
    services.start_run(problem, Options())
    assert lease.claim_next().fail("Stop a\0b\ud800 is too far.")
    assert Run.objects.get().error == "Stop ab? is too far."


def test_each_client_behind_the_proxy_is_counted_under_one_address_of_its_own(app):
    # Only ever text in a header: nothing connects to these.
    spellings = {
        "192.0.2.1": ("::ffff:192.0.2.1", "192.0.2.1:80", "[::ffff:192.0.2.1]:80"),
        "192.0.2.2": ("198.51.100.1, ::FFFF:192.0.2.2", "::ffff:c000:202"),
        "2001:db8::1": ("2001:DB8:0::1", "[2001:db8::1]:80"),
        "x" * 64: ("x" * 300,),
    }
    client = stranger(app)
    for written in (each for group in spellings.values() for each in group):
        client.session.headers["X-Forwarded-For"] = written
        assert client.sign_in("ben", "wrong").status_code == 200
    counts = "SELECT address, count(*) FROM fairroute_loginattempt WHERE username='ben' GROUP BY 1"
    with psycopg.connect(app.environment["DATABASE_URL"]) as database:
        counted = dict(database.execute(counts).fetchall())
    assert counted == {address: len(group) for address, group in spellings.items()}


def test_a_proxy_is_known_by_either_spelling_of_its_address():
    assert as_seen_from("::", "127.0.0.1") == "::ffff:127.0.0.1"
    assert as_seen_from("0.0.0.0", "::ffff:127.0.0.1") == "127.0.0.1"
    assert as_seen_from("::", "*") == "*"
