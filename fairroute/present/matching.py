"""Pairs the routes of two plans so that as many stops as possible keep their vehicle."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, count


def inherit_slots(
    earlier: Mapping[int, Sequence[int]], routes: Sequence[Sequence[int]]
) -> list[int]:
    """A different slot for each route, given the stops that each slot held earlier."""
    holders = defaultdict(list)  # a current plan may visit a stop twice
    for slot, stops in earlier.items():
        for stop in set(stops):
            holders[stop].append(slot)
    shared = [Counter(slot for stop in set(route) for slot in holders[stop]) for route in routes]
    matched = heaviest_matching(shared)
    taken = set(matched.values())
    spare = chain(sorted(set(earlier) - taken), (slot for slot in count() if slot not in earlier))
    return [matched[route] if route in matched else next(spare) for route in range(len(routes))]


def heaviest_matching(weights: Sequence[Mapping[int, int]]) -> dict[int, int]:
    """The column (0 or more) of each matched row, by the Hungarian method on sparse rows.

    There is at most one weight for each stop, so this stays quick with thousands of routes.
    """
    # Row r stays unmatched by taking column -1 - r, which is its own and weighs nothing.
    edges = [{**row, -1 - index: 0} for index, row in enumerate(weights)]
    price: defaultdict[int, int] = defaultdict(int)
    holder: dict[int, int] = {}
    held: dict[int, int] = {}
    for newcomer in range(len(edges)):
        column, loss, came_by = _cheapest_chain(newcomer, edges, price, holder)
        for reached, lost in loss.items():
            price[reached] += loss[column] - lost
        while True:
            row = came_by[column]
            freed = held.get(row)
            holder[column], held[row] = row, column
            if freed is None:
                break
            column = freed
    return {row: column for row, column in held.items() if column >= 0}


def _cheapest_chain(
    row: int,
    edges: Sequence[Mapping[int, int]],
    price: Mapping[int, int],
    holder: Mapping[int, int],
) -> tuple[int, dict[int, int], dict[int, int]]:
    """Dijkstra's search from a row to a free column, displacing the holders on the way."""
    loss: dict[int, int] = {}
    came_by: dict[int, int] = {}
    queue: list[tuple[int, bool, int, int]] = []
    base = 0
    while True:
        for column, weight in edges[row].items():
            if column not in loss:
                entry = (base + price[column] - weight, column in holder, column, row)
                heapq.heappush(queue, entry)
        while queue[0][2] in loss:
            heapq.heappop(queue)
        lost, taken, column, row = heapq.heappop(queue)
        loss[column], came_by[column] = lost, row
        if not taken:
            return column, loss, came_by
        row = holder[column]
        base = lost + edges[row][column] - price[column]
