"""One date or time of day, in any common spelling."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

_CLOCK = re.compile(
    r"(?:^|[T\s,_]+|(?<=\d{4}):)(\d{1,2}):(\d\d)(?::(\d\d)([.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt|(?-i:[A-Z]{1,3}T|MSK))?\s*(?:([-+])(\d\d):?(\d\d)?)?(?=\s|$)",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"(\d{8})[T_ ]?(\d\d)(\d\d)(\d\d)(Z?)")
# English, Russian, German, French and Spanish, by how the names begin.
_MONTHS = [
    re.compile(rf"(?:{stems})\w*")
    for stems in (
        "jan|янв|jän|ene",
        "feb|фев|fév",
        "mar|мар|mär|mrz",
        "apr|апр|avr|abr",
        "may|ма[йя]|mai",
        "jun|июн|juin",
        "jul|июл|juil",
        "aug|авг|aoû|ago",
        "sep|сен",
        "oct|окт|okt",
        "nov|ноя",
        "dec|дек|dez|déc|dic",
    )
]
_FILLER = re.compile(
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|de|m|г|года|[年月日]"
)


class Moment(NamedTuple):
    """`seconds` count from 1970; `label` is the ISO spelling, as precise as the text."""

    seconds: float
    label: str


def is_date(cell: str) -> bool:
    return bool(read_date(cell, day_first=True) or read_date(cell, day_first=False))


def is_clock(cell: str) -> bool:
    return _CLOCK.fullmatch(cell) is not None


def read_date(cell: str, day_first: bool) -> Moment | None:
    """`day_first` matters only where day and month are both numbers and the year comes last."""
    if compact := _COMPACT.fullmatch(cell):
        cell = compact.expand(r"\1 \2:\3:\4\5")
    clock = _CLOCK.search(cell)
    if clock is None:
        return _read_day(cell, day_first)
    day = _read_day(f"{cell[: clock.start()]} {cell[clock.end() :]}", day_first)
    hours, minutes, seconds, fraction, half, zone, sign, zone_hours, zone_minutes = clock.groups("")
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    if day is None or hour > 24 or int(minutes) > 59:
        return None
    fraction = fraction.replace(",", ".")
    since = 3600 * hour + 60 * int(minutes) + float(f"0{seconds}{fraction}")
    if sign:
        since -= int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
        zone = f"{sign}{zone_hours}:{zone_minutes or '00'}"
    elif zone:
        zone = f" {zone}"
    label = f"{day.label} {hour:02}:{minutes}:{seconds or '00'}{fraction}{zone}"
    return Moment(day.seconds + since, label)


@lru_cache(maxsize=1024)
def _read_day(text: str, day_first: bool) -> Moment | None:
    text = text.strip().lower()
    if len(text) > 40 or not re.fullmatch(r"\w[\w\s,./'-]*", text):
        return None
    if re.fullmatch(r"\d+[\s,]+\d+", text):  # two cells, not a year and a month
        return None
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]
    try:
        if words in (["q"], ["кв"], ["w"]):
            return _quarter_or_week(words[0], *sorted(numbers, key=len))
        year, month, *day = _with_name(words, numbers) if words else _numeric(numbers, day_first)
        first = date(_year(year), int(month), int(day[0]) if day else 1)
    except (ValueError, TypeError, OverflowError):
        return None
    return _midnight(first, first.isoformat()[: 10 if day else 7])


def _numeric(numbers: list[str], day_first: bool) -> list[str]:
    """Year, month and perhaps day."""
    match [len(number) for number in numbers]:
        case [8]:
            return [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
        case [4, 1 | 2] | [4, 1 | 2, 1 | 2]:
            return numbers
        case [1 | 2, 4]:
            return numbers[::-1]
        case [1 | 2, 1 | 2, 2 | 4]:
            return numbers[::-1] if day_first else [numbers[2], *numbers[:2]]
    raise ValueError(numbers)


def _with_name(words: list[str], numbers: list[str]) -> list[str]:
    (word,) = words
    (month,) = [str(at) for at, name in enumerate(_MONTHS, 1) if name.fullmatch(word)]
    if not 1 <= len(numbers) <= 2:
        raise ValueError(numbers)
    year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return [year, month, *day]


def _quarter_or_week(letter: str, number: str, year: str) -> Moment:
    if letter == "w":
        monday = date.fromisocalendar(_year(year), int(number), 1)
        return _midnight(monday, f"{_year(year)}-W{int(number):02}")
    return _midnight(date(_year(year), 3 * int(number) - 2, 1), f"{_year(year)}-Q{int(number)}")


def _midnight(day: date, label: str) -> Moment:
    return Moment((day - date(1970, 1, 1)).total_seconds(), label)


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) >= 50 else 2000)
    if len(digits) != 4 or not 1000 <= int(digits) < 3000:
        raise ValueError(digits)
    return int(digits)
