"""What a comparison says, in plain text. No sentence claims more than the answer has proven."""

from fairroute.present.comparison import Comparison, Side
from fairroute.present.figures import amount, apart, at_least, at_most, count, percent, tidy
from fairroute.present.plans import Json, LabelledPlan
from fairroute.present.words import Words, words_for

UNPROVEN_ORDER = "only locally optimal"
BEST_FOUND = "It is the best found"


def lead(comparison: Comparison) -> str:
    """What the second plan costs and gains, then what is proven of it."""
    return f"{trade(comparison)} {verdict(comparison.after.plan)}".rstrip()


def trade(comparison: Comparison) -> str:
    words = comparison.words
    old, new = (side.unfairness(comparison.basis) for side in (comparison.before, comparison.after))
    subject = words.unfairness
    if old is None or new is None:  # the weights are for another number of routes
        subject = f"the gap between the {words.most} and {words.least} {words.noun}"
        old, new = comparison.before.range, comparison.after.range
    if len(comparison.sides) == 1:
        total = f"{words.total_title.lower()} of {amount(comparison.after.total, words.total_unit)}"
        return f"With a {total}, {subject} is {amount(new, words.unit)}."
    if not comparison.moves and (old, comparison.before.total) == (new, comparison.after.total):
        return f"Both plans share the work out alike, and {subject} is {amount(new, words.unit)}."
    was, now = apart(old, new, words.unit)
    moves = f"{'falls' if new < old else 'rises'} from {was} to {now}"
    return f"{_price(comparison)}, {subject} {f'stays at {now}' if new == old else moves}."


def verdict(plan: LabelledPlan) -> str:
    """As `proof`, without the bound."""
    said = proof(plan)
    return f"{BEST_FOUND}; a fairer plan may exist." if said.startswith(BEST_FOUND) else said


def proof(plan: LabelledPlan) -> str:
    """That no plan is fairer, or how much fairer one could at most be."""
    words = words_for(plan.answer)
    if plan.is_current:
        broken = count(len(plan.breaches), "rule")
        return f"The current plan breaks {broken}." if plan.breaches else ""
    if plan.key == "efficient" and not plan.is_fairest:
        better = _better(words)
        if plan.proven:
            return f"No plan {better}."
        return f"No plan that {better} was found, but one may exist."
    scope = "within this budget" if words.total != "profit" else "within this loss of profit"
    if not plan.is_fairest:
        scope = f"with this much {words.total} or {'more' if words.total == 'profit' else 'less'}"
    bound, value = plan.bound, plan.unfairness
    if bound is None or value is None:
        return f"{BEST_FOUND}; a plan {scope} could be fairer."
    if bound < value:
        gap, floor = at_most(value - bound, words.unit), at_least(bound, words.unit)
        if bound == 0:
            return f"{BEST_FOUND}: a fairer plan {scope} is not ruled out."
        return (
            f"{BEST_FOUND}: a plan {scope} could be fairer by at most {gap}, "
            f"as none gets below {floor}."
        )
    if all(route["shortest"] for route in plan.data.get("routes", ())) or plan.proven:
        return f"No plan {scope} is fairer."
    return f"No plan {scope} is fairer, but some routes are not proven to be in shortest order."


def standing(plan: LabelledPlan) -> str:
    """A few words for a badge or a table."""
    if plan.is_current:
        kept = "As given" if plan.key == "current" else "Reordered"
        return f"Breaks {count(len(plan.breaches), 'rule')}" if plan.breaches else kept
    if plan.key == "efficient" and plan.proven:
        return "Proven most profitable" if plan.answer["sense"] == "max" else "Proven cheapest"
    if not plan.proven:
        return "Best found"
    money = "profit" if plan.answer["sense"] == "max" else "cost"
    return "Proven fairest" if plan.is_fairest else f"Proven fairest at this {money}"


def coverage(answer: Json, shown: int | None = None) -> str:
    """Whether a frontier is known to be whole, and how many of its plans are not `shown`."""
    size = len(answer["plans"])
    found, twins = count(size, "plan"), size - (shown or size)
    hidden = f" {count(twins, 'near twin')} {'is' if twins == 1 else 'are'} left out." * (twins > 0)
    if answer["complete"]:
        return f"{found}, and proven complete: no best trade-off is missing.{hidden}"
    return f"{found} found; better trade-offs may exist.{hidden}"


def winners(comparison: Comparison) -> str:
    """Who gains and who loses, and how much changes hands."""
    words, rows = comparison.words, comparison.rows
    kept = [row.change for row in rows if row.before and row.after]
    less, more = (f"a {way} {words.noun}" for way in (words.less, words.more))
    tally = (
        (sum(change < 0 for change in kept), f"gets {less}", f"get {less}"),
        (sum(change > 0 for change in kept), f"gets {more}", f"get {more}"),
        (kept.count(0), "sees no change", "see no change"),
        (sum(row.before is None for row in rows), "is new", "are new"),
        (sum(row.after is None for row in rows), "is not needed", "are not needed"),
    )
    parts: list[str] = []
    for number, one, many in tally:
        if number:
            who = f"{number:,}" if parts else count(number, words.person)
            parts.append(f"{who} {one if number == 1 else many}")
    moves = len(comparison.moves)
    moved = count(moves, words.item) if moves else f"No {words.item}"
    return f"{_listed(parts)}. {moved} change{'s' if moves < 2 else ''} {words.holder}."


