"""Stopping, renaming and deleting. A GET only ever asks."""

from collections.abc import Callable
from functools import partial
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fairroute import services
from fairroute.present.figures import count
from fairroute.web import access
from fairroute.web.forms.runs import NameForm
from fairroute.web.views.run_lines import RunLine
from fairroute.web.views.workspace import address_of
from solver import InputError


@require_POST
def stop_run(request: HttpRequest, id: UUID) -> HttpResponse:
    run = access.run(request, id, result=False)
    services.stop_run(run)
    return redirect("queue" if "from_queue" in request.POST else address_of(run))


def rename_run(request: HttpRequest, id: UUID) -> HttpResponse:
    run = access.run(request, id, result=False)
    return _rename(request, "run", run.name, partial(services.rename_run, run), address_of(run))


def rename_problem(request: HttpRequest, id: UUID) -> HttpResponse:
    problem = access.problem(request, id)
    back = reverse("problem", args=[problem.pk])
    return _rename(
        request, "problem", problem.name, partial(services.rename_problem, problem), back
    )


def delete_run(request: HttpRequest, id: UUID) -> HttpResponse:
    run = access.run(request, id, result=False)
    name = RunLine(run).title
    if request.method == "POST":
        services.delete_run(run)
        messages.success(request, f"Deleted “{name}”.")
        return redirect("problem", run.problem_id)
    loses = "its plans and any links to them. The problem and its other runs stay"
    context = {"kind": "run", "name": name, "loses": loses, "back": address_of(run)}
    return render(request, "delete.html", context)


def delete_problem(request: HttpRequest, id: UUID) -> HttpResponse:
    problem = access.problem(request, id)
    if request.method == "POST":
        services.delete_problem(problem)
        messages.success(request, f"Deleted “{problem.name}”.")
        return redirect("home")
    loses = f"the uploaded files, {count(problem.runs.count(), 'run')} and any links to them"
    if access.versions(request, problem).count() > 1:
        loses = f"version {problem.version}: {loses}. The other versions stay"
    back = reverse("problem", args=[problem.pk])
    context = {"kind": "problem", "name": problem.name, "loses": loses, "back": back}
    return render(request, "delete.html", context)


def _rename(
    request: HttpRequest, kind: str, name: str, save: Callable[[str], None], back: str
) -> HttpResponse:
    form = NameForm(request.POST if request.method == "POST" else None, initial={"name": name})
    if form.is_valid():
        try:
            save(form.cleaned_data["name"])
            return redirect(back)
        except InputError as error:
            form.add_error("name", str(error))
    return render(request, "rename.html", {"kind": kind, "form": form, "back": back})
