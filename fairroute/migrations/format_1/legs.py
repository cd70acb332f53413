"""The distance and the duration of every leg, in the solver's order and integers."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from .errors import ReadError
from .metrics import GLOBE
from .places import Places
from .problems import Floats, Ints, Unit, exact
from .reading import Reading
from .scaling import blocks, check_size, decimals_of, rounded, to_steps

DEFAULT_SPEED = 30  # km/h: a van in town
KILOMETRES = {"km": Fraction(1), "m": Fraction(1, 1000), "mi": Fraction(1_609_344, 1_000_000)}
MINUTES = {"min": Fraction(1), "s": Fraction(1, 60), "h": Fraction(60)}
# Unrounded legs keep about seven digits: finer steps only slow the searches down.
MOST_LEG_STEPS = 10**7
MOST_DECIMALS = 9
USUAL_DECIMALS = 4
FEWEST_LEG_STEPS = 10**5
# With this many steps to a minute, rounding a service time moves it by under a tenth of a second.
FINE_TIME_STEPS = 300


@dataclass(frozen=True)
class Times:
    unit: Unit
    travel: Ints | None  # None: a leg takes as many time steps as it has distance steps
    service: Ints | None


def given_distances(matrix: Floats, label: str, reading: Reading) -> tuple[Ints, Unit]:
    """`matrix` is in the unit that `label` names. Metres are shown as kilometres."""
    rounding = reading.used["rounding"] = reading.options.rounding or "none"
    if rounding == "none":
        legs, steps = to_steps(matrix, "distances", reading, MOST_LEG_STEPS)
    else:
        check_size(matrix, "distances")
        legs, steps = rounded(matrix, 1, up=rounding == "up"), 1
        reading.note(f"The given distances are {_rounding_words(rounding, steps)}.")
    return legs, _unit(steps, label)


def measured_distances(places: Places, reading: Reading) -> tuple[Ints, Unit]:
    assert places.points is not None
    points, metric = places.points[places.order], places.metric
    rounding = reading.options.rounding or metric.rounding
    if metric is GLOBE:
        steps, label, how = 1, "m", "in whole metres"
    else:
        reading.used["rounding"] = rounding
        # No leg is longer than twice the farthest one from the depot.
        reach = check_size(metric.legs(points[:1], points), "distances", 2)
        steps = _fine_steps(reach) if rounding == "none" else 1
        label, how = places.length_label, _rounding_words(rounding, steps)
    legs = np.empty((len(points), len(points)), np.int64)
    for rows in blocks(legs):
        legs[rows] = rounded(metric.legs(points[rows], points), steps, up=rounding == "up")
    np.fill_diagonal(legs, 0)
    reading.note(f"Distances are {metric.words}, {how}.")
    return legs, _unit(steps, label)


def given_times(matrix: Floats, label: str, service: Floats | None, reading: Reading) -> Times:
    """`matrix` is in the unit that `label` names, and `service` in minutes."""
    if reading.options.speed is not None:
        raise ReadError("There is both a speed and a duration matrix; give one of them.", "speed")
    travel, travel_steps = to_steps(matrix, "durations", reading, MOST_LEG_STEPS)
    return _beside(travel, Unit(travel_steps / MINUTES[label], "min"), service, reading)


def times_from_distance(distance: Ints, unit: Unit, places: Places, reading: Reading) -> Times:
    service = None if places.service is None else places.service[places.order]
    speed = reading.options.speed
    # A benchmark file's limits and service times count in its distances, whatever those are.
    if speed is None and not (unit.label and places.time_label):
        reading.used["speed"] = ""
        if service is not None or places.max_duration is not None:
            reading.note("Driving one unit of distance takes one unit of time.")
        time_unit = Unit(unit.steps, places.time_label if service is not None else "")
    else:
        speed = reading.used["speed"] = str(speed or DEFAULT_SPEED)
        assumed = "" if unit.label else ", with one unit of distance taken as 1 km"
        reading.note(f"Driving times are at {speed} km/h{assumed}.")
        per_km = unit.steps / KILOMETRES[unit.label or "km"]
        time_unit = Unit(per_km * exact(speed, "speed") / 60, "min")
    times = _beside(distance, time_unit, service, reading)
    return replace(times, travel=None) if times.travel is distance else times


def _beside(travel: Ints, unit: Unit, service: Floats | None, reading: Reading) -> Times:
    """Travel and service in one unit, which is made finer where the service needs that."""
    steps = Fraction(unit.steps)
    if service is None:
        return Times(Unit(_plain(steps), unit.label), travel, None)
    whole, service_steps = to_steps(service, "service times", reading)
    finest = Fraction(int(np.gcd.reduce(whole)), service_steps)
    factor = (finest * steps).denominator
    if factor > 1 and (steps >= FINE_TIME_STEPS or factor * steps > 100 * FINE_TIME_STEPS):
        factor = math.ceil(FINE_TIME_STEPS / steps)
    if factor > 1:
        check_size(travel, "durations", factor)
        travel = travel * factor
    check_size(service, "service times", float(steps * factor))
    return Times(
        Unit(_plain(steps * factor), unit.label), travel, rounded(service, float(steps * factor))
    )


def _unit(steps: int, label: str) -> Unit:
    return Unit(1000 * steps, "km") if label == "m" else Unit(steps, label)


def _plain(steps: Fraction) -> int | Fraction:
    return int(steps) if steps.denominator == 1 else steps


def _fine_steps(reach: float) -> int:
    decimals = USUAL_DECIMALS
    while decimals > 0 and reach * 10**decimals > MOST_LEG_STEPS:
        decimals -= 1
    while decimals < MOST_DECIMALS and 0 < reach * 10**decimals < FEWEST_LEG_STEPS:
        decimals += 1
    return 10**decimals


def _rounding_words(rounding: str, steps: int) -> str:
    if rounding == "none":
        return f"kept to {decimals_of(steps)}"
    return "rounded up" if rounding == "up" else "rounded to the nearest whole number"
