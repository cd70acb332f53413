"""What `solve` needs from either problem."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.engine.plan import Plan
from solver.result import ScoredPlan, Setting
from solver.units import Number, Unit


class ProblemSolver(Protocol):
    """One problem under one set of options, built from `(problem, options, control)`."""

    archive: Archive
    workload_unit: Unit
    setting: Setting
    current: ScoredPlan | None
    notes: tuple[str, ...]

    def adopt(self, plan: Mapping[str, Any]) -> None:
        """Offers a plan from an earlier result's JSON, if it is valid here."""

    def search(self, goal: Goal, control: Control) -> None:
        """Fills the archive until the efficient plan and `goal` are settled, or time is up."""

    def score(self, plan: Plan) -> ScoredPlan:
        """The plan in the user's terms. Raises InvalidPlanError if the independent check fails."""

    def show_total(self, cost: int) -> Number: ...

    def warnings(self, plans: Sequence[ScoredPlan]) -> tuple[str, ...]:
        """The problem's warnings, and any about the plans being reported."""

    def why_no_plan(self) -> str:
        """One sentence, cause and fix, for a proof that no plan exists within the limit."""

    def shown(self) -> Archive:
        """The plans and bounds to report: `archive`, unless plans are reworked afterwards."""
        return self.archive

    def is_certain(self, plan: Plan) -> bool:
        """False while something that a proof of this plan rests on is itself unproven."""
        return True
