"""Command lines written against the first release, and what a script sees of each."""

import io
import json
import re
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest import mock

from fairroute.cli import main
from tests.release.downloads import contents
from tests.release.files import FILES
from tests.release.recorded import settled

COMMANDS = (
    *("solve", "frontier", "serve", "worker", "sweeper", "migrate", "compile", "backup"),
    *("add-user", "set-password", "add-token"),
)
ROADS = "plain.csv --vehicles 2 --budget 120% --matrix metres.csv"
FORMATS = ("pdf", "xlsx", "csv", "json", "geojson", "sol", "html")


def _each(line, *values):
    return [f"solve {line} {value} --json" for value in values]


LINES = [
    "solve stops.csv --capacity 100 --json",
    "solve - --json",
    "solve plane.vrp --budget 500 --time-limit 30 --seed 7 --threads 1 --json",
    "frontier plane.vrp --budget 130% --json",
    "frontier pairs.csv --profit-loss 10% --json",
    *_each(f"{ROADS} --balance", "distance", "duration", "load", "stops"),
    *_each(f"{ROADS} --order", "shortest", "any", "postprocess"),
    *_each(f"{ROADS} --objective", "range", "gini", "longest"),
    *_each(f"{ROADS} --formulation", "auto", "cost", "vehicle", "last-customer"),
    *_each(f"{ROADS} --objective gini --formulation", "order"),
    *_each(f"{ROADS} --formulation vehicle --alpha 0.1 --branching", "range", "classical"),
    *_each(f"{ROADS} --pricing", "auto", "list", "labelling"),
    *_each(f"{ROADS} --distance-unit", "km", "m", "mi"),
    *_each(f"{ROADS} --duration-matrix seconds.csv --duration-unit", "min", "s", "h"),
    *_each(ROADS, "--open-routes", "--weights 3,-1", "--speed 12.5", "--current today.sol"),
    *_each("plain.csv --vehicles 2 --budget 120%", "--max-duration 70", "--column demand=service"),
    *_each("no-depot.csv --vehicles 2 --depot", "51.76,19.45", "S3"),
    *_each("plane.vrp --rounding", "nearest", "up", "none"),
    *_each("marks.csv --vehicles 2 --decimal", "point", "comma"),
    *_each("polish.csv --vehicles 2 --encoding", "windows-1250"),
    *_each("week.xlsx --vehicles 2 --sheet", "Tuesday"),
    *_each("pairs.csv --profit-loss 10% --sense", "max", "min"),
    *_each("pairs.csv --profit-loss 10% --formulation", "agent", "compact"),
    *_each("jobs.txt --problem", "2"),
    f"solve {ROADS} " + " ".join(f"--output out.{kind}" for kind in FORMATS),
    f"solve {ROADS} --plan efficient --output out.csv",
    f"solve {ROADS} --current today.sol --plan current --output out.sol",
    "solve plane.vrp --budget 10 --json",
    "solve missing.csv",
    "solve marks.csv",
    "solve plane.vrp --budget 90%",
    "solve plane.vrp --no-such-flag",
    "no-such-command",
]


def _run(words):
    out, err = io.StringIO(), io.StringIO()
    typed = io.TextIOWrapper(io.BytesIO(FILES["plane.vrp"]))
    with redirect_stdout(out), redirect_stderr(err), mock.patch("sys.stdin", typed):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue(), err.getvalue()


def flags():
    """Each command's flags with their choices, as its help gives them."""
    found = {}
    for command in COMMANDS:
        listed = re.findall(r"^  (--[a-z-]+)(?: ([a-z|-]+)\s)?", _run([command, "--help"])[1], re.M)
        found[command] = {
            flag: dict.fromkeys(filter(None, choices.split("|")), True) for flag, choices in listed
        }
    return found


def outcome(line, folder):
    for name, data in FILES.items():
        (folder / name).write_bytes(data)
    with chdir(folder):
        status, out, err = _run(line.split())
    seen = {"status": status, "prints": bool(out)} | ({"says why": bool(err)} if status else {})
    if "--json" in line and out:
        seen["json"] = settled(json.loads(out))
    for path in folder.glob("out.*"):
        seen[path.name] = contents(path.suffix[1:], path.read_bytes(), is_new=True)
    return seen
