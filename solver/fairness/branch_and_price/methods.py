"""Which formulation a request means, and which requests make no sense. Needs no kernel."""

from solver.errors import InputError
from solver.options import Options, exact

# These know only the longest and the shortest workload.
TWO_ENDED = ("vehicle", "last-customer", "agent")


def weighs_only_ends(options: Options) -> bool:
    """Whether the objective asks only for a lower longest and a higher shortest workload."""
    if options.weights is None:
        return options.objective != "gini"
    weights = [exact(weight, "weights") for weight in options.weights]
    return len(weights) == 1 or (weights[0] >= 0 >= weights[-1] and not any(weights[1:-1]))


def formulation_of(options: Options, routing: bool) -> str:
    """`auto` is `cost`, unless classical branching asks for one that has rows for unfairness."""
    if options.formulation != "auto":
        return options.formulation
    if options.branching != "classical":
        return "cost"
    if not routing:
        return "agent"
    return "vehicle" if weighs_only_ends(options) else "order"


def check_method(options: Options, routing: bool) -> None:
    """Refuses a formulation that cannot serve this branching or objective."""
    formulation = formulation_of(options, routing)
    if formulation == "cost" and options.branching == "classical":
        raise InputError(
            "The cost formulation has no bound on unfairness without range branching; for "
            f"classical branching use the {'order' if routing else 'agent'} formulation.",
            "branching",
        )
    if formulation in TWO_ENDED and not weighs_only_ends(options):
        objective = "Gini" if options.weights is None else "these weights"
        other = "the order formulation" if routing else "the cost formulation with range branching"
        raise InputError(
            f"The {formulation} formulation sees only the longest and the shortest workload, so "
            f"it cannot minimise {objective}; use {other}.",
            "formulation",
        )
