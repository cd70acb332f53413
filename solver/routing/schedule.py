"""The one schedule: shares the time between the heuristics and the exact search.

They take turns in rounds that grow, so an easy problem ends early and a hard one gives each a
long run. With threads to spare, the exact search has its own and does not wait for a turn.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, now
from solver.fairness.measures import Measure
from solver.options import Options
from solver.routing import tsp
from solver.routing.bounds import Bounds
from solver.routing.efficient import cheapen, improve_by_pyvrp
from solver.routing.exact import ExactSearch
from solver.routing.instance import Instance
from solver.routing.search import walk
from solver.routing.search.annealer import Annealer, Effort
from solver.routing.tsp import Tours

PAPER_FORMULATIONS = ("vehicle", "last-customer", "order")

QUICK_SECONDS = 3.0  # the most that a quick exact search runs before the heuristics join in
BURST_STEPS = 40  # times the stops squared: enough to find the optimum of most small problems
BURST_SECONDS = 1.5  # the most that each half of the first round takes
GROWTH = 6  # of the steps, from round to round

# Shares of the time that is left.
QUICK_SHARE = 0.5
BURST_SHARE = 0.06
EFFICIENT_SHARE = 0.3
GOOD_START_SHARE = 0.08  # for the efficient plan, while nothing has beaten the plan given
EXACT_SHARE = 0.35
PROOF_SHARE = 0.2  # for shortest tours, where routes are too long to prove in passing


def run(
    instance: Instance,
    measure: Measure,
    archive: Archive,
    tours: Tours,
    goal: Goal,
    options: Options,
    control: Control,
) -> None:
    """Fills the archive until the efficient plan and `goal` are settled, or the time is up."""
    exact = ExactSearch(instance, measure, archive, tours, options)
    if options.formulation not in PAPER_FORMULATIONS:
        Schedule(instance, measure, archive, tours, goal, exact).run(control)
        return
    # As in the paper, its formulations get no fair plan from a heuristic.
    with control.part(EFFICIENT_SHARE * control.remaining()) as part:
        Schedule(instance, measure, archive, tours, Goal.EFFICIENT, exact).run(part)
    exact.run(goal, control)


def warm_up() -> None:
    """Compiles the heuristics' kernels."""
    tsp.warm_up()
    walk.warm_up()


