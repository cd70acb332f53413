"""numba's cache, keyed on all of the solver's sources.

numba itself watches only a kernel's own file, and would go on running a kernel whose helpers,
constants or named tuples have changed in another.
"""

import hashlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache


def hash_of_sources() -> str:
    digest, root = hashlib.sha256(), Path(__file__).parent
    for path in sorted(root.rglob("[!.]*.py")):
        source = path.read_bytes()
        digest.update(f"{path.relative_to(root).as_posix()} {len(source)}\n".encode() + source)
    return digest.hexdigest()[:16]


SOURCES = hash_of_sources()


class _NamedBySources(CompileResultCacheImpl):
    """The hash is in the files' names, as an old index may not even unpickle."""

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{SOURCES}-{super().get_filename_base(fullname, abiflags)}"


class KernelCache(FunctionCache):
    _impl_class = _NamedBySources

    def save_overload(self, sig: Any, data: Any) -> None:
        if hash_of_sources() != SOURCES:
            return  # edited since this process began, so the kernel may mix old and new
        super().save_overload(sig, data)
        for cached in Path(self.cache_path).glob("*.nb[ic]"):
            if not cached.name.startswith(SOURCES):
                with suppress(OSError):
                    cached.unlink()
