"""TSPLIB's explicit layouts. Only the order of the values counts, never where lines break."""

import re

import numpy as np

from .errors import ReadError, quote
from .plain_numbers import parse_numbers
from .problems import Floats
from .tsplib_syntax import Entry

# Whether a layout runs along the rows of the lower triangle, and whether it has the diagonal.
# The columns of one triangle are the rows of the other.
TRIANGLES = {
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
}
FULL = "FULL_MATRIX"


def explicit_matrix(section: Entry, layout: str, nodes: int) -> Floats:
    text = section.text.rstrip()
    if re.search(r"\n\s*-1$", text[-9:]):
        text = text[:-2]
    values = parse_numbers(text, section.line, section.key)
    layout = layout.upper() or (FULL if len(values) == nodes * nodes else "")
    if layout != FULL and layout not in TRIANGLES:
        found = f"{quote(layout)} is unknown" if layout else "is missing"
        raise ReadError(f"EDGE_WEIGHT_FORMAT {found}; give {FULL}, {', '.join(TRIANGLES)}.")
    if len(values) != (needed := _size(layout, nodes)):
        fitting = [each for each in (FULL, *TRIANGLES) if _size(each, nodes) == len(values)]
        rows = " or ".join(each for each in fitting if not each.endswith("COL"))
        raise ReadError(
            f"EDGE_WEIGHT_SECTION has {len(values):,} values, but {layout} needs {needed:,} for "
            f"{nodes:,} nodes; correct the values"
            + (f", or the format: {rows} would fit." if rows else " or the DIMENSION.")
        )
    matrix = values.reshape(nodes, nodes) if layout == FULL else _unfold(values, layout, nodes)
    np.fill_diagonal(matrix, 0)  # often a huge figure that stands for "never"
    return matrix


def _size(layout: str, nodes: int) -> int:
    if layout == FULL:
        return nodes * nodes
    return nodes * (nodes + 1 if TRIANGLES[layout][1] else nodes - 1) // 2


def _unfold(values: Floats, layout: str, nodes: int) -> Floats:
    lower, diagonal = TRIANGLES[layout]
    matrix, used = np.zeros((nodes, nodes)), 0
    for row in range(nodes):
        start, end = (0, row + diagonal) if lower else (row + 1 - diagonal, nodes)
        matrix[row, start:end] = matrix[start:end, row] = values[used : used + end - start]
        used += end - start
    return matrix
