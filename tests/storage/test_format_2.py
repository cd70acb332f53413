"""A database of the second format, which every later version must open. Never edit its files.

format_2.sql was filled by `tests.release.sample.make`, and format_2.json has its problems' fields.
"""

import json
from pathlib import Path

import pytest

from tests.harness.app import App
from tests.release import sample, web
from tests.release.recorded import losses
from tests.storage.opened import opened

SQL = Path(__file__).with_name("format_2.sql").read_text("utf-8")
THEN = json.loads(Path(__file__).with_name("format_2.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """With its uploads blanked, so that nothing below can come from reading them again."""
    folder = tmp_path_factory.mktemp("format-2")
    sample.into_sqlite(SQL + "UPDATE fairroute_upload SET data = X'';", folder)
    with App(folder, FAIRROUTE_LOGIN="1") as app:
        yield app.serve(), sample.signed_in(app, THEN["token"])


def test_every_problem_opens_as_it_was_understood(stored):
    assert losses(THEN["problems"], opened(stored[0])) == []


def test_its_pages_links_versions_and_downloads_give_what_they_gave(stored):
    now = {address: web.visit(stored[1], address) for address in THEN["addresses"]}
    assert losses(THEN["addresses"], now) == []


def test_a_worker_solves_what_was_stored(stored):
    for (key,) in sample.rows(SQL, "SELECT id FROM fairroute_run"):
        assert losses(*web.solved_again(stored[1], sample.dashed(key))) == []
