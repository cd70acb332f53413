"""Lists the routes of one workload band that are priced under a threshold."""

import math
import time
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.control import Control
from solver.routing.enumeration.beam import Sequenced, beam_search
from solver.routing.enumeration.bits import FAR
from solver.routing.enumeration.completions import (
    Memory,
    Outlook,
    blank_table,
    fill_detail,
    fill_table,
    memory_of,
)
from solver.routing.enumeration.paths import TOO_MANY, Labels, walk_paths
from solver.routing.enumeration.prices import Prices
from solver.routing.enumeration.routes import RouteList, members
from solver.routing.enumeration.sets import Fleet
from solver.routing.model import RoutingModel
from solver.routing.validation import from_depot

# Lagrangian prices on a unit of workload, for each side of the band. None is under -1, which
# would make a longer path look better than a shorter one.
SLOPES_UNDER_HIGH = (0.4, 1.2, 4.0)
SLOPES_OVER_LOW = (-0.5, -1.0)
QUICK_NEIGHBOURS, EXACT_NEIGHBOURS = 3, 6  # each one doubles the table, and more prune no more
# Single precision loses 6e-8 of a sum at each of at most a few hundred steps.
TABLE_ROUNDING = 3e-5
MOST_PATHS_OF_A_SIZE = 6_000_000  # about 60 bytes each
WORKLOAD_BITS = 8  # of the detailed table, which is then at most 85 MB
MOST_ROUTES = 4_000_000
PATHS_A_DETAIL = 60_000  # a detailed table takes about as long as walking these,
PATHS_A_ROUND = 10_000  # and a beam with its LP as these


class Listed(NamedTuple):
    routes: RouteList | None  # None: too many
    paths: int


