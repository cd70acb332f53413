"""The ways in which hot loops are compiled.

Kernels are cached and release the GIL. numba notices a change only in a kernel's own file, so a
kernel's helpers stay beside it. It also compiles a helper again for each literal argument, which
`int(np.int64(0))` in place of `0` prevents.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Wrappers that nothing calls are a good part of the first compilation.
_CALLED_FROM_PYTHON = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}
_CALLED_FROM_KERNELS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
# Otherwise numba counts references atomically, for every array in a named tuple, at every call.
_NOT_ALLOCATING = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Called from Python. It allocates nothing."""
    return _compiled(function, **_CALLED_FROM_PYTHON, **_NOT_ALLOCATING)


def allocating_kernel(function: Function) -> Function:
    """Called from Python, and free to make arrays."""
    return _compiled(function, **_CALLED_FROM_PYTHON)


def helper(function: Function) -> Function:
    """Called only from kernels. It allocates nothing."""
    return _compiled(function, **_CALLED_FROM_KERNELS, **_NOT_ALLOCATING)


def inlined(function: Function) -> Function:
    """A helper whose arguments would cost more to pass than its work does."""
    return _compiled(function, forceinline=True, **_CALLED_FROM_KERNELS, **_NOT_ALLOCATING)


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, njit(**options)(function))
