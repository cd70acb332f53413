"""Invented files for the pages to work on."""

import csv
import io
import random

from tests.present.cases import ODD_NAMES

TOWN_NAMES = ODD_NAMES[:14]
TOWN_OPTIONS = {"vehicles": 3, "capacity": 120, "budget": "130%"}


def sheet(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def town(names=TOWN_NAMES, today=False):
    """A stop list. With `today`, a column gives each stop's current vehicle."""
    rng = random.Random(4)
    rows = [["name", "lat", "lon", "demand", "service", "vehicle"], ["Depot", 48.3, 10.9, 0, 0, ""]]
    for index, name in enumerate(names):
        where = [round(centre + rng.uniform(-0.06, 0.06), 5) for centre in (48.3, 10.9)]
        rows.append([name, *where, rng.randint(5, 25), rng.randint(3, 15), index % 3 + 1])
    return sheet(row if today else row[:-1] for row in rows)


def crews():
    """An assignment whose agents and jobs have odd names."""
    rng = random.Random(2)
    pairs = [(agent, job) for agent in ODD_NAMES[:3] for job in ODD_NAMES[3:15]]
    rows = [[*pair, rng.randint(20, 60), rng.randint(2, 9), 40] for pair in pairs]
    return sheet([["agent", "job", "profit", "use", "capacity"], *rows])
