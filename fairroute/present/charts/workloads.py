"""A row for each vehicle or agent: its workload in both plans, and against its capacity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fairroute.present.charts.axes import TICK_SIZE, WIDTH, Axis, Key, legend, titled
from fairroute.present.comparison import Comparison, ComparisonRow, Side
from fairroute.present.drawing import (
    Circle,
    Drawing,
    Group,
    Path,
    Pen,
    Point,
    Shape,
    Text,
    rectangle,
    shortened,
    text_width,
)
from fairroute.present.figures import amount, change_between
from fairroute.present.palette import FAINT, INK, MUTED, PAPER, RULE, WARNING, WASH
from fairroute.present.sentences import winners
from solver.units import Number

ROOMY_ROWS = 15  # more rows than this are set closer
NAME_FRACTION = 0.33  # of the width, at most


@dataclass(frozen=True)
class _RowLayout:
    """Names on the left, a scale in the middle and a figure on the right."""

    axis: Axis
    width: float
    left: float
    right: float
    top: float
    pitch: float
    rows: int

    @classmethod
    def fit(
        cls,
        rows: Sequence[ComparisonRow],
        figures: Sequence[str],
        values: Sequence[Number],
        unit: str,
        width: float,
        top: float,
    ) -> "_RowLayout":
        left = min(max(text_width(row.name) for row in rows), width * NAME_FRACTION) + 16
        right = width - max(map(text_width, figures)) - 24
        axis = Axis.over(values, unit, max(2, int((right - left) // 64)))
        pitch = 26 if len(rows) <= ROOMY_ROWS else 17
        return cls(axis, width, left, right, top + 26, pitch, len(rows))

    @property
    def bottom(self) -> float:
        return self.top + self.rows * self.pitch

    def x(self, value: float) -> float:
        return self.left + self.axis.fraction(value) * (self.right - self.left)

    def y(self, index: int) -> float:
        return self.top + (index + 0.5) * self.pitch

    def frame(self, title: str) -> list[Shape]:
        middle = (self.left + self.right) / 2
        shapes: list[Shape] = [Text((middle, self.bottom + 14), title, "middle", MUTED)]
        for tick, label in zip(self.axis.ticks, self.axis.labels, strict=True):
            x = self.x(tick)
            shapes.append(Path([(x, self.top), (x, self.bottom)], Pen(RULE)))
            shapes.append(Text((x, self.top - 10), label, "middle", MUTED, TICK_SIZE))
        return shapes

    def row(
        self, index: int, row: ComparisonRow, marks: Sequence[Shape], figure: str, tooltip: str
    ) -> Group:
        y = self.y(index)
        name = Text((0, y), shortened(row.name, self.left - 15))
        shapes = [name, *marks, Text((self.width, y), figure, "end")]
        return Group(shapes, {"data-route": str(row.number)}, f"{row.name}: {tooltip}")


def before_and_after(
    comparison: Comparison, width: float = WIDTH, part: slice = slice(None)
) -> Drawing:
    """Who gains and who loses. Each row has its number in `data-route`; `part` picks rows."""
    words, rows = comparison.words, comparison.rows
    before, after, single = comparison.before, comparison.after, len(comparison.sides) == 1
    keys: list[Key] = [
        (lambda at: [_was(at, MUTED)], shortened(before.label, width - 30)),
        (lambda at: [_is(at, MUTED)], shortened(after.label, width - 30)),
        (
            lambda at: [rectangle(at[0] - 7, at[1] - 6, 14, 12, Pen(RULE, 1, WASH))],
            f"{words.least.capitalize()} to {words.most}",
        ),
    ]
    shapes, top = legend(keys[single:], 0, width)
    figures = [
        amount(row.workloads[1], words.unit)
        if single
        else change_between(*row.workloads, words.unit)
        for row in rows
    ]
    values = [before.shortest, after.shortest, before.longest, after.longest]
    layout = _RowLayout.fit(rows, figures, values, words.unit, width, top)
    layout = replace(layout, rows=len(rows[part]))
    low, high = layout.x(after.shortest), layout.x(after.longest)
    shapes.append(
        rectangle(low, layout.top, high - low, layout.bottom - layout.top, Pen(RULE, 1, WASH))
    )
    shapes += layout.frame(titled(words.balance.capitalize(), words.unit))
    for index, (row, figure) in enumerate(zip(rows[part], figures[part], strict=True)):
        tooltip = " → ".join(amount(load, words.unit) for load in row.workloads[single:])
        shapes.append(layout.row(index, row, _dumbbell(layout, index, row), figure, tooltip))
    description = f"{words.balance.capitalize()} of each {words.holder}."
    if not single:
        description += f" From {before.label} to {after.label}: {winners(comparison)}"
    return Drawing("before-after", width, layout.bottom + 24, description, shapes)


def capacity(
    comparison: Comparison, side: Side, width: float = WIDTH, part: slice = slice(None)
) -> Drawing:
    """Each agent's workload against its capacity in one plan. Both sides get the same scale."""
    unit = comparison.words.unit
    keys: list[Key] = [
        (lambda at: [rectangle(at[0] - 8, at[1] - 4, 16, 8, Pen(fill=MUTED))], "Workload"),
        (lambda at: [rectangle(at[0] - 8, at[1] - 5, 16, 10, Pen(FAINT, 1, WASH))], "Capacity"),
    ]
    shapes, top = legend(keys, 0, width)
    rows, limits = comparison.rows, [duty.data["capacity"] for duty in side.duties]
    figures = [
        f"{amount(duty.workload)} of {amount(limit)}"
        for duty, limit in zip(side.duties, limits, strict=True)
    ]
    values = [0, comparison.before.longest, comparison.after.longest, *limits]
    layout = _RowLayout.fit(rows, figures, values, unit, width, top)
    layout = replace(layout, rows=len(rows[part]))
    shapes += layout.frame(titled("Workload", unit))
    drawn = list(zip(rows, side.duties, limits, figures, strict=True))[part]
    for index, (row, duty, limit, figure) in enumerate(drawn):
        y, thick, end = layout.y(index), layout.pitch * 0.42, layout.x(limit)
        length = layout.x(duty.workload) - layout.left
        over = duty.workload > limit
        marks: list[Shape] = [
            rectangle(layout.left, y - thick / 2, end - layout.left, thick, Pen(FAINT, 1, WASH)),
            rectangle(layout.left, y - thick / 2, length, thick, Pen(fill=row.look.colour)),
            Path(
                [(end, y - thick * 0.8), (end, y + thick * 0.8)], Pen(WARNING if over else INK, 1.5)
            ),
        ]
        shapes.append(layout.row(index, row, marks, figure, figure + ", over capacity" * over))
    description = (
        f"Workload against capacity for each agent in {side.label}: "
        f"from {amount(side.shortest, unit)} to {amount(side.longest, unit)}."
    )
    return Drawing("capacity", width, layout.bottom + 24, description, shapes)


def _dumbbell(layout: _RowLayout, index: int, row: ComparisonRow) -> list[Shape]:
    y, colour = layout.y(index), row.look.colour
    old, new = (duty and (layout.x(duty.workload), y) for duty in (row.before, row.after))
    marks: list[Shape] = [Path([(layout.left, y), (layout.right, y)], Pen(RULE, 0.5))]
    if old and new:
        marks.append(Path([old, new], Pen(colour, 2.5)))
    if old:
        marks.append(_was(old, colour))
    if new:
        marks.append(_is(new, colour))
    return marks


def _was(at: Point, colour: str) -> Circle:
    return Circle(at, 4.5, Pen(colour, 1.5, PAPER))


def _is(at: Point, colour: str) -> Circle:
    return Circle(at, 5.5, Pen(fill=colour))
