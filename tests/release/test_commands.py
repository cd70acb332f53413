"""A script written against release beb341e's command line and environment keeps working."""

import runpy

import pytest

from tests.harness.app import App
from tests.release import commands
from tests.release.recorded import losses, recorded

PRODUCTION = {
    "DATABASE_URL": "postgresql://ada:secret@127.0.0.1:5433/plans?sslmode=require",
    "REDIS_URL": "redis://127.0.0.1:6380/2",
    "FAIRROUTE_SECRET_KEY": "k" * 50,
}
# Each variable with a value, the setting that it governs, its default, and what it becomes.
VARIABLES = [
    ("FAIRROUTE_LOGIN", "1", "LOGIN_REQUIRED", False, True),
    ("FAIRROUTE_DEBUG", "yes", "DEBUG", False, True),
    ("FAIRROUTE_RUN_SECONDS", "7", "RUN_SECONDS", 3600, 7),
    ("FAIRROUTE_RUN_MEMORY_MB", "7", "RUN_MEMORY_MB", 4096, 7),
    ("FAIRROUTE_RUN_THREADS", "7", "RUN_THREADS", 0, 7),
    ("FAIRROUTE_QUEUED_RUNS", "7", "QUEUED_RUNS", 500, 7),
    ("FAIRROUTE_LEASE_SECONDS", "7", "LEASE_SECONDS", 20, 7),
    ("FAIRROUTE_BASEMAP", "/{z}/{x}/{y}.png", "BASEMAP_URL", "", "/{z}/{x}/{y}.png"),
    ("FAIRROUTE_TRUSTED_PROXY", "*", "TRUSTED_PROXY", "", "*"),
    ("FAIRROUTE_HOSTS", "a.example, b.example", "HOSTS", [], ["a.example", "b.example"]),
]


def test_every_command_has_the_flags_and_choices_that_it_had():
    assert losses(recorded("flags"), commands.flags()) == []


def test_the_recorded_lines_use_every_flag_and_choice_of_a_search():
    lines = " ".join(recorded("commands")) + " "
    for flag, choices in recorded("flags")["solve"].items():
        for choice in choices or [""]:
            assert f"{flag} {choice}" in lines


@pytest.mark.parametrize("line", recorded("commands"))
def test_a_command_line_gives_what_it_gave(line, tmp_path):
    assert losses(recorded("commands")[line], commands.outcome(line, tmp_path)) == []


def settings_with(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return runpy.run_module("fairroute.settings")


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
class TestEnvironment:
    @pytest.mark.parametrize(("variable", "value", "setting", "default", "given"), VARIABLES)
    def test_a_variable_sets_what_it_set(
        self, monkeypatch, variable, value, setting, default, given
    ):
        assert settings_with(monkeypatch)[setting] == default
        assert settings_with(monkeypatch, **{variable: value})[setting] == given

    def test_the_data_folder_holds_the_database_and_the_key(self, monkeypatch, tmp_path):
        (tmp_path / "secret-key").write_text("kept")
        credit = {"FAIRROUTE_BASEMAP_ATTRIBUTION": "Ours"}
        found = settings_with(monkeypatch, FAIRROUTE_DATA=str(tmp_path), **credit)
        assert found["DATABASES"]["default"]["NAME"] == tmp_path / "fairroute.sqlite3"
        assert (found["SECRET_KEY"], found["BASEMAP_ATTRIBUTION"]) == ("kept", "Ours")

    def test_two_addresses_and_a_key_make_production(self, monkeypatch):
        found = settings_with(monkeypatch, **PRODUCTION)
        database = found["DATABASES"]["default"]
        assert (database["NAME"], database["OPTIONS"]["sslmode"]) == ("plans", "require")
        assert (found["BROKER_URL"], found["SECRET_KEY"]) == (PRODUCTION["REDIS_URL"], "k" * 50)
        assert (found["LOGIN_REQUIRED"], found["SECURE_SSL_REDIRECT"]) == (True, True)
        assert not settings_with(monkeypatch, FAIRROUTE_HTTPS="0")["SECURE_SSL_REDIRECT"]


def test_a_wrong_variable_is_named_with_exit_status_2(tmp_path):
    refusal = App(tmp_path, FAIRROUTE_RUN_SECONDS="soon").command("migrate")
    assert (refusal.returncode, "FAIRROUTE_RUN_SECONDS" in refusal.stderr) == (2, True)
