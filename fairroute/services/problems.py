"""Storing problems, and reading them back."""

import threading
from collections import OrderedDict
from pathlib import PurePath
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction

from fairroute.jobs.stored import reading
from fairroute.models import Problem, Upload
from fairroute.readers import ReadOptions, Source, read
from fairroute.services.names import name_from, storable
from solver import AssignmentProblem, InputError, RoutingProblem

Loaded = RoutingProblem | AssignmentProblem

# Room for the two matrices of the largest problem that the readers accept.
CACHE_BYTES = 512 * 2**20
CACHE_PROBLEMS = 128

_cache: OrderedDict[tuple[UUID, int], Loaded] = OrderedDict()
_cache_lock = threading.Lock()
# Requests that want the same problem at once wait for one reading, rather than each making its own.
_reading_locks = [threading.Lock() for _ in range(64)]


def create_problem(
    owner: User,
    source: Source,
    options: ReadOptions | None = None,
    *,
    name: str = "",
    draft: bool = False,
) -> Problem:
    """Stores a file. One that does not read is refused, unless it may be kept as a `draft`."""
    options = options or ReadOptions()
    loaded, facts = _read(source, options, draft)
    name = name_from(name) or name_from(PurePath(source.name).stem) or "Untitled"
    with transaction.atomic():
        problem = Problem.objects.create(owner=owner, name=name, **facts)
        _store_files(problem, source, options)
    _remember(problem, loaded)
    return problem


def revise_problem(problem: Problem, options: ReadOptions, *, draft: bool = False) -> Problem:
    """Reads the same file with other options or attachments, and returns the problem to go on with.

    Runs must stay true to what they solved, so a problem that has any is left alone and copied.
    """
    source, before = reading(problem)
    if options == before:
        return problem
    loaded, facts = _read(source, options, draft)
    with transaction.atomic():
        problem = Problem.objects.select_for_update().get(pk=problem.pk)
        if problem.runs.exists():
            name = name_from(f"{problem.name.removesuffix(' (revised)')} (revised)")
            problem = Problem.objects.create(owner_id=problem.owner_id, name=name, **facts)
        else:
            Problem.objects.filter(pk=problem.pk).update(revision=problem.revision + 1, **facts)
            problem.refresh_from_db()
            problem.uploads.all().delete()
        _store_files(problem, source, options)
    _remember(problem, loaded)
    return problem


def load(problem: Problem) -> Loaded:
    """The problem as the solver takes it, from memory if it was read lately. Do not change it."""
    key = (problem.pk, problem.revision)
    with _reading_locks[hash(key) % len(_reading_locks)]:
        with _cache_lock:
            if key in _cache:
                _cache.move_to_end(key)
                return _cache[key]
        loaded = read(*reading(problem))
        _remember(problem, loaded)
        return loaded


def rename_problem(problem: Problem, name: str) -> None:
    if not name_from(name):
        raise InputError("The name is empty; type one.", "name")
    problem.name = name_from(name)
    Problem.objects.filter(pk=problem.pk).update(name=problem.name)


def delete_problem(problem: Problem) -> None:
    """Deletes its files, runs and links too. A worker that is solving it notices and gives up."""
    with transaction.atomic():
        # Locked first, so that no run can be added between listing its rows and deleting them.
        for locked in Problem.objects.select_for_update().filter(pk=problem.pk):
            locked.delete()
    with _cache_lock:
        _cache.pop((problem.pk, problem.revision), None)


def _read(
    source: Source, options: ReadOptions, draft: bool
) -> tuple[Loaded | None, dict[str, Any]]:
    facts = {"read_options": options.to_json(), "kind": "", "size": {}, "error": ""}
    try:
        loaded = read(source, options)
    except InputError as error:
        if not draft:
            raise
        return None, facts | {"error": storable(str(error))}
    if isinstance(loaded, RoutingProblem):
        return loaded, facts | {"kind": "routing", "size": {"stops": loaded.stops}}
    size = {"agents": len(loaded.agents), "jobs": len(loaded.jobs)}
    return loaded, facts | {"kind": "assignment", "size": size}


def _store_files(problem: Problem, source: Source, options: ReadOptions) -> None:
    files = {Upload.MAIN: source} | {role: getattr(options, role) for role in Upload.ATTACHMENTS}
    for role, file in files.items():
        if file is not None:
            problem.uploads.create(role=role, name=name_from(file.name), data=file.data)


def _remember(problem: Problem, loaded: Loaded | None) -> None:
    if loaded is None:
        return
    with _cache_lock:
        _cache[problem.pk, problem.revision] = loaded
        while len(_cache) > CACHE_PROBLEMS or sum(map(_bytes, _cache.values())) > CACHE_BYTES:
            _cache.popitem(last=False)


def _bytes(loaded: Loaded) -> int:
    return sum(getattr(value, "nbytes", 0) for value in vars(loaded).values())
