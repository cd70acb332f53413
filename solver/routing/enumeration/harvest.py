"""Turns priced routes into plans in the archive."""

import numpy as np

from solver.engine.archive import Archive, Goal
from solver.engine.control import Control, Stopped
from solver.fairness.box import Box
from solver.fairness.measures import Measure
from solver.routing.enumeration.cover import find_covers
from solver.routing.enumeration.orders import order_of
from solver.routing.enumeration.relaxation import Priced
from solver.routing.enumeration.routes import RouteList, stops_in
from solver.routing.model import RoutingModel
from solver.routing.tours.shortest import Tours

PROBE_ROUTES = 1500
PROBE_WORK = 500_000  # a millisecond or two


class Harvester:
    def __init__(
        self, model: RoutingModel, measure: Measure, archive: Archive, tours: Tours, goal: Goal
    ) -> None:
        self.model, self.archive, self.goal, self.tours = model, archive, goal, tours
        self.weights = np.array(measure.weights, np.int64)

    def budget(self, least_unfairness: int) -> int:
        return self.archive.wanted(self.goal).budget(least_unfairness)

    def cover(
        self, priced: Priced, box: Box, work: int, control: Control, reordered: bool = False
    ) -> bool:
        """Offers the wanted plans in `box` that these routes make, and says if those were all.

        Unless they are `reordered`, routes stand for their shortest tours.
        """
        wanted = self.archive.wanted(self.goal)
        covers = find_covers(
            self.model, priced, box, self.weights, wanted, self.goal, work, control.halt
        )
        for plan in reversed(covers.plans):  # later plans are better, and spare earlier ones a TSP
            self._offer(plan, reordered, control)
        control.check()
        return covers.finished

    def probe(
        self, priced: Priced, box: Box, control: Control, effort: int = 1, reordered: bool = False
    ) -> None:
        """Looks for plans among the best-priced routes alone, which proves nothing."""
        self.cover(priced.best(effort * PROBE_ROUTES), box, effort * PROBE_WORK, control, reordered)

    def _offer(self, plan: RouteList, reordered: bool, control: Control) -> None:
        rival = self.archive.fairest_within(int(plan.cost.sum()))
        if rival and rival.unfairness <= self.archive.unfairness_of(plan.workload.tolist()):
            return
        orders = []
        for index, mask in enumerate(plan.masks):
            if reordered:
                orders.append(order_of(self.model, plan.take(slice(index, index + 1)), control))
                continue
            order, proven = self.tours.shortest(stops_in(mask), control)
            if not proven:
                raise Stopped
            orders.append(order)
        if self.model.admits(orders):  # an unordered set's shortest tour may take too long
            self.archive.offer(self.model.column(order) for order in orders)
