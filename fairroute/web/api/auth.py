"""Who is calling."""

from django.conf import settings
from django.contrib.auth.models import User
from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.security import HttpBearer

from fairroute.services import tokens


class Caller(HttpBearer):
    """Where login is required, the owner of the token: a session counts for nothing here."""

    def __call__(self, request: HttpRequest) -> User | None:
        if settings.LOGIN_REQUIRED:
            return super().__call__(request)
        if _from_another_website(request):
            raise HttpError(403, "A page of another website may not use this API.")
        return request.user

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        owner = tokens.owner_of(token)
        if owner:
            request.user = owner
        return owner


def _from_another_website(request: HttpRequest) -> bool:
    """A browser says where a request comes from, and no page can stop it. Programs say nothing."""
    own = f"{request.scheme}://{request.get_host()}"
    site = request.headers.get("Sec-Fetch-Site", "none")
    return request.headers.get("Origin", own) != own or site not in ("none", "same-origin")
