"""Simulated annealing over assignments, which may pass through plans that break the rules.

An agent pays a fine for each unit over its capacity, and for each unit outside a workload window.
Fines rise while a rule is broken and fall while it is kept, so the walk stays near the edge,
where the good plans are (Yagiura, Ibaraki and Glover, 2004, adapt their penalties likewise).
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from solver.arrays import Flags, Floats, Ints

OVERLOAD, ABOVE, BELOW = range(3)  # columns of `Walk.fines`
NEVER = 1 << 60

_SETTINGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_helper = njit(no_cpython_wrapper=True, forceinline=True, **_SETTINGS)


class Ground(NamedTuple):
    cost: Ints
    use: Ints
    allowed: Flags
    capacity: Ints
    weights: Ints
    candidates: Ints  # by job: the agents to try, the most promising first


class Aim(NamedTuple):
    budget: int
    least: int  # the window at the start
    most: int
    slides: bool  # the window's width matters, and its place does not
    shrink: float  # the share of the range by which a window that is met narrows
    weighs: bool  # unfairness itself is fined
    hot: float  # the temperature at the start and at the end
    cold: float
    fine: float  # every fine at the start
    tune: Floats


class Walk(NamedTuple):
    owners: Ints
    members: Ints  # by agent: its jobs, in the first `counts` places
    counts: Ints
    places: Ints  # by job: where it stands in `members`
    loads: Ints
    ranked: Ints  # the loads, from the largest
    fines: Floats
    random: Ints  # the generator's state


class Finds(NamedTuple):
    """Line 0 is the cheapest plan met. Each other is the fairest in one band of costs."""

    owners: Ints
    cost: Ints
    unfairness: Ints
    lowest: int  # the bands divide these costs evenly
    highest: int


@_helper
def _draw(random: Ints, count: int) -> int:
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407  # Knuth's MMIX generator
    return ((random[0] >> 33) & 0x7FFFFFFF) * count >> 31


@_helper
def _fine(ground: Ground, walk: Walk, agent: int, load: int, least: int, most: int) -> float:
    return (
        walk.fines[agent, OVERLOAD] * max(0, load - ground.capacity[agent])
        + walk.fines[agent, ABOVE] * max(0, load - most)
        + walk.fines[agent, BELOW] * max(0, least - load)
    )


@_helper
def _change(ground: Ground, walk: Walk, agent: int, more: int, least: int, most: int) -> float:
    load = walk.loads[agent]
    before = _fine(ground, walk, agent, load, least, most)
    return _fine(ground, walk, agent, load + more, least, most) - before


@njit(no_cpython_wrapper=True, **_SETTINGS)
def _rerank(ranked: Ints, weights: Ints, old: int, new: int) -> int:
    """Replaces one load in `ranked`, and returns the change in unfairness."""
    rank, past = 0, len(ranked)
    while past - rank > 1:
        middle = (rank + past) // 2
        rank, past = (middle, past) if ranked[middle] >= old else (rank, middle)
    change, way = 0, 1 if new < old else -1
    while 0 <= rank + way < len(ranked) and (ranked[rank + way] - new) * way > 0:
        change += weights[rank] * (ranked[rank + way] - ranked[rank])
        ranked[rank] = ranked[rank + way]
        rank += way
    change += weights[rank] * (new - ranked[rank])
    ranked[rank] = new
    return change


@njit(no_cpython_wrapper=True, **_SETTINGS)
def _shift(ground: Ground, walk: Walk, job: int, to: int) -> tuple[int, int]:
    """Gives a job to an agent. Returns the change in unfairness, and in overloaded agents."""
    unfairness = overloaded = 0
    source = walk.owners[job]
    for agent, sign in ((source, -1), (to, 1)):
        if agent >= 0:
            old = walk.loads[agent]
            new = walk.loads[agent] = old + sign * ground.use[agent, job]
            unfairness += _rerank(walk.ranked, ground.weights, old, new)
            overloaded += (new > ground.capacity[agent]) - (old > ground.capacity[agent])
    if source >= 0:
        walk.counts[source] -= 1
        last = walk.members[source, walk.counts[source]]
        walk.members[source, walk.places[job]], walk.places[last] = last, walk.places[job]
    walk.members[to, walk.counts[to]], walk.places[job] = job, walk.counts[to]
    walk.counts[to] += 1
    walk.owners[job] = to
    return unfairness, overloaded


@_helper
def _candidate(ground: Ground, walk: Walk, job: int) -> int:
    count = ground.candidates.shape[1]
    return ground.candidates[job, _draw(walk.random, _draw(walk.random, count) + 1)]


@_helper
def _propose(
    ground: Ground, walk: Walk, job: int, to: int, least: int, most: int, scan: int
) -> tuple[float, int, int]:
    """The best way met to give `job` to agent `to`, which may pass one of its own jobs on.

    Returns the change in cost and fines, that other job or -1, and where it goes.
    """
    cost, use, source = ground.cost, ground.use, walk.owners[job]
    base = float(cost[to, job] - cost[source, job])
    relief = _change(ground, walk, source, -use[source, job], least, most)
    best = base + relief + _change(ground, walk, to, use[to, job], least, most)
    passed = receiver = -1
    count = walk.counts[to]
    place, swaps = _draw(walk.random, count), _draw(walk.random, 2) == 0
    for _ in range(min(scan, count)):
        place = place + 1 if place + 1 < count else 0
        other = walk.members[to, place]
        third = source if swaps else _candidate(ground, walk, other)
        if third == to or not ground.allowed[third, other]:
            continue
        change = base + cost[third, other] - cost[to, other]
        change += _change(ground, walk, to, use[to, job] - use[to, other], least, most)
        if third == source:
            change += _change(ground, walk, third, use[third, other] - use[third, job], least, most)
        else:
            change += relief + _change(ground, walk, third, use[third, other], least, most)
        if change < best or scan == 1:
            best, passed, receiver = change, other, third
    return best, passed, receiver


@_helper
def _record(finds: Finds, owners: Ints, cost: int, unfairness: int) -> None:
    band = 0
    if finds.lowest <= cost <= finds.highest:
        share = (cost - finds.lowest) / (finds.highest - finds.lowest + 1)
        band = 1 + int(share * (len(finds.cost) - 1))
    if (cost, unfairness) < (finds.cost[0], finds.unfairness[0]):
        _keep(finds, np.int64(0), owners, cost, unfairness)
    if band and (unfairness, cost) < (finds.unfairness[band], finds.cost[band]):
        _keep(finds, band, owners, cost, unfairness)


@_helper
def _keep(finds: Finds, line: int, owners: Ints, cost: int, unfairness: int) -> None:
    finds.cost[line], finds.unfairness[line] = cost, unfairness
    for job in range(len(owners)):
        finds.owners[line, job] = owners[job]


@_helper
def _adapt(
    ground: Ground, walk: Walk, aim: Aim, least: int, most: int, overloaded: bool, dear: bool
) -> int:
    """Adapts the fines. Returns the way in which the window would best slide: 1, 0 or -1."""
    rise, fall = aim.tune[0], aim.tune[1]
    up = down = 0.0
    for agent in range(len(walk.loads)):
        load, fines = walk.loads[agent], walk.fines
        up += fines[agent, ABOVE] * (load > most) - fines[agent, BELOW] * (load <= least)
        down += fines[agent, BELOW] * (load < least) - fines[agent, ABOVE] * (load >= most)
        broken = (load > ground.capacity[agent], load > most, load < least)
        for rule in range(3):
            eased = not overloaded if rule == OVERLOAD else dear
            factor = fall if eased else rise if broken[rule] else aim.tune[2]
            fines[agent, rule] = min(
                max(fines[agent, rule] * factor, aim.fine / 1e3), aim.fine * 1e9
            )
    return 1 if up > 0 else -1 if down > 0 else 0


@njit(cache=True, nogil=True, **_SETTINGS)
def anneal(
    ground: Ground, aim: Aim, start: Ints, walk: Walk, finds: Finds, sweeps: int, halt: Ints
) -> None:
    """Walks from `start`, and leaves the best plans it meets in `finds`. `walk` starts empty."""
    jobs, least, most, budget = len(start), aim.least, aim.most, aim.budget
    cost = unfairness = overloaded = 0
    for job in range(jobs):
        changes = _shift(ground, walk, job, start[job])
        unfairness, overloaded = unfairness + changes[0], overloaded + changes[1]
        cost += ground.cost[start[job], job]
    if not overloaded:
        _record(finds, walk.owners, cost, unfairness)
    smallest_capacity = NEVER
    for capacity in ground.capacity:
        smallest_capacity = min(smallest_capacity, capacity)
    price = aim.fine / len(walk.loads) if aim.weighs else 0.0  # of a unit of unfairness
    for sweep in range(sweeps):
        if halt[0]:
            return
        temperature = aim.hot * (aim.cold / aim.hot) ** (sweep / sweeps)
        for job in range(jobs):
            source, to = walk.owners[job], _candidate(ground, walk, job)
            if to == source:
                continue
            scan = _draw(walk.random, 2) if aim.weighs else int(aim.tune[3])
            change, other, third = _propose(ground, walk, job, to, least, most, scan)
            if not aim.weighs and change > 12 * temperature:
                continue
            allowance = -temperature * math.log((_draw(walk.random, 1 << 30) + 1) / (1 << 30))
            if not aim.weighs and change > allowance:
                continue
            first = _shift(ground, walk, job, to)
            second = _shift(ground, walk, other, third) if other >= 0 else (0, 0)
            if change + price * (first[0] + second[0]) > allowance:
                if other >= 0:
                    _shift(ground, walk, other, to)
                _shift(ground, walk, job, source)
                continue
            unfairness += first[0] + second[0]
            overloaded += first[1] + second[1]
            cost += ground.cost[to, job] - ground.cost[source, job]
            if other >= 0:
                cost += ground.cost[third, other] - ground.cost[to, other]
            if overloaded:
                continue
            _record(finds, walk.owners, cost, unfairness)
            longest, shortest = walk.ranked[0], walk.ranked[-1]
            if cost <= budget and least <= shortest and longest <= most:
                cut = math.ceil(aim.shrink * (longest - shortest))
                if cut == 0 or aim.weighs:
                    budget = budget if aim.weighs else cost - 1
                elif aim.slides:
                    least, most = shortest + cut // 2, longest - (cut + 1) // 2
                elif least > 0:
                    least = shortest + cut
                else:
                    most = longest - cut
        way = _adapt(ground, walk, aim, least, most, overloaded > 0, cost > budget)
        if aim.weighs:
            price *= aim.tune[1] if cost > budget else aim.tune[0]
            price = min(max(price, aim.fine / 1e6), aim.fine * 1e3)
        if aim.slides:
            move = way * (1 + _draw(walk.random, 1 + (most - least) // 8))
            move = min(move, smallest_capacity - least)
            least, most = least + move, most + move
