"""Every problem of an installation, as its pages and workers get it."""

import hashlib
import json
import subprocess
import sys

from tests.storage.fields import plain


def opened(app):
    """Each problem's fields by its id, or None for one that does not open."""
    done = python(app, "-m", __name__)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def python(app, *arguments):
    variables = {"DJANGO_SETTINGS_MODULE": "fairroute.settings"} | app.environment
    variables["FAIRROUTE_DATA"] = str(app.folder / "data")
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=variables, cwd=app.folder, capture_output=True, text=True)


def in_short(problem):
    """Long fields are given by a digest."""
    found = plain(problem)
    for name, value in found.items():
        if len(text := json.dumps(value)) > 2_000:
            found[name] = hashlib.sha256(text.encode()).hexdigest()
    return found


if __name__ == "__main__":
    import django

    django.setup()
    from fairroute import services
    from fairroute.models import Problem

    rows = Problem.objects.all()
    found = {str(row.pk): None if row.error else in_short(services.load(row)) for row in rows}
    print(json.dumps(found))
