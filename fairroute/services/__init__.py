"""Everything that a page or the API can do. Callers have checked access already.

Bad input raises `solver.InputError`, whose message is fit to show. Accounts have modules of
their own: `accounts`, `tokens` and `throttle`.
"""

from fairroute.jobs.line import places_in_line, workers_alive
from fairroute.services.links import create_link, revoke_link
from fairroute.services.loading import load
from fairroute.services.problems import (
    create_problem,
    delete_problem,
    read_again,
    rename_problem,
    revise_problem,
    uploaded,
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
    "read_again",
    "rename_problem",
    "rename_run",
    "revise_problem",
    "revoke_link",
    "start_run",
    "stop_run",
    "uploaded",
    "workers_alive",
]
