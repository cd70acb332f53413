"""What happens at a node of the box search once its routes are listed."""

import os
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, Stopped
from solver.fairness.box import Box
from solver.fairness.box_search import Node, Opening
from solver.fairness.measures import Measure
from solver.fairness.secant import secant_of
from solver.routing.instance import Instance
from solver.routing.listed.cover import find_covers
from solver.routing.listed.cuts import Cut
from solver.routing.listed.master import BoxRows
from solver.routing.listed.orders import ALL_THE_WORK, every_order, order_of
from solver.routing.listed.prices import Prices
from solver.routing.listed.relaxation import Relaxation
from solver.routing.listed.routes import RouteList, members, stops_in
from solver.routing.tsp import Tours


def T(name, value):
    return type(value)(float(os.environ.get(name, value)))


COVER_WORK = T("COVER_WORK", 3_000_000)
MOST_TO_COVER = T("MOST_TO_COVER", 30_000)
RETRY_SHARE = T("RETRY_SHARE", 0.7)
CUT_ALLOWANCE = T("CUT_ALLOWANCE", 0.05)
CUT_GAIN = T("CUT_GAIN", 0.05)
MOST_CUT_ROUNDS = 20
NARROW_BOX = T("NARROW_BOX", 0.005)
PROBE = T("PROBE", 1500)
ORDERS_ROOM = T("ORDERS_ROOM", 300_000)
ORDERS_WORK = T("ORDERS_WORK", 5_000_000)
SECANT = T("SECANT", 1)
LAST_ROOM = 5_000_000
FRACTIONAL = 1e-3
TRACE = T("TRACE", 0)


class OutOfReach(Exception):  # noqa: N818 - a finding, not an error
    """The routes that a proof needs do not fit in memory."""


class Pairing(NamedTuple):
    """Ryan and Foster's branching: two stops share a route, or they do not."""

    mask: int
    together: bool

    def allowed(self, routes: RouteList) -> RouteList:
        shared = routes.masks & np.uint64(self.mask)
        both = shared == np.uint64(self.mask)
        return routes.where(both | (shared == 0) if self.together else ~both)


@dataclass(frozen=True)
class Listing:
    """Holds every route that a wanted plan below this node can use."""

    routes: RouteList
    guide: Prices
    cuts: tuple[Cut, ...] = ()
    # In `any` order, sets may at first stand for all their orders, padded up to the window.
    unordered: bool = False
    reordered: bool = False  # the routes need not be shortest tours
    pairing: Pairing | None = None  # still to be applied
    too_long: int = UNBOUNDED  # a cover search gave up on a list of this length


