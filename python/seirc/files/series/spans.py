"""The days that each count covers. A count's date ends its span, and days are numbered from 1970."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

GAPS, DATED, WEEKS = ("zero", "carried"), ("start", "end"), ("iso", "mmwr")
WEEK = 7
_LONGEST_WEEK = 10  # holidays move a report by a few days
_LISTED = 5


def lengths_from_spacing(days: np.ndarray, weekly: bool | None = None) -> np.ndarray:
    """1 for each count, but where the dates come week by week.

    `weekly` is what is claimed of the whole. It decides where no two dates are neighbours.
    """
    steps, lengths = np.diff(days), np.ones(len(days), int)
    if weekly and len(days) == 1:
        return lengths * WEEK
    if weekly is not False and len(steps) > 1 and steps[0] % WEEK == 0 and (steps == steps[0]).all():
        return lengths * steps[0]  # weeks, fortnights and the like
    edges = np.flatnonzero(np.diff(np.concatenate([[0], steps > 1, [0]])))
    for first, end in edges.reshape(-1, 2):  # each run of steps that skip days
        run, whole, last = steps[first:end], end - first == len(steps), end == len(steps)
        weeks = int((run == WEEK).sum())
        habit = weeks >= max(3, len(run) / 2)
        if whole:
            regular = weekly is not False and (habit or weekly or (weeks > 0 and not (run % WEEK).any()))
        else:  # one that has lately turned weekly has few weeks to show
            regular = habit or (last and weeks >= max(2, len(run) - 1))
        if regular:
            lengths[first + 1 : end + 1] = np.where(run <= _LONGEST_WEEK, run, WEEK)
            lengths[0] = WEEK if first == 0 else lengths[0]
    return lengths


def uncovered(days: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The spans that no count covers, as last days and lengths: by day among days, and by week among weeks."""
    missing = np.diff(days) - lengths[1:]
    ends: list[int] = []
    sizes: list[int] = []
    for before in np.flatnonzero(missing > 0):
        gap, shortest = int(missing[before]), min(lengths[before : before + 2])
        size = 1 if shortest == 1 else WEEK if shortest <= _LONGEST_WEEK and gap % WEEK == 0 else gap
        ends += range(days[before] + size, days[before] + gap + 1, size)
        sizes += [size] * (gap // size)
    return np.array(ends, int), np.array(sizes, int)


def within_later_spans(days: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    covered_after = np.minimum.accumulate((days - lengths)[::-1])[::-1]
    return np.append(days[:-1] > covered_after[1:], False)


def to_series(days: np.ndarray, counts: np.ndarray, lengths: np.ndarray) -> pd.Series:
    """The lengths above 1 go in its `attrs`, which slicing keeps, as plain data."""
    import pandas as pd

    series = pd.Series(counts, date_index(days), float)
    if (longer := lengths > 1).any():
        series.attrs["spans"] = dict(zip(_written(days[longer]), lengths[longer].tolist(), strict=True))
    return series


def stated_lengths(series: pd.Series, days: np.ndarray) -> np.ndarray:
    """Those that `to_series` recorded."""
    spans = series.attrs.get("spans")
    return np.array([spans.get(date, 1) if isinstance(spans, dict) else 1 for date in _written(days)], int)


def date_index(days: np.ndarray) -> pd.DatetimeIndex:
    """In microseconds: nanoseconds reach back only to 1677."""
    import pandas as pd

    daily: dict[str, Any] = {"freq": "D"} if (np.diff(days) == 1).all() else {}
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date", **daily)


def listed(days: np.ndarray, amounts: np.ndarray | None = None) -> str:
    """The first few dates; or those of the largest amounts."""
    entries = _written(days[:_LISTED])
    if amounts is not None:
        largest = np.sort(np.argsort(-amounts, kind="stable")[:_LISTED])
        entries = [f"{listed(days[[at]])} by {amounts[at]:,.15g}" for at in largest]
    return ", ".join(entries) + (f" and {len(days) - _LISTED:,} more dates" if len(days) > _LISTED else "")


def _written(days: np.ndarray) -> list[str]:
    return np.datetime_as_string(days.astype("datetime64[D]")).tolist()
