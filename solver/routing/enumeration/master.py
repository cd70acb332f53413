"""The LP of one node: the least cost of covering every stop with K routes inside a box."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.control import Control
from solver.engine.highs import INFINITY, LP, Sparse
from solver.fairness.secant import Secant
from solver.routing.enumeration.cuts import Cut
from solver.routing.enumeration.prices import Prices
from solver.routing.enumeration.routes import RouteList, members

# Costs reach the LP in units that make the dearest plan about this large, whatever the user's are.
TYPICAL_COST = 1e4
USED = 1e-6  # a route used less than this is not in the solution


class BoxRows(NamedTuple):
    """What a box demands beyond its band."""

    counts: Sequence[tuple[int, int, int]] = ()  # threshold; fewest and most routes above it
    secant: Secant | None = None
    ceiling: int = 0  # on unfairness, and so on the secant


class Master:
    """Rows: one for each stop, the number of routes, the box's rows, then cuts.

    Dear artificial columns keep it feasible. No proof rests on them or on the LP's accuracy,
    since `Prices.value` is a true bound for any duals of the right signs.
    """

    def __init__(self, stops: int, vehicles: int, rows: BoxRows, dearest: int) -> None:
        self._stops, self._rows = stops, rows
        self._scale = TYPICAL_COST / max(dearest, 1)
        self._lp = LP()
        self._lower, self._upper = np.zeros(0), np.zeros(0)
        self._route_columns = np.zeros(0, np.int64)
        self._duals = np.zeros(0)
        self._rows_changed = False
        self.routes = RouteList.blank(0)
        self.cuts: list[Cut] = []
        limits = [(1.0, 1.0)] * stops + [(vehicles, vehicles)]
        limits += [(fewest, most) for _, fewest, most in rows.counts]
        self._secant_scale = 1.0
        if rows.secant:
            self._secant_scale = 1 / max(1.0, rows.ceiling, -rows.secant.constant)
            limits.append((-INFINITY, (rows.ceiling - rows.secant.constant) * self._secant_scale))
        self._first_cut = len(limits)
        self._add_rows(np.array(limits), None)
        self._add_artificials()

    def add_routes(self, routes: RouteList) -> None:
        parts: list[np.ndarray] = [
            members(routes.masks, self._stops),
            np.ones((routes.size, 1), np.uint8),
        ]
        parts += [routes.workload[:, None] > threshold for threshold, _, _ in self._rows.counts]
        if self._rows.secant:
            parts.append(self._rows.secant.share(routes.workload)[:, None] * self._secant_scale)
        if self.cuts:
            parts.append(_in_cuts(routes, self.cuts))
        first = self._lp.columns
        self._lp.add_columns(routes.cost * self._scale, 0.0, INFINITY, Sparse.of(np.hstack(parts)))
        self._route_columns = np.append(self._route_columns, np.arange(first, self._lp.columns))
        self.routes = self.routes.joined(routes)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        starts, routes, ones = Sparse.of(_in_cuts(self.routes, cuts).T)
        # The artificial that stands for a whole plan is column 0; it meets every capacity cut.
        needs = [0 if cut.pair else cut.routes for cut in cuts]
        entries = Sparse(
            np.asarray(starts) + np.arange(len(cuts) + 1),
            np.insert(self._route_columns[np.asarray(routes)], np.asarray(starts)[:-1], 0),
            np.insert(np.asarray(ones, float), np.asarray(starts)[:-1], needs),
        )
        limits = [(-INFINITY, cut.routes) if cut.pair else (cut.routes, INFINITY) for cut in cuts]
        self._add_rows(np.array(limits), entries)
        self.cuts += cuts
        self._rows_changed = True

    def solve(self, control: Control) -> Prices:
        self._lp.solve(control, primal=not self._rows_changed)
        self._rows_changed = False
        duals = np.nan_to_num(self._lp.duals()) / self._scale
        side = np.where(duals > 0, self._lower, self._upper)
        usable = np.isfinite(side)
        self._duals = duals = np.where(usable, duals, 0.0)
        stops, cut_duals = self._stops, duals[self._first_cut :]
        active = self.active_cuts()
        return Prices(
            float(duals[usable] @ side[usable]),
            float(duals[stops]),
            duals[:stops],
            np.array([cut.mask for cut in active], np.uint64),
            np.array([cut.pair for cut in active], np.uint64),
            cut_duals[cut_duals != 0],
            *self._workload_prices(duals[stops + 1 : self._first_cut]),
        )

    def active_cuts(self) -> tuple[Cut, ...]:
        duals = self._duals[self._first_cut :]
        return tuple(cut for cut, dual in zip(self.cuts, duals, strict=False) if dual)

    def solution(self) -> tuple[RouteList, Floats]:
        """The routes in use, and how much each is used."""
        usage = self._lp.values()[self._route_columns]
        return self.routes.where(usage > USED), usage[usage > USED]

    def _workload_prices(self, duals: Floats) -> tuple[Ints, Floats, Floats]:
        counts, secant = self._rows.counts, self._rows.secant
        terms = [(row[0], dual, 0.0) for row, dual in zip(counts, duals, strict=False) if dual]
        if secant and duals[-1]:
            bends = secant.bends * duals[-1] * self._secant_scale
            terms += [(knot, 0.0, bend) for knot, bend in zip(secant.knots, bends, strict=True)]
        knots = np.array([term[0] for term in terms], np.int64)
        return knots, np.array([term[1] for term in terms]), np.array([term[2] for term in terms])

    def _add_rows(self, limits: Floats, entries: Sparse | None) -> None:
        self._lp.add_rows(limits[:, 0], limits[:, 1], entries)
        self._lower = np.append(self._lower, limits[:, 0])
        self._upper = np.append(self._upper, limits[:, 1])

    def _add_artificials(self) -> None:
        whole_plan = np.where(np.isfinite(self._lower), self._lower, np.minimum(self._upper, 0))
        singles = np.eye(len(whole_plan))[: self._stops + 1]
        cost = np.full(len(singles) + 1, 2 * TYPICAL_COST)
        cost[0] *= len(singles)
        self._lp.add_columns(cost, 0.0, INFINITY, Sparse.of(np.vstack([whole_plan, singles])))


def _in_cuts(routes: RouteList, cuts: Sequence[Cut]) -> np.ndarray:
    shared = routes.masks[:, None] & np.array([cut.mask for cut in cuts], np.uint64)
    return shared & (shared - np.array([cut.pair for cut in cuts], np.uint64)) != 0
