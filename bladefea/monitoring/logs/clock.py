"""Dates and times of day as loggers write them, turned into seconds."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from bladefea.arrays import Floats

_DAY_S = 86_400.0
_DATE = r"\d{1,4}[-./ ](?:\d\d?|[A-Za-z]{3,9})[-./ ]+\d{1,4}\.?|[A-Za-z]{3,9}\.? \d\d?,? \d{4}|\d{8}"
_CLOCK = r"(\d{1,4})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+)|[: ](\d{3}))?)?"
_STAMP = re.compile(
    rf"(?:({_DATE})(?:$|[T_, ]+))?(?:{_CLOCK})? ?([AP]M)? ?(?:Z|UTC|GMT)? ?(?:([-+])(\d\d):?(\d\d)?)?", re.IGNORECASE
)
# No number has a colon, or two marks between its digits.
_NO_NUMBER = re.compile(r"\d:\d|\d[-./]\d\d?[-./]\d|\d[- ][A-Za-z]{3}|[A-Za-z]{3}\.? \d")
# A spreadsheet saves "12:30:15.25" as "30:15.3" unless its cell has another format.
_MINUTES_ONLY = re.compile(r"\d\d:\d\d\.\d+")
_YEAR_FIRST = ("%Y %m %d", "%Y%m%d", "%Y %b %d")
_NAMED_MONTH = ("%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
_DAY_FIRST = ("%d %m %Y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")


class NoTime(ValueError):
    """The cell at the index `record` is no date and no time of day."""

    def __init__(self, record: int) -> None:
        self.record = record


def is_stamp(cell: str) -> bool:
    """Whether a cell is a date or a time of day, and not a number."""
    return _NO_NUMBER.search(cell) is not None


@dataclass
class Clock:
    """Reads one column, a piece at a time. `part` says which part of its cells counts.

    `guessed` is a date whose day and month could be told apart by nothing in the log.
    """

    part: str = "both"
    guessed: str = ""
    day_first: bool | None = None
    _last_s: float = math.nan
    _midnights: int = 0

    def seconds(self, cells: list[str]) -> Floats:
        """Since 1970 or, without dates, since the first midnight. An empty cell gives NaN."""
        dates = []
        of_day = np.full(len(cells), math.nan)
        is_twelve_hour = False
        for record, cell in enumerate(cells):
            found = _STAMP.fullmatch(cell)
            if found is None or (cell and not (found[1] or found[2])) or _MINUTES_ONLY.fullmatch(cell):
                raise NoTime(record)
            dates.append(found[1] or "")
            if cell:
                of_day[record] = _of_day_s(record, *found.groups("")[1:])
                is_twelve_hour = is_twelve_hour or bool(found[7])
        if self.part == "time" or not any(dates):
            return of_day if self.part == "time" else self._across_midnight(of_day)
        midnights = self._midnights_s(dates, is_twelve_hour)
        return midnights if self.part == "date" else midnights + of_day

    def _across_midnight(self, of_day: Floats) -> Floats:
        known = np.flatnonzero(np.isfinite(of_day))
        if len(known):
            passed = self._midnights + np.cumsum(np.diff(of_day[known], prepend=self._last_s) < -_DAY_S / 2)
            self._last_s = of_day[known[-1]]
            self._midnights = int(passed[-1])
            of_day[known] += passed * _DAY_S
        return of_day

    def _midnights_s(self, dates: list[str], is_twelve_hour: bool) -> Floats:
        distinct = [date for date in dict.fromkeys(dates) if date]
        readings = {first: [_midnight_s(date, first) for date in distinct] for first in (True, False)}
        for date, *either in zip(distinct, *readings.values(), strict=True):
            if np.isnan(either).all():
                raise NoTime(dates.index(date))
        possible = [first for first, values in readings.items() if np.isfinite(values).all()]
        if not possible:
            raise NoTime(dates.index(distinct[int(np.isnan(readings[True]).argmax())]))
        if len(possible) == 1:
            self.day_first = possible[0]
            self.guessed = ""
        elif readings[True] != readings[False] and self.day_first is None:
            # Of the two readings, the true one makes the shorter log. Only American logs put the month first.
            by_day, by_month = (np.ptp(values) for values in readings.values())
            self.day_first = bool(by_day < by_month) if by_day != by_month else not is_twelve_hour
            self.guessed = distinct[0] if by_day == by_month and "." not in distinct[0] else ""
        seconds = dict(zip(distinct, readings[self.day_first is not False], strict=True))
        return np.array([seconds.get(date, math.nan) for date in dates])


def _of_day_s(record: int, *parts: str) -> float:
    hours, minutes, seconds, fraction, milliseconds, half, sign, zone_h, zone_min = parts
    if minutes > "59" or seconds > "60":
        raise NoTime(record)
    hour = int(hours or 0)
    if half:
        hour = hour % 12 + (12 if half.upper() == "PM" else 0)
    zone = int(f"{sign}1") * (3600 * int(zone_h) + 60 * int(zone_min or 0)) if sign else 0
    return 3600 * hour + 60 * int(minutes or 0) + float(f"{seconds or 0}.{fraction or milliseconds}") - zone


def _midnight_s(date: str, day_first: bool) -> float:
    """NaN if the text is no date in that order."""
    spaced = " ".join(re.findall(r"\w+", date))
    for form in (*_YEAR_FIRST, *_NAMED_MONTH, *(_DAY_FIRST if day_first else _MONTH_FIRST)):
        with suppress(ValueError):
            return datetime.strptime(spaced, form).replace(tzinfo=UTC).timestamp()
    return math.nan
