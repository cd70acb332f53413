"""The one schedule: shares the time between the heuristics and the exact search.

They take turns in rounds that grow, so an easy problem ends early and a hard one gives each a
long run. With threads to spare, the exact search has its own and does not wait for a turn.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, now
from solver.fairness.branch_and_price.methods import formulation_of
from solver.fairness.measures import Measure
from solver.options import Options
from solver.routing.bounds import Bounds
from solver.routing.exact import ExactSearch
from solver.routing.heuristic import walk
from solver.routing.heuristic.annealer import Annealer, Effort
from solver.routing.heuristic.drafts import LONG_ROUTE
from solver.routing.heuristic.efficient import cheapen, improve_by_pyvrp, makeshift_plan
from solver.routing.model import RoutingModel
from solver.routing.tours import shortest as tsp
from solver.routing.tours.shortest import Tours

BURST_STEPS = 30  # times the stops squared: enough to find the optimum of most small problems
GROWTH = 6  # of the steps, from round to round
MOST_STEPS = 1e12  # weeks of work; the clock ends such a round
BURST_SECONDS = 1.5  # the most that each half of the first round takes
TURN_SECONDS = 3.0  # the exact search's first turn

# The exact search's share of the time, by the number of stops. Where it can prove, the heuristics
# soon have nothing to add; where it can only bound, their plans matter more.
EXACT_SHARES = {30: 0.8, 60: 0.4, 100: 0.25}
# Shares of the time that is left.
QUICK_SHARE = 0.5
BURST_SHARE = 0.06
EFFICIENT_SHARE = 0.4
GOOD_START_SHARE = 0.06  # for the efficient plan, while nothing has beaten the plan given
RECOMBINE_SHARE = 0.08
PROOF_SHARE = 0.2  # for shortest tours, where routes are too long to prove in passing

SLIGHT_GAIN = 0.002  # in cost: once the bound is met, a round that gains less is the last
MOST_PROVEN_STOPS = 80  # past this, a proof of least cost is not worth waiting for
MOST_RECOMBINED = 3000  # routes; the LPs over more are too slow to repay their time


def run(
    model: RoutingModel,
    measure: Measure,
    archive: Archive,
    tours: Tours,
    goal: Goal,
    options: Options,
    control: Control,
) -> None:
    """Fills the archive until the efficient plan and `goal` are settled, or the time is up."""
    exact = ExactSearch(model, measure, archive, tours, options)
    if formulation_of(options, routing=True) == "cost":
        Schedule(model, measure, archive, tours, goal, exact).run(control)
        return
    # As in the paper, its formulations get no fair plan from a heuristic.
    with control.part(EFFICIENT_SHARE * control.remaining()) as part:
        Schedule(model, measure, archive, tours, Goal.EFFICIENT, exact).run(part)
    if archive.plans:
        Bounds(model, measure).record(archive)  # the time may end before the first node does
    exact.run(goal, control)


def warm_up() -> None:
    """Compiles the heuristics' kernels."""
    tsp.warm_up()
    walk.warm_up()


