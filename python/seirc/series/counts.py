"""Observed counts, as an argument."""

from __future__ import annotations

import datetime as dt
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks, limits
from ..errors import InputError, shown

if TYPE_CHECKING:
    import pandas as pd


def as_counts(name: str, given: Any, *, every_day: bool = False) -> pd.Series:
    """Floats in order of date or day, with NaN for a missing one. An array starts on day 0."""
    import pandas as pd

    if not isinstance(given, pd.Series):
        if not isinstance(given, (list, tuple, np.ndarray)) or not all(
            np.ndim(count) == 0 for count in np.atleast_1d(np.asarray(given, object))
        ):
            raise InputError(f"{name}={shown(given)} is not a series: give a pandas Series, or a list of counts.")
        given = pd.Series(np.atleast_1d(np.asarray(given, object)).tolist())
    if not 0 < len(given) <= limits.DAYS:
        raise InputError(f"{name} has {len(given):,} counts: give from 1 to {limits.DAYS:,}.")
    known = given.notna().to_numpy()
    counts = np.full(len(given), np.nan)
    counts[known] = _checks.array(name, given[known].tolist())
    _checks.number(name, np.abs(counts[known]).max(initial=0), 0, limits.POPULATION)
    series = pd.Series(counts, _index(name, given.index), name=given.name).sort_index()
    if series.index.has_duplicates:
        raise InputError(f"{name} has two counts for {series.index[series.index.duplicated()][0]}: keep one a day.")
    first, last = series.index[[0, -1]]
    day = pd.Timedelta(days=1) if isinstance(series.index, pd.DatetimeIndex) else 1
    if (last - first) / day > limits.DAYS:
        raise InputError(f"{name} runs from {first} to {last}: give at most {limits.DAYS:,} days.")
    if not every_day:
        return series
    return series.asfreq("D") if day != 1 else series.reindex(pd.RangeIndex(first, last + 1, name="day"))


def _index(name: str, index: pd.Index) -> pd.Index:
    import pandas as pd

    if isinstance(index, pd.PeriodIndex) and index.freqstr == "D":
        index = index.to_timestamp()
    if len(index) and not index.isna().any() if index.nlevels == 1 else False:
        if isinstance(index, pd.DatetimeIndex):
            return index.tz_localize(None).normalize().rename("date")
        if all(isinstance(label, (dt.date, str)) for label in index):
            return pd.DatetimeIndex([_checks.date(f"{name}.index", label) for label in index], name="date").normalize()
        days = index.to_numpy()
        if days.dtype.kind in "iuf" and ((days >= 0) & (days <= limits.DAYS)).all() and (days % 1 == 0).all():
            return pd.Index(days.astype(int), name="day")
    raise InputError(f"{name} is indexed by {shown(index[:3].tolist())}…: index it by dates, or by whole days from 0.")
