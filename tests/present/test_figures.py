import pytest

from fairroute.present.figures import (
    amount,
    apart,
    at_least,
    at_most,
    change,
    change_between,
    coefficients,
    percent,
)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (190, "min", "3 h 10"),
        (55.2, "min", "55 min"),
        (59.6, "min", "1 h 00"),
        (125.0, "min", "2 h 05"),
        (-65, "min", "−1 h 05"),
        (0.3, "min", "0.3 min"),
        (0, "min", "0 min"),
        (12.0, "km", "12.0 km"),
        (1234.55, "km", "1,234.6 km"),
        (0.004, "km", "0.004 km"),
        (0.1 + 0.2 - 0.3, "km", "0 km"),
        (-0.0, "", "0"),
        (6181, "", "6,181"),
        (1000.0, "", "1,000"),
        (555.434, "", "555.43"),
        (10**18 + 1, "", "1,000,000,000,000,000,001"),
        (1, "stops", "1 stop"),
        (None, "km", "–"),
    ],
)
def test_amounts(value, unit, text):
    assert amount(value, unit) == text


def test_bounds_are_rounded_so_that_they_stay_true():
    assert at_most(10.01, "km") == "10.1 km"
    assert at_least(10.09, "km") == "10.0 km"
    assert at_most(54.1, "min") == "55 min"
    assert at_least(0.7, "min") == "0 min"


def test_different_figures_never_look_the_same():
    assert apart(55.1, 55.4, "min") == ("55.1 min", "55.4 min")
    assert apart(65.1, 65.4, "min") == ("1 h 05.1", "1 h 05.4")
    assert apart(12.341, 12.339, "km") == ("12.341 km", "12.339 km")
    assert apart(12.34, 12.34, "km") == ("12.3 km", "12.3 km")
    assert coefficients(0.10001, 0.10004) == ("0.10001", "0.10004")


def test_a_change_adds_up_with_the_amounts_beside_it():
    assert change_between(36.4, 46.6, "min") == "+11 min"
    assert change_between(36.4, 36.2, "min") == "−0.2 min"
    assert change_between(12, None) == "−12"
    assert change(0) == "0"


@pytest.mark.parametrize(
    ("ratio", "text"),
    [(0.023, "2.3%"), (0.05, "5%"), (3 / 6178, "0.05%"), (1e-6, "0.0001%"), (0, "0%")],
)
def test_percentages(ratio, text):
    assert percent(ratio) == text
