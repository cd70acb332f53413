"""The exact search for one goal, in slices of counted work."""

from solver.assignment.examiner import BandExaminer, Effort, whole_box
from solver.assignment.model import AssignmentModel
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control
from solver.fairness.box_search import BoxSearch
from solver.fairness.measures import Measure

STEP_WORK = 5_000  # what the Python around one node costs, in the examiner's units


class Proof:
    def __init__(
        self, model: AssignmentModel, measure: Measure, archive: Archive, goal: Goal
    ) -> None:
        self._model, self._measure, self._archive, self._goal = model, measure, archive, goal
        self._examiner = BandExaminer(model, measure, archive, goal)
        self._boxes: BoxSearch[Effort] | None = None
        self._granted = 0

    def advance(self, work: int, control: Control) -> None:
        """Goes on until the goal is settled or `work` is spent. Raises `Stopped`."""
        archive, examiner = self._archive, self._examiner
        self._granted += work  # what one long node overspends is taken from later turns
        while self._goal not in archive.settled and examiner.work < self._granted:
            control.check()
            self._granted -= STEP_WORK
            least_cost = archive.efficient.cost if archive.efficient else UNBOUNDED
            if self._goal is Goal.EFFICIENT and archive.cost_bound < least_cost:
                examiner.raise_cost_bound(control)  # boxes only matter to the tie-break
                continue
            if self._boxes is None:
                root = whole_box(self._model), examiner.first_effort()
                self._boxes = BoxSearch(examiner, archive, self._goal, self._measure, *root)
            self._boxes.step(control)
