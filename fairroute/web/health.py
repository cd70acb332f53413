"""/healthz says that the process answers, and /readyz that it can serve users."""

from collections.abc import Callable

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse

from fairroute import disk
from fairroute.jobs import line, messages


class HealthMiddleware:
    """Answers before the checks of host, scheme and login, none of which a probe can pass."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path == "/healthz":
            return JsonResponse({"status": "ok"})
        if request.path == "/readyz":
            return _readiness()
        return self.respond(request)


def _readiness() -> JsonResponse:
    """Only the database is vital: without a broker or a worker, runs are accepted and wait."""
    broker = messages.broker_answers()
    try:
        workers, database = line.workers_alive(), True
    except (DatabaseError, InterfaceError):
        workers, database = 0, False
    is_full = disk.is_full_now()
    is_well = broker and workers and not is_full
    status = "unavailable" if not database else "ok" if is_well else "degraded"
    report = {"status": status, "database": database, "broker": broker, "workers": workers}
    if is_full:
        report["disk"] = "full"
    return JsonResponse(report, status=200 if database else 503)
