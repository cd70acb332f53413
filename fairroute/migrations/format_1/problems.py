"""What the readers took from the solver: its problems, their units and their checks."""

import math
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]

Floats = NDArray[np.float64]

Flags = NDArray[np.bool_]

LARGEST_FIGURE = 10**10

Number = int | float

Figure = str | int | float | Decimal

MOST_DIGITS = 18

Geometry = Literal["geographic", "planar", "schematic"]


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause and the fix."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option  # the field at fault, so that a form can point at it


@dataclass(frozen=True)
class Unit:
    """`steps` solver integers make one of the user's units: Unit(1000, "km") counts metres."""

    steps: int | Fraction = 1
    label: str = ""

    def show(self, value: int) -> Number:
        """A solver integer in the user's unit."""
        return int(value) if self.steps == 1 else float(Fraction(int(value)) / self.steps)

    def text(self, value: int) -> str:
        """A solver integer as a message shows it, such as "1,234.5 km"."""
        digits = max(3, len(str(math.ceil(self.steps))) - 1)
        figure = f"{self.show(value):,.{digits}f}".rstrip("0").rstrip(".")
        return f"{figure} {self.label}".strip()

    def floor(self, amount: Decimal | Fraction | int) -> int:
        """The largest solver integer that does not pass `amount`."""
        return math.floor(Fraction(amount) * self.steps)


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
    ids: tuple[
        str, ...
    ] = ()  # unique; they stand for the places in results. Default: "0", "1", ...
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

    @property
    def stops(self) -> int:
        return len(self.distance) - 1

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False)
class AssignmentProblem:
    """Rows are agents and columns are jobs. Figures are whole steps of their unit."""

    profit: Ints  # costs, where `sense` is "min"
    use: Ints
    capacity: Ints
    allowed: Flags | None = None  # None: any agent may take any job
    sense: Literal["max", "min"] = "max"
    agents: tuple[str, ...] = ()  # unique names. Default: "1", "2", ...
    jobs: tuple[str, ...] = ()
    profit_unit: Unit = field(default_factory=Unit)
    use_unit: Unit = field(default_factory=Unit)
    current: tuple[tuple[int, ...], ...] | None = None  # each agent's jobs today, by column
    name: str = ""
    warnings: tuple[str, ...] = ()  # what the file holds that no plan honours
    notes: tuple[str, ...] = ()  # how the file was understood

    def __post_init__(self) -> None:
        self._set("profit", whole_numbers(self.profit, "the profits"))
        shape = self.profit.shape
        if len(shape) != 2 or 0 in shape:
            raise InputError("Give the profits as a table of at least one agent by one job.")
        self._set("use", whole_numbers(self.use, "the resource use", shape))
        self._set("capacity", whole_numbers(self.capacity, "the capacities", shape[:1]))
        if self.allowed is not None:
            self._set("allowed", np.array(self.allowed, np.bool_, order="C"))
            if self.allowed.shape != shape:
                raise InputError(f"The shape of the allowed pairs must be {shape}, as the profits.")
        if self.sense not in ("max", "min"):
            raise InputError(f"There is no sense {self.sense!r}; use max or min.", "sense")
        for kind, count in zip(("agents", "jobs"), shape, strict=True):
            names = tuple(getattr(self, kind)) or tuple(str(i + 1) for i in range(count))
            if len(names) != count or len(set(names)) != count:
                raise InputError(f"Give {count} different names for the {kind}.")
            self._set(kind, names)
        if self.current is not None and (
            len(self.current) != shape[0]
            or any(not 0 <= job < shape[1] for jobs in self.current for job in jobs)
        ):
            raise InputError(
                f"The current plan must give {shape[0]} lists of jobs from 0 to {shape[1] - 1}."
            )

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)


def whole_numbers(values: ArrayLike, what: str, shape: tuple[int, ...] | None = None) -> Ints:
    """`values` as a writable C-ordered int64 array, the only kind that kernels are built for."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of {what} differ in length; make them equal.") from None
    if shape is not None and array.shape != shape:
        raise InputError(f"The shape of {what} is {array.shape}; it must be {shape}.")
    if array.dtype.kind not in "iuf" or (
        array.dtype.kind == "f" and (array != np.floor(array)).any()
    ):
        raise InputError(f"Give {what} as whole numbers, with a Unit for any fraction.")
    if array.size and not 0 <= array.min() <= array.max() <= LARGEST_FIGURE:
        raise InputError(f"Keep {what} between 0 and {LARGEST_FIGURE:,}, or use a larger unit.")
    return np.require(array, np.int64, ["C", "W"])


def exact(figure: object, option: str) -> Fraction:
    """The figure as it was written: 0.1 is one tenth, not the nearest binary float."""
    try:
        number = Decimal(str(figure).strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or abs(number.adjusted()) > MOST_DIGITS:
        raise InputError(
            f"{str(figure)!r} is no usable figure for the {_words(option)}; "
            "write a plain number, with a point for decimals.",
            option,
        )
    return Fraction(number)


def _words(name: str) -> str:
    return name.replace("_", " ")
