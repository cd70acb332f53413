"""The rows that tie columns to unfairness (the paper's sections 4.1, 5.1 and 6.2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.archive import UNBOUNDED
from solver.engine.highs import INFINITY
from solver.engine.master import SCALE, Program, Variables
from solver.fairness.box import Box
from solver.fairness.branch_and_price.space import Bands

LONGEST, SHORTEST = 0, 1  # the variables that the paper calls eta and gamma


class Target(NamedTuple):
    """Plans within both limits. One count is minimised, and the other's limit is a row."""

    budget: int
    ceiling: int
    cheapest: bool

    @property
    def cutoff(self) -> int:
        return self.budget if self.cheapest else self.ceiling


class _Row(NamedTuple):
    lower: float
    upper: float
    slot: int | slice = slice(None)  # whose columns have an entry
    constant: float = 0.0
    per_workload: float = 0.0
    per_cost: float = 0.0
    threshold: int = UNBOUNDED
    variables: tuple[tuple[int, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Formulation:
    """A slot is a vehicle, an agent, a last customer or a rank; `cost` has only one."""

    name: str
    weights: Ints
    slots: int

    @property
    def ranks(self) -> list[int]:
        """The rank of the sorted workload that each variable stands for."""
        count = len(self.weights)
        if self.name == "order":
            return list(range(count))
        return [] if self.name == "cost" else [0, count - 1]

    def bands(self, box: Box) -> Bands:
        if self.name == "order":
            return Bands(box.low, box.high)
        least, most = box.band
        return Bands(np.full(self.slots, least), np.full(self.slots, most))

    def work_unit(self, box: Box) -> float:
        """Solver integers in one unit of a variable."""
        return max(1, box.band[1]) / SCALE

    def program(self, box: Box, target: Target, tilt: float = 0.0) -> Program:
        """Unfairness is lessened by `tilt` times the unspent budget, so it is still a bound."""
        size, work_unit = len(self.weights), self.work_unit(box)
        cost_unit = max(1, abs(target.budget)) / size / SCALE
        weight_unit = max(1, int(np.abs(self.weights).max()))
        weights, unfairness_unit = self._variable_weights() / weight_unit, weight_unit * work_unit
        rows = self._rows(box, 1 / work_unit)
        if not target.cheapest:
            rows.append(_Row(-INFINITY, target.budget / cost_unit, per_cost=1 / cost_unit))
        elif len(weights):
            ceiling = target.ceiling / unfairness_unit
            rows.append(_Row(-INFINITY, ceiling, variables=tuple(enumerate(weights))))
        per_slot, per_workload = np.zeros((2, self.slots, len(rows)))
        entries = np.zeros((len(weights), len(rows)))
        for index, row in enumerate(rows):
            per_slot[row.slot, index] = row.constant
            per_workload[row.slot, index] = row.per_workload
            for variable, entry in row.variables:
                entries[variable, index] = entry
        limits = box.low[self.ranks] / work_unit, box.high[self.ranks] / work_unit
        return Program(
            lower=np.array([row.lower for row in rows], float),
            upper=np.array([row.upper for row in rows], float),
            per_slot=per_slot,
            per_workload=per_workload,
            per_cost=np.array([row.per_cost for row in rows]),
            thresholds=np.array([row.threshold for row in rows]),
            variables=Variables(weights * (not target.cheapest), *limits, entries),
            cost_weight=1 / cost_unit if target.cheapest else tilt / unfairness_unit,
            unit=cost_unit if target.cheapest else unfairness_unit,
            offset=0.0 if target.cheapest else -tilt * target.budget,
            size=size,
            most_per_slot=size if self.name == "cost" else 1,
        )

    def _variable_weights(self) -> Floats:
        if self.name in ("cost", "order"):
            return self.weights[self.ranks].astype(float)
        return np.array([max(self.weights[0], 0), min(self.weights[-1], 0)], float)

    def _rows(self, box: Box, scale: float) -> list[_Row]:
        size = len(self.weights)
        fleet = _Row(size, size, constant=1)
        if self.name == "cost":
            counts = box.counts(self.weights)
            return [fleet, *(_Row(few, many, threshold=above) for above, few, many in counts)]
        if self.name == "last-customer":
            return [fleet, *self._last_customer_rows(box, scale)]
        rows = [_Row(1, 1, slot, constant=1) for slot in range(size)]
        for slot in range(size):
            workload = _Row(0, 0, slot, per_workload=scale)
            if self.name != "order":
                rows.append(workload._replace(lower=-INFINITY, variables=((LONGEST, -1),)))
                rows.append(workload._replace(upper=INFINITY, variables=((SHORTEST, -1),)))
                continue
            rows.append(workload._replace(variables=((slot, -1),)))
            if slot:
                rows.append(_Row(0, INFINITY, variables=((slot - 1, 1), (slot, -1))))
        return rows

    def _last_customer_rows(self, box: Box, scale: float) -> list[_Row]:
        # Where no route ends at a stop, its rows fall back on what the box knows of the variable.
        # That is the big M, tightened by every range branch (section 3.3, third remark).
        floor, big_m = box.low[0] * scale, box.high[-1] * scale
        rows = []
        for slot in range(self.slots):
            rows.append(_Row(-INFINITY, -floor, slot, -floor, scale, variables=((LONGEST, -1),)))
            rows.append(_Row(-big_m, INFINITY, slot, -big_m, scale, variables=((SHORTEST, -1),)))
        return rows
