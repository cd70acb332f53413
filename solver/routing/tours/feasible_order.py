"""The cheapest order that keeps every rule, by labels on cost and duration."""

import numpy as np

from solver.arrays import Ints, Records
from solver.kernels import helper, kernel
from solver.routing.labels import LABEL, blank_index, extend_set, group_by_set, shortest_of
from solver.routing.masks import ONE, all_stops, bit_of, lowest_stop
from solver.routing.rules import Rules, extend, read

_GAVE_UP, _NONE, _FOUND = range(3)


def cheapest_feasible(
    rules: Rules, most_cost: int, room: int, halt: Ints
) -> tuple[Ints | None, bool]:
    """Places 1 and up in that order, if there is one; and whether that is proven.

    `most_cost` is that of some feasible order, if one is known. It gives up at `room` labels.
    """
    # What every tour must pay is paid at the start, so that a hopeless path shows itself early.
    (cost, least_cost), (time, least_time) = _reduced(rules.cost), _reduced(rules.time)
    labels, order = np.empty(room, LABEL), np.empty(len(cost) - 1, np.int64)
    labels[0] = 0
    labels["cost"][0], labels["duration"][0] = least_cost, least_time + rules.service.sum()
    zeros = np.zeros_like(rules.service)
    rules = rules._replace(cost=cost, time=time, service=zeros, quickest_home=zeros)
    outcome = _search(rules, most_cost, labels, blank_index(room), order, halt)
    return (order if outcome == _FOUND else None), outcome != _GAVE_UP


def _reduced(legs: Ints) -> tuple[Ints, int]:
    """Less each place's least leg out, and then in; and what that takes off every tour."""
    between = ~np.eye(len(legs), dtype=np.bool_)
    leaving = legs.min(axis=1, where=between, initial=legs.max(), keepdims=True)
    entering = (legs - leaving).min(axis=0, where=between, initial=legs.max())
    return legs - leaving - entering, int(leaving.sum() + entering.sum())


@kernel
def _search(
    rules: Rules, most_cost: int, labels: Records, index: tuple, order: Ints, halt: Ints
) -> int:
    (slots, sibling), everyone = index, all_stops(len(order))
    begin, end = 0, 1  # of the labels of one size
    for _ in order:
        level, begin = labels[begin:end], end
        for label in slots[: group_by_set(level, slots, sibling)]:
            rest = everyone ^ level[label].mask if label >= 0 else np.uint64(0)
            while rest:
                stop, rest = lowest_stop(rest), rest & (rest - ONE)
                made = end + extend_set(rules, level, sibling, label, stop, labels[end:])
                if made == len(labels) or halt[0]:
                    return _GAVE_UP
                for new in range(end, made):
                    labels[end] = labels[new]
                    end += labels[new].cost <= most_cost
        if begin == end:
            return _NONE
    level, home = labels[begin:end], int(np.int64(0))
    group_by_set(level, slots, sibling)  # one set is left, and its chain starts at the last label
    made = end + extend_set(rules, level, sibling, len(level) - 1, home, labels[end:])
    if made in (end, len(labels)):
        return _NONE if made == end else _GAVE_UP
    _trace(rules, labels, end + shortest_of(labels[end:made]), order)
    return _FOUND


@helper
def _trace(rules: Rules, labels: Records, label: int, order: Ints) -> None:
    """Labels keep no parent: it is the earlier one that gives this one when it is extended."""
    for position in range(len(order) - 1, -1, -1):
        path = read(labels[label])
        mask = labels[label].mask ^ (bit_of(path.last) if path.last else np.uint64(0))
        label -= 1
        while labels[label].mask != mask or extend(rules, read(labels[label]), path.last) != path:
            label -= 1
        order[position] = labels[label].last
