"""Dates as people write them, in arguments, flags, scenarios and tables alike.

One date seldom tells its day from its month, so those that stand together are read together.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import functools
import itertools
import re
import unicodedata
from collections.abc import Iterable, Sequence

from .errors import InputError, shown

FIRST_YEAR, LAST_YEAR = 1000, 2200  # of a table: any other is a slip
_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: number for number, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_LEAP_YEAR = 2000

_Fields = dict[str, str | None]


@functools.cache
def _spellings() -> list[re.Pattern[str]]:
    weekday = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
    time = r"(?:(?:t|,? +)(?P<time>\d\d?:\d\d[\d:.]*) ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
    gap, month = r"[-/., ]{1,2}", f"(?P<month>{'|'.join(MONTHS)})"
    day, year = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
    dates = (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[012])(?P<day>[0-3]\d)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        rf"(?P<year>\d{{4}}){gap}{month}{gap}{day}",
        rf"{day}(?:{gap})?{month}\.?(?:(?:{gap})?{year})?",
        rf"{month}{gap}{day}(?:{gap}{year})?",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{year}?",  # dots go with the day first, wherever they are used
        rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)(?:[-/]{year})?",
    )
    return [re.compile(weekday + date + time, re.ASCII) for date in dates]


def plain(text: str) -> str:
    """In lower case and ordinary characters, and cut short if it is too long for a date or a number."""
    return " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split())


def looks_like_date(text: str) -> bool:
    return _fields(text) is not None


def is_whole_date(text: str) -> bool:
    """Whether it looks like a date with its year, as no number or sum does."""
    return bool((_fields(text) or {}).get("year"))


def is_moment(text: str) -> bool:
    """Whether text that might be a number or a sum is for `read_moment` instead."""
    return is_whole_date(text) or re.match(r"\d{4}-\d\d-\d\d[T ]", text) is not None


def is_serial(text: str) -> bool:
    """A spreadsheet's own count of days, between 1954 and 2064."""
    return re.fullmatch(r"[2-5]\d{4}(\.\d*)?", text, re.ASCII) is not None


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 23/03/2020 among these settle, if they agree."""
    found = (parts for parts in map(_fields, texts) if parts and "one" in parts)
    above_twelve = {key for parts in found for key in ("one", "other") if int(str(parts[key])) > 12}
    return "one" in above_twelve if len(above_twelve) == 1 else None


def read_moment(text: str, dayfirst: bool | None = None) -> dt.datetime:
    """One date, with its time of day. A time zone is dropped. An error goes on from the text, as in `'x' is no…`."""
    with contextlib.suppress(ValueError):
        return dt.datetime.fromisoformat(text.strip().replace("/", "-")).replace(tzinfo=None)
    parts = _fields(text)
    if not parts or not parts["year"]:
        raise InputError(f"{'has no year' if parts else 'is not a date'}: write it as in 2020-03-23.")
    own_order = day_comes_first([text])
    orders = (True, False) if dayfirst is own_order is None else (bool(dayfirst if own_order is None else own_order),)
    try:
        dates = {_date(parts, order) for order in orders}
        hour, minute, second, *_ = [*map(float, (parts["time"] or "0:0").split(":")), 0]
        hour = hour % 12 + 12 * (parts["half"] == "pm") if parts["half"] else hour
        time = dt.time(int(hour), int(minute), int(second), min(round(second % 1 * 1e6), 999_999))
    except ValueError:
        raise InputError("is not in the calendar: correct it.") from None
    if len(dates) > 1:
        raise InputError("may have its day or its month first: write it as in 2020-03-23.")
    return dt.datetime.combine(dates.pop(), time)


def read_days(texts: Sequence[str], dayfirst: bool | None, year: int | None, consecutive: bool) -> dict[str, dt.date]:
    """A table's dates. Where they are known to be `consecutive`, that may settle which of day and month is first."""
    fields = {text: _fields(text) or _serial_fields(text) for text in texts}
    yearless = [text for text in fields if not fields[text]["year"]]
    if yearless and (year is None or len(yearless) < len(fields)):
        raise InputError(f"{shown(yearless[0])} has no year. If no date has one, give year=, that of the earliest.")
    if year is not None and not yearless:
        raise InputError(f"year={year} has no use, as {shown(texts[0])} has its own: drop it.")
    readings, refusals = [], []
    for order in (True, False) if dayfirst is None else (dayfirst,):
        try:
            dates = {text: _day_of_table(text, parts, order) for text, parts in fields.items()}
            readings.append(dates if year is None else _in_years(dates, year))
        except InputError as refusal:
            refusals.append(str(refusal))
    if not readings:
        raise InputError(", and ".join(dict.fromkeys(refusals)) + ". Correct the date, or check dayfirst=.")
    short_years = all(len(parts["year"] or "") == 2 and "one" in parts for parts in fields.values())
    if short_years and len(fields) > 2 and min(map(_span, readings)) > 200 * len(fields):
        raise InputError(f"{shown(texts[0])} and the other dates may have the year first. Write years in four digits.")
    if consecutive:
        readings = [dates for dates in readings if _span(dates) == len(dates)] or readings
    for text in fields:
        if readings[0][text] != readings[-1][text]:
            raise InputError(
                f"{shown(text)} may be {readings[0][text]} or {readings[-1][text]}, and no date settles it. "
                "Give dayfirst=True for the first, or dayfirst=False for the second."
            )
    return readings[0]


def _fields(text: str) -> _Fields | None:
    text = plain(text)
    return next((match.groupdict() for spelling in _spellings() if (match := spelling.fullmatch(text))), None)


def _serial_fields(text: str) -> _Fields:
    if not is_serial(text):
        raise InputError(f"{shown(text)} stands among the dates, and is not one. Write it as in 2020-03-23.")
    date = _SPREADSHEET_EPOCH + dt.timedelta(days=int(float(text)))
    return {"year": str(date.year), "month": str(date.month), "day": str(date.day)}


def _date(parts: _Fields, dayfirst: bool) -> dt.date:
    keys = ("day", "month") if "day" in parts else ("one", "other") if dayfirst else ("other", "one")
    day, month = (str(parts[key]) for key in keys)
    year = int(parts["year"] or _LEAP_YEAR)
    if len(parts["year"] or "") == 2:
        year += 2000 if year < 69 else 1900  # the POSIX rule
    return dt.date(year, MONTHS.get(month) or int(month), int(day))


def _day_of_table(text: str, parts: _Fields, dayfirst: bool) -> dt.date:
    with contextlib.suppress(ValueError):
        if FIRST_YEAR <= (date := _date(parts, dayfirst)).year <= LAST_YEAR:
            return date
    order = "" if "day" in parts else f" with the {'day' if dayfirst else 'month'} first"
    raise InputError(f"{shown(text)} is no date between {FIRST_YEAR} and {LAST_YEAR}{order}")


def _in_years(dates: dict[str, dt.date], year: int) -> dict[str, dt.date]:
    """Gives dates their years, starting a new one wherever the calendar wraps around."""
    texts = list(dates)
    steps = sorted((dates[later] - dates[earlier]).days % 366 for earlier, later in itertools.pairwise(texts))
    if steps and steps[len(steps) // 2] > 183:  # newest first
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
