"""Problems to submit, and a check of their plans that owes nothing to the solver."""

import itertools
import math
import random

from fairroute.readers import Source


class Deliveries:
    """Random stops of demand 1, with one spare place on each vehicle."""

    def __init__(self, stops, vehicles, seed=1):
        chance = random.Random(seed)
        self.places = [(chance.randrange(10**5), chance.randrange(10**5)) for _ in range(stops + 1)]
        self.vehicles = vehicles
        self.capacity = stops // vehicles + 1

    @property
    def text(self):
        nodes = range(1, len(self.places) + 1)
        lines = [
            "TYPE: CVRP",
            f"DIMENSION: {len(self.places)}",
            f"VEHICLES: {self.vehicles}",
            f"CAPACITY: {self.capacity}",
            "EDGE_WEIGHT_TYPE: EUC_2D",
            "NODE_COORD_SECTION",
            *(f"{node} {x} {y}" for node, (x, y) in zip(nodes, self.places, strict=True)),
            "DEMAND_SECTION",
            *(f"{node} {int(node > 1)}" for node in nodes),
            "DEPOT_SECTION\n1\n-1\nEOF",
        ]
        return "\n".join(lines)

    @property
    def source(self):
        return Source("deliveries.vrp", self.text.encode())

    def check(self, result):
        for plan in (result["efficient"], result["fair"]):
            routes = [[int(stop) - 1 for stop in route["stops"]] for route in plan["routes"]]
            assert len(routes) == self.vehicles
            assert all(0 < len(route) <= self.capacity for route in routes)
            assert sorted(itertools.chain(*routes)) == list(range(1, len(self.places)))
            assert plan["total"] == sum(map(self._length, routes)) <= result["limit"]

    def _length(self, route):
        legs = itertools.pairwise(self.places[place] for place in (0, *route, 0))
        return sum(int(math.dist(*leg) + 0.5) for leg in legs)


SMALL = Deliveries(stops=7, vehicles=2)
LARGE = Deliveries(stops=150, vehicles=8)
# No proof can end this run. Its budget is a total, so a cheaper plan never tightens it.
ENDLESS = {"objective": "gini", "budget": 4 * 10**6, "time_limit": 600, "threads": 1}
