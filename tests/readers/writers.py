"""Writes a random problem in a random ordinary form. Each gives the file and what it holds."""

import csv
import io

from tests.readers import files, naive

HEADERS = [
    ("name", "lat", "lon", "demand", "service"),
    ("Customer", "Latitude (deg)", "Longitude (deg)", "Weight [kg]", "Service time (min)"),
    ("STOP_NAME", "GPS_LAT", "GPS_LNG", "QTY", "DWELL_TIME_MIN"),
    ("Kunde", "Breitengrad", "Längengrad", "Liefermenge", "Standzeit in Minuten"),
    ("Nom du client", "Latitude", "Longitude", "Quantité", "Temps de service"),
    ("Nombre", "Latitud", "Longitud", "Peso (kg)", "Tiempo de servicio"),
    ("Cliente", "Latitudine", "Longitudine", "Quantità", "Tempo di servizio"),
    ("Naam", "Breedtegraad", "Lengtegraad", "Aantal", "Stoptijd"),
    ("Nome", "Latitude", "Longitude", "Quantidade", "Tempo de serviço"),
    ("Nazwa", "Szerokość geograficzna", "Długość geograficzna", "Waga", "Czas obsługi"),
    ("Namn", "Latitud", "Longitud", "Vikt", "Servicetid"),
    ("Название", "Широта", "Долгота", "Вес, кг", "Время обслуживания"),
]
NAMES = [
    "Mill",
    "Café Rouge",
    "Smith, Jones & Co",
    'The "Oak"',
    "Bäckerei; Süd",
    "Total Oil",
    "A|B",
]
LAYOUTS = ["FULL_MATRIX"] + [
    f"{half}_{diagonal}{way}"
    for half in ("LOWER", "UPPER")
    for diagonal in ("", "DIAG_")
    for way in ("ROW", "COL")
]
METRICS = ["EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"]


class Saver:
    """One way in which a spreadsheet saves a table."""

    def __init__(self, rng, workbooks):
        self.rng = rng
        self.workbook = rng.choice(files.WORKBOOKS) if workbooks else None
        self.separator, self.mark = rng.choice(",;\t"), rng.choice(".,")
        self.thousands = rng.choice(["", "", " ", "\xa0", "'", ".,".replace(self.mark, "")])
        self.as_text = not self.workbook or rng.random() < 0.4

    def figure(self, value, decimals):
        if not self.as_text:
            return value
        marks = str.maketrans({",": self.thousands, ".": self.mark})
        # Thousands with no decimals would be a figure to ask about.
        return f"{value:,.{decimals}f}".translate(marks) if decimals else str(value)

    def save(self, rows):
        rng = self.rng
        margin = [""] * rng.choice([0, 0, 2])
        above = rng.choice([[], [["Deliveries, week 12"]], [["Plan"], [], ["Made on Monday"], []]])
        rows = [margin + row if row else row for row in above + rows]
        if self.workbook:
            return self.workbook({"Read me": [["Ask Kim about this file."]], "Data": rows})
        if rng.random() < 0.5:
            rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        end, out = rng.choice(["\n", "\r\n", "\r"]), io.StringIO()
        out.write(f"sep={self.separator}{end}" * (rng.random() < 0.2))
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(out, delimiter=self.separator, lineterminator=end, quoting=quoting).writerows(
            rows
        )
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
        if encoding == "cp1252" and set(out.getvalue().lower()) - set(map(chr, range(128))) - set(
            "äüé\xa0"
        ):
            encoding = "utf-8"
        return out.getvalue().encode(encoding)


def stop_list(rng, workbooks=False):
    saver, count, decimals = Saver(rng, workbooks), rng.randint(2, 12), rng.choice([0, 1, 2])
    centre = rng.uniform(-60, 60), rng.uniform(-170, 170)
    stops = [
        {
            "name": f"{rng.choice(NAMES)} {place}" if place else rng.choice(["Depot", "Yard"]),
            "at": tuple(round(axis + rng.uniform(-0.1, 0.1), 5) for axis in centre),
            "demand": round(rng.uniform(1, 3000), decimals or None) if place else 0,
            "service": rng.randint(0, 30) / 2 if place else 0,
        }
        for place in range(count)
    ]
    rows = [
        [
            stop["name"],
            *(saver.figure(axis, 5) for axis in stop["at"]),
            saver.figure(stop["demand"], decimals) if stop["demand"] else rng.choice([0, ""]),
            saver.figure(stop["service"], 1),
            rng.choice(["", "ring twice", "gate 4, rear"]),
        ]
        for stop in stops
    ]
    rows.insert(rng.randrange(count), rows.pop(0))
    if rng.random() < 0.4:
        total = saver.figure(round(sum(stop["demand"] for stop in stops), 2), decimals)
        rows.append([rng.choice(["Total", "Summe", "TOTAL:", ""]), "", "", total, "", ""])
    case = rng.choice([str, str.upper, str.lower, " {} ".format])
    rows.insert(0, [case(header) for header in (*rng.choice(HEADERS), "Remark")])
    order = rng.sample(range(6), 6)
    rows = [[row[at] for at in order] for row in rows]
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [])
    return saver.save(rows), stops


