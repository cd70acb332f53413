"""The chosen plan as CSV, a row for each stop or job. It reads back as a current plan."""

import csv
import io
from collections.abc import Iterator, Sequence

from fairroute.present.comparison import Side
from fairroute.present.downloads.grid import Value
from fairroute.present.downloads.report import Report
from solver import AssignmentProblem, RoutingProblem

# A spreadsheet runs a cell that starts with one of these, even after blank space.
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
GUARD = "'"


def write(report: Report) -> bytes:
    problem, side = report.comparison.problem, report.comparison.after
    if isinstance(problem, RoutingProblem):
        rows = _visits(problem, side)
    else:
        rows = _jobs(problem, side, report.comparison.words.total)
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_guarded, row) for row in rows)
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _guarded(value: Value) -> Value:
    """Text that starts with the guard gets one too, so that removing one always undoes this."""
    if not isinstance(value, str):
        return value
    risky = value.lstrip().startswith(FORMULA_STARTS) or value.startswith((GUARD, "\t", "\r"))
    return GUARD + value if risky else value


def _visits(problem: RoutingProblem, side: Side) -> Iterator[Sequence[Value]]:
    places = problem.coordinates if problem.geometry != "schematic" else None
    axes = ["x", "y"]
    if places is not None and problem.geometry == "geographic":
        places, axes = places[:, ::-1], ["lat", "lon"]
    yield ["vehicle", "sequence", "id", "name", "demand", *([] if places is None else axes)]
    for share in side.shares:
        for order, stop in enumerate(share.items, 1):
            demand = problem.load_unit.show(problem.demand[stop])
            where = [] if places is None else places[stop].tolist()
            yield [share.number, order, problem.ids[stop], problem.names[stop], demand, *where]


def _jobs(problem: AssignmentProblem, side: Side, total: str) -> Iterator[Sequence[Value]]:
    yield ["agent", "job", "use", total]
    for share in side.shares:
        for job in share.items:
            use = problem.use_unit.show(problem.use[share.slot, job])
            profit = problem.profit_unit.show(problem.profit[share.slot, job])
            yield [share.data["name"], problem.jobs[job], use, profit]
