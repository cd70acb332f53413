"""The exact-weight knapsack that prices one agent's column (the paper's section 5.2)."""

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.kernels import allocating_kernel


@allocating_kernel
def cheapest_jobs(values: Floats, use: Ints, least: int, most: int) -> tuple[float, Flags]:
    """The least sum of `values` over jobs whose use adds up to `least`..`most`, and those jobs.

    The sum is infinite where no jobs do. It takes a byte for each job and each unit of `most`.
    """
    chosen = np.zeros(len(values), np.bool_)
    if most < max(least, 0):
        return np.inf, chosen
    best = np.full(most + 1, np.inf)  # by exact workload
    best[0] = 0.0
    taken = np.zeros((len(values), most + 1), np.bool_)
    for job in range(len(values)):
        for workload in range(most, use[job] - 1, -1):
            with_job = best[workload - use[job]] + values[job]
            taken[job, workload] = with_job < best[workload]
            best[workload] = min(best[workload], with_job)
    workload = most
    for other in range(max(least, 0), most):
        if best[other] < best[workload]:
            workload = other
    value = best[workload]
    for job in range(len(values) - 1, -1, -1):
        if taken[job, workload]:
            chosen[job] = True
            workload -= use[job]
    return value, chosen
