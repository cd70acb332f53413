"""Shares the time limit between the searches, and ends early on a proof."""

from solver.assignment.instance import Instance
from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.fairness.measures import Measure
from solver.options import Options


def run(
    instance: Instance,
    measure: Measure,
    archive: Archive,
    goal: Goal,
    options: Options,
    control: Control,
) -> None:
    from solver.assignment.compact import solve_compact

    with control.part(control.remaining() / 2) as part:
        solve_compact(instance, measure, archive, Goal.EFFICIENT, part)
    solve_compact(instance, measure, archive, goal, control)
