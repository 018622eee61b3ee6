"""A parameter that follows a table."""

from __future__ import annotations

import bisect
import dataclasses
import datetime as dt
import itertools
import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..base import checks, limits
from ..base.dates import day_comes_first
from ..base.errors import InputError, shown, within
from ..base.frames import has_labels, is_frame, is_series
from ..base.groups import Named, split_name
from ..files.series.reader import read_levels
from ..models.parameters import CONTACTS, IMPORTS
from ..storage import stored
from .interventions import At, Day, Intervention, When, check_change, check_day
from .series import from_first_days, one_series
from .time_labels import by_time

_ROUNDING = dt.timedelta(milliseconds=1)


@stored
@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Follow(Intervention):
    """Makes a parameter follow a table of days or dates, such as one of mobility.

    `parameter` is anything that `At` can set, named as in a sweep: `d_q`, `contacts[work]`, `p_t_i[75+]`, `imports`.
    `table` is a dict, any library's series or table of two columns, a list with a value for each day from 0, or the
    path of a file of dates, which takes `column`, `region`, `date_column`, `dayfirst`, `year`, `thousands` and `sheet`
    as `read_series` does. A week or a month starts on its first day.

    Each row sets the parameter to `offset` + `scale` × its value, which holds until the next row, and the last for
    good. So a change in per cent needs `scale=0.01, offset=1`. A later intervention on the same parameter takes over.
    With `name="mobility"`, a sweep or a fit can vary `mobility.scale`.

    `times` and `values` hold the rows, in order of time.
    """

    parameter: str
    times: tuple[Day, ...]
    values: tuple[float, ...]
    scale: float
    offset: float

    def __init__(
        self,
        parameter: str,
        table: Any,
        *,
        scale: float = 1,
        offset: float = 0,
        name: str | None = None,
        **reading: Any,
    ) -> None:
        whole, part = split_name(checks.text("parameter", parameter))
        if whole == CONTACTS and part is None:
            raise InputError("parameter='contacts' names no setting: give one such as 'contacts[work]'.")
        times, values = _checked_rows(_rows(table, reading))
        line = {"scale": checks.number("scale", scale), "offset": checks.number("offset", offset)}
        self._set({}, name, parameter=parameter, times=times, values=values, **line)
        with within(self):
            self._extremes()
        vars(self).update(changes=self._changes_at(values[0]))

    @property
    def time(self) -> Day:
        """The day or date of the first row."""
        return self.times[0]

    def __repr__(self) -> str:
        first, last = _said(self.times[0]), _said(self.times[-1])
        arguments = [repr(self.parameter), f"<{len(self.times):,} rows, {first} to {last}>"]
        if self.scale != 1:
            arguments.append(f"scale={self.scale:.10g}")
        if self.offset != 0:
            arguments.append(f"offset={self.offset:.10g}")
        if self.name is not None:
            arguments.append(f"name={self.name!r}")
        return f"Follow({', '.join(arguments)})"

    @property
    def _counts_arrivals(self) -> bool:
        """Then a row is an event of its day, and no value that holds."""
        return split_name(self.parameter)[0] == IMPORTS

    def _changes_at(self, row: float) -> dict[str, Any]:
        """As `At` would have them."""
        return {key: check_change(key, each) for key, each in self._set_to(self.offset + self.scale * row).items()}

    def _changes_on(self, date: dt.datetime | None) -> dict[str, Any]:
        if date is None or not isinstance(self.time, dt.datetime):
            return self.changes
        return self._changes_at(self.values[max(bisect.bisect_right(self.times, date + _ROUNDING) - 1, 0)])

    def _set_to(self, value: float) -> dict[str, Any]:
        whole, part = split_name(self.parameter)
        return {whole: value if part is None else Named({part: value})}

    def _extremes(self) -> list[dict[str, Any]]:
        return [self._changes_at(row) for row in (min(self.values), max(self.values))]

    def _first_row(self, times: Sequence[Any], start: Any) -> int:
        """Of the rows before the start, the last holds on it."""
        if self._counts_arrivals:
            return bisect.bisect_left(times, start)
        return max(bisect.bisect_right(times, start) - 1, 0)

    def _from_day_0(self, days: list[float]) -> list[tuple[float, float]]:
        """The rows that a run meets, by these days."""
        first = self._first_row(days, 0)
        return [(max(day, 0.0), value) for day, value in zip(days[first:], self.values[first:], strict=True)]

    def _in_brief(self, digits: int) -> str:
        return f"{self.parameter} follows a table"

    def _with(self, **fields: object) -> Any:
        copy = super()._with(**fields)
        vars(copy).update(changes=copy._changes_at(copy.values[0]))
        return copy

    def _saved_fields(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("parameter", "times", "values", "scale", "offset", "name")}

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Any:
        return cls(table=dict(zip(fields.pop("times"), fields.pop("values"), strict=True)), **fields)


