"""Users' text, made fit to store."""

from fairroute.fields import storable
from fairroute.models import NAME_LENGTH


def name_from(text: str) -> str:
    return storable(text).strip()[:NAME_LENGTH]
