"""Which days each row of a table is for."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...base import limits
from ...base.dates import day_comes_first, looks_like_date, read_days
from ...base.errors import InputError, choices, shown
from ..labels import column_named, names_the_whole, words
from . import names
from .periods import is_week, looks_like_period, read_period, stated_calendar
from .spans import WEEK, WEEKS, listed
from .table import DatedTable, Request

CALENDARS = {"iso": "ISO weeks, which end on Sunday", "mmwr": "the CDC's weeks, which end on Saturday"}
UNKNOWN_DATE = re.compile(r"(?i)(\d{4}\W?)?(w|wk|week|m)? ?99|unk(nown)?|not (stated|known|reported)|missing")
_FLAWED_DATE = re.compile(r"\d+(?:[-/.]\w|$)|\d+ \w+ \d|week \d")  # is refused later, not dropped as a note

Spans = tuple[np.ndarray, np.ndarray | None]  # last days from 1970; and lengths, where the texts state them


def read_dates(texts: pd.Series, name: str, request: Request, consecutive: bool = False) -> Spans:
    codes, distinct = pd.factorize(texts)
    different, lengths = distinct.tolist(), None
    if len(different) > 2 and len({text[-3:] for text in different}) == 1 and different[0][0].isalpha():
        name = f"{name} month"  # Jan-21, Feb-21 and so on are not the 21st of each
    if yearless := bool(re.fullmatch(r"week \d+", different[0])):
        if request.year is None:
            raise InputError("its weeks have no year. Give year=, or add a column of years.")
        different = [f"{request.year} {text}" for text in different]
    if looks_like_period(different[0], name):
        if request.year is not None and not yearless:
            raise InputError(f"year={request.year} has no use, as {shown(different[0])} has its own: drop it.")
        dates, own = zip(*(read_period(text, name, request.weeks, request.dayfirst) for text in different), strict=True)
        lengths = np.array(own)[codes]
    elif request.weeks is not None:
        raise InputError(f"weeks={request.weeks!r} has no use, as {shown(different[0])} is no week: drop it.")
    else:
        dates = tuple(map(read_days(different, request.dayfirst, request.year, consecutive).__getitem__, different))
    days = np.array(dates, "datetime64[D]").astype(int)
    if yearless and (np.abs(np.diff(days)) > 26 * WEEK).any():
        raise InputError("its weeks seem to cross New Year, so year= will not do: add a column of years.")
    if np.ptp(days) >= limits.DAYS:
        raise InputError(f"it runs from {listed(days.min(keepdims=True))} for more than {limits.DAYS:,} days: cut it.")
    return days[codes], lengths


def read_spans(table: DatedTable) -> Spans:
    """Those of each row."""

    def read(index: int) -> Spans:
        if (blank := table.column(index) == "").any():
            raise InputError(f"line {blank.idxmax()} has no date. Give it one, or delete the line.")
        return read_dates(table.column(index), table.header[index], table.request, consecutive=table.wide)

    days, lengths = read(table.dates)
    if table.starts is None:
        return days, lengths
    if ((apart := days - read(table.starts)[0]) < 0).any():
        raise InputError(f"line {table.lines[apart.argmin()]} ends before it starts. Correct its dates.")
    return days, apart + 1


def with_dates_chosen(table: DatedTable) -> DatedTable:
    """Also drops the rows of totals, and the notes below the last date."""
    table = _chosen(table)
    is_total = table.column(table.dates, names_the_whole).astype(bool)
    dated = _is_dated(table, table.dates)
    if not dated.any():
        raise InputError("it has a header and no counts. Add rows below the header.")
    last = dated[::-1].idxmax()
    if last != table.lines[-1] or table.has_footer:
        table.warn(f"what follows line {last} has no date, and is left out.")
    table = table.rows((table.lines <= last) & ~is_total)
    if table.request.dayfirst is None:  # the rows of other regions may tell day from month
        return table.settled(dayfirst=day_comes_first(" ".join(table.column(table.dates).unique()).split()))
    return table


def with_weeks_settled(table: DatedTable) -> DatedTable:
    """Only a New Year tells the two calendars apart, as some years have a week 53 in one of them alone."""
    top, name = table.column(table.dates).iloc[0], table.header[table.dates]
    if table.request.weeks or not is_week(top, name):
        return table
    titles = " ".join(re.findall(r"MMWR|ISO(?=\W*(?:8601|[Ww]eek))", table.titles))
    if stated := stated_calendar(top, f"{name} {titles}"):
        return table.settled(weeks=stated)
    spans = {weeks: spans_in(table.settled(weeks=weeks), table.dates) for weeks in WEEKS}
    lengths = {weeks: np.ptp(days) for weeks, days in spans.items() if days.size}
    usual = "mmwr" if {"region type", "region"} <= set(map(words, table.header)) else "iso"  # as in the CDC's FluView
    weeks = min(lengths, key=lambda each: (lengths[each], each != usual), default=usual)
    if len(lengths) == 2 and (lengths["iso"] == lengths["mmwr"] or weeks != usual):
        table.warn(
            f"it does not say how its weeks are numbered, and they are taken for {CALENDARS[weeks]}. To be sure, give "
            'weeks="iso", or weeks="mmwr" for those of the CDC.'
        )
    return table.settled(weeks=weeks)


def _chosen(table: DatedTable) -> DatedTable:
    header, request, found = table.header, table.request, table.date_columns
    if request.date_column is not None:
        chosen = column_named("date_column", request.date_column, table.names([*found, *table.columns]))
        chosen = found[-1] if chosen in table.pieces else chosen
        ends = _both_ends(table, found)
        if chosen in ends and (request.dated is None or chosen == ends[1]):
            return dataclasses.replace(table, starts=ends[0], dates=ends[1])
        return dataclasses.replace(table, dates=chosen)
    if len(found) > 1:
        found = _narrowed(found, lambda index: table.column(index)[_is_dated(table, index)].nunique() > 1)
        found = _narrowed(found, lambda index: not names.names_a_stamp(header[index]))
        found = _narrowed(found, lambda index: {stated_calendar("", header[index]), request.weeks} != set(WEEKS))
    if len(found) == 1 or (len(table.pieces) == 3 and found[-1] == len(header) - 1):
        return dataclasses.replace(table, dates=found[-1])
    if ends := _both_ends(table, found):
        return dataclasses.replace(table, starts=ends[0], dates=ends[1])

    periods = [index for index in found if _holds_periods(table, index)]
    days = _narrowed(sorted(set(found) - set(periods)), lambda index: names.is_just_date(header[index]))
    read = [spans_in(table.settled(weeks=None), index) for index in days]
    for period in sorted(periods, key=lambda index: not names.names_weeks(header[index])):
        if not days:
            return dataclasses.replace(table, dates=period)
        # Dates that repeat each week's first or last day show its calendar, unless a Sunday could be either.
        top, name = table.column(period).iloc[0], header[period]
        stated = request.weeks or stated_calendar(top, name)
        sides = [0] if names.names_starts(header[days[0]]) else [1] if names.names_ends(header[days[0]]) else [0, 1]
        calendars = WEEKS if is_week(top, name) and not stated else [stated]
        spans = [(weeks, side) for weeks in calendars for side in spans_in(table.settled(weeks=weeks), period)[sides]]
        fitting = [weeks for weeks, side in spans if side.size and all(np.array_equal(own[0], side) for own in read)]
        if len(fitting) == 1 and request.dated is None:
            return dataclasses.replace(table, dates=period).settled(weeks=fitting[0])
    if days and all(np.array_equal(own, read[0]) for own in read):
        return dataclasses.replace(table, dates=days[0])
    known = choices("", map(table.name, found))
    raise InputError(f"it has {len(found)} columns of dates that differ: name one with date_column=. {known}")


def _both_ends(table: DatedTable, found: list[int]) -> tuple[int, ...]:
    """The columns of each span's first and last day: by their names, or as each span ends where the next starts."""
    days = [] if table.request.line_list else [index for index in found if not _holds_periods(table, index)]
    starts = [index for index in days if names.names_starts(table.header[index])]
    ends = [index for index in days if names.names_ends(table.header[index])]
    ends = _narrowed(ends, lambda index: not names.names_weeks(table.header[index]))  # an "end" serves every row
    if len(starts) == len(ends) == 1:
        return starts[0], ends[0]
    pairs = []
    for pair in itertools.permutations(days[:4], 2):
        first, last = (np.unique(spans_in(table, index)) for index in pair)
        if len(first) == len(last) > 2 and (last > first).all() and np.mean(last[:-1] + 1 == first[1:]) > 0.5:
            pairs.append(pair)
    return pairs[0] if len(pairs) == 1 else ()


def _narrowed(columns: list[int], is_better: Callable[[int], bool]) -> list[int]:
    return list(filter(is_better, columns)) or columns


def _holds_periods(table: DatedTable, index: int) -> bool:
    top, name = table.cells[index].iloc[0].strip(), table.header[index]
    return is_week(top, name) or looks_like_period(top, name)


def _is_dated(table: DatedTable, index: int) -> pd.Series:
    def is_dated(text: str) -> bool:
        is_written = looks_like_date(text) or looks_like_period(text, table.header[index])
        return is_written or bool(_FLAWED_DATE.match(text) or UNKNOWN_DATE.fullmatch(text))

    return table.column(index, is_dated).astype(bool)


def spans_in(table: DatedTable, index: int) -> np.ndarray:
    """The first and the last day of each row; or nothing, as a flaw in dates that are not wanted is no error."""
    if table.request.dayfirst is None:
        table = table.settled(dayfirst=day_comes_first(table.column(index).unique()))
    with contextlib.suppress(InputError, IndexError):
        days, lengths = read_dates(table.column(index)[_is_dated(table, index)], table.header[index], table.request)
        return np.array([days if lengths is None else days - lengths + 1, days])
    return np.empty((2, 0), int)
