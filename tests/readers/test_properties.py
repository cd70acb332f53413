"""A problem in a random ordinary form reads back equal; a damaged file never crashes."""

import random

import pytest

from solver import InputError
from tests.readers import naive, writers
from tests.readers.files import STOPS, demands, load, shown, xlsx
from tests.readers.test_assignments import SHEETS
from tests.readers.test_benchmark_forms import SOLOMON

ROUNDS = 150
# A workbook takes a process of its own, so there are fewer of those.
FORMS = pytest.mark.parametrize(
    ("workbooks", "rounds"), [(False, ROUNDS), (True, ROUNDS // 15)], ids=["text", "workbooks"]
)
NAMES = ["Depot", "Mill", "Café", "Barn"]
DEBRIS = [
    *(b"nan", b"inf", b"-1", b"1e999", b"9" * 400, b"99999999999", b"0", b"1.5", b"1,234", b"x"),
    *(b'"', b"\n", b"\n\n", b",", b";", b"\t", b" ", b":", b"\0", b"\xff", b"EOF", b"Total"),
    *("²".encode(), "٣".encode(), b"1e-99", b"depot", b""),
]


@FORMS
def test_a_stop_list_reads_back(workbooks, rounds):
    for seed in range(rounds):
        data, stops = writers.stop_list(random.Random(seed), workbooks)
        problem = load(data)
        assert problem.ids == tuple(stop["name"] for stop in stops), seed
        assert demands(problem) == [stop["demand"] for stop in stops], seed
        assert shown(problem.service, problem.time_unit) == [s["service"] for s in stops], seed
        legs = [[naive.metres(a["at"], b["at"]) for b in stops] for a in stops]
        assert problem.distance.tolist() == legs, seed
        assert problem.warnings == (), seed


@FORMS
def test_a_matrix_reads_back(workbooks, rounds):
    for seed in range(rounds):
        data, legs = writers.matrix(random.Random(seed), NAMES, workbooks)
        problem = load(STOPS, matrix=data)
        assert shown(problem.distance, problem.distance_unit) == legs, seed


@FORMS
def test_an_assignment_table_reads_back(workbooks, rounds):
    for seed in range(rounds):
        data, (pairs, capacity) = writers.assignment_table(random.Random(seed), workbooks)
        problem = load(data)
        found = {
            (agent, job): (
                problem.profit_unit.show(problem.profit[row, column]),
                problem.use_unit.show(problem.use[row, column]),
            )
            for row, agent in enumerate(problem.agents)
            for column, job in enumerate(problem.jobs)
            if problem.allowed is None or problem.allowed[row, column]
        }
        assert found == pairs, seed
        limits = shown(problem.capacity, problem.use_unit)
        assert dict(zip(problem.agents, limits, strict=True)) == capacity, seed


def test_a_tsplib_file_reads_back():
    for seed in range(ROUNDS):
        data, held = writers.tsplib(random.Random(seed))
        problem = load(data)
        assert (list(problem.ids), demands(problem), problem.distance.tolist()) == held, seed
        assert (problem.capacity, problem.warnings) == (30, ()), seed


def test_an_or_library_file_reads_back():
    for seed in range(ROUNDS):
        data, problems = writers.or_library(random.Random(seed))
        for number, held in enumerate(problems, 1):
            problem = load(data, problem=number)
            assert (
                problem.profit.tolist(),
                problem.use.tolist(),
                problem.capacity.tolist(),
            ) == held


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        line = rng.randrange(len(lines))
        data = rng.choice(
            [
                data[:at],
                data[:at] + data[at + rng.randint(1, 30) :],
                data[:at] + rng.choice(DEBRIS) + data[at + rng.randint(0, 6) :],
                data[:at] + rng.choice(DEBRIS) + data[at:],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join(lines[: line + 1] + lines[line:]),
            ]
        )
    return data


def survives(content, **options):
    """Whether the file was read. A problem checks itself when it is made."""
    try:
        problem = load(content, **options)
    except InputError as error:
        assert str(error).endswith(".") and "\n" not in str(error) and len(str(error)) < 1000
        return False
    assert getattr(problem, "coordinates", None) is None or abs(problem.coordinates).max() < 1e13
    return True


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "write", [writers.stop_list, writers.assignment_table, writers.tsplib, writers.or_library]
)
def test_a_damaged_file_is_refused_or_read(write):
    outcomes = set()
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        outcomes.add(survives(damaged(write(rng, workbooks=seed % 30 == 0)[0], rng)))
    assert outcomes == {True, False}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("option", ["matrix", "duration_matrix", "current"])
def test_a_damaged_attachment_is_refused_or_read(option):
    plans = [
        b"Route #1: 1 3\nRoute #2: 2\nCost 9\n",
        b"route;seq;name\nA;2;Mill\nA;1;Barn\nB;1;Depot\n",
    ]
    outcomes = set()
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        data = rng.choice(plans) if option == "current" else writers.matrix(rng, NAMES)[0]
        outcomes.add(survives(STOPS, **{option: damaged(data, rng)}))
    assert outcomes == {True, False}


@pytest.mark.filterwarnings("error")
def test_a_damaged_solomon_file_is_refused_or_read():
    outcomes = {survives(damaged(SOLOMON.encode(), random.Random(seed))) for seed in range(ROUNDS)}
    assert outcomes == {True, False}


def with_cells_changed(sheets, rng):
    sheets = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    for _ in range(rng.randint(1, 3)):
        rows = rng.choice(list(sheets.values()))
        if rows and (row := rng.choice(rows)):
            at = rng.randrange(len(row))
            row[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
                [[], [""], ["Ada"], [-1], [7], ["NaN"]]
            )
            if rng.random() < 0.2:
                rows.remove(row)
    return sheets


@pytest.mark.filterwarnings("error")
def test_an_assignment_workbook_with_changed_cells_is_refused_or_read():
    changed = (with_cells_changed(SHEETS, random.Random(seed)) for seed in range(ROUNDS // 6))
    assert {survives(xlsx(sheets)) for sheets in changed} == {True, False}
