"""The deadline, the stop request and the counters that every search is handed."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numba.core import event

WATCH_SECONDS = 0.02


class Stopped(Exception):  # noqa: N818 - an orderly end, not an error
    """Unwinds a search whose time is up. What it found is already in the archive."""


class _CompileTimer(event.Listener):  # type: ignore[misc]
    """Adds up the time spent compiling kernels, which happens once after an installation."""

    def __init__(self) -> None:
        self.depth = 0
        self.state: tuple[float, float | None] = (0.0, None)  # seconds so far; compiling since

    def on_start(self, _: object) -> None:
        if self.depth == 0:
            self.state = (self.state[0], time.monotonic())
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.state = (time.monotonic() - now(), None)


_compiling = _CompileTimer()
event.register("numba:compile", _compiling)


def now() -> float:
    """A clock that stands still during compilation, so that a first solve has its full time."""
    spent, since = _compiling.state
    return (time.monotonic() if since is None else since) - spent


@dataclass
class Counters:
    nodes: int = 0
    columns: int = 0
    lp_seconds: float = 0.0
    pricing_seconds: float = 0.0

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            setattr(self, name, getattr(self, name) + time.perf_counter() - began)


@dataclass
class Control:
    """Python loops call `check`. A `nogil` kernel polls `halt[0]`, which is set inside `part`."""

    deadline: float
    stop: Callable[[], bool] = lambda: False
    threads: int = 1
    seed: int = 0
    counters: Counters = field(default_factory=Counters)
    halt: np.ndarray = field(default_factory=lambda: np.zeros(1, np.int64))

    def remaining(self) -> float:
        return max(0.0, self.deadline - now())

    def should_stop(self) -> bool:
        if not self.halt[0] and (now() >= self.deadline or self.stop()):
            self.halt[0] = 1
        return bool(self.halt[0])

    def check(self) -> None:
        if self.should_stop():
            raise Stopped

    @contextmanager
    def pricing(self) -> Iterator[None]:
        """Counts the time as pricing. A halted kernel's answer is void, so it ends with `check`."""
        with self.counters.timing("pricing_seconds"):
            yield
        self.check()

    @contextmanager
    def part(
        self,
        seconds: float = float("inf"),
        *,
        threads: int | None = None,
        until: Callable[[], bool] = lambda: False,
    ) -> Iterator["Control"]:
        """A share of the time, which also ends once `until()` holds. It absorbs `Stopped`."""

        def stop() -> bool:
            return self.should_stop() or until()

        deadline = min(self.deadline, now() + seconds)
        child = Control(deadline, stop, threads or self.threads, self.seed, self.counters)
        over = threading.Event()

        def watch() -> None:
            while not over.wait(WATCH_SECONDS) and not child.should_stop():
                pass

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield child
        except Stopped:
            pass
        finally:
            child.halt[0] = 1  # ends any thread that still works for this part
            over.set()
