"""The arrays that the descent's kernel works on. It allocates none of its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints

Cells = NDArray[np.int32]

CACHE_LINE = 64  # bytes


class Question(NamedTuple):
    """The pairs are listed agent by agent. Costs are counted from each job's least."""

    agent: Ints
    job: Ints
    cost: Ints
    use: Ints
    least: int  # workload
    most: Ints  # workload, by agent
    weights: Ints
    reach: float  # how far above the bound a subgradient step may aim
    # Side rows: the sum over agents of rows[r, workload - least] is at most limits[r].
    rows: Floats
    limits: Floats


class Search(NamedTuple):
    """Where the search stands, so that it can pause."""

    registers: Ints
    dropped: Ints  # by pair: the depth at which it was ruled out, or ALIVE
    branches: Ints  # by depth: the pair that was chosen
    prices: Floats  # of the jobs, then of the side rows
    saved_prices: Floats  # by depth; the deepest levels share the last line
    root_bound: Floats  # one figure
    owners: Ints  # the plan that was found


class Node(NamedTuple):
    """The node in hand. An item is a pair whose job still has a choice of agents."""

    starts: Ints  # by agent: its first item
    pair: Ints  # by item
    job: Ints
    use: Ints
    cells: Ints  # the use, in cells of the agent's table
    cost: Floats
    share: Floats  # how much of its job the item took, on average over the last steps
    regret: Floats  # what taking its job would add to the bound
    choices: Ints  # by job
    free_jobs: Ints
    fixed_load: Ints  # by agent
    room: Ints  # for items, in cells
    spare: Ints  # how much of the room may stay unused
    tabled: Flags
    fixed_cost: Floats  # one figure

    @classmethod
    def sized(cls, agents: int, jobs: int, pairs: int, lines: int) -> "Node":
        return cls(
            starts=np.zeros(agents + 1, np.int64),
            pair=np.zeros(pairs + 1, np.int64),
            job=np.zeros(pairs, np.int64),
            use=np.zeros(pairs, np.int64),
            cells=np.zeros(pairs, np.int64),
            cost=np.zeros(pairs),
            share=np.zeros(pairs),
            regret=np.zeros(pairs),
            choices=np.zeros(jobs, np.int64),
            free_jobs=np.zeros(lines, np.int64),
            fixed_load=np.zeros(agents, np.int64),
            room=np.zeros(agents, np.int64),
            spare=np.zeros(agents, np.int64),
            tabled=np.zeros(agents, np.bool_),
            fixed_cost=np.zeros(1),
        )


class Scratch(NamedTuple):
    table: Cells
    value: Floats  # by item: cost less price
    steps: Cells  # the value, in the table's whole steps
    taken: Floats
    skip: Floats  # what leaving its job would add to the bound
    order: Ints
    penalty: Floats  # by workload - least: the priced side rows
    workloads: Ints
    slope: Floats  # as `Search.prices`
    direction: Floats
    best_prices: Floats

    @classmethod
    def sized(cls, agents: int, pairs: int, lines: int, cells: int) -> "Scratch":
        table = np.zeros(cells + CACHE_LINE, np.int32)
        aligned = -table.ctypes.data % CACHE_LINE // table.itemsize
        return cls(
            table=table[aligned : aligned + cells],
            value=np.zeros(pairs),
            steps=np.zeros(pairs, np.int32),
            taken=np.zeros(pairs),
            skip=np.zeros(pairs),
            order=np.zeros(lines, np.int64),
            penalty=np.zeros(cells),
            workloads=np.zeros(agents, np.int64),
            slope=np.zeros(lines),
            direction=np.zeros(lines),
            best_prices=np.zeros(lines),
        )
