"""Chooses the exact method for a routing problem. The schedule decides when it runs."""

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.measures import Measure
from solver.options import Options
from solver.routing.instance import Instance
from solver.routing.listed.examiner import OutOfReach
from solver.routing.listed.search import ListSearch
from solver.routing.listed.sets import count_sets
from solver.routing.tsp import Tours

# Up to this many sets, listing and proving usually take less time than starting a heuristic.
QUICK_SETS = 4_000_000


class ExactSearch:
    def __init__(
        self, instance: Instance, measure: Measure, archive: Archive, tours: Tours, options: Options
    ) -> None:
        self._archive = archive
        counts = count_sets(instance)
        self.quick = counts is not None and counts.sum() <= QUICK_SETS
        self.reachable = counts is not None
        self._listed = ListSearch(instance, measure, archive, tours)

    def run(self, goal: Goal, control: Control) -> None:
        """Returns once `goal` is settled or given up; raises `Stopped`, and can then run again."""
        try:
            self._listed.run(goal, control)
        except OutOfReach:
            self.reachable = False
