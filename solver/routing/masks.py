"""Sets of stops as bit masks: stop s is bit s - 1. In kernels a mask is one 64-bit word."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from solver.arrays import Masks
from solver.kernels import inlined

ONE = np.uint64(1)  # a plain 1 would turn a mask into a float
SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing

trailing_zeros: Any = numbers.trailing_zeros


@inlined
def bit_of(stop: int) -> np.uint64:
    return ONE << np.uint64(stop - 1)


@inlined
def lowest_stop(mask: np.uint64) -> int:
    return int(np.int64(trailing_zeros(mask))) + 1


@inlined
def all_stops(stops: int) -> np.uint64:
    return ~np.uint64(0) >> np.uint64(64 - stops)


def stops_in(mask: int) -> tuple[int, ...]:
    bits = int(mask)
    return tuple(bit + 1 for bit in range(bits.bit_length()) if bits >> bit & 1)


def members(masks: Masks, stops: int) -> NDArray[np.uint8]:
    """A table with a row of 0s and 1s for each mask."""
    octets = np.ascontiguousarray(masks, "<u8").view(np.uint8).reshape(-1, 8)
    return np.unpackbits(octets, axis=1, count=stops, bitorder="little")
