"""Keeps lone surrogates, which no database or page can hold, out of every form and query."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

# A lone surrogate in UTF-7, and in Python's escapes. Any charset fit for a form leaves it as it is.
PROBE = "+2AA- \\ud800"


class CharsetMiddleware:
    """Django decodes a request with any codec that it names. An unfit one gives way to UTF-8."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.encoding and not _keeps_ascii(request.encoding):
            request.encoding = "utf-8"
        return self.respond(request)


def _keeps_ascii(charset: str) -> bool:
    try:
        return PROBE.encode().decode(charset, "replace") == PROBE
    except (LookupError, ValueError):
        return False
