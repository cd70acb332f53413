"""The routes of least price, by bidirectional labelling of ng-routes (the paper's section 4.2).

An ng-route may come back to a stop once it has left that stop's neighbourhood. Every true route
is one, so the least price of an ng-route is a bound.
"""

import queue
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.kernels import allocating_kernel, inlined
from solver.routing.model import NO_LIMIT, RoutingModel
from solver.routing.validation import from_depot

MOST_LABELS = 600_000  # 50 MB for each thread
MOST_COMPARISONS = 400_000_000  # a few seconds
MOST_ROUTES = 20  # from one problem, as in the paper's section 4.3
BUCKETS = 24
# Between two hard limits, a label that may still fall short is only comparable with one of equal
# work. Exact rounds sort such labels into this many lanes by work, and keep the last for the rest.
LANES = 32
NEIGHBOURS = 8
# A hard lower limit leaves little dominance to lose, and invites cycles as a way to reach it.
WIDE_NEIGHBOURS = 24

# A label's fields. MAJOR rises at every stop; MINOR is the other one of load and stop count.
_STOP, _MAJOR, _MINOR, _WORK, _TIME, _MEMORY, _PARENT, _DEARER, _LATER = range(9)
# The limits of a problem, and the tallies of a run.
_MOST_MAJOR, _MOST_MINOR, _LEAST_WORK, _MOST_WORK, _MOST_TIME, _BEAM = range(6)
_LABELS, _COMPARISONS, _INEXACT, _GAVE_UP = range(4)


class Question(NamedTuple):
    """A route's price is the sum over its arcs, plus `shortfall` for each unit under `least`."""

    arcs: Floats  # infinite where forbidden
    least: int
    most: int
    shortfall: float = np.inf


class Answer(NamedTuple):
    routes: list[tuple[int, ...]]  # some with a negative price
    bound: float | None = None  # the least price, or 0 if that is less


class Labeller:
    """Safe to share between threads."""

    softens = True

    def __init__(self, model: RoutingModel, most_labels: int = MOST_LABELS) -> None:
        work = model.leg_work + model.stop_work
        timed = model.max_duration < NO_LIMIT
        time = model.time + model.service if timed else np.zeros_like(work)
        self._legs = np.array([[work, time], [work.T, time.T]])
        # The least that is still to come: forwards the way home, backwards the way out.
        self._rest = np.array([[from_depot(legs.T) for legs in way] for way in self._legs])
        self._uses, self._room = _stop_resources(model)
        self._max_duration = model.max_duration
        self._near = [_neighbourhoods(model.cost, size) for size in (NEIGHBOURS, WIDE_NEIGHBOURS)]
        self._shortest = int((self._rest[0, 0] + self._rest[1, 0])[1:].min())
        self._most_labels = most_labels
        self._pools: queue.SimpleQueue[tuple[Ints, Floats]] = queue.SimpleQueue()

    def answer(self, question: Question, beam: int, halt: Ints) -> Answer:
        """Keeps `beam` labels in a bucket. There is a bound only if that lost nothing."""
        try:
            labels, prices = self._pools.get_nowait()
        except queue.Empty:
            labels, prices = np.empty((self._most_labels, 9), np.int64), np.empty(self._most_labels)
        arcs, least, most, shortfall = question
        hard_floor = least > self._shortest and shortfall == np.inf
        near, bits = self._near[hard_floor]
        slope = 0.0 if shortfall == np.inf else float(shortfall)
        if hard_floor and beam >= NO_LIMIT:
            slope = _slope(arcs, self._legs[0, 0])
        lanes = LANES if hard_floor and most < NO_LIMIT <= beam else 1
        limits = np.array([*self._room, least, most, self._max_duration, beam], np.int64)
        tally = np.zeros(4, np.int64)
        heads = np.full((2, len(arcs), lanes, BUCKETS), -1, np.int64)
        shared = self._uses, near, bits, limits, float(shortfall), labels, prices, tally, halt
        legs, rest = self._legs, self._rest
        _grow(0, arcs, legs[0], rest[0], heads[0], np.empty((0, 0, 0)), slope, *shared)
        forward = labels[: 0 if tally[_GAVE_UP] else tally[_LABELS]]
        ways_in = _approaches(arcs, legs[0, 0], self._uses[0], limits[0], slope, forward, prices)
        _grow(1, arcs.T.copy(), legs[1], rest[1], heads[1], ways_in, slope, *shared)
        paths, values = _join(arcs, legs[0], heads, *shared)
        self._pools.put((labels, prices))
        routes = [tuple(path[1 : path[0] + 1]) for path in paths[values < 0].tolist()]
        exact = not (tally[_INEXACT] or tally[_GAVE_UP])
        return Answer(routes, float(values.min()) if exact else None)


