"""Read-only links to a comparison: making them, revoking them, and what their holders see."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from fairroute import services
from fairroute.models import Problem, Run, ShareLink
from fairroute.web import access
from fairroute.web.views import panels
from fairroute.web.views.run_lines import size_of
from fairroute.web.views.selection import Pair, exact_pair, stored_pick
from solver import InputError


@require_POST
def share(request: HttpRequest, id: UUID) -> HttpResponse:
    problem = access.problem(request, id)
    pair = exact_pair(request, problem)
    back = f"{reverse('problem', args=[problem.pk])}?{pair.query}"
    try:
        services.create_link(*_stored(pair))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(back)
    return redirect(f"{back}#take-away")


@require_POST
def revoke(request: HttpRequest, token: str) -> HttpResponse:
    link = access.own_link(request, token)
    back = f"{reverse('problem', args=[link.problem_id])}?{pair_of(link).query}"
    services.revoke_link(link)
    messages.success(request, "The link is revoked, and no longer opens anything.")
    return redirect(back)


@login_not_required
@never_cache
@require_safe
def shared(request: HttpRequest, token: str) -> HttpResponse:
    link = access.shared(token)
    problem = link.problem
    context = {"problem": problem, "size": size_of(problem), "token": link.token}
    context |= panels.comparison_panels(pair_of(link).compare(problem))
    context |= panels.map_frames(services.load(problem))
    response = render(request, "workspace/shared.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


def pair_of(link: ShareLink) -> Pair:
    return Pair(
        stored_pick(link.before_run, link.before_plan), stored_pick(link.after_run, link.after_plan)
    )


def link_lines(request: HttpRequest, problem: Problem, pair: Pair) -> dict[str, Any]:
    """The link to this comparison, if there is one, and the problem's other links."""
    before_run, before_plan, after_run, after_plan = _stored(pair)
    this = (before_run.pk, before_plan, after_run.pk, after_plan)
    context: dict[str, Any] = {"other_links": []}
    for link in problem.links.all():
        if (link.before_run_id, link.before_plan, link.after_run_id, link.after_plan) == this:
            address = request.build_absolute_uri(reverse("shared", args=[link.token]))
            context |= {"link": link, "link_address": address}
        else:
            context["other_links"].append(link)
    return context


def _stored(pair: Pair) -> tuple[Run, str, Run, str]:
    return pair.before.run, pair.before.plan.key, pair.after.run, pair.after.plan.key