class ListExaminer:
    def __init__(
        self, instance: Instance, measure: Measure, archive: Archive, tours: Tours, goal: Goal
    ) -> None:
        self._instance, self._archive, self._tours, self._goal = instance, archive, tours, goal
        self._weights = np.array(measure.weights, np.int64)
        self._fixed_work = int(instance.stop_work.sum())

    def totals(self, least_cost: int, budget: int) -> tuple[int, int]:
        rate = self._instance.work_per_cost
        if rate is None:
            return self._fixed_work, UNBOUNDED
        return self._fixed_work + rate * max(least_cost, 0), self._fixed_work + rate * budget

    def examine(self, node: Node[Listing], budget: int, control: Control) -> list[Opening[Listing]]:
        state = node.state
        routes = self._in_window(state, node.box.window)
        if state.pairing:
            routes = state.pairing.allowed(routes)
        rows = BoxRows() if state.unordered else self._rows(node)
        lp = Relaxation(self._instance, routes, rows, budget, state.guide, state.cuts)
        lp.solve(control)
        if TRACE:
            print(
                self._goal.name,
                node.bound,
                node.box.low,
                node.box.high,
                "budget",
                budget,
                "n",
                routes.size,
                "->",
                lp.routes.size,
                f"allow {lp.allowance:.1f}",
                state.pairing,
                state.unordered,
            )
        if lp.is_closed:
            return []
        if state.unordered:
            return self._order(node, lp, control)
        return self.settle(node, lp, control)

    def settle(
        self, node: Node[Listing], lp: Relaxation, control: Control
    ) -> list[Opening[Listing]]:
        """Tries a cover search, then cuts, then the search again, and otherwise branches."""
        too_long = node.state.too_long
        for with_cuts in (False, True):
            if with_cuts:
                self._cut(lp, control)
            if not lp.is_closed and lp.routes.size <= min(MOST_TO_COVER, RETRY_SHARE * too_long):
                if self._cover(node, lp, COVER_WORK, control):
                    return []
                too_long = lp.routes.size
            lp.tighten(self._archive.wanted(self._goal).budget(node.bound))
            if lp.is_closed:
                return []
        state = replace(self._inherited(node.state, lp), too_long=too_long)
        if self._is_worth_splitting(node.box):
            return [Opening(lp.least_cost, state)]
        self.probe(node, lp, PROBE, control)
        pair = _most_fractional_pair(*lp.master.solution(), self._instance.stops)
        if pair:
            pairings = (Pairing(pair, True), Pairing(pair, False))
            return [Opening(lp.least_cost, replace(state, pairing=p), False) for p in pairings]
        if node.box.halves(self._weights):
            return [Opening(lp.least_cost, state)]
        finished = self._cover(node, lp, ALL_THE_WORK, control)
        return [] if finished else [Opening(lp.least_cost, state)]

    def probe(self, node: Node[Listing], lp: Relaxation, size: int, control: Control) -> None:
        """Looks for plans among the best-priced routes alone, which proves nothing."""
        best = np.argpartition(lp.excess, size)[:size] if size < lp.routes.size else slice(None)
        self._cover(node, lp, COVER_WORK // 4, control, best)

    def _cover(
        self,
        node: Node[Listing],
        lp: Relaxation,
        work: int,
        control: Control,
        among: np.ndarray | slice = slice(None),
    ) -> bool:
        wanted = self._archive.wanted(self._goal)
        covers = find_covers(
            self._instance,
            lp.routes.take(among),
            lp.excess[among],
            lp.bound,
            node.box,
            self._weights,
            wanted,
            self._goal,
            work,
            control.halt,
        )
        if TRACE:
            print(
                "   cover",
                lp.excess[among].size,
                f"{lp.allowance:.1f}",
                covers.finished,
                covers.work,
                [(p.cost.sum(), np.ptp(p.workload)) for p in covers.plans][-3:],
            )
        for plan in reversed(covers.plans):  # later plans are better, and spare earlier ones a TSP
            self._offer(plan, node.state.reordered, control)
        control.check()
        return covers.finished

    def _offer(self, plan: RouteList, reordered: bool, control: Control) -> None:
        rival = self._archive.fairest_within(int(plan.cost.sum()))
        if rival and rival.unfairness <= self._archive.unfairness_of(plan.workload.tolist()):
            return
        orders = []
        for index, mask in enumerate(plan.masks):
            if reordered:
                orders.append(order_of(self._instance, plan.take(slice(index, index + 1)), control))
                continue
            order, proven = self._tours.shortest(stops_in(mask), control)
            if not proven:
                raise Stopped
            orders.append(order)
        if self._instance.admits(orders):  # an unordered set's shortest tour may take too long
            self._archive.offer(self._instance.column(order) for order in orders)

    def _cut(self, lp: Relaxation, control: Control) -> None:
        for _ in range(MOST_CUT_ROUNDS):
            before = lp.allowance
            if lp.is_closed or before > CUT_ALLOWANCE * lp.budget or not lp.cut(control):
                return
            if TRACE:
                print(f"   cut {lp.allowance:.1f}", lp.routes.size, len(lp.master.cuts))
            if lp.allowance > (1 - CUT_GAIN) * before:
                return

    def _order(
        self, node: Node[Listing], lp: Relaxation, control: Control
    ) -> list[Opening[Listing]]:
        """Lists each set's orders once they are few enough, or the box can be split no more."""
        self._cut(lp, control)
        if lp.is_closed:
            return []
        state, last_chance = self._inherited(node.state, lp), not self._is_worth_splitting(node.box)
        if last_chance or lp.routes.size <= min(ORDERS_WORK // 500, RETRY_SHARE * state.too_long):
            most_cost = lp.routes.cost + np.floor(lp.allowance - lp.excess).astype(np.int64)
            effort = (LAST_ROOM, ALL_THE_WORK) if last_chance else (ORDERS_ROOM, ORDERS_WORK)
            routes = every_order(
                self._instance, lp.routes, most_cost, node.box.window, *effort, control
            )
            if TRACE:
                print("   orders", lp.routes.size, routes and routes.size)
            if routes is not None:
                listing = Listing(routes, state.guide, state.cuts, reordered=True)
                return [Opening(lp.least_cost, listing, split=False)]
            if not node.box.halves(self._weights):
                raise OutOfReach
            state = replace(state, too_long=lp.routes.size)
        return [Opening(lp.least_cost, state)]

    def _in_window(self, state: Listing, window: tuple[int, int]) -> RouteList:
        rate = self._instance.work_per_cost
        if not state.unordered or rate == 0:
            return state.routes.within(window)
        return state.routes.within((0, window[1])).padded(window[0]) if rate else state.routes

    def _rows(self, node: Node[Listing]) -> BoxRows:
        counts = node.box.counts(self._weights)
        ceiling = self._archive.wanted(self._goal).ceiling(node.least_cost)
        if SECANT and self._weights[1:-1].any() and abs(ceiling) < UNBOUNDED:
            return BoxRows(counts, secant_of(node.box, self._weights), ceiling)
        return BoxRows(counts)

    def _inherited(self, state: Listing, lp: Relaxation) -> Listing:
        cuts = lp.master.active_cuts()
        return replace(state, routes=lp.routes, guide=lp.prices, cuts=cuts, pairing=None)

    def _is_worth_splitting(self, box: Box) -> bool:
        """Halves of a narrow box have the same routes, and the cheapest plan lies in any box."""
        widths = (box.high - box.low)[self._weights != 0]
        return self._goal is not Goal.EFFICIENT and widths.max(initial=0) > NARROW_BOX * box.high[0]


def _most_fractional_pair(routes: RouteList, usage: Floats, stops: int) -> int | None:
    table = members(routes.masks, stops).astype(np.float64)
    doubt = np.triu(0.5 - np.abs((table.T * usage) @ table - 0.5), 1)
    first, second = divmod(int(doubt.argmax()), stops)
    return 1 << first | 1 << second if doubt[first, second] > FRACTIONAL else None
