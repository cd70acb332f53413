"""Users and their passwords. The forms in `web.accounts` judge names and passwords first."""

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX, make_password
from django.contrib.auth.models import User
from django.core.management import call_command

from fairroute.services import throttle

LOCAL_USERNAME = "local"


def local_user() -> User:
    defaults = {"password": lambda: make_password(None)}
    return User.objects.get_or_create(username=LOCAL_USERNAME, defaults=defaults)[0]


def add_user(username: str, password: str, *, is_staff: bool) -> User:
    return User.objects.create_user(username, password=password, is_staff=is_staff)


def change_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])


def reset_password(user: User, password: str) -> None:
    """For a user who has lost theirs, and may have been shut out while guessing at it."""
    change_password(user, password)
    throttle.forgive(user.username)


def set_active(user: User, active: bool) -> None:
    """An inactive user keeps their problems, but their sessions, tokens and links open nothing."""
    User.objects.filter(pk=user.pk).update(is_active=active)


def anyone_can_sign_in() -> bool:
    active = User.objects.filter(is_active=True)
    return active.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def lock_user(user_id: int) -> None:
    """Until the transaction ends. Take it before the lock on a problem, or two may deadlock."""
    User.objects.select_for_update(no_key=True).filter(pk=user_id).exists()


def forget_old_sign_ins() -> None:
    call_command("clearsessions")
    throttle.forget_old_attempts()
