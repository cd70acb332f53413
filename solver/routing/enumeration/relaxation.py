"""Solves a node's LP over a route list, and drops the routes that it prices out of the budget."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.engine.archive import UNBOUNDED
from solver.engine.control import Control
from solver.routing.enumeration.cuts import Cut, capacity_cuts, subset_row_cuts
from solver.routing.enumeration.master import BoxRows, Master
from solver.routing.enumeration.prices import Prices, promising
from solver.routing.enumeration.routes import RouteList
from solver.routing.model import RoutingModel

FIRST_COLUMNS = 200
COLUMNS_A_ROUND = 80
# A long list is scanned only after the LP is optimal over a shortlist of its best routes.
LONG_LIST = 60_000
SHORTLIST = 4_000
MOST_ROUNDS = 200  # never reached but in numerical trouble; the bound is true whenever it ends
CONVERGED = 1e-6  # of the budget: a reduced cost nearer to zero is not worth another round
ROUNDING = 1e-11  # of the sizes summed: far above what doubles lose in a few hundred additions
MOST_CUT_ROUNDS = 20
CUT_GAIN = 0.05  # of the allowance
USUAL_GAP = 0.05  # of the bound: cuts never close more, however large the allowance


class Priced(NamedTuple):
    """Every plan from `routes` costs at least `bound` plus its routes' `excess`."""

    routes: RouteList
    excess: Floats
    bound: float

    def best(self, count: int) -> "Priced":
        if count >= self.routes.size:
            return self
        # A sample finds the cut-off for far less than a partition of the whole list.
        stride = max(1, count // 200)
        cutoff = np.partition(self.excess[::stride], count // stride - 1)[count // stride - 1]
        chosen = np.flatnonzero(self.excess <= cutoff)[: 2 * count]
        return Priced(self.routes.take(chosen), self.excess[chosen], self.bound)


def safe_bound(prices: Prices, least_reduced: float, vehicles: int, budget: int) -> float:
    """A true bound on cost, given the least reduced cost of any route."""
    parts = (prices.stops, prices.cuts, prices.steps, prices.bends * (prices.knots + budget))
    size = budget + abs(prices.value) + abs(prices.route) + sum(np.abs(p).sum() for p in parts)
    return prices.value + vehicles * least_reduced - ROUNDING * vehicles * float(size)


class Relaxation:
    def __init__(
        self,
        model: RoutingModel,
        routes: RouteList,
        rows: BoxRows,
        budget: int,
        guide: Prices,
        cuts: Sequence[Cut] = (),
    ) -> None:
        """`guide` only chooses the first columns; the parent's prices do that well."""
        self._model, self.routes, self.prices = model, routes, guide
        self.budget = min(budget, model.most_cost)
        self.bound = 0.0 if routes.size else float(UNBOUNDED)
        self.excess = np.zeros(routes.size)
        self._least_cost = self.bound
        if routes.size:
            self.master = Master(model.stops, model.vehicles, rows, self.budget)
            first = promising(routes, guide.reduced_costs(routes), np.inf, FIRST_COLUMNS)
            self.master.add_routes(routes.take(first))
            self.master.add_cuts(cuts)

    @property
    def priced(self) -> Priced:
        return Priced(self.routes, self.excess, self.bound)

    @property
    def least_cost(self) -> int:
        return math.ceil(self._least_cost)

    @property
    def is_closed(self) -> bool:
        return self._least_cost > self.budget or not self.routes.size

    @property
    def allowance(self) -> float:
        return self.budget - self.bound

    def solve(self, control: Control) -> None:
        for _ in range(MOST_ROUNDS):
            if self.is_closed:
                return
            self.prices = self.master.solve(control)
            reduced = self._price(self.routes, control)
            least = float(reduced.min())
            self.bound = safe_bound(self.prices, least, self._model.vehicles, self.budget)
            self._least_cost = max(self._least_cost, self.bound)
            scanned, self.excess = self.routes, np.subtract(reduced, least)
            if self.is_closed or not self._add_columns(scanned, reduced, control):
                break
            if scanned.size > LONG_LIST:
                self._sift(scanned.take(promising(scanned, reduced, np.inf, SHORTLIST)), control)
        self.tighten(self.budget)

    def tighten(self, budget: int) -> None:
        """Drops every route that no plan within `budget` can use."""
        self.budget = min(self.budget, budget)
        keep = np.flatnonzero(self.excess <= self.allowance)
        if len(keep) < self.routes.size:
            self.routes, self.excess = self.routes.take(keep), self.excess[keep]

    def cut(self, control: Control) -> None:
        """Adds rounds of cuts for as long as each takes a fair bite out of the allowance."""
        model = self._model
        for _ in range(MOST_CUT_ROUNDS):
            if self.is_closed:
                return
            used, usage = self.master.solution()
            cuts = capacity_cuts(used.masks, usage, model.demand[1:], model.capacity)
            cuts += subset_row_cuts(used.masks, usage, model.stops)
            cuts = [cut for cut in cuts if cut not in self.master.cuts]
            if not cuts:
                return
            before, worth = self.bound, CUT_GAIN * min(self.allowance, USUAL_GAP * self.bound)
            self.master.add_cuts(cuts)
            self.solve(control)
            if self.bound < before + worth:
                return

    def _sift(self, shortlist: RouteList, control: Control) -> None:
        for _ in range(MOST_ROUNDS):
            reduced = self._price(shortlist, control, self.master.solve(control))
            if not self._add_columns(shortlist, reduced, control):
                return

    def _price(self, routes: RouteList, control: Control, prices: Prices | None = None) -> Floats:
        began = time.perf_counter()
        reduced = (prices or self.prices).reduced_costs(routes)
        control.counters.pricing_seconds += time.perf_counter() - began
        return reduced

    def _add_columns(self, routes: RouteList, reduced: Floats, control: Control) -> bool:
        best = promising(routes, reduced, -CONVERGED * max(self.budget, 1), COLUMNS_A_ROUND)
        if len(best):
            self.master.add_routes(routes.take(best))
            control.counters.columns += len(best)
        return len(best) > 0
