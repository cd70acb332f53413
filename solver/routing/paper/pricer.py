"""One node's routes: its rows, and its prices laid on arcs for a labeller or a list."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.engine.control import Control
from solver.engine.highs import INFINITY
from solver.engine.plan import Column
from solver.engine.pricing import Piece, Priced, Prices, PricingProblem
from solver.fairness.branch_and_price.space import Bands
from solver.routing.masks import stops_in
from solver.routing.model import RoutingModel, Stops
from solver.routing.paper.labelling import ArcPrices, BestRoutes
from solver.routing.paper.links import Arcs, Decisions, most_inside
from solver.routing.rules import NO_LIMIT

# Labels kept in a bucket by the light, the heavy and the exact round.
BEAMS = (2, 8, NO_LIMIT)


class Oracle(Protocol):
    softens: bool  # whether it can put a price on falling short of a band

    def best_routes(self, prices: ArcPrices, beam: int, halt: Ints) -> BestRoutes: ...


@dataclass(frozen=True, eq=False)
class Network:
    """What all nodes of a formulation share."""

    model: RoutingModel
    formulation: str

    @property
    def slots(self) -> int:
        counts = {"cost": 1, "last-customer": self.model.stops}
        return counts.get(self.formulation, self.model.vehicles)

    @property
    def directed(self) -> bool:
        """Whether links are arcs. `last-customer` fixes a direction for each route instead."""
        return not self.model.symmetric or self.formulation == "last-customer"

    @cached_property
    def heaviest(self) -> int:
        model, work = self.model, self.model.arc_work
        entering = np.sort(work.max(axis=0)[1:])[model.vehicles - 1 :]
        return min(int(entering.sum() + work[:, 0].max()), model.workload_limit)

    def columns(self, routes: Sequence[Stops], slot: int) -> list[Column]:
        if self.model.symmetric:
            routes = [route if route[0] <= route[-1] else route[::-1] for route in routes]
        if not routes:
            return []
        arcs = Arcs.of([Column(route, 0, 0) for route in routes])
        costs, workloads = (
            np.add.reduceat(legs[arcs.tails, arcs.heads], arcs.starts).tolist()
            for legs in (self.model.cost, self.model.arc_work)
        )
        return [Column(*figures, slot) for figures in zip(routes, costs, workloads, strict=True)]


class RoutePricer:
    """Every row counts the arcs from one set of places to another, so its dual lies on arcs."""

    efforts = len(BEAMS)

    def __init__(
        self, network: Network, oracle: Oracle, decisions: Decisions, bands: Bands
    ) -> None:
        self._network, self._oracle, self._bands = network, oracle, bands
        places = network.model.stops + 1
        self._forbidden = np.eye(places, dtype=np.bool_)
        for tail, head in decisions.forbidden:
            self._forbidden[tail, head] = True
            self._forbidden[head, tail] |= not network.directed
        self._barred = self._barred_stops(decisions)
        sets: list[tuple[Stops, Stops]] = [
            ((tail,), (head,)) if network.directed else ((tail, head), (tail, head))
            for tail, head in decisions.forced
        ]
        sets += [(stops_in(cut.mask),) * 2 for cut in decisions.cuts]
        self._leaving, self._entering = np.zeros((2, places, len(sets)), np.bool_)
        for row, (tails, heads) in enumerate(sets):
            self._leaving[tails, row] = self._entering[heads, row] = True
        once, forced, cuts = [1.0] * (places - 1), len(decisions.forced), decisions.cuts
        self.lower = np.array(once + [1.0] * forced + [-INFINITY] * len(cuts))
        self.upper = np.array(once + [INFINITY] * forced + list(map(most_inside, cuts)))

    def entries(self, columns: Sequence[Column]) -> Floats:
        arcs, places = Arcs.of(columns), len(self._forbidden)
        cells = (np.arange(len(columns)) * places).repeat(arcs.counts) + arcs.heads
        visits = np.bincount(cells, minlength=len(columns) * places).reshape(-1, places)
        counted = self._leaving[arcs.tails] & self._entering[arcs.heads]
        return np.hstack((visits[:, 1:], np.add.reduceat(counted, arcs.starts, dtype=float)))

    def usable(self, columns: Iterable[Column]) -> list[Column]:
        least, most = self._bands.least.tolist(), self._bands.most.tolist()
        if self._bands.soft:
            columns = [_raised(column, least[column.slot]) for column in columns]
        kept = [one for one in columns if least[one.slot] <= one.workload <= most[one.slot]]
        if not kept:
            return []
        arcs = Arcs.of(kept)
        slots = np.array([column.slot for column in kept]).repeat(arcs.counts)
        breaks = self._forbidden[arcs.tails, arcs.heads] | self._barred[slots, arcs.heads]
        return [kept[i] for i in np.flatnonzero(~np.logical_or.reduceat(breaks, arcs.starts))]

    def problems(self, prices: Prices) -> list[PricingProblem]:
        network, stops = self._network, self._network.model.stops
        arcs = prices.cost * network.model.cost.astype(np.float64)
        arcs[:, 1:] += prices.rows[:stops]
        arcs += (self._leaving * prices.rows[stops:]) @ self._entering.T
        arcs[self._forbidden] = np.inf
        slots: Iterable[int] = range(network.slots)
        if network.formulation == "last-customer":
            slots = np.flatnonzero(~self._forbidden[1:, 0]).tolist()
        least, most = self._bands.least.tolist(), self._bands.most.tolist()
        return [
            PricingProblem(slot, partial(self._solve, arcs, prices, piece))
            for slot in slots
            for piece in prices.pieces(slot, least[slot], most[slot])
        ]

    def _solve(
        self, shared: Floats, prices: Prices, piece: Piece, effort: int, control: Control
    ) -> Priced:
        network, (slot, least, most, constant) = self._network, piece
        arcs = shared + prices.workload[slot] * network.model.arc_work
        arcs[0] += constant
        arcs[:, self._barred[slot]] = np.inf
        if network.formulation == "last-customer":
            last = slot + 1
            arcs[:last, 0] = arcs[last + 1 :, 0] = arcs[last, 1:] = np.inf
            if network.model.symmetric:  # of a route and its reverse, one is enough
                arcs[0, last + 1 :] = np.inf
        shortfall = prices.cost if self._bands.soft else np.inf
        asked = ArcPrices(arcs, least, most if most < network.heaviest else NO_LIMIT, shortfall)
        routes, bound = self._oracle.best_routes(asked, BEAMS[effort], control.halt)
        return Priced([_raised(column, least) for column in network.columns(routes, slot)], bound)

    def _barred_stops(self, decisions: Decisions) -> Flags:
        slots, places = self._network.slots, len(self._forbidden)
        barred = np.zeros((slots, places), np.bool_)
        if self._network.formulation == "vehicle":
            # Vehicles are numbered by their lowest stop, so none has a stop below its own number.
            barred[:, 1:] = np.tri(slots, places - 1, -1, np.bool_)
        for slot, stop in decisions.barred:
            barred[slot, stop] = True
        return barred


def _raised(column: Column, least: int) -> Column:
    """As if a detour made up what the workload lacks."""
    detour = least - column.workload
    return column if detour <= 0 else column._replace(cost=column.cost + detour, workload=least)
