import numpy as np
import pytest

from tests.readers.files import HEADER, ROWS, STOPS, load, refusal, said, shown, text, xlsx

NAMES = [row[0] for row in ROWS]
LEGS = [[0, 9.5, 7, 6], [10, 0, 15, 9], [7.5, 14, 0, 12], [6, 9.25, 13, 0]]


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
        (text(labelled()).replace("15", ""), ["Row 3, column D", 'from "Mill" to "Café"']),
        (text(labelled()).replace("15", "-15"), ["Row 3, column D", "negative"]),
        (text(labelled()).replace("15", "NaN"), ["Row 3, column D", "not a finite number"]),
        (text(LEGS).replace("9.5", "n/a"), ["Row 1, column B", "not a finite number"]),
        (text(labelled()).replace("Barn", "Shed"), ['lacks "Barn"', '"Shed"']),
        (text(labelled()).replace("Barn", "Mill"), ['"Mill" twice']),
        (text([row[:3] for row in LEGS[:3]]), ["3 rows of 3", "4 places"]),
        (text([[*row, 5] for row in LEGS] + [[5, 5, 5, 5, 0]]), ["5 rows of 5", "4 places"]),
    ],
)
def test_a_fault_is_named(matrix, words):
    assert said([refusal(STOPS, matrix=matrix)], "matrix", *words)
