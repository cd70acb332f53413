"""The answers to requests that failed outside any view's own handling."""

import errno
import logging
import os
import sys

from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.views.defaults import page_not_found, server_error

from fairroute import disk
from fairroute.jobs.outage import is_outage
from fairroute.services import ReaderStoppedError
from fairroute.storage import UnreadableError
from fairroute.web.api.urls import refuse

log = logging.getLogger(__name__)

BODY_LOST = "fairroute.body_lost"  # the server sets it where the disk had no room for a request


def answer_fault(request: HttpRequest) -> HttpResponse:
    """Answers for a middleware's fault too."""
    return _answer(request, sys.exception())


def disk_state(request: HttpRequest) -> dict[str, bool]:
    """For `parts/disk_full.html`."""
    return {"disk_full": disk.is_full_now()}


def _answer(request: HttpRequest, error: BaseException | None) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return refuse(request, error)
    # Both are rendered without the request, whose user would have to come from the database.
    if disk.is_full(error):
        log.warning("%s was refused. %s", request.path, disk.advice())
        return HttpResponse(render_to_string("507.html"), status=507)
    if is_outage(error):
        return HttpResponse(render_to_string("503.html"), status=503)
    return server_error(request)


class FullDiskMiddleware(MiddlewareMixin):
    """A full disk is no fault of the app's, so it gets a sentence and no traceback."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        if request.META.get(BODY_LOST):
            return _answer(request, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _answer(request, error) if disk.is_full(error) else None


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
