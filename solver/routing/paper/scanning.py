"""Pricing from a list: every route with its visiting order, scanned under the arc prices."""

import math

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.control import Control
from solver.kernels import allocating_kernel
from solver.routing.enumeration.routes import members
from solver.routing.enumeration.sets import count_sets, list_routes
from solver.routing.model import RoutingModel
from solver.routing.paper.labelling import MOST_ROUTES, Answer, Question
from solver.routing.tours.held_karp import held_karp

MOST_LISTED = 1_500_000  # routes; a scan of more is slower than labelling
MOST_SEQUENCING = 2 * 10**10  # steps of Held-Karp for all of them: several seconds
BATCH_STEPS = 10**7  # between two looks at the clock


def is_listable(model: RoutingModel) -> bool:
    counts = count_sets(model)
    if counts is None:
        return False
    sizes = list(enumerate(counts.tolist()))
    if model.any_order:
        return sum(count * math.factorial(size) for size, count in sizes) <= MOST_LISTED
    steps = sum(count * _steps(size) for size, count in sizes)
    return counts.sum() <= MOST_LISTED and steps <= MOST_SEQUENCING and _steps(len(sizes)) < 10**9


class Scanner:
    """Answers a labeller's questions, with true routes only. The model must be listable."""

    softens = False

    def __init__(self, model: RoutingModel, control: Control) -> None:
        tables = _every_order(model) if model.any_order else _shortest(model, control)
        width = max((table.shape[1] for table in tables), default=0) + 1
        padded = [np.pad(table, ((0, 0), (0, width - table.shape[1]))) for table in tables]
        routes = np.concatenate([np.zeros((0, width), np.uint8), *padded])
        if model.symmetric:
            routes = _first_before_last(routes, drop=model.any_order)
        work = _along(model.leg_work + model.stop_work, routes)
        order = np.argsort(work, kind="stable")
        self._routes, self._work = routes[order], work[order]
        self._last = _last_stops(self._routes)

    def answer(self, question: Question, beam: int, halt: Ints) -> Answer:
        first, end = np.searchsorted(self._work, [question.least, question.most + 1])
        rows, values = _scan(self._routes, self._last, question.arcs, first, end)
        routes = self._routes[rows[values < 0]].tolist()
        return Answer([tuple(filter(None, route)) for route in routes], float(values.min()))


def _steps(size: int) -> int:
    return size * size << size


def _shortest(model: RoutingModel, control: Control) -> list[np.ndarray]:
    listed = list_routes(model, control)
    assert listed is not None
    held = members(listed.masks, model.stops)
    sizes, tables = held.sum(axis=1), []
    for size in np.unique(sizes).tolist():
        sets = held[sizes == size].nonzero()[1].reshape(-1, size) + 1
        for batch in np.array_split(
            sets, min(len(sets), len(sets) * _steps(size) // BATCH_STEPS + 1)
        ):
            control.check()
            places = np.pad(batch, ((0, 0), (1, 0)))
            legs = places[:, :, None], places[:, None, :]
            orders = list(map(held_karp, model.cost[legs], model.time[legs]))
            tables.append(np.take_along_axis(places, np.array(orders), axis=1).astype(np.uint8))
    return tables


def _every_order(model: RoutingModel) -> list[np.ndarray]:
    stops, tables = np.arange(1, model.stops + 1, dtype=np.uint8), []
    paths, duration = np.zeros((1, 0), np.uint8), model.time + model.service
    for _ in range(model.stops - model.vehicles + 1):
        free = model.demand[1:] <= model.capacity - model.demand[paths].sum(axis=1)[:, None]
        np.put_along_axis(free, paths - 1, False, axis=1)
        path, stop = free.nonzero()
        paths = np.column_stack((paths[path], stops[stop]))
        closed = np.pad(paths, ((0, 0), (0, 1)))
        tables.append(paths[_along(duration, closed) <= model.max_duration])
    return [table for table in tables if len(table)]


def _along(legs: Ints, routes: np.ndarray) -> Ints:
    """Sums over rows that end in zeros: the depot, which is no distance from itself."""
    total = legs[0, routes[:, 0]]
    for position in range(1, routes.shape[1]):
        total += legs[routes[:, position - 1], routes[:, position]]
    return total


def _last_stops(routes: np.ndarray) -> np.ndarray:
    return routes[np.arange(len(routes)), (routes > 0).sum(axis=1) - 1]


def _first_before_last(routes: np.ndarray, drop: bool) -> np.ndarray:
    """Turns each route to start at the lower of its ends, or drops those that do not."""
    backwards = routes[:, 0] > _last_stops(routes)
    if drop:
        return routes[~backwards]
    mirrored = (routes > 0).sum(axis=1)[:, None] - 1 - np.arange(routes.shape[1])
    turned = np.take_along_axis(routes, np.maximum(mirrored, -1), axis=1)
    return np.where(backwards[:, None], turned, routes)


@allocating_kernel
def _scan(
    routes: np.ndarray, last: np.ndarray, arcs: Floats, first: int, end: int
) -> tuple[Ints, Floats]:
    rows, values, worst = np.zeros(MOST_ROUTES, np.int64), np.zeros(MOST_ROUTES), 0
    for row in range(first, end):
        price, here, position = arcs[last[row], 0], 0, 0
        while routes[row, position] and price < np.inf:
            price += arcs[here, routes[row, position]]
            here, position = routes[row, position], position + 1
        if price < values[worst]:
            rows[worst], values[worst] = row, price
            for kept in range(MOST_ROUTES):
                if values[kept] > values[worst]:
                    worst = kept
    return rows, values
