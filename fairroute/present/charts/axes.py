"""Scales with round ticks, and the frame and legend around a plot."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from fairroute.present.drawing import Path, Pen, Point, Shape, Text, text_width
from fairroute.present.figures import MINUS, MINUTES, tidy
from fairroute.present.palette import FAINT, MUTED, RULE

WIDTH = 560
LINE_HEIGHT = 20
TICK_SIZE = 11
CLOCK_STEPS = (15, 30, 60, 120, 180, 360)  # minutes

Key = tuple[Callable[[Point], Sequence[Shape]], str]  # a legend's mark, and what it means


@dataclass(frozen=True)
class Axis:
    ticks: Sequence[float]
    labels: Sequence[str]

    @classmethod
    def over(cls, values: Iterable[float], unit: str, steps: int = 5) -> "Axis":
        """About `steps` round steps that cover the values. Only "%", "s" and time are labelled."""
        values = list(values)
        low, high = min(values), max(values)
        step = _step((high - low or abs(high) or 1) / steps, unit)
        if all(isinstance(value, int) for value in values):
            step = max(step, 1)
        first = math.floor(tidy(low / step))
        last = max(math.ceil(tidy(high / step)), first + 1)
        ticks = [tidy(index * step) for index in range(first, last + 1)]
        return cls(ticks, [_label(tick, step, unit) for tick in ticks])

    def fraction(self, value: float) -> float:
        """How far along the axis the value lies, from 0 to 1."""
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0] or 1)

    @property
    def label_width(self) -> float:
        return max(text_width(label, TICK_SIZE) for label in self.labels)


@dataclass(frozen=True)
class Plot:
    across: Axis
    up: Axis
    width: float
    bottom: float
    top: float = 34
    margins: tuple[float, float] = (0, 0)  # left and right of the scale, inside the frame

    @property
    def left(self) -> float:
        return self.up.label_width + 18 + self.margins[0]

    @property
    def right(self) -> float:
        return self.width - max(16, self.across.label_width / 2 + 2) - self.margins[1]

    def at(self, x: float, y: float) -> Point:
        return (
            self.left + self.across.fraction(x) * (self.right - self.left),
            self.bottom - self.up.fraction(y) * (self.bottom - self.top),
        )

    def frame(self, across_title: str, up_title: str) -> list[Shape]:
        left, right = self.left - self.margins[0], self.right + self.margins[1]
        bottom = self.bottom
        shapes: list[Shape] = [
            Text((0, 10), up_title, colour=MUTED),
            Text(((left + right) / 2, bottom + 34), across_title, "middle", MUTED),
        ]
        for tick, label in zip(self.up.ticks, self.up.labels, strict=True):
            _, y = self.at(0, tick)
            shapes.append(Path([(left, y), (right, y)], Pen(RULE)))
            shapes.append(Text((left - 16, y), label, "end", MUTED, TICK_SIZE))
        for tick, label in zip(self.across.ticks, self.across.labels, strict=True):
            x, _ = self.at(tick, 0)
            shapes.append(Path([(x, bottom), (x, bottom + 4)], Pen(FAINT)))
            shapes.append(Text((x, bottom + 16), label, "middle", MUTED, TICK_SIZE))
        return [*shapes, Path([(left, bottom), (right, bottom)], Pen(FAINT))]


def legend(keys: Sequence[Key], top: float, width: float) -> tuple[list[Shape], float]:
    """The keys in as many lines as they need, and the height at which they end."""
    shapes: list[Shape] = []
    x, y = 0.0, top + LINE_HEIGHT / 2
    for mark, meaning in keys:
        needed = 24 + text_width(meaning, TICK_SIZE)
        if x and x + needed > width:
            x, y = 0, y + LINE_HEIGHT
        shapes += [*mark((x + 10, y)), Text((x + 24, y), meaning, "start", MUTED, TICK_SIZE)]
        x += needed + 10
    return shapes, y + LINE_HEIGHT / 2


def stroke(pen: Pen) -> Callable[[Point], Sequence[Shape]]:
    """The legend's mark for a line."""
    return lambda at: [Path([(at[0] - 8, at[1]), (at[0] + 8, at[1])], pen)]


def titled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit and unit not in (MINUTES, title.lower()) else title


def _step(rough: float, unit: str) -> float:
    if unit == MINUTES and 10 < rough <= CLOCK_STEPS[-1]:
        return next(step for step in CLOCK_STEPS if step >= rough)
    if unit == MINUTES and rough > CLOCK_STEPS[-1]:
        return 60 * _step(rough / 60, "")
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * 0.999)


def _label(tick: float, step: float, unit: str) -> str:
    sign, size = MINUS if tick < 0 else "", abs(tick)
    if unit == MINUTES and size >= 60 and step >= 1:
        hours, minutes = divmod(round(size), 60)
        return f"{sign}{hours:,} h" + (f" {minutes:02}" if minutes else "")
    decimals = max(0, -math.floor(tidy(math.log10(step)))) if tick else 0
    suffix = {"%": "%", "s": " s", MINUTES: " min" if tick else ""}.get(unit, "")
    return f"{sign}{size:,.{decimals}f}{suffix}"
