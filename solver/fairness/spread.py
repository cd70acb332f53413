"""A plan's workloads summed up for the reader."""

from collections.abc import Sequence

from solver.fairness.measures import Measure
from solver.result import Spread
from solver.units import Number, Unit


def spread_of(workloads: Sequence[int], unit: Unit) -> Spread:
    loads = list(workloads) or [0]
    gini = Measure.named("gini", len(loads))(loads)
    return Spread(
        range=unit.show(max(loads) - min(loads)),
        gini=unit.show(gini),
        gini_coefficient=gini / (len(loads) * sum(loads)) if gini else 0.0,
        longest=unit.show(max(loads)),
        shortest=unit.show(min(loads)),
    )


def show_unfairness(value: int, measure: Measure, unit: Unit) -> Number:
    return Unit(unit.steps * measure.steps).show(value)
