"""A format 1 file means what it meant to release beb341e, whatever the live readers learn.

format_1_files.json.xz holds the invented files that the release's own tests read, each with the
problem that the release made of it. Never edit it, or the frozen code.
"""

import base64
import hashlib
import json
import lzma
import subprocess
from pathlib import Path

import numpy as np
import pytest

from fairroute.migrations import format_1
from fairroute.storage import decode
from tests.release.files import FILES
from tests.release.recorded import losses
from tests.storage.fields import plain

CASES = json.loads(lzma.decompress(Path(__file__).with_name("format_1_files.json.xz").read_bytes()))
CHECKSUM = "1e5e3cc73afbaf1a6b87acfc8015085ec39e24d9cf62090a9d216b19a63e00ac"


def test_the_frozen_code_is_unchanged():
    files = sorted(Path(format_1.__file__).parent.glob("*.py"))
    code = "".join(file.name + file.read_text("utf-8") for file in files)
    assert hashlib.sha256(code.encode()).hexdigest() == CHECKSUM


@pytest.mark.parametrize("about", sorted({case["about"] for case in CASES}))
def test_a_file_is_read_as_the_release_read_it(about):
    for case in (case for case in CASES if case["about"] == about):
        files = {role: (name, base64.b64decode(b)) for role, (name, b) in case["files"].items()}
        data, _ = format_1.convert(files, case["options"])
        then, now = dict(case["problem"]), plain(decode(data))
        if then.get("geometry") == "schematic":  # its last digits vary with the machine
            drawn = np.array(then.pop("coordinates")["values"])
            assert np.array(now["coordinates"]["values"]) == pytest.approx(drawn, abs=1e-4)
        assert losses(then, now) == []


def test_a_workbook_is_not_blamed_when_its_process_is_killed(monkeypatch):
    killed = subprocess.CompletedProcess([], -9, b"", b"")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: killed)
    with pytest.raises(InterruptedError):
        format_1.convert({"main": ("crew.xlsx", FILES["crew.xlsx"])}, {})
