"""What the environment makes of the settings."""

import os
import runpy
import secrets
import subprocess
import sys
import traceback

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from fairroute.serving.commands import require_login_beyond_loopback
from solver.options import MOST_THREADS
from tests.harness.processes import ROOT, plain_environment

# Nothing connects to these.
PRODUCTION = {
    "DATABASE_URL": "postgresql://app@127.0.0.1:1/app",
    "REDIS_URL": "redis://127.0.0.1:1/0",
    "FAIRROUTE_SECRET_KEY": secrets.token_urlsafe(50),
    "FAIRROUTE_HOSTS": "plans.example",
}


@pytest.fixture
def settings_in(monkeypatch, tmp_path):
    def read(**variables):
        monkeypatch.setattr(os, "environ", {"FAIRROUTE_DATA": str(tmp_path / "data"), **variables})
        return runpy.run_path(str(ROOT / "fairroute" / "settings.py"))

    return read


def test_production_passes_djangos_deployment_check():
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level=WARNING"]
    said = subprocess.check_output(command, env=plain_environment() | PRODUCTION, text=True)
    assert said == "System check identified no issues (0 silenced).\n"


def test_production_requires_login_whatever_else_is_set_and_needs_no_disk(settings_in, tmp_path):
    found = settings_in(**PRODUCTION, FAIRROUTE_LOGIN="0", FAIRROUTE_DEBUG="1")
    assert (found["LOGIN_REQUIRED"], found["DEBUG"]) == (True, False)
    assert "*" not in found["ALLOWED_HOSTS"]
    assert not (tmp_path / "data").exists()


def test_with_no_login_only_loopback_names_are_hosts(settings_in):
    hosts = settings_in(FAIRROUTE_HOSTS="*")["ALLOWED_HOSTS"]
    assert hosts == ["localhost", "127.0.0.1", "[::1]"]


@pytest.mark.parametrize(
    ("host", "login"),
    [
        *((host, False) for host in ("127.0.0.1", "::1", "localhost")),
        *((host, True) for host in ("0.0.0.0", "::", "", "192.0.2.1", "localhost.example")),
    ],
)
def test_any_address_but_loopback_requires_login(settings_in, host, login):
    variables = {"FAIRROUTE_LOGIN": "0"}
    require_login_beyond_loopback(host, variables)
    assert settings_in(**variables)["LOGIN_REQUIRED"] == login


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", ""),
        ("DATABASE_URL", "mysql://app@127.0.0.1:1/app"),
        ("DATABASE_URL", "postgresql://app:pass/word@127.0.0.1:1/app"),
        ("REDIS_URL", ""),
        ("FAIRROUTE_SECRET_KEY", ""),
        ("FAIRROUTE_SECRET_KEY", "changeme"),
        ("FAIRROUTE_RUN_SECONDS", "an hour"),
        ("FAIRROUTE_RUN_MEMORY_MB", "0"),
        ("FAIRROUTE_LEASE_SECONDS", "9" * 17),
        ("FAIRROUTE_QUEUED_RUNS", "9" * 5000),
        ("FAIRROUTE_WORKERS", "-1"),
        ("FAIRROUTE_HTTPS", "perhaps"),
    ],
)
def test_a_wrong_variable_is_named(settings_in, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        settings_in(**PRODUCTION | {name: value})


@pytest.mark.parametrize("name", ["DATABASE_URL", "REDIS_URL"])
@pytest.mark.parametrize(
    "password",
    [
        *(f"{start}{mark}sesame" for start in ("sesame", "1", "a@127.0.0.1:1") for mark in "/?#"),
        *("1/0?sesame=sesame", "[sesame", "sesame%00", "sesame\udcff", "sesame\u2100"),
    ],
)
def test_a_password_that_breaks_its_url_is_refused_and_never_shown(settings_in, name, password):
    scheme = PRODUCTION[name].partition(":")[0]
    with pytest.raises(ImproperlyConfigured, match=f"^{name} .*percent-encode") as refusal:
        settings_in(**PRODUCTION | {name: f"{scheme}://app:{password}@127.0.0.1:1/0"})
    assert "sesame" not in "".join(traceback.format_exception(refusal.value, limit=0))


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("postgresql://app@127.0.0.1:1", "database name"),
        ("postgresql://app@127.0.0.1:99999/app", "does not parse"),
        ("postgresql://app@127..1:1/app", "does not parse"),
        ("postgresql://app@127.0.0.1:1/app?ssl=true", "does not know"),
        ("postgresql://app@127.0.0.1:1/app?sslmode=yes", "verify-full"),
        ("postgresql://app@127.0.0.1:1/app?connect_timeout=soon", "whole number"),
        ("127.0.0.1:1", "must start with redis://"),
        ("redis://127.0.0.1:1/queue", "number of a database"),
        ("redis://:a;b@127.0.0.1:1/0", "does not parse"),
        ("redis://127.0.0.1:1/0?timeout=1", "has an option"),
        ("rediss://127.0.0.1:1/0?ssl_cert_reqs=yes", "required, optional, none"),
        ("rediss://127.0.0.1:1/0?ssl_ca_certs=missing.pem", "ssl_ca_certs names no file"),
    ],
)
def test_a_wrong_url_is_refused_with_its_cause(settings_in, url, said):
    name = "DATABASE_URL" if url.startswith("postgres") else "REDIS_URL"
    with pytest.raises(ImproperlyConfigured, match=f"{name}.*{said}"):
        settings_in(**PRODUCTION | {name: url})