class Schedule:
    def __init__(
        self,
        instance: Instance,
        measure: Measure,
        archive: Archive,
        tours: Tours,
        goal: Goal,
        exact: ExactSearch | None,
    ) -> None:
        self._instance, self._measure, self._archive = instance, measure, archive
        self._tours, self._goal, self._exact = tours, goal, exact
        self._given = archive.efficient
        self._exact_is_running = False

    def run(self, control: Control) -> None:
        with control.part(until=self._is_done) as part:
            if self._instance.vehicles == 1:
                self._settle_one_tour(part)
            if self._exact and self._exact.quick and not self._is_done():
                self._prove(min(QUICK_SECONDS, QUICK_SHARE * part.remaining()), part, share=1.0)
            if not self._is_done():
                self._search(part)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._instance, self._measure, self._archive, self._tours)

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self._instance, self._measure)

    def _is_done(self) -> bool:
        archive = self._archive
        priced_out = archive.cost_bound >= min(archive.limit + 1, UNBOUNDED)
        if priced_out and (archive.plans or archive.cost_bound >= UNBOUNDED):
            return True
        return {Goal.EFFICIENT, self._goal} <= archive.settled

    def _can_prove(self) -> bool:
        return self._exact is not None and self._exact.reachable

    def _search(self, control: Control) -> None:
        try:
            self._burst(control)
            if control.threads == 1 or not self._can_prove():
                self._take_rounds(control)
                return
            with ThreadPoolExecutor(1) as pool, control.part() as both:
                self._exact_is_running = True
                proving = pool.submit(self._prove_alongside, both)
                self._take_rounds(both)
                proving.result()
        finally:
            self._publish(self._goal, control.remaining(), control)

    def _burst(self, control: Control) -> None:
        """First plans, on one thread and by count, so that a proof that follows repeats exactly."""
        seconds = min(BURST_SECONDS, BURST_SHARE * control.remaining())
        effort = Effort(BURST_STEPS * self._instance.stops**2, seconds)
        with control.part(threads=1) as part:
            if Goal.EFFICIENT not in self._archive.settled:
                self._annealer.cheapen(effort, part, afresh=True)
            self._publish(Goal.EFFICIENT, seconds, part)
            if self._wants_fairness():
                self._annealer.balance(self._goal, effort, part)

    def _take_rounds(self, control: Control) -> None:
        steps, spent = BURST_STEPS * self._instance.stops**2, 0.0
        while not control.should_stop():
            if self._can_prove() and not self._exact_is_running:
                self._prove(
                    min(max(QUICK_SECONDS, 2 * spent), EXACT_SHARE * control.remaining()), control
                )
            steps, began, before = steps * GROWTH, now(), self._annealer.drafts.known.plans
            threads = control.threads - self._exact_is_running * (control.threads // 2)
            with control.part(threads=threads) as part:
                self._improve(steps, part)
            spent = now() - began
            if self._meets_bound() and self._annealer.drafts.known.plans == before:
                if not self._can_prove():
                    return
                self._prove(control.remaining(), control)

    def _improve(self, steps: int, control: Control) -> None:
        annealer, drafts = self._annealer, self._annealer.drafts
        if Goal.EFFICIENT not in self._archive.settled:
            share = EFFICIENT_SHARE if self._wants_fairness() else 1 - PROOF_SHARE
            if self._given and self._given == drafts.known.efficient and self._wants_fairness():
                improve_by_pyvrp(
                    annealer, Effort(steps, GOOD_START_SHARE * control.remaining()), control
                )
            if (
                not self._given
                or self._given != drafts.known.efficient
                or not self._wants_fairness()
            ):
                cheapen(annealer, Effort(steps, share * control.remaining()), control)
            self._publish(Goal.EFFICIENT, PROOF_SHARE * control.remaining(), control)
        if self._wants_fairness():
            share = 1 - PROOF_SHARE * (self._instance.stops > 40 * self._instance.vehicles)
            share *= EFFICIENT_SHARE if self._meets_bound() else 1
            annealer.balance(self._goal, Effort(2 * steps, share * control.remaining()), control)
            self._publish(self._goal, control.remaining(), control)

    def _wants_fairness(self) -> bool:
        wanted = self._goal is not Goal.EFFICIENT and self._goal not in self._archive.settled
        return wanted and self._annealer.drafts.known.fair is not None

    def _meets_bound(self) -> bool:
        fair = self._archive.fair
        return (
            self._goal is Goal.FAIR and fair is not None and fair.unfairness == self._archive.bound
        )

    def _publish(self, goal: Goal, seconds: float, control: Control) -> None:
        with control.part(seconds) as part:
            self._annealer.drafts.release(goal, part)
        self._bounds.record(self._archive)

    def _prove(self, seconds: float, control: Control, share: float = 0.5) -> None:
        """The exact search's turn, of which the efficient plan may take `share`."""
        assert self._exact
        with control.part(seconds) as turn:
            if Goal.EFFICIENT not in self._archive.settled:
                with turn.part(seconds * (1 if self._goal is Goal.EFFICIENT else share)) as part:
                    self._exact.run(Goal.EFFICIENT, part)
            if self._can_prove() and not self._is_done() and self._archive.plans:
                self._exact.run(self._goal, turn)

    def _prove_alongside(self, control: Control) -> None:
        try:
            with control.part(threads=control.threads // 2) as part:
                self._prove(part.remaining(), part)
        finally:
            self._exact_is_running = False

    def _settle_one_tour(self, control: Control) -> None:
        """With one vehicle, the shortest tour is the only plan without a detour."""
        instance, archive = self._instance, self._archive
        if instance.detours_matter(cheapest_only=self._measure.weights[0] >= 0):
            return
        stops = archive.plans[0].columns[0].items if archive.plans else range(1, instance.stops + 1)
        for seconds in (min(BURST_SECONDS, control.remaining()), math.inf):
            with control.part(seconds) as part:
                stops, proven = self._tours.shortest(stops, part)
            if instance.fits(stops):
                archive.offer([instance.column(stops)])
        if proven:
            archive.explored(Goal.EFFICIENT, UNBOUNDED)
            archive.explored(Goal.FRONTIER, UNBOUNDED)