class PrunedLister:
    """`aim` it at prices and a band, then ask for `some` routes or `every` one."""

    def __init__(self, model: RoutingModel, fleet: Fleet) -> None:
        self._model, self._fleet = model, fleet
        self._rate = model.work_per_cost or 0
        self._way_home = self._rate * from_depot(model.cost.T)
        slopes = 1 + len(SLOPES_UNDER_HIGH) + len(SLOPES_OVER_LOW)
        self._tables: dict[bool, tuple[Memory, np.ndarray]] = {}
        for exact, neighbours in ((False, QUICK_NEIGHBOURS), (True, EXACT_NEIGHBOURS)):
            memory = memory_of(model, neighbours)
            self._tables[exact] = memory, blank_table(memory, slopes)
        # Pages are only touched as they are needed, and touching them again is free.
        self._labels = Labels.blank(MOST_PATHS_OF_A_SIZE)
        self._routes = RouteList.blank(MOST_ROUTES)
        self._details = np.empty(self._tables[False][1][0].size << WORKLOAD_BITS, np.float32)
        self.effort = 0  # in paths walked

    def aim(
        self,
        prices: Prices,
        band: tuple[int, int],
        exact: bool,
        control: Control,
        detailed: bool = False,
    ) -> None:
        """Builds completion bounds: strong ones for `exact` listing, quick ones for a beam.

        `detailed` ones take several times as long, and are far stronger in a narrow band.
        """
        began, model = time.perf_counter(), self._model
        self._prices, (self._memory, table) = prices, self._tables[exact]
        prizes = self._arc_prizes(prices)
        arcs = model.cost - prizes
        work = self._rate * model.cost + model.stop_work
        slopes = self._slopes(prices, band, exact)
        offsets = -slopes * np.where(slopes > 0, band[1], band[0])
        for lane, slope in enumerate(slopes):
            control.check()
            priced = arcs + slope * work
            fill_table(self._memory, priced, table[lane], np.empty(len(arcs)))
            offsets[lane] -= TABLE_ROUNDING * (
                np.abs(priced).max() + abs(table[lane, -1, 1:, 0]).max()
            )
        detail, shift = np.empty((0, 0, 0, 0), np.float32), 0
        if detailed and exact and model.work_per_cost is not None:
            detail, shift = self._detail(arcs, work, band)
        most = FAR if model.work_per_cost is None else band[1]
        self._outlook = Outlook(
            slopes,
            offsets,
            table,
            table[0, :, :, 0] + offsets[0],
            detail,
            shift,
            prices.route,
            prizes,
            self._way_home,
            self._rate,
            most,
            *band,
        )
        control.counters.pricing_seconds += time.perf_counter() - began

    def some(self, below: float, width: int, control: Control) -> tuple[Sequenced, Floats]:
        """Routes priced under `below` by a beam of this width, and their reduced costs."""
        began = time.perf_counter()
        found = beam_search(self._fleet, self._memory, self._outlook, below, width, control.halt)
        control.counters.pricing_seconds += time.perf_counter() - began
        control.check()
        self.effort += PATHS_A_ROUND
        return found

    def every(self, threshold: float, most_paths: int, control: Control) -> Listed:
        """All routes priced up to `threshold`, in their shortest order and not padded."""
        began = time.perf_counter()
        listed, paths = walk_paths(
            self._fleet,
            self._prices,
            self._memory,
            self._outlook,
            float(threshold),
            most_paths,
            self._labels,
            self._routes,
            control.halt,
        )
        control.counters.pricing_seconds += time.perf_counter() - began
        control.check()
        self.effort += paths
        if listed == TOO_MANY:
            return Listed(None, paths)
        return Listed(self._routes.take(np.arange(listed)), paths)

    def _detail(self, arcs: Floats, work: Ints, band: tuple[int, int]) -> tuple[np.ndarray, int]:
        (low, high), (memory, table) = band, self._tables[False]
        shift = max(0, high.bit_length() - WORKLOAD_BITS)
        shape = (*table.shape[1:], (high >> shift) + 1)
        least = (np.arange(shape[-1]) << shift) + work[:, :1]
        lacking = np.maximum(low - (least + (1 << shift) - 1), 0)
        home = arcs[:, :1] + (lacking if self._rate else np.where(lacking, np.inf, 0))
        home -= TABLE_ROUNDING * (
            np.abs(arcs).max() + abs(self._tables[True][1][0, -1, 1:, 0]).max() + low
        )
        home[least > high] = np.inf
        detail = self._details[: math.prod(shape)].reshape(shape)
        fill_detail(memory, arcs, work, shift, home.astype(np.float32), detail)
        self.effort += PATHS_A_DETAIL
        return detail, shift

    def _arc_prizes(self, prices: Prices) -> Floats:
        """A capacity cut pays for touching its set; paying at every entry can only overstate it."""
        inside = np.zeros((len(prices.cuts), self._model.stops + 1))
        inside[:, 1:] = members(prices.cut_masks, self._model.stops)
        entering = ((1 - inside).T * np.maximum(prices.cuts, 0)) @ inside
        return entering + np.append(0.0, prices.stops)

    def _slopes(self, prices: Prices, band: tuple[int, int], exact: bool) -> Floats:
        model, slopes = self._model, [0.0]
        if model.work_per_cost is None:
            return np.array(slopes)
        if band[1] < model.most_workload:
            # Where the band is hard to meet, prices dwarf costs, and the slopes have to follow.
            steep = max(1.0, np.abs(prices.stops).max() / max(model.cost[0].max(), 1))
            rising = [slope * steep ** (i / 2) for i, slope in enumerate(SLOPES_UNDER_HIGH)]
            slopes += rising if exact else rising[1:2]
        if band[0] > 0:
            slopes += SLOPES_OVER_LOW if exact else SLOPES_OVER_LOW[1:]
        if self._rate:
            return np.array(slopes)
        # Load or stops: scaled by what a unit of them roughly costs.
        a_route = 2 * model.cost[0].mean() * model.vehicles
        return np.array(slopes) * a_route / max(int(model.stop_work.sum()), 1)