def test_sound_urls_keep_their_meaning(settings_in):
    found = settings_in(
        **PRODUCTION
        | {
            "DATABASE_URL": "postgres://app:a@b%2F%23@[::1]:1/app?sslmode=require&user=me@office",
            "REDIS_URL": "rediss://:a%2F@127.0.0.1:1?ssl_cert_reqs=CERT_NONE;rediss://[::1]:1/2",
        }
    )
    database = found["DATABASES"]["default"]
    assert (database["PASSWORD"], database["HOST"]) == ("a@b/#", "::1")
    assert database["OPTIONS"].items() >= {"sslmode": "require", "user": "me@office"}.items()
    assert found["BROKER_URL"].split(";") == [
        "rediss://:a%2F@127.0.0.1:1?ssl_cert_reqs=none",
        "rediss://[::1]:1/2?ssl_cert_reqs=required",
    ]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FAIRROUTE_HOSTS", "plans.example,https://plans.example"),
        ("FAIRROUTE_HOSTS", "plans.example:8000"),
        ("FAIRROUTE_TRUSTED_PROXY", "192.0.2.0/24"),
        ("CELERY_BROKER_WRITE_URL", "redis://127.0.0.1:2/0"),
    ],
)
def test_a_variable_that_has_no_effect_gets_a_warning(settings_in, caplog, name, value):
    settings_in(**PRODUCTION)
    assert caplog.messages == []
    settings_in(**PRODUCTION | {name: value})
    assert [name in line for line in caplog.messages] == [True]


@pytest.mark.parametrize(
    ("given", "threads"),
    [
        ({}, 0),
        ({"FAIRROUTE_WORKERS": "2"}, 4),
        ({"FAIRROUTE_WORKERS": "20"}, 1),
        ({"FAIRROUTE_WORKERS": "2", "FAIRROUTE_RUN_THREADS": "7"}, 7),
        ({"FAIRROUTE_RUN_THREADS": "1000"}, MOST_THREADS),
    ],
)
def test_workers_on_one_machine_share_its_cores(settings_in, monkeypatch, given, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(9), raising=False)
    assert settings_in(**given)["RUN_THREADS"] == threads


def test_an_empty_key_file_is_named(settings_in, tmp_path):
    settings_in()
    (tmp_path / "data" / "secret-key").write_text("")
    with pytest.raises(ImproperlyConfigured, match="secret-key is empty"):
        settings_in()


def test_a_data_folder_that_cannot_be_made_is_named(settings_in, tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(ImproperlyConfigured, match="set FAIRROUTE_DATA"):
        settings_in()


def test_each_installation_makes_a_secret_of_its_own_and_keeps_it(settings_in, tmp_path):
    first, again = settings_in()["SECRET_KEY"], settings_in()["SECRET_KEY"]
    assert first == again != settings_in(FAIRROUTE_DATA=str(tmp_path / "other"))["SECRET_KEY"]


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run")
