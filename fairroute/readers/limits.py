"""The stated limits. Each is checked before the memory that it guards is taken."""

from fairroute.readers.errors import ReadError

MEGABYTE = 1 << 20

MOST_STOPS = 5_000
MOST_AGENTS = 200
MOST_JOBS = 5_000
MOST_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 100 * MEGABYTE  # a workbook of 200 agents by 5,000 jobs unpacks to 50 MB
LARGEST_COORDINATE = 1e12  # squares of larger ones lose their units
MOST_ROWS = MOST_AGENTS * MOST_JOBS + 100  # one for every pair, and room for titles and totals
MOST_STOP_ROWS = 2 * MOST_STOPS  # leaves room for subtotals and a depot row on every route
MOST_COLUMNS = 500  # that hold something
LONGEST_LINE = 1_000_000  # characters: ample for one row of the largest matrix


def check_bytes(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise ReadError(
            f"{name} is over the limit of {MOST_BYTES // MEGABYTE} MB; "
            "remove what the problem does not need, or split it."
        )


def check_stops(stops: int) -> None:
    if stops > MOST_STOPS:
        raise ReadError(
            f"The file has {stops:,} stops, over the limit of {MOST_STOPS:,}; "
            "split it by region or by day."
        )


def check_assignment(agents: int, jobs: int, counted_all: bool = True) -> None:
    for count, most, kind in ((agents, MOST_AGENTS, "agents"), (jobs, MOST_JOBS, "jobs")):
        if count > most:
            raise ReadError(
                f"The file has {count:,} {kind}{'' if counted_all else ' or more'}, over the limit "
                f"of {most:,}; split it into smaller problems."
            )
