"""An assignment as a workbook with sheets for profit (or cost), resource use and capacity."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from . import vocabulary as words
from .errors import ReadError, quote, quoted
from .figures import FigureRun, is_number
from .grid import Grid, read_grid
from .headers import pair_guess, unit_in
from .labels import Labels
from .limits import MOST_JOBS, check_assignment
from .pairs import Pairs
from .problems import Floats
from .reading import Reading
from .sheets import Cell, Sheet, column_letter, text_of
from .vocabulary import key_of

Spot = tuple[int, int, Cell]  # a cell's row number and column, and the cell


@dataclass(frozen=True)
class Capacities:
    sheet: Sheet
    values: Floats
    agents: list[str] | None
    unit: str

    def of(self, agents: list[str]) -> tuple[Floats, str]:
        return self.values[_positions(agents, self.agents, len(self.values), self.sheet)], self.unit


def sheet_role(sheet: Sheet) -> str | None:
    guess = pair_guess(sheet.name)
    return guess and ("capacity" if guess.role == "agent" else guess.role)


def is_pair_workbook(sheets: list[Sheet]) -> bool:
    roles = set(map(sheet_role, sheets))
    return bool(roles & {"profit", "cost"}) and bool(roles & {"use", "capacity"})


def read_pair_sheets(sheets: list[Sheet], reading: Reading) -> Pairs:
    reading.form = "assignment workbook"
    by_role = {sheet_role(sheet): sheet for sheet in reversed(sheets)}
    worth = "profit" if "profit" in by_role else "cost"
    for role in ("use", "capacity"):
        if role not in by_role:
            raise ReadError(
                f'The workbook has no sheet called "{role.capitalize()}"; an assignment needs '
                "sheets for profit (or cost), use and capacity."
            )
    capacities = capacities_on(by_role["capacity"], reading)
    profit = _upright(read_grid(by_role[worth], reading), capacities)
    check_assignment(*profit.values.shape)
    use = _upright(read_grid(by_role["use"], reading), capacities)
    reading.insist()
    height, width = profit.values.shape
    agents = profit.row_labels or capacities.agents or [str(at + 1) for at in range(height)]
    jobs = profit.column_labels or use.column_labels or [str(at + 1) for at in range(width)]
    profits, uses = (_aligned(grid, agents, jobs) for grid in (profit, use))
    if len(half := np.argwhere(np.isnan(profits) != np.isnan(uses))):
        agent, job = half[0]
        lacking = profit if np.isnan(profits[agent, job]) else use
        raise ReadError(
            f"Sheet {quote(lacking.sheet.name)} has no figure for {quote(agents[agent])} and "
            f"{quote(jobs[job])}; fill it in, or clear the pair on both sheets to forbid it."
        )
    read = (profit.sheet, use.sheet, capacities.sheet)
    if others := [sheet.name for sheet in sheets if sheet not in read]:
        reading.note(f"Sheets that are not used: {quoted(others)}.")
    return Pairs(
        agents=agents,
        jobs=jobs,
        profit=np.nan_to_num(profits),
        use=np.nan_to_num(uses),
        capacity=capacities.of(agents)[0],
        allowed=~np.isnan(profits),
        sense="max" if worth == "profit" else "min",
        profit_label=profit.unit or unit_in(profit.caption, words.MONEY_UNITS),
        use_label=use.unit or unit_in(use.sheet.name, words.UNITS),
        capacity_label=capacities.unit,
    )


def capacities_on(sheet: Sheet, reading: Reading) -> Capacities:
    """A list down the sheet or across it, with the agents' names or in their order."""
    rows = [
        [(number, at, cell) for at, cell in enumerate(cells) if text_of(cell)]
        for number, cells in islice(sheet.rows(), MOST_JOBS)
    ]
    rows = [row for row in rows if row and key_of(text_of(row[0][2])) not in words.TOTAL]
    first = next((at for at, row in enumerate(rows) if any(is_number(s[2]) for s in row)), None)
    if first is None:
        raise ReadError(f"There are no figures{sheet.within}; give each agent's capacity.")
    above, body = rows[first - 1] if first else [], rows[first:]
    figures = [spot for spot in body[-1] if is_number(spot[2])]
    if len(body) <= 2 and len(figures) > (1 if len(body) == 1 else 2):
        labels = {at: text_of(cell) for _, at, cell in (body[0] if len(body) == 2 else above)}
        spots, names = figures, [labels.get(at, "") for _, at, _ in figures]
    else:
        spots, names = _down_the_sheet(above, body, sheet)
    run = FigureRun(
        unit=unit_in(" ".join([sheet.name, *(text_of(s[2]) for s in above[-1:])]), words.TIME_UNITS)
    )
    values = run.parse(
        [cell for _, _, cell in spots],
        lambda at: sheet.where(spots[at][0], column_letter(spots[at][1])),
    )
    run.settle(reading, points_are_usual=False)
    if len(blank := np.flatnonzero(np.isnan(values))):
        number, column, _ = spots[blank[0]]
        raise ReadError(f"{sheet.where(number, column_letter(column))} is empty; give a capacity.")
    return Capacities(sheet, values, names if all(names) else None, run.unit)


def _down_the_sheet(
    headers: list[Spot], body: list[list[Spot]], sheet: Sheet
) -> tuple[list[Spot], list[str]]:
    columns = sorted({at for row in body for _, at, _ in row})
    named = [
        at for _, at, cell in headers if (g := pair_guess(text_of(cell))) and g.role == "capacity"
    ]
    named = [at for at in named if at in columns[1:]]
    if len(columns) > 2 and len(named) != 1:
        raise ReadError(f'No one column{sheet.within} has the header "Capacity"; add it.')
    column = named[0] if named else columns[-1]
    cells = [{at: cell for _, at, cell in row} for row in body]
    spots = [
        (row[0][0], column, each.get(column, "")) for row, each in zip(body, cells, strict=True)
    ]
    return spots, [text_of(each.get(columns[0], "")) * (len(columns) > 1) for each in cells]


def _upright(grid: Grid, capacities: Capacities) -> Grid:
    """With agents down the side, whichever way the sheet has them."""
    count, (height, width) = len(capacities.values), grid.values.shape
    if not grid.values.size:
        raise ReadError(f"There are no figures{grid.sheet.within}; add the table.")
    agents = Labels(capacities.agents or [])
    down, across = (
        sum(agents.find(name) is not None for name in names or ())
        for names in (grid.row_labels, grid.column_labels)
    )
    if (height == count, down) < (width == count, across):
        grid.values = grid.values.T
        grid.row_labels, grid.column_labels = grid.column_labels, grid.row_labels
    return grid


def _aligned(grid: Grid, agents: list[str], jobs: list[str]) -> Floats:
    height, width = grid.values.shape
    rows = _positions(agents, grid.row_labels, height, grid.sheet)
    return grid.values[np.ix_(rows, _positions(jobs, grid.column_labels, width, grid.sheet))]


def _positions(wanted: list[str], labels: list[str] | None, count: int, sheet: Sheet) -> list[int]:
    found = list(map(Labels(labels).find, wanted)) if labels else list(range(len(wanted)))
    if missing := [name for name, at in zip(wanted, found, strict=True) if at is None]:
        raise ReadError(
            f"Sheet {quote(sheet.name)} does not have {quoted(missing)} exactly once; "
            "use the same names on every sheet, each once."
        )
    if count != len(wanted):
        raise ReadError(
            f"Sheet {quote(sheet.name)} has {count:,} entries where the other sheets have "
            f"{len(wanted):,}; give the same agents and jobs on every sheet."
        )
    return [at for at in found if at is not None]
