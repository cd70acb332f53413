"""Stores each format 1 problem as the first release understood it.

Problems are converted one at a time, each in a transaction of its own, so an upgrade that is
interrupted goes on where it stopped. Uploads and runs are only read.
"""

import logging
from typing import Any

from django.core.management import CommandError
from django.db import migrations, transaction

log = logging.getLogger("fairroute.migrations")

# These say nothing about a file, so they must not mark it as unreadable for good.
FAULTS_OF_THE_MACHINE = (ImportError, MemoryError, OSError)


def convert_problems(apps: Any, schema_editor: Any) -> None:
    problems = apps.get_model("fairroute", "Problem").objects
    understandings = apps.get_model("fairroute", "Understanding").objects
    problems.filter(format=1, kind="").update(format=2)  # a draft has not been understood yet
    waiting = list(problems.filter(format=1, error=""))
    if waiting:
        log.info("Upgrading %d stored problems to format 2", len(waiting))
    for problem in waiting:
        files = {file.role: (file.name, bytes(file.data)) for file in problem.uploads.all()}
        data, cause = _convert(problem, files)
        row = problems.filter(pk=problem.pk)
        if cause:
            log.warning("problem %s is kept, but cannot be opened: %s", problem.pk, cause)
            reason = f"The upgrade could not read this problem as it was read at first. {cause}"
            row.update(error=reason.replace("\0", "").encode(errors="replace").decode())
            continue
        with transaction.atomic():
            understandings.create(problem_id=problem.pk, data=data)
            row.update(format=2)


def _convert(problem: Any, files: dict[str, tuple[str, bytes]]) -> tuple[bytes, str]:
    """The problem in format 2, or else the cause."""
    from fairroute.migrations import format_1  # not at the top, which every start imports

    try:
        data, size = format_1.convert(files, problem.read_options)
    except format_1.InputError as error:
        return b"", str(error)
    except FAULTS_OF_THE_MACHINE as error:
        raise CommandError(
            f"The upgrade stopped at problem {problem.pk} ({error!r}); nothing is lost. "
            "Mend that, and start again."
        ) from error
    except Exception:
        log.exception("problem %s met a fault in the upgrade", problem.pk)
        return b"", "Its files could not be read; the server's log says more."
    if size != problem.size:
        return b"", "Its file now gives a problem of another size than its runs solved."
    return data, ""


class Migration(migrations.Migration):
    atomic = False
    dependencies = (("fairroute", "0003_understanding"),)

    operations = (migrations.RunPython(convert_problems),)
