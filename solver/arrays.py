"""Array types, and the one way in which outside numbers become solver integers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Masks = NDArray[np.uint64]

# Sums of thousands of such figures stay exact in a double, which the LPs compute in.
LARGEST_FIGURE = 10**10


def whole_numbers(values: ArrayLike, what: str, shape: tuple[int, ...] | None = None) -> Ints:
    """`values` as a writable C-ordered int64 array, the only kind that kernels are built for."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of {what} differ in length; make them equal.") from None
    if shape is not None and array.shape != shape:
        raise InputError(f"The shape of {what} is {array.shape}; it must be {shape}.")
    if array.dtype.kind not in "iuf" or (
        array.dtype.kind == "f" and (array != np.floor(array)).any()
    ):
        raise InputError(f"Give {what} as whole numbers, with a Unit for any fraction.")
    if array.size and not 0 <= array.min() <= array.max() <= LARGEST_FIGURE:
        raise InputError(f"Keep {what} between 0 and {LARGEST_FIGURE:,}, or use a larger unit.")
    return np.require(array, np.int64, ["C", "W"])
