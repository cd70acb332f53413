"""Users' text, made fit to store."""

from fairroute.models import NAME_LENGTH


def storable(text: str) -> str:
    """Without the two things that a database refuses: NULs and lone surrogates."""
    return text.replace("\0", "").encode(errors="replace").decode()


def name_from(text: str) -> str:
    return storable(text).strip()[:NAME_LENGTH]
