"""The ways in which hot loops are compiled. numba is imported only once a kernel is defined.

Kernels are cached and release the GIL. numba compiles a helper again for each literal argument,
which `int(np.int64(0))` in place of `0` prevents.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

# Wrappers that nothing calls are a good part of the first compilation.
_CALLED_FROM_PYTHON = {"nogil": True, "no_cfunc_wrapper": True}
_CALLED_FROM_KERNELS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
# Otherwise numba counts references atomically, for every array in a named tuple, at every call.
_NOT_ALLOCATING = {"_nrt": False, "error_model": "numpy"}
_INLINED = {"forceinline": True, **_CALLED_FROM_KERNELS, **_NOT_ALLOCATING}

_unregistered: list[Callable[..., Any]] = []


def kernel(function: Function) -> Function:
    """Called from Python. It allocates nothing."""
    return _cached(function, **_NOT_ALLOCATING)


def allocating_kernel(function: Function) -> Function:
    """Called from Python, and free to make arrays."""
    return _cached(function)


def helper(function: Function) -> Function:
    """Called only from kernels. It allocates nothing."""
    return _compiled(function, **_CALLED_FROM_KERNELS, **_NOT_ALLOCATING)


def inlined(function: Function) -> Function:
    """A helper whose arguments would cost more to pass than its work does."""
    return _compiled(function, **_INLINED)


def jitable(function: Function) -> Function:
    """Stays plain Python, and is also inlined into any kernel that calls it."""
    _unregistered.append(function)
    return function


def _cached(function: Function, **options: Any) -> Function:
    from solver.kernel_cache import KernelCache

    dispatcher: Any = _compiled(function, **_CALLED_FROM_PYTHON, **options)
    dispatcher._cache = KernelCache(function)  # what `cache=True` does, with our cache
    return cast(Function, dispatcher)


def _compiled(function: Function, **options: Any) -> Function:
    from numba import extending, njit

    while _unregistered:
        extending.register_jitable(**_INLINED)(_unregistered.pop())
    return cast(Function, njit(**options)(function))
