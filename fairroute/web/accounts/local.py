"""The one user of an app that only its own machine can reach."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseForbidden
from django.utils.functional import SimpleLazyObject

from fairroute.address import client_address, is_loopback
from fairroute.services.accounts import local_user


class LocalUserMiddleware:
    """Where no login is required, every request is the local user's, and must come from here."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not settings.LOGIN_REQUIRED:
            if not is_loopback(client_address(request.META)):
                return HttpResponseForbidden(
                    "This app has no login, so it answers only its own machine; "
                    "start it with FAIRROUTE_LOGIN=1 to serve others.",
                    content_type="text/plain",
                )
            request.user = SimpleLazyObject(local_user)
        return self.respond(request)


def mode(request: HttpRequest) -> dict[str, bool]:
    """Tells templates whether there are accounts to show."""
    return {"login_required": settings.LOGIN_REQUIRED}
