"""Runs every routing kernel once on a tiny problem, which compiles and caches it."""

from solver.routing import schedule


def warm_up() -> None:
    schedule.warm_up()
