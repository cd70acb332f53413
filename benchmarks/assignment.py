"""The assignment key on one thread, beside the reference solver and the compact HiGHS model."""

import argparse
from collections import defaultdict
from functools import partial

import solver
from benchmarks.assignment_large import PEER_CAP_SECONDS, compare_large, read_assignment
from benchmarks.common import geometric_mean, key_rows, peer, print_table, timed

PARTS = ("reference", "highs", "large")
# Both strides share no factor with the four rows of a file, so every loss comes up.
QUICK_STRIDE, SAMPLE_STRIDE = 5, 3

Row = dict[str, str]


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks assignment", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer rows, and shorter caps")
    parser.add_argument("--only", choices=PARTS, action="append", help="may be repeated")
    arguments = parser.parse_args(argv)
    rows, parts, quick = key_rows("assignment"), arguments.only or PARTS, arguments.quick
    _solve(rows[0])  # loads the kernels
    if "reference" in parts:
        _compare_reference(rows[:: QUICK_STRIDE if quick else 1])
    if "highs" in parts:
        _compare_highs(rows[:1] if quick else rows[::SAMPLE_STRIDE])
    if "large" in parts:
        compare_large(quick)


def _solve(row: Row) -> float:
    """CPU seconds for both plans and both tie-breaks. Exits unless they are proven and right."""
    # The limit is far above any row's time, so that a busy machine changes no result.
    options = solver.Options(profit_loss=row["loss_percent"], threads=1, time_limit=600)
    run = timed(partial(solver.solve, read_assignment(row["file"]), options))
    result = run.value
    found = result.efficient and result.fair and (
        result.efficient.proven and result.efficient.total,
        result.limit,
        result.fair.proven and result.fair.unfairness,
    )  # fmt: skip
    expected = tuple(int(row[name]) for name in ("most_profit", "profit_floor", "least_range"))
    if result.status != "optimal" or found != expected or run.seconds >= options.time_limit:
        raise SystemExit(f"Not proven with the key's value: {row}")
    return run.cpu_seconds


def _reference(row: Row) -> float:
    problem = read_assignment(row["file"])
    reference = peer("reference_gap").Reference(problem.profit, problem.use, problem.capacity)
    floor = int(row["profit_floor"])
    return timed(lambda: (reference.most_profit(), reference.fairest(floor))).cpu_seconds


def _compare_reference(rows: list[Row]) -> None:
    _reference(rows[0])  # compiles it
    groups: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for row in rows:
        agents = len(read_assignment(row["file"]).agents)
        groups[f"{agents} agents"].append((_solve(row), _reference(row)))
    groups["all"] = [times for group in groups.values() for times in group]
    lines = []
    for name, times in groups.items():
        ours, theirs = zip(*times, strict=True)
        lines.append([name, len(times), sum(ours), max(ours), sum(theirs), sum(ours) / sum(theirs)])
    print_table(["Rows", "Proven", "CPU s", "Slowest", "Reference CPU s", "Ratio"], lines)
    print()


def _compare_highs(rows: list[Row]) -> None:
    """HiGHS is handed the profit floor, and is asked for neither tie-break."""
    lines, ratios = [], []
    for row in rows:
        problem, ours = read_assignment(row["file"]), _solve(row)
        tables = problem.profit, problem.use, problem.capacity
        highs = peer("peers").highs_assignment
        run = timed(partial(highs, *tables, int(row["profit_floor"]), PEER_CAP_SECONDS))
        ratios.append(min(run.cpu_seconds, PEER_CAP_SECONDS) / ours)
        ended = "time-out" if run.seconds >= PEER_CAP_SECONDS else "proof"
        case = row["file"], row["loss_percent"], row["least_range"]
        lines.append([*case, ours, run.value[0], ended, run.cpu_seconds, ratios[-1]])
    header = ["File", "Loss %", "Range", "CPU s", "HiGHS range", "Ended by", "HiGHS CPU s", "Ratio"]
    print_table(header, lines)
    print(f"\nGeometric mean: {geometric_mean(ratios):.0f} times faster.\n")
