"""Simulated annealing over assignments, which may pass through plans that break the rules.

An agent pays a fine for each unit over its capacity, and for each unit outside a workload band.
Fines rise while a rule is broken and fall while it is kept, so the walk stays near the edge,
where the good plans are.
"""

import math

import numpy as np

from solver.arrays import Ints
from solver.assignment.anneal_state import Aim, Finds, Ground, Pace, Walk
from solver.kernels import helper, inlined, kernel

OVERLOAD, ABOVE, BELOW = range(3)  # columns of `Walk.fines`
# A fine's change in one sweep over the jobs. It falls slowly, as all agents' fines fall together.
RISE, FALL = 1.08, 0.99
CREEP = 1.01  # while budget is left: many agents seldom fit a band at once on mild fines
LEAST_FINE, GREATEST_FINE = 1e-3, 1e9  # times the first: it can recover, and cannot overflow
SCAN = 12  # jobs of an agent that are tried as the one to pass on


@inlined
def _draw(random: Ints, count: int) -> int:
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407  # Knuth's MMIX generator
    return ((random[0] >> 33) & 0x7FFFFFFF) * count >> 31


@inlined
def _fine(ground: Ground, walk: Walk, agent: int, load: int, least: int, most: int) -> float:
    return (
        walk.fines[agent, OVERLOAD] * max(0, load - ground.capacity[agent])
        + walk.fines[agent, ABOVE] * max(0, load - most)
        + walk.fines[agent, BELOW] * max(0, least - load)
    )


@inlined
def _change(ground: Ground, walk: Walk, agent: int, more: int, least: int, most: int) -> float:
    load = walk.loads[agent]
    before = _fine(ground, walk, agent, load, least, most)
    return _fine(ground, walk, agent, load + more, least, most) - before


@helper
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


@helper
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


@inlined
def _candidate(ground: Ground, walk: Walk, job: int) -> int:
    count = ground.candidates.shape[1]
    return ground.candidates[job, _draw(walk.random, _draw(walk.random, count) + 1)]


@inlined
def _propose(
    ground: Ground,
    walk: Walk,
    job: int,
    to: int,
    least: int,
    most: int,
    scan: int,
    allowance: float,
) -> tuple[float, int, int]:
    """The best way met to give `job` to agent `to`, which may pass one of its own jobs on.

    Returns the change in cost and fines, that other job or -1, and where it goes.
    """
    cost, use, source = ground.cost, ground.use, walk.owners[job]
    base = float(cost[to, job] - cost[source, job])
    relief = _change(ground, walk, source, -use[source, job], least, most)
    best = base + relief + _change(ground, walk, to, use[to, job], least, most)
    passed = receiver = -1
    owed = _fine(ground, walk, source, walk.loads[source], least, most)
    owed += _fine(ground, walk, to, walk.loads[to], least, most)
    count = walk.counts[to]
    place, swaps = _draw(walk.random, count), _draw(walk.random, 2) == 0
    for _ in range(min(scan, count)):
        place = place + 1 if place + 1 < count else 0
        other = walk.members[to, place]
        third = source if swaps else _candidate(ground, walk, other)
        change = base + cost[third, other] - cost[to, other]
        if change - owed > allowance or third == to or not ground.allowed[third, other]:
            continue
        change += _change(ground, walk, to, use[to, job] - use[to, other], least, most)
        if third == source:
            change += _change(ground, walk, third, use[third, other] - use[third, job], least, most)
        else:
            change += relief + _change(ground, walk, third, use[third, other], least, most)
        if change < best or scan == 1:
            best, passed, receiver = change, other, third
    return best, passed, receiver


@inlined
def _record(finds: Finds, owners: Ints, cost: int, unfairness: int) -> None:
    lane_width = 0
    if finds.lowest <= cost <= finds.highest:
        share = (cost - finds.lowest) / (finds.highest - finds.lowest + 1)
        lane_width = min(1 + int(share * (len(finds.cost) - 1)), len(finds.cost) - 1)
    if (cost, unfairness) < (finds.cost[0], finds.unfairness[0]):
        _keep(finds, int(np.int64(0)), owners, cost, unfairness)
    if lane_width and (unfairness, cost) < (finds.unfairness[lane_width], finds.cost[lane_width]):
        _keep(finds, lane_width, owners, cost, unfairness)


