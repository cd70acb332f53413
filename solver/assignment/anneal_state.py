"""The arrays that the annealing kernel works on. It allocates none of its own."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.engine.archive import UNBOUNDED


class Ground(NamedTuple):
    cost: Ints
    use: Ints
    allowed: Flags
    capacity: Ints
    weights: Ints
    candidates: Ints  # by job: the agents to try, the most promising first


class Aim(NamedTuple):
    budget: int
    least: int = 0  # the band at the start. With both a floor and a top, it slides
    most: int = UNBOUNDED
    has_floor: bool = False
    has_top: bool = False
    shrink: float = 0.0  # the share of the range by which a band that is met narrows
    even: bool = False  # all agents pay alike, so that every distance from the band counts
    weighs: bool = False  # unfairness itself is fined


class Pace(NamedTuple):
    sweeps: int
    hot: float  # the temperature at the start
    cold: float
    fine: float  # every fine at the start


class Walk(NamedTuple):
    owners: Ints
    members: Ints  # by agent: its jobs, in the first `counts` places
    counts: Ints
    places: Ints  # by job: where it stands in `members`
    loads: Ints
    ranked: Ints  # the loads, from the largest
    fines: Floats
    random: Ints  # the generator's state

    @classmethod
    def empty(cls, agents: int, jobs: int, fine: float, random: np.random.Generator) -> "Walk":
        return cls(
            owners=np.full(jobs, -1, np.int64),
            members=np.zeros((agents, jobs), np.int64),
            counts=np.zeros(agents, np.int64),
            places=np.zeros(jobs, np.int64),
            loads=np.zeros(agents, np.int64),
            ranked=np.zeros(agents, np.int64),
            fines=np.full((agents, 3), fine),
            random=random.integers(UNBOUNDED, size=1),
        )


class Finds(NamedTuple):
    """Line 0 is the cheapest plan met. Each other is the fairest in one lane_width of costs."""

    owners: Ints
    cost: Ints
    unfairness: Ints
    lowest: int  # the bands divide these costs evenly
    highest: int

    @classmethod
    def empty(cls, bands: int, jobs: int, lowest: int, highest: int) -> "Finds":
        cost, unfairness = (np.full(bands + 1, UNBOUNDED, np.int64) for _ in range(2))
        return cls(np.zeros((bands + 1, jobs), np.int64), cost, unfairness, lowest, highest)
