"""The settings of a run, in a planner's words. `solver.Options` is the judge of every value."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.forms.boundfield import BoundField

from fairroute.models import NAME_LENGTH, Run
from fairroute.web.lengths import check_lengths
from solver import AssignmentProblem, InputError, Options, RoutingProblem, Unit

Values = Mapping[str, Any]

DEFAULTS = Options().to_json()


def _figure(label: str, hint: str = "", placeholder: str = "") -> forms.CharField:
    """Text, so that the figure reaches the solver exactly as it was written."""
    widget = forms.TextInput({"placeholder": placeholder} if placeholder else {})
    return forms.CharField(label=label, help_text=hint, required=False, widget=widget)


def _count(label: str, placeholder: str) -> forms.IntegerField:
    return forms.IntegerField(
        label=label,
        required=False,
        widget=forms.TextInput({"inputmode": "numeric", "placeholder": placeholder}),
        error_messages={"invalid": f"Give {label.lower()} as a whole number, such as 4."},
    )


def _choice(label: str, choices: Mapping[str, str], hint: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=list(choices.items()), help_text=hint, required=False
    )


class NameForm(forms.Form):
    name = forms.CharField(
        max_length=NAME_LENGTH, required=False, widget=forms.TextInput({"autofocus": True})
    )


class SettingsForm(forms.Form):
    """Fields are named as the options are. One left empty takes the option's default."""

    ADVANCED: tuple[str, ...] = ("formulation", "branching", "alpha", "weights", "seed", "threads")

    goal = _choice("Goal", dict(Run.Goal.choices))
    objective = _choice(
        "Reduce",
        {
            "range": "The gap: most minus least",
            "gini": "The sum of all gaps",
            "longest": "The largest workload",
        },
    )
    time_limit = _figure("Time limit (seconds)", "A run ends sooner once it has a proof.")
    weights = _figure(
        "Weights",
        "One for each workload, largest first, such as 2,1,0,-3. They replace the gap.",
    )
    branching = _choice("Branching", {"range": "Range and order", "classical": "Classical"})
    alpha = _figure("Cutoff α", placeholder="automatic")
    seed = _count("Seed", "0")
    threads = _count("Threads", "all")

    options: Options  # once the form is valid

    def clean(self) -> dict[str, Any]:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in ("", None)
        }
        given.pop("goal", None)
        try:
            check_lengths(given)
            self.options = Options(**given)
        except InputError as error:
            self.refuse(error)
        return self.cleaned_data

    def refuse(self, error: InputError) -> None:
        """Shows the error at the field that it blames."""
        self.add_error(error.option if error.option in self.fields else None, str(error))

    @property
    def limit_name(self) -> str:
        """What this form calls the most that fairness may cost."""
        return str(self["budget" if "budget" in self.fields else "profit_loss"].label).lower()

    @property
    def advanced(self) -> list[BoundField]:
        return [self[name] for name in self.ADVANCED]

    @property
    def advanced_in_use(self) -> bool:
        return self._in_use(*self.ADVANCED)

    def _in_use(self, *names: str) -> bool:
        """Whether a folded part holds an error or a choice that must not act unseen."""
        return any(
            self[name].errors or str(self[name].value() or "") not in ("", str(DEFAULTS[name]))
            for name in names
        )


class RoutingForm(SettingsForm):
    ADVANCED = ("order", "pricing", *SettingsForm.ADVANCED)

    balance = _choice(
        "Even out",
        {"distance": "Distance", "duration": "Working time", "load": "Load", "stops": "Stops"},
    )
    budget = _figure("Budget")
    vehicles = _count("Vehicles", "automatic")
    capacity = _figure("Capacity", placeholder="no limit")
    max_duration = _figure(
        "Longest working time", "For any one route, with service: 210, 3:30 or 3.5 h."
    )
    open_routes = forms.BooleanField(
        label="Routes end at their last stop",
        help_text="The way back to the depot is not counted.",
        required=False,
    )
    order = _choice(
        "Visiting order",
        {
            "shortest": "Shortest: no detours",
            "any": "Any: detours allowed",
            "postprocess": "Any, then re-sequenced",
        },
    )
    pricing = _choice(
        "Pricing", {"auto": "Automatic", "list": "Route list", "labelling": "Labelling"}
    )
    formulation = _choice(
        "Formulation",
        {
            "auto": "Automatic",
            "cost": "Cost",
            "vehicle": "Vehicle",
            "last-customer": "Last customer",
            "order": "Order",
        },
    )

    def __init__(self, problem: RoutingProblem, data: Values | None, initial: Values) -> None:
        super().__init__(data, initial=initial)
        unit = problem.distance_unit.label
        self.fields["budget"].help_text = (
            "105% allows 5% more driving than the efficient plan, which drives least. "
            f"Without %, it is a total{f' in {unit}' if unit else ' distance'}."
        )
        self._limit("vehicles", problem.vehicles, Unit())
        self._limit("capacity", problem.capacity, problem.load_unit)
        self._limit("max_duration", problem.max_duration, problem.time_unit)

    @property
    def rules_in_use(self) -> bool:
        return self._in_use("max_duration", "open_routes")

    def _limit(self, name: str, in_file: int | None, unit: Unit) -> None:
        """Gives the field its unit, and shows what leaving it empty stands for."""
        field = self.fields[name]
        field.widget.attrs.setdefault("placeholder", "no limit")
        if unit.label:
            field.label = f"{field.label} ({unit.label})"
        if in_file is not None:
            field.widget.attrs["placeholder"] = f"{unit.show(in_file):.12g} (file)"


class AssignmentForm(SettingsForm):
    profit_loss = _figure(
        "Profit loss", "The share of the best total that you would give up, such as 1%."
    )
    sense = _choice("The figures are", {"max": "Profits, to raise", "min": "Costs, to lower"})
    formulation = _choice(
        "Formulation", {"auto": "Automatic", "cost": "Cost", "agent": "Agent", "compact": "Compact"}
    )

    def __init__(self, problem: AssignmentProblem, data: Values | None, initial: Values) -> None:
        super().__init__(data, initial={**initial, "sense": initial["sense"] or problem.sense})
        if self["sense"].value() == "min":
            self.fields["profit_loss"].label = "Cost rise"


def settings_form(
    problem: RoutingProblem | AssignmentProblem,
    data: Values | None = None,
    initial: Values | None = None,
) -> SettingsForm:
    """The form for this kind of problem. `initial` holds options, as JSON or as text."""
    usual = DEFAULTS | {"time_limit": min(DEFAULTS["time_limit"], settings.RUN_SECONDS)}
    values = {name: _typed(value) for name, value in {**usual, **(initial or {})}.items()}
    if isinstance(problem, RoutingProblem):
        return RoutingForm(problem, data, values)
    return AssignmentForm(problem, data, values)


def as_typed(options: Values) -> list[tuple[str, Any]]:
    """The fields that a form with these options would post."""
    given = {name: value for name, value in options.items() if value is not None}
    return [(name, str(_typed(value))) for name, value in given.items() if value is not False]


def _typed(value: Any) -> Any:
    """An option as someone would type it."""
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value
