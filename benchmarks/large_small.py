"""The heuristics alone on the twenty 25-stop instances at 105%, against the proven optima."""

import argparse
import math

from benchmarks.common import DATA, key_rows, peer, print_table, timed
from solver import Options, RoutingProblem
from solver.engine.archive import UNBOUNDED, Archive, Goal
from solver.engine.control import Control, now
from solver.fairness.measures import Measure
from solver.routing.instance import Instance
from solver.routing.schedule import Schedule, warm_up
from solver.routing.tsp import Tours

SECONDS = 2


def measure(row: dict[str, str]) -> tuple[int, float]:
    """The unfairness reached from no plan, and the share of a core that the search had."""
    distance, demand, capacity = peer("verify").read_vrp(DATA / row["file"])
    vehicles, options = int(row["vehicles"]), Options(balance=row["balance"], order=row["order"])
    instance = Instance.of(RoutingProblem(distance, [0, *demand], capacity), options, vehicles)
    unfairness = Measure.named(row["objective"], vehicles)
    archive = Archive(unfairness, lambda least: min(UNBOUNDED, least * 105 // 100))
    schedule = Schedule(instance, unfairness, archive, Tours(instance), Goal.FAIR, exact=None)
    run = timed(lambda: schedule.run(Control(now() + SECONDS)))
    plan = archive.fairest_within(int(row["budget"]))
    assert plan, f"{row['file']}: no plan within the budget"
    routes = [column.items for column in plan.columns]
    shortest = row["order"] == "shortest"
    peer("verify").check_routes(distance, demand, capacity, vehicles, math.inf, routes, shortest)
    return plan.unfairness, run.cpu_seconds / run.seconds


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="three instances")
    defaults = {"objective": "range", "balance": "distance", "order": "shortest"}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", default=default)
    given = parser.parse_args(argv)
    wanted = {name: getattr(given, name) for name in defaults} | {"budget_percent": "105"}
    chosen = [
        row
        for row in key_rows("routing")
        if "n25_" in row["file"] and wanted.items() <= row.items()
    ]
    warm_up()
    table = [
        [row["file"], int(row["optimum"]), *measure(row)]
        for row in chosen[: 3 if given.quick else None]
    ]
    print_table(["instance", "optimum", "found", "share of a core"], table)
    print(f"\nThe optimum on {sum(row[1] == row[2] for row in table)} of {len(table)}.")
