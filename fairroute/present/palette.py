"""How a route or an agent looks. Its number and dashes say whatever its colour says."""

from dataclasses import dataclass

INK = "#1c2527"
MUTED = "#566366"
FAINT = "#8c9799"
RULE = "#e2e1db"
WASH = "#f4f3ef"
PAPER = "#ffffff"
ACCENT = "#0b6b63"
WARNING = "#a8480b"

# From Okabe and Ito's and Paul Tol's colour-blind safe sets, each with a legible ink to go on it.
COLOURS = (
    ("#0072b2", PAPER),
    ("#d55e00", "#000000"),
    ("#009e73", "#000000"),
    ("#882255", PAPER),
    ("#e69f00", "#000000"),
    ("#332288", PAPER),
    ("#cc79a7", "#000000"),
    ("#56b4e9", "#000000"),
    ("#444444", PAPER),
)
# Four patterns and nine colours share no factor, so 36 routes pass before a look returns.
DASHES: tuple[tuple[float, ...], ...] = ((), (9, 5), (2, 5), (11, 5, 2, 5))


@dataclass(frozen=True)
class Look:
    colour: str
    ink: str  # for text on that colour
    dashes: tuple[float, ...]

    @property
    def dash_array(self) -> str:
        """The dashes as SVG and Leaflet take them; empty for a solid line."""
        return " ".join(map(str, self.dashes))


def look(slot: int) -> Look:
    return Look(*COLOURS[slot % len(COLOURS)], DASHES[slot % len(DASHES)])
