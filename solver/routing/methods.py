"""Which method can take which model. The heuristic search and tours take every one."""

import enum

from solver.routing.model import RoutingModel

MOST_LISTED_STOPS = 64  # a set of stops is one machine word
LONG_ROUTE = 40  # stops; such a route's proof may take a tenth of a second, or far more


class Method(enum.Enum):
    ENUMERATION = enum.auto()
    LABELLING = enum.auto()  # unless the options ask for it by name
    PYVRP = enum.auto()
    RECOMBINATION = enum.auto()


MOST_STOPS = {
    Method.ENUMERATION: MOST_LISTED_STOPS,
    Method.LABELLING: 150,  # past this, not even the first node ends in a time that anyone waits
    Method.PYVRP: 3000,  # its set-up cannot be stopped, and past this takes over a second
}


def supports(method: Method, model: RoutingModel) -> bool:
    if method is Method.RECOMBINATION:  # long routes of different plans hardly ever fit together
        return not has_long_routes(model)
    return model.stops <= MOST_STOPS[method]


def has_long_routes(model: RoutingModel) -> bool:
    return model.stops > LONG_ROUTE * model.vehicles
