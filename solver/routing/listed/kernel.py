"""What the kernels of this package share: how they are compiled, and their bit tricks."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.cpython.unsafe import numbers

Function = TypeVar("Function", bound=Callable[..., Any])

ONE = np.uint64(1)  # a plain 1 would turn a mask into a float
SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
FAR = 1 << 62  # longer than any path

trailing_zeros: Any = numbers.trailing_zeros


def kernel(function: Function) -> Function:
    """Compiles a function that allocates nothing, and so can do without reference counts.

    numba otherwise updates one atomically for every array in a named tuple, at every call.
    """
    options: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy", "_nrt": False}
    return cast(Function, njit(**options)(function))
