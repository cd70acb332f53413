"""Lists of routes, each as the mask of its stops and its figures."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Ints, Masks
from solver.fairness.box import Band
from solver.kernels import inlined
from solver.routing.rules import Rules, Segment, workload


class RouteList(NamedTuple):
    masks: Masks
    cost: Ints
    workload: Ints
    load: Ints

    @classmethod
    def blank(cls, size: int) -> "RouteList":
        """Room for a kernel to fill."""
        return cls(np.empty(size, np.uint64), *(np.empty(size, np.int64) for _ in range(3)))

    @property
    def size(self) -> int:
        return len(self.masks)

    def take(self, which: NDArray[np.integer] | slice) -> "RouteList":
        return RouteList._make(figures[which] for figures in self)

    def where(self, keep: Flags) -> "RouteList":
        which = np.flatnonzero(keep)
        return self if len(which) == self.size else self.take(which)

    def within(self, band: Band) -> "RouteList":
        return self.where((self.workload >= band[0]) & (self.workload <= band[1]))

    def fitted(self, band: Band, work_per_cost: int | None) -> "RouteList":
        """Those in the band and, where detours add to workload, shorter ones padded to it."""
        if work_per_cost != 1:
            return self.within(band)
        short = self.within((0, band[1]))
        detour = np.maximum(band[0] - short.workload, 0)
        return RouteList(short.masks, short.cost + detour, short.workload + detour, short.load)

    def joined(self, other: "RouteList") -> "RouteList":
        return RouteList(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


class OrderedRoutes(NamedTuple):
    """Routes with their visiting orders: rows of places, with zeros before and after."""

    routes: RouteList
    orders: np.ndarray

    @classmethod
    def blank(cls, size: int, stops: int) -> "OrderedRoutes":
        return cls(RouteList.blank(size), np.zeros((size, stops + 2), np.int8))

    def take(self, which: Ints | slice) -> "OrderedRoutes":
        return OrderedRoutes(self.routes.take(which), self.orders[which])

    def joined(self, other: "OrderedRoutes") -> "OrderedRoutes":
        orders = np.vstack([self.orders, other.orders])
        return OrderedRoutes(self.routes.joined(other.routes), orders)


@inlined
def store(routes: RouteList, index: int, rules: Rules, mask: np.uint64, route: Segment) -> None:
    routes.masks[index], routes.cost[index] = mask, route.cost
    routes.workload[index], routes.load[index] = workload(rules, route), route.load
