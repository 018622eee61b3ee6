"""Dates as people write them. A column is read as a whole, since one cell seldom tells day from month."""

from __future__ import annotations

import datetime as dt
import itertools
import re
import statistics
from collections.abc import Sequence

from ..errors import InputError, shown

_NAMES = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_MONTHS = {name[:length]: number for number, name in enumerate(_NAMES, 1) for length in (3, 4, 9)}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_TIME = r"(?:(?:t|,? +)\d\d?:\d\d[\d:.]* ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?\d\d)?)?"
_GAP = r"[-/., ]{1,2}"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_MONTH = f"(?P<month>{'|'.join(_MONTHS)})"
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _TIME, re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[012])(?P<day>[0-3]\d)",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
        rf"{_DAY}(?:{_GAP})?{_MONTH}\.?(?:(?:{_GAP})?{_YEAR})?",
        rf"{_MONTH}{_GAP}{_DAY}(?:{_GAP}{_YEAR})?",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?",  # dots go with the day first, wherever they are used
        rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)(?:[-/]{_YEAR})?",
    )
]
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_LEAP_YEAR = 2000

Fields = dict[str, str | None]


def looks_like_date(text: str) -> bool:
    return _fields(text) is not None


def is_serial(text: str) -> bool:
    """A spreadsheet's own count of days, between 1954 and 2064."""
    return re.fullmatch(r"[2-5]\d{4}(\.0*)?", text, re.ASCII) is not None


def parse_dates(texts: Sequence[str], dayfirst: bool | None, year: int | None, consecutive: bool) -> list[dt.date]:
    """Where days are known to be `consecutive`, that may settle which of day and month comes first."""
    fields = {text: _fields(text) or _serial_fields(text) for text in texts}
    yearless = [text for text in fields if not fields[text]["year"]]
    if yearless and (year is None or len(yearless) < len(fields)):
        raise InputError(f"{shown(yearless[0])} has no year. If no date has one, give year=, that of the earliest.")
    if year is not None and not yearless:
        raise InputError(f"year={year} has no use, as {shown(texts[0])} has its own: drop it.")
    readings, refusals = [], []
    for order in (True, False) if dayfirst is None else (dayfirst,):
        try:
            dates = {text: _date(text, parts, order) for text, parts in fields.items()}
            readings.append(dates if year is None else _in_years(dates, year))
        except InputError as refusal:
            refusals.append(str(refusal))
    if not readings:
        raise InputError(", and ".join(dict.fromkeys(refusals)) + ". Correct the date, or check dayfirst=.")
    if consecutive:
        readings = [dates for dates in readings if _span(dates) == len(dates)] or readings
    for text in fields:
        if readings[0][text] != readings[-1][text]:
            raise InputError(
                f"{shown(text)} may be {readings[0][text]} or {readings[-1][text]}, and no date settles it. "
                "Give dayfirst=True for the first, or dayfirst=False for the second."
            )
    return [readings[0][text] for text in texts]


def _fields(text: str) -> Fields | None:
    plain = " ".join(text[:80].lower().split())
    return next((match.groupdict() for spelling in _SPELLINGS if (match := spelling.fullmatch(plain))), None)


def _serial_fields(text: str) -> Fields:
    if not is_serial(text):
        raise InputError(f"{shown(text)} stands among the dates, and is not one. Write it as in 2020-03-23.")
    date = _SPREADSHEET_EPOCH + dt.timedelta(days=float(text))
    return {"year": str(date.year), "month": str(date.month), "day": str(date.day)}


def _date(text: str, parts: Fields, dayfirst: bool) -> dt.date:
    keys = ("day", "month") if "day" in parts else ("one", "other") if dayfirst else ("other", "one")
    day, month = (str(parts[key]) for key in keys)
    year = int(parts["year"] or _LEAP_YEAR)
    if len(parts["year"] or "") == 2:
        year += 2000 if year < 69 else 1900  # the POSIX rule
    try:
        if 1700 <= year <= 2200:
            return dt.date(year, _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        pass
    order = "" if "day" in parts else f" with the {'day' if dayfirst else 'month'} first"
    raise InputError(f"{shown(text)} is no date between 1700 and 2200{order}")


def _in_years(dates: dict[str, dt.date], year: int) -> dict[str, dt.date]:
    """Gives dates their years, starting a new one wherever the calendar wraps around."""
    texts = list(dates)
    steps = [(dates[later] - dates[earlier]).days % 366 for earlier, later in itertools.pairwise(texts)]
    if steps and statistics.median(steps) > 183:  # newest first
        texts.reverse()
    placed, previous = {}, dates[texts[0]]
    for text in texts:
        year, previous = year + (dates[text] < previous), dates[text]
        try:
            placed[text] = previous.replace(year=year)
        except ValueError:
            raise InputError(f"{shown(text)} is no date in {year}") from None
    return placed


def _span(dates: dict[str, dt.date]) -> int:
    return (max(dates.values()) - min(dates.values())).days + 1
