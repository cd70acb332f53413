"""One plan under annealing: the kernel's arrays, and the way in and out of them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.arrays import Ints, records
from solver.engine.archive import Wanted
from solver.measures import Measure
from solver.routing.heuristic import state as layout
from solver.routing.heuristic.anneal import anneal, insert_all
from solver.routing.heuristic.state import NOT_FOUND, SearchData, SearchState
from solver.routing.model import Routes, RoutingModel, Stops
from solver.routing.rules import write

NEAREST = 128  # a ruin looks no further than this for other routes
MEMORY_CELLS = 1 << 20  # 8 MB of known orders for each chain
FIRST_PRICE, FIRST_PENALTY = 0.2, 10.0  # times the usual: a chain starts cheap and valid
# Above this many usual prices the temperature rises with the price's root. Where the budget is
# ample, the chain would otherwise freeze with money unspent.
FREEZING_PRICE = 3.0
# While the plan costs under this share of the budget, the price also doubles every so many steps.
AMPLE, DOUBLING = 0.97, 2000

Aim = tuple[int, int] | None  # a budget and the unfairness to beat within it, or else low cost


class SearchSpace:
    """What all the chains on one model share: neighbours, and the usual size of each figure."""

    def __init__(self, model: RoutingModel, measure: Measure) -> None:
        self.model, self.priced, rules = model, _priced(measure), model.rules
        cost_to = rules.cost if model.symmetric else np.ascontiguousarray(rules.cost.T)
        near = model.nearest(NEAREST)
        self.usual_leg = leg = _usual_leg(rules.cost, near)
        time, demand = _usual_leg(rules.time, near), max(1.0, float(rules.demand[1:].mean()))
        self.usual_penalties = leg / demand, leg / time  # for each part of `rules.excess`
        work = (leg, time, demand, 1.0)[rules.balance]
        # The kernel prices a band in workload, and any other measure in its own unit.
        self.heaviest_weight = max(1, *map(abs, measure.weights))
        price = leg / work / (self.heaviest_weight if self.priced == layout.MEASURE else 1)
        self.data = SearchData(rules, cost_to, near, measure.vector, model.any_order, work, price)


class Chain:
    def __init__(self, space: SearchSpace, seed: Sequence[int]) -> None:
        self._space, self.random, self._aimed_at = space, np.random.default_rng(seed), 0
        self._state = state = _blank_state(space)
        self._counters, self._parameters = state.counters, state.parameters
        self._counters.found_cost = self._counters.found_unfairness = NOT_FOUND

    @property
    def steps(self) -> int:
        return int(self._counters.step)

    @property
    def routes(self) -> list[Stops]:
        """The plan as it stands, which may break any limit."""
        return [tuple(path[1 : 1 + path[1:].argmin()].tolist()) for path in self._state.paths]

    def start_from(self, routes: Routes, *, keep_weights: bool = False) -> None:
        if not keep_weights:
            self._parameters.price = FIRST_PRICE * self._space.data.usual_price
            self._state.penalties["weight"] = FIRST_PENALTY * self._state.penalties["usual"]
        for index, route in enumerate(routes):
            self._state.paths[index, 1 : len(route) + 2] = (*route, 0)

    def start_afresh(self) -> None:
        """Inserts every stop, the farthest first."""
        state = self._state
        self.start_from([()] * len(state.routes))
        state.stops["route"], state.removed[:] = -1, 1 + np.argsort(-state.stops["round_trip"][1:])
        self._counters.removed, self._parameters.priced = len(state.removed), layout.NOTHING
        self._parameters.seed = self.random.integers(1 << 31)
        insert_all(self._space.data, state)

    def advance(
        self, temperature: float, aim: Aim, wanted: Wanted, steps: tuple[int, int], halt: Ints
    ) -> None:
        """Anneals on, and keeps the best `wanted` plan that it meets for `take_improvement`.

        `temperature` is in usual legs. It stops after the first count of `steps` if a better plan
        was found, else after the second.
        """
        self._parameters.temperature = temperature * self._space.usual_leg
        self._parameters.priced = self._space.priced if aim else layout.NOTHING
        if aim:
            self._take_aim(*aim)
        self._parameters.seed = self.random.integers(1 << 31)
        anneal(self._space.data, self._state, wanted, steps, halt)

    def take_improvement(self) -> list[Stops] | None:
        if self._counters.found_cost == NOT_FOUND:
            return None
        self._counters.found_cost = self._counters.found_unfairness = NOT_FOUND
        found, ends = self._state.found.tolist(), np.flatnonzero(self._state.found == 0).tolist()
        return [tuple(found[start + 1 : end]) for start, end in pairwise([-1, *ends])]

    def learn(self, order: Stops) -> None:
        """Takes a better order for a stop set, now and whenever the set is met again."""
        state, code = self._state, np.bitwise_xor.reduce(self._state.stops["code"][list(order)])
        state.paths[state.routes["code"] == code, 1 : len(order) + 1] = order
        slot = code % len(state.known)
        if len(order) <= len(state.known_paths[slot]):
            write(state.known[slot], self._space.model.route(order))
            state.known[slot].code, state.known[slot].is_kept = code, True
            state.known_paths[slot, : len(order)] = order

    def _take_aim(self, budget: int, best: int) -> None:
        parameters, counters = self._parameters, self._counters
        if self._state.routes["cost"].sum() < AMPLE * budget:
            parameters.price *= 2 ** (min(self.steps - self._aimed_at, DOUBLING) / DOUBLING)
        self._aimed_at, price = self.steps, parameters.price / self._space.data.usual_price
        parameters.temperature *= max(1.0, price / FREEZING_PRICE) ** 0.5
        if counters.found_cost <= budget:  # an improvement that has yet to be taken
            best = min(best, counters.found_unfairness)
        parameters.budget, parameters.best = budget, best / self._space.heaviest_weight


def _blank_state(space: SearchSpace) -> SearchState:
    count, vehicles, cost = space.model.stops, space.model.vehicles, space.model.cost
    remembered = min(count, 3 * count // vehicles + 4)  # stops of an order
    slots = MEMORY_CELLS // (remembered + 4)
    codes = np.random.default_rng(0).integers(1, 1 << 62, count + 1)
    return SearchState(
        paths=np.zeros((vehicles, count + 2), np.int64),
        routes=np.zeros(vehicles, layout.ROUTE),
        old_paths=np.zeros((vehicles, count + 2), np.int64),
        old_routes=np.zeros(vehicles, layout.ROUTE),
        touched=np.zeros(vehicles, np.int64),
        ranked=np.arange(vehicles),
        stops=records(layout.STOP, count + 1, code=codes, round_trip=cost[0] + cost[:, 0]),
        removed=np.zeros(count, np.int64),
        scratch=np.zeros((3, count + 2), np.int64),
        known=np.zeros(slots, layout.KNOWN_ORDER),
        known_paths=np.zeros((slots, remembered), np.int64),
        found=np.zeros(count + vehicles, np.int64),
        counters=records(layout.COUNTERS, 1)[0],
        parameters=records(layout.PARAMETERS, 1)[0],
        penalties=records(layout.PENALTY, len(space.usual_penalties), usual=space.usual_penalties),
        slopes=np.zeros((3, vehicles)),
    )


def _priced(measure: Measure) -> int:
    """Range and longest ignore most routes, so a band stands in, which guides them all."""
    first, *others = measure.weights
    if first > 0 and not any(others):
        return layout.CEILING
    if first > 0 and others[-1] == -first and not any(others[:-1]):
        return layout.BAND
    return layout.MEASURE


def _usual_leg(legs: Ints, near: Ints) -> float:
    """The mean leg from a stop to the five nearest that are not at the same spot."""
    lengths = np.take_along_axis(legs[1:], near[1:], axis=1)
    chosen = lengths[(lengths > 0) & ((lengths > 0).cumsum(axis=1) <= 5)]
    return float(chosen.mean()) if chosen.size else max(1.0, float(legs[0].mean()))
