import pytest

from solver.engine.archive import Goal
from solver.options import Options
from solver.routing.priced.search import PricedSearch
from solver.routing.tsp import Tours
from tests.solver.priced import cases, naive

METHODS = [
    (formulation, branching, pricing)
    for formulation in ("cost", "vehicle", "last-customer", "order")
    for branching in ("range", "classical")
    for pricing in ("labelling", "list")
    if (formulation, branching) != ("cost", "classical")
]


def prepared(instance, measure, percent=25, **method):
    archive = cases.archive_for(measure, percent)
    return archive, PricedSearch(instance, measure, archive, Tours(instance), Options(**method))


def check_seed(seed, formulation, branching, pricing, **shape):
    instance = cases.routing_instance(seed, **shape)
    two_ended = formulation in ("vehicle", "last-customer")
    measure = cases.measure_for(seed, instance.vehicles, two_ended)
    method = {"formulation": formulation, "branching": branching, "pricing": pricing}
    archive, search = prepared(instance, measure, alpha=(None, 0, 0.3)[seed % 3], **method)
    points = naive.routing_points(instance, measure.weights)
    # Every fifth search starts with no plan at all.
    for goal in [Goal.EFFICIENT] * bool(seed % 5) + [Goal.FAIR if seed % 4 else Goal.FRONTIER]:
        search.run(goal, cases.control())
        cases.assert_as_brute_force(archive, goal, points)


@pytest.mark.parametrize("method", METHODS, ids="-".join)
def test_every_method_gives_brute_forces_plans(method):
    first = 100 * METHODS.index(method)
    for seed in range(first, first + 10):
        check_seed(seed, *method)
