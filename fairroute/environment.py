"""Reads settings from the environment, naming the variable where one is wrong."""

import logging
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured

from fairroute.address import parsed
from fairroute.disk import NO_SPACE

log = logging.getLogger(__name__)

YES, NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
SHORTEST_SECRET = 50  # Django's own deployment check asks for this many characters
MOST_THREADS = 256  # that the solver takes
HOW_TO_MAKE_A_SECRET = "python3 -c 'import secrets; print(secrets.token_urlsafe(50))'"


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def required(name: str, what: str) -> str:
    if not text(name):
        raise ImproperlyConfigured(f"Production mode needs {name}; set it to {what}.")
    return text(name)


def flag(name: str, default: bool) -> bool:
    value = text(name).lower()
    if value not in ("", *YES, *NO):
        raise ImproperlyConfigured(f"{name} is {value!r}; set it to 1 or 0.")
    return value in YES if value else default


def count(name: str, default: int, most: int | None = None) -> int:
    value = text(name)
    if not value:
        return default
    number = int(value) if re.fullmatch(r"\d{1,18}", value) else 0
    if number < 1 or (most and number > most):
        allowed = f"from 1 to {most}" if most else "above 0"
        raise ImproperlyConfigured(f"{name} is {value!r}; set it to a whole number {allowed}.")
    return number


def run_threads() -> int:
    """As set, or else a worker's share of this machine's cores. 0 where it has them all."""
    workers = count("FAIRROUTE_WORKERS", 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    share = max(1, (cores or 1) // workers) if workers > 1 else 0
    return min(count("FAIRROUTE_RUN_THREADS", share), MOST_THREADS)


def host_names() -> list[str]:
    names = text("FAIRROUTE_HOSTS").replace(",", " ").split()
    for name in names:
        if not re.fullmatch(r"\*|[a-zA-Z0-9.-]+|\[[a-fA-F0-9:.]+\]", name):
            log.warning(
                "In FAIRROUTE_HOSTS, %r matches no request; "
                "give a name such as plans.example, with no scheme, port or path.",
                name,
            )
    return names


def trusted_proxy() -> str:
    value = text("FAIRROUTE_TRUSTED_PROXY")
    if value not in ("", "*") and not parsed(value):
        log.warning("FAIRROUTE_TRUSTED_PROXY is %r, so none is; give one IP address, or *.", value)
    return value


def drop_celery_variables() -> None:
    """Celery would obey them before our settings, and they are often set for another app."""
    names = sorted(name for name in os.environ if name.startswith("CELERY_"))
    for name in names:
        del os.environ[name]
    if names:
        log.warning("Ignoring %s: only REDIS_URL chooses fairroute's broker.", ", ".join(names))


def data_folder() -> Path:
    """The folder of the embedded database, which only its user may read."""
    given = os.path.expanduser(text("FAIRROUTE_DATA"))
    folder = Path(given) if given else platformdirs.user_data_path("fairroute", False)
    if given.startswith("~") or re.search("[\ud800-\udfff]", os.path.realpath(folder)):
        raise ImproperlyConfigured(
            f"Cannot keep data in {str(folder)!r}, which names an unknown user or is not Unicode; "
            "set FAIRROUTE_DATA to another folder."
        )
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot keep data in {folder} ({error.strerror}); "
            "set FAIRROUTE_DATA to a folder that you can write to."
        ) from None
    return folder.resolve()


def given_secret() -> str:
    secret = required("FAIRROUTE_SECRET_KEY", f"the output of: {HOW_TO_MAKE_A_SECRET}")
    if len(secret) < SHORTEST_SECRET:
        raise ImproperlyConfigured(
            f"FAIRROUTE_SECRET_KEY is under {SHORTEST_SECRET} characters; "
            f"make one with: {HOW_TO_MAKE_A_SECRET}"
        )
    return secret


def stored_secret(folder: Path) -> str:
    """The key kept in `folder`, made on first use. Processes that start together get the same."""
    path = folder / "secret-key"
    try:
        if not path.exists():
            _make_secret(path)
        secret = path.read_text(errors="replace").strip()
    except OSError as error:
        if error.errno in NO_SPACE:
            raise ImproperlyConfigured(
                f"The disk that holds {folder} is full. Free some space."
            ) from None
        raise ImproperlyConfigured(
            f"Cannot keep the secret key in {path} ({error.strerror}); "
            "mend that, or set FAIRROUTE_DATA to another folder."
        ) from None
    if not secret:
        raise ImproperlyConfigured(f"{path} is empty; delete it, and a new key will be made.")
    return secret


def _make_secret(path: Path) -> None:
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(secrets.token_urlsafe(SHORTEST_SECRET))
        draft.flush()
        os.fsync(draft.fileno())
        try:
            with suppress(FileExistsError):
                os.link(draft.name, path)
        except OSError:  # a file system without hard links
            path.write_text(Path(draft.name).read_text())