@inlined
def _keep(finds: Finds, line: int, owners: Ints, cost: int, unfairness: int) -> None:
    finds.cost[line], finds.unfairness[line] = cost, unfairness
    for job in range(len(owners)):
        finds.owners[line, job] = owners[job]


@inlined
def _adapt_fines(
    ground: Ground,
    walk: Walk,
    pace: Pace,
    least: int,
    most: int,
    overloaded: bool,
    dear: bool,
    even: bool,
) -> None:
    """The band gives way to the budget; capacity gives way to nothing."""
    for agent, load in enumerate(walk.loads):
        broken = (load > ground.capacity[agent], load > most, load < least)
        for rule in range(len(broken)):
            if rule == OVERLOAD:
                factor = FALL if not overloaded else RISE if broken[rule] else 1.0
            else:
                factor = FALL if dear else RISE if broken[rule] and not even else CREEP
            walk.fines[agent, rule] = _scaled(walk.fines[agent, rule], factor, pace)


@inlined
def _scaled(fine: float, factor: float, pace: Pace) -> float:
    return min(max(fine * factor, pace.fine * LEAST_FINE), pace.fine * GREATEST_FINE)


@inlined
def _slide(ground: Ground, walk: Walk, least: int, most: int) -> int:
    """How far to move the band, in the way that lowers the fines."""
    up = down = 0.0
    headroom = ground.capacity[0] - least
    for agent, load in enumerate(walk.loads):
        above, below = walk.fines[agent, ABOVE], walk.fines[agent, BELOW]
        up += above * (load > most) - below * (load <= least)
        down += below * (load < least) - above * (load >= most)
        headroom = min(headroom, ground.capacity[agent] - least)
    way = 1 if up > 0 else -1 if down > 0 else 0
    return min(way * (1 + (most - least) // 16), headroom)


@inlined
def _narrowed(aim: Aim, shortest: int, longest: int) -> tuple[int, int]:
    """The next band, once a plan within the budget has met the last."""
    cut = math.ceil(aim.shrink * (longest - shortest))
    if not aim.has_floor:
        return aim.least, longest - cut
    if not aim.has_top:
        return shortest + cut, aim.most
    return shortest + cut // 2, longest - (cut + 1) // 2


@kernel
def anneal(
    ground: Ground, aim: Aim, pace: Pace, start: Ints, walk: Walk, finds: Finds, halt: Ints
) -> None:
    """Walks from `start`, and leaves the best plans that it meets in `finds`."""
    least, most, budget = aim.least, aim.most, aim.budget
    cost = unfairness = overloaded = 0
    for job, agent in enumerate(start):
        changes = _shift(ground, walk, job, agent)
        unfairness, overloaded = unfairness + changes[0], overloaded + changes[1]
        cost += ground.cost[agent, job]
    if not overloaded:
        _record(finds, walk.owners, cost, unfairness)
    all_weight = 1
    for weight in ground.weights:
        all_weight += abs(weight)
    unfairness_fine = pace.fine
    for sweep in range(pace.sweeps):
        if halt[0]:
            return
        temperature = pace.hot * (pace.cold / pace.hot) ** (sweep / pace.sweeps)
        price = unfairness_fine / all_weight if aim.weighs else 0.0
        for job in range(len(start)):
            source, to = walk.owners[job], _candidate(ground, walk, job)
            if to == source:
                continue
            # Unfairness is known only once a move is made, so a long scan would ignore it.
            scan = _draw(walk.random, 4) if aim.weighs else SCAN
            allowance = -temperature * math.log((_draw(walk.random, 1 << 30) + 1) / (1 << 30))
            cutoff = np.inf if aim.weighs else allowance
            change, other, third = _propose(ground, walk, job, to, least, most, scan, cutoff)
            if change > cutoff:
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
            if aim.shrink and cost <= budget and least <= shortest and longest <= most:
                least, most = _narrowed(aim, shortest, longest)
                if shortest == longest:  # only the tie-break is left
                    budget = cost - 1
        _adapt_fines(ground, walk, pace, least, most, overloaded > 0, cost > budget, aim.even)
        unfairness_fine = _scaled(unfairness_fine, FALL if cost > budget else CREEP, pace)
        if aim.has_floor and aim.has_top:
            move = _slide(ground, walk, least, most)
            least, most = least + move, most + move
