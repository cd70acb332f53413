"""Depth-first search for the cheapest plan in a workload band, under Lagrangian bounds.

A price on each job splits the problem into one knapsack for each agent (the paper's section 5.2).
Whatever the prices, the knapsacks add up to a bound on cost; subgradient steps raise it. The
same tables say what each pair would add to the bound, which rules most pairs out.

Tables hold whole numbers that were rounded down, and every sum of floats has its greatest
possible error taken off, so a bound is true in exact arithmetic.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from solver.arrays import Floats, Ints
from solver.assignment.descent_state import Node, Question, Scratch, Search
from solver.kernels import helper, inlined, kernel

LANES = 16  # cells that one vector instruction handles
# The values of one table add up to at most SPAN, so two unreachable cells add without overflow.
SPAN, REACHABLE, UNREACHABLE = 1 << 27, 1 << 28, 1 << 29
ROUNDING = 2.0**-50  # the relative error of one operation on floats, with a factor 8 to spare
# Where a table would be too large, uses are rounded to a grid of this many cells; or, where jobs
# would then be under GRID_JOB cells each, the linear relaxation is the tighter bound.
GRID_CELLS, GRID_JOB = 1024, 32
CELLS_PER_WORK = 256  # a row this long doubles the time that an item takes
STEPS = 20  # subgradient steps in a batch: prices are handed down, so one mostly does
PROGRESS = 0.3  # another batch follows if the last one closed this much of the gap
MOST_BATCHES, MOST_ITEM_STEPS = 20, 10**7  # a node cannot pause, so it must not take long
DEFLECTION = 0.7  # the part of the last direction that is kept, against zigzag
PATIENCE = 4  # steps without a better bound, after which the steps are halved
MEMORY = 0.1  # the weight of the latest step in an item's share
SMALL = 0.01  # keeps scores and lengths away from zero, where they would tie or divide
ALIVE = 1 << 40  # deeper than any search
# Places in `Search.registers`.
DEPTH, TARGET, CEILING, NODES, WORK, FREE_JOBS, REGISTERS = range(7)

_intrinsic: Any = intrinsic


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
@_intrinsic
def _relax(typing: Any, table: Any, into: Any, skip: Any, take: Any, value: Any) -> Any:
    """table[into:] = minimum(table[skip:], table[take:] + value), for LANES cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, *sources = _vectors(context, builder, signature, arguments, 3)
        without, before = (_load(builder, source) for source in sources)
        first = builder.insert_element(before, arguments[4], ir.IntType(32)(0))
        taking = builder.add(before, _shuffled(builder, first, [0] * LANES))
        builder.store(_lesser(builder, without, taking), target, align=4)

    return types.void(table, types.int64, types.int64, types.int64, types.int32), generate


@_intrinsic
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


@inlined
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


@helper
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


@helper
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


@inlined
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


@helper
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


@helper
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


@helper
def _fit_tables(question: Question, node: Node, table_cells: int) -> bool:
    """Chooses each agent's kind of knapsack. False if some agent cannot reach the band."""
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


@helper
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


@helper
def _ascend(
    question: Question, search: Search, node: Node, scratch: Scratch, halt: Ints
) -> tuple[float, bool]:
    """Raises the bound by subgradient steps, and leaves the best prices. True if it met a plan."""
    prices, slope, direction = search.prices, scratch.slope, scratch.direction
    jobs, free = len(node.choices), search.registers[FREE_JOBS]
    target, items = search.registers[TARGET], node.starts[len(question.most)]
    for row in range(len(question.limits)):
        node.free_jobs[free + row] = jobs + row
    moving = free + len(question.limits)
    for at in range(len(prices)):
        direction[at], scratch.best_prices[at] = 0.0, prices[at]
    best, pace, stale, found = -np.inf, 1.0, 0, False
    before = -np.inf
    for step in range(max(STEPS, min(STEPS * MOST_BATCHES, MOST_ITEM_STEPS // (items + 1)))):
        bound = _evaluate(question, search, node, scratch, bool(np.bool_(False)))
        stale += 1
        if bound > best:
            best, stale = bound, 0
            for at in range(moving):
                scratch.best_prices[node.free_jobs[at]] = prices[node.free_jobs[at]]
        if bound > target or halt[0]:
            break
        aim = min(target + 1, best + question.reach)
        if step % STEPS == 0:
            if step and best - before < PROGRESS * (aim - before):
                break
            before = best
        memory = max(MEMORY, 1 / (step + 1))
        for item in range(items):
            node.share[item] += memory * (scratch.taken[item] - node.share[item])
        length, conflict = 0.0, False
        for at in range(moving):
            line = node.free_jobs[at]
            conflict |= line < jobs and slope[line] != 0
            direction[line] = slope[line] + DEFLECTION * direction[line]
            if line >= jobs and prices[line] == 0:
                direction[line] = max(direction[line], 0.0)
            length += direction[line] ** 2
        if not conflict:
            found = _accepts(question, search, node, scratch)
        if found or length < SMALL:
            break
        if stale > PATIENCE:
            pace, stale = pace / 2, 0
        stride = pace * (aim - bound) / max(length, 1.0)
        for at in range(moving):
            line = node.free_jobs[at]
            prices[line] += stride * direction[line]
            if line >= jobs:
                prices[line] = max(prices[line], 0.0)
    for at in range(len(prices)):
        prices[at] = scratch.best_prices[at]
    return best, found


@helper
def _rule_out(question: Question, search: Search, node: Node, scratch: Scratch) -> int:
    """Drops the pairs that would lift the bound past the target. Returns the pair to branch on.

    That is -1 where every job has one agent left, or some job has none.
    """
    slack = search.registers[TARGET] - _evaluate(
        question, search, node, scratch, bool(np.bool_(True))
    )
    items, depth = node.starts[len(question.most)], search.registers[DEPTH]
    skips, options = scratch.slope, scratch.direction  # by job; both are free between ascents
    for job in range(len(node.choices)):
        skips[job], options[job] = 0.0, SMALL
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
            options[job] += max(0.0, 1 - node.regret[item] / (abs(slack) + SMALL))
    # Best is a large job that the knapsacks waver over, and that has few good agents left.
    chosen, best = -1, -1.0
    for item in range(items):
        job, share = node.job[item], node.share[item]
        if node.choices[job] > 1 and search.dropped[node.pair[item]] == ALIVE:
            score = share * (1 + SMALL - share) * (node.use[item] + 1) / options[job]
            if score > best:
                chosen, best = node.pair[item], score
    return chosen


@kernel
def advance(
    question: Question, search: Search, node: Node, scratch: Scratch, work: int, halt: Ints
) -> bool:
    """Goes on until the search ends, finds a plan, or has done a node and `work` in all."""
    registers, dropped, prices = search.registers, search.dropped, search.prices
    last_saved = len(search.saved_prices) - 1
    while registers[DEPTH] >= 0:
        depth, bound, found = registers[DEPTH], np.inf, False
        if _gather(question, search, node) and _fit_tables(question, node, len(scratch.table)):
            bound, found = _ascend(question, search, node, scratch, halt)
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