def _slope(arcs: Floats, work: Ints) -> float:
    """About what a unit of work adds to the price. Any figure from 0 up gives a true bound."""
    open_arcs = np.isfinite(arcs[1:, 1:])
    if not open_arcs.any():
        return 0.0
    amounts = work[1:, 1:][open_arcs]
    spread = amounts - amounts.mean()
    return max(0.0, float(spread @ arcs[1:, 1:][open_arcs]) / max(1.0, float(spread @ spread)))


def _stop_resources(model: RoutingModel) -> tuple[Ints, tuple[int, int]]:
    """What each stop uses of the major and the minor resource, and how much there is."""
    demand, capacity = model.demand, model.capacity
    lightest = np.sort(demand[1:]).cumsum()
    most_stops = min(model.stops - model.vehicles + 1, int((lightest <= capacity).sum()))
    count, nothing = np.ones_like(demand), np.zeros_like(demand)
    if capacity >= lightest[-1]:
        return np.array([count, nothing]), (most_stops, 0)
    if not lightest[0]:
        return np.array([count, demand]), (most_stops, capacity)
    # Counting stops weakens dominance, and is needed only where cycles could run on and on.
    counted = capacity // lightest[0] > 4 * model.stops
    return np.array([demand, count if counted else nothing]), (capacity, most_stops)


def _neighbourhoods(cost: Ints, size: int) -> tuple[Ints, Ints]:
    """Each stop's nearest stops, itself first, and the bit that stands for each of them there."""
    apart = cost + cost.T
    np.fill_diagonal(apart, -1)
    near = np.argsort(apart[:, 1:], axis=1, kind="stable")[:, :size] + 1
    bits = np.zeros(cost.shape, np.int64)
    np.put_along_axis(bits, near, 1 << np.arange(near.shape[1]), axis=1)
    return np.ascontiguousarray(near), bits


@inlined
def _recall(memory: int, near: Ints, stop: int, recalled: Ints) -> int:
    count = slot = 0
    while memory >> slot:
        if memory >> slot & 1:
            recalled[count] = near[stop, slot]
            count += 1
        slot += 1
    return count


@inlined
def _dominates(
    labels: Ints, prices: Floats, a: int, b: int, floor: int, capped: bool, shortfall: float
) -> bool:
    """Whether `a`, which is no dearer, does as well as `b` on every way to finish.

    Under an upper limit it needs no more work. With less work it must be sure to reach the lower
    limit (`floor` allows for the rest of the route), or be able to pay for falling short.
    """
    work, other = labels[a, _WORK], labels[b, _WORK]
    if labels[a, _MEMORY] & ~labels[b, _MEMORY] or (capped and work > other):
        return False
    lacking = min(other, floor) - work
    return (
        (lacking <= 0 or prices[a] + shortfall * lacking <= prices[b])
        and labels[a, _MAJOR] <= labels[b, _MAJOR]
        and labels[a, _MINOR] <= labels[b, _MINOR]
        and labels[a, _TIME] <= labels[b, _TIME]
    )


@allocating_kernel
def _approaches(
    arcs: Floats, work: Ints, major: Ints, room: int, slope: float, labels: Ints, prices: Floats
) -> Floats:
    """The least price at which the forward `labels` can join each stop, by bucket of MAJOR.

    A second table has the least price less `slope` times the work, which bounds a shortfall too.
    """
    places, width = len(arcs), room // BUCKETS + 1
    least = np.full((2, places, BUCKETS), np.inf)
    for label in range(len(labels)):
        here, bucket = labels[label, _STOP], labels[label, _MAJOR] // width
        for stop in range(1, places):
            if labels[label, _MAJOR] + major[stop] > room // 2:
                price = prices[label] + arcs[here, stop]
                sloped = price - slope * (labels[label, _WORK] + work[here, stop])
                least[0, stop, bucket] = min(least[0, stop, bucket], price)
                least[1, stop, bucket] = min(least[1, stop, bucket], sloped)
    for table in range(2):
        for stop in range(places):
            for bucket in range(1, BUCKETS):
                least[table, stop, bucket] = min(
                    least[table, stop, bucket], least[table, stop, bucket - 1]
                )
    return least


