"""How the kernels of this package are compiled."""

from numba import njit

# These kernels allocate nothing, so they can do without reference counts, which numba otherwise
# updates atomically for every array in a named tuple at each call.
kernel = njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
