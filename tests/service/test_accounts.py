import threading
from datetime import timedelta
from unittest.mock import Mock

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from fairroute import services
from fairroute.jobs import lease, worker
from fairroute.models import ApiToken, LoginAttempt, Run
from fairroute.services import accounts, throttle, tokens
from solver import Options
from tests.harness import client as script
from tests.harness.app import PASSWORD, App
from tests.service.problems import SMALL

NEW = "another long phrase"


def sign_in(username, password=PASSWORD, address="127.0.0.1", **given):
    fields = {"username": username, "password": password, **given}
    return Client(REMOTE_ADDR=address).post("/login/", fields)


def api_status(token):
    return Client().get("/api/v1/runs", headers={"Authorization": f"Bearer {token}"}).status_code


def test_five_wrong_passwords_shut_out_that_name_from_that_address_for_a_while(add_user):
    add_user("ada"), add_user("ben")
    assert [sign_in("ada", "wrong").status_code for _ in range(6)] == [200] * 5 + [429]
    assert sign_in("ada").status_code == 429
    assert sign_in("ben").status_code == 302
    assert sign_in("ada", address="127.0.0.2").status_code == 302
    assert sign_in("ada").status_code == 429

    LoginAttempt.objects.update(created_at=timezone.now() - timedelta(minutes=16))
    assert sign_in("ada").status_code == 302


@pytest.mark.parametrize("spread", ["names", "addresses"])
def test_guesses_spread_out_are_throttled_too(add_user, spread):
    add_user("ada")
    for guess in range(50):
        who = (f"user{guess}", "127.0.0.1") if spread == "names" else ("ada", f"127.0.1.{guess}")
        assert throttle.admit(*who)
    assert sign_in("ada").status_code == 429


def test_signing_in_leads_nowhere_else(add_user):
    add_user("ada")
    assert sign_in("ada", next="/queue/").url == "/queue/"
    assert sign_in("ada", next="https://elsewhere.example/").url == "/"


def test_the_local_user_has_no_password_and_its_name_cannot_be_taken(owner, add_user, client):
    assert sign_in("local", "").status_code == sign_in("local", "!").status_code == 200
    owner.delete()
    client.force_login(add_user("root", is_staff=True))
    client.post("/users/", {"username": "local", "password1": NEW, "password2": NEW})
    assert not User.objects.filter(username="local").exists()


def test_a_token_is_stored_as_a_digest_and_can_be_revoked(add_user, client):
    client.force_login(add_user("ada"))
    token = client.post("/account/", {"name": "script"}).context["new_token"]
    assert token not in str(ApiToken.objects.values().get())
    assert token.encode() not in client.get("/account/").content
    assert (api_status(token), api_status(token[:-1]), api_status("é")) == (200, 401, 401)
    assert client.get("/api/v1/runs").status_code == 401  # a session is no token
    client.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert api_status(token) == 401


def test_deactivating_a_user_ends_their_sessions_and_tokens_for_good(add_user, client):
    root, ada = add_user("root", is_staff=True), add_user("ada")
    busy, idle = Client(), Client()
    busy.force_login(ada), idle.force_login(ada)
    token, roots = tokens.create_token(ada, "script"), tokens.create_token(root, "script")
    client.force_login(root)
    client.post(f"/users/{ada.pk}/active/", {"active": "1"})  # she is, so nothing changes
    assert (busy.get("/").status_code, api_status(token)) == (200, 200)
    for active, expected in (("0", (302, 401, 200)), ("1", (302, 401, 302))):
        client.post(f"/users/{ada.pk}/active/", {"active": active})
        page = busy.get("/").status_code
        assert (page, api_status(token), sign_in("ada").status_code) == expected
    assert idle.get("/").status_code == 302
    assert (client.get("/").status_code, api_status(roots)) == (200, 200)
    assert client.post(f"/users/{root.pk}/active/", {"active": "0"}).status_code == 404


