"""Read-only links to a comparison."""

from fairroute.models import Run, ShareLink
from solver import InputError


def create_link(before_run: Run, before_plan: str, after_run: Run, after_plan: str) -> ShareLink:
    """A link to two plans, named as the pages name them. Asking again gives the same link."""
    if before_run.problem_id != after_run.problem_id:
        raise InputError("These plans belong to different problems; choose two of one problem.")
    if before_run.is_active or after_run.is_active:
        raise InputError("A run is still changing these plans; wait for it to end, or stop it.")
    comparison = {
        "problem_id": before_run.problem_id,
        "before_run": before_run,
        "before_plan": before_plan,
        "after_run": after_run,
        "after_plan": after_plan,
    }
    return ShareLink.objects.filter(**comparison).first() or ShareLink.objects.create(**comparison)


def revoke_link(link: ShareLink) -> None:
    link.delete()
