"""Fractional figures become the solver's integers here, once."""

import math
from collections.abc import Iterator

import numpy as np

from fairroute.readers.errors import ReadError
from fairroute.readers.reading import Reading
from solver.arrays import LARGEST_FIGURE, Floats, Ints

# Steps to a unit, coarsest first. Sixtieths keep a spreadsheet's 20 minutes as 1/3 hour exact.
SCALES = (1, 10, 60, 100, 1_000, 3_600, 10_000, 100_000, 1_000_000)
DECIMAL_SCALES = tuple(scale for scale in SCALES if scale % 60)
NOISE = 1e-13  # relative: what binary floats and a spreadsheet's 15 digits add to a figure
LONGEST_IN_FULL = 1e15
BLOCK_CELLS = 1 << 18  # matrices are worked through in blocks, so no temporary is a second matrix


def to_steps(
    values: Floats, what: str, reading: Reading, most_steps: float = LARGEST_FIGURE
) -> tuple[Ints, int]:
    """`values` as whole steps, and the steps in one unit: the fewest that lose nothing.

    Fractions are kept only as far as the largest value stays within `most_steps`.
    """
    largest = check_size(values, what)
    fitting = [scale for scale in SCALES if scale == 1 or largest * scale <= most_steps]
    decimal = [scale for scale in fitting if scale in DECIMAL_SCALES]
    # Decimal scales come first, so that a limit is shown in the file's own decimals.
    for scale in dict.fromkeys(decimal + fitting):
        if all(is_whole(values[rows] * scale) for rows in blocks(values)):
            break
    else:
        scale = decimal[-1]
        reading.note(f"{what.capitalize()} were rounded to {decimals_of(scale)}.")
    return rounded(values, scale), scale


def rounded(values: Floats, scale: float, up: bool = False) -> Ints:
    """`values` times `scale`, to the nearest whole number with halves going up, or else up."""
    whole = np.empty(values.shape, np.int64)
    for rows in blocks(values):
        scaled = values[rows] * scale
        whole[rows] = np.ceil(scaled) if up else np.floor(scaled + 0.5)
    return whole


def check_size(values: Floats | Ints, what: str, scale: float = 1) -> float:
    """The largest value, if the solver can hold it at this scale."""
    largest = float(values.max(initial=0))
    if not largest * scale <= LARGEST_FIGURE:
        # Rounded apart, so that the figure never reads the same as its limit.
        reach = f"{math.ceil(largest):,}" if largest < LONGEST_IN_FULL else f"{largest:.6g}"
        raise ReadError(
            f"The {what} reach {reach}, over the limit of {math.floor(LARGEST_FIGURE / scale):,}; "
            "check for a slip, or use a larger unit."
        )
    return largest


def decimals_of(scale: int) -> str:
    count = len(str(scale)) - 1
    return {0: "whole numbers", 1: "1 decimal"}.get(count, f"{count} decimals")


def blocks(values: Floats | Ints) -> Iterator[slice]:
    height = max(1, BLOCK_CELLS * len(values) // max(1, values.size))
    return (slice(top, top + height) for top in range(0, len(values), height))


def is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= NOISE * np.maximum(values, 1)).all())
