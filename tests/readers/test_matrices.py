import numpy as np
import pytest

import solver
from tests.readers.files import HEADER, ROWS, STOPS, load, refusal, said, shown, text, xlsx

NAMES = [row[0] for row in ROWS]
LEGS = [[0, 9.5, 7, 6], [10, 0, 15, 9], [7.5, 14, 0, 12], [6, 9.25, 13, 0]]
WITH_GAPS = [[0, "", 7, 6], [10, 0, "", 9], [7.5, 14, 0, ""], [6, 9.25, 13, 0]]


def labelled(legs=LEGS, names=NAMES, corner=""):
    return [[corner, *names], *([name, *row] for name, row in zip(names, legs, strict=True))]


def times(factor):
    return (np.array(LEGS) * factor).tolist()


def kilometres(problem):
    assert problem.distance_unit.label == "km"
    return shown(problem.distance, problem.distance_unit)


@pytest.mark.parametrize(
    "matrix",
    [
        text(LEGS, " "),
        text(labelled(names=[0, 1, 2, 3])),
        text(labelled(names=[1, 2, 3, 4], corner="id")),
        text([NAMES, *labelled()[1:]]),
        text(labelled(names=[name.upper() for name in NAMES])),
        text(labelled(times(1000))),
        text(labelled(times(1000), corner="metres")),
        text([[*row[1:], row[0]] for row in labelled()]),
        text([[*row, "checked"] for row in labelled()]),
        text([["", "To", "", "", ""], labelled()[0], ["", *["km"] * 4], *labelled()[1:]]),
        text([*labelled(), [], ["Source: the route planner"]]),
        text(labelled([[*row, 1] for row in LEGS] + [[1] * 5], [*NAMES, "Closed"])),
        text(
            [["From", "To", "km"]] + [[NAMES[a], NAMES[b], LEGS[a][b]] for a, b in np.ndindex(4, 4)]
        ),
    ],
)
def test_every_layout_gives_the_same_legs(matrix):
    problem = load(STOPS, matrix=matrix)
    assert kilometres(problem) == LEGS
    assert not said(problem.notes, "straight lines") and not problem.warnings


def test_an_unlabelled_matrix_follows_the_file_where_the_depot_is_not_first():
    order = [1, 2, 0, 3]
    stops = text([HEADER, *(ROWS[at] for at in order)])
    assert kilometres(load(stops, matrix=text(np.array(LEGS)[np.ix_(order, order)]))) == LEGS


def test_labels_that_are_numbers_are_ids_before_they_are_positions():
    stops = text([HEADER, *([own, *row[1:]] for own, row in zip((3, 1, 4, 2), ROWS, strict=True))])
    order = [1, 3, 0, 2]
    matrix = labelled(np.array(LEGS)[np.ix_(order, order)], [1, 2, 3, 4])
    assert kilometres(load(stops, matrix=text(matrix))) == LEGS


def test_a_given_depot_takes_the_label_that_is_left():
    matrix = text(labelled(names=["Yard", *NAMES[1:]]))
    assert kilometres(load(text([HEADER, *ROWS[1:]]), depot="48.33,10.89", matrix=matrix)) == LEGS


@pytest.mark.parametrize("diagonal", [0, 1])
def test_half_a_matrix_holds_both_ways(diagonal):
    matrix = labelled([row[: at + diagonal] for at, row in enumerate(LEGS)])
    problem = load(STOPS, matrix=text(matrix))
    assert kilometres(problem) == (np.tril(LEGS) + np.tril(LEGS).T).tolist()
    assert said(problem.notes, "both ways")


def test_miles_are_shown_as_miles_and_driven_at_the_speed():
    problem = load(STOPS, matrix=text(LEGS), distance_unit="mi")
    legs = problem.distance if problem.travel_time is None else problem.travel_time
    assert problem.distance_unit.label == "mi"
    assert problem.time_unit.show(legs[0, 2]) == pytest.approx(7 * 1.609344 * 2)
    assert shown(problem.service, problem.time_unit) == pytest.approx([0, 3, 5, 10], abs=0.002)
    assert said(load(STOPS, matrix=text(times(0.6))).warnings, "shorter than a straight line")


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (labelled(times(2)), {}),
        (labelled(times(120), corner="Seconds"), {}),
        (times(120), {"duration_unit": "s"}),
        (
            labelled([[f"0:{int(2 * x):02}:{int(120 * x % 60):02}" for x in row] for row in LEGS]),
            {},
        ),
    ],
)
def test_durations_become_minutes(matrix, options):
    problem = load(STOPS, duration_matrix=text(matrix), **options)
    assert shown(problem.travel_time, problem.time_unit) == times(2)
    assert shown(problem.service, problem.time_unit) == [0, 3, 5, 10]


