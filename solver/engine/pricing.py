"""What column generation asks of a pricer, and how its problems are run."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol

from solver.arrays import Floats
from solver.engine.control import Control
from solver.engine.plan import Column

# Threads pay only for problems that take longer than starting a thread does.
WORTH_A_THREAD_SECONDS = 0.002
MOST_THREADS = 8  # as in the paper's section 4.3; each holds its own pool of labels

Piece = tuple[int, int, int, float]  # a slot, the least and most workload, and the constant there


class Prices(NamedTuple):
    """A column's reduced cost is the sum of these terms."""

    rows: Floats  # times the column's entries in the pricer's own rows
    cost: float  # times its cost
    workload: Floats  # by slot, times its workload
    constant: Floats  # by slot
    steps: tuple[tuple[int, float], ...]  # (threshold, price if the workload is above it), rising

    def pieces(self, slot: int, least: int, most: int) -> Iterator[Piece]:
        """Cuts a band where the price steps."""
        constant = float(self.constant[slot])
        for threshold, price in self.steps:
            if least <= threshold < most:
                yield slot, least, threshold, constant
                least = threshold + 1
            if threshold < least:
                constant += price
        yield slot, least, most, constant


class Priced(NamedTuple):
    columns: Sequence[Column]
    bound: float | None = None  # no column of the problem has a lower reduced cost


class PricingProblem(NamedTuple):
    slot: int
    solve: Callable[[int, Control], Priced]  # given an effort, from 0 up


class Pricer(Protocol):
    """The columns that one node allows, and the rows that say how they make a plan."""

    lower: Floats
    upper: Floats
    efforts: int  # the last one should give a bound; the others may

    def entries(self, columns: Sequence[Column]) -> Floats:
        """One line for each column, with its entries in these rows."""

    def usable(self, columns: Iterable[Column]) -> list[Column]:
        """Those of another node's columns that this one may start from."""

    def problems(self, prices: Prices) -> list[PricingProblem]:
        """Problems that between them hold every allowed column."""


def solve_all(problems: Sequence[PricingProblem], effort: int, control: Control) -> list[Priced]:
    """The answers, in the order of the problems, and the same on any number of threads."""

    def solve(problem: PricingProblem) -> Priced:
        control.check()
        return problem.solve(effort, control)

    began = time.perf_counter()
    answers: list[Priced] = []
    with control.pricing():
        for problem in problems:
            left = problems[len(answers) :]
            slow = time.perf_counter() - began > WORTH_A_THREAD_SECONDS * len(answers) > 0
            if slow and min(control.threads, len(left)) > 1:
                with ThreadPoolExecutor(min(control.threads, MOST_THREADS)) as pool:
                    return [*answers, *pool.map(solve, left)]
            answers.append(solve(problem))
    return answers
