"""Observed counts, as an argument."""

from __future__ import annotations

import dataclasses
import datetime as dt
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.dates import day_comes_first
from ...base.errors import InputError, shown
from . import spans

if TYPE_CHECKING:
    import pandas as pd


@dataclasses.dataclass(frozen=True)
class Counts:
    """In order of day, with NaN for one that is unknown. Each covers the `lengths` days that end on its own."""

    name: str
    days: np.ndarray  # from 1970 if they are `dated`, and otherwise from day 0
    values: np.ndarray
    lengths: np.ndarray
    dated: bool

    def where(self, kept: np.ndarray) -> Counts:
        return dataclasses.replace(self, days=self.days[kept], values=self.values[kept], lengths=self.lengths[kept])

    def written(self, days: np.ndarray) -> str:
        return spans.listed(days) if self.dated else f"day {shown(days.tolist())[1:-1]}"


def as_counts(name: str, given: Any) -> Counts:
    """Each count as one day's. An array starts on day 0."""
    return _sorted(name, _as_series(name, given), 1)


def as_new_counts(name: str, given: Any, lengths: object = None) -> Counts:
    """Counts of things that happened, each with its span: as given, as `read_series` found it, or by the spacing."""
    counts = _sorted(name, _as_series(name, given), lengths)
    within = spans.within_later_spans(counts.days, counts.lengths)  # a zero or NaN there only fills the calendar
    if (clashes := within & (np.nan_to_num(counts.values) != 0)).any():
        overlap = f"{name} has a count on {counts.written(counts.days[clashes][:1])}, within the span of a later one"
        if lengths is not None:
            raise InputError(f"{overlap}: give shorter spans=, or leave out the counts that overlap.")
        raise InputError(f"{overlap}. If it was made daily after it was read, clear its attrs: series.attrs = {{}}.")
    counts = counts.where(~within)
    if lengths is not None or (np.diff(counts.days) <= counts.lengths[1:]).all():
        return counts
    return _by_spacing(counts)


def _by_spacing(counts: Counts) -> Counts:
    """For a series that lacks some days, and does not say what became of them."""
    days = counts.days
    lengths = np.maximum(counts.lengths, spans.lengths_from_spacing(days))
    if (longer := lengths > counts.lengths).any():
        checks.warn(
            f"{counts.name} has a count every {np.median(lengths[longer]):g} days, and each is taken as the sum over "
            "those that end on its date. If each is one day's, put NaN on the days between."
        )
    if len(absent := spans.uncovered(days, lengths)[0]):
        checks.warn(
            f"{counts.name} has no entry for {counts.written(absent)}, which are taken as unknown. If nothing happened "
            'then, or the next count holds them, read the file with gaps="zero" or gaps="carried". If they are '
            "unknown, put NaN there."
        )
    return dataclasses.replace(counts, lengths=lengths)


def _as_series(name: str, given: Any) -> pd.Series:
    import pandas as pd

    if not isinstance(given, pd.Series):
        if not isinstance(given, (list, tuple, np.ndarray)) or not all(
            np.ndim(count) == 0 for count in np.atleast_1d(np.asarray(given, object))
        ):
            raise InputError(f"{name}={shown(given)} is not a series: give a pandas Series, or a list of counts.")
        given = pd.Series(np.atleast_1d(np.asarray(given, object)).tolist())
    if not 0 < len(given) <= limits.DAYS:
        raise InputError(f"{name} has {len(given):,} counts: give from 1 to {limits.DAYS:,}.")
    return given


def _sorted(name: str, series: pd.Series, lengths: object) -> Counts:
    known = series.notna().to_numpy()
    values = np.full(len(series), np.nan)
    values[known] = checks.array(name, series[known].tolist())
    checks.number(name, np.abs(values[known]).max(initial=0), 0, limits.POPULATION)
    days, dated = _days(name, series.index)
    if lengths is None:
        lengths = spans.stated_lengths(series, days) if dated else 1
    counts = Counts(name, days, values, _checked_lengths(name, lengths, len(days)), dated).where(days.argsort())
    if (again := np.diff(counts.days) == 0).any():
        raise InputError(f"{name} has two counts for {counts.written(counts.days[1:][again][:1])}: keep one a day.")
    if np.ptp(days) > limits.DAYS:
        first, last = counts.written(counts.days[:1]), counts.written(counts.days[-1:])
        raise InputError(f"{name} runs from {first} to {last}: give at most {limits.DAYS:,} days.")
    return counts


def _checked_lengths(name: str, given: object, count: int) -> np.ndarray:
    lengths = checks.array("spans", given)
    if lengths.shape not in ((), (count,)):
        raise InputError(f"spans={shown(given)} does not fit {name}: give one number, or {count:,} of them.")
    for length in np.unique(lengths):
        checks.whole("spans", length, 1, limits.DAYS)
    return np.broadcast_to(lengths, count).astype(int)


def _days(name: str, index: pd.Index) -> tuple[np.ndarray, bool]:
    """Through NumPy, as some versions of pandas hold no date before 1677."""
    import pandas as pd

    if index.nlevels == 1 and not index.isna().any():
        if isinstance(index, pd.PeriodIndex):
            return index.asfreq("D", "END").astype("int64").to_numpy(), True
        if isinstance(index, pd.DatetimeIndex):
            return index.tz_localize(None).to_numpy().astype("datetime64[D]").astype(int), True
        labels = index.tolist()
        if all(isinstance(label, (dt.date, np.datetime64, str)) for label in labels):
            dayfirst = day_comes_first(label for label in labels if isinstance(label, str))
            dates = [checks.date(f"{name}.index", label, dayfirst) for label in labels]
            return np.array(dates, "datetime64[D]").astype(int), True
        days = np.array(labels)
        if days.dtype.kind in "iuf" and ((days >= 0) & (days <= limits.DAYS)).all() and (days % 1 == 0).all():
            return days.astype(int), False
    raise InputError(f"{name} is indexed by {shown(index[:3].tolist())}…: index it by dates, or by whole days from 0.")
