"""Invented input files. Recorded answers depend on them, so add files and change none."""

import io
import math

import openpyxl

PLACES = [
    ("D", "Depot", 51.7592, 19.4560, 0, 0, ""),
    ("007", "Bałuty", 51.7913, 19.4431, 25, 4, "A"),
    ("S2", "Górna", 51.7182, 19.4792, 35, 9, "A"),
    ("S3", "Polesie", 51.7551, 19.3903, 12.5, 6, "A"),
    ("S4", "Widzew", 51.7624, 19.5377, 41, 3, "A"),
    ("S5", "<b>Stoki</b>", 51.7809, 19.5162, 18, 12, "A"),
    ("S6", "=Retkinia", 51.7398, 19.4011, 27, 5, "B"),
    ("S7", "Chojny", 51.7071, 19.4905, 22, 7, ""),
]
HEADER = ("id", "name", "lat", "lon", "weight", "service", "vehicle")
IDS = [place[0] for place in PLACES]


def _straight(a, b):
    return math.hypot(111 * (a[2] - b[2]), 69 * (a[3] - b[3]))


def _legs(scale, one_way):
    return [
        [
            round(scale * _straight(a, b) + one_way * ((3 * row + 7 * column) % 11)) * (a != b)
            for column, b in enumerate(PLACES)
        ]
        for row, a in enumerate(PLACES)
    ]


METRES, SECONDS = _legs(1300, 53), _legs(170, 13)


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def workbook(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell.lstrip("=") or None if type(cell) is str else cell for cell in row])
    book.save(data := io.BytesIO())
    return data.getvalue()


def _matrix(legs):
    return text([["", *IDS], *([own, *row] for own, row in zip(IDS, legs, strict=True))])


PLAIN = [row[:6] for row in (HEADER, *PLACES)]
# Windows, a second load, skills and a fleet, none of which the first release honours.
DAY = [
    (*PLAIN[0], "earliest", "latest", "volume", "skills"),
    (*PLAIN[1], "07:00", "17:00", 0, ""),
    *((*row, "08:00", "08:05", 9, "crane") for row in PLAIN[2:]),
]
FLEET = [
    ("vehicle", "capacity", "shift start", "shift end", "cost per km"),
    ("Van", 110, "08:00", "08:30", 0.4),
    ("Bike", 40, "08:00", "08:30", 0.1),
]
PROFIT = [[25, 18, 12, 40, 39, 36, 37], [40, 27, 36, 19, 10, 39, 19], [28, 32, 38, 19, 37, 34, 26]]
USE = [[11, 18, 18, 14, 18, 19, 10], [12, 14, 13, 6, 7, 6, 19], [13, 20, 15, 9, 11, 7, 18]]
CREW = ("Ada", "Ben", "Çem")
PAIRS = [
    ("agent", "job", "profit", "hours", "capacity", "current"),
    *(
        (name, f"J{job}", PROFIT[at][job] + job / 100, USE[at][job] / 4, 10, "yes" * (at == 0))
        for at, name in enumerate(CREW)
        for job in range(7)
        if (at, job) != (2, 1)
    ),
]
POINTS = [(50, 50), (81, 67), (12, 94), (33, 8), (95, 21), (7, 41), (64, 99), (58, 13)]

_TEXTS = {
    "stops.csv": text([HEADER, *PLACES]),
    "plain.csv": text(PLAIN),
    "no-depot.csv": text([PLAIN[0], *PLAIN[2:]]),
    "names.csv": text([row[0], row[4]] for row in PLAIN),
    "marks.csv": "name;x;y;demand\nDepot;0;0;0\nA;3;4;1,250\nB;9;1;2,500\nC;2;8;1,125\n",
    "metres.csv": _matrix(METRES),
    "seconds.csv": _matrix(SECONDS),
    "today.sol": "Route #1: 1 2 3 4\nRoute #2: 5 6 7\n",
    "pairs.csv": text(PAIRS),
    "jobs.txt": text(
        [[2], [3, 7], *PROFIT, *USE, [40] * 3, [3, 7], *PROFIT[::-1], *USE, [45] * 3], " "
    ),
    "plane.vrp": text(
        [
            ["NAME: plane\nTYPE: CVRP\nDIMENSION: 8\nVEHICLES: 2\nCAPACITY: 4"],
            ["EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"],
            *([node, *point] for node, point in enumerate(POINTS, 1)),
            ["DEMAND_SECTION"],
            *([node, int(node > 1)] for node in range(1, 9)),
            ["DEPOT_SECTION\n1\n-1\nEOF"],
        ],
        " ",
    ),
    "solomon.txt": text(
        [
            ["TINY\n\nVEHICLE\nNUMBER CAPACITY\n5 40\n\nCUSTOMER"],
            ["CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"],
            [0, *POINTS[0], 0, 0, 900, 0],
            *([node, *point, 10, 60, 61, 10] for node, point in enumerate(POINTS[1:], 1)),
        ],
        " ",
    ),
}
FILES = {name: content.encode() for name, content in _TEXTS.items()} | {
    "polish.csv": text([row[1:] for row in PLAIN], ";").replace(".", ",").encode("cp1250"),
    "day.xlsx": workbook({"Stops": DAY, "Fleet": FLEET}),
    "week.xlsx": workbook({"Monday": PLAIN, "Tuesday": PLAIN[:-2]}),
    "crew.xlsx": workbook(
        {
            name: [["", *(f"J{job}" for job in range(7))]]
            + [[agent, *row] for agent, row in zip(CREW, table, strict=True)]
            for name, table in (("Cost", PROFIT), ("Use", USE))
        }
        | {"Capacity": [("agent", "capacity"), *((agent, 40) for agent in CREW)]}
    ),
}
