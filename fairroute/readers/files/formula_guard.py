"""The mark that keeps a spreadsheet from running a text in a CSV file as a formula."""

import re

# A spreadsheet runs a cell that starts with one of these, even after blank space.
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
GUARD = "'"
LEADING_GUARD = re.compile(rf"^{GUARD}(?=\s*[{GUARD}{re.escape(''.join(FORMULA_STARTS))}])")


def guarded(text: str) -> str:
    """Text that starts with the guard gets one too, so that removing one always undoes this."""
    risky = text.lstrip().startswith(FORMULA_STARTS) or text.startswith((GUARD, "\t", "\r"))
    return GUARD + text if risky else text


def without_guards(texts: list[str]) -> list[str]:
    """A column as it was before an export guarded it. One bare formula shows that none did."""
    if any(text.startswith(FORMULA_STARTS) for text in texts):
        return texts
    return [LEADING_GUARD.sub("", text) for text in texts]
