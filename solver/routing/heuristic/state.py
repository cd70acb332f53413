"""What the annealing kernel knows and keeps."""

from typing import NamedTuple

from solver.arrays import Floats, Ints, Record, Records, record_type
from solver.routing.rules import SEGMENT_FIELDS, Rules

NOT_FOUND = 1 << 62
# What the price is put on: nothing, workload outside a band or above a ceiling, or the measure.
NOTHING, BAND, CEILING, MEASURE = range(4)

# `code` is its stops' codes, xor-ed together, and names the set. `broken` has a bit for each rule.
ROUTE = record_type(SEGMENT_FIELDS, i8="workload code broken marked_at", b1="is_touched")
STOP = record_type(i8="route changed_at code round_trip")
# The best order met for a stop set. One that came with a proof `is_kept`.
KNOWN_ORDER = record_type(SEGMENT_FIELDS, i8="code", b1="is_kept")
COUNTERS = record_type(i8="step touched removed cheap_steps found_cost found_unfairness")
# `low` and `high` are the band, and `best` is the unfairness to beat.
PARAMETERS = record_type(f8="temperature price budget best low high steepness", i8="priced seed")
# For each rule: the penalty for a unit of excess, and the steps of this epoch that kept it.
PENALTY = record_type(f8="weight usual", i8="kept_steps")


class SearchData(NamedTuple):
    """What all chains on one model share."""

    rules: Rules
    cost_to: Ints  # the costs transposed, so that both are read along a row
    near: Ints  # for each stop: itself, then the others from the nearest
    weights: Ints
    any_order: bool
    usual_work: float  # the workload that a stop adds, roughly
    usual_price: float  # the cost of a unit of workload, roughly


class SearchState(NamedTuple):
    paths: Ints  # a row for each route, with the depot at both ends
    routes: Records
    old_paths: Ints  # of the routes touched in this step
    old_routes: Records
    touched: Ints
    ranked: Ints  # the routes, from the largest workload
    stops: Records
    removed: Ints
    scratch: Ints  # three rows as long as a path
    known: Records  # a hash table by code,
    known_paths: Ints  # with each order's stops
    found: Ints  # the best improvement since the last report: each route's stops, then a 0
    counters: Record
    parameters: Record
    penalties: Records
    slopes: Floats  # of the measure, at the ranked workloads: rows of workload, value, slope
