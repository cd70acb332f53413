"""The plans in an answer's JSON, and which of them to suggest."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairroute.present.figures import percent
from solver.units import Number

Json = Mapping[str, Any]

# Of the gain at the fairest end. On a nearly straight curve, any early step would pass for a knee.
LEAST_KNEE_GAIN = 1 / 3


@dataclass(frozen=True, eq=False)
class LabelledPlan:
    """One plan, with the answer that it came from."""

    key: str  # "current", "efficient", "fair", or a frontier point's total: safe in an address
    label: str
    data: Json = field(repr=False)
    answer: Json = field(repr=False)
    extra: float | None  # cost added or profit lost, relative to the efficient plan's total
    is_fairest: bool = False  # the least unfair that its run found within the limit

    @property
    def total(self) -> Number:
        return self.data["total"]

    @property
    def unfairness(self) -> Number | None:
        return self.data["unfairness"]

    @property
    def breaches(self) -> tuple[str, ...]:
        return tuple(self.data.get("breaches", ()))

    @property
    def bound(self) -> Number | None:
        """No plan within the limit (for the fairest), or with this total, is less unfair."""
        return self.answer["bound"] if self.is_fairest else self.data.get("bound")

    @property
    def proven(self) -> bool:
        """Proven cheapest, of an efficient plan; least unfair for its money, of any other."""
        return self.data["proven"]


def found_plans(answer: Json) -> list[LabelledPlan]:
    """The solver's plans, the efficient one first."""
    if "plans" not in answer:
        named = (("efficient", "Efficient plan"), ("fair", "Fair plan"))
        return [
            _plan(key, label, answer[key], answer, key == "fair")
            for key, label in named
            if answer.get(key)
        ]
    plans, labels = [], [_point_label(data, answer) for data in answer["plans"]]
    uses = Counter(labels)
    for index, data in enumerate(answer["plans"]):
        fairest = index == len(answer["plans"]) - 1 and answer["status"] in ("optimal", "feasible")
        key, label = "efficient", "Efficient plan"
        if index:
            key, label = str(data["total"]), labels[index]
            if uses[label] > 1:  # close points round to the same percentage
                label += f" ({data['total']:,})"
        plans.append(_plan(key, label, data, answer, fairest))
    return plans


def current_plan(answer: Json) -> LabelledPlan | None:
    data = answer.get("current")
    return _plan("current", "Current plan", data, answer) if data else None


def plans_of(answer: Json) -> dict[str, LabelledPlan]:
    """Every plan by its key: the solver's, then the current plan."""
    return {plan.key: plan for plan in (*found_plans(answer), current_plan(answer)) if plan}


def find_plan(answer: Json, key: str) -> LabelledPlan | None:
    """The plan with this key. "fair" also names the last point of a frontier."""
    plans = plans_of(answer)
    if key == "fair":
        return next((plan for plan in plans.values() if plan.is_fairest), None)
    return plans.get(key)


def knee(plans: Sequence[LabelledPlan]) -> LabelledPlan | None:
    """The point of a frontier that lies farthest below the line between its ends, if any does."""
    if len(plans) < 3:
        return None
    first, last = plans[0].data, plans[-1].data
    spent, gained = last["total"] - first["total"], first["unfairness"] - last["unfairness"]
    if not spent or not gained:
        return None

    def bargain(plan: LabelledPlan) -> float:
        relative_gain = (first["unfairness"] - plan.unfairness) / gained
        if relative_gain < LEAST_KNEE_GAIN:
            return 0.0
        return round(relative_gain - (plan.total - first["total"]) / spent, 9)

    best = max(plans[1:-1], key=bargain)
    return best if bargain(best) > 0 else None


def default_pair(answer: Json) -> tuple[LabelledPlan, LabelledPlan] | None:
    """The efficient plan, and the knee or else the fairest. None where there is no plan at all."""
    plans = found_plans(answer)
    if plans:
        return plans[0], knee(plans) or plans[-1]
    current = current_plan(answer)
    return (current, current) if current else None


def _plan(key: str, label: str, data: Json, answer: Json, fairest: bool = False) -> LabelledPlan:
    return LabelledPlan(key, label, data, answer, _extra(data, answer), fairest)


def _point_label(data: Json, answer: Json) -> str:
    extra = _extra(data, answer)
    if extra is None:
        return f"Plan at {data['total']:,}"
    return f"Plan at {percent(-extra if answer['sense'] == 'max' else extra, signed=True)}"


def _extra(data: Json, answer: Json) -> float | None:
    efficient = answer.get("efficient") or next(iter(answer.get("plans", ())), None)
    if efficient is None:
        return None
    rise = data["total"] - efficient["total"]
    if not efficient["total"]:
        return None if rise else 0.0
    return (-rise if answer["sense"] == "max" else rise) / abs(efficient["total"])
