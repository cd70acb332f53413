"""Shortest visiting orders, proven where that can be done, and remembered by stop set."""

import enum
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.engine.control import Control
from solver.routing.model import RoutingModel
from solver.routing.tours.graph import Graph
from solver.routing.tours.held_karp import held_karp
from solver.routing.tours.one_tree import HEAVIEST_TOUR, shorter_tour
from solver.routing.tours.three_opt import polish

Stops = tuple[int, ...]

FEW_STOPS = 11  # up to here Held-Karp is the quickest method
MOST_TABULATED = 15  # and up to here it takes milliseconds, where the 1-trees give up
SHORT_ROUTE = 30  # settled in about a millisecond, so even after a stop request
MOST_BRANCHED = 120  # beyond this the 1-trees only thin out the edges for HiGHS
MOST_PROVABLE = 700  # HiGHS would need hours beyond this, and the matrices grow large
# Branch and bound gives up after about this many node visits: about a tenth of a second.
TREE_EFFORT = 2_000_000
LATE_EFFORT = 60_000  # after a stop request: stops in a row or at one spot could use all the above
# 3-opt is kicked more as routes grow; a short one's proof mends whatever it misses.
KICK_DIVISOR, KICKS_PER_STOP = 25, 10
MOST_KICKED = 2_000_000  # kicks times stops, as each kick copies the route: under a second


class _Stage(enum.IntEnum):
    GIVEN = enum.auto()
    POLISHED = enum.auto()
    REFINED = enum.auto()
    PROVEN = enum.auto()


class _Known(NamedTuple):
    score: tuple[int, int]  # cost, then time
    order: Stops
    stage: _Stage


class Tours:
    """Safe to share between threads. Shortest means cheapest, and then quickest."""

    def __init__(self, model: RoutingModel) -> None:
        self._model = model
        self._known: dict[Stops, _Known] = {}
        self._lock = threading.Lock()

    def shortest(self, stops: Sequence[int], control: Control) -> tuple[Stops, bool]:
        """The best order found, never worse than the given, and whether it is proven shortest."""
        return self._sequence(stops, control, _Stage.PROVEN)

    def refined(self, stops: Sequence[int], control: Control) -> tuple[Stops, bool]:
        """As `shortest`, but with a small, counted effort, which proves all but long routes."""
        return self._sequence(stops, control, _Stage.REFINED)

    def polished(self, stops: Sequence[int], control: Control) -> tuple[Stops, bool]:
        """As `refined`, but with no attempt at a proof unless the route is short."""
        is_short = len(stops) <= SHORT_ROUTE
        return self._sequence(stops, control, _Stage.REFINED if is_short else _Stage.POLISHED)

    def is_proven(self, stops: Sequence[int]) -> bool:
        """Whether this very order is already known to be shortest."""
        if len(stops) < 2:
            return True
        known = self._known.get(tuple(sorted(stops)))
        if known is None or known.stage is not _Stage.PROVEN:
            return False
        return known.order == tuple(stops) or known.score == self._score(stops)

    def record(self, stops: Sequence[int]) -> None:
        """Notes an order that the caller has proven shortest."""
        self._remember(tuple(map(int, stops)), _Stage.PROVEN)

    def _sequence(self, stops: Sequence[int], control: Control, goal: _Stage) -> tuple[Stops, bool]:
        order = tuple(map(int, stops))
        if self.is_proven(order):
            return order, True
        given = self._score(order)
        known = self._remember(order, _Stage.GIVEN)
        if known.stage < goal:
            route = _Route(self._model, known.order)
            # A long route's kernels must be halted on time, and only a part is watched.
            with control.part() if len(order) > SHORT_ROUTE else nullcontext(control) as watched:
                proven = route.solve(watched, known.stage, goal)
            stage = known.stage if control.should_stop() else min(goal, _Stage.REFINED)
            known = self._remember(route.order, _Stage.PROVEN if proven else stage)
        return (order if given == known.score else known.order), known.stage is _Stage.PROVEN

    def _remember(self, order: Stops, stage: _Stage) -> _Known:
        key, news = tuple(sorted(order)), _Known(self._score(order), order, stage)
        with self._lock:
            old = self._known.get(key, news)
            best = news if news.score < old.score else old
            known = self._known[key] = best._replace(stage=max(stage, old.stage))
        return known

    def _score(self, stops: Sequence[int]) -> tuple[int, int]:
        path = np.array([0, *stops, 0])
        legs = path[:-1], path[1:]
        return int(self._model.cost[legs].sum()), int(self._model.time[legs].sum())


