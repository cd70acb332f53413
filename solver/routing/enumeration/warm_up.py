"""Runs every kernel of the list search once on a tiny problem, which compiles and caches it."""

import math

import numpy as np

from solver.engine.archive import Archive, Goal
from solver.engine.control import Control
from solver.fairness.measures import Measure
from solver.routing.enumeration.cuts import capacity_cuts
from solver.routing.enumeration.prices import Prices
from solver.routing.enumeration.pruned import PrunedLister
from solver.routing.enumeration.search import ListSearch
from solver.routing.enumeration.sets import fleet_of
from solver.routing.model import NO_LIMIT, RoutingModel
from solver.routing.tours.shortest import Tours


def warm_up() -> None:
    places = np.arange(6, dtype=np.int64)
    legs, ones = np.abs(places[:, None] ** 2 - places**2), np.minimum(places, 1)
    model = RoutingModel(legs, legs, ones, ones, 3, NO_LIMIT, 2, "distance", any_order=True)
    measure, control = Measure.named("range", 2), Control(math.inf)
    for few_cells in (0, 1000):
        archive = Archive(measure, lambda least_cost: 1000)
        search = ListSearch(model, measure, archive, Tours(model), few_cells)
        search.run(Goal.EFFICIENT, control)
        search.run(Goal.FAIR, control)
    fleet = fleet_of(model)
    assert fleet
    PrunedLister(model, fleet).aim(Prices.of_stops(np.ones(5)), (1, 50), True, control, True)
    capacity_cuts(np.ones(1, np.uint64), np.ones(1), ones[1:], 3)
