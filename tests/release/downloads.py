"""What a program, or a reader, takes from each kind of download."""

import csv
import io
import json
import re

import openpyxl
import pypdf

from tests.release.files import CREW, PLACES
from tests.release.recorded import reworded

NAMES = (*(place[1] for place in PLACES[1:5]), *CREW)


def contents(kind, data, is_new=False):
    """The routes of a new plan may come in any order, so only their fields are taken."""
    if kind in ("json", "geojson"):
        document = reworded(json.loads(data))
        return _fields(document) if is_new else document
    if kind == "csv":
        rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
        if is_new:
            return sorted((row | {"vehicle": "any"} for row in rows), key=lambda row: row["id"])
        return rows
    if kind == "sol":
        lines = data.decode().splitlines()
        return sorted(re.sub(r"#\d+", "#", line) for line in lines) if is_new else lines
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(data))
        header, *rows = book["Plan"].values
        plan = [dict(zip(header, row, strict=True)) for row in rows]
        sheets = dict.fromkeys(book.sheetnames, True)
        return {"sheets": sheets, "plan": dict.fromkeys(header, True) if is_new else plan}
    if kind == "pdf":
        text = " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages)
    else:
        text = data.decode()
    return {name: True for name in NAMES if name in text}


def _fields(value, path=""):
    """Every path in a document, with each type that is found there."""
    if isinstance(value, dict):
        parts = [_fields(item, f"{path}.{key}") for key, item in value.items()]
    elif isinstance(value, list) and not path.endswith(".history"):
        parts = [_fields(item, f"{path}[]") for item in value]
    else:
        return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}": 1}
    return {key: 1 for part in parts for key in part}
