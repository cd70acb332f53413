"""The chosen comparison as a file."""

from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from fairroute import services
from fairroute.models import Problem
from fairroute.present import downloads
from fairroute.web import access
from fairroute.web.views.selection import Pair, exact_pair
from fairroute.web.views.sharing import pair_of


@never_cache
@require_safe
def download(request: HttpRequest, id: UUID, format: str) -> HttpResponse:
    problem = access.problem(request, id)
    return _file(problem, exact_pair(request, problem), format, whole_run=True)


@login_not_required
@never_cache
@require_safe
def shared_download(request: HttpRequest, token: str, format: str) -> HttpResponse:
    link = access.shared(token)
    return _file(link.problem, pair_of(link), format, whole_run=False)


def _file(problem: Problem, pair: Pair, format: str, *, whole_run: bool) -> HttpResponse:
    if format not in (each.key for each in downloads.formats_for(services.load(problem))):
        raise Http404
    made = downloads.download(pair.compare(problem), format, problem.name, whole_run=whole_run)
    return HttpResponse(
        made.data, made.content_type, headers={"Content-Disposition": made.disposition}
    )
