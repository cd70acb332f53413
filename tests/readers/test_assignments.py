import pytest

from tests.readers.files import WORKBOOKS, load, refusal, said, shown, text, xlsx

HEADER = ["agent", "job", "profit", "hours", "capacity"]
ROWS = [
    ["Ada", "Roof", 70, 5, 8],
    ["Ada", "Lift", 90, 4.25, 8],
    ["Ada", "Tap", 10, 1, 8],
    ["Ben", "Roof", 75, 4, 9.5],
    ["Ben", "Tap", 12, 2, 9.5],
]
TABLE = text([HEADER, *ROWS])
PROFIT = [["", "Roof", "Lift", "Tap"], ["Ada", 70, 90, 10], ["Ben", 75, "", 12]]
USE = [["", "Roof", "Lift", "Tap"], ["Ada", 5, 4.25, 1], ["Ben", 4, "", 2]]
CAPACITY = [["Agent", "Capacity"], ["Ada", 8], ["Ben", 9.5]]
SHEETS = {"Profit": PROFIT, "Use": USE, "Capacity": CAPACITY}


def has_the_figures(problem):
    return (
        problem.profit.tolist() == [[70, 90, 10], [75, 0, 12]]
        and shown(problem.use, problem.use_unit) == [[5, 4.25, 1], [4, 0, 2]]
        and shown(problem.capacity, problem.use_unit) == [8, 9.5]
        and problem.allowed.tolist() == [[True, True, True], [True, False, True]]
    )


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE + "Ben,Lift,,,\nTotal,,257,16.25,\n",
        TABLE.replace("4.25,8", "4.25,").replace("2,9.5", "2,"),
        xlsx({"Pairs": [row[:4] for row in [HEADER, *ROWS]], "Capacity": CAPACITY}),
    ],
)
def test_a_table_of_pairs(content):
    problem = load(content)
    assert has_the_figures(problem) and (problem.sense, problem.use_unit.steps) == ("max", 4)
    assert (problem.agents, problem.jobs) == (("Ada", "Ben"), ("Roof", "Lift", "Tap"))


def test_costs_are_minimised():
    assert load(TABLE.replace("profit", "Cost (€)")).sense == "min"
    assert load(xlsx({"Costs": PROFIT, "Hours": USE, "Capacities": CAPACITY})).sense == "min"


def test_unknown_headers_can_be_given_roles():
    content = text([["Kes", "Töö", "Kasum", "Kulu", "Maht"], *ROWS])
    roles = dict(zip(("agent", "job", "profit", "use", "capacity"), "ABCDE", strict=True))
    assert has_the_figures(load(content, columns=roles))


@pytest.mark.parametrize("save", WORKBOOKS)
def test_a_workbook_of_sheets(save):
    assert has_the_figures(load(save(SHEETS)))


@pytest.mark.parametrize(
    "sheets",
    [
        {"Use": turned(USE), "Capacity": turned(CAPACITY)},
        {"Profit": turned(PROFIT), "Capacity": [CAPACITY[2], CAPACITY[1]]},
        {"Use": [[row[at] for at in (0, 3, 1, 2)] for row in (USE[0], USE[2], USE[1])]},
        {"Profit": [["Profit by crew"], [], *PROFIT], "Capacity": [[8], [9.5]]},
        {"Profit": [row[1:] for row in PROFIT[1:]], "Use": [row[1:] for row in USE[1:]]},
        {"Capacity": [["Ada", "Ben"], [8, 9.5]]},
        {
            "Profit": [["Agent", 1, 2, 3], [1, 70, 90, 10], [2, 75, "", 12]],
            "Use": [["", 1, 2, 3], [1, 5, 4.25, 1], [2, 4, "x", 2]],
            "Capacity": [["Agent", "Capacity"], [1, 8], [2, 9.5]],
        },
    ],
)
def test_sheets_are_matched_by_their_labels_however_they_lie(sheets):
    assert has_the_figures(load(xlsx(SHEETS | sheets)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE + "Ada,Tap,11,1,8\n", ["Row 7", "same agent and job as row 4"]),
        (TABLE.replace("2,9.5", "2,9"), ['Row 6, column "capacity"', "row 5 gives 9.5"]),
        (TABLE.replace(",9.5", ","), ['empty for "Ben"']),
        (TABLE.replace("12,2", "12,"), ['Row 6, column "hours" is empty']),
        (TABLE.replace("Ben,Roof", ",Roof"), ['Row 5, column "agent" is empty']),
        (TABLE.replace("Ben,Tap", ","), ['Row 6, column "agent" is empty']),
        (TABLE.replace("75", "-75"), ['Row 5, column "profit"', "negative"]),
        (text([row[:4] for row in [HEADER, *ROWS]]), ["No column gives the capacity"]),
        (TABLE.replace("capacity", "capacity (min)"), ["in h", "in min"]),
        (xlsx({"Profit": PROFIT, "Use": USE}), ['no sheet called "Capacity"']),
        (xlsx(SHEETS | {"Use": [*USE[:2], ["Ben", 4, 3, 2]]}), ['"Profit"', '"Ben" and "Lift"']),
        (xlsx(SHEETS | {"Capacity": [*CAPACITY[:2], ["Bob", 9]]}), ['"Capacity"', '"Ben"']),
        ("2 2\n1 2 3 4\n1 1 1 1\n5\n", ["has 9 figures", "need 10"]),
        ("1 2\n1 2\nnan 1\n5\n", ["Line 3", "nan"]),
    ],
)
def test_a_fault_is_named(content, words):
    assert said([refusal(content)], *words)


