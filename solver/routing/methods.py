"""Which method can take which model. The heuristic search and tours take every one."""

import enum

from solver.routing.model import RoutingModel

MOST_LISTED_STOPS = 64  # a set of stops is one machine word
MOST_LABELLED_STOPS = 150  # past this, not even the first node ends in a time that anyone waits
MOST_PYVRP_STOPS = 3000  # its set-up cannot be stopped, and past this takes over a second
LONG_ROUTE = 40  # stops; such a route's proof may take a tenth of a second, or far more


class Method(enum.Enum):
    ENUMERATION = enum.auto()
    LABELLING = enum.auto()  # unless the options ask for it by name
    PYVRP = enum.auto()
    RECOMBINATION = enum.auto()


def supports(method: Method, model: RoutingModel) -> bool:
    match method:
        case Method.ENUMERATION:
            return model.stops <= MOST_LISTED_STOPS
        case Method.LABELLING:
            return model.stops <= MOST_LABELLED_STOPS
        case Method.PYVRP:
            return model.stops <= MOST_PYVRP_STOPS
        case Method.RECOMBINATION:  # long routes of different plans hardly ever fit together
            return not has_long_routes(model)


def has_long_routes(model: RoutingModel) -> bool:
    return model.stops > LONG_ROUTE * model.vehicles
