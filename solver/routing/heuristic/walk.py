"""One plan under annealing: the kernel's arrays, and the way in and out of them."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.engine.archive import Wanted
from solver.engine.plan import Column
from solver.fairness.measures import Measure
from solver.routing.heuristic import kernel
from solver.routing.heuristic.kernel import State, Terrain
from solver.routing.model import NO_LIMIT, RoutingModel

Routes = Sequence[Sequence[int]]

NEAREST = 128  # a ruin looks no further than this for other routes
MEMORY_CELLS = 1 << 20  # 8 MB for each walk
FIRST_PRICE, FIRST_FINE = 0.2, 10.0  # times the usual: a walk starts cheap and valid
# Above this many usual prices the heat rises with the price's root. Where the budget is ample,
# the walk would otherwise freeze with money unspent.
FREEZING_PRICE = 3.0
# While the plan costs under this share of the budget, the price also doubles every so many steps.
AMPLE, DOUBLING = 0.97, 2000
WORKLOADS = {
    "distance": kernel.COST,
    "duration": kernel.DURATION,
    "load": kernel.LOAD,
    "stops": kernel.SIZE,
}


class Landscape:
    """What all the walks on one model share."""

    def __init__(self, model: RoutingModel, measure: Measure) -> None:
        self.model = model
        cost, places = model.cost, model.stops + 1
        cost_to = cost if model.symmetric else np.ascontiguousarray(cost.T)
        near = _nearest(cost, cost_to)
        self.usual_leg = _usual_leg(cost, near)
        usual_time = _usual_leg(model.time, near)
        usual_demand = max(1.0, float(model.demand[1:].mean()))
        usual = {"distance": self.usual_leg, "duration": usual_time, "load": usual_demand}
        usual_work = usual.get(model.balance, 1.0)
        codes = np.random.default_rng(0).integers(1, 1 << 62, places)
        self.priced = _priced(measure)
        # The kernel prices a band in workload, and any other measure in its own unit.
        heaviest = self.heaviest_weight = max(1, *map(abs, measure.weights))
        self.terrain = Terrain(
            cost=cost,
            cost_to=cost_to,
            time=model.time,
            near=near,
            stops=np.array([model.demand, model.service, codes, cost[0] + cost_to[0]]),
            weights=np.array(measure.weights, np.int64),
            capacity=model.capacity,
            max_duration=model.max_duration,
            workload=WORKLOADS[model.balance],
            timed=model.time is not cost,
            any_order=model.any_order,
            usual_work=usual_work,
            usual_price=self.usual_leg
            / usual_work
            / (heaviest if self.priced == kernel.MEASURE else 1),
            usual_load_fine=self.usual_leg / usual_demand,
            usual_time_fine=self.usual_leg / usual_time,
        )


class Walk:
    def __init__(self, landscape: Landscape, seed: Sequence[int]) -> None:
        self._landscape, self._terrain = landscape, landscape.terrain
        self._aimed_at = 0
        self.random = np.random.default_rng(seed)
        stops, routes = landscape.model.stops, landscape.model.vehicles
        remembered = kernel.KNOWN_STOPS + min(stops, 3 * stops // routes + 4)
        self._state = State(
            paths=np.zeros((routes, stops + 2), np.int64),
            figures=np.zeros((routes, kernel.CODE + 1), np.int64),
            old_paths=np.zeros((routes, stops + 2), np.int64),
            old_figures=np.zeros((routes, kernel.CODE + 1), np.int64),
            by_stop=np.zeros((kernel.BACKWARD + 1, stops + 2), np.int64),
            by_route=np.zeros((kernel.RANKED + 1, routes), np.int64),
            memory=np.zeros((MEMORY_CELLS // remembered, remembered), np.int64),
            found=np.zeros(stops + routes, np.int64),
            counts=np.zeros(kernel.CHEAP_STEPS + 1, np.int64),
            dials=np.zeros(kernel.RECORD + 1),
            slopes=np.zeros((3, routes)),
        )
        self._state.by_route[kernel.RANKED] = np.arange(routes)
        self._state.counts[[kernel.FOUND_COST, kernel.FOUND_UNFAIRNESS]] = kernel.NOT_FOUND

    @property
    def steps(self) -> int:
        return int(self._state.counts[kernel.STEP])

    @property
    def routes(self) -> list[tuple[int, ...]]:
        """The plan as it stands, which may break any limit."""
        return [tuple(path[1 : 1 + path[1:].argmin()].tolist()) for path in self._state.paths]

    def _reset_dials(self) -> None:
        dials, terrain = self._state.dials, self._terrain
        dials[kernel.PRICE] = FIRST_PRICE * terrain.usual_price
        dials[kernel.LOAD_FINE] = FIRST_FINE * terrain.usual_load_fine
        dials[kernel.TIME_FINE] = FIRST_FINE * terrain.usual_time_fine

    def start_from(self, routes: Routes, *, keep_dials: bool = False) -> None:
        if not keep_dials:
            self._reset_dials()
        for index, route in enumerate(routes):
            self._state.paths[index, 1 : len(route) + 2] = (*route, 0)

    def start_afresh(self) -> None:
        """Inserts every stop, the farthest first."""
        state, stops = self._state, self._landscape.model.stops
        self._reset_dials()
        state.paths[:, 1] = 0
        state.by_stop[kernel.HOME] = -1
        state.by_stop[kernel.OUT, :stops] = 1 + np.argsort(
            -self._terrain.stops[kernel.ROUND_TRIP, 1:]
        )
        state.counts[kernel.OUTS] = stops
        kernel.insert_all(self._terrain, state)

    def advance(
        self,
        heat: float,
        aim: tuple[int, int] | None,
        wanted: Wanted,
        steps: tuple[int, int],
        halt: Ints,
    ) -> None:
        """Walks on, and keeps the best plan that it meets under `wanted` for `take_news`.

        `heat` is in usual legs. `aim` is a budget and the unfairness to beat within it, or None to
        seek low cost alone. News ends the walk after the first count of `steps`; else the second.
        """
        state, landscape = self._state, self._landscape
        state.dials[kernel.HEAT] = heat * landscape.usual_leg
        if aim:
            self._take_aim(*aim)
        priced = landscape.priced if aim else kernel.NOTHING
        seed = int(self.random.integers(1 << 31))
        kernel.anneal(self._terrain, state, priced, np.array(wanted), *steps, seed, halt)

    def _take_aim(self, budget: int, record: int) -> None:
        dials, counts = self._state.dials, self._state.counts
        if self._state.figures[:, kernel.COST].sum() < AMPLE * budget:
            dials[kernel.PRICE] *= 2 ** (min(self.steps - self._aimed_at, DOUBLING) / DOUBLING)
        self._aimed_at = self.steps
        price = dials[kernel.PRICE] / self._terrain.usual_price
        dials[kernel.HEAT] *= max(1.0, price / FREEZING_PRICE) ** 0.5
        if counts[kernel.FOUND_COST] <= budget:  # news that has yet to be taken
            record = min(record, counts[kernel.FOUND_UNFAIRNESS])
        dials[kernel.BUDGET] = budget
        dials[kernel.RECORD] = record / self._landscape.heaviest_weight

    def take_news(self) -> list[tuple[int, ...]] | None:
        state = self._state
        if state.counts[kernel.FOUND_COST] == kernel.NOT_FOUND:
            return None
        state.counts[[kernel.FOUND_COST, kernel.FOUND_UNFAIRNESS]] = kernel.NOT_FOUND
        found, ends = state.found.tolist(), np.flatnonzero(state.found == 0).tolist()
        return [
            tuple(found[start + 1 : end]) for start, end in zip([-1, *ends], ends, strict=False)
        ]

    def learn(self, route: Column) -> None:
        """Takes a better order for a stop set, now and whenever the set is met again."""
        state, size = self._state, len(route.items)
        code = np.bitwise_xor.reduce(self._terrain.stops[kernel.STOP_CODE, list(route.items)])
        state.paths[state.figures[:, kernel.CODE] == code, 1 : size + 1] = route.items
        known = state.memory[code % len(state.memory)]
        if kernel.KNOWN_STOPS + size <= len(known):
            known[: kernel.KNOWN_STOPS + size] = (code, route.cost, size, 1, *route.items)


def _priced(measure: Measure) -> int:
    """Range and longest ignore most routes, so a band stands in, which guides them all."""
    first, *others = measure.weights
    if first > 0 and not any(others):
        return kernel.CEILING
    if first > 0 and others[-1] == -first and not any(others[:-1]):
        return kernel.BAND
    return kernel.MEASURE


def _nearest(cost: Ints, cost_to: Ints) -> Ints:
    count = min(NEAREST, len(cost) - 1)
    near = np.ones((len(cost), count), np.int64)
    for stop in range(1, len(cost)):
        apart = cost[stop, 1:] + cost_to[stop, 1:]
        apart[stop - 1] = -1
        closest = np.argpartition(apart, count - 1)[:count]
        near[stop] = 1 + closest[np.argsort(apart[closest], kind="stable")]
    return near


def _usual_leg(legs: Ints, near: Ints) -> float:
    """The mean leg from a stop to the five nearest that are not at the same spot."""
    lengths = np.take_along_axis(legs[1:], near[1:], axis=1)
    chosen = lengths[(lengths > 0) & ((lengths > 0).cumsum(axis=1) <= 5)]
    return float(chosen.mean()) if chosen.size else max(1.0, float(legs[0].mean()))


def warm_up() -> None:
    """Compiles the kernels."""
    legs, nothing = 1 - np.eye(3, dtype=np.int64), np.zeros(3, np.int64)
    model = RoutingModel(legs, legs, nothing, nothing, 0, NO_LIMIT, 1, "distance", any_order=False)
    walk = Walk(Landscape(model, Measure.named("range", 1)), [0])
    walk.start_afresh()
    walk.advance(1.0, None, Wanted(nothing, nothing), (0, 0), nothing)
