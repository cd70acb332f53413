"""The answer to a request that failed outside any view's own handling, in a middleware too."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.defaults import server_error

from fairroute.web.api.urls import refuse


def answer_fault(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if request.path_info.startswith("/api/"):
        return refuse(request, error)
    if isinstance(error, OperationalError | InterfaceError):
        # Rendered without the request, whose user would have to come from the database.
        return HttpResponse(render_to_string("503.html"), status=503)
    return server_error(request)
