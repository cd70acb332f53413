"""A program written against the first release's library, and the signatures that it relies on."""

import dataclasses
import importlib
import inspect
import json
from decimal import Decimal
from fractions import Fraction

import numpy as np

import solver
from fairroute import readers
from tests.release.files import FILES, IDS, METRES, PROFIT, SECONDS, USE
from tests.release.recorded import settled

PACKAGES = ("solver", "fairroute.readers")


def signatures():
    return {
        f"{package}.{name}": _describe(getattr(module, name))
        for package in PACKAGES
        for module in [importlib.import_module(package)]
        for name in module.__all__
    }


def _describe(thing):
    if inspect.isfunction(thing):
        return _call(thing)
    if not inspect.isclass(thing):
        return {"union": {member.__name__: True for member in thing.__args__}}
    own = [base for base in thing.__mro__ if base.__module__ != "builtins"]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    members = {name: getattr(thing, name, None) for name in sorted(names)}
    errors = [base for base in thing.__mro__ if issubclass(base, Exception)]
    return _call(thing) | {
        "caught as": {base.__name__: True for base in errors},
        "members": {
            name: _call(member) if inspect.isroutine(member) else {}
            for name, member in members.items()
        },
    }


def _call(function):
    given = inspect.signature(function).parameters.values()
    return {
        "required": [each.name for each in given if each.default is each.empty],
        "positions": {
            each.name: at for at, each in enumerate(given) if each.kind != each.KEYWORD_ONLY
        },
        "keywords": {each.name: True for each in given if each.kind != each.POSITIONAL_ONLY},
        "defaults": {
            each.name: repr(each.default) for each in given if each.default is not each.empty
        },
    }


