"""The answers to requests that failed outside any view's own handling."""

import sys

from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import page_not_found, server_error

from fairroute.jobs.outage import is_outage
from fairroute.services import ReaderStoppedError
from fairroute.storage import UnreadableError
from fairroute.web.api.urls import refuse


def answer_fault(request: HttpRequest) -> HttpResponse:
    """Answers for a middleware's fault too."""
    error = sys.exception()
    if request.path_info.startswith("/api/"):
        return refuse(request, error)
    if is_outage(error):
        # Rendered without the request, whose user would have to come from the database.
        return HttpResponse(render_to_string("503.html"), status=503)
    return server_error(request)


class LostProblemMiddleware(MiddlewareMixin):
    """Any page may find that its problem cannot be opened, or has just been deleted."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, ObjectDoesNotExist):
            return page_not_found(request, error)
        if not isinstance(error, UnreadableError | ReaderStoppedError):
            return None
        # The reason may quote the owner's file, which a link does not share.
        is_link = "token" in request.resolver_match.kwargs
        return render(request, "409.html", {"reason": "" if is_link else error}, status=409)