def test_durations_that_cannot_be_minutes_are_asked_about():
    assert said([refusal(STOPS, duration_matrix=text(times(120)))], "km/h", "which unit")
    assert "both a speed" in refusal(STOPS, duration_matrix=text(LEGS), speed=40)


def test_one_workbook_may_hold_everything():
    data = xlsx({"Stops": [HEADER, *ROWS], "Times": labelled(times(3)), "Distances": labelled()})
    problem = load(data, matrix=data, duration_matrix=data)
    assert (kilometres(problem), shown(problem.travel_time, problem.time_unit)) == (LEGS, times(3))


def test_with_no_coordinates_the_map_is_a_schematic():
    corners = np.array([[0, 0], [4, 0], [4, 3], [0, 3]])
    legs = np.linalg.norm(corners[:, None] - corners, axis=2)
    stops = text([["name", "address", "demand"], *([row[0], "1 High St", row[3]] for row in ROWS)])
    problem = load(stops, matrix=text(labelled(legs)))
    drawn = np.linalg.norm(problem.coordinates[:, None] - problem.coordinates, axis=2)
    assert problem.geometry == "schematic" and said(problem.notes, "schematic")
    assert drawn == pytest.approx(legs)


def test_a_list_of_names_alone_will_do_beside_a_matrix():
    assert kilometres(load("name\n" + "\n".join(NAMES), matrix=text(labelled()))) == LEGS


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (text(labelled(WITH_GAPS)), ["Row 2, column C", 'from "Depot" to "Mill"', "2 more"]),
        (text(labelled()).replace("15", "-15"), ["Row 3, column D", "negative"]),
        (text(labelled()).replace("15", "NaN"), ["Row 3, column D", "not a finite number"]),
        (text(LEGS).replace("9.5", "far"), ["Row 1, column B", "not a finite number"]),
        (text(labelled()).replace("Barn", "Shed"), ['lacks "Barn"', '"Shed"']),
        ("from,to,km\nDepot,Mill,1\nCafé,Shed,2\n", ['lacks "Barn"', '"Shed"']),
        (text(labelled()).replace("Barn", "Mill"), ['"Mill" twice']),
        (text([row[:3] for row in LEGS[:3]]), ["3 rows of 3", "4 places"]),
        (text([[*row, 5] for row in LEGS] + [[5, 5, 5, 5, 0]]), ["5 rows of 5", "4 places"]),
    ],
)
def test_a_fault_is_named(matrix, words):
    assert said([refusal(STOPS, matrix=matrix)], "matrix", *words)


def changed(cells, legs=LEGS):
    return [[cells.get((a, b), leg) for b, leg in enumerate(row)] for a, row in enumerate(legs)]


@pytest.mark.parametrize(
    "marker", ["", "x", "inf", "null", "n/a", -1, 9999, 999999.99, 2**31 - 1, 2**63 - 1, 1e9, 1e308]
)
@pytest.mark.parametrize("as_list", [False, True])
def test_a_leg_with_no_route_is_named_and_the_others_keep_their_decimals(marker, as_list):
    legs = changed({(0, 2): marker if marker != "x" or not as_list else ""})
    pairs = [[NAMES[a], NAMES[b], legs[a][b]] for a, b in np.ndindex(4, 4)]
    matrix = [["From", "To", "km"], *pairs] if as_list else labelled(legs)
    problem = load(STOPS, matrix=text(matrix))
    found = kilometres(problem)
    assert changed({(0, 2): 7}, found) == LEGS and np.sum(LEGS) < found[0][2] < 1000
    (warning,) = problem.warnings
    assert said([warning], "no route", 'from "Depot" to "Café"')


