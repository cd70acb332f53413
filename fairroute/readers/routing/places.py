"""What every routing form gives, before matrices, speed and the current plan are applied."""

from dataclasses import dataclass, field

from fairroute.readers.routing.metrics import PLANE, Metric
from solver.arrays import Flags, Floats
from solver.routing.problem import Geometry


@dataclass(frozen=True)
class CurrentRoutes:
    routes: list[list[int]]  # positions in the file's order
    drivers: tuple[str, ...] = ()  # one for each route, or none
    is_ordered: bool = True


@dataclass(kw_only=True)
class Places:
    """The depot and the stops in the file's order, with figures in the user's units."""

    ids: list[str]
    names: list[str]
    depot: int
    demand: Floats
    service: Floats | None = None
    points: Floats | None = None  # what `metric` measures
    metric: Metric = PLANE
    matrix: Floats | None = None  # the file's own distances, which rule over the points
    display: Floats | None = None  # where places are drawn, if not at their points
    geometry: Geometry = "planar"
    length_label: str = ""  # of the points or the file's own distances
    load_label: str = ""
    time_label: str = ""  # of the service times
    capacity: float | None = None
    vehicles: int | None = None
    max_duration: float | None = None
    current: CurrentRoutes | None = None
    name: str = ""
    # Each column that a matrix may know the places by, under its header.
    other_labels: dict[str, list[str]] = field(default_factory=dict)
    impassable: Flags | None = None  # legs that a matrix marks so, in the solver's order

    @property
    def order(self) -> list[int]:
        """Positions in the solver's order: the depot, then the stops as the file has them."""
        return [self.depot, *(place for place in range(len(self.ids)) if place != self.depot)]

    @property
    def ordered_service(self) -> Floats | None:
        return None if self.service is None else self.service[self.order]
