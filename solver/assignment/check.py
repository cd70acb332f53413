"""Scores a plan and lists the rules it breaks, from the raw problem alone.

It shares nothing with the searches, so that a fault of theirs cannot hide here too.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.assignment.problem import AssignmentProblem

MOST_NAMED = 5  # jobs in one sentence


class Audit(NamedTuple):
    profits: list[int]  # by agent
    workloads: list[int]
    breaches: tuple[str, ...]


def audit(problem: AssignmentProblem, plan: Sequence[Sequence[int]]) -> Audit:
    """`plan` holds each agent's jobs."""
    profits, workloads, breaches = [], [], []
    show = problem.use_unit.show
    for agent, (name, jobs) in enumerate(zip(problem.agents, plan, strict=True)):
        profits.append(sum(int(problem.profit[agent, job]) for job in jobs))
        workloads.append(sum(int(problem.use[agent, job]) for job in jobs))
        if workloads[-1] > problem.capacity[agent]:
            breaches.append(
                f"Agent {name} uses {show(workloads[-1]):,}, "
                f"over a capacity of {show(problem.capacity[agent]):,}."
            )
        if problem.allowed is not None:
            barred = [job for job in jobs if not problem.allowed[agent, job]]
            if barred:
                breaches.append(f"Agent {name} may not take {_named(problem, barred)}.")
    times = Counter(job for jobs in plan for job in jobs)
    missing = [job for job in range(len(problem.jobs)) if not times[job]]
    if missing:
        breaches.append(f"No agent takes {_named(problem, missing)}.")
    repeated = sorted(job for job, count in times.items() if count > 1)
    if repeated:
        breaches.append(f"The plan assigns {_named(problem, repeated)} more than once.")
    return Audit(profits, workloads, tuple(breaches))


def _named(problem: AssignmentProblem, jobs: Sequence[int]) -> str:
    names = ", ".join(problem.jobs[job] for job in jobs[:MOST_NAMED])
    rest = f" and {len(jobs) - MOST_NAMED:,} more" if len(jobs) > MOST_NAMED else ""
    return f"{'job' if len(jobs) == 1 else 'jobs'} {names}{rest}"
