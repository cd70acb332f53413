"""What a format 1 problem means: its files, as the readers of release beb341e understood them.

This is a frozen copy of those readers, for the migration to format 2 alone. A database may be
upgraded long after the live readers have learnt to see more in the same files. Never edit it, and
never import it elsewhere. It differs from the release only in its imports, and in that `workbook`
waits longer and does not blame the file when its process is ended from outside.
"""

from collections.abc import Mapping
from typing import Any

from .format_2 import encode
from .forms import read_into
from .options import ReadOptions, Source
from .problems import InputError, RoutingProblem
from .reading import Reading

__all__ = ["InputError", "convert"]


def convert(
    files: Mapping[str, tuple[str, bytes]], read_options: Mapping[str, Any]
) -> tuple[bytes, dict[str, int]]:
    """The problem in format 2, and its size. `files` gives each role's file name and bytes."""
    sources = {role: Source(*file) for role, file in files.items()}
    main = sources.pop("main")
    problem = read_into(Reading(main, ReadOptions.from_json(read_options, **sources)))
    if isinstance(problem, RoutingProblem):
        return encode(problem), {"stops": problem.stops}
    return encode(problem), {"agents": len(problem.agents), "jobs": len(problem.jobs)}
