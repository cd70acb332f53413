"""What a report holds, whatever its format."""

from dataclasses import dataclass

from fairroute.present import charts, sentences, tables
from fairroute.present.comparison import Comparison, Share
from fairroute.present.downloads.grid import Column, Grid, Value
from fairroute.present.downloads.sheets import is_timed
from fairroute.present.drawing import Drawing
from fairroute.present.figures import count
from fairroute.present.plans import found_plans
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
        size = f"{count(items, words.item)}, {count(len(comparison.after.shares), words.worker)}"
        return " against ".join(side.label for side in comparison.sides[::-1]) + f" · {size}"

    def summary(self) -> Grid:
        """The plans' figures, as text."""
        sides, measures = self.comparison.sides, tables.measures(self.comparison)
        columns = [Column("Measure", "text"), *(Column(side.label) for side in sides)]
        rows = [[one.title, one.after] for one in measures]
        standing = ["Standing", *(sentences.standing(side.plan) for side in sides)]
        if len(sides) == 1:
            return Grid("Summary", columns, [*rows, standing])
        rows = [[one.title, one.before, one.after, one.change, one.percent] for one in measures]
        return Grid(
            "Summary", [*columns, Column("Change"), Column("%")], [*rows, [*standing, "", ""]]
        )

    def workloads(self) -> Grid:
        """A row for each vehicle or agent."""
        comparison, words = self.comparison, self.comparison.words
        rows, both = comparison.rows, len(comparison.sides) == 2
        title, items = words.balance.capitalize(), f"{words.item.capitalize()}s"
        before = [row.workloads[0] for row in rows]
        return Grid.of(
            f"{words.holder.capitalize()}s",
            (Column(words.holder.capitalize(), "text"), [row.name for row in rows]),
            (Column(f"{title} before", unit=words.unit), before) if both else None,
            (
                Column(f"{title} after" if both else title, unit=words.unit),
                [row.workloads[1] for row in rows],
            ),
            (Column("Change", "change", words.unit), [row.change for row in rows])
            if both
            else None,
            *(
                (column, [_figure(row.after, key) for row in rows])
                for key, column in self._other_figures().items()
            ),
            (Column(f"{items} in"), [len(row.arriving) for row in rows]) if both else None,
            (Column(f"{items} out"), [len(row.leaving) for row in rows]) if both else None,
            looks=[row.look for row in rows],
        )

    def moves(self) -> Grid:
        words, moves = self.comparison.words, self.comparison.moves
        item = words.item.capitalize()
        return Grid(
            f"{item}s that change {words.worker}",
            [Column(title, "text") for title in (item, "From", "To")],
            [
                [move.name, *(end.name if end else "Nobody" for end in (move.source, move.target))]
                for move in moves
            ],
        )

    def frontier(self) -> Grid | None:
        """Every plan of the chosen plan's run, where that was a frontier."""
        words, answer = self.comparison.words, self.comparison.basis
        if not self.whole_run or not answer.get("plans"):
            return None
        columns = [
            Column("Plan", "text"),
            Column(words.total_title, unit=words.total_unit),
            Column(words.extra_title, "percent"),
            Column(words.unfairness_title, unit=words.unit),
            Column("Bound", unit=words.unit),
            Column("Standing", "text"),
        ]
        rows: list[list[Value]] = [
            [one.label, one.total, one.extra, one.unfairness, one.bound, sentences.standing(one)]
            for one in found_plans(answer)
        ]
        return Grid("Trade-off", columns, rows)

    def settings(self) -> Grid:
        """The settings of the run, or of both runs where they differ."""
        sides = self.comparison.sides
        runs = [tables.settings(side.plan.answer) for side in sides]
        titles = [side.label for side in sides]
        if runs[0] == runs[-1]:
            runs, titles = runs[:1], ["Value"]
        names = dict.fromkeys(name for run in runs for name in run)
        columns = [Column(title, "text") for title in ("Setting", *titles)]
        return Grid("Settings", columns, [[n, *(run.get(n) for run in runs)] for n in names])

    def trade_off(self, width: float, height: float) -> Drawing | None:
        """The curve, where there is more to it than the two plans."""
        answer = self.comparison.basis
        if not self.whole_run or len(answer.get("plans", ())) < 2:
            return None
        return charts.trade_off(answer, self.comparison.after.plan.key, width, height)

    def _other_figures(self) -> dict[str, Column]:
        problem, words = self.comparison.problem, self.comparison.words
        if not isinstance(problem, RoutingProblem):
            return {
                "capacity": Column("Capacity", unit=words.unit),
                "profit": Column(words.total.capitalize(), unit=words.total_unit),
                "jobs": Column("Jobs"),
            }
        columns = {"distance": Column("Distance", unit=problem.distance_unit.label)}
        if is_timed(problem):
            columns["duration"] = Column("Duration", unit=problem.time_unit.label)
        if problem.demand.any():
            columns["load"] = Column("Load", unit=problem.load_unit.label)
        columns["stops"] = Column("Stops")
        return {key: column for key, column in columns.items() if key != words.balance}


def _figure(share: Share | None, key: str) -> Value:
    if share is None:
        return None
    return len(share.items) if key in ("stops", "jobs") else share.data[key]
