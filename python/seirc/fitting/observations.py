"""The observed series, placed on the run's days."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _checks, limits
from .._layout import layout_of
from ..errors import InputError
from ..models import Model
from ..models.base import RUNNING_TOTALS
from ..series.counts import as_counts


def check_observed(model: Model, observed: Any, start: object) -> dict[str, np.ndarray]:
    """Each series as an array that starts on day 0, with NaN where there is no count to use."""
    given = observed if isinstance(observed, Mapping) else {"deaths": observed}
    names = _checks.names("observed", given, [name for name in layout_of(model).columns if name != "Rt"])
    return {name: _by_day(name, given[name], start) for name in names}


def _by_day(name: str, given: object, start: object) -> np.ndarray:
    label = f"observed[{name!r}]"
    series = as_counts(label, given).dropna()
    days, counts = series.index.to_numpy(), series.to_numpy()
    if series.index.name == "date":
        if start is None:
            raise InputError(f"{label} has dates, but start=None: give start=, the date of the initial infections.")
        days = (days.astype("datetime64[D]") - np.datetime64(_checks.date("start", start), "D")).astype(int)
    if (counts[days < 0] != 0).any():
        raise InputError(f"{label} has counts before start={start}: start earlier, or leave those counts out.")
    first_day = int(name in RUNNING_TOTALS)  # a daily count covers the day that has just ended
    if (counts[(days >= 0) & (days < first_day)] != 0).any():
        _checks.warn(f"{label} has a count on day 0, before anything can happen. It is left out: start earlier.")
    if (counts < 0).any():
        _checks.warn(f"{label} has {(counts < 0).sum()} negative counts, down to {counts.min():g}. They are left out.")
    usable = (days >= first_day) & (counts >= 0)
    if not counts[usable].any():
        raise InputError(f"{label} has no count above 0 to fit: give a series with some.")
    if days[usable].max() > limits.DAYS:
        raise InputError(f"{label} ends more than {limits.DAYS:,} days after start={start}: start later.")
    if name in RUNNING_TOTALS:
        _warn_unless_daily(label, days[usable], counts[usable])
    placed = np.full(days[usable].max() + 1, np.nan)
    placed[days[usable]] = counts[usable]
    return placed


def _warn_unless_daily(label: str, days: np.ndarray, counts: np.ndarray) -> None:
    changes = np.diff(counts)
    if len(days) > 2 and (gap := np.median(np.diff(days))) > 1:
        _checks.warn(f"{label} has a count every {gap:g} days. Each is taken as one day's, not as a sum over them.")
    if (changes >= 0).all() and (changes > 0).sum() >= 20 and (counts % 1 == 0).all():
        _checks.warn(f"{label} never falls, as if it were a running total. If it is, give its daily increases.")
