"""Depth-first search for the cheapest plan in a workload window, under Lagrangian bounds.

A price on each job splits the problem into one knapsack for each agent (the paper's section 5.2).
Whatever the prices, the knapsacks add up to a bound on cost; subgradient steps raise it. The
same tables say what each pair would add to the bound, which rules most pairs out.

Tables hold whole numbers that were rounded down, and every sum of floats has its greatest
possible error taken off, so a bound is true in exact arithmetic.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints

Cells = NDArray[np.int32]

LANES = 16  # cells that one vector instruction handles
# The values of one table add up to at most SPAN, so two unreachable cells add without overflow.
SPAN, REACHABLE, UNREACHABLE = 1 << 27, 1 << 28, 1 << 29
ROUNDING = 2.0**-50  # the relative error of one operation on floats, with a factor 8 to spare
# Where a table would be too large, uses are rounded to a grid of this many cells; or, where jobs
# would then be under GRID_JOB cells each, the linear relaxation is the tighter bound.
GRID_CELLS, GRID_JOB = 1024, 32
CELLS_PER_WORK = 256  # a row this long doubles the time that an item takes
ALIVE = 1 << 40  # deeper than any search
# Places in `Search.registers`.
DEPTH, TARGET, CEILING, ROOT_STEPS, NODES, WORK, FREE_JOBS, REGISTERS = range(8)

# Nothing here allocates, and counting references to so many arrays would cost more than the work.
_SETTINGS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_helper = njit(no_cpython_wrapper=True, **_SETTINGS)
_inlined = njit(no_cpython_wrapper=True, forceinline=True, **_SETTINGS)


class Question(NamedTuple):
    """The pairs are listed agent by agent. Costs are counted from each job's least."""

    agent: Ints
    job: Ints
    cost: Ints
    use: Ints
    least: int  # workload
    most: Ints  # workload, by agent
    weights: Ints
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
    tune: Floats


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
        table = np.zeros(cells + LANES, np.int32)
        aligned = -table.ctypes.data // table.itemsize % LANES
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


# Rows are a few vectors long, where a loop that the compiler vectorises is mostly overhead.
@intrinsic
def _relax(typing: Any, table: Any, into: Any, skip: Any, take: Any, value: Any) -> Any:
    """table[into:] = minimum(table[skip:], table[take:] + value), for LANES cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, *sources = _vectors(context, builder, signature, arguments, 3)
        without, before = (_load(builder, source) for source in sources)
        first = builder.insert_element(before, arguments[4], ir.IntType(32)(0))
        taking = builder.add(before, _shuffled(builder, first, [0] * LANES))
        builder.store(_lesser(builder, without, taking), target, align=4)

    return types.void(table, types.int64, types.int64, types.int64, types.int32), generate


@intrinsic
def _least_sum(typing: Any, table: Any, first: Any, second: Any) -> Any:
    """min(table[first:] + table[second:]), over LANES cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sources = _vectors(context, builder, signature, arguments, 2)
        sums = builder.add(*(_load(builder, source) for source in sources))
        for bit in range(LANES.bit_length() - 1):
            partners = _shuffled(builder, sums, [lane ^ (1 << bit) for lane in range(LANES)])
            sums = _lesser(builder, sums, partners)
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.int32(table, types.int64, types.int64), generate


