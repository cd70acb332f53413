"""Recombines the routes that a heuristic has met, by range branching over just those routes."""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.engine.highs import INFINITY, LP, MIP, HighsModel, Outcome, Sparse
from solver.engine.plan import Column
from solver.fairness.box import Box
from solver.fairness.box_search import BoxSearch, Node, Opening
from solver.fairness.measures import Measure
from solver.routing.model import RoutingModel

FEW_ROUTES = 400  # a MIP over so few takes about as long as the LPs of two more nodes
MIP_NODES = 200
NARROW_BOX = 0.01  # of the longest workload: halves of such a box hold nearly the same routes
WHOLE = 1e-6


def recombine(
    model: RoutingModel,
    measure: Measure,
    archive: Archive,
    goal: Goal,
    columns: Sequence[Column],
    control: Control,
) -> None:
    """Offers the best plans made of `columns`, which must be valid routes. It claims no bound."""
    scratch = Archive(measure, archive.limit_of)  # whatever the search concludes stays in here
    for plan in archive.plans:
        scratch.offer(plan.columns)
    routes = list({*columns, *(column for plan in archive.plans for column in plan.columns)})
    if not routes:
        return
    examiner = _Recombiner(model, measure, sorted(routes), (scratch, archive), goal)
    box = Box.spanning(model.vehicles, 0, max(route.workload for route in routes))
    with control.part() as part:
        BoxSearch(examiner, scratch, goal, measure, box, np.arange(len(routes))).run(part)


class _Recombiner:
    """A node's state is the positions of the routes still alive."""

    def __init__(
        self,
        model: RoutingModel,
        measure: Measure,
        routes: Sequence[Column],
        archives: Sequence[Archive],
        goal: Goal,
    ) -> None:
        self._model, self._routes, self._archives, self._goal = model, routes, archives, goal
        self._weights = np.array(measure.weights, np.int64)
        self._cost = np.array([route.cost for route in routes], np.float64)
        self._workload = np.array([route.workload for route in routes])
        self.totals = model.workload_totals

    def examine(self, node: Node[Ints], budget: int, control: Control) -> list[Opening[Ints]]:
        low, high = node.box.band
        workload = self._workload[node.state]
        alive = node.state[(low <= workload) & (workload <= high)]
        lp = LP()
        self._build(lp, alive, node.box)
        if not len(alive) or lp.solve(control) is not Outcome.OPTIMAL or lp.value > budget + WHOLE:
            return []
        is_whole = self._offer(alive, lp.values())
        alive = alive[lp.reduced_costs() <= budget - lp.value + WHOLE]
        width = node.box.width(self._weights)
        is_last = self._goal is Goal.EFFICIENT or width <= NARROW_BOX * high
        if not is_whole and (is_last or len(alive) <= FEW_ROUTES):
            mip = MIP()
            self._build(mip, alive, node.box)
            mip.make_integer(np.arange(len(alive)))
            mip.set_options(objective_bound=min(budget, self._model.most_cost) + 0.5)
            found = mip.solve(control, most_nodes=MIP_NODES)
            if found.values is not None:
                self._offer(alive, found.values)
            if found.bound > budget + WHOLE:
                return []
        return [] if is_last else [Opening(math.ceil(lp.value - WHOLE), alive)]

    def _build(self, model: HighsModel, alive: Ints, box: Box) -> None:
        """Row 0 counts the routes, and row s covers stop s."""
        ones = np.append(self._model.vehicles, np.ones(self._model.stops))
        model.add_rows(ones, ones)
        rows = [(0, *self._routes[route].items) for route in alive]
        starts = np.cumsum([0, *map(len, rows)])
        entries = Sparse(starts, [row for column in rows for row in column], 1.0)
        model.add_columns(self._cost[alive], 0.0, INFINITY, entries)
        for threshold, fewest, most in box.counts(self._weights):
            model.add_rows(fewest, most, Sparse.of([self._workload[alive] > threshold]))

    def _offer(self, alive: Ints, usage: np.ndarray) -> bool:
        plan = [self._routes[route] for route in alive[usage > 1 - WHOLE]]
        is_plan = self._model.admits([route.items for route in plan])
        for archive in self._archives if is_plan else ():
            archive.offer(plan)
        return is_plan
