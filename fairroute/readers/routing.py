"""From the places of any routing form to the solver's problem."""

import numpy as np

from fairroute.readers import legs
from fairroute.readers.places import Places
from fairroute.readers.reading import Reading
from fairroute.readers.scaling import to_steps
from solver import RoutingProblem, Unit


def routing_problem(places: Places, reading: Reading) -> RoutingProblem:
    order = places.order
    if places.matrix is not None:
        distance, unit = legs.given_distances(places.matrix[np.ix_(order, order)], "", reading)
    else:
        distance, unit = legs.measured_distances(places, reading)
    times = legs.times_from_distance(distance, unit, places, reading)
    demand, steps = to_steps(places.demand[order], "demands", reading)
    return RoutingProblem(
        distance=distance,
        demand=demand,
        capacity=places.capacity and int(places.capacity * steps),
        vehicles=places.vehicles,
        service=times.service,
        max_duration=places.max_duration and int(places.max_duration * times.unit.steps),
        ids=tuple(places.ids[place] for place in order),
        coordinates=None if places.points is None else places.points[order],
        geometry=places.geometry,
        distance_unit=unit,
        load_unit=Unit(steps),
        time_unit=times.unit,
        name=places.name or reading.name,
        warnings=tuple(reading.warnings),
        notes=tuple(reading.notes),
    )
