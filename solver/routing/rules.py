"""The rules of a route, written once, on segments (after Vidal et al., 2013, and PyVRP).

A segment sums up a stretch of a route. Every search builds routes from segments and asks here
whether they are feasible, what they weigh, and which of two is better. Only `check.py` says it
again. The functions run in kernels and in plain Python; those down to `workload` also take arrays.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Ints, Record
from solver.kernels import jitable

NO_LIMIT = 1 << 58
DISTANCE, DURATION, LOAD, STOPS = range(4)  # what can be balanced, in the options' order


class Rules(NamedTuple):
    """What one type of vehicle pays and may do. Place 0 is the depot."""

    cost: Ints  # an open end is a free leg home
    time: Ints
    service: Ints
    demand: Ints
    quickest_out: Ints  # at most the driving time from the depot to each place,
    quickest_home: Ints  # and from there to the end of the route
    capacity: int  # NO_LIMIT where it cannot bind
    max_duration: int
    balance: int
    timed: bool  # whether `time` differs from `cost`
    order_matters: bool  # whether a dearer order may keep a rule that the cheapest breaks

    def among(self, places: Ints) -> "Rules":
        """The same rules on these places, numbered anew. The depot must come first."""
        return Rules._make(
            field[np.ix_(*[places] * field.ndim)] if isinstance(field, np.ndarray) else field
            for field in self
        )


class Segment(NamedTuple):
    first: Any  # place
    last: Any
    cost: Any
    duration: Any
    load: Any
    size: Any  # stops


# A record with these fields can hold a segment: see `read` and `write`.
SEGMENT_FIELDS = {"i8": "cost duration load", "i4": "size", "u2": "first last"}
START = Segment(0, 0, 0, 0, 0, 0)  # at the depot


@jitable
def visit(rules: Rules, place: Any) -> Segment:
    return Segment(place, place, 0, rules.service[place], rules.demand[place], 1 * (place > 0))


@jitable
def join(rules: Rules, front: Segment, back: Segment) -> Segment:
    return Segment(
        front.first,
        back.last,
        front.cost + rules.cost[front.last, back.first] + back.cost,
        front.duration + rules.time[front.last, back.first] + back.duration,
        front.load + back.load,
        front.size + back.size,
    )


@jitable
def extend(rules: Rules, segment: Segment, place: Any) -> Segment:
    """Place 0 ends the route."""
    return join(rules, segment, visit(rules, place))


@jitable
def insert(rules: Rules, segment: Segment, stop: int, cost: int, driving: int) -> Segment:
    """With one more stop inside, whose legs add `cost` and `driving`.

    This is a short cut for two joins. It holds because every figure of a segment is a sum.
    """
    return Segment(
        segment.first,
        segment.last,
        segment.cost + cost,
        segment.duration + driving + rules.service[stop],
        segment.load + rules.demand[stop],
        segment.size + 1,
    )


@jitable
def excess(rules: Rules, segment: Segment) -> tuple[int, int]:
    """How far past each limit the segment goes: overload and overtime. Negative is room left."""
    return segment.load - rules.capacity, segment.duration - rules.max_duration


@jitable
def is_feasible(rules: Rules, segment: Segment) -> Any:
    """Whether a route keeps every rule, or a part of one still can."""
    overload, overtime = excess(rules, segment)
    to_come = rules.quickest_out[segment.first] + rules.quickest_home[segment.last]
    return (overload <= 0) & (overtime + to_come <= 0)


@jitable
def workload(rules: Rules, segment: Segment) -> Any:
    if rules.balance <= DURATION:
        return segment.cost if rules.balance == DISTANCE else segment.duration
    return segment.load if rules.balance == LOAD else segment.size


@jitable
def uses_no_more(rules: Rules, one: Segment, other: Segment) -> bool:
    """Of two segments with the same ends: whether `one` fits into every route that `other` does."""
    return (one.load <= other.load or rules.capacity == NO_LIMIT) and (
        one.duration <= other.duration or rules.max_duration == NO_LIMIT
    )


@jitable
def dominates(rules: Rules, one: Segment, other: Segment) -> bool:
    """Of two orders with the same stops and ends: whether `one` is as good in every route."""
    is_as_short = (one.cost, one.duration) <= (other.cost, other.duration)
    return is_as_short and uses_no_more(rules, one, other)


@jitable
def order_rank(rules: Rules, route: Segment) -> tuple[int, int, int]:
    """The least is a set's shortest order: it keeps every rule, is cheapest, and then quickest."""
    broken = 0
    for amount in excess(rules, route):
        broken += max(0, amount)
    return broken, route.cost, route.duration


@jitable
def measure(rules: Rules, path: Ints) -> Segment:
    """The route along `path`, from the depot at its start to the next one."""
    route, position = extend(rules, START, path[1]), 1
    while route.last:
        position += 1
        route = extend(rules, route, path[position])
    return route


@jitable
def read(record: Record) -> Segment:
    first, last, size = np.int64(record.first), np.int64(record.last), np.int64(record.size)
    return Segment(first, last, record.cost, record.duration, record.load, size)


@jitable
def write(record: Record, segment: Segment) -> None:
    record.first, record.last, record.cost, record.duration, record.load, record.size = segment
