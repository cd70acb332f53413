"""A list of routes. A route is a bit mask: stop s is bit s - 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Ints, Masks

MOST_STOPS = 64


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
        return RouteList(
            self.masks[which], self.cost[which], self.workload[which], self.load[which]
        )

    def where(self, keep: Flags) -> "RouteList":
        which = np.flatnonzero(keep)
        return self if len(which) == self.size else self.take(which)

    def within(self, band: tuple[int, int]) -> "RouteList":
        return self.where((self.workload >= band[0]) & (self.workload <= band[1]))

    def fitted(self, band: tuple[int, int], work_per_cost: int | None) -> "RouteList":
        """Those in the band and, where detours add to workload, shorter ones padded to it."""
        if work_per_cost != 1:
            return self.within(band)
        short = self.within((0, band[1]))
        detour = np.maximum(band[0] - short.workload, 0)
        return RouteList(short.masks, short.cost + detour, short.workload + detour, short.load)

    def joined(self, other: "RouteList") -> "RouteList":
        return RouteList(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


def stops_in(mask: int) -> tuple[int, ...]:
    bits = int(mask)
    return tuple(bit + 1 for bit in range(bits.bit_length()) if bits >> bit & 1)


def mask_of(stops: tuple[int, ...]) -> int:
    return sum(1 << (stop - 1) for stop in stops)


def members(masks: Masks, stops: int) -> NDArray[np.uint8]:
    """A table with a row of 0s and 1s for each mask."""
    octets = np.ascontiguousarray(masks, "<u8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=stops, bitorder="little")