class _Route:
    """One stop set, its places numbered along the best order so far."""

    def __init__(self, model: RoutingModel, order: Stops) -> None:
        self._places = np.array([0, *order])
        timed = model.time is not model.cost
        whole = [model.cost, model.time] if timed else [model.cost]
        self._matrices = [legs[self._places[:, None], self._places] for legs in whole]

    @property
    def order(self) -> Stops:
        return tuple(self._places[1:].tolist())

    def solve(self, control: Control, done: _Stage, goal: _Stage) -> bool:
        """Tries the methods from the cheapest up, and says whether one gave a proof."""
        stops, thorough = len(self._places) - 1, goal is _Stage.PROVEN
        if stops <= FEW_STOPS:
            return self._tabulate()
        effort = LATE_EFFORT if control.should_stop() else TREE_EFFORT  # this also sets `halt`
        halt = np.zeros(1, np.int64) if stops <= SHORT_ROUTE else control.halt
        if done < _Stage.POLISHED:
            kicks = min(stops * stops // KICK_DIVISOR, KICKS_PER_STOP * stops, MOST_KICKED // stops)
            self._adopt(polish(self._weight()[0], kicks, halt))
        if (
            halt[0]
            or goal is _Stage.POLISHED
            or stops > (MOST_PROVABLE if thorough else MOST_BRANCHED)
        ):
            return False
        graph = Graph(*self._matrices)
        branches = done < _Stage.REFINED and stops <= MOST_BRANCHED
        order, proven = self._branch(graph, effort * branches, halt)
        if not proven and stops <= MOST_TABULATED:
            return self._tabulate()
        if not proven and thorough and not control.should_stop():
            from solver.routing.tours.subtours import SubtourModel  # HiGHS is slow to import

            order, proven = SubtourModel(graph, order).shortest(self._matrices, control)
        self._adopt(order)
        return proven

    def _tabulate(self) -> bool:
        self._adopt(held_karp(self._matrices[0], self._matrices[-1]))
        return True

    def _branch(self, graph: Graph, effort: int, halt: Ints) -> tuple[Ints, bool]:
        """With no effort, the root alone is bounded."""
        order = np.arange(1, len(self._places))
        weight, ranks_fully = self._weight()
        if not ranks_fully:
            return order, False
        known = int(weight.trace(1) + weight[-1, 0])
        edges = graph.edges(weight)
        ends, proven = shorter_tour(edges, graph.state, known, effort // graph.size, halt)
        return (order if ends is None else graph.order(ends)), proven

    def _weight(self) -> tuple[Ints, bool]:
        """One figure for each leg, and whether it ranks tours by time as well as by cost."""
        cost, time = self._matrices[0], self._matrices[-1]
        if cost is time:
            return cost, True
        slowest = int(time.max(axis=1).sum()) + 1
        if 2 * len(cost) * (int(cost.max()) + 1) * slowest > HEAVIEST_TOUR:
            return cost, False
        return cost * slowest + time, True

    def _adopt(self, order: Ints) -> None:
        path = np.concatenate(([0], order))
        self._places = self._places[path]
        self._matrices = [legs[path[:, None], path] for legs in self._matrices]


def warm_up() -> None:
    """Compiles the kernels."""
    legs = np.arange(25, dtype=np.int64).reshape(5, 5) * (1 - np.eye(5, dtype=np.int64))
    graph, halt = Graph(legs), np.zeros(1, np.int64)
    held_karp(legs, legs)
    polish(legs, 1, halt)
    shorter_tour(graph.edges(legs), graph.state, int(legs.sum()), 1, halt)
