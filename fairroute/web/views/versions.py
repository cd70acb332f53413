"""A problem's versions, and what is shown of one that cannot be opened."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fairroute import services
from fairroute.models import Problem
from fairroute.web import access
from fairroute.web.views.run_lines import RunLine, size_of
from solver import InputError


@require_POST
def read_again(request: HttpRequest, id: UUID) -> HttpResponse:
    problem = access.problem(request, id)
    try:
        version = services.read_again(problem)
    except InputError as error:
        messages.error(request, f"No new version was made. {error}")
        return redirect("preview", problem.pk)
    messages.success(
        request,
        f"This is version {version.version}, read just now. "
        "Earlier runs stay with the version that they solved.",
    )
    return redirect("preview", version.pk)


def version_lines(request: HttpRequest, problem: Problem) -> dict[str, Any]:
    """The context of `parts/versions.html`."""
    versions = access.versions(request, problem).annotate(run_count=Count("runs"))
    return {"versions": list(versions)}


def unreadable(request: HttpRequest, problem: Problem, reason: str) -> HttpResponse:
    """The problem's page, with what needs no problem: the runs' figures."""
    lines = [RunLine(run) for run in access.runs(request).filter(problem=problem)]
    context = {"problem": problem, "size": size_of(problem), "reason": reason, "lines": lines}
    return render(request, "workspace/unreadable.html", context | version_lines(request, problem))
