"""Reads settings from the environment, naming the variable where one is wrong."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured

YES, NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
SHORTEST_SECRET = 50  # Django's own deployment check asks for this many characters
HOW_TO_MAKE_A_SECRET = "python3 -c 'import secrets; print(secrets.token_urlsafe(50))'"


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def required(name: str, what: str) -> str:
    if not text(name):
        raise ImproperlyConfigured(f"Production mode needs {name}; set it to {what}.")
    return text(name)


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str, default: bool) -> bool:
    value = text(name).lower()
    if value not in ("", *YES, *NO):
        raise ImproperlyConfigured(f"{name} is {value!r}; set it to 1 or 0.")
    return value in YES if value else default


def count(name: str, default: int) -> int:
    value = text(name)
    if value and not (value.isdecimal() and int(value) > 0):
        raise ImproperlyConfigured(f"{name} is {value!r}; set it to a whole number above 0.")
    return int(value) if value else default


def data_folder() -> Path:
    """The folder of the embedded database, which only its user may read."""
    given = text("FAIRROUTE_DATA")
    folder = Path(given).expanduser() if given else platformdirs.user_data_path("fairroute", False)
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
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(SHORTEST_SECRET))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                with suppress(FileExistsError):
                    os.link(draft.name, path)
            except OSError:  # a file system without hard links
                path.write_text(Path(draft.name).read_text())
    return path.read_text().strip()
