"""The way in to routing by branch and price."""

from solver.engine.archive import Goal
from solver.engine.control import Control
from solver.engine.generation import OutOfReach
from solver.fairness.box_search import BoxSearch
from solver.fairness.branch_and_price.examiner import PricedExaminer
from solver.fairness.branch_and_price.formulations import Formulation
from solver.fairness.branch_and_price.methods import formulation_of
from solver.fairness.branch_and_price.nodes import NodeSolver, PricedState
from solver.fairness.branch_and_price.search import GoalSearch
from solver.options import Options
from solver.routing.context import Context
from solver.routing.paper.labelling import Labeller
from solver.routing.paper.links import Decisions
from solver.routing.paper.pricer import Network, Oracle
from solver.routing.paper.scanning import Scanner, is_listable
from solver.routing.paper.space import RouteSpace

DEFAULT_ALPHA = 0.025  # the paper's section 4.3
# Up to here labelling under a hard lower limit is cheap, and prunes more than a soft one.
HARD_BAND_STOPS = 20


class PricedSearch:
    """Searches by the options' formulation. The efficient plan always comes from `cost`."""

    def __init__(self, context: Context, options: Options) -> None:
        self._context, self._options = context, options
        self._model, self._archive = context.model, context.archive
        self._formulation = formulation_of(options, routing=True)
        self._alpha = DEFAULT_ALPHA if options.alpha is None else options.alpha
        self._oracle: Oracle | None = None
        self._solvers: dict[str, NodeSolver[Decisions]] = {}
        self._trees: dict[str, GoalSearch[Decisions]] = {}
        self._boxes: dict[Goal, BoxSearch[PricedState[Decisions]]] = {}
        self.given_up: set[Goal] = set()  # pricing was too hard: more time would not help

    def run(self, goal: Goal, control: Control) -> None:
        """Settles the goal or gives it up. After `Stopped`, it goes on where it was."""
        if goal in self._archive.settled or goal in self.given_up:
            return
        try:
            self._oracle = self._oracle or self._choose_oracle(control)
            if goal is not Goal.EFFICIENT and self._formulation != "cost":
                self._goal_search(self._formulation).run(goal, control)
                return
            if goal is Goal.EFFICIENT:
                self._goal_search("cost").prove_least_cost(control)
            self._box_search(goal).run(control)
        except OutOfReach:
            control.check()  # a stop request also makes pricing give up
            self.given_up.add(goal)

    def _choose_oracle(self, control: Control) -> Oracle:
        """A list is exact in `shortest` order. In `any` order it is long, and labelling quicker."""
        pricing, model = self._options.pricing, self._model
        suits = self._formulation != "cost" and not model.any_order
        if (pricing == "list" or (pricing == "auto" and suits)) and is_listable(model):
            return Scanner(self._context, control)
        return Labeller(model)

    def _solver(self, name: str) -> NodeSolver[Decisions]:
        if name not in self._solvers:
            assert self._oracle is not None
            space = RouteSpace(self._context, Network(self._model, name), self._oracle)
            formulation = Formulation(name, self._archive.measure.vector, space.slots)
            self._solvers[name] = NodeSolver(space, formulation, self._archive)
        return self._solvers[name]

    def _goal_search(self, name: str) -> GoalSearch[Decisions]:
        if name not in self._trees:
            alpha = self._alpha if self._options.branching == "range" else None
            self._trees[name] = GoalSearch(self._solver(name), self._archive, alpha)
        return self._trees[name]

    def _box_search(self, goal: Goal) -> BoxSearch[PricedState[Decisions]]:
        if goal not in self._boxes:
            solver = self._solver("cost")
            examiner = PricedExaminer(solver, self._archive, goal, self._alpha)
            soft = self._model.stops > HARD_BAND_STOPS
            box, state = solver.root_box(), solver.root_state(soft)
            self._boxes[goal] = BoxSearch(examiner, self._archive, goal, box, state)
        return self._boxes[goal]