@pytest.mark.parametrize("option", ["matrix", "duration_matrix"])
def test_no_plan_drives_a_leg_with_no_route(option):
    def tour(legs):
        answer = solver.solve(load(STOPS, **{option: text(legs)}), solver.Options(vehicles=1))
        return [NAMES.index(stop) for stop in answer.to_json()["fair"]["routes"][0]["stops"]]

    first = tour(LEGS)[0]
    assert tour(changed({(0, first): "none"}))[0] != first


def test_a_stop_that_nothing_reaches_is_refused_by_name():
    matrix = text(changed({(row, 3): 99999 for row in range(3)}))
    assert said([refusal(STOPS, matrix=matrix)], 'no route to "Barn"', "99999")
    matrix = text(changed({(3, column): "" for column in range(3)}))
    assert said([refusal(STOPS, matrix=matrix)], 'no route back from "Barn"')


@pytest.mark.parametrize("option", ["matrix", "duration_matrix"])
@pytest.mark.parametrize(("figure", "words"), [(0, "has 0"), (5000, "over 10 times")])
def test_a_leg_that_belies_the_coordinates_is_named(option, figure, words):
    problem = load(STOPS, **{option: text(changed({(1, 2): figure}))})
    assert said(problem.warnings, words, 'from "Mill" to "Café"')


def test_two_stops_at_one_address_are_0_apart():
    stops = STOPS.replace("48.34,10.96", "48.38,10.81")
    legs = [[0, 9, 9, 6], [9, 0, 0, 9], [9, 0, 0, 9], [6, 9, 9, 0]]
    assert not load(stops, matrix=text(legs)).warnings


def test_with_no_coordinates_a_place_that_is_0_from_all_is_named():
    legs = changed({leg: 0 for at in range(4) for leg in ((at, 2), (2, at))})
    problem = load("\n".join(["name", *NAMES]), matrix=text(labelled(legs)))
    assert said(problem.warnings, "has 0", '"Café"')


STREETS = ["Depot", "4 Mill Lane, Ely", "Café am Markt 2", "Via Roma 7, 20100, Milano"]


@pytest.mark.parametrize("top", [[], ["Delivery address"], ["Osoitteet"], ["Monday", "Klanten"]])
@pytest.mark.parametrize("form", ["pasted", "quoted", "workbook"])
def test_one_column_of_addresses_will_do(top, form):
    lines = [*top, *STREETS]
    stops = {
        "pasted": "\n".join(lines),
        "quoted": "\n".join(f'"{line}"' for line in lines),
        "workbook": xlsx({"Stops": [[line] for line in lines]}),
    }[form]
    problem = load(stops, matrix=text(labelled(names=STREETS), "\t"))
    assert (list(problem.ids), kilometres(problem)) == (STREETS, LEGS)


@pytest.mark.parametrize("as_list", [False, True])
@pytest.mark.parametrize("header", ["Destination", "Kohde"])
def test_orders_find_their_places_in_the_matrix(header, as_list):
    orders = [["Order no", "Lähtö", header, "Weight", "Available time", "Driver"]]
    orders += [[f"O{n}", "Yard", NAMES[at], 5, "08:00", ""] for n, at in enumerate([2, 1, 2, 3])]
    names = ["Yard", *NAMES[1:]]
    pairs = [[names[a], names[b], LEGS[a][b]] for a, b in np.ndindex(4, 4) if a != b]
    matrix = [["From", "To", "km"], *pairs] if as_list else labelled(names=names)
    problem = load(text(orders), matrix=text(matrix), depot="Yard")
    order = [0, 2, 1, 2, 3]
    assert kilometres(problem) == np.array(LEGS)[np.ix_(order, order)].tolist()


def test_the_source_of_every_order_is_the_depot():
    orders = [["From", "Address"], *(["Yard", name] for name in NAMES[1:])]
    problem = load(text(orders), matrix=text(labelled(names=["Yard", *NAMES[1:]])))
    assert (problem.ids[0], kilometres(problem), problem.warnings) == ("Yard", LEGS, ())


def test_addresses_with_remarks_are_a_table():
    stops = text([["Address", "Remarks"], *([name, "checked"] for name in NAMES)])
    assert kilometres(load(stops, matrix=text(labelled()))) == LEGS