def matrix(rng, names, workbooks=False):
    saver, count = Saver(rng, workbooks), len(names)
    legs = [[round(rng.uniform(20, 99), 2) * (a != b) for b in range(count)] for a in range(count)]
    down, across = rng.sample(range(count), count), rng.sample(range(count), count)
    style = rng.choice(["both", "both", "top", "side", "none"])
    if style != "both":
        down = across = list(range(count)) if style == "none" else down
    diagonal = rng.choice([saver.figure(0, 2), ""]) if style == "both" else saver.figure(0, 2)
    rows = [[saver.figure(legs[a][b], 2) if a != b else diagonal for b in across] for a in down]
    if style in ("both", "side"):
        rows = [[names[a], *row] for a, row in zip(down, rows, strict=True)]
    if style in ("both", "top"):
        corner = [rng.choice(["", "km", "From / to"])] * (style == "both")
        rows.insert(0, corner + [names[b] for b in across])
    return saver.save(rows), legs


def assignment_table(rng, workbooks=False):
    saver = Saver(rng, workbooks)
    capacity = {f"Crew {n}": rng.randint(40, 160) / 4 for n in range(rng.randint(1, 4))}
    jobs = [f"{rng.choice(NAMES)} {n}" for n in range(rng.randint(1, 6))]
    pairs = {
        (agent, job): (round(rng.uniform(0, 4000), 2), rng.randint(0, 40) / 4)
        for at, agent in enumerate(capacity)
        for job in jobs
        if not at or job == jobs[0] or rng.random() < 0.8
    }
    rows = [
        [agent, job, *(saver.figure(value, 2) for value in (*figures, capacity[agent]))]
        for (agent, job), figures in pairs.items()
    ]
    rng.shuffle(rows)
    headers = [
        ["agent", "job", "profit", "hours", "capacity"],
        ["Employee name", "Task ID", "Revenue (€)", "Hours needed", "Hours available"],
        ["Mitarbeiter", "Auftrag", "Gewinn", "Aufwand", "Kapazität"],
    ]
    order = rng.sample(range(5), 5)
    rows = [[row[at] for at in order] for row in [rng.choice(headers), *rows]]
    return saver.save(rows), (pairs, capacity)


def tsplib(rng, workbooks=False):
    count, kind = rng.randint(2, 9), rng.choice(METRICS + LAYOUTS)
    depot, nodes = rng.randrange(count), range(count)
    points = [(rng.randint(-8000, 8000) / 100, rng.randint(-8000, 8000) / 100) for _ in nodes]
    demand = [rng.randint(1, 9) * (node != depot) for node in nodes]

    def section(name, lines):
        return f"{name}_SECTION{rng.choice(['', ' ', ':', ' :'])}\n" + "\n".join(lines)

    def per_node(name, figures):
        gap = rng.choice([" ", "\t", "   "])
        lines = [gap.join(map(str, (node + 1, *figures[node]))) for node in nodes]
        return section(name, rng.sample(lines, count))

    keys = {"NAME": "test", "COMMENT": "EOF: see NODE_COORD_SECTION", "TYPE": "CVRP"}
    keys |= {"DIMENSION": count, "CAPACITY": 30, "EDGE_WEIGHT_TYPE": kind}
    parts = [
        per_node("DEMAND", [[each] for each in demand]),
        section("DEPOT", [f" {depot + 1}", *rng.choice([[], ["-1"]])]),
    ]
    if kind in METRICS:
        legs = [[naive.tsplib(kind, a, b) * (a is not b) for b in points] for a in points]
        parts.append(per_node("NODE_COORD", points))
    else:
        legs = [[rng.randint(0, 999) * (a != b) for b in nodes] for a in nodes]
        if kind != "FULL_MATRIX":
            legs = [[legs[min(a, b)][max(a, b)] for b in nodes] for a in nodes]
        values, width = list(map(str, naive.layout(kind, legs))), rng.randint(1, 12)
        lines = [" ".join(values[at : at + width]) for at in range(0, len(values), width)]
        parts += [
            section("EDGE_WEIGHT", lines),
            *[per_node("DISPLAY_DATA", points)] * rng.randint(0, 1),
        ]
        keys |= {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": kind}
    parts += [f"{key}{rng.choice([':', ' : ', ': '])}{value}" for key, value in keys.items()]
    rng.shuffle(parts)
    content = "\n".join(parts) + rng.choice(["", "\n", "\nEOF", "\n EOF\n\n"])
    order = [depot, *(node for node in nodes if node != depot)]
    held = (
        [str(a + 1) for a in order],
        [demand[a] for a in order],
        [[legs[a][b] for b in order] for a in order],
    )
    return content.replace("\n", rng.choice(["\n", "\r\n"])).encode(), held


def or_library(rng, workbooks=False):
    problems = []
    for _ in range(rng.randint(1, 3)):
        agents, jobs = rng.randint(1, 4), rng.randint(1, 6)
        tables = [[[rng.randint(0, 50) for _ in range(jobs)] for _ in range(agents)] for _ in "pu"]
        problems.append((*tables, [rng.randint(1, 99) for _ in range(agents)]))
    lines = [[len(problems)]] * (len(problems) > 1 or rng.random() < 0.3)
    for profit, use, capacity in problems:
        values, width = [*sum(profit + use, []), *capacity], rng.randint(1, 12)  # noqa: RUF017
        lines += [[len(profit), len(profit[0])]]
        lines += [values[at : at + width] for at in range(0, len(values), width)]
    return files.text(lines, " ").encode(), problems
