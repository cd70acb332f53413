"""Plain twins of what the annealing kernels build and keep. They import nothing from the solver."""

from tests.solver.naive import along, duration, load, workload


def route_figures(sample, route):
    """Cost, duration, load, stops, workload, and a bit for overload and one for overtime."""
    carried, taken = load(sample, route), duration(sample, route)
    broken = (carried > sample.capacity) + 2 * (taken > sample.max_duration)
    return along(sample.cost, route), taken, carried, len(route), workload(sample, route), broken


def cheapest_insertion(sample):
    """One route, built from the farthest stop inwards."""
    route = ()
    for stop in sorted(range(1, sample.stops + 1), key=lambda s: -along(sample.cost, [s])):
        choices = [(*route[:leg], stop, *route[leg:]) for leg in range(len(route) + 1)]
        route = min(choices, key=lambda one: along(sample.cost, one))
    return route
