"""Stored problems as the solver takes them, kept in memory while they are in use."""

import threading
from collections import OrderedDict
from uuid import UUID

from fairroute import storage
from fairroute.jobs.stored import encoded
from fairroute.models import Problem
from solver import AssignmentProblem, RoutingProblem

Loaded = RoutingProblem | AssignmentProblem

# Room for the two matrices of the largest problem that the readers accept.
CACHE_BYTES = 512 * 2**20
CACHE_PROBLEMS = 128

_cache: OrderedDict[tuple[UUID, int], Loaded] = OrderedDict()
_cache_lock = threading.Lock()
# Requests that want the same problem at once wait for one decoding, and share it.
_decoding_locks = [threading.Lock() for _ in range(64)]


def load(problem: Problem) -> Loaded:
    """The problem as it was understood, or an UnreadableError. Do not change it."""
    key = (problem.pk, problem.revision)
    with _decoding_locks[hash(key) % len(_decoding_locks)]:
        with _cache_lock:
            if key in _cache:
                _cache.move_to_end(key)
                return _cache[key]
        loaded = storage.decode(encoded(problem))
        remember(problem, loaded)
        return loaded


def remember(problem: Problem, loaded: Loaded | None) -> None:
    if loaded is None:
        return
    with _cache_lock:
        _cache[problem.pk, problem.revision] = loaded
        while len(_cache) > CACHE_PROBLEMS or sum(map(_bytes, _cache.values())) > CACHE_BYTES:
            _cache.popitem(last=False)


def forget(problem: Problem) -> None:
    with _cache_lock:
        _cache.pop((problem.pk, problem.revision), None)


def _bytes(loaded: Loaded) -> int:
    return sum(getattr(value, "nbytes", 0) for value in vars(loaded).values())
