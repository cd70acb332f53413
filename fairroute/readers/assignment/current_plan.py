"""The assignment in use today: a .sol file, or a table that gives each job its agent."""

from fairroute.readers.assignment.pairs import Pairs
from fairroute.readers.errors import ReadError
from fairroute.readers.options import Source
from fairroute.readers.reading import Reading
from fairroute.readers.tables.header_meanings import pair_guess
from fairroute.readers.tables.name_index import NameIndex
from fairroute.readers.tables.plan_file import look_up, no_plan_error, plan_table, solution_lines


def current_jobs(source: Source, pairs: Pairs, reading: Reading) -> list[list[int]]:
    """Each agent's jobs, by column."""
    plan: list[list[int]] = [[] for _ in pairs.agents]
    if lines := solution_lines(source, reading):
        for agent, (line, jobs) in lines.items():
            if not 1 <= agent <= len(plan) or not all(1 <= job <= len(pairs.jobs) for job in jobs):
                raise ReadError(
                    f"Line {line:,} of {source.name} names an unknown agent or job; number agents "
                    f"from 1 to {len(plan):,} and jobs from 1 to {len(pairs.jobs):,}.",
                    "current",
                )
            plan[agent - 1] = [job - 1 for job in jobs]
        return plan
    roles = plan_table(source, pair_guess, ("agent", "job"), reading)
    if "agent" not in roles or "job" not in roles:
        raise no_plan_error(source, '"agent" and "job"')
    agents = look_up(roles, ("agent",), NameIndex(pairs.agents), "agent")
    for row, job in look_up(roles, ("job",), NameIndex(pairs.jobs), "job").items():
        if row in agents:
            plan[agents[row]].append(job)
    return plan
