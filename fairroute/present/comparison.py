"""Two plans of one problem, side by side. They may come from different runs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fairroute.present.figures import tidy
from fairroute.present.numbering import drivers_by_slot, orders_of, paired_slots
from fairroute.present.palette import Look, look
from fairroute.present.plans import Json, LabelledPlan
from fairroute.present.words import Words, words_for
from fairroute.readers import Problem
from solver import AssignmentProblem, RoutingProblem
from solver.result import Breach
from solver.routing.breaches import sentence
from solver.units import Number

LONGEST_TAG = 9  # letters; a longer name would hide stops on a map


@dataclass(frozen=True)
class Holder:
    """A vehicle or an agent."""

    slot: int  # the same in both plans; it gives the number and the look
    name: str  # "Route 3", "Ann (R3)", the agent's name, or "Agent 3" where that is a bare number

    @property
    def number(self) -> int:
        return self.slot + 1

    @property
    def look(self) -> Look:
        return look(self.slot)


@dataclass(frozen=True)
class Duty(Holder):
    """One route, or one agent's jobs."""

    items: tuple[int, ...]  # the problem's places in visiting order, or its job columns
    workload: Number  # by the comparison's balance
    data: Json  # the answer's own route or agent: distance, duration, load, profit, capacity
    driver: str = ""  # where the file names one

    @property
    def tag(self) -> str:
        """What marks a route on a map."""
        return self.driver if 0 < len(self.driver) <= LONGEST_TAG else f"R{self.number}"


@dataclass(frozen=True, eq=False)
class Side:
    """A plan, measured by the comparison's balance and objective."""

    plan: LabelledPlan
    suffix: str  # parts it from another plan of the same name
    duties: tuple[Duty, ...]  # by slot
    breaches: tuple[str, ...]  # the rules that it breaks, with routes numbered as they are here

    @property
    def label(self) -> str:
        """Never the same as the other side's, unless they are the same plan."""
        return self.plan.label + self.suffix

    @property
    def data_label(self) -> str:
        return self.plan.data_label + self.suffix

    @property
    def total(self) -> Number:
        return self.plan.total

    @cached_property
    def ranked(self) -> list[Number]:
        return sorted((duty.workload for duty in self.duties), reverse=True) or [0]

    @property
    def longest(self) -> Number:
        return self.ranked[0]

    @property
    def shortest(self) -> Number:
        return self.ranked[-1]

    @property
    def range(self) -> Number:
        return tidy(self.longest - self.shortest)

    @property
    def gini(self) -> Number:
        size = len(self.ranked)
        return tidy(sum((size - 1 - 2 * rank) * load for rank, load in enumerate(self.ranked)))

    @property
    def gini_coefficient(self) -> float:
        work = sum(self.ranked)
        return self.gini / (len(self.ranked) * work) if work else 0.0

    def path(self, duty: Duty) -> tuple[int, ...]:
        """A route's places from the depot on, and back to it unless routes are open."""
        return (0, *duty.items) if self.plan.answer["open_routes"] else (0, *duty.items, 0)

    def unfairness(self, answer: Json) -> Number | None:
        """By that answer's objective. None where its weights are for another number of routes."""
        if answer["objective"] != "weights":
            return getattr(self, answer["objective"])
        if len(answer["weights"]) != len(self.ranked):
            return None
        return tidy(sum(w * load for w, load in zip(answer["weights"], self.ranked, strict=True)))


@dataclass(frozen=True)
class ComparisonRow(Holder):
    """One vehicle or agent in both plans. A vehicle that a plan does not use has no duty."""

    before: Duty | None
    after: Duty | None
    change: Number  # in workload: whoever's falls, gains
    arriving: tuple[int, ...]  # items that only the second plan gives it
    leaving: tuple[int, ...]

    @property
    def workloads(self) -> tuple[Number | None, Number | None]:
        old, new = self.before, self.after
        return old.workload if old else None, new.workload if new else None


@dataclass(frozen=True)
class Move:
    """A stop or job that changes hands. None stands for a current plan that leaves it out."""

    item: int
    name: str
    source: Duty | None
    target: Duty | None


@dataclass(frozen=True, eq=False)
class Comparison:
    problem: Problem
    before: Side
    after: Side
    basis: Json  # the answer whose balance and objective measure both plans
    words: Words
    rows: tuple[ComparisonRow, ...]
    moves: tuple[Move, ...]
    renumbered: bool  # whether the first plan's routes have other numbers in its own run

    @property
    def names(self) -> tuple[str, ...]:
        """What each item is called."""
        return _names(self.problem)

    @property
    def sides(self) -> tuple[Side, ...]:
        """Both sides, or just one where a plan is compared with itself."""
        return (self.after,) if self.before.label == self.after.label else (self.before, self.after)

    @cached_property
    def moved(self) -> frozenset[int]:
        return frozenset(move.item for move in self.moves)