@_inlined
def _by_table(
    scratch: Scratch, use: Ints, first: int, last: int, room: int, spare: int, top: int, size: float
) -> tuple[float, int, float]:
    """Solves the knapsack of items first..last, which may leave `spare` of `room` unused.

    Row t holds, for each room, the least value of the first t items, after a margin of
    unreachable cells. `top` is the place in `penalty` of a full knapsack, or -1 for no penalty.
    Returns the value, the room left, and the value of one step.
    """
    table, steps = scratch.table, scratch.steps
    width = (room // LANES + 1) * LANES
    stride = width + LANES
    scale = SPAN / size
    for cell in range(stride):
        table[cell] = UNREACHABLE
    for left in range(min(spare, room) + 1):
        table[LANES + left] = math.floor(scratch.penalty[top - left] * scale) if top >= 0 else 0
    row = LANES
    for item in range(first, last):
        value = steps[item] = np.int32(math.floor(scratch.value[item] * scale))
        weight = use[item]
        _relax(table, row + width, 0, 0, 0)
        for cell in range(0, width, LANES):
            _relax(table, row + stride + cell, row + cell, row + max(cell - weight, -LANES), value)
        row += stride
    best = table[row + room]
    if best >= REACHABLE:
        return np.inf, 0, 0.0
    left = room
    for item in range(last - 1, first - 1, -1):
        take = table[row + left] != table[row - stride + left]
        scratch.taken[item] = take
        left -= take * use[item]
        row -= stride
    return best / scale, left, 1 / scale


@_helper
def _table_regrets(
    scratch: Scratch, node: Node, first: int, last: int, room: int, step: float
) -> None:
    """Walks back up the table, with a row that holds the least value of the later items."""
    table = scratch.table
    width = (room // LANES + 1) * LANES
    stride = width + LANES
    row = LANES + (last - first) * stride
    best, later = table[row + room], row + width
    for cell in range(stride):
        table[later + cell] = UNREACHABLE
    table[later + room] = 0
    for item in range(last - 1, first - 1, -1):
        row -= stride
        without = within = UNREACHABLE
        for cell in range(0, width, LANES):
            shifted = later + min(cell + node.cells[item], width)
            without = min(without, _least_sum(table, row + cell, later + cell))
            within = min(within, _least_sum(table, row + cell, shifted))
            _relax(table, later + cell, later + cell, shifted, scratch.steps[item])
        within += scratch.steps[item]
        node.regret[item] = (within - best) * step if within < REACHABLE else np.inf
        scratch.skip[item] = (without - best) * step if without < REACHABLE else np.inf


@_helper
def _critical_ratio(scratch: Scratch, use: Ints, first: int, last: int, excess: int) -> float:
    """Sheds `excess` (or adds, if negative) by the items that lose least for their use.

    One of them may be split. Returns its loss for each unit, or infinity if all are too few.
    """
    order, value, taken = scratch.order, scratch.value, scratch.taken
    low = high = 0
    for item in range(first, last):
        if use[item] > 0 and (taken[item] > 0) == (excess > 0):
            order[high] = item
            high += 1
    needed = abs(excess)
    while low < high:  # quickselect
        pivot = order[(low + high) // 2]
        ratio = abs(value[pivot]) / use[pivot]
        below, at, above, lighter = low, low, high, 0
        while at < above:
            item = order[at]
            own = abs(value[item]) / use[item]
            if own > ratio:
                above -= 1
                order[at], order[above] = order[above], item
                continue
            if own < ratio:
                order[at], order[below] = order[below], item
                below += 1
                lighter += use[item]
            at += 1
        if lighter >= needed:
            high = below
            continue
        for at in range(low, above):
            item = order[at]
            moved = min(needed, use[item])
            taken[item] = abs(taken[item] - moved / use[item])
            needed -= moved
        if needed == 0:
            return ratio
        low = above
    return np.inf


@_inlined
def _knapsack(
    question: Question, node: Node, scratch: Scratch, prices: Floats, agent: int, regrets: bool
) -> float:
    """A bound on the value of one agent's items. Fills `taken`, and the regrets if asked."""
    first, last = node.starts[agent], node.starts[agent + 1]
    room, spare = node.room[agent], node.spare[agent]
    size, free_value, load = 1.0, 0.0, 0
    for item in range(first, last):
        value = scratch.value[item] = node.cost[item] - prices[node.job[item]]
        scratch.taken[item] = value < 0
        size += abs(value)
        free_value += min(value, 0.0)
        load += node.cells[item] * (value < 0)
    excess = load - room if load > room else min(0, load - (room - spare))
    top = spare if len(question.limits) else -1
    if top >= 0:
        size += scratch.penalty[-1]
    error = ROUNDING * (last - first + len(question.limits) + 2)
    if top >= 0 or (node.tabled[agent] and (excess != 0 or regrets)):
        value, left, step = _by_table(scratch, node.cells, first, last, room, spare, top, size)
        scratch.workloads[agent] = question.least + spare - left
        if regrets and value < np.inf:
            _table_regrets(scratch, node, first, last, room, step)
        return value - error * size
    if excess == 0 and not regrets:
        return free_value - error * size
    # No table: the knapsack's linear relaxation, by a toll on each unit of use.
    toll = 0.0
    if excess != 0:
        toll = math.copysign(_critical_ratio(scratch, node.use, first, last, excess), excess)
    value = -toll * (load - excess)
    for item in range(first, last):
        tolled = scratch.value[item] + toll * node.use[item]
        value += min(tolled, 0.0)
        size += 2 * abs(toll) * node.use[item]
        node.regret[item], scratch.skip[item] = max(tolled, 0.0), max(-tolled, 0.0)
    return value - error * size


@_helper
def _evaluate(
    question: Question, search: Search, node: Node, scratch: Scratch, regrets: bool
) -> float:
    """The bound at the present prices. Fills the slope."""
    prices, slope, jobs = search.prices, scratch.slope, len(node.choices)
    rows, agents = len(question.limits), len(question.most)
    bound = size = node.fixed_cost[0]
    for at in range(search.registers[FREE_JOBS]):
        job = node.free_jobs[at]
        bound += prices[job]
        size += abs(prices[job])
        slope[job] = 1.0
    if rows:
        width, greatest = question.rows.shape[1], 0.0
        for at in range(width):
            scratch.penalty[at] = 0.0
        for row in range(rows):
            price = prices[jobs + row]
            bound -= price * question.limits[row]
            size += price * abs(question.limits[row])
            slope[jobs + row] = -question.limits[row]
            if price > 0:
                for at in range(width):
                    scratch.penalty[at] += price * question.rows[row, at]
        for at in range(width):
            greatest = max(greatest, scratch.penalty[at])
        scratch.penalty[-1] = greatest
    for agent in range(agents):
        value = _knapsack(question, node, scratch, prices, agent, regrets)
        items = node.starts[agent + 1] - node.starts[agent]
        length = node.room[agent] * node.tabled[agent]
        search.registers[WORK] += 1 + items + items * length // CELLS_PER_WORK
        if value == np.inf:
            return value
        bound += value
        size += abs(value)
        for row in range(rows):
            slope[jobs + row] += question.rows[row, scratch.workloads[agent] - question.least]
    for item in range(node.starts[agents]):
        slope[node.job[item]] -= scratch.taken[item]
    return bound - ROUNDING * (jobs + rows + agents) * size


@_helper
def _gather(question: Question, search: Search, node: Node) -> bool:
    """Lists the items, after ruling out those that no longer fit. False if no plan is left."""
    dropped, depth, agents = search.dropped, search.registers[DEPTH], len(question.most)
    pairs = len(question.job)
    while True:
        for job in range(len(node.choices)):
            node.choices[job] = 0
        alive = 0
        for pair in range(pairs):
            node.pair[alive] = pair
            alive += dropped[pair] == ALIVE
        for at in range(alive):
            node.choices[question.job[node.pair[at]]] += 1
        free = 0
        for job in range(len(node.choices)):
            if node.choices[job] == 0:
                return False
            node.free_jobs[free] = job
            free += node.choices[job] > 1
        search.registers[FREE_JOBS] = free
        at = items = cost = 0
        settled = True
        for agent in range(agents):
            node.starts[agent], load = items, 0
            while at < alive and question.agent[node.pair[at]] == agent:
                pair = node.pair[at]
                job = question.job[pair]
                if node.choices[job] == 1:
                    load, cost = load + question.use[pair], cost + question.cost[pair]
                    search.owners[job] = agent
                else:
                    node.pair[items], node.job[items] = pair, job
                    node.use[items], node.cost[items] = question.use[pair], question.cost[pair]
                    items += 1
                at += 1
            node.fixed_load[agent] = load
            if load > question.most[agent]:
                return False
            for item in range(node.starts[agent], items):
                if load + node.use[item] > question.most[agent]:
                    dropped[node.pair[item]] = depth
                    settled = False
        node.starts[agents], node.fixed_cost[0] = items, cost
        if settled:
            return True


@_helper
def _fit_tables(question: Question, node: Node, table_cells: int) -> bool:
    """Chooses each agent's kind of knapsack. False if some agent cannot reach the window."""
    for agent in range(len(question.most)):
        first, last = node.starts[agent], node.starts[agent + 1]
        all_use = 0
        for item in range(first, last):
            node.cells[item] = node.use[item]
            all_use += node.use[item]
        room = min(question.most[agent] - node.fixed_load[agent], all_use)
        needed = question.least - node.fixed_load[agent]
        if needed > room:
            return False
        longest_row = table_cells // (last - first + 2) - 2 * LANES
        grid = room // GRID_CELLS + 1
        node.tabled[agent] = room <= longest_row
        if room > longest_row >= GRID_CELLS and all_use >= (last - first) * GRID_JOB * grid:
            node.tabled[agent] = True
            for item in range(first, last):
                node.cells[item] //= grid
                needed -= node.use[item] % grid  # what rounding may hide
            room, needed = room // grid, -(-needed // grid)
            if needed > room:
                return False
        node.room[agent], node.spare[agent] = room, room - needed
    return True


@_helper
def _accepts(question: Question, search: Search, node: Node, scratch: Scratch) -> bool:
    """Whether the items taken, once each, make a plan that was asked for. Lowers the target."""
    ranked, cost = scratch.workloads, int(node.fixed_cost[0])
    for agent in range(len(ranked)):
        load = node.fixed_load[agent]
        for item in range(node.starts[agent], node.starts[agent + 1]):
            if scratch.taken[item] == 1:
                search.owners[node.job[item]] = agent
                load, cost = load + node.use[item], cost + int(node.cost[item])
            elif scratch.taken[item] != 0:
                return False
        if not question.least <= load <= question.most[agent]:
            return False
        rank = agent
        while rank > 0 and ranked[rank - 1] < load:
            ranked[rank] = ranked[rank - 1]
            rank -= 1
        ranked[rank] = load
    unfairness = 0
    for rank in range(len(ranked)):
        unfairness += question.weights[rank] * ranked[rank]
    if cost > search.registers[TARGET] or unfairness > search.registers[CEILING]:
        return False
    search.registers[TARGET] = cost - 1
    return True


@_helper
def _ascend(
    question: Question, search: Search, node: Node, scratch: Scratch, steps: int, halt: Ints
) -> tuple[float, bool]:
    """Raises the bound by subgradient steps, and leaves the best prices. True if it met a plan."""
    prices, slope, direction = search.prices, scratch.slope, scratch.direction
    jobs, free = len(node.choices), search.registers[FREE_JOBS]
    target, items = search.registers[TARGET], node.starts[len(question.most)]
    tune = search.tune
    root = search.registers[NODES] == 0
    for row in range(len(question.limits)):
        node.free_jobs[free + row] = jobs + row
    moving = free + len(question.limits)
    for at in range(len(prices)):
        direction[at], scratch.best_prices[at] = 0.0, prices[at]
    best, pace, stale, found = -np.inf, tune[0], 0, False
    for step in range(steps):
        bound = _evaluate(question, search, node, scratch, step < 0)
        stale += 1
        if bound > best:
            best, stale = bound, 0
            for at in range(moving):
                scratch.best_prices[node.free_jobs[at]] = prices[node.free_jobs[at]]
        if bound > target or halt[0]:
            break
        memory = max(tune[4], 1 / (step + 1))
        for item in range(items):
            node.share[item] += memory * (scratch.taken[item] - node.share[item])
        length, conflict = 0.0, False
        for at in range(moving):
            line = node.free_jobs[at]
            conflict |= line < jobs and slope[line] != 0
            direction[line] = slope[line] + tune[1] * direction[line]
            if line >= jobs and prices[line] == 0:
                direction[line] = max(direction[line], 0.0)
            length += direction[line] ** 2
        if not conflict:
            found = _accepts(question, search, node, scratch)
        if found or length < 1e-6:
            break
        if stale > (tune[5] if root else tune[2]):
            pace, stale = pace / 2, 0
        stride = pace * (target + tune[3] - bound) / max(length, 1.0)
        for at in range(moving):
            line = node.free_jobs[at]
            prices[line] += stride * direction[line]
            if line >= jobs:
                prices[line] = max(prices[line], 0.0)
    for at in range(len(prices)):
        prices[at] = scratch.best_prices[at]
    return best, found


@_helper
def _rule_out(question: Question, search: Search, node: Node, scratch: Scratch) -> int:
    """Drops the pairs that would lift the bound past the target. Returns the pair to branch on.

    That is -1 where every job has one agent left, or some job has none.
    """
    slack = search.registers[TARGET] - _evaluate(question, search, node, scratch, len(node.job) > 0)
    items, depth = node.starts[len(question.most)], search.registers[DEPTH]
    skips, top, lowest = scratch.slope, scratch.direction, scratch.best_prices
    for job in range(len(node.choices)):
        skips[job], top[job], lowest[job] = 0.0, 0.0, 0.0
    enough = 2 * abs(slack) + 1  # keeps infinities out of the sums
    for item in range(items):
        scratch.skip[item] = min(scratch.skip[item], enough)
        skips[node.job[item]] += scratch.skip[item]
    for item in range(items):
        job = node.job[item]
        node.regret[item] += skips[job] - scratch.skip[item]
        if node.regret[item] > slack + ROUNDING * len(question.most) * (skips[job] + enough):
            search.dropped[node.pair[item]] = depth
            node.choices[job] -= 1
            if node.choices[job] == 0:
                return -1
        else:
            top[job] = max(top[job], node.share[item])
            lowest[job] += 1 - node.regret[item] / (slack + 1e-9)
    chosen, best = -1, -np.inf
    rule = search.tune[7]
    for item in range(items):
        job = node.job[item]
        if node.choices[job] > 1 and search.dropped[node.pair[item]] == ALIVE:
            x = node.share[item]
            if rule == 0:
                score = x * (1 - x)
            elif rule == 1:
                score = x * (1 - x) * node.use[item]
            elif rule == 2:
                score = x * (1 - x) / node.choices[job]
            elif rule == 3:
                score = x * (1 - x) * (search.prices[job] + 1)
            elif rule == 4:
                score = x * (1 - x) * node.use[item] / lowest[job]
            elif rule == 5:
                score = x * (1 - x) * (1 + abs(scratch.value[item]))
            elif rule == 6:
                score = x * (1 - x) * node.use[item] * (1 + abs(scratch.value[item]))
            else:
                score = x * (1 - x) / lowest[job]
            if score > best:
                chosen, best = node.pair[item], score
    return chosen


@njit(cache=True, nogil=True, **_SETTINGS)
def advance(
    question: Question, search: Search, node: Node, scratch: Scratch, work: int, halt: Ints
) -> bool:
    """Goes on until the search ends, finds a plan, or has done a node and `work` in all."""
    registers, dropped, prices = search.registers, search.dropped, search.prices
    last_saved = len(search.saved_prices) - 1
    while registers[DEPTH] >= 0:
        depth, bound, found = registers[DEPTH], np.inf, False
        if _gather(question, search, node) and _fit_tables(question, node, len(scratch.table)):
            steps = registers[ROOT_STEPS] if registers[NODES] == 0 else int(search.tune[6])
            bound, found = _ascend(question, search, node, scratch, steps, halt)
        if registers[NODES] == 0:
            search.root_bound[0] = bound
        if found:
            return True  # the node is taken up again, under the new target
        if halt[0]:
            return False
        registers[NODES] += 1
        if bound <= registers[TARGET] and registers[FREE_JOBS] > 0:
            chosen = _rule_out(question, search, node, scratch)
            if chosen >= 0:
                search.branches[depth] = chosen
                for at in range(len(prices)):
                    search.saved_prices[min(depth, last_saved), at] = prices[at]
                registers[DEPTH] = depth + 1
                for item in range(node.starts[len(question.most)]):
                    pair = node.pair[item]
                    if node.job[item] == question.job[chosen] and pair != chosen:
                        dropped[pair] = min(dropped[pair], depth + 1)
        else:
            registers[DEPTH] = depth - 1
            if depth == 0:
                break
            for pair in range(len(question.job)):
                dropped[pair] = ALIVE if dropped[pair] >= depth else dropped[pair]
            dropped[search.branches[depth - 1]] = depth - 1
            for at in range(len(prices)):
                prices[at] = search.saved_prices[min(depth - 1, last_saved), at]
        if registers[WORK] >= work:
            return False
    return False
