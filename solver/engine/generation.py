"""Column generation: solves one node's LP for as long as that can change what happens to it."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.engine.archive import UNBOUNDED
from solver.engine.control import Control
from solver.engine.master import TOLERANCE, Master, Solution
from solver.engine.pricing import Pricer, solve_all

# Prices are taken this far from the LP's duals towards those with the best bound (Wentges's
# smoothing), which damps their swings on degenerate masters.
SMOOTHING = 0.85


class OutOfReach(Exception):  # noqa: N818 - an orderly end, not an error
    """The method cannot go on. What it has found and proven is in the archive."""


class Relaxation(NamedTuple):
    bound: int  # always true, however the generation ended
    solution: Solution
    duals: Floats
    finished: bool  # False: a pricing problem was too hard, so the bound may be weak


class ColumnGeneration:
    """To `smooth`, a pricer should give a bound in every round.

    `centre` is where smoothing starts: the best duals of an earlier master with the same rows.
    """

    def __init__(
        self, master: Master, pricer: Pricer, smooth: bool = False, centre: Floats | None = None
    ) -> None:
        self._master, self._pricer, self._smooth = master, pricer, smooth
        self._bound = float(-UNBOUNDED)
        self.centre = centre
        self._bounded = False  # whether the last pricing gave a bound

    def run(self, cutoff: int, enough: int, control: Control) -> Relaxation:
        """Ends early once the bound passes `cutoff`, or the LP's value falls to `enough`."""
        master = self._master
        if self.centre is not None:
            self._price(self.centre, None, control)
        while True:
            solution = master.solve(control)
            if solution is None:
                raise OutOfReach
            duals = master.duals()
            if solution.value <= max(enough, math.ceil(self._bound)) + TOLERANCE:
                return Relaxation(math.ceil(self._bound), solution, duals, True)
            master.drop_idle()
            added = self._round(duals, cutoff, control)
            pruned = self._bound > cutoff
            is_broken = self._bounded and math.isinf(solution.value)  # so the penalty is too low
            if pruned or not (added or (is_broken and master.raise_penalty())):
                bound = min(math.ceil(self._bound), cutoff + 1)
                return Relaxation(bound, solution, duals, pruned or self._bounded)

    def _round(self, duals: Floats, cutoff: int, control: Control) -> int:
        if self._smooth and self.centre is not None:
            between = SMOOTHING * self.centre + (1 - SMOOTHING) * duals
            added = self._price(between, duals, control)
            if added or self._bound > cutoff:
                return added
        return self._price(duals, duals, control)

    def _price(self, at: Floats, duals: Floats | None, control: Control) -> int:
        """Prices `at` some duals, with rising effort, until a column is of use under `duals`."""
        prices = self._master.prices(at)
        unsolved = self._pricer.problems(prices)
        least = np.zeros(len(prices.constant))
        added = 0
        for effort in range(self._pricer.efforts):
            answers = solve_all(unsolved, effort, control)
            added = self._master.add((c for answer in answers for c in answer.columns), duals)
            for problem, answer in zip(unsolved, answers, strict=True):
                if answer.bound is not None:
                    least[problem.slot] = min(least[problem.slot], answer.bound)
            unsolved = [p for p, a in zip(unsolved, answers, strict=True) if a.bound is None]
            if added or not unsolved:
                break
        control.counters.columns += added
        self._bounded = not unsolved
        if self._bounded and (bound := self._master.bound(at, least)) > self._bound:
            self._bound, self.centre = bound, at
        return added
