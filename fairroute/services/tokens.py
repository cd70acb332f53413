"""API tokens. Only a digest is stored, so a copy of the database opens no account."""

import hashlib

from django.contrib.auth.models import User

from fairroute.models import ApiToken, new_secret
from fairroute.services.names import name_from

PREFIX = "fr_"  # so that a token is known for what it is, and never starts like a flag


def create_token(owner: User, name: str) -> str:
    token = PREFIX + new_secret()
    ApiToken.objects.create(owner=owner, name=name_from(name), digest=_digest(token))
    return token


def revoke_token(token: ApiToken) -> None:
    token.delete()


def revoke_all(owner: User) -> None:
    ApiToken.objects.filter(owner=owner).delete()


def owner_of(token: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(token), is_active=True).first()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()  # 256 random bits need no slow hash
