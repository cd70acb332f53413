"""Fetches a problem as it was understood, for a worker or a page."""

from fairroute.models import Problem, Understanding
from fairroute.storage import UnreadableError


def encoded(problem: Problem) -> bytes:
    """Raises ObjectDoesNotExist if the problem has been deleted since it was fetched."""
    if problem.is_unreadable:
        raise UnreadableError(problem.error)
    return bytes(Understanding.objects.get(problem=problem).data)
