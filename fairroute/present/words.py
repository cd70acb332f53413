"""The plain words for a run's problem, balance and objective."""

from dataclasses import dataclass

from fairroute.present.plans import Json


@dataclass(frozen=True)
class Words:
    holder: str  # "route" or "agent"
    worker: str  # "vehicle" or "agent"
    person: str  # "driver" or "agent"
    item: str  # "stop" or "job"
    total: str  # "driving", "profit" or "cost"
    total_title: str
    balance: str  # what a workload is: "distance", "working time", "load", "stops" or "workload"
    noun: str  # one workload, as in "the longest day"
    most: str  # "longest"
    least: str  # "shortest"
    less: str  # "shorter"
    more: str  # "longer"
    unfairness: str  # "the gap between the longest and shortest day"
    unfairness_title: str  # "Gap"
    extra_title: str  # "Extra driving"
    total_unit: str
    unit: str  # of workloads and unfairness


# What people read, for each of the JSON's names for a route's or an agent's figures.
FIGURE_NAMES = {
    "distance": "distance",
    "duration": "working time",
    "load": "load",
    "stops": "stops",
    "detour": "detour",
    "use": "workload",
}
_LONG = ("longest", "shortest", "shorter", "longer")
_HEAVY = ("heaviest", "lightest", "lighter", "heavier")
_WORKLOADS = {
    "distance": ("route", *_LONG),
    "duration": ("day", *_LONG),
    "load": ("load", *_HEAVY),
    "stops": ("route", "busiest", "quietest", "quieter", "busier"),
    "use": ("workload", *_HEAVY),
}


def words_for(answer: Json) -> Words:
    routing = answer["problem"] == "routing"
    noun, most, least, less, more = _WORKLOADS[answer["balance"]]
    total = "driving" if routing else "profit" if answer["sense"] == "max" else "cost"
    unfairness, title = {
        "range": (f"the gap between the {most} and {least} {noun}", "Gap"),
        "gini": (f"the sum of the gaps between every two {noun}s", "Sum of all gaps"),
        "longest": (f"the {most} {noun}", f"{most} {noun}".capitalize()),
        "weights": ("unfairness by your weights", "Weighted unfairness"),
    }[answer["objective"]]
    return Words(
        holder="route" if routing else "agent",
        worker="vehicle" if routing else "agent",
        person="driver" if routing else "agent",
        item="stop" if routing else "job",
        total=total,
        total_title="Total distance" if routing else f"Total {total}",
        balance=FIGURE_NAMES[answer["balance"]],
        noun=noun,
        most=most,
        least=least,
        less=less,
        more=more,
        unfairness=unfairness,
        unfairness_title=title,
        extra_title="Profit given up" if total == "profit" else f"Extra {total}",
        total_unit=answer["units"]["total"],
        unit=answer["units"]["workload"] or ("stops" if answer["balance"] == "stops" else ""),
    )
