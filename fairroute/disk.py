"""Telling a full disk from other faults, and saying so."""

import errno
import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError

FULL = "The server's disk is full"
NO_SPACE = (errno.ENOSPC, errno.EDQUOT)
POSTGRESQL_DISK_FULL = "53100"
# With less than this free, not even a plan is sure to be saved.
LEAST_FREE_BYTES = 2**20
# PostgreSQL's disk cannot be seen from here, so it counts as full for this long after a refusal.
REMEMBERED_SECONDS = 60.0

_database_full_until = 0.0


def is_full(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, comes from a lack of space."""
    global _database_full_until
    for cause in _causes(error):
        if getattr(cause, "sqlstate", None) == POSTGRESQL_DISK_FULL:
            _database_full_until = time.monotonic() + REMEMBERED_SECONDS
            return True
        if isinstance(cause, OSError) and cause.errno in NO_SPACE:
            return True
        code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_FULL:
            return True
        # These are all that SQLite and `tempfile` say of a file that they could not make.
        is_vague = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
        if (is_vague or "No usable temporary directory" in str(cause)) and full_folders():
            return True
    return False


def is_full_now() -> bool:
    return bool(full_folders()) or time.monotonic() < _database_full_until


def full_folders() -> list[Path]:
    """Of those that this process writes to."""
    temporary = Path(tempfile.tempdir or os.environ.get("TMPDIR") or "/tmp")
    folders = filter(None, (_data_folder(), temporary))
    return [folder for folder in folders if _lacks(folder, LEAST_FREE_BYTES)]


def data_is_full() -> bool:
    return _lacks(_data_folder(), LEAST_FREE_BYTES)


def require_room(size: int) -> None:
    """For so many bytes in the embedded database. A write that failed would leave no room for runs.

    They are written twice: to SQLite's log, and from there to its file.
    """
    if _lacks(_data_folder(), 2 * size + LEAST_FREE_BYTES):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(_data_folder()))


def advice() -> str:
    """For whoever runs the server: unlike `FULL`, it names folders."""
    where = " and ".join(map(str, full_folders()))
    if not where and time.monotonic() < _database_full_until:
        where = "the database"
    disk = f"The disk that holds {where} is full" if where else FULL
    return f"{disk}; nothing stored is lost. Free some space."


@contextmanager
def named_if_full() -> Iterator[None]:
    """For a command, which then ends with one line."""
    try:
        yield
    except CommandError:
        raise
    except Exception as error:
        if not is_full(error):
            raise
        raise CommandError(advice()) from None


def _data_folder() -> Path | None:
    return getattr(settings, "DATA", None) if settings.configured else None


def _lacks(folder: Path | None, size: int) -> bool:
    with suppress(OSError):
        return folder is not None and shutil.disk_usage(folder).free < size
    return False


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__
