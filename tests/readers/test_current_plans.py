import pytest

from tests.readers.files import HEADER, ROWS, STOPS, load, refusal, said, text, xlsx

PLAN = ((3, 1), (2,))


@pytest.mark.parametrize(
    "plan",
    [
        "Route #1: 3 1\nRoute #2: 2\nCost 12.5\n",
        "route 1 : 0 3 1 0\r\nroute 2 : 0 2 0\r\nroute 3 :\r\n",
        "Solution 1:\nRoute #1: 3 1\nRoute #2: 2\n\nSolution 2:\nRoute #1: 1 2 3\n",
        "vehicle,name\nA,Depot\nA,Barn\nA,Mill\nA,Depot\nB,café\n",
        "Tour;Reihenfolge;Kunde\n1;10;Mill\n2;1;Café\n1;9;Barn\n",
        "plan,route,id\nEfficient,1,Mill\nFair,1,Barn\nFair,1,Mill\nFair,2,Café\n",
        xlsx({"Plan": [["Driver", "Stop"], ["Kim", "Barn"], ["Kim", "Mill"], ["Lou", "Café"]]}),
    ],
)
def test_every_form_gives_the_same_plan(plan):
    assert load(STOPS, current=plan).current == PLAN


def test_a_vehicle_column_follows_the_rows_or_a_sequence():
    extra = [["Vehicle ID", "Order"], ["", ""], ["A", 2], ["B", 1], ["A", 1]]
    rows = [row + more for row, more in zip([HEADER, *ROWS], extra, strict=True)]
    assert load(text(rows)).current == PLAN
    assert load(text([row[:-1] for row in rows])).current == ((1, 3), (2,))


def test_a_blank_in_the_sequence_is_a_warning():
    problem = load(STOPS, current="vehicle,sequence,name\nA,,Mill\nA,1,Barn\nB,1,Café\n")
    assert problem.current == PLAN and said(problem.warnings, "row 2", "last")


def test_stops_count_from_one_wherever_the_depot_is():
    stops = text([HEADER, ROWS[1], ROWS[2], ROWS[0], ROWS[3]])
    assert load(stops, current="Route #1: 3 1\nRoute #2: 2\n").current == PLAN


def test_node_numbers_are_told_from_counts():
    stops = text([HEADER, *([at + 1, *row[1:]] for at, row in enumerate(ROWS))])
    assert load(stops, current="Route #1: 4 2\nRoute #2: 3\n").current == PLAN


def test_a_plan_that_breaks_the_rules_is_kept_as_it_is():
    assert load(STOPS, current="Route #1: 1 1\nRoute #2: 3\n").current == ((1, 1), (3,))


def test_a_guarded_name_finds_its_own_stop():
    stops = STOPS.replace("Mill", "=a").replace("Café", "'=a").replace("Barn", "=A")
    assert load(stops, current="vehicle,id\n1,'=A\n1,'=a\n2,''=a\n").current == PLAN
    assert load(stops, current="vehicle,id\n1,=A\n1,=a\n2,'=a\n").current == PLAN


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ("Route #1: 1 2\nRoute #2: 9\n", ["Line 2", "stop 9", "1 to 3"]),
        ("Route #1: 1 two\n", ["Line 1", '"two"']),
        ("vehicle,name\nA,Mill\nA,Shed\n", ['Row 3, column "name"', '"Shed"']),
        ("Cost 12\n", ["holds no plan"]),
    ],
)
def test_a_fault_is_named(plan, words):
    assert said([refusal(STOPS, current=plan)], *words)


@pytest.mark.parametrize(
    ("plan", "drivers", "is_ordered"),
    [
        ("Route #1: 3 1\nRoute #2: 2\n", (), True),
        ("driver,name\nKim,Barn\nKIM,Mill\nLou,Café\n", ("Kim", "Lou"), False),
        ("route,sequence,name\n1,1,Barn\n1,2,Mill\n2,1,Café\n", ("1", "2"), True),
        ("route,driver,name\n1,Kim,Barn\n1,Kim,Mill\n2,Lou,Café\n", ("Kim", "Lou"), False),
        ("route,driver,name\n1,Kim,Barn\n1,Max,Mill\n2,Lou,Café\n", ("1", "2"), False),
    ],
)
def test_a_plan_keeps_its_drivers_and_says_whether_it_has_an_order(plan, drivers, is_ordered):
    problem = load(STOPS, current=plan)
    assert problem.current == PLAN
    assert (problem.drivers, problem.current_is_ordered) == (drivers, is_ordered)


def test_a_stop_list_keeps_its_drivers():
    extra = [["Driver", "Sequence"], ["", ""], ["Kim", 2], ["Lou", 1], ["Kim", 1]]
    rows = [row + more for row, more in zip([HEADER, *ROWS], extra, strict=True)]
    ordered, unordered = load(text(rows)), load(text([row[:-1] for row in rows]))
    assert ordered.drivers == unordered.drivers == ("Kim", "Lou")
    assert ordered.current_is_ordered and not unordered.current_is_ordered


def test_a_driver_is_the_same_in_another_spelling():
    assert load(STOPS, current="driver,name\nKim,Barn\nＫｉｍ.,Mill\nLou,Café\n").current == PLAN
