"""The LP of a node whose routes are generated, not listed.

Here a capacity cut counts each entry into its set. Prices for merely touching the set would let the
completion bounds, which only see legs, earn them again and again. Prices for entering hold for
touching too, as no route touches a set more often than it enters it.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.engine.control import Control
from solver.engine.highs import INFINITY, LP, Sparse
from solver.routing.enumeration.beam import Sequenced
from solver.routing.enumeration.cuts import Cut, capacity_cuts
from solver.routing.enumeration.master import TYPICAL_COST, USED
from solver.routing.enumeration.prices import Prices
from solver.routing.enumeration.routes import members
from solver.routing.model import RoutingModel

FIRST_TRUST = 0.3  # of a stop's mean price
TRUST_GROWTH = 3.0


class PoolMaster:
    """Rows: one for each stop, the number of routes, then cuts.

    Artificial columns hold the prices near a trusted guess, so that early rounds price sensibly.
    """

    def __init__(self, model: RoutingModel, guide: Prices, budget: int) -> None:
        self._model, self._scale = model, TYPICAL_COST / max(budget, 1)
        self._lp, self._rows_changed = LP(), False
        self._needs = np.append(np.ones(model.stops), model.vehicles)
        self._duals = np.append(guide.stops, guide.route)
        self._trust = FIRST_TRUST * max(np.abs(guide.stops).mean(), 1.0)
        self._is_route = np.zeros(2 * len(self._needs), np.bool_)
        self.columns = Sequenced.blank(0, model.stops)
        self.cuts: list[Cut] = []
        self._lp.add_rows(self._needs, self._needs)
        either_way = np.vstack([np.eye(len(self._needs)), -np.eye(len(self._needs))])
        self._lp.add_columns(0.0, 0.0, INFINITY, Sparse.of(either_way))
        self._hold_prices()

    def add_columns(self, columns: Sequenced) -> None:
        routes = columns.routes
        parts = [members(routes.masks, self._model.stops), np.ones((routes.size, 1), np.uint8)]
        entries = Sparse.of(np.hstack([*parts, self._entries(columns, self.cuts).T]))
        self._lp.add_columns(routes.cost * self._scale, 0.0, INFINITY, entries)
        self._is_route = np.append(self._is_route, np.ones(routes.size, np.bool_))
        self.columns = self.columns.joined(columns)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        if not cuts:
            return
        rows, cost = np.zeros((len(cuts), len(self._is_route))), self._model.cost
        rows[:, self._is_route] = self._entries(self.columns, cuts)
        needs = [cut.routes for cut in cuts]
        self._lp.add_rows(needs, INFINITY, Sparse.of(rows))
        # One more entry can always be had for about the price of two long round trips.
        stand_ins = Sparse(np.arange(len(cuts) + 1), len(self._needs) + np.arange(len(cuts)), 1.0)
        self._lp.add_columns(4 * max(cost.max(), 1) * self._scale, 0.0, INFINITY, stand_ins)
        self._is_route = np.append(self._is_route, np.zeros(len(cuts), np.bool_))
        self._needs = np.append(self._needs, needs)
        self.cuts += cuts
        self._rows_changed = True

    def solve(self, control: Control) -> Prices:
        self._lp.solve(control, primal=not self._rows_changed)
        self._rows_changed, stops = False, self._model.stops
        self._duals = duals = np.nan_to_num(self._lp.duals()) / self._scale
        cut_duals = np.maximum(duals[stops + 1 :], 0.0, out=duals[stops + 1 :])
        masks = np.array([cut.mask for cut in self.active_cuts()], np.uint64)
        return Prices.of_stops(duals[:stops])._replace(
            value=float(duals @ self._needs),
            route=float(duals[stops]),
            cut_masks=masks,
            cut_pairs=np.zeros_like(masks),
            cuts=cut_duals[cut_duals > 0],
        )

    def loosen(self) -> bool:
        """Moves and widens the trusted region if the prices press against it, and says if so."""
        if not (self._lp.values()[: 2 * (self._model.stops + 1)] > USED).any():
            return False
        self._trust *= TRUST_GROWTH
        self._hold_prices()
        return True

    def active_cuts(self) -> tuple[Cut, ...]:
        duals = self._duals[self._model.stops + 1 :]
        return tuple(cut for cut, dual in zip(self.cuts, duals, strict=False) if dual > 0)

    def best_columns(self, count: int) -> Sequenced:
        reduced = self._lp.reduced_costs()[self._is_route]
        return self.columns.take(np.argsort(reduced, kind="stable")[:count])

    def violated_cuts(self) -> list[Cut]:
        model, usage = self._model, self._lp.values()[self._is_route]
        orders, usage = self.columns.orders[usage > USED], usage[usage > USED]
        flow: Floats = np.zeros(model.cost.shape)
        np.add.at(flow, (orders[:, :-1], orders[:, 1:]), usage[:, None])
        flow = np.triu(flow + flow.T, 1)
        ends = np.nonzero(flow)
        bits = np.append(np.uint64(0), np.uint64(1) << np.arange(model.stops, dtype=np.uint64))
        legs = np.bitwise_or(bits[ends[0]], bits[ends[1]])
        cuts = capacity_cuts(legs, flow[ends], model.demand[1:], model.capacity, degree=2)
        return [cut for cut in cuts if cut not in self.cuts]

    def _hold_prices(self) -> None:
        centre = self._duals[: self._model.stops + 1]
        trust = np.full(len(centre), self._trust)
        trust[-1] *= self._model.stops / self._model.vehicles
        cost = np.concatenate([centre + trust, trust - centre]) * self._scale
        self._lp.set_costs(np.arange(len(cost)), cost)

    def _entries(self, columns: Sequenced, cuts: Sequence[Cut]) -> np.ndarray:
        """[cut, column]: how often the route enters the cut's set."""
        inside = np.zeros((len(cuts), self._model.stops + 1), np.uint8)
        inside[:, 1:] = members(np.array([cut.mask for cut in cuts], np.uint64), len(inside.T) - 1)
        longest = int(np.bitwise_count(columns.routes.masks).max(initial=0))
        along = inside[:, columns.orders[:, : longest + 1]]
        return (along[:, :, 1:] > along[:, :, :-1]).sum(axis=2, dtype=np.uint8)