def compare(
    problem: Problem, before: LabelledPlan, after: LabelledPlan, anchor: LabelledPlan | None = None
) -> Comparison:
    """Measures both plans as the run of `after` did.

    Only in a run of the first release do routes take their numbers from `anchor`, or `before`.
    """
    basis, renumbered = after.answer, False
    if isinstance(problem, RoutingProblem):
        old, new, renumbered = paired_slots(problem, before, after, anchor)
        first, second = _routes(problem, before, basis, old), _routes(problem, after, basis, new)
    else:
        first, second = _agents(problem, before), _agents(problem, after)
    namesakes = before.label == after.label and before.data != after.data
    rows = _rows(first, second)
    return Comparison(
        problem=problem,
        before=Side(before, " A" * namesakes, first, _breaches(problem, before, first)),
        after=Side(after, " B" * namesakes, second, _breaches(problem, after, second)),
        basis=basis,
        words=words_for(basis),
        rows=rows,
        moves=_moves(rows, _names(problem)),
        renumbered=renumbered,
    )


def _breaches(problem: Problem, plan: LabelledPlan, duties: Sequence[Duty]) -> tuple[str, ...]:
    if not isinstance(problem, RoutingProblem):
        return plan.breaches
    routes, called = plan.data["routes"], {id(duty.data): duty.name for duty in duties}
    if "broken_rules" in plan.data:
        names = {route["vehicle"]: called[id(route)] for route in routes}
        broken = (Breach(**data) for data in plan.data["broken_rules"])
        return tuple(sentence(problem, one, names.get(one.who, "")) for one in broken)
    # The first release stored only the sentences, and numbered the routes in their order.
    return tuple(
        re.sub(r"^Route (\d+)", lambda found: called[id(routes[int(found[1]) - 1])], said)
        for said in plan.breaches
    )


def _names(problem: Problem) -> tuple[str, ...]:
    return problem.names if isinstance(problem, RoutingProblem) else problem.jobs


def _agents(problem: AssignmentProblem, plan: LabelledPlan) -> tuple[Duty, ...]:
    column, row = _positions(problem.jobs), _positions(problem.agents)
    duties = [
        Duty(
            row[agent["name"]],
            f"Agent {agent['name']}" if agent["name"].isdecimal() else agent["name"],
            tuple(column[job] for job in agent["jobs"]),
            agent["workload"],
            agent,
        )
        for agent in plan.data["agents"]
    ]
    return tuple(sorted(duties, key=lambda duty: duty.slot))


def _routes(
    problem: RoutingProblem, plan: LabelledPlan, basis: Json, slots: Sequence[int]
) -> tuple[Duty, ...]:
    drivers, duties = drivers_by_slot(problem), []
    for slot, stops, route in zip(
        slots, orders_of(problem, plan), plan.data["routes"], strict=True
    ):
        driver = drivers.get(slot, "")
        name = f"{driver} (R{slot + 1})" if driver else f"Route {slot + 1}"
        duties.append(Duty(slot, name, stops, _workload(route, basis["balance"]), route, driver))
    return tuple(sorted(duties, key=lambda duty: duty.slot))


def _workload(route: Json, balance: str) -> Number:
    return len(route["stops"]) if balance == "stops" else route[balance]


def _positions(names: Sequence[str]) -> Mapping[str, int]:
    return {name: position for position, name in enumerate(names)}


def _rows(first: Sequence[Duty], second: Sequence[Duty]) -> tuple[ComparisonRow, ...]:
    before, after = ({duty.slot: duty for duty in duties} for duties in (first, second))
    rows = []
    for slot, named in sorted((before | after).items()):
        old, new = before.get(slot), after.get(slot)
        had, has = (dict.fromkeys(duty.items if duty else ()) for duty in (old, new))
        rows.append(
            ComparisonRow(
                slot=slot,
                name=named.name,
                before=old,
                after=new,
                change=tidy((new.workload if new else 0) - (old.workload if old else 0)),
                arriving=tuple(item for item in has if item not in had),
                leaving=tuple(item for item in had if item not in has),
            )
        )
    return tuple(rows)


def _moves(rows: Sequence[ComparisonRow], names: Sequence[str]) -> tuple[Move, ...]:
    source = {item: row.before for row in rows for item in row.leaving}
    target = {item: row.after for row in rows for item in row.arriving}
    return tuple(
        Move(item, names[item], source.get(item), target.get(item))
        for item in sorted(source | target)
    )
