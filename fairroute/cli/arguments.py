"""The commands and their flags. A flag is named after the option that it sets."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from fairroute.readers import options as reading
from fairroute.serving.commands import BAD_INPUT, add_commands
from solver.options import CHOICES

SEARCHES = {
    "solve": "find the efficient plan, and the fairest within a limit",
    "frontier": "find every best trade-off, up to the limit",
}
# Each flag's placeholder (None for a switch, "" for its choices) and its help.
FLAGS: dict[str, dict[str, tuple[str | None, str]]] = {
    "routing": {
        "vehicles": ("K", "default: the file's, else the current plan's, else the fewest found"),
        "capacity": ("Q", "of each vehicle, in the unit of the demands"),
        "budget": ("105%|8200", "a share of the least cost, or a total (default 105%%)"),
        "balance": ("", "the workload to even out (default distance)"),
        "order": ("", "shortest (default) allows no detours"),
        "max-duration": ("D", "the longest that a route may take, with service"),
        "open-routes": (None, "routes end at their last stop"),
    },
    "assignment": {
        "profit-loss": ("0.5%", "the share of the best profit to give up (default 1%%)"),
        "sense": ("", "whether the figures are profits (max) or costs (min)"),
        "problem": ("N", "in a file that holds several (default 1)"),
    },
    "both": {
        "objective": ("", "the measure of unfairness (default range)"),
        "weights": ("V1,V2,...", "your own measure: a weight for each workload, largest first"),
        "time-limit": ("SECONDS", "for the whole search (default 60)"),
        "seed": ("N", "of the random choices (default 0)"),
        "threads": ("N", "default: every core"),
    },
    "input": {
        "column": ("ROLE=HEADER", f"repeatable; the roles are {', '.join(reading.ROLES)}"),
        "depot": ("LAT,LON", "or X,Y, or the name of the depot's row"),
        "matrix": ("FILE", "your own distances, from each row to each column"),
        "duration-matrix": ("FILE", "your own driving times"),
        "speed": ("KMH", "default 30"),
        "rounding": ("", "of each leg (default: as the file's form has it)"),
        "current": ("PLAN", "today's plan, as a .sol file or a table"),
        "sheet": ("NAME", "where several sheets hold a table"),
        "decimal": ("", "the mark in a figure such as 1,234"),
        "encoding": ("NAME", "of a file that is not Unicode, such as windows-1250"),
        "distance-unit": ("", "of the matrix, or of x and y"),
        "duration-unit": ("", "of the duration matrix"),
    },
    "method": {
        "formulation": ("", "default auto"),
        "branching": ("", "default range"),
        "pricing": ("", "default auto"),
        "alpha": ("A", "the paper's branching margin (default 0.025; 0 for assignment)"),
    },
    "output": {
        "json": (None, "print JSON and nothing else"),
        "output": ("FILE", "repeatable; .pdf, .xlsx, .csv, .json, .geojson, .sol or .html"),
        "plan": ("PLAN", "the plan to show and write: efficient, fair, or a frontier's total"),
    },
}
WHOLE_NUMBERS = ("vehicles", "problem", "seed", "threads")
REPEATABLE = ("column", "output")
NEGATIVE_FIGURE = re.compile(r"-[0-9.]")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line, like every other refusal, in place of the whole usage."""
        print(f"{message[0].upper()}{message[1:]}; see {self.prog} --help.", file=sys.stderr)
        sys.exit(BAD_INPUT)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="fairroute", description="Fair routing and assignment plans.")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in SEARCHES.items():
        # An abbreviation that works today would break when a flag is added.
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            usage="%(prog)s FILE [options]",
            epilog="Exit status: 0 with a plan within the limit, 1 with none, 2 for bad input.",
            allow_abbrev=False,
        )
        command.set_defaults(run=_search, search=name)
        command.add_argument("file", metavar="FILE", help="the problem; - for standard input")
        for title, flags in FLAGS.items():
            group = command.add_argument_group(title)
            for flag, (placeholder, text) in flags.items():
                group.add_argument(f"--{flag}", help=text, **_kind_of(flag, placeholder))
    add_commands(commands)
    return parser.parse_args(_with_negative_values_attached(argv) or ["--help"])


def _search(arguments: argparse.Namespace) -> int:
    from fairroute.cli.search import run

    return run(arguments)


def _kind_of(flag: str, placeholder: str | None) -> dict[str, Any]:
    if placeholder is None:
        return {"action": "store_true", "default": None}
    if not placeholder:
        choices = (CHOICES | reading.CHOICES)[flag.replace("-", "_")]
        return {"choices": choices, "metavar": "|".join(choices)}
    if flag in REPEATABLE:
        return {"action": "append", "default": [], "metavar": placeholder}
    return {"metavar": placeholder, "type": _whole_number if flag in WHOLE_NUMBERS else str}


def _whole_number(text: str) -> int:
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,18}\s*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(text)


def _with_negative_values_attached(argv: Sequence[str]) -> list[str]:
    """argparse takes the value in `--depot -33.9,151.2` for a flag."""
    joined: list[str] = []
    for word in argv:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and NEGATIVE_FIGURE.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
