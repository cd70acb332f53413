"""Vector instructions for the knapsack tables.

A row is only a few vectors long, so a loop that the compiler vectorised would be mostly overhead.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

LANES = 16  # cells that one vector instruction handles

_intrinsic: Any = intrinsic


def _vectors(context: Any, builder: Any, signature: Any, arguments: Any, count: int) -> list[Any]:
    """Pointers to the LANES cells that start at each of the `count` places after the table."""
    cells = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    pointer = ir.VectorType(ir.IntType(32), LANES).as_pointer()
    return [builder.bitcast(builder.gep(cells, [at]), pointer) for at in arguments[1 : count + 1]]


def _load(builder: Any, pointer: Any) -> Any:
    return builder.load(pointer, align=4, typ=ir.VectorType(ir.IntType(32), LANES))


def _lesser(builder: Any, first: Any, second: Any) -> Any:
    return builder.select(builder.icmp_signed("<", first, second), first, second)


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(vector.type, lanes))


@_intrinsic
def min_plus(typing: Any, table: Any, into: Any, skip: Any, take: Any, value: Any) -> Any:
    """table[into:] = minimum(table[skip:], table[take:] + value), for LANES cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, *sources = _vectors(context, builder, signature, arguments, 3)
        without, before = (_load(builder, source) for source in sources)
        first = builder.insert_element(before, arguments[4], ir.IntType(32)(0))
        taking = builder.add(before, _shuffled(builder, first, [0] * LANES))
        builder.store(_lesser(builder, without, taking), target, align=4)

    return types.void(table, types.int64, types.int64, types.int64, types.int32), generate


@_intrinsic
def least_sum(typing: Any, table: Any, first: Any, second: Any) -> Any:
    """min(table[first:] + table[second:]), over LANES cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sources = _vectors(context, builder, signature, arguments, 2)
        sums = builder.add(*(_load(builder, source) for source in sources))
        for bit in range(LANES.bit_length() - 1):
            partners = _shuffled(builder, sums, [lane ^ (1 << bit) for lane in range(LANES)])
            sums = _lesser(builder, sums, partners)
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.int32(table, types.int64, types.int64), generate
