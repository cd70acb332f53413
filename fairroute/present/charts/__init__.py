"""Charts. Each is a Drawing: `.svg()` gives it to a page, and the PDF draws the same shapes."""

from fairroute.present.charts.curves import progress, trade_off
from fairroute.present.charts.workloads import before_and_after, capacity

__all__ = ["before_and_after", "capacity", "progress", "trade_off"]