def test_a_user_whom_an_older_version_deactivated_comes_back_with_no_old_login(add_user, client):
    ada = add_user("ada")
    client.force_login(ada)
    token = tokens.create_token(ada, "script")
    User.objects.update(is_active=False)
    accounts.set_active(ada, True)
    assert (client.get("/").status_code, api_status(token)) == (302, 401)


def queue_run(user):
    return services.start_run(services.create_problem(user, SMALL.source), Options())


def test_deactivating_a_user_stops_their_runs_and_no_others(add_user):
    ada, ben = add_user("ada"), add_user("ben")
    queue_run(ada)
    running = lease.claim_next()
    waiting, bens = queue_run(ada), queue_run(ben)
    accounts.set_active(ada, False)
    assert running.stop_requested()
    assert Run.objects.get(pk=waiting.pk).state == "failed"
    assert (lease.claim_next().run_id, lease.claim_next()) == (bens.pk, None)


def test_a_worker_solves_no_run_that_an_inactive_user_still_has_queued(add_user, monkeypatch):
    monkeypatch.setattr(worker, "Spares", Mock())  # no solver is needed to claim a run
    adas, bens = queue_run(add_user("ada")), queue_run(add_user("ben"))
    User.objects.filter(username="ada").update(is_active=False)
    consumer = worker.QueueConsumer(1, threading.Event())
    assert (consumer._claim().run_id, consumer._claim()) == (bens.pk, None)
    assert "deactivated" in Run.objects.get(pk=adas.pk).error


def test_an_administrators_reset_ends_the_users_sessions_and_tokens(add_user, client):
    root, ada, session = add_user("root", is_staff=True), add_user("ada"), Client()
    session.force_login(ada), client.force_login(root)
    adas, roots = tokens.create_token(ada, "script"), tokens.create_token(root, "script")
    client.post(f"/users/{ada.pk}/password/", {"new_password1": NEW, "new_password2": NEW})
    assert (session.get("/").status_code, api_status(adas), api_status(roots)) == (302, 401, 200)


def test_a_new_password_ends_the_other_sessions(add_user, client):
    ada, other = add_user("ada"), Client()
    client.force_login(ada), other.force_login(ada)
    change = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}
    assert client.post("/account/password/", change | {"old_password": "x"}).status_code == 200
    assert client.post("/account/password/", change).status_code == 302
    assert (client.get("/").status_code, other.get("/").status_code) == (200, 302)


def test_an_administrator_lets_a_locked_out_user_back_in(add_user, client):
    ada = add_user("ada")
    for _ in range(5):
        sign_in("ada", "forgotten")
    client.force_login(add_user("root", is_staff=True))
    client.post(f"/users/{ada.pk}/password/", {"new_password1": NEW, "new_password2": NEW})
    assert sign_in("ada", NEW).status_code == 302


def test_from_the_first_administrator_to_a_colleagues_token(tmp_path, page):
    def sign_in_as(name):
        page.get_by_label("Username").fill(name)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()

    with App(tmp_path, FAIRROUTE_LOGIN="1") as app:
        app.serve().web.wait_for("add a user with: fairroute add-user")
        weak = app.command("add-user", "root", "--admin", typed="123")
        assert (weak.returncode, "too short" in weak.stderr) == (2, True)
        app.command("add-user", "root", "--admin", typed=PASSWORD).check_returncode()

        page.goto(f"{app.url}/users/")
        sign_in_as("root")
        page.get_by_label("Username").fill("ada")
        page.get_by_label("Password", exact=True).fill(PASSWORD)
        page.get_by_label("Password confirmation").fill(PASSWORD)
        page.get_by_role("button", name="Add the user").click()
        expect(page.get_by_role("status")).to_have_text("ada can now sign in.")
        page.get_by_role("button", name="Sign out").click()

        sign_in_as("ada")
        page.wait_for_url(f"{app.url}/")
        page.goto(f"{app.url}/account/")
        page.get_by_label("What is it for?").fill("Nightly plans")
        page.get_by_role("button", name="Make a token").click()
        token = page.get_by_label("Copy your new token").input_value()
        assert script.Client(app.url, token).api("GET", "problems")["count"] == 0
        page.close()  # or it may still ask for something once the app has ended
