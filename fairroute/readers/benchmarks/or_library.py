"""OR-Library's generalised assignment files: sizes, profits, resource use and capacities."""

import re

from fairroute.readers.assignment.pairs import Pairs
from fairroute.readers.benchmarks.plain_numbers import parse_numbers
from fairroute.readers.errors import ReadError
from fairroute.readers.limits import check_assignment
from fairroute.readers.reading import Reading
from solver.arrays import Floats

# Two or three whole numbers open the file, with nothing but white space between them.
SIGNATURE = re.compile(r"\s*+[0-9]++\s++[0-9]++\s++[-+.0-9]++(?:\s|$)")
COUNTED_SIZES = re.compile(r"\s*+[0-9]++\s++([0-9]{1,9})[^\S\n]++([0-9]{1,9})[^\S\n]*+\n")


def is_or_library(head: str) -> bool:
    return SIGNATURE.match(head) is not None


def read_or_library(text: str, reading: Reading) -> Pairs:
    reading.form = "OR-Library assignment file"
    first_line = text.lstrip()[:100].partition("\n")[0].split()
    if len(first_line) == 2 and all(word.isdecimal() for word in first_line):
        check_assignment(int(first_line[0]), int(first_line[1]))
    elif len(first_line) == 1 and (sizes := COUNTED_SIZES.match(text)):
        check_assignment(int(sizes[1]), int(sizes[2]))
    values = parse_numbers(text, 1, "the assignment's figures")
    problems = _split(values, counted=len(first_line) == 1)
    reading.problems, number = len(problems), reading.options.problem or 1
    if number > len(problems):
        raise ReadError(
            f"There is no problem {number}: the file holds {len(problems)}; "
            f"choose from 1 to {len(problems)}.",
            "problem",
        )
    name = reading.name
    if len(problems) > 1:
        reading.used["problem"], name = str(number), f"{name}, problem {number}"
        reading.note(f"The file holds {len(problems)} problems; this is problem {number}.")
    reading.note(
        "OR-Library files do not say whether their figures are profits or costs; "
        "they are profits unless the sense is set to min."
    )
    figures = problems[number - 1]
    agents, jobs = int(figures[0]), int(figures[1])
    profit, use = figures[2:-agents].reshape(2, agents, jobs)
    return Pairs(
        agents=[str(agent + 1) for agent in range(agents)],
        jobs=[str(job + 1) for job in range(jobs)],
        profit=profit,
        use=use,
        capacity=figures[-agents:],
        name=name,
    )


def _split(values: Floats, counted: bool) -> list[Floats]:
    """The first line suggests whether a count of problems leads, but the sizes decide."""
    try:
        return _problems(values, counted)
    except ReadError as error:
        try:
            return _problems(values, not counted)
        except ReadError:
            raise error from None


def _problems(values: Floats, counted: bool) -> list[Floats]:
    count, rest = (int(values[0]), values[1:]) if counted else (1, values)
    problems: list[Floats] = []
    while len(problems) < max(count, 1):
        which = f"Problem {len(problems) + 1} of {count}" if counted else "The file"
        if len(rest) < 2 or any(size < 1 or size % 1 for size in rest[:2]):
            raise ReadError(
                f"{which} does not start with its numbers of agents and jobs; an OR-Library file "
                "starts with those, and a stop list needs a row of headers."
            )
        agents, jobs = int(rest[0]), int(rest[1])
        check_assignment(agents, jobs)
        needed, last = 2 * agents * jobs + agents, len(problems) + 1 == count
        if len(rest) - 2 < needed or (last and len(rest) - 2 > needed):
            raise ReadError(
                f"{which} has {len(rest) - 2:,} figures after its sizes, but {agents:,} agents by "
                f"{jobs:,} jobs need {needed:,}; give the profits, the resource use and the "
                "capacities in full."
            )
        problems.append(rest[: 2 + needed])
        rest = rest[2 + needed :]
    return problems
