"""What the environment makes of the settings."""

import os
import runpy
import secrets
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command

from fairroute.serving.commands import require_login_beyond_loopback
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
        ("FAIRROUTE_HTTPS", "perhaps"),
    ],
)
def test_a_wrong_variable_is_named(settings_in, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        settings_in(**PRODUCTION | {name: value})


def test_a_data_folder_that_cannot_be_made_is_named(settings_in, tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(ImproperlyConfigured, match="set FAIRROUTE_DATA"):
        settings_in()


def test_each_installation_makes_a_secret_of_its_own_and_keeps_it(settings_in, tmp_path):
    first, again = settings_in()["SECRET_KEY"], settings_in()["SECRET_KEY"]
    assert first == again != settings_in(FAIRROUTE_DATA=str(tmp_path / "other"))["SECRET_KEY"]


def test_the_migrations_match_the_models(db):
    call_command("makemigrations", "--check", "--dry-run")