def test_options_that_do_not_apply_are_refused():
    assert "no problem 2" in refusal(TABLE, problem=2)
    assert "no problem 3" in refusal("2\n1 1\n5 1 2\n1 1\n6 1 2\n", problem=3)
    assert "no use for a matrix" in refusal(TABLE, matrix="0 1\n1 0\n")


def test_the_current_plan():
    expected = ((1,), (0, 2))
    marked = [[*row, mark] for row, mark in zip(ROWS, ["no", "yes", "", "x", 1], strict=True)]
    assert load(text([[*HEADER, "current"], *marked])).current == expected
    assert load(TABLE, current="job,agent\nRoof,Ben\nLift,ada\nTap,Ben\n").current == expected
    assert load(TABLE, current="Agent #1: 2\nAgent #2: 1 3\n").current == expected
    assert said([refusal(TABLE, current="job,agent\nRoof,Cy\n")], "Row 2", '"Cy"')


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace("4.25,8", "4:15,8:00").replace(",5,", ",5 h,").replace(",1,", ",60 min,"),
        xlsx(SHEETS | {"Use": [USE[0], ["Ada", "5:00", "4:15", "1 h"], USE[2]]}),
        xlsx(SHEETS | {"Capacity": [CAPACITY[0], ["Ada", "8:00"], ["Ben", "9:30"]]}),
        xlsx(SHEETS | {"Profit": [PROFIT[0], ["", "-", "-", "-"], *PROFIT[1:]]}),
        TABLE.replace("Ada,Lift", "Ada.,Lift").replace("Ben,Tap", "Ｂｅｎ,Tap"),
        xlsx(SHEETS | {"Profit": [PROFIT[0], ["", "(€)"], *PROFIT[1:]]}),
        xlsx(SHEETS | {"Use": [USE[0], ["", *["person-hours"] * 3], *USE[1:]]}),
        xlsx(SHEETS | {"Capacity": [CAPACITY[0], ["", "h"], *CAPACITY[1:]]}),
    ],
    ids=range(8),
)
def test_hours_may_be_written_as_times_or_under_a_row_of_units(content):
    assert has_the_figures(load(content))


def test_a_sheet_with_no_figures_is_named():
    assert 'no figures on sheet "Capacity"' in refusal(xlsx(SHEETS | {"Capacity": CAPACITY[:1]}))


def pairs(jobs, slip=None, agents=("Ada", "Ben", "Cyd")):
    rows = [[agent, job, 5, 1, 8] for agent in agents for job in jobs]
    rows[-1][1] = slip or rows[-1][1]
    return text([HEADER, *rows])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pairs(["Tap", "Boiler"], "Bolier"), ['"Bolier"', "row 7", '"Boiler"']),
        (pairs(["J11", "J12"], "J21"), ['"J21"', '"J12"']),
        (TABLE.replace("Ben,Roof", "Ben,Rooof"), ['"Rooof"', '"Roof"']),
        (pairs(["Tap", "Roof", "Lift"]).replace("Ben,Roof", "Bem,Roof"), ['"Bem"', "agent"]),
    ],
)
def test_a_name_that_is_misspelt_on_one_row_is_a_warning(content, words):
    assert said(load(content).warnings, *words)


def test_a_job_that_only_one_agent_can_do_is_no_slip():
    assert not load(TABLE).warnings
    assert not load(pairs(["Flat 1", "Wing A"]) + "Ada,Flat 2,5,1,8\nBen,Wing B,5,1,8\n").warnings


def test_the_agents_may_go_by_the_name_of_their_trade():
    problem = load(TABLE.replace("agent", "Plumber"))
    assert has_the_figures(problem) and said(problem.notes, '"Plumber"', "agents")
