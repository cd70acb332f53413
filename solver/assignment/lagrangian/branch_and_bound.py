"""The depth-first search. A branch gives a job to one agent; the other branch forbids that pair."""

import numpy as np

from solver.arrays import Ints
from solver.assignment.lagrangian.knapsacks import ROUNDING, size_knapsack
from solver.assignment.lagrangian.state import NOT_DROPPED, BandTree
from solver.assignment.lagrangian.subgradient import SMALL, ascend, lagrangian_bound
from solver.kernels import helper, kernel


@kernel
def branch_and_bound(tree: BandTree, until_work: int, halt: Ints) -> bool:
    """Examines nodes, one at least, until the work is done. True as soon as it finds a plan."""
    state = tree.state
    while state.depth >= 0:
        bound, found = ascend(tree, halt) if _set_up_node(tree) else (np.inf, False)
        if not state.past_root:
            state.root_bound = bound
        if found or halt[0]:
            return found  # the next call takes this node up again
        state.past_root = True
        if bound > state.target or state.free_jobs == 0:
            _backtrack(tree)
        elif _rule_out_pairs(tree):
            _branch(tree)
        if state.work >= until_work:
            break
    return False


@helper
def _set_up_node(tree: BandTree) -> bool:
    """Fills the knapsacks, dropping the pairs that no longer fit. False if no plan is left."""
    state, pairs, alive = tree.state, tree.pairs, tree.scratch
    dropped_more = True
    while dropped_more:
        for job in tree.jobs:
            job.agents_left = 0
        count = free = 0
        for index, depth in enumerate(tree.dropped):
            alive[count] = index
            count += depth == NOT_DROPPED
        for at in range(count):
            tree.jobs[pairs[alive[at]].job].agents_left += 1
        for index, job in enumerate(tree.jobs):
            if job.agents_left == 0:
                return False
            tree.free_rows[free] = index
            free += job.agents_left > 1
        at = items = cost = 0
        dropped_more = False
        for agent, knapsack in enumerate(tree.knapsacks):
            knapsack.first, load = items, 0
            while at < count and pairs[alive[at]].agent == agent:
                pair, item = pairs[alive[at]], tree.items[items]
                if tree.jobs[pair.job].agents_left == 1:
                    load, cost = load + pair.use, cost + pair.cost
                    tree.owners[pair.job] = agent
                else:
                    item.pair, item.job = alive[at], pair.job
                    item.use, item.cost = pair.use, pair.cost
                    items += 1
                at += 1
            knapsack.last, knapsack.fixed_load = items, load
            if load > knapsack.most:
                return False
            for item in tree.items[knapsack.first : items]:
                if load + item.use > knapsack.most:
                    tree.dropped[item.pair], dropped_more = state.depth, True
        state.item_count, state.free_jobs, state.fixed_cost = items, free, cost
    for knapsack in tree.knapsacks:  # noqa: SIM110 - numba has no generator expressions
        if not size_knapsack(tree, knapsack):
            return False
    return True


@helper
def _rule_out_pairs(tree: BandTree) -> bool:
    """Drops the pairs that would lift the bound past the target. False if a job has none left."""
    slack = tree.state.target - lagrangian_bound(tree, bool(np.bool_(True)))
    items = tree.items[: tree.state.item_count]
    for job in tree.jobs:
        job.skip_regret, job.good_agents = 0.0, SMALL
    enough = 2 * abs(slack) + 1  # keeps infinities out of the sums
    for item in items:
        item.skip_regret = min(item.skip_regret, enough)
        tree.jobs[item.job].skip_regret += item.skip_regret
    for item in items:
        job = tree.jobs[item.job]
        regret = item.take_regret + (job.skip_regret - item.skip_regret)  # all others skip it
        if regret > slack + ROUNDING * len(tree.knapsacks) * (job.skip_regret + enough):
            tree.dropped[item.pair] = tree.state.depth
            job.agents_left -= 1
            if job.agents_left == 0:
                return False
        else:
            job.good_agents += max(0.0, 1 - regret / (abs(slack) + SMALL))
    return True


@helper
def _branch(tree: BandTree) -> None:
    """Fixes a large job that the knapsacks waver over, and that has few good agents left."""
    state, items = tree.state, tree.items[: tree.state.item_count]
    chosen, best = -1, -1.0
    for item in items:
        job, taken = tree.jobs[item.job], item.mean_taken
        if job.agents_left > 1 and tree.dropped[item.pair] == NOT_DROPPED:
            score = taken * (1 + SMALL - taken) * (item.use + 1) / job.good_agents
            if score > best:
                chosen, best = item.pair, score
    if chosen < 0:
        return  # every job has one agent left, and the next pass over this node sees that plan
    tree.branches[state.depth] = chosen
    line = min(state.depth, len(tree.saved_multipliers) - 1)
    for at, row in enumerate(tree.rows):
        tree.saved_multipliers[line, at] = row.multiplier
    state.depth += 1
    for item in items:
        if item.job == tree.pairs[chosen].job and item.pair != chosen:
            tree.dropped[item.pair] = min(tree.dropped[item.pair], state.depth)


@helper
def _backtrack(tree: BandTree) -> None:
    """Returns to the parent node, and forbids there the pair that it branched on."""
    depth = tree.state.depth = tree.state.depth - 1
    if depth < 0:
        return
    for pair in range(len(tree.dropped)):
        tree.dropped[pair] = NOT_DROPPED if tree.dropped[pair] > depth else tree.dropped[pair]
    tree.dropped[tree.branches[depth]] = depth
    line = min(depth, len(tree.saved_multipliers) - 1)
    for at, row in enumerate(tree.rows):
        row.multiplier = tree.saved_multipliers[line, at]
