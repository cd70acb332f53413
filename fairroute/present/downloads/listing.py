"""The chosen plan as CSV, a row for each stop or job. It reads back as a current plan."""

import csv
import io
from collections.abc import Iterator, Sequence

from fairroute.present.comparison import Side
from fairroute.present.downloads.report import Report
from fairroute.present.downloads.report_table import Value
from fairroute.readers.files.formula_guard import guarded
from solver import AssignmentProblem, RoutingProblem


def write(report: Report) -> bytes:
    problem, side = report.comparison.problem, report.comparison.after
    if isinstance(problem, RoutingProblem):
        rows = _stops(problem, side)
    else:
        rows = _jobs(problem, side, report.comparison.words.total)
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_guarded, row) for row in rows)
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _guarded(value: Value) -> Value:
    return guarded(value) if isinstance(value, str) else value


def _stops(problem: RoutingProblem, side: Side) -> Iterator[Sequence[Value]]:
    places = problem.coordinates if problem.geometry != "schematic" else None
    axes = ["x", "y"]
    if places is not None and problem.geometry == "geographic":
        places, axes = places[:, ::-1], ["lat", "lon"]
    named = any(duty.driver for duty in side.duties)
    titles = ["vehicle", "sequence", "id", "name", "demand", *([] if places is None else axes)]
    yield titles + ["driver"] * named
    for duty in side.duties:
        for order, stop in enumerate(duty.items, 1):
            demand = problem.load_unit.show(problem.demand[stop])
            where = [] if places is None else places[stop].tolist()
            row = [duty.number, order, problem.ids[stop], problem.names[stop], demand, *where]
            yield row + [duty.driver or duty.name] * named


def _jobs(problem: AssignmentProblem, side: Side, total: str) -> Iterator[Sequence[Value]]:
    yield ["agent", "job", "use", total]
    for duty in side.duties:
        for job in duty.items:
            use = problem.use_unit.show(problem.use[duty.slot, job])
            profit = problem.profit_unit.show(problem.profit[duty.slot, job])
            yield [duty.data["name"], problem.jobs[job], use, profit]
