"""Cools walks on every thread allowed, towards low cost, towards fairness, or along the frontier."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solver.engine.archive import UNBOUNDED, Archive, Goal, Wanted
from solver.engine.control import Control, now
from solver.fairness.measures import Measure
from solver.routing.instance import Instance
from solver.routing.search.drafts import Drafts
from solver.routing.search.walk import Landscape, Walk
from solver.routing.tsp import Tours

# Heat is in usual legs: a step that adds that much energy is taken about one time in three.
HOT, COLD = 1.0, 0.03
WARM = 0.25  # mends a plan without forgetting its shape
# A plan at heat h costs about this many times h legs more for each stop than a cold one.
SWELL = 0.1
STEPS_PER_CALL = 2000  # some milliseconds, after which the heat and the aim are renewed
LEAST_STEPS = 50
# Shares of a run.
TIE_BREAK_SHARE = 0.08
LIMIT_SHARE = 0.35  # of a frontier's run, for its fairest end
FRONTIER_BUDGETS = 12


@dataclass(frozen=True)
class Effort:
    """A run ends after so many steps on each thread, or so many seconds, whichever is first."""

    steps: float
    seconds: float

    def __mul__(self, share: float) -> "Effort":
        return Effort(self.steps * share, self.seconds * share)


Aim = Callable[[Archive], tuple[int, int] | None]


class Annealer:
    def __init__(
        self, instance: Instance, measure: Measure, archive: Archive, tours: Tours
    ) -> None:
        self._instance, self._archive, self._tours = instance, archive, tours
        self.landscape = Landscape(instance, measure)
        self.drafts = Drafts(instance, archive, tours)
        self._walks: list[Walk] = []

    def cheapen(self, effort: Effort, control: Control, *, afresh: bool) -> None:
        """Seeks the efficient plan, from nothing or from the cheapest known."""

        def run(walk: Walk) -> None:
            best = self.drafts.known.efficient
            if afresh or best is None:
                walk.start_afresh()
            else:
                walk.start_from([column.items for column in best.columns])
            heat = HOT if afresh or best is None else WARM
            self._cool(walk, Goal.EFFICIENT, lambda _: None, heat, effort, control)

        self._on_every_thread(run, control)

    def balance(self, goal: Goal, effort: Effort, control: Control) -> None:
        """Seeks the fair plan or the frontier. Some plan must be within the limit already."""

        def run(walk: Walk) -> None:
            if goal is Goal.FAIR:
                self._seek(walk, goal, 1.0, HOT, effort * (1 - TIE_BREAK_SHARE), control)
                self._seek(walk, goal, 1.0, 0.0, effort * TIE_BREAK_SHARE, control)
                return
            each = effort * ((1 - LIMIT_SHARE) / (FRONTIER_BUDGETS - 1))
            for level in range(1, FRONTIER_BUDGETS):
                # The curve is steepest at its cheap end, so the budgets are closest there.
                self._seek(walk, goal, (level / FRONTIER_BUDGETS) ** 1.7, 2 * WARM, each, control)
            self._seek(walk, goal, 1.0, HOT, effort * LIMIT_SHARE, control)

        self._on_every_thread(run, control)

    def _seek(
        self, walk: Walk, goal: Goal, share: float, heat: float, effort: Effort, control: Control
    ) -> None:
        """Anneals within `share` of the spare budget. With no heat, it only seeks a lower cost."""

        def budget(known: Archive) -> int:
            least = known.plans[0].cost
            # Past a plan that meets the bound, more budget buys nothing.
            most = known.limit if share == 1 else min(known.limit, known.plans[-1].cost)
            return least + int(share * (min(most, self._instance.most_cost) - least))

        def aim(known: Archive) -> tuple[int, int]:
            best, bound = known.fairest_within(budget(known)), self._archive.bound
            best = best or known.plans[0]
            if not heat or (bound is not None and best.unfairness <= bound):
                return best.cost - 1, best.unfairness + 1
            return budget(known), best.unfairness

        known = self.drafts.known
        start = known.fairest_within(budget(known))
        if start is None or control.should_stop():
            return
        walk.start_from([column.items for column in start.columns])
        spare = (budget(known) - known.plans[0].cost) / self.landscape.usual_leg
        bearable = spare / (SWELL * self._instance.stops)
        self._cool(walk, goal, aim, max(WARM / 2, min(heat, bearable)), effort, control)

    def _cool(
        self, walk: Walk, goal: Goal, aim: Aim, heat: float, effort: Effort, control: Control
    ) -> None:
        began, first_step = now(), walk.steps
        quiet_until = first_step
        while not control.should_stop():
            progress = (walk.steps - first_step) / effort.steps
            progress = max(progress, (now() - began) / max(effort.seconds, 1e-9))
            if progress >= 1:
                break
            known = self.drafts.known
            most = int(min(STEPS_PER_CALL, effort.steps / 20)) + 1
            least = most if goal is Goal.EFFICIENT else max(LEAST_STEPS, quiet_until - walk.steps)
            cooled = heat * (COLD / heat) ** progress
            walk.advance(cooled, aim(known), _wanted(known, goal), (least, most), control.halt)
            if walk.steps >= quiet_until:
                quiet_until = walk.steps + self._report(walk, goal, control)
        self._report(walk, goal, control)

    def _report(self, walk: Walk, goal: Goal, control: Control) -> int:
        """Submits the walk's news. Returns how many steps would repay the work of that."""
        routes = walk.take_news()
        if routes is None:
            return 0
        if self._instance.any_order and goal is not Goal.EFFICIENT:
            self.drafts.submit_as_driven(routes)
            return 0
        unproven = [len(route) for route in routes if not self._tours.is_proven(route)]
        for route, column in zip(routes, self.drafts.submit(routes, control), strict=True):
            if column.items != route and not self._instance.any_order:
                walk.learn(column)
        steps = sum(map(_steps_to_sequence, unproven))
        return 4 * steps if goal is Goal.EFFICIENT else steps

    def _on_every_thread(self, run: Callable[[Walk], None], control: Control) -> None:
        while len(self._walks) < control.threads:
            self._walks.append(Walk(self.landscape, (control.seed, len(self._walks))))
        first, *others = self._walks[: control.threads]
        with ThreadPoolExecutor(max(1, len(others))) as pool, control.part():
            running = [pool.submit(run, walk) for walk in others]
            run(first)
            for other in running:
                other.result()


def _wanted(known: Archive, goal: Goal) -> Wanted:
    """As the archive says; but a plan cheaper than any is news whatever the goal."""
    if goal is not Goal.FAIR:
        return known.wanted(goal)
    best, cheapest = known.fair or known.plans[0], known.plans[0]
    costs = [cheapest.cost - 1, best.cost - 1, known.limit]
    return Wanted(np.array(costs), np.array([UNBOUNDED, best.unfairness, best.unfairness - 1]))


def _steps_to_sequence(stops: int) -> int:
    """Steps that take about twice as long as `Tours.refined` does on a route of so many stops."""
    return 20 + min(stops**4 // 800, 600 * stops)
