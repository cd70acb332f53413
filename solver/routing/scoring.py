"""Routing plans in the user's terms, from the independent check's own figures."""

from collections.abc import Sequence

from solver.engine.plan import Plan
from solver.errors import InvalidPlanError
from solver.measures import Measure, spread_of
from solver.options import Options
from solver.result import Route, ScoredPlan, Setting
from solver.routing.breaches import sentence
from solver.routing.check import Checker
from solver.routing.problem import RoutingProblem
from solver.units import Unit


class Scorer:
    def __init__(self, problem: RoutingProblem, options: Options, measure: Measure) -> None:
        self._problem, self._options, self._measure = problem, options, measure
        self.checker = Checker(problem, options, len(measure.weights))
        units = {
            "distance": problem.distance_unit,
            "duration": problem.time_unit,
            "load": problem.load_unit,
            "stops": Unit(1, "stops"),
        }
        self.workload_unit = units[options.balance]
        units |= {"total": problem.distance_unit, "workload": self.workload_unit}
        self.setting = Setting(
            problem="routing",
            balance=options.balance,
            order=options.order,
            **self.checker.setting(),
            **measure.setting(),
            units={name: unit.label for name, unit in units.items()},
        )

    def checked(self, plan: Plan, detours: Sequence[int | None]) -> ScoredPlan:
        """The plan with its largest workload first. Raises if it is not what the search says."""
        pairs = zip(plan.columns, detours, strict=True)
        ranked = sorted(pairs, key=lambda pair: (-pair[0].workload, pair[0]))
        scored = self.scored([column.items for column, _ in ranked], [d for _, d in ranked])
        unfairness = self._measure.show(plan.unfairness, self.workload_unit)
        claimed = (self._problem.distance_unit.show(plan.cost), unfairness)
        if scored.breaches or claimed != (scored.total, scored.unfairness):
            raise InvalidPlanError(
                f"A plan said to have total and unfairness {claimed} has "
                f"{(scored.total, scored.unfairness)}. {' '.join(scored.breaches)}"
            )
        return scored

    def order_warnings(self, plans: Sequence[ScoredPlan]) -> list[str]:
        """Says which routes are not known to be shortest tours."""
        if not plans:
            return []
        if self._options.order == "any":
            detours = [route.detour for route in plans[-1].routes or ()]
            unit = self._problem.distance_unit
            total = unit.text(round(sum(detour or 0 for detour in detours) * unit.steps))
            return [
                "Routes may hold detours that only serve to look equal: those of the fairest plan "
                f"add up to {'at least ' * (None in detours)}{total}."
            ]
        found = []
        for name, plan in {"efficient": plans[0], "fairest": plans[-1]}.items():
            numbers = [str(i) for i, route in enumerate(plan.routes or (), 1) if not route.shortest]
            if numbers:
                found.append(
                    f"In the {name} plan, the visiting order of route{'s' * (len(numbers) > 1)} "
                    f"{', '.join(numbers)} is only locally optimal: it is not proven shortest."
                )
        return found

    def scored(self, routes: Sequence[Sequence[int]], detours: Sequence[int | None]) -> ScoredPlan:
        problem, unit = self._problem, self.workload_unit
        figures = [self.checker.figures(route) for route in routes]
        workloads = [getattr(route, self._options.balance) for route in figures]
        broken, measure, unfairness = self.checker.breaches(routes), self._measure, None
        if measure.name != "weights":
            measure = Measure.named(measure.name, len(routes))
        if len(measure.weights) == len(routes):
            unfairness = measure.show(measure(workloads), unit)
        return ScoredPlan(
            total=problem.distance_unit.show(sum(route.distance for route in figures)),
            unfairness=unfairness,
            spread=spread_of(workloads, unit),
            routes=tuple(
                Route(
                    vehicle=str(number),
                    stops=tuple(problem.ids[stop] for stop in stops),
                    workload=unit.show(workload),
                    distance=problem.distance_unit.show(route.distance),
                    duration=problem.time_unit.show(route.duration),
                    load=problem.load_unit.show(route.load),
                    shortest=detour == 0,
                    detour=None if detour is None else problem.distance_unit.show(detour),
                )
                for number, (stops, workload, route, detour) in enumerate(
                    zip(routes, workloads, figures, detours, strict=True), 1
                )
            ),
            broken_rules=tuple(broken),
            breaches=tuple(sentence(problem, breach) for breach in broken),
        )