def remarks(comparison: Comparison) -> list[str]:
    """What would mislead a reader who saw only the figures."""
    before, after, words = comparison.before, comparison.after, comparison.words
    said = [_levelled_up(comparison), *_differences(comparison)]
    if len(before.duties) != len(after.duties):
        fleets = f"The plans use {len(before.duties):,} and {len(after.duties):,} {words.worker}s."
        if comparison.basis["objective"] == "gini":
            fleets += " The sum of all gaps grows with the fleet, so compare the Gini coefficients."
        said.append(fleets)
    if comparison.renumbered:
        said.append(f"The routes of {before.label} are numbered here to match {after.label}.")
    said.extend(_detours(side, words) for side in comparison.sides)
    return [remark for remark in said if remark]


def warnings(comparison: Comparison) -> list[str]:
    """The warnings of both runs, and the rules that either plan breaks."""
    said = list(comparison.problem.warnings)
    for side in comparison.sides:
        # The solver names such routes by their place in its own list, not by their number here.
        said.extend(text for text in side.plan.answer["warnings"] if UNPROVEN_ORDER not in text)
        said.append(_unproven_orders(side))
        said.append(side.plan.answer["reason"])
        said.extend(f"{side.label}: {breach}" for breach in side.breaches)
    return list(dict.fromkeys(filter(None, said)))


def notes(comparison: Comparison) -> list[str]:
    """How the file was understood."""
    answers = (side.plan.answer for side in comparison.sides)
    said = [*comparison.problem.notes, *(note for answer in answers for note in answer["notes"])]
    return list(dict.fromkeys(said))


def _price(comparison: Comparison) -> str:
    words, old = comparison.words, comparison.before.total
    rise = tidy(comparison.after.total - old)
    if not rise:
        return f"For the same {words.total}"
    size = percent(abs(rise / old)) if old else amount(abs(rise), words.total_unit)
    pays = (rise < 0) == (words.total == "profit")
    price = f"{'For' if pays else 'With'} {size} {'more' if rise > 0 else 'less'} {words.total}"
    before, after = comparison.before.plan, comparison.after.plan
    if not before.is_current or after.is_current:
        return price
    if before.key == "resequenced":
        return f"{price} than the current plan in its best order"
    is_ordered = getattr(comparison.problem, "current_is_ordered", True)
    return f"{price} than the current plan{'' if is_ordered else ' in row order'}"


def _better(words: Words) -> str:
    return {"driving": "drives less", "profit": "earns more", "cost": "costs less"}[words.total]


def _levelled_up(comparison: Comparison) -> str:
    before, after, words = comparison.before, comparison.after, comparison.words
    if after.range < before.range:
        falls = "The gap falls"
    elif comparison.basis["objective"] == "gini" and after.gini < before.gini:
        falls = "The sum of all gaps falls"
    else:
        return ""
    if all(row.change >= 0 for row in comparison.rows):
        return (
            f"{falls}, yet nobody's {words.noun} gets {words.less}: "
            f"the {words.less} ones only get {words.more}."
        )
    if after.longest >= before.longest:
        return f"{falls}, yet the {words.most} {words.noun} gets no {words.less}."
    return ""


def _differences(comparison: Comparison) -> list[str]:
    first, second = comparison.before.plan.answer, comparison.after.plan.answer
    label, words, own = comparison.before.label, comparison.words, words_for(first)
    said = []
    if not comparison.before.plan.is_current:
        if first["balance"] != second["balance"]:
            said.append(
                f"{label} comes from a run that evened out {own.balance}; "
                f"here both plans are measured by {words.balance}."
            )
        if (first["objective"], first["weights"]) != (second["objective"], second["weights"]):
            said.append(
                f"{label} comes from a run with another measure of unfairness: {own.unfairness}."
            )
    if first["open_routes"] != second["open_routes"]:
        label = label if first["open_routes"] else comparison.after.label
        said.append(f"{label} leaves out the drive back to the depot; the other plan counts it.")
    if first["sense"] != second["sense"]:
        said.append("One run took the figures as profits, and the other as costs.")
    return said


def _detours(side: Side, words: Words) -> str:
    detours = [duty.data["detour"] for duty in side.duties if duty.data.get("detour")]
    if not detours:
        return ""
    extra = amount(sum(detours), words.total_unit)
    return (
        f"{side.label} has a detour on {count(len(detours), 'route')}: "
        f"the same stops in their shortest order would save {extra}."
    )


def _unproven_orders(side: Side) -> str:
    if side.plan.is_current or side.plan.answer["order"] in ("any", None):
        return ""
    numbers = [str(duty.number) for duty in side.duties if not duty.data["shortest"]]
    if not numbers:
        return ""
    routes = f"route{'s' * (len(numbers) > 1)} {_listed(numbers)}"
    if len(numbers) == len(side.duties) > 1:
        routes = "every route"
    return f"{side.label}: the visiting order of {routes} is {UNPROVEN_ORDER}, not proven shortest."


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