AnyIntervention = At | When | Follow


def _rows(table: Any, reading: Mapping[str, Any]) -> list[tuple[Any, Any]]:
    if isinstance(table, (str, os.PathLike)) or (is_frame(table) and reading.keys() - {"column"}):
        checks.keywords(reading, read_levels, but=("path",))
        return read_levels(table, **reading)
    table, unused = by_time("table", table), dict(reading)
    if is_frame(table) and "column" in unused:
        table = table.rename(columns=str)
        table = table[[checks.one_of("column", unused.pop("column"), list(table.columns))]]
    for key, value in unused.items():
        raise InputError(f"{key}={shown(value)} has no use, as table= is no file: drop it.")
    if is_frame(table) and not has_labels(table.index) and table.index.name is None:
        raise InputError("table is a DataFrame with no dates or days: add those, or give one of its columns.")
    table = one_series("table", table)
    if not (hasattr(table, "items") or isinstance(table, (list, tuple)) or getattr(table, "ndim", 0) == 1):
        raise InputError(f"table={shown(table)} is not a table: give a dict such as {{0: 1, 30: 0.6}}, or a file.")
    if len(table) > limits.DAYS:
        raise InputError(f"table={shown(table)} cannot be followed: give 1 to {limits.DAYS:,} rows.")
    if isinstance(table, Mapping) and table and all(isinstance(key, str) for key in table):
        import pandas as pd

        table = pd.Series(dict(table), dtype=object)
    if is_series(table):
        table = from_first_days("table", table)
    return list(table.items() if hasattr(table, "items") else enumerate(table))


def _checked_rows(rows: list[tuple[Any, Any]]) -> tuple[tuple[Day, ...], tuple[float, ...]]:
    dayfirst = day_comes_first(moment for moment, _ in rows if isinstance(moment, str))
    known, blank = [], []
    for key, value in rows:
        label, moment = "a row of table", getattr(key, "start_time", key)  # of a period in pandas
        time = checks.date(label, moment, dayfirst) if isinstance(moment, str) else check_day(label, moment)
        if str(value) in ("None", "nan", "<NA>") and not isinstance(value, str):
            blank.append(time)
        else:
            known.append((time, checks.number(f"table[{shown(moment)}]", value, -limits.PARAMETER, limits.PARAMETER)))
    if not known:
        raise InputError("table has no values: give at least one row with a number.")
    if len({isinstance(time, dt.datetime) for time, _ in known}) > 1:
        raise InputError("table has both days and dates: give one kind.")
    known.sort()
    for time in [one for (one, _), (other, _) in itertools.pairwise(known) if one == other][:1]:
        raise InputError(f"table has two rows for {_said(time)}: keep one.")
    if blank:
        more = f" and {len(blank) - 1:,} more" if len(blank) > 1 else ""
        checks.warn(
            f"table has no value for {_said(blank[0])}{more}. "
            "Those rows are left out, so each value holds until the next that is given."
        )
    return tuple(time for time, _ in known), tuple(value for _, value in known)


def _said(time: Day) -> str:
    return f"{time:%Y-%m-%d}" if isinstance(time, dt.datetime) else f"day {time:g}"
