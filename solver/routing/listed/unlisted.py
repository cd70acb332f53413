"""What happens at a node whose routes are too many to list as they are.

Column generation finds the node's prices, and with them its allowance. In the windows that decide
the optimum the allowance is small, and the routes under it are few. Other windows are split.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.engine.archive import Goal
from solver.engine.control import Control
from solver.engine.generation import OutOfReach
from solver.fairness.box_search import Node, Opening
from solver.routing.listed.beam import Sequenced
from solver.routing.listed.cuts import Cut
from solver.routing.listed.examiner import Listing
from solver.routing.listed.harvest import Harvester
from solver.routing.listed.pool_master import PoolMaster
from solver.routing.listed.prices import Prices, promising
from solver.routing.listed.pruned import PrunedLister
from solver.routing.listed.relaxation import Priced, safe_bound
from solver.routing.listed.routes import RouteList
from solver.routing.listed.tuning import T, TRACE

BEAM, WIDE_BEAM = T("BEAM", 150), T("WIDE_BEAM", 2000)
COLUMNS_A_ROUND = T("COLS", 100)
KEPT_COLUMNS = T("KEPT", 400)  # handed down to the children
MOST_ROUNDS = 500  # never reached but in numerical trouble; any prices give a true bound
# Of the LP's value. Listing a little more is cheaper than pricing or cutting for less than this.
PRICING_GAIN, CUT_GAIN = T("SMALL_GAIN", 0.0003), T("UCUT_GAIN", 0.001)
FIRST_THRESHOLD = T("FIRST_THRESHOLD", 0.004)  # of the LP's value
# Paths to walk for one list: about the price of splitting, and the most for a box past splitting.
PATHS, MOST_PATHS = T("PATHS", 600_000), T("MOST_PATHS", 40_000_000)
WIDE_BOX = T("WIDE_BOX", 0.02)  # of the longest workload


@dataclass(frozen=True)
class Pool:
    """Some good routes to start the LP with. They prove nothing."""

    columns: Sequenced
    guide: Prices
    cuts: tuple[Cut, ...] = ()


class PoolExaminer:
    def __init__(self, harvester: Harvester, lister: PrunedLister) -> None:
        self._harvester, self._lister, self._instance = harvester, lister, harvester.instance
        self._unordered = self._instance.detours_matter(harvester.goal is Goal.EFFICIENT)
        self.last_pool: Pool | None = None

    def examine(
        self, node: Node[Pool], budget: int, control: Control
    ) -> list[Opening[Pool | Listing]]:
        import time; t0 = time.process_time()
        instance, window = self._instance, node.box.window
        if self._unordered and instance.work_per_cost is None:
            window = (0, instance.most_workload)  # another order may have any workload
        budget = min(budget, instance.most_cost)
        master, columns = PoolMaster(instance, node.state.guide, budget), node.state.columns
        master.add_columns(self._in_window(columns, window))
        master.add_cuts(node.state.cuts)
        prices = self._converge(master, window, budget, control)
        pool = self.last_pool = Pool(master.best_columns(KEPT_COLUMNS), prices, master.active_cuts())
        if TRACE: print("POOL", self._harvester.goal.name, node.bound, node.box.window, node.box.high[-1], "budget", budget, f"lp {prices.value:.1f} cols {master.columns.routes.size} cuts {len(master.cuts)} rounds {self.rounds} {time.process_time()-t0:.3f}s")
        return self._list(node, pool, window, budget, control)

    def _converge(
        self, master: PoolMaster, window: tuple[int, int], budget: int, control: Control
    ) -> Prices:
        """Heuristic pricing and capacity cuts in turn. It leaves the lister aimed exactly."""
        value_before_cuts = -math.inf
        for self.rounds in range(MOST_ROUNDS):
            prices = master.solve(control)
            # Past the budget, only routes that could bring the bound back under it matter.
            is_past = prices.value > budget
            gain = max(PRICING_GAIN * max(1.0, prices.value), (prices.value - budget) / 2)
            below = -gain / self._instance.vehicles
            self._lister.aim(prices, window, False, control)
            if self._add_columns(master, below, window, BEAM, control):
                continue
            if not is_past and master.loosen():
                continue
            if not is_past and prices.value > value_before_cuts + CUT_GAIN * prices.value:
                value_before_cuts, cuts = prices.value, master.violated_cuts()
                if cuts:
                    master.add_cuts(cuts)
                    continue
            self._lister.aim(prices, window, True, control)
            if not self._add_columns(master, below, window, WIDE_BEAM, control):
                return prices
        prices = master.solve(control)
        self._lister.aim(prices, window, True, control)
        return prices

    def _add_columns(
        self, master: PoolMaster, below: float, window: tuple[int, int], width: int, control: Control
    ) -> bool:
        found, reduced = self._lister.some(below, width, control)
        best = promising(found.routes._replace(workload=found.routes.load), reduced, below, COLUMNS_A_ROUND)
        if len(best):
            master.add_columns(self._in_window(found.take(best), window))
            control.counters.columns += len(best)
        return len(best) > 0

    def _in_window(self, columns: Sequenced, window: tuple[int, int]) -> Sequenced:
        least = 0 if self._instance.work_per_cost == 1 else window[0]
        workload = columns.routes.workload
        inside = columns.take(np.flatnonzero((least <= workload) & (workload <= window[1])))
        return inside._replace(routes=self._fitted(inside.routes, window))

    def _list(
        self, node: Node[Pool], pool: Pool, window: tuple[int, int], budget: int, control: Control
    ) -> list[Opening[Pool | Listing]]:
        """Lists under ever higher thresholds, until one covers the allowance or is out of reach."""
        harvester, prices, vehicles = self._harvester, pool.guide, self._instance.vehicles
        is_efficient, least_cost = harvester.goal is Goal.EFFICIENT, node.least_cost
        is_wide = node.box.width(harvester.weights) > WIDE_BOX * node.box.high[0]
        most_paths = PATHS if is_wide and not is_efficient else MOST_PATHS
        spare, step = budget - prices.value, FIRST_THRESHOLD * max(prices.value, 1.0)
        # Where the LP is past the budget, it is enough that no route earns back its share of that.
        threshold = min(step, spare + step / 8) if spare >= 0 else 0.9 * spare / vehicles
        tried: list[tuple[float, int]] = []
        while True:
            found, paths = self._lister.every(threshold, most_paths, control)
            if TRACE: print(f"   list {threshold:.1f} of {budget - prices.value:.1f}", paths, found and found.size)
            if found is None:
                break
            least = prices.reduced_costs(self._fitted(found, window)).min(initial=threshold)
            bound = safe_bound(prices, least, vehicles, budget)
            least_cost = max(least_cost, math.ceil(bound))
            if is_efficient:
                harvester.archive.raise_cost_bound(min(least_cost, budget))
            if least_cost > budget:
                return []
            found = found.where(found.load >= self._instance.least_load)
            if threshold < budget - bound + least:
                honest = found.within(node.box.window)
                priced = Priced(honest, prices.reduced_costs(honest) - least, bound)
                harvester.probe(priced, node.box, control, effort=1 + len(tried))
                budget = min(budget, harvester.budget(node.bound))
            needed = budget - bound + least
            if threshold >= needed:
                listing = Listing(found, prices, pool.cuts, self._unordered)
                return [Opening(least_cost, listing, split=False)]
            tried.append((max(threshold, 0.0), paths))
            forecast = _forecast(tried, needed)
            if forecast > most_paths and harvester.archive.plans and not is_efficient:
                break
            threshold = 2 * max(threshold, 0.0) + step
            if needed < 1.5 * threshold or 0 < forecast < min(most_paths, PATHS) / 2:
                threshold = needed + step / 100
        if is_efficient or not node.box.halves(harvester.weights):
            raise OutOfReach
        return [Opening(least_cost, pool)]

    def _fitted(self, routes: RouteList, window: tuple[int, int]) -> RouteList:
        return routes.fitted(window, self._instance.work_per_cost)


def _forecast(tried: list[tuple[float, int]], threshold: float) -> float:
    """Paths under `threshold`, or 0 with too little to go by.

    Their logarithm grows about as the square root of the threshold.
    """
    if len(tried) < 2:
        return 0.0
    (first, first_paths), (second, second_paths) = tried[-2:]
    rate = math.log((second_paths + 1) / (first_paths + 1)) / (second**0.5 - first**0.5)
    return (second_paths + 1) * math.exp(min(rate * (threshold**0.5 - second**0.5), 50.0))
