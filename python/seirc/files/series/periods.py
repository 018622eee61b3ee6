"""Weeks and months as people write them, and dates that are spread over several columns."""

from __future__ import annotations

import calendar
import datetime as dt
import re

from ...base import checks
from ...base.dates import FIRST_YEAR, LAST_YEAR, MONTHS, is_whole_date, plain
from ...base.errors import InputError, shown
from ..labels import words
from .names import names_weeks

_YEAR, _NUMBER, _WEEK = r"(?P<year>\d{4})", r"(?P<number>\d\d?)", r"(?:w|wk|week|kw) ?"
_MARKED_WEEKS = (rf"{_YEAR}[-_/ ]?{_WEEK}{_NUMBER}", rf"{_WEEK}{_NUMBER}[-/, ]+{_YEAR}")
_BARE_WEEKS = (rf"{_YEAR}[-_/ ]{_NUMBER}", r"(?P<year>(?:19|20)\d\d)(?P<number>\d\d)", rf"{_NUMBER}[-/]{_YEAR}")
_MONTH_NAME = f"(?P<number>{'|'.join(MONTHS)})"
_MONTHS = (
    rf"{_YEAR}[-/m]{_NUMBER}",
    rf"{_NUMBER}/{_YEAR}",
    rf"{_MONTH_NAME}[-, ]+{_YEAR}",
    rf"{_YEAR}[- ]{_MONTH_NAME}",
)
_CALENDAR = r"(iso|mmwr|cdc|epi|epidemiol\w+|[ck]alend[ae]r|melde|report(ing)?|current(?= mmwr))"
_PIECES = {
    "year": rf"({_CALENDAR} ?)*(year|yr|jahr|a[nñ]o|anno|ann[eé]e|år|jaar)( {_CALENDAR})*|calendar years",
    "month": r"month|monat|m[eê]s|mese|mois",
    "day": r"day|tag|d[ií]a|giorno|jour",
    "week": rf"({_CALENDAR} ?)*(week|wk|kw|woche|semaine|semana|uke|veck\w+)( (number|no|num|{_CALENDAR}))*",
}


def looks_like_period(text: str, name: str) -> bool:
    """`name` is its column's, which tells the week 2021-05 from the month."""
    return _match(text, name) is not None or _ends(text) is not None


def is_week(text: str, name: str) -> bool:
    return bool(re.match(r"week \d", text)) or ((found := _match(text, name)) is not None and found[0])


def stated_calendar(text: str, name: str) -> str | None:
    """How weeks are numbered, if their column's name says so, or they are in ISO's own notation, as 2021-W17 is."""
    iso, mmwr = (bool(re.search(pattern, words(name))) for pattern in (r"\biso(?!l)|weekiso", r"mmwr|\bcdc"))
    if iso or mmwr:
        return None if iso and mmwr else "iso" if iso else "mmwr"
    if re.search(r"\bepi(?!s)", words(name)):
        return "mmwr"
    is_european = re.search(r"\bkw|woche|\buke|veck", words(f"{name} {text}"))
    return "iso" if is_european or re.fullmatch(r"\d{4}-?w\d\d?", plain(text)) else None


def read_period(text: str, name: str, weeks: str | None, dayfirst: bool | None) -> tuple[dt.date, int]:
    """The last day of a week, a month or a range of dates, and its length. `weeks` is "iso" or "mmwr"."""
    if ends := _ends(text):
        first, last = (checks.date(name, end, dayfirst).date() for end in ends)
        if last < first:
            raise InputError(f"{shown(text)} ends before it starts. Correct it.")
        return last, (last - first).days + 1
    name = f"{name} week" if weeks else name
    if (found := _match(text, name)) is None:
        raise InputError(f"{shown(text)} stands among weeks or months, and is not one. Write it as the others are.")
    of_weeks, match = found
    year, number = int(match["year"]), MONTHS.get(match["number"]) or int(match["number"])
    try:
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise ValueError
        if not of_weeks:
            length = calendar.monthrange(year, number)[1]
            return dt.date(year, number, length), length
        if (weeks or stated_calendar(text, name)) != "mmwr":
            return dt.date.fromisocalendar(year, number, 7), 7
        # The CDC's weeks end on Saturday. As with ISO's, the first holds 4 January.
        fourth = dt.date(year, 1, 4)
        saturday = fourth + dt.timedelta(days=(5 - fourth.weekday()) % 7, weeks=number - 1)
        if (saturday - dt.timedelta(days=3)).year != year:
            raise ValueError
        return saturday, 7
    except ValueError:
        what = "week" if of_weeks else "month"
        raise InputError(
            f'{shown(text)} is no {what} of the calendar. Correct it, or give weeks="iso" or "mmwr".'
        ) from None


def pieces_of_dates(header: list[str], weeks: str | None = None) -> dict[str, int]:
    """The columns that together give each row's day, week or month, widest first. Empty if there are none."""
    columns = sorted(enumerate(header), key=lambda column: stated_calendar("", column[1]) == weeks is not None)
    found = {piece: at for piece in _PIECES for at, name in columns if re.fullmatch(_PIECES[piece], words(name))}
    for needed in (("year", "month", "day"), ("month", "day"), ("year", "week"), ("week",), ("year", "month")):
        if found.keys() >= set(needed):
            return {piece: found[piece] for piece in needed}
    return {}


def joined(pieces: dict[str, str]) -> str:
    """One text that the readers of dates and periods know; or none, if these are not such pieces."""
    texts = {piece: re.sub(r"\.0*$|^(?:w|wk|week)[- ]?(?=\d)", "", plain(text)) for piece, text in pieces.items()}
    if "month" in texts:
        texts["month"] = str(MONTHS.get(texts["month"], texts["month"]))
    digits = {piece: r"\d{4}" if piece == "year" else r"\d\d?" for piece in texts}
    if not all(re.fullmatch(digits[piece], text, re.ASCII) for piece, text in texts.items()):
        return ""
    if "week" in texts:
        return f"{texts.get('year', '')} week {texts['week']}".strip()
    return "-".join(texts.values()) if "year" in texts else f"{texts['day']}.{texts['month']}."


def _ends(text: str) -> list[str] | None:
    ends = re.split(r" (?:to|-) | ?[–—] ?", plain(text))
    return ends if len(ends) == 2 and all(map(is_whole_date, ends)) else None


def _match(text: str, name: str) -> tuple[bool, re.Match[str]] | None:
    text = plain(text)
    weeks = (*_MARKED_WEEKS, *(_BARE_WEEKS if names_weeks(name) else ()))
    if "month" in words(name).split() and (short := re.fullmatch(rf"{_MONTH_NAME}[- ](\d\d)", text, re.ASCII)):
        text = f"{short[1]} 20{short[2]}"  # as spreadsheets write January 2020
    for pattern in (*weeks, *_MONTHS):
        if match := re.fullmatch(pattern, text, re.ASCII):
            return pattern in weeks, match
    return None