def attributes(value):
    """An object as a program sees it, through its attributes."""
    if isinstance(value, np.ndarray):
        values = value.round(6) if value.dtype == float else value
        return {"dtype": str(value.dtype), "values": values.tolist()}
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, tuple | list):
        return [attributes(item) for item in value]
    if dataclasses.is_dataclass(value):
        return {f.name: attributes(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return value


def _answer(answer):
    seen = attributes(answer)
    for plan in filter(None, [seen.get("efficient"), seen.get("fair"), *seen.get("plans", ())]):
        unused = "routes" if seen["problem"] == "assignment" else "agents"
        assert plan.pop(unused) is None
    written = json.loads(json.dumps(answer.to_json()))
    return {"type": type(answer).__name__, "attributes": settled(seen), "json": settled(written)}


def _problem(problem):
    seen = attributes(problem)
    return seen | {name: bool(seen[name]) for name in ("warnings", "notes")}


def _source(name):
    return readers.Source(name, FILES[name])


def routing_problem():
    """Every argument, by position."""
    return solver.RoutingProblem(
        METRES,
        [0, 250, 350, 125, 410, 180, 270, 220],
        1100,
        2,
        [0, 240, 540, 360, 180, 720, 300, 420],
        SECONDS,
        36_000,
        tuple(IDS),
        tuple(f"Place {own}" for own in IDS),
        [[at, at % 3] for at in range(8)],
        "planar",
        solver.Unit(1000, "km"),
        solver.Unit(10, "kg"),
        solver.Unit(Fraction(60), "min"),
        ((1, 2, 3, 4, 5), (6,)),
        "Monday",
        ("A warning.",),
        ("A note.",),
    )


def solve_routes(folder):
    problem = routing_problem()
    options = solver.Options(budget="120%", balance="duration", capacity=Decimal("120.5"))
    first = solver.solve(problem, options, stop=lambda: False, progress=lambda best: None)
    assert isinstance(first, solver.Result)
    again = solver.solve(problem, solver.Options(**options.to_json()), resume=first.to_json())
    return {
        "problem": attributes(problem) | {"stops": problem.stops},
        "options": options.to_json(),
        "shares": attributes([options.budget_share, options.loss_share]),
        "valid": solver.validate(problem, options),
        "first": _answer(first),
        "again": _answer(again),
        "by default": _answer(solver.solve(problem)),
    }


def explore_routes(folder):
    options = solver.Options(vehicles=3, budget="125%", weights=(2, 0, -2), threads=1)
    found = solver.frontier(routing_problem(), options, stop=None, progress=None, resume=None)
    assert isinstance(found, solver.Frontier)
    return _answer(found)


def assign_jobs(folder):
    allowed = np.ones((3, 7), bool)
    allowed[2, 1] = False
    problem = solver.AssignmentProblem(
        np.array(PROFIT) * 100 + np.arange(21).reshape(3, 7) ** 2 % 97,
        USE,
        [40, 40, 40],
        allowed,
        "max",
        ("Ada", "Ben", "Cem"),
        tuple("abcdefg"),
        solver.Unit(100, "EUR"),
        solver.Unit(4, "h"),
        ((0, 1, 2, 3), (4,), (5,)),
        "Repairs",
        ("A warning.",),
        ("A note.",),
    )
    options = solver.Options(profit_loss="10%", objective="gini")
    return [_answer(search(problem, options)) for search in (solver.solve, solver.frontier)]


def convert_units(folder):
    unit = solver.Unit(1000, "km")
    return [unit.show(1500), unit.text(1_234_500), unit.floor(Decimal("1.2349")), unit.steps]


def read_files(folder):
    (folder / "plain.csv").write_bytes(FILES["plain.csv"])
    files = {"matrix": _source("metres.csv"), "current": _source("today.sol")}
    options = readers.ReadOptions(columns={"demand": "weight"}, speed=25, **files)
    assert readers.ReadOptions.from_json(options.to_json(), **files).matrix == files["matrix"]
    source = readers.Source.from_path(folder / "plain.csv")
    problems = [
        readers.read(source, options),
        readers.read_file(folder / "plain.csv"),
        readers.read_file(str(folder / "plain.csv"), readers.ReadOptions(depot="S2")),
        readers.read(_source("plane.vrp")),
        readers.read(_source("pairs.csv")),
    ]
    assert all(isinstance(problem, readers.Problem) for problem in problems)
    return [options.to_json(), source.name, *map(_problem, problems)]


def examine_a_file(folder):
    reading = readers.examine(_source("week.xlsx"), readers.ReadOptions(sheet="Tuesday"))
    assert isinstance(reading, readers.Reading)
    plain = ("form", "name", "is_benchmark", "error", "questions", "used", "sheets", "problems")
    return {
        name: attributes(getattr(reading, name)) for name in (*plain, "columns", "outliers")
    } | {
        "roles": dict.fromkeys(reading.roles, True),
        "problem": _problem(reading.problem),
    }


def catch_errors(folder):
    attempts = {
        "option": lambda: solver.Options(budget="90%"),
        "request": lambda: solver.validate(routing_problem(), solver.Options(vehicles=50)),
        "reading option": lambda: readers.ReadOptions(rounding="down"),
        "no file": lambda: readers.read_file(folder / "missing.csv"),
        "question": lambda: readers.read(_source("marks.csv")),
    }
    caught = {}
    for name, attempt in attempts.items():
        try:
            attempt()
        except readers.UnansweredError as error:
            assert all(isinstance(question, readers.Question) for question in error.questions)
            asked = [[q.option, q.role, list(q.choices), bool(q.text)] for q in error.questions]
            caught[name] = ["UnansweredError", error.option, asked]
        except readers.ReadError as error:
            caught[name] = ["ReadError", error.option]
        except solver.InputError as error:
            caught[name] = ["InputError", error.option]
    return caught


STEPS = {
    step.__name__: step
    for step in (
        solve_routes,
        explore_routes,
        assign_jobs,
        convert_units,
        read_files,
        examine_a_file,
        catch_errors,
    )
}
