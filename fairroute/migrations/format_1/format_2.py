"""Writes format 2 as it first was."""

import io
import json
import zipfile
from dataclasses import fields
from fractions import Fraction
from typing import Any

import numpy as np

from .format_2_arrays import Estimate, fit_points, straight_lines, write_ints
from .problems import AssignmentProblem, RoutingProblem, Unit

FORMAT = 2
CONTENTS = "problem.json"
RECORDS = {"routing": RoutingProblem, "assignment": AssignmentProblem, "unit": Unit}
PLAIN_ARRAYS = {"float64": "<f8", "bool": "?"}


def encode(problem: RoutingProblem | AssignmentProblem) -> bytes:
    """The same problem always gives the same bytes."""
    data = io.BytesIO()
    # Higher levels take several times as long, for a few percent.
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        contents = {"format": FORMAT, "problem": _Packer(archive, problem).pack(problem, "")}
        with archive.open(CONTENTS, "w") as file:
            file.write(json.dumps(contents, separators=(",", ":")).encode())
    return data.getvalue()


class _Packer:
    def __init__(self, archive: zipfile.ZipFile, problem: Any) -> None:
        self.archive = archive
        self.problem = problem

    def pack(self, value: Any, path: str) -> Any:
        """As JSON, in which a list is a tuple and an object names its type."""
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, tuple | list):
            return [self.pack(item, f"{path}/{at}") for at, item in enumerate(value)]
        if isinstance(value, Fraction):
            return {"type": "fraction", "ratio": [int(part) for part in value.as_integer_ratio()]}
        if isinstance(value, np.ndarray):
            return self._array(value, path.lstrip("/"))
        for kind, record in RECORDS.items():
            if type(value) is record:
                named = {each.name: getattr(value, each.name) for each in fields(record)}
                packed = {name: self.pack(item, f"{path}/{name}") for name, item in named.items()}
                return {"type": kind, "fields": packed}
        raise TypeError(f"{path} is a {type(value).__name__}, which format {FORMAT} cannot hold")

    def _array(self, values: np.ndarray, member: str) -> dict[str, Any]:
        entry = {"type": values.dtype.name, "member": member, "shape": values.shape}
        hint, estimate = self._estimate(values, member)
        with self.archive.open(member, "w") as file:
            if values.dtype == np.int64:
                write_ints(file, values, estimate)
            else:
                file.write(values.astype(PLAIN_ARRAYS[values.dtype.name]).tobytes())
        return entry | hint

    def _estimate(self, values: np.ndarray, member: str) -> tuple[dict[str, Any], Estimate]:
        problem = self.problem
        if member == "distance" and problem.coordinates is not None:
            fit = fit_points(values, problem.coordinates, problem.geometry == "geographic")
            if fit:
                hint = {"points": self.pack(fit[0], "distance-points"), "bend": fit[1]}
                return hint, straight_lines(*fit)
        if member == "travel_time":  # at a constant speed, a multiple of the distance
            factor = int(values[0].sum() // max(1, problem.distance[0].sum()))
            if factor and np.array_equal(values[0], factor * problem.distance[0]):
                hint = {"multiple_of": "distance", "factor": factor}
                return hint, lambda rows: factor * problem.distance[rows]
        return {}, lambda rows: 0
