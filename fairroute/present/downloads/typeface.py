"""The PDF's font, and what it cannot print."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from importlib.metadata import distribution

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
MISSING = "□"
MOST_LINES = 8  # of one cell or title, so that it always fits a page
SCRIPTS = {"CJK": "Chinese and Japanese", "HIRAGANA": "Japanese", "KATAKANA": "Japanese"}


@cache
def letters() -> frozenset[str]:
    """Registers DejaVu Sans, which matplotlib ships, and gives what both its weights can print."""
    printed = []
    for name in (REGULAR, BOLD):
        path = distribution("matplotlib").locate_file(f"matplotlib/mpl-data/fonts/ttf/{name}.ttf")
        font = TTFont(name, str(path))
        pdfmetrics.registerFont(font)
        printed.append({chr(code) for code, glyph in font.face.charToGlyph.items() if glyph})
    # reportlab maps letters past the basic plane wrongly for searching and copying.
    return frozenset(letter for letter in printed[0] & printed[1] if letter <= "\uffff")


def printable(text: str) -> str:
    """The text on one line, with a box for each letter that the font lacks."""
    known = letters()
    if known.issuperset(text):
        return text
    return "".join(
        letter if letter in known else " " if letter.isspace() else MISSING for letter in text
    )


def is_printable(text: str) -> bool:
    return printable(text).count(MISSING) == text.count(MISSING)


def shortcomings(texts: Iterable[str]) -> list[str]:
    """A warning for each way in which these texts will not print as they were typed."""
    used = set().union(*texts)
    lacking = {letter for letter in used - letters() if not letter.isspace()}
    elsewhere = "The workbook and the web page download show every name as typed."
    said = []
    if lacking:
        scripts = ", ".join(sorted({_script(letter) for letter in lacking}))
        said.append(
            f"This report's font lacks some of your characters ({scripts}), "
            f"so each prints as {MISSING}. {elsewhere}"
        )
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in used - lacking):
        said.append(
            "This report cannot set right-to-left scripts such as Arabic and Hebrew: their "
            f"letters print one by one from left to right. {elsewhere}"
        )
    return said


def wrapped(text: str, font: str, size: float, width: float) -> list[str]:
    """Lines that fit the width, broken at a space where there is one."""
    lines: list[str] = []
    while len(text) > 1 and pdfmetrics.stringWidth(text, font, size) > width:
        if len(lines) == MOST_LINES:
            return [*lines[:-1], lines[-1][:-1] + "…"]
        end = 1
        while pdfmetrics.stringWidth(text[: end + 1], font, size) <= width:
            end += 1
        space = text.rfind(" ", 1, end + 1)
        lines.append(text[: space if space > 0 else end])
        text = text[space + 1 if space > 0 else end :]
    return [*lines, text]


def _script(letter: str) -> str:
    if unicodedata.category(letter)[0] not in "LM":
        return "symbols"
    first = unicodedata.name(letter, "other").split()[0].split("-")[0]
    return SCRIPTS.get(first, first.capitalize())
