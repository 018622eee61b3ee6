"""A user's own series of counts or levels, from any library, placed on the days that it means."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks
from ..base.errors import InputError, shown
from ..base.frames import is_frame, is_series
from ..files.series.counts import Counts, as_counts, as_new_counts
from ..files.series.spans import WEEK, date_index, stated_lengths, to_series
from .time_labels import (
    Periods,
    by_time,
    frequency_of,
    resampled_label,
    says_end,
    says_start,
    stated_periods,
    warn_of_numbered_periods,
)

if TYPE_CHECKING:
    import pandas as pd

_MONTH_STARTS, _MONTH_ENDS = ("MS", "QS", "YS", "AS"), ("M", "ME", "Q", "QE", "A", "Y", "YE")
_NAME_IT = "name the index or the column of dates 'start' or 'end', as with rename_axis('start')"


def one_series(name: str, given: Any) -> Any:
    """A table's only column of values, by its times. Anything but a table or a series stays as it is."""
    table = by_time(name, given)
    if not is_frame(table):
        return table
    if table.shape[1] != 1:
        raise InputError(
            f"{name} is a DataFrame with the columns {shown(list(table.columns))}: give one of its columns, with the "
            "dates or days as its index or as a second column."
        )
    return table.iloc[:, 0]


def new_counts(name: str, given: Any, spans: Any = None) -> Counts:
    """Counts of things that happened, each with the days that it covers. `spans` overrules their number."""
    series = one_series(name, given)
    if not is_series(series):
        return as_new_counts(name, series, spans)
    periods = stated_periods(name, series.index) or _periods_of_dates(name, series, spans)
    if periods is not None:
        dated = to_series(periods.last, np.zeros(len(series)), periods.lengths)
        series = series.set_axis(dated.index)
        series.attrs = dated.attrs
    warn_of_numbered_periods(name, series.index)
    return as_new_counts(name, series, spans)


def counts_on_a_day(name: str, given: Any) -> Counts:
    """Numbers of people, such as those in hospital. One for a period is taken to be of its last day."""
    series = one_series(name, given)
    if not is_series(series):
        return as_counts(name, series)
    periods, kind = stated_periods(name, series.index), frequency_of(series.index)
    remedy = "If each is a mean, or is of another day, date it by the middle of its period or by that day."
    if periods is not None:
        series = series.set_axis(date_index(periods.last))
        if (periods.lengths > 1).any():
            checks.warn(f"{name} has a number of people for each period, taken as that on its last day. {remedy}")
    elif kind.startswith(_MONTH_STARTS) or (kind.startswith("W") and resampled_label(series.index) == "left"):
        checks.warn(f"{name} is dated by the starts of periods, and is taken as the people on those days. {remedy}")
    warn_of_numbered_periods(name, series.index)
    return as_counts(name, series)


def from_first_days(name: str, series: pd.Series) -> pd.Series:
    """Levels that hold until the next, such as of mobility, with each period dated by its first day."""
    index, kind = series.index, frequency_of(series.index)
    periods = None if hasattr(index, "start_time") else stated_periods(name, index)  # pandas' own may be hours
    if periods is None and says_end(index.name):
        periods = _regular_periods(_days(name, index), dates_start=False)
    if periods is not None:
        return series.set_axis(date_index(periods.first))
    is_in_doubt = (kind.startswith("W") and kind != "W-MON") or _ends_months(kind)
    if is_in_doubt and not says_start(index.name) and resampled_label(index) != "left":
        checks.warn(
            f"{name} is dated as resample dates the end of each week or month, but each value is taken to hold from "
            f"its date on. To say which is meant, {_NAME_IT}."
        )
    warn_of_numbered_periods(name, index)
    return series


def _periods_of_dates(name: str, series: pd.Series, spans: Any) -> Periods | None:
    """The periods that dates at regular steps start or end. None leaves each count on its date."""
    index, kind = series.index, frequency_of(series.index)
    days = _days(name, index)
    starting, ending = _regular_periods(days, dates_start=True), _regular_periods(days, dates_start=False)
    if starting is None or ending is None:
        return None
    are_firsts, is_named = _are_firsts_of_months(days), says_start(index.name) or says_end(index.name)
    is_resampled = kind.startswith("W") or _ends_months(kind)
    if is_resampled and not is_named and resampled_label(index) == "left":
        checks.warn(
            f"{name} has counts that are taken as sums over the days that end on their dates, which is too early if "
            "they were resampled with label='left'. Resample them without it, or with closed='left' too. To say "
            f"which side the dates are on, {_NAME_IT}."
        )
        return ending if spans is None else None
    if spans is not None:
        lengths = checks.array("spans", spans)
        fits = lengths.shape in ((), days.shape) and (lengths == starting.lengths).all()
        return starting if fits and (says_start(index.name) or are_firsts) else None
    if not kind.startswith(_MONTH_STARTS) and (stated_lengths(series, days) > 1).any():
        return None
    if is_named:
        return ending if says_end(index.name) else starting
    if are_firsts:
        says_months = kind.startswith(_MONTH_STARTS) or "month" in str(index.name).lower()
        if not says_months or resampled_label(index) == "right":
            _warn_of_doubt(name, starting, "start")
        return starting
    if not _are_firsts_of_months(days + 1) and starting.lengths[0] % WEEK:
        if kind == "D":
            checks.warn(
                f"{name} has a count every {starting.lengths[0]} days, and each is taken as one day's. If each is a "
                f"sum, as from resample, {_NAME_IT}."
            )
        return None
    if not is_resampled or kind == "W-MON":  # weeks seldom end on a Monday, and often start on one
        _warn_of_doubt(name, ending, "end")
    return ending


def _ends_months(frequency: str) -> bool:
    return frequency.partition("-")[0] in _MONTH_ENDS


def _warn_of_doubt(name: str, periods: Periods, side: str) -> None:
    checks.warn(
        f"{name} has a count every {np.median(periods.lengths):g} days, and each is taken as the sum over those that "
        f"{side} on its date. To say which side the dates are on, {_NAME_IT}: polars and resample(label='left') give "
        "starts. If each count is one day's, put NaN on the days between."
    )


def _days(name: str, index: pd.Index) -> np.ndarray:
    """Each date's day from 1970, in the order of the index. There are none if it has days, and not dates."""
    import pandas as pd

    in_order = as_counts(name, pd.Series(np.arange(len(index)), index))
    return in_order.days[in_order.values.argsort()] if in_order.dated else np.empty(0, int)


def _are_firsts_of_months(days: np.ndarray) -> bool:
    dates = days.astype("datetime64[D]")
    return bool((dates == dates.astype("datetime64[M]")).all())


def _regular_periods(days: np.ndarray, dates_start: bool) -> Periods | None:
    """The periods of one length, in days or in months, that these dates start or end. Some may be absent."""
    if len(days) < 2:
        return None
    if _are_firsts_of_months(days) or _are_firsts_of_months(days + 1):
        edges = days.astype("datetime64[D]") + (not _are_firsts_of_months(days))
        months = edges.astype("datetime64[M]")
        step = np.diff(np.sort(months)).min()
        far = (months + step if dates_start else months - step).astype("datetime64[D]")
        lengths = np.abs(far - edges).astype(int)
    else:
        steps = np.diff(np.sort(days))
        if steps.min() == 1 or (steps % steps.min()).any():
            return None
        lengths = steps.min()
    return Periods(days, days + lengths - 1) if dates_start else Periods(days - lengths + 1, days)
