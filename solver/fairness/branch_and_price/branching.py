"""Range branching (the paper's section 3.1) and order branching (6.3), for both problems."""

import math
from collections.abc import Iterator

from solver.engine.master import TOLERANCE, Solution
from solver.fairness.box import Box
from solver.fairness.branch_and_price.formulations import LONGEST, SHORTEST, Formulation

# Alpha halves with every this many of the problem's own branches (section 3.3's layers): a
# violation that outlasts them is what holds the bound down.
LAYER_DEPTH = 4


def layered(alpha: float, depth: int) -> float:
    return alpha * 0.5 ** (depth // LAYER_DEPTH)


def split_box(
    formulation: Formulation, box: Box, solution: Solution, alpha: float
) -> tuple[Box, ...]:
    """Cuts off the worst violation by more than a share `alpha`; nothing if there is none."""
    worst = max(_violations(formulation, box, solution, alpha), default=None)
    return () if worst is None else box.split(*worst[1:])


def _violations(
    formulation: Formulation, box: Box, solution: Solution, alpha: float
) -> Iterator[tuple[float, int, int]]:
    """(weighted size, rank, cutoff) for each variable that a column in use lies beyond."""
    ordered = formulation.name == "order"
    values = solution.variables * formulation.work_unit(box)
    for variable, rank in enumerate(formulation.ranks):
        weight, value = abs(int(formulation.weights[rank])), float(values[variable])
        if ordered:
            under = [column.workload for column in solution.columns if column.slot >= rank]
            over = [column.workload for column in solution.columns if column.slot <= rank]
        else:
            workloads = [column.workload for column in solution.columns if weight]
            under, over = workloads * (variable == LONGEST), workloads * (variable == SHORTEST)
        # Workloads are whole, so the children are z <= cutoff and z >= cutoff + 1.
        upper = math.floor((1 + alpha) * value + TOLERANCE)
        lower = math.ceil((1 - alpha) * value - TOLERANCE)
        for excess, cutoff in (
            (max(under, default=upper) - upper, upper),
            (lower - min(over, default=lower), lower - 1),
        ):
            if excess > 0 and box.low[rank] <= cutoff < box.high[rank]:
                yield excess * max(weight, 1), rank, cutoff
