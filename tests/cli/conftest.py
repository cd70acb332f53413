import json
from dataclasses import dataclass

import pytest

from fairroute.cli import main


@dataclass
class CommandOutput:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command in this process, in an empty folder: run("solve", file, "--json")."""
    monkeypatch.chdir(tmp_path)

    def command(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return CommandOutput(status, *capsys.readouterr())

    return command
