"""A routing problem as the user gave it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from solver.arrays import Floats, Ints, whole_numbers
from solver.errors import InputError
from solver.units import Unit

Geometry = Literal["geographic", "planar", "schematic"]


@dataclass(frozen=True, eq=False)
class RoutingProblem:
    """Place 0 is the depot and places 1 to n are the stops. Figures are whole steps of their unit.

    Without `travel_time`, a leg takes as many time steps as it has distance steps. A constant
    speed is therefore a choice of `time_unit`: metres at 30 km/h are Unit(500, "min").
    """

    distance: Ints  # row = from
    demand: Ints  # one for each place, the depot's being 0
    capacity: int | None = None  # None: it does not bind, unless the options give one
    vehicles: int | None = None
    service: Ints | None = None
    travel_time: Ints | None = None
    max_duration: int | None = None
    ids: tuple[str, ...] = ()  # unique; they stand for places in results. Default: "0", "1", ...
    names: tuple[str, ...] = ()  # what pages call the places. Default: the ids
    coordinates: Floats | None = None  # x and y, or longitude and latitude
    geometry: Geometry = "planar"
    distance_unit: Unit = field(default_factory=Unit)
    load_unit: Unit = field(default_factory=Unit)
    time_unit: Unit = field(default_factory=Unit)
    current: tuple[tuple[int, ...], ...] | None = None  # today's routes, which may break any rule
    name: str = ""
    warnings: tuple[str, ...] = ()  # what the file holds that no plan honours
    notes: tuple[str, ...] = ()  # how the file was understood, such as its rounding
    drivers: tuple[str, ...] = ()  # who drives each route of `current`, where the file says
    current_is_ordered: bool = True  # False: the file has no sequence, so the order is its rows'

    def __post_init__(self) -> None:
        places = len(self.distance)
        if places < 2:
            raise InputError("There is nothing to visit; give a depot and at least one stop.")
        square, line = (places, places), (places,)
        self._set("distance", whole_numbers(self.distance, "the distances", square))
        self._set("demand", whole_numbers(self.demand, "the demands", line))
        if self.service is not None:
            self._set("service", whole_numbers(self.service, "the service times", line))
        if self.travel_time is not None:
            self._set("travel_time", whole_numbers(self.travel_time, "the travel times", square))
        if self.demand[0]:
            raise InputError("The depot has a demand; set it to 0.")
        self._set("ids", tuple(self.ids) or tuple(str(place) for place in range(places)))
        self._set("names", tuple(self.names) or self.ids)
        if len(set(self.ids)) != places or len(self.ids) != places or len(self.names) != places:
            raise InputError(f"Give {places} names and {places} different ids, the depot's first.")
        if self.coordinates is not None:
            self._set("coordinates", np.asarray(self.coordinates, np.float64))
            if self.coordinates.shape != (places, 2):
                raise InputError(f"Give {places} pairs of coordinates, the depot's first.")
        if any(not 0 < stop < places for route in self.current or () for stop in route):
            raise InputError(f"The current plan names an unknown stop; use 1 to {places - 1}.")
        if self.drivers and len(self.drivers) != len(self.current or ()):
            raise InputError("Give one driver for each route of the current plan, or none.")

    @property
    def stops(self) -> int:
        return len(self.distance) - 1

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)
