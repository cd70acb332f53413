"""What OR-Tools and PyVRP make of the large rows, each in six runs from the best known plan."""

import math
import warnings

from benchmarks.common import peer, timed
from benchmarks.large_rows import Routes, Row, saved

SPAN_COSTS = (1, 2, 4, 8, 20, 100)
RUNS = len(SPAN_COSTS)


def peer_ranges(row: Row, seconds: float, reuse: bool) -> dict[str, float]:
    """The least range within budget that each peer finds in `seconds`."""

    def measure() -> dict[str, float]:
        ortools = timed(lambda: _ortools(row, seconds / RUNS))
        pyvrp = timed(lambda: _pyvrp(row, seconds / RUNS))
        cpu_share = (ortools.cpu_seconds + pyvrp.cpu_seconds) / (ortools.seconds + pyvrp.seconds)
        return {"ortools": ortools.value, "pyvrp": pyvrp.value, "cpu_share": cpu_share}

    return saved(f"peers-{seconds:g}s", row.name, reuse, measure)


def _ortools(row: Row, seconds: float) -> float:
    span = peer("peers").ortools_span
    plans = [span(*row.numbers, row.start, cost, seconds) for cost in SPAN_COSTS]
    return min(row["its_range"], *(_range(row, plan) for plan in plans))


def _pyvrp(row: Row, seconds: float) -> float:
    """Bisects a cap on route length, above the farthest round trip and the mean."""
    lengths = row.lengths(row.start, shortest=False)
    low, high = max(2 * int(row.numbers[0][0].max()), sum(lengths) // len(lengths)), max(lengths)
    best: float = row["its_range"]
    for _ in range(RUNS):
        cap = (low + high) // 2
        with warnings.catch_warnings(action="ignore"):  # a cap that cannot be met
            found = _range(row, peer("peers").pyvrp_cap(row.path, row.start, cap, seconds))
        low, high = (cap, high) if found == math.inf else (low, cap)
        best = min(best, found)
    return best


def _range(row: Row, routes: Routes | None) -> float:
    """With every route made shortest. Infinite for a plan that breaks a rule."""
    if routes is None or len(routes) != row["vehicles"] or not all(routes):
        return math.inf
    routes = [peer("verify").shortest_tour(row.numbers[0], route) for route in routes]
    lengths = row.lengths(routes, shortest=False, budget=math.inf)
    return max(lengths) - min(lengths) if sum(lengths) <= row["budget"] else math.inf
