"""What a column holds, judged by its cells alone and so in any language."""

import re
from collections.abc import Callable, Sequence
from enum import Enum, auto
from statistics import median

from fairroute.readers.files.cells import Cell, text_of
from fairroute.readers.tables import vocabulary as words
from fairroute.readers.tables.cell_numbers import BLANKS, count_in, figure_in, is_number
from fairroute.readers.tables.cell_times import MINUTES_IN, clock_minutes
from fairroute.readers.tables.vocabulary import key_of, words_of


class ValueKind(Enum):
    EMPTY = auto()
    DEGREES = auto()  # finely given, and all within a region
    FIGURES = auto()
    DURATIONS = auto()  # 0:15:00, 20 min
    CLOCK_TIMES = auto()  # 08:30, 2 pm
    TIME_SPANS = auto()  # 08:00-12:00, 8-12
    DATES = auto()  # with or without a time of day
    WEEKDAYS = auto()
    YES_NO = auto()
    LABELS = auto()  # a few short texts, repeated
    TEXT = auto()


JUDGED_CELLS = 500
LONGEST_USUAL_VISIT = 150  # minutes: deliveries seldom start before half past two at night
REGION_DEGREES = 3
DEGREE_DECIMALS = 3
FEW_LABELS = 7  # in a short list, so many may each come only once or twice
LABEL_WORDS = 3  # more make a remark

_HOUR = r"(?:[01]?[0-9]|2[0-4])"
_TIME = rf"{_HOUR}(?:[:.h]?[0-5][0-9](?::[0-5][0-9])?)? ?(?:[ap]\.?m\.?|h|uhr|u)?"
TIME_OF_DAY = re.compile(rf"(?=.*(?::|[ap]\.?m|uhr|h[0-9]))(?:[^\W\d]{{1,8}} |[<>] ?)?{_TIME}")
TIME_SPAN = re.compile(
    rf"(?:[^\W\d]{{1,8}} |[\[(])?{_TIME} ?(?:[-–—~]|, | [^\W\d]{{1,5}} ) ?{_TIME}(?:[\]),;/ ].*)?"
)
DATE = re.compile(
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.](?:[0-9]{2}){1,2}"
    r"|[0-9]{1,2}[-. ]+[^\W\d]{3,9}[-. ]+[0-9]{2,4}|[^\W\d]{3,9} [0-9]{1,2}, [0-9]{4})"
    r"(?:[t, ]+([0-9]{1,2}:[0-9]{2}).*)?"
)
SPREADSHEET_EPOCH = ("1899-", "1900-", "1904-")  # how a time of 24:00 or more comes out


def kind_of(cells: Sequence[Cell]) -> ValueKind:
    """The kind of most of the cells, so that one remark or slip among them changes nothing."""
    texts = filled_texts(cells[:JUDGED_CELLS]) or filled_texts(cells)[:JUDGED_CELLS]
    if not texts:
        return ValueKind.EMPTY

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text.lower())) for text in texts) > len(texts)

    if mostly(lambda text: minutes_in(text) is not None):
        lengths = [minutes for text in texts if (minutes := minutes_in(text))]
        is_short = bool(lengths) and median(lengths) <= LONGEST_USUAL_VISIT
        return ValueKind.DURATIONS if is_short else ValueKind.CLOCK_TIMES
    if mostly(is_number):
        return ValueKind.DEGREES if _are_degrees(texts) else ValueKind.FIGURES
    for kind, test in (
        (ValueKind.CLOCK_TIMES, _is_time_of_day),
        (ValueKind.DATES, DATE.fullmatch),
        (ValueKind.TIME_SPANS, TIME_SPAN.fullmatch),
        (ValueKind.FIGURES, count_in if _share_a_unit(texts) else is_number),
    ):
        if mostly(test):
            return kind
    return _kind_of_words(texts)


def filled_texts(cells: Sequence[Cell]) -> list[str]:
    return [text for text in map(text_of, cells) if text not in BLANKS]


def figures_in(cells: Sequence[Cell]) -> list[float]:
    return [figure.value for cell in cells if is_number(cell) and (figure := figure_in(cell))]


def minutes_in(text: str) -> float | None:
    """Of a cell that is plainly a time, by its colon or its unit."""
    figure = figure_in(text)
    if figure and figure.unit in MINUTES_IN:
        return figure.value * MINUTES_IN[figure.unit]
    return clock_minutes(text)


def dates_in(cells: Sequence[Cell]) -> tuple[set[str], set[str]]:
    """The different days in a column of dates, and the different times of day."""
    dates = [date for text in set(filled_texts(cells)) if (date := DATE.fullmatch(text.lower()))]
    return {date[1] for date in dates}, {date[2] for date in dates if date[2]}


def has_times_of_day(cells: Sequence[Cell]) -> bool:
    """Even among other words, as where most stops say "any time"."""
    texts = {text.lower() for text in filled_texts(cells[:JUDGED_CELLS])}
    return any(
        ":" in text and (TIME_SPAN.fullmatch(text) or _is_time_of_day(text)) for text in texts
    )


def _is_time_of_day(text: str) -> bool:
    return bool(TIME_OF_DAY.fullmatch(text)) or text.startswith(SPREADSHEET_EPOCH)


def _share_a_unit(texts: list[str]) -> bool:
    """Unlike "12 High" and "7 Mill", which are addresses."""
    return len({key_of(figure.unit)[:3] for figure in map(count_in, texts) if figure}) == 1


def _are_degrees(texts: list[str]) -> bool:
    values = [value for value in figures_in(texts) if value]
    if len(values) < 2 or max(map(abs, values)) > 180:
        return False
    centre = median(values)
    fine = sum(round(value, DEGREE_DECIMALS - 1) != value for value in values)
    near = sum(abs(value - centre) < REGION_DEGREES / 2 for value in values)
    return 2 * fine > len(values) and 4 * near >= 3 * len(values)


def _kind_of_words(texts: list[str]) -> ValueKind:
    different = {words_of(text) for text in texts}
    said = {word for each in different for word in each} - {"feira"}  # as in "sexta-feira"
    if said and any(all(_is_day_of(week, word) for word in said) for week in words.WEEKS):
        return ValueKind.WEEKDAYS
    if said <= words.YES | words.NO:
        return ValueKind.YES_NO
    is_short = all(len(text.split()) <= LABEL_WORDS for text in texts)
    count = len(set(texts))
    repeats = 2 * count <= len(texts) or count <= min(FEW_LABELS, len(texts) - 2)
    return ValueKind.LABELS if is_short and repeats else ValueKind.TEXT


def _is_day_of(week: tuple[str, ...], word: str) -> bool:
    return len(word) > 1 and any(day.startswith(word) for day in week)
