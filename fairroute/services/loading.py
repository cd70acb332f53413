"""Stored problems as the solver takes them, kept in memory while they are in use."""

import copy
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import partial
from uuid import UUID

from fairroute import storage
from fairroute.jobs.stored import encoded
from fairroute.models import Problem
from solver import AssignmentProblem, RoutingProblem

Loaded = RoutingProblem | AssignmentProblem
Key = tuple[UUID, int] | tuple[UUID, int, str]

# Room for the two matrices of the largest problem that the readers accept.
CACHE_BYTES = 512 * 2**20
CACHE_PROBLEMS = 128
MOST_STOPS_OPENED_WHOLE = 500  # whose matrices take 4 MB

_cache: OrderedDict[Key, Loaded] = OrderedDict()
_cache_lock = threading.Lock()
# Requests that want the same problem at once wait for one decoding, and share it.
_decoding_locks = [threading.Lock() for _ in range(64)]
_matrices_lock = threading.Lock()  # large ones are opened one at a time, to bound the memory


def load(problem: Problem) -> Loaded:
    """The problem as it was understood, or an UnreadableError. Do not change it."""
    key = (problem.pk, problem.revision)
    lock = _decoding_locks[hash(key) % len(_decoding_locks)]
    if problem.size.get("stops", 0) <= MOST_STOPS_OPENED_WHOLE:
        return _cached(key, lock, lambda: storage.decode(encoded(problem)))
    whole = partial(_with_matrices, problem)
    outline = _cached(key, lock, lambda: storage.decode_outline(encoded(problem), whole))
    return copy.copy(outline)  # which holds the matrices only for as long as its caller needs them


def forget(problem: Problem) -> None:
    with _cache_lock:
        for key in [key for key in _cache if key[0] == problem.pk]:
            del _cache[key]


def _with_matrices(problem: Problem) -> Loaded:
    def decode() -> Loaded:
        data = encoded(problem)
        if not Problem.objects.filter(pk=problem.pk, revision=problem.revision).exists():
            raise storage.UnreadableError("The problem has just been changed; open it again.")
        _make_room(2 * 8 * problem.size["stops"] ** 2)
        return storage.decode(data)

    return _cached((problem.pk, problem.revision, "whole"), _matrices_lock, decode)


def _cached(key: Key, lock: "threading.Lock", decode: Callable[[], Loaded]) -> Loaded:
    if loaded := _recall(key):
        return loaded
    with lock:
        loaded = _recall(key) or decode()
        with _cache_lock:
            _cache[key] = loaded
        _make_room(0)
        return loaded


def _recall(key: Key) -> Loaded | None:
    with _cache_lock:
        if key in _cache:
            _cache.move_to_end(key)
        return _cache.get(key)


def _make_room(size: int) -> None:
    """Matrices go first: the outlines, which every page needs, would free next to nothing."""
    with _cache_lock:
        while len(_cache) > CACHE_PROBLEMS:
            _cache.popitem(last=False)
        while _cache and sum(map(_bytes, _cache.values())) + size > CACHE_BYTES:
            del _cache[min(_cache, key=lambda key: "whole" not in key)]


def _bytes(loaded: Loaded) -> int:
    return sum(getattr(value, "nbytes", 0) for value in vars(loaded).values())
