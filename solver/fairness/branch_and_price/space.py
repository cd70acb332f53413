"""What the searches need from a problem: its columns, and its own branching rule."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from solver.arrays import Floats, Ints
from solver.engine.control import Control
from solver.engine.master import Solution
from solver.engine.plan import Column
from solver.engine.pricing import Pricer

Decisions = TypeVar("Decisions")

# A share this near to 0 or 1 may be the sum of a few tolerances, and counts as whole.
FRACTIONAL = 1e-4


class Bands(NamedTuple):
    """The least and the most workload of a column, by slot."""

    least: Ints
    most: Ints
    # A column under its band may be raised into it, at a cost. That only relaxes the master.
    soft: bool = False


class Space(Protocol[Decisions]):
    """`Decisions` are the branches taken on the way to a node, and are never changed."""

    root: Decisions
    slots: int
    heaviest: int  # no workload is above this
    costs: tuple[int, int]  # nor any plan's cost outside these
    # Long columns make a master degenerate. The cures need the same rows at every node.
    degenerate: bool

    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        """Limits on the sum of all workloads in a plan whose cost lies between these."""

    def pricer(self, decisions: Decisions, bands: Bands) -> Pricer: ...

    def starts(self, columns: Iterable[Column]) -> list[Column]:
        """A known plan's columns, in each slot that they could take."""
        return list(columns)

    def is_real(self, column: Column) -> bool:
        """False for a column that was raised into a soft band."""
        return True

    def offer(self, columns: Sequence[Column], control: Control) -> None:
        """Offers the archive these columns if they are a plan, or can be made one."""

    def tighten(self, decisions: Decisions, solution: Solution) -> Decisions | None:
        """Adds valid rows that the solution breaks, if it finds any."""
        return None

    def branch(self, decisions: Decisions, solution: Solution, control: Control) -> list[Decisions]:
        """Narrower decisions that hold every plan under these that has not been offered.

        This must work for any solution, even a whole or an infeasible one, so that the search
        stays exact whatever the LP's tolerances do.
        """


def most_fractional(shares: Floats) -> tuple[int, int] | None:
    """The cell of the table that is nearest to a half, unless all are whole."""
    distance = np.abs(shares - 0.5)
    row, column = divmod(int(distance.argmin()), shares.shape[1])
    return (row, column) if distance[row, column] < 0.5 - FRACTIONAL else None
