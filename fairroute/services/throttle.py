"""Slows down the guessing of passwords."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from fairroute.models import LoginAttempt
from fairroute.services.names import name_from

WINDOW_MINUTES = 15
MOST_FOR_A_NAME_FROM_AN_ADDRESS = 5
# Higher, since an office shares an address, and a stranger should not lock a user out with ease.
MOST_FROM_AN_ADDRESS = MOST_FOR_A_NAME = 50
ADDRESS_LENGTH = LoginAttempt._meta.get_field("address").max_length


def admit(username: str, address: str) -> bool:
    """Counts an attempt before its password is checked, so that parallel guesses count too."""
    username, address = name_from(username), _fitted(address)
    attempt = LoginAttempt.objects.create(username=username, address=address)
    recent = LoginAttempt.objects.exclude(pk__in=_old())
    admitted = (
        recent.filter(username=username, address=address).count() <= MOST_FOR_A_NAME_FROM_AN_ADDRESS
        and recent.filter(address=address).count() <= MOST_FROM_AN_ADDRESS
        and recent.filter(username=username).count() <= MOST_FOR_A_NAME
    )
    if not admitted:
        attempt.delete()  # or knocking on would keep the door shut for ever
    return admitted


def forgive(username: str, address: str | None = None) -> None:
    attempts = LoginAttempt.objects.filter(username=name_from(username))
    (attempts if address is None else attempts.filter(address=_fitted(address))).delete()


def forget_old_attempts() -> None:
    _old().delete()


def _fitted(address: str) -> str:
    """A proxy may pass on any text as the address."""
    return name_from(address)[:ADDRESS_LENGTH]


def _old() -> QuerySet[LoginAttempt]:
    began = timezone.now() - timedelta(minutes=WINDOW_MINUTES)
    return LoginAttempt.objects.filter(created_at__lt=began)
