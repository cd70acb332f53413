"""Everything that a page or the API can do. Callers have checked access already.

Bad input raises `solver.InputError`, whose message is fit to show.
"""

from fairroute.jobs.line import places_in_line, workers_alive
from fairroute.services.links import create_link, revoke_link
from fairroute.services.problems import (
    create_problem,
    delete_problem,
    load,
    reading,
    rename_problem,
    revise_problem,
)
from fairroute.services.runs import QueueFullError, delete_run, rename_run, start_run, stop_run

__all__ = [
    "QueueFullError",
    "create_link",
    "create_problem",
    "delete_problem",
    "delete_run",
    "load",
    "places_in_line",
    "reading",
    "rename_problem",
    "rename_run",
    "revise_problem",
    "revoke_link",
    "start_run",
    "stop_run",
    "workers_alive",
]
