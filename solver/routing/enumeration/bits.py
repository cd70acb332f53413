"""What the kernels need to work on sets of stops, held as 64-bit masks."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

ONE = np.uint64(1)  # a plain 1 would turn a mask into a float
SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing
FAR = 1 << 62  # longer than any path

trailing_zeros: Any = numbers.trailing_zeros
