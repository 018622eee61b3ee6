"""Daily counts from running totals, and what is wrong with either."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .. import limits
from ..errors import InputError
from .extraction import Report

_LISTED = 5


def every_day(counts: pd.Series) -> pd.Series:
    """From the first count to the last, with NaN on days that have none."""
    known = counts.dropna()
    if known.empty:
        raise InputError("every count in it is blank. Check region= and column=.")
    first, last = known.index[[0, -1]]
    days = (last.date() - first.date()).days + 1
    if days > min(3 * len(known) + 7, limits.DAYS):
        raise InputError(
            f"it has {len(known):,} counts in the {days:,} days from {first:%Y-%m-%d} to {last:%Y-%m-%d}. "
            f"Give a count for most days, over at most {limits.DAYS:,}, or check the dates' order and dayfirst=."
        )
    return known.asfreq("D")


def is_cumulative(counts: pd.Series, claimed: bool | None) -> bool:
    """Whether these are running totals, given what their name or layout claims."""
    values = counts.dropna().to_numpy()
    changes = np.diff(values)
    falls = changes < 0
    often = 5 * falls.sum() >= max(np.count_nonzero(changes), 1)
    many, deep = falls.sum() >= 5, (values[1:] < 0.75 * values[:-1]).any()
    if claimed is False or (claimed is None and often and (many or deep)):
        return False
    if claimed and not (often and many):
        return True
    raise InputError(
        f"its counts may be daily ones or running totals (they fall on {falls.sum():,} of {len(changes):,} days). "
        "Give cumulative=True or cumulative=False."
    )


def differences(totals: pd.Series, beside: pd.Series | None, report: Report) -> pd.Series:
    """The first total counts as its own day's, unless it is too large to be one day's."""
    daily = totals.diff()
    if beside is not None:
        differing = (daily - beside).abs() > 1e-6
        if differing.any():
            report(
                f"its daily counts and totals disagree on {_listed(differing[differing], False)}. The totals are used."
            )
        daily = daily.reindex(daily.index.union(beside.dropna().index)).fillna(beside).asfreq("D")
    first = totals.index[0]
    if np.isnan(daily[first]):
        if totals[first] <= max(10, 3 * daily.iloc[:8].fillna(0).max()):
            daily[first] = totals[first]
        else:
            report(f"its totals start at {totals[first]:,.15g}, so the count of {first:%Y-%m-%d} is unknown, and NaN.")
    return daily


def report_flaws(daily: pd.Series, cumulative: bool, report: Report) -> None:
    missing, negative = daily.iloc[1:][daily.iloc[1:].isna()], daily[daily < 0]
    if len(missing):
        cause = " A missing total leaves the next day's count unknown too." if cumulative else ""
        report(f"counts are missing, and NaN, on {_listed(missing, False)}.{cause}")
    if len(negative):
        report(f"the total falls on {_listed(-negative, True)}. These counts are kept, and negative.")


def _listed(days: pd.Series, amounts: bool) -> str:
    largest = days.nlargest(_LISTED).sort_index() if amounts else days.iloc[:_LISTED]
    entries = [f"{date:%Y-%m-%d}" + (f" by {amount:,.15g}" if amounts else "") for date, amount in largest.items()]
    return ", ".join(entries) + (f" and {len(days) - _LISTED:,} more days" if len(days) > _LISTED else "")
