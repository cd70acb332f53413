"""The chosen plan in CVRPLIB's .sol form, which counts stops from 1 and leaves out the depot."""

from fairroute.present.downloads.report import Report


def write(report: Report) -> bytes:
    side = report.comparison.after
    routes = {duty.number: duty.items for duty in side.duties if duty.items}
    lines = [f"Route #{n}: {' '.join(map(str, stops))}" for n, stops in routes.items()]
    return "\n".join([*lines, f"Cost {side.total}", ""]).encode()
