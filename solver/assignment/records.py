"""Arrays of records, whose fields a kernel reads and sets by name."""

from collections.abc import Sequence
from functools import cache
from typing import TypeVar, cast

import numpy as np

Record = TypeVar("Record")


def records(kind: type[Record], count: int, **fields: object) -> Sequence[Record]:
    """A structured array with the fields that `kind` annotates. Those not given are zero."""
    array = np.zeros(count, _dtype(cast(type, kind)))
    for name, values in fields.items():
        array[name] = values
    return cast(Sequence[Record], array)


@cache  # numba knows a dtype again by its identity, and is slow to look up a new one
def _dtype(kind: type) -> np.dtype:
    return np.dtype((np.record, list(kind.__annotations__.items())), align=True)
