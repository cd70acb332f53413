"""The exact search over route lists, from the first listing to the last node."""

from dataclasses import replace

import numpy as np

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.box import Box
from solver.fairness.box_search import BoxSearch, Node
from solver.fairness.measures import Measure
from solver.routing.instance import NO_LIMIT, Instance
from solver.routing.listed.examiner import ListExaminer, Listing, OutOfReach
from solver.routing.listed.master import BoxRows
from solver.routing.listed.prices import Prices
from solver.routing.listed.relaxation import Relaxation
from solver.routing.listed.sets import list_routes
from solver.routing.tsp import Tours

PROBE_SIZES = (600, 2_500, 10_000)


class ListSearch:
    """Resumable: a run that was stopped goes on from its open nodes."""

    def __init__(
        self, instance: Instance, measure: Measure, archive: Archive, tours: Tours
    ) -> None:
        self._instance, self._measure, self._archive, self._tours = (
            instance,
            measure,
            archive,
            tours,
        )
        self._root: Listing | None = None
        self._searches: dict[Goal, BoxSearch[Listing]] = {}
        self._box = Box.spanning(instance.vehicles, 0, instance.most_workload)

    def run(self, goal: Goal, control: Control) -> None:
        """Settles `goal`, or raises `Stopped` or `OutOfReach`."""
        if self._root is None:
            self._root = self._list(control)
        if goal not in self._searches:
            root = replace(
                self._root, unordered=self._instance.detours_matter(goal is Goal.EFFICIENT)
            )
            self._searches[goal] = BoxSearch(
                self._examiner(goal), self._archive, goal, self._measure, self._box, root
            )
        self._searches[goal].run(control)

    def _examiner(self, goal: Goal) -> ListExaminer:
        return ListExaminer(self._instance, self._measure, self._archive, self._tours, goal)

    def _list(self, control: Control) -> Listing:
        """Lists all routes, finds a cheap plan, and keeps the routes that its limit leaves."""
        instance, archive = self._instance, self._archive
        unordered = instance.detours_matter(cheapest_only=True)
        routes = list_routes(
            replace(instance, max_duration=NO_LIMIT) if unordered else instance, control
        )
        if routes is None:
            raise OutOfReach
        lp = Relaxation(instance, routes, BoxRows(), UNBOUNDED, guessed_prices(instance))
        lp.solve(control)
        archive.raise_cost_bound(UNBOUNDED if lp.is_closed else lp.least_cost)
        node = Node(-UNBOUNDED, self._box, lp.least_cost, Listing(lp.routes, lp.prices))
        examiner = self._examiner(Goal.EFFICIENT)
        for size in PROBE_SIZES:
            examiner.probe(node, lp, size, control)
            if archive.efficient:
                lp.tighten(max(archive.limit, archive.efficient.cost))
                break
        return Listing(lp.routes, lp.prices)


def guessed_prices(instance: Instance) -> Prices:
    """A stop's share of a round trip, by load, plus a step to a neighbour: a rough first guide."""
    cost = instance.cost.astype(np.float64)
    trip = (cost[0] + cost[:, 0])[1:]
    np.fill_diagonal(cost, np.inf)
    share = instance.demand[1:] / max(instance.capacity, 1)
    return Prices.of_stops(trip * share + cost[:, 1:].min(axis=0))
