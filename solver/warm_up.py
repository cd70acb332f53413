"""Compiles and caches the kernels, in two halves that take about as long as each other."""

from solver.assignment import warm_up as assignment
from solver.routing import schedule
from solver.routing.enumeration import warm_up as lists
from solver.routing.paper import search as priced


def first_half() -> None:
    schedule.warm_up()
    priced.warm_up()


def second_half() -> None:
    assignment.warm_up()
    lists.warm_up()
