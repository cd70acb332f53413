"""The commands that look after an installation."""

import getpass
import sqlite3
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.forms import BaseForm

from fairroute.jobs import messages
from fairroute.services import accounts, tokens
from fairroute.web.accounts.forms import NewUserForm, SetPasswordForm

MIGRATION_LOCK = 0x66616972  # any number that other users of the database will not pick


def migrate(arguments: Namespace) -> None:
    upgrade_database()
    print("The database is up to date.")


def upgrade_database() -> None:
    with _one_at_a_time():
        executor = MigrationExecutor(connection)
        if set(executor.loader.applied_migrations) - set(executor.loader.disk_migrations):
            raise CommandError(
                "This database was upgraded by a newer fairroute; "
                "install that version, or restore a backup from before the upgrade."
            )
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, skip_checks=True)
        if not settings.PRODUCTION:
            messages.prepare_embedded()


def add_user(arguments: Namespace) -> None:
    upgrade_database()
    first, second = _ask_password()
    form = NewUserForm({"username": arguments.username, "password1": first, "password2": second})
    _check(form)
    user = accounts.add_user(form.cleaned_data["username"], first, is_staff=arguments.admin)
    print(f"Added {user.username}.")


def set_password(arguments: Namespace) -> None:
    user = _user(arguments.username)
    first, second = _ask_password()
    _check(SetPasswordForm(user, {"new_password1": first, "new_password2": second}))
    accounts.reset_password(user, first)
    print(f"Changed the password of {user.username}, and revoked their API tokens.")


def add_token(arguments: Namespace) -> None:
    print(tokens.create_token(_user(arguments.username), "Made on the command line"))


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Processes that start together must not migrate together."""
    if settings.PRODUCTION:
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.close()  # which releases the lock
    else:
        with closing(sqlite3.connect(settings.DATA / "upgrade.lock", timeout=600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")  # a file lock that works on every platform
            yield


def _user(username: str) -> User:
    upgrade_database()
    try:
        return User.objects.get(username=username)
    except User.DoesNotExist:
        raise CommandError(f"There is no user {username!r}; add one with add-user.") from None


def _ask_password() -> tuple[str, str]:
    """Twice at a terminal. A script gives it once, on standard input."""
    if sys.stdin.isatty():
        return getpass.getpass("Password: "), getpass.getpass("Again: ")
    password = sys.stdin.readline().rstrip("\r\n")
    if not password:
        raise CommandError("No password came on standard input; pipe one in, or use a terminal.")
    return password, password


def _check(form: BaseForm) -> None:
    if not form.is_valid():
        raise CommandError(" ".join(error for errors in form.errors.values() for error in errors))
