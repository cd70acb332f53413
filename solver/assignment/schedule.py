"""Shares the time limit between the searches, and ends early on a proof.

The exact search and the local search take turns, in rounds that are measured in work and not
in time. Threads hand in their plans only at the end of a turn, so a proven result repeats.
"""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from solver.assignment.anneal import Annealer
from solver.assignment.examiner import whole_box
from solver.assignment.model import AssignmentModel
from solver.assignment.proof import Proof
from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.fairness.branch_and_price.methods import formulation_of
from solver.fairness.measures import Measure
from solver.options import Options

EFFICIENT_SHARE = 0.5  # of the time, at most, before a formulation of the paper's takes over
FIRST_SWEEPS = 200  # moves for each job in the first walk; each round doubles it
MOST_MOVES = 5_000_000  # a second or two, so that better plans keep appearing
WORK_PER_MOVE = 8  # the exact search's work that takes as long as one move
LEAST_WORK = 4_000_000  # enough to settle most problems of 100 jobs in the first round
JOBS_PER_FAILURE = 100  # the more jobs, the more walks may fail before the exact search is favoured
LONGEST_REST = 7  # rounds between walks


def run(
    model: AssignmentModel,
    measure: Measure,
    archive: Archive,
    goal: Goal,
    options: Options,
    control: Control,
) -> None:
    archive.raise_bound(whole_box(model).bound(np.array(measure.weights, np.int64)))
    formulation = formulation_of(options, routing=False)
    if formulation == "cost":
        Rounds(model, measure, archive).settle([Goal.EFFICIENT, goal], control)
    elif formulation == "compact":
        from solver.assignment.compact import solve_compact

        with control.part(control.remaining() * EFFICIENT_SHARE) as part:
            solve_compact(model, measure, archive, Goal.EFFICIENT, part)
        solve_compact(model, measure, archive, goal, control)
    else:
        from solver.assignment.agent import solve_agent

        with control.part(control.remaining() * EFFICIENT_SHARE) as part:
            Rounds(model, measure, archive).settle([Goal.EFFICIENT], part)
        solve_agent(model, measure, archive, goal, options, control)


class Rounds:
    def __init__(self, model: AssignmentModel, measure: Measure, archive: Archive) -> None:
        self._model, self._measure, self._archive = model, measure, archive
        self._annealer = Annealer(model, measure)
        self._proofs: dict[Goal, Proof] = {}
        self._walks = 0
        self._failures: Counter[Goal] = Counter()  # walks in a row that found nothing wanted
        self._rest: Counter[Goal] = Counter()

    def settle(self, goals: list[Goal], control: Control) -> None:
        """Settles the goals, the efficient plan first among them, or raises `Stopped`."""
        archive = self._archive
        moves = min(FIRST_SWEEPS * self._model.jobs, MOST_MOVES)
        threads = 1  # most problems are over before more would help
        while not archive.settled.issuperset(goals):
            for goal in goals:
                if goal in archive.settled:
                    continue
                if archive.plans or goal is Goal.EFFICIENT or Goal.EFFICIENT in archive.settled:
                    self._turn(goal, moves, threads, control)
            moves, threads = min(2 * moves, MOST_MOVES), control.threads

    def _turn(self, goal: Goal, moves: int, threads: int, control: Control) -> None:
        self._rest[goal] -= 1
        if self._rest[goal] < 0:
            self._walk(goal, moves, threads, control, lambda: None)
            rest = self._failures[goal] * JOBS_PER_FAILURE // self._model.jobs
            self._rest[goal] = min(rest, LONGEST_REST) if self._archive.plans else 0
        if goal not in self._proofs:
            self._proofs[goal] = Proof(self._model, self._measure, self._archive, goal)
        prove = partial(self._proofs[goal].advance, max(LEAST_WORK, WORK_PER_MOVE * moves), control)
        if threads == 1:
            prove()
        else:
            self._walk(goal, moves, threads - 1, control, prove)

    def _walk(
        self, goal: Goal, moves: int, walkers: int, control: Control, meanwhile: Callable[[], None]
    ) -> None:
        archive, known = self._archive, self._archive.snapshot()
        control.check()
        annealer = self._annealer
        if not known.plans and self._failures[goal] % 2:
            # Capacity is tight, and the plans that use least are the likeliest to fit.
            annealer = Annealer(replace(self._model, cost=self._model.use), self._measure)
        with ThreadPoolExecutor(walkers) as pool, control.part() as part:
            walks = [
                pool.submit(annealer.walk, known, goal, moves, self._walks + walker, part)
                for walker in range(walkers)
            ]
            meanwhile()
            if goal in archive.settled:
                return
            for walk in walks:
                walk.exception()  # waits
        self._walks += walkers
        before = archive.wanted(goal)
        for walk in walks:
            for owners in walk.result():
                archive.offer(self._model.columns(owners))
        unchanged = all(map(np.array_equal, before, archive.wanted(goal)))
        self._failures[goal] = self._failures[goal] + 1 if unchanged else 0
        control.check()
