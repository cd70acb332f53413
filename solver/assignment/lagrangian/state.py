"""What the branch and bound kernel works on. It allocates nothing itself."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints

NOT_DROPPED = 1 << 40  # a depth that no search reaches

if TYPE_CHECKING:
    Index = int
else:
    Index = np.int32  # on a large problem, the time goes into reading these records from memory


class AllowedPair:
    agent: Index
    job: Index
    cost: int  # counted from the job's least
    use: int


class KnapsackItem:
    """A pair whose job still has a choice of agents at the current node."""

    pair: Index
    job: Index
    use: int
    cells: int  # the use, in cells of the agent's table
    cost: float
    value: float  # the cost less the job's multiplier
    table_value: np.int32  # the value, scaled and rounded down
    taken: float  # 0 or 1, or a fraction in a linear relaxation
    mean_taken: float  # over the last subgradient steps
    take_regret: float  # what taking the job would add to the knapsack's value
    skip_regret: float  # and what leaving it would add


class AgentKnapsack:
    most: int  # workload
    first: int  # its items are items[first:last]
    last: int
    fixed_load: int  # of the jobs that have no other agent left
    room: int  # for items, in cells
    spare: int  # how much of the room may stay unused
    has_table: bool  # if not, it is bounded by its linear relaxation


class RelaxedRow:
    """A constraint moved into the objective: that a job is taken once, or a side row."""

    multiplier: float
    best_multiplier: float
    subgradient: float
    direction: float


class JobChoice:
    agents_left: int
    good_agents: float  # those left, each counting less the more it would add to the bound
    skip_regret: float  # of all its items together


class TreeState:
    depth: int  # -1 once the search has ended
    target: int  # the most that a plan may cost
    work: int
    root_bound: float
    past_root: bool
    # Of the current node:
    item_count: int
    free_jobs: int  # how many have a choice of agents
    fixed_cost: float  # of the other jobs
    memory: float  # the weight with which the items' `taken` has yet to enter `mean_taken`
    greatest_charge: float  # in `BandTree.charges`


class BandTree(NamedTuple):
    """One search: what is asked, and where it stands, so that it can pause."""

    pairs: Sequence[AllowedPair]  # agent by agent
    least: int  # workload
    weights: Ints
    ceiling: int  # on unfairness
    side_rows: Floats  # see `SideRows`
    side_limits: Floats
    reach: float  # how far above the bound a subgradient step may aim
    state: TreeState
    dropped: Ints  # by pair: the depth at which it was ruled out, or NOT_DROPPED
    branches: Ints  # by depth: the pair that was branched on
    saved_multipliers: Floats  # by depth; the deepest levels share the last line
    rows: Sequence[RelaxedRow]  # the jobs, then the side rows
    free_rows: Ints  # those whose multipliers move: the free jobs, then the side rows
    jobs: Sequence[JobChoice]
    knapsacks: Sequence[AgentKnapsack]
    items: Sequence[KnapsackItem]
    charges: Floats  # by workload - least: the side rows times their multipliers
    table: NDArray[np.int32]  # of one knapsack at a time
    scratch: Ints  # room for a list of pairs, items or workloads
    owners: Ints  # by job: its agent in the plan that was found
