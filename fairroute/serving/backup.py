"""The `backup` command. A file under the name that was asked for is always a whole backup."""

import os
import sqlite3
import tempfile
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError

from fairroute import disk


def backup(arguments: Namespace) -> None:
    if settings.PRODUCTION:
        raise CommandError('Back up PostgreSQL with: pg_dump --format=custom "$DATABASE_URL"')
    database, path = settings.DATABASES["default"]["NAME"], Path(arguments.file)
    if not Path(database).exists():
        raise CommandError(f"There is no database in {settings.DATA}; check FAIRROUTE_DATA.")
    try:
        _check_new(path)
        with tempfile.TemporaryDirectory(prefix="unfinished-backup-", dir=path.parent) as folder:
            _copy(database, draft := Path(folder) / "part")
            _check_new(path)
            draft.rename(path)
    except (OSError, sqlite3.Error) as error:
        if disk.is_full(error):
            raise CommandError(
                f"The disk is full, so {path} was not saved; the database is unchanged. "
                "Free some space, or name a file on another disk."
            ) from None
        cause = getattr(error, "strerror", error)
        raise CommandError(f"Cannot create {path} ({cause}); name a new file.") from None
    print(f"Saved {path}.")


def _check_new(path: Path) -> None:
    if os.path.lexists(path):
        raise CommandError(f"Cannot create {path} (File exists); name a new file.")


def _copy(database: Path, draft: Path) -> None:
    draft.touch(mode=0o600)
    with closing(_opened(database)) as source, closing(sqlite3.connect(draft)) as copy:
        source.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # one file, which opens on read-only media


def _opened(database: Path) -> sqlite3.Connection:
    """Also on a full disk, which is when a backup is wanted most."""
    source = sqlite3.connect(database, timeout=30)
    try:
        source.execute("PRAGMA schema_version")
    except sqlite3.OperationalError as error:
        source.close()
        if not disk.is_full(error):
            raise
        # There is no room for the file that connections share, so no other one is open.
        source = sqlite3.connect(database, timeout=30)
        source.execute("PRAGMA locking_mode=EXCLUSIVE")
    return source
