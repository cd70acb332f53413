"""Reading files into stored problems, and their versions."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from fairroute import storage
from fairroute.models import PROBLEM_FORMAT, Problem, Understanding, Upload
from fairroute.readers import ReadOptions, Source, read
from fairroute.services.accounts import lock_user
from fairroute.services.loading import Loaded, forget, remember
from fairroute.services.names import name_from, storable
from solver import InputError, RoutingProblem


@dataclass(frozen=True)
class _ReadFiles:
    """All that there is to store, made ready before a transaction takes any lock."""

    source: Source
    options: ReadOptions
    loaded: Loaded | None = None  # None for a draft
    data: bytes = b""
    error: str = ""

    @property
    def columns(self) -> dict[str, Any]:
        loaded, kind, size = self.loaded, "", {}
        if isinstance(loaded, RoutingProblem):
            kind, size = "routing", {"stops": loaded.stops}
        elif loaded:
            kind, size = "assignment", {"agents": len(loaded.agents), "jobs": len(loaded.jobs)}
        how = {"format": PROBLEM_FORMAT, "read_options": self.options.to_json()}
        return how | {"kind": kind, "size": size, "error": self.error}


def create_problem(
    owner: User,
    source: Source,
    options: ReadOptions | None = None,
    *,
    name: str = "",
    draft: bool = False,
) -> Problem:
    """Stores a file. One that does not read is refused, unless it may be kept as a `draft`."""
    files = _read(source, options or ReadOptions(), draft)
    name = name_from(name) or name_from(PurePath(source.name).stem) or "Untitled"
    with transaction.atomic():
        problem = Problem.objects.create(owner=owner, name=name, **files.columns)
        _store(problem, files)
    remember(problem, files.loaded)
    return problem


def revise_problem(problem: Problem, options: ReadOptions, *, draft: bool = False) -> Problem:
    """Reads the same file with other options or attachments, and returns the problem to go on with.

    Runs must stay true to what they solved, so a problem that has any gets a new version.
    """
    source, before = uploaded(problem)
    if options == before and not problem.error:
        return problem
    files = _read(source, options, draft)
    with transaction.atomic():
        problem = _locked(problem)
        if problem.runs.exists():
            name = name_from(f"{problem.name.removesuffix(' (revised)')} (revised)")
            problem = _next_version(problem, name, files)
        else:
            revision = problem.revision + 1
            Problem.objects.filter(pk=problem.pk).update(revision=revision, **files.columns)
            problem.refresh_from_db()
            problem.uploads.all().delete()
            Understanding.objects.filter(problem=problem).delete()
        _store(problem, files)
    remember(problem, files.loaded)
    return problem


def read_again(problem: Problem) -> Problem:
    """A new version: the same files and options, as today's readers understand them."""
    files = _read(*uploaded(problem), draft=False)
    with transaction.atomic():
        problem = _locked(problem)
        problem = _next_version(problem, problem.name, files)
        _store(problem, files)
    remember(problem, files.loaded)
    return problem


def uploaded(problem: Problem) -> tuple[Source, ReadOptions]:
    """The main file, and the options it is read with, attachments included."""
    files = {file.role: Source(file.name, bytes(file.data)) for file in problem.uploads.all()}
    if Upload.MAIN not in files:
        raise Problem.DoesNotExist  # deleted since it was fetched
    return files.pop(Upload.MAIN), ReadOptions.from_json(problem.read_options, **files)


def rename_problem(problem: Problem, name: str) -> None:
    if not name_from(name):
        raise InputError("The name is empty; type one.", "name")
    problem.name = name_from(name)
    Problem.objects.filter(pk=problem.pk).update(name=problem.name)


def delete_problem(problem: Problem) -> None:
    """Deletes this version, with its files, runs and links. A worker solving it gives up."""
    with transaction.atomic():
        # Locked first, so that no run can be added between listing its rows and deleting them.
        for locked in Problem.objects.select_for_update().filter(pk=problem.pk):
            locked.delete()
    forget(problem)


def _read(source: Source, options: ReadOptions, draft: bool) -> _ReadFiles:
    try:
        loaded = read(source, options)
    except InputError as error:
        if not draft:
            raise
        return _ReadFiles(source, options, error=storable(str(error)))
    return _ReadFiles(source, options, loaded, storage.encode(loaded))


def _locked(problem: Problem) -> Problem:
    lock_user(problem.owner_id)  # so that versions made at the same moment are numbered in turn
    return Problem.objects.select_for_update().get(pk=problem.pk)


def _next_version(problem: Problem, name: str, files: _ReadFiles) -> Problem:
    last = Problem.objects.filter(lineage=problem.lineage).aggregate(last=Max("version"))["last"]
    place = {"owner_id": problem.owner_id, "lineage": problem.lineage, "version": last + 1}
    return Problem.objects.create(name=name, **place, **files.columns)


def _store(problem: Problem, files: _ReadFiles) -> None:
    attached = {role: getattr(files.options, role) for role in Upload.ATTACHMENTS}
    for role, file in ({Upload.MAIN: files.source} | attached).items():
        if file is not None:
            problem.uploads.create(role=role, name=name_from(file.name), data=file.data)
    if files.loaded:
        Understanding.objects.create(problem=problem, data=files.data)