@allocating_kernel
def _grow(
    backward: int,
    arcs: Floats,
    legs: Ints,
    rest: Ints,
    heads: Ints,
    approaches: Floats,
    slope: float,
    uses: Ints,
    near: Ints,
    bits: Ints,
    limits: Ints,
    shortfall: float,
    labels: Ints,
    prices: Floats,
    tally: Ints,
    halt: Ints,
) -> None:
    """Fills `heads`: for each stop, lane and bucket of MAJOR, the labels, cheapest first.

    Forward labels go up to half of MAJOR. Backward ones go one stop past the other half, but
    only where some forward label approaches cheaply enough to make a route that prices out.
    """
    places, room, beam = len(arcs), limits[_MOST_MAJOR], limits[_BEAM]
    half, capped = room // 2, limits[_MOST_WORK] < NO_LIMIT
    most_major, width = (room if backward else half), room // BUCKETS + 1
    top = heads.shape[1] - 1
    lane_width = limits[_LEAST_WORK] // max(top, 1) + 1
    first, last = np.full(BUCKETS, -1), np.full(BUCKETS, -1)  # each bucket's queue
    recalled = np.empty(near.shape[1], np.int64)
    count, compared = tally[_LABELS], tally[_COMPARISONS]
    for field in range(_LATER + 1):
        labels[count, field] = 0 if field < _PARENT else -1
    prices[count] = 0.0
    first[0] = last[0] = heads[0, top, 0] = count
    count += 1
    for bucket in range(BUCKETS):
        label = -1
        while not tally[_GAVE_UP]:
            label = first[bucket] if label < 0 else labels[label, _LATER]
            if label < 0:
                break
            if halt[0] or compared > MOST_COMPARISONS or count + places >= len(prices):
                tally[_GAVE_UP] = 1
                break
            if prices[label] == np.inf or (backward and labels[label, _MAJOR] >= room - half):
                continue
            here = labels[label, _STOP]
            known = _recall(labels[label, _MEMORY], near, here, recalled)
            compared += places
            for stop in range(1, places):
                price = prices[label] + arcs[here, stop]
                major = labels[label, _MAJOR] + uses[0, stop]
                minor = labels[label, _MINOR] + uses[1, stop]
                work = labels[label, _WORK] + legs[0, here, stop]
                time = labels[label, _TIME] + legs[1, here, stop]
                if (
                    price == np.inf
                    or major > most_major
                    or minor > limits[_MOST_MINOR]
                    or work + rest[0, stop] > limits[_MOST_WORK]
                    or time + rest[1, stop] > limits[_MOST_TIME]
                ):
                    continue
                if backward and major >= room - half:
                    left, short = (room - major) // width, slope * (limits[_LEAST_WORK] - work)
                    if (
                        price + max(approaches[0, stop, left], approaches[1, stop, left] + short)
                        >= 0
                    ):
                        continue
                memory = 0
                for slot in range(known):
                    memory |= bits[stop, recalled[slot]]
                if memory & 1:
                    continue
                new, home = count, major // width
                labels[new, _STOP], labels[new, _MAJOR], labels[new, _MINOR] = stop, major, minor
                labels[new, _WORK], labels[new, _TIME], labels[new, _MEMORY] = (
                    work,
                    time,
                    memory | 1,
                )
                labels[new, _PARENT], labels[new, _LATER], prices[new] = label, -1, price
                floor = limits[_LEAST_WORK] - rest[0, stop]
                lane = top if work >= floor else min(work // lane_width, top)
                beaten, before, rank = False, -1, 0
                for lighter in range(home, -1, -1):
                    other = heads[stop, lane, lighter]
                    while other >= 0 and prices[other] <= price and not beaten:
                        beaten = _dominates(labels, prices, other, new, floor, capped, shortfall)
                        compared += 1
                        if lighter == home:
                            before, rank = other, rank + 1
                        other = labels[other, _DEARER]
                    if rank >= beam and not beaten:
                        tally[_INEXACT], beaten = 1, True
                    if beaten:
                        break
                if beaten:
                    continue
                if before < 0:
                    labels[new, _DEARER], heads[stop, lane, home] = heads[stop, lane, home], new
                else:
                    labels[new, _DEARER], labels[before, _DEARER] = labels[before, _DEARER], new
                before, other, rank = new, labels[new, _DEARER], rank + 1
                while other >= 0:
                    beaten = _dominates(labels, prices, new, other, floor, capped, shortfall)
                    compared += 1
                    if rank >= beam and not beaten:
                        tally[_INEXACT], beaten = 1, True
                    if beaten:
                        prices[other], labels[before, _DEARER] = np.inf, labels[other, _DEARER]
                    else:
                        before, rank = other, rank + 1
                    other = labels[other, _DEARER]
                if first[home] < 0:
                    first[home] = new
                else:
                    labels[last[home], _LATER] = new
                last[home] = new
                count += 1
    tally[_LABELS], tally[_COMPARISONS] = count, compared


@allocating_kernel
def _join(
    arcs: Floats,
    legs: Ints,
    heads: Ints,
    uses: Ints,
    near: Ints,
    bits: Ints,
    limits: Ints,
    shortfall: float,
    labels: Ints,
    prices: Floats,
    tally: Ints,
    halt: Ints,
) -> tuple[Ints, Floats]:
    """The best routes, each as its length and then its stops, and their prices (0: no route).

    A route is joined where it would pass half of MAJOR, or at the depot if it never does.
    """
    places, room = len(arcs), limits[_MOST_MAJOR]
    width, top = room // BUCKETS + 1, heads.shape[2] - 1
    lane_width = limits[_LEAST_WORK] // max(top, 1) + 1
    cheapest = np.full((places, top + 1), np.inf)
    for stop in range(places):
        for lane in range(top + 1):
            for bucket in range(BUCKETS):
                other = heads[1, stop, lane, bucket]
                if other >= 0:
                    cheapest[stop, lane] = min(cheapest[stop, lane], prices[other])
    values, ends = np.zeros(MOST_ROUTES), np.zeros((MOST_ROUTES, 2), np.int64)
    recalled = np.empty(near.shape[1], np.int64)
    worst, compared = 0, 0
    for label in range(tally[_LABELS]):
        if label == heads[1, 0, top, 0]:
            break
        if halt[0] or compared > MOST_COMPARISONS:
            tally[_GAVE_UP] = 1
            break
        here, major = labels[label, _STOP], labels[label, _MAJOR]
        known = _recall(labels[label, _MEMORY], near, here, recalled)
        best, partner = values[worst], -1
        for stop in range(places):
            price = prices[label] + arcs[here, stop]
            if price == np.inf or (not top and price + cheapest[stop, 0] >= best):
                continue
            if stop and major + uses[0, stop] <= room // 2:
                continue
            memory = 0
            for slot in range(known):
                memory |= bits[stop, recalled[slot]]
            if stop and memory & 1:
                continue
            work = labels[label, _WORK] + legs[0, here, stop]
            time = labels[label, _TIME] + legs[1, here, stop]
            for lane in range(min(max(limits[_LEAST_WORK] - work, 0) // lane_width, top), top + 1):
                too_long = lane < top and work + lane * lane_width > limits[_MOST_WORK]
                if too_long or price + cheapest[stop, lane] >= best:
                    continue
                for bucket in range((room - major) // width + 1):
                    other = heads[1, stop, lane, bucket]
                    while other >= 0 and price + prices[other] < best:
                        compared += 1
                        missing = limits[_LEAST_WORK] - work - labels[other, _WORK]
                        value = (
                            price + prices[other] + (shortfall * missing if missing > 0 else 0.0)
                        )
                        if (
                            value < best
                            and work + labels[other, _WORK] <= limits[_MOST_WORK]
                            and memory & labels[other, _MEMORY] == 0
                            and major + labels[other, _MAJOR] <= room
                            and labels[label, _MINOR] + labels[other, _MINOR] <= limits[_MOST_MINOR]
                            and time + labels[other, _TIME] <= limits[_MOST_TIME]
                        ):
                            best, partner = value, other
                        other = labels[other, _DEARER]
        if partner >= 0:
            values[worst], ends[worst, 0], ends[worst, 1] = best, label, partner
            for route in range(MOST_ROUTES):
                if values[route] > values[worst]:
                    worst = route
    paths = np.zeros((MOST_ROUTES, 4 * places + 1), np.int64)
    for route in range(MOST_ROUTES):
        length, label = 0, ends[route, 0]
        while labels[label, _STOP]:
            length, label = length + 1, labels[label, _PARENT]
        label = ends[route, 0]
        for position in range(length, 0, -1):
            paths[route, position], label = labels[label, _STOP], labels[label, _PARENT]
        label = ends[route, 1]
        while labels[label, _STOP]:
            length += 1
            paths[route, length], label = labels[label, _STOP], labels[label, _PARENT]
        paths[route, 0] = length
    return paths, values
