"""Which days each row of a table is for."""

from __future__ import annotations

import contextlib
import dataclasses
import datetime as dt
import re
from collections.abc import Iterable

import numpy as np

from ...base.dates import day_comes_first, is_serial, looks_like_date, read_days
from ...base.errors import InputError, choices, shown
from ..labels import words
from . import names
from .periods import looks_like_period, read_period
from .table import Report, Table

_FLAWED_DATE = re.compile(r"\d+(?:[-/.]\w|$)|\d+ \w+ \d|-W\d")  # is refused later, not dropped as a note
_EPOCH = dt.date(1970, 1, 1)


@dataclasses.dataclass(frozen=True)
class Calendar:
    """Reads a table's dates as days since 1970, with what the user has said about them."""

    dayfirst: bool | None
    year: int | None
    weeks: str | None

    def settled_by(self, texts: Iterable[str]) -> Calendar:
        """The rows of other regions may tell day from month."""
        return (
            self
            if self.dayfirst is not None
            else dataclasses.replace(self, dayfirst=day_comes_first(" ".join(texts).split()))
        )

    def read(self, texts: list[str], name: str, consecutive: bool = False) -> tuple[np.ndarray, np.ndarray | None]:
        """Each text's day; or for weeks and months, the last day and the length."""
        different = list(dict.fromkeys(texts))
        if different[0].startswith("-W"):
            return self._read_yearless_weeks(texts, name)
        if len(different) > 2 and len({text[-3:] for text in different}) == 1 and different[0][0].isalpha():
            name = f"{name} month"  # Jan-21, Feb-21 and so on are not the 21st of each
        if not looks_like_period(different[0], name):
            if self.weeks is not None:
                raise InputError(f"weeks={self.weeks!r} has no use, as {shown(different[0])} is no week: drop it.")
            dates = read_days(different, self.dayfirst, self.year, consecutive)
            days = {text: (date - _EPOCH).days for text, date in dates.items()}
            return np.array([days[text] for text in texts]), None
        if self.year is not None:
            raise InputError(f"year={self.year} has no use, as {shown(different[0])} has its own: drop it.")
        periods = {text: read_period(text, name, self.weeks, self.dayfirst) for text in different}
        ends, lengths = zip(*(periods[text] for text in texts), strict=True)
        return np.array([(end - _EPOCH).days for end in ends]), np.array(lengths)

    def _read_yearless_weeks(self, texts: list[str], name: str) -> tuple[np.ndarray, np.ndarray | None]:
        if self.year is None:
            raise InputError("its weeks have no year. Give year=, or add a column of years.")
        ends, lengths = dataclasses.replace(self, year=None).read([f"{self.year}{text}" for text in texts], name)
        if (np.abs(np.diff(list(dict.fromkeys(ends.tolist())))) > 26 * 7).any():
            raise InputError(
                f"its weeks seem to cross New Year, so year={self.year} will not do: add a column of years."
            )
        return ends, lengths


@dataclasses.dataclass(frozen=True)
class Dating:
    """A long table's column of dates, and the column of their first days if it has one."""

    column: int
    starts: int | None = None

    def read(self, table: Table, calendar: Calendar) -> tuple[np.ndarray, np.ndarray | None]:
        def read(index: int) -> tuple[np.ndarray, np.ndarray | None]:
            written = table.column(index)
            if (written == "").any():
                raise InputError(f"line {(written == '').idxmax()} has no date. Give it one, or delete the line.")
            return calendar.read(written.tolist(), table.header[index])

        days, lengths = read(self.column)
        if self.starts is None:
            return days, lengths
        lengths = days - read(self.starts)[0] + 1
        if (lengths < 1).any():
            raise InputError(f"line {table.cells.index[lengths.argmin()]} ends before it starts. Correct its dates.")
        return days, lengths


def choose_dates(table: Table, wanted: str | None, calendar: Calendar) -> Dating:
    header, found = table.header, table.date_columns
    starts, ends = (
        [index for index in found if says(header[index])] for says in (names.names_starts, names.names_ends)
    )
    start = starts[0] if len(starts) == 1 else None
    if wanted is not None:
        for index in range(len(header)):
            if words(header[index]) == words(wanted):
                return Dating(found[-1] if index in table.date_pieces else index, start if index in ends else None)
        raise InputError(f"date_column={shown(wanted)} is not in it. {choices(wanted, (header[i] for i in found))}")
    if len(found) == 1:
        return Dating(found[0])
    found = [index for index in found if _different_dates(table, index) > 1] or found
    found = [index for index in found if not names.names_a_stamp(header[index])] or found
    if len(found) == 1 or (len(table.date_pieces) == 3 and found[-1] == len(header) - 1):
        return Dating(found[-1])

    tops = {index: table.column(index).iloc[0] for index in found}
    days = [index for index in found if looks_like_date(tops[index]) or is_serial(tops[index])]
    periods = sorted(set(found) - set(days), key=lambda index: not names.names_weeks(header[index]))
    ends = [index for index in ends if not names.names_weeks(header[index])] or ends  # an "end" serves every row
    if start in days and len(ends) == 1:
        return Dating(ends[0], start)
    days = [index for index in days if names.is_just_date(header[index])] or days
    read = {index: _sample(table, index, calendar) for index in (*days, *periods)}
    for period in periods:  # a date that only repeats each week's first day
        if read[period] and all(read[index] == [(first, first) for first, _ in read[period]] for index in days):
            return Dating(period)
    if days and all(read[index] == read[days[0]] for index in days):
        return Dating(days[0])
    known = choices("", (header[index] for index in found))
    raise InputError(f"it has {len(found)} columns of dates that differ: name one with date_column=. {known}")


def every_day_in(table: Table, dating: Dating, calendar: Calendar) -> np.ndarray:
    """Of all regions. A flaw in another region's dates is no reason to refuse the file."""
    with contextlib.suppress(InputError):
        return np.unique(calendar.read(table.column(dating.column).unique().tolist(), table.header[dating.column])[0])
    return np.empty(0, int)


def without_footer(table: Table, dating: Dating | None, report: Report) -> Table:
    """Drops the notes and sums below the last date."""
    if dating is None:
        data = table.cells[table.date_columns].ne("").any(axis=1)
    else:
        name = table.header[dating.column]
        data = table.mapped(dating.column, lambda text: _is_dated(text.strip(), name)).astype(bool)
    if not data.any():
        raise InputError("it has a header and no counts. Add rows below the header.")
    last = data[::-1].idxmax()
    if last != data.index[-1]:
        report(f"what follows line {last} has no {'counts' if table.wide else 'date'}, and is left out.")
    return dataclasses.replace(table, cells=table.cells.loc[:last])


def _is_dated(text: str, name: str) -> bool:
    return looks_like_date(text) or looks_like_period(text, name) or bool(_FLAWED_DATE.match(text))


def _different_dates(table: Table, index: int) -> int:
    """Counted as far as two."""
    dated = (text for text in table.column(index).unique() if _is_dated(text, table.header[index]))
    return len(list(zip(dated, range(2), strict=False)))


def _sample(table: Table, index: int, calendar: Calendar) -> list[tuple[int, int]]:
    """The first and last day of the top rows; or nothing, if the column cannot be read."""
    texts = table.column(index)
    with contextlib.suppress(InputError):
        top = [text for text in texts.iloc[:5000] if _is_dated(text, table.header[index])]
        days, lengths = calendar.settled_by(texts.unique()).read(top or [""], table.header[index])
        return list(zip((days if lengths is None else days - lengths + 1).tolist(), days.tolist(), strict=True))
    return []
