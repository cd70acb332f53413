"""Users, as an administrator sees them."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import User


def anyone_can_sign_in() -> bool:
    active = User.objects.filter(is_active=True)
    return active.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def set_active(user: User, active: bool) -> None:
    """An inactive user keeps their problems, but their sessions, tokens and links open nothing."""
    User.objects.filter(pk=user.pk).update(is_active=active)
