"""Each limit refuses before the memory that it guards is taken."""

import tracemalloc

import pytest

from fairroute.readers.limits import MEGABYTE, MOST_AGENTS, MOST_BYTES, MOST_JOBS, MOST_STOPS
from tests.readers.files import STOPS, load, refusal, said

PAIRS = "agent,job,profit,use,capacity\n"


def stops(count):
    return "x,y,demand\n" + "".join(f"{at},{at % 7},{min(at, 1)}\n" for at in range(count + 1))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: stops(MOST_STOPS + 1), ["5,001 stops", "5,000"]),
        (lambda: stops(3 * MOST_STOPS), ["5,000 stops"]),
        (lambda: "DIMENSION : 900000000\nEDGE_WEIGHT_TYPE : EXPLICIT\n", ["5,000"]),
        (
            lambda: "DIMENSION: 5001\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n1",
            ["has 1 v"],
        ),
        (lambda: "201 10\n1 1 1\n", ["201 agents", "200"]),
        (lambda: "2\n10 99999999\n1 1 1\n", ["99,999,999 jobs", "5,000"]),
        (
            lambda: PAIRS + "".join(f"a{n},j,1,1,1\n" for n in range(MOST_AGENTS + 1)),
            ["201 agents"],
        ),
        (lambda: PAIRS + "".join(f"a,j{n},1,1,1\n" for n in range(MOST_JOBS + 1)), ["5,001 jobs"]),
        (lambda: bytes(MOST_BYTES + 1), ["50 MB"]),
        (lambda: STOPS + "," * 2_000_000 + "1", ["line of over"]),
        (lambda: STOPS + "\n" * 2_000_000 + "1", ["1,000,100 rows"]),
        (lambda: STOPS.replace(",24,", ",1e30,"), ["demands reach 1e+30"]),
        (lambda: "x,y,demand\n0,0,0\n1e200,0,1\n", ["Row 3", "too large"]),
    ],
)
def test_a_file_past_a_limit_is_refused_in_little_memory(content, words):
    data = content()
    tracemalloc.start()
    try:
        message = refusal(data)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert said([message], *words)
    assert peak < 20 * MEGABYTE  # a matrix for the most stops takes 200


def test_a_fault_deep_in_a_large_table_is_named_by_its_row():
    rows = "".join(f"agent {a},job {j},5,1,40\n" for a in range(100) for j in range(500))
    assert refusal(PAIRS + rows + "a,b,5,-1,40\n").startswith('Row 50,002, column "use" has "-1"')
    assert len(load(PAIRS + rows + "a,-b,5,1,40\n").jobs) == 501


def test_the_most_stops_are_read():
    assert load(stops(MOST_STOPS), rounding="nearest").stops == MOST_STOPS


def test_too_many_agents_are_refused_before_every_row_is_read():
    rows = "".join(f"agent {a},job {j},5,1,40\n" for a in range(201) for j in range(300))
    # Reading the second row from the end would give another refusal.
    assert "201 agents" in refusal(PAIRS + rows + "a,b,c,d,e,f,g\na,b,1,1,1\n")


def test_a_figure_never_reads_the_same_as_its_limit():
    message = refusal(STOPS.replace(",24,", ",10000000000.4,"))
    assert "reach 10,000,000,001, over the limit of 10,000,000,000;" in message
