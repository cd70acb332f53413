"""What a report holds, whatever its format."""

from dataclasses import dataclass, replace

from fairroute.present import charts, sentences, tables
from fairroute.present.advice import fewer_vehicles
from fairroute.present.comparison import Comparison, Duty
from fairroute.present.downloads.report_table import ReportColumn, ReportTable, Value
from fairroute.present.downloads.sheets import is_timed
from fairroute.present.drawing import Drawing
from fairroute.present.figures import count
from fairroute.present.plans import distinct_plans, found_plans
from fairroute.present.travel import travel_note
from fairroute.present.visiting_order import chart_baseline, order_note
from solver import RoutingProblem


@dataclass(frozen=True)
class Report:
    comparison: Comparison
    title: str
    whole_run: bool  # whether the run's other plans may be shown

    @property
    def subtitle(self) -> str:
        comparison, words = self.comparison, self.comparison.words
        problem = comparison.problem
        items = problem.stops if isinstance(problem, RoutingProblem) else len(problem.jobs)
        size = f"{count(items, words.item)}, {count(len(comparison.after.duties), words.worker)}"
        return " against ".join(side.label for side in comparison.sides[::-1]) + f" · {size}"

    @property
    def travel(self) -> str:
        return travel_note(self.comparison.problem)

    @property
    def advice(self) -> list[str]:
        comparison = self.comparison
        spare = self.whole_run and fewer_vehicles(comparison.problem, comparison.basis)
        return [spare.text] if spare else []

    @property
    def remarks(self) -> list[str]:
        """All that belongs under the lead."""
        said = [order_note(self.comparison), *sentences.remarks(self.comparison), *self.advice]
        return list(filter(None, said))

    @property
    def coverage(self) -> str:
        """Of the curve."""
        answer, chosen = self.comparison.basis, self.comparison.after.plan.key
        return sentences.coverage(answer, len(distinct_plans(answer, [chosen])))

    def summary(self) -> ReportTable:
        """The plans' figures, as text."""
        table, sides = self._measures("Summary", details=False), self.comparison.sides
        standing = ["Standing", *(sentences.standing(side.plan) for side in sides), "", ""]
        return replace(table, rows=[*table.rows, standing[: len(table.columns)]])

    def details(self) -> ReportTable:
        """The figures that only a specialist wants."""
        return self._measures("Further measures", details=True)

    def workloads(self) -> ReportTable:
        """A row for each vehicle or agent."""
        comparison, words = self.comparison, self.comparison.words
        rows, both = comparison.rows, len(comparison.sides) == 2
        title, items = words.balance.capitalize(), f"{words.item.capitalize()}s"
        before = [row.workloads[0] for row in rows]
        return ReportTable.of(
            f"{words.holder.capitalize()}s",
            (ReportColumn(words.holder.capitalize(), "text"), [row.name for row in rows]),
            (ReportColumn(f"{title} before", unit=words.unit), before) if both else None,
            (
                ReportColumn(f"{title} after" if both else title, unit=words.unit),
                [row.workloads[1] for row in rows],
            ),
            (ReportColumn("Change", "change", words.unit), [row.change for row in rows])
            if both
            else None,
            *(
                (column, [_figure(row.after, key) for row in rows])
                for key, column in self._other_figures().items()
            ),
            (ReportColumn(f"{items} in"), [len(row.arriving) for row in rows]) if both else None,
            (ReportColumn(f"{items} out"), [len(row.leaving) for row in rows]) if both else None,
            looks=[row.look for row in rows],
        )

    def moves(self) -> ReportTable:
        words, moves = self.comparison.words, self.comparison.moves
        item = words.item.capitalize()
        return ReportTable(
            f"{item}s that change {words.holder}",
            [ReportColumn(title, "text") for title in (item, "From", "To")],
            [
                [move.name, *(end.name if end else "Nobody" for end in (move.source, move.target))]
                for move in moves
            ],
        )

    def frontier(self) -> ReportTable | None:
        """Every plan of the chosen plan's run, where that was a frontier."""
        words, answer = self.comparison.words, self.comparison.basis
        if not self.whole_run or not answer.get("plans"):
            return None
        columns = [
            ReportColumn("Plan", "text"),
            ReportColumn(words.total_title, unit=words.total_unit),
            ReportColumn(words.extra_title, "percent"),
            ReportColumn(words.unfairness_title, unit=words.unit),
            ReportColumn("Bound", unit=words.unit),
            ReportColumn("Standing", "text"),
        ]
        rows: list[list[Value]] = [
            [one.label, one.total, one.extra, one.unfairness, one.bound, sentences.standing(one)]
            for one in found_plans(answer)
        ]
        return ReportTable("Trade-off", columns, rows)

    def settings(self) -> ReportTable:
        """The settings of the run, or of both runs where they differ."""
        sides = self.comparison.sides
        answers = [side.plan.answer for side in sides]
        runs = [tables.settings(answer) | tables.search_figures(answer) for answer in answers]
        titles = [side.label for side in sides]
        if runs[0] == runs[-1]:
            runs, titles = runs[:1], ["Value"]
        names = dict.fromkeys(name for run in runs for name in run)
        columns = [ReportColumn(title, "text") for title in ("Setting", *titles)]
        return ReportTable("Settings", columns, [[n, *(run.get(n) for run in runs)] for n in names])

    def trade_off(self, width: float, height: float) -> Drawing | None:
        """The curve, where there is more to it than the two plans."""
        answer = self.comparison.basis
        if not self.whole_run or len(answer.get("plans", ())) < 2:
            return None
        chosen, current = self.comparison.after.plan.key, chart_baseline(self.comparison)
        return charts.trade_off(answer, chosen, width, height, current)

    def _measures(self, title: str, details: bool) -> ReportTable:
        sides = self.comparison.sides
        measures = [one for one in tables.measures(self.comparison) if one.is_detail == details]
        columns = [ReportColumn("Measure", "text"), *(ReportColumn(side.label) for side in sides)]
        if len(sides) == 1:
            return ReportTable(title, columns, [[one.title, one.after] for one in measures])
        rows = [[one.title, one.before, one.after, one.change, one.percent] for one in measures]
        return ReportTable(title, [*columns, ReportColumn("Change"), ReportColumn("%")], rows)

    def _other_figures(self) -> dict[str, ReportColumn]:
        problem, words = self.comparison.problem, self.comparison.words
        if not isinstance(problem, RoutingProblem):
            return {
                "capacity": ReportColumn("Capacity", unit=words.unit),
                "profit": ReportColumn(words.total.capitalize(), unit=words.total_unit),
                "jobs": ReportColumn("Jobs"),
            }
        columns = {"distance": ReportColumn("Distance", unit=problem.distance_unit.label)}
        if is_timed(problem):
            columns["duration"] = ReportColumn("Working time", unit=problem.time_unit.label)
        if problem.demand.any():
            columns["load"] = ReportColumn("Load", unit=problem.load_unit.label)
        columns["stops"] = ReportColumn("Stops")
        balance = self.comparison.basis["balance"]
        return {key: column for key, column in columns.items() if key != balance}


def _figure(duty: Duty | None, key: str) -> Value:
    if duty is None:
        return None
    return len(duty.items) if key in ("stops", "jobs") else duty.data[key]