class Schedule:
    def __init__(
        self,
        model: RoutingModel,
        measure: Measure,
        archive: Archive,
        tours: Tours,
        goal: Goal,
        exact: ExactSearch | None,
    ) -> None:
        self._model, self._measure, self._archive = model, measure, archive
        self._tours, self._goal, self._exact = tours, goal, exact
        self._given = archive.efficient
        self._exact_is_running = False
        self._cheapening_took = 0.0  # seconds, in the last round

    def run(self, control: Control) -> None:
        with control.part(until=self._is_done) as part:
            if self._model.vehicles == 1:
                self._settle_one_tour(part)
            if self._exact and self._exact.quick and not self._is_done():
                self._prove(min(TURN_SECONDS, QUICK_SHARE * part.remaining()), part, share=1.0)
            if not self._is_done():
                self._search(part)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._model, self._measure, self._archive, self._tours)

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self._model, self._measure)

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
            else:
                with ThreadPoolExecutor(1) as pool, control.part() as both:
                    self._exact_is_running = True
                    proving = pool.submit(self._prove_alongside, both)
                    self._take_rounds(both)
                proving.result()
            # Time is left only if the fair plan met its bound. The costs may yet be proven.
            if self._can_prove() and self._model.stops <= MOST_PROVEN_STOPS:
                self._prove(control.remaining(), control)
        finally:
            self._publish(self._goal, control.remaining(), control)

    def _burst(self, control: Control) -> None:
        """First plans, on one thread and by count, so that a proof that follows repeats exactly."""
        annealer, seconds = self._annealer, min(BURST_SECONDS, BURST_SHARE * control.remaining())
        effort = Effort(BURST_STEPS * self._model.stops**2, seconds)
        if Goal.EFFICIENT not in self._archive.settled:
            with control.part(2 * seconds, threads=1) as part:
                annealer.cheapen(effort, part)
                if not annealer.drafts.known.plans and (routes := makeshift_plan(self._model)):
                    annealer.drafts.submit(routes, part)
        self._publish(Goal.EFFICIENT, seconds, control)
        if self._wants_fairness():
            with control.part(3 * seconds, threads=1) as part:
                annealer.balance(self._goal, effort, part)

    def _take_rounds(self, control: Control) -> None:
        stops = self._model.stops
        steps: float = BURST_STEPS * stops**2
        share = np.interp(stops, list(EXACT_SHARES), list(EXACT_SHARES.values()))
        owed = float(share) * control.remaining()  # to the exact search
        turn = min(TURN_SECONDS, owed / 3)
        while not control.should_stop():
            if self._can_prove() and not self._exact_is_running and owed > 0:
                self._prove(turn, control)
            owed = (owed - turn) * (self._can_prove() and not self._exact_is_running)
            steps, began = min(steps * GROWTH, MOST_STEPS), now()
            before = self._end_costs()
            threads = control.threads - self._exact_is_running * (control.threads // 2)
            with control.part(control.remaining() - owed, threads=threads) as part:
                self._improve(steps, part)
            spent = now() - began
            turn = min(owed, max(TURN_SECONDS, spent * share / (1 - share)))
            if self._meets_bound() and self._end_costs() >= before * (1 - SLIGHT_GAIN):
                return

    def _improve(self, steps: float, control: Control) -> None:
        """One round of the heuristics."""
        annealer = self._annealer
        usable = 1 - PROOF_SHARE * (self._has_long_routes() or annealer.drafts.awaits_proofs)

        def effort(share: float) -> Effort:
            return Effort(steps, share * usable * control.remaining())

        def is_unbeaten() -> bool:
            return self._wants_fairness() and self._given == annealer.drafts.known.efficient

        # A hurried round seldom gains, and a late gain would strand the fair plan over the limit.
        is_hurried = effort(EFFICIENT_SHARE).seconds < self._cheapening_took
        if Goal.EFFICIENT not in self._archive.settled and not (
            is_hurried and self._wants_fairness()
        ):
            began = now()
            if is_unbeaten():
                improve_by_pyvrp(annealer, effort(GOOD_START_SHARE), control)
            if not is_unbeaten():
                share = EFFICIENT_SHARE if self._wants_fairness() else 1
                with control.part(share * control.remaining()) as part:  # sequencing included
                    cheapen(annealer, effort(share * (1 - RECOMBINE_SHARE)), part)
                self._recombine(Goal.EFFICIENT, RECOMBINE_SHARE * (now() - began), control)
            self._cheapening_took = now() - began
            self._publish(
                Goal.EFFICIENT, EFFICIENT_SHARE * PROOF_SHARE * control.remaining(), control
            )
        if self._wants_fairness():
            began = now()
            share = EFFICIENT_SHARE if self._meets_bound() else 1 - RECOMBINE_SHARE
            annealer.balance(self._goal, Effort(2 * steps, effort(share).seconds), control)
            self._recombine(self._goal, RECOMBINE_SHARE * (now() - began), control)
            self._publish(self._goal, control.remaining(), control)

    def _recombine(self, goal: Goal, seconds: float, control: Control) -> None:
        """Routes of different plans may make a better one, which then faces the usual proofs."""
        model, drafts = self._model, self._annealer.drafts
        if self._has_long_routes() or control.should_stop():
            return  # long routes of different plans hardly ever fit together
        from solver.routing.heuristic.recombine import recombine  # HiGHS is slow to import

        routes = list(dict.fromkeys(reversed(self._annealer.met)))[:MOST_RECOMBINED]
        self._annealer.met.clear()
        columns = [model.column(route) for route in routes if model.fits(route)]
        found = drafts.known.snapshot()
        before = found.plans
        with control.part(seconds) as part:
            recombine(model, self._measure, found, goal, columns, part)
        for plan in set(found.plans) - set(before):
            drafts.submit([column.items for column in plan.columns], control)

    def _has_long_routes(self) -> bool:
        return self._model.stops > LONG_ROUTE * self._model.vehicles

    def _wants_fairness(self) -> bool:
        wanted = self._goal is not Goal.EFFICIENT and self._goal not in self._archive.settled
        return wanted and self._annealer.drafts.known.fair is not None

    def _meets_bound(self) -> bool:
        fair = self._archive.fair
        return (
            self._goal is Goal.FAIR and fair is not None and fair.unfairness == self._archive.bound
        )

    def _end_costs(self) -> int:
        known = self._annealer.drafts.known
        return sum(plan.cost for plan in (known.efficient, known.fair) if plan)

    def _publish(self, goal: Goal, seconds: float, control: Control) -> None:
        with control.part(seconds) as part:
            self._annealer.drafts.release(goal, part)
        self._bounds.record(self._archive)

    def _prove(self, seconds: float, control: Control, share: float = 0.5) -> None:
        """The exact search's turn, of which the efficient plan may take `share`."""
        assert self._exact
        if control.should_stop():
            return
        with control.part(seconds) as turn:
            if Goal.EFFICIENT not in self._archive.settled:
                is_all = self._goal is Goal.EFFICIENT or not self._archive.plans
                with turn.part(seconds * (1 if is_all else share)) as part:
                    self._exact.run(Goal.EFFICIENT, part)
            if self._can_prove() and not self._is_done() and self._archive.plans:
                self._exact.run(self._goal, turn)
            if self._can_prove() and Goal.EFFICIENT not in self._archive.settled:
                self._exact.run(Goal.EFFICIENT, turn)

    def _prove_alongside(self, control: Control) -> None:
        try:
            with control.part(threads=control.threads // 2) as part:
                self._prove(part.remaining(), part)
        finally:
            self._exact_is_running = False

    def _settle_one_tour(self, control: Control) -> None:
        """With one vehicle, the shortest tour is the best plan, unless more work is rewarded."""
        model, archive = self._model, self._archive
        if model.detours_matter(cheapest_only=True) or self._measure.weights[0] < 0:
            return
        stops = archive.plans[0].columns[0].items if archive.plans else range(1, model.stops + 1)
        for sequence in (self._tours.refined, self._tours.shortest):
            stops, proven = sequence(stops, control)
            if model.fits(stops):
                archive.offer([model.column(stops)])
        if proven:
            archive.explored(Goal.EFFICIENT, UNBOUNDED)
            archive.explored(Goal.FRONTIER, UNBOUNDED)
