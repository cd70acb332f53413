"""Keeps the routes' figures true as a step edits them, and lets a refused step be undone."""

from solver.arrays import Record
from solver.kernels import inlined
from solver.routing.heuristic.state import SearchData, SearchState
from solver.routing.paths import copy_path
from solver.routing.rules import Rules, Segment, excess, measure, workload, write


@inlined
def store(rules: Rules, route: Record, segment: Segment) -> None:
    write(route, segment)
    over, broken = excess(rules, segment), 0
    for rule in range(len(over)):
        broken |= (over[rule] > 0) << rule
    route.workload, route.broken = workload(rules, segment), broken


@inlined
def remeasure(data: SearchData, state: SearchState, index: int) -> None:
    route, path, code = state.routes[index], state.paths[index], 0
    store(data.rules, route, measure(data.rules, path))
    for position in range(1, route.size + 1):
        code ^= state.stops[path[position]].code
    route.code = code


@inlined
def touch(state: SearchState, index: int) -> None:
    """Saves a route before its first change in this step."""
    if not state.routes[index].is_touched:
        state.routes[index].is_touched = True
        state.touched[state.counters.touched] = index
        state.counters.touched += 1
        state.old_routes[index] = state.routes[index]
        copy_path(state.paths[index], state.old_paths[index], state.routes[index].size + 2)


@inlined
def restore(state: SearchState, index: int) -> None:
    state.routes[index] = state.old_routes[index]
    copy_path(state.old_paths[index], state.paths[index], state.routes[index].size + 2)


@inlined
def locate_stops(state: SearchState, index: int) -> None:
    for position in range(1, state.routes[index].size + 1):
        state.stops[state.paths[index, position]].route = index


@inlined
def mark_changed(state: SearchState, *places: int) -> None:
    """Re-sequencing looks only around the stops whose legs have changed in this step."""
    for place in places:
        state.stops[place].changed_at = state.counters.step
