"""The observed series, placed on the run's days."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ...base.groups import split_name
from ...engines.layouts import layout_of
from ...files.series.counts import Counts, as_counts, as_new_counts
from ...files.series.spans import WEEK
from ...models import Model
from ...setting.population import Population

_WEEKS_OF_A_HABIT = 4
_TOO_MANY_TO_MISS = 5  # counts expected on days that have none


def check_observed(model: Model, population: object, observed: Any, spans: Any, start: object) -> dict[str, Counts]:
    """The counts to be fitted, by their days since the start."""
    given = observed if isinstance(observed, Mapping) else {"deaths": observed}
    if isinstance(population, Population):
        given = _group_by_group(given, population.groups)
    columns = layout_of(model, population=population).columns
    names = checks.names(
        "observed", given, columns if "Rt" not in given else [name for name in columns if name != "Rt"]
    )
    for name in names:
        if (whole := split_name(name)[0]) != name and whole in names:
            checks.warn(f"observed has both {whole} and {name}, which counts those people twice: leave out {whole}.")
    totals = [name for name in names if model._is_total(name)]
    if spans is not None and not totals:
        raise InputError(f"spans={shown(spans)} has no use, as each series is of people on a day: drop it.")
    lengths = spans if isinstance(spans, Mapping) else dict.fromkeys(totals, spans)
    for name in lengths:
        checks.one_of("spans", name, dict.fromkeys([*totals, *(split_name(total)[0] for total in totals)]))
    usable = {
        name: _usable(name, name in totals, given[name], lengths.get(name, lengths.get(split_name(name)[0])), start)
        for name in names
    }
    # Among groups, that one had no deaths says something.
    for name, series in usable.items():
        alike = [other for key, other in usable.items() if split_name(key)[0] == split_name(name)[0]]
        if not len(series.days) or not any(other.values.any() for other in alike):
            raise InputError(f"observed[{name!r}] has no count above 0 to fit: give a series with some.")
    return usable


def _group_by_group(given: Mapping[Any, Any], groups: tuple[str, ...]) -> dict[Any, Any]:
    """Takes apart a table, a mapping or an array that has a series for each group."""
    series: dict[Any, Any] = {}
    for name, counts in given.items():
        if isinstance(counts, np.ndarray) and counts.ndim == 2:
            if len(counts) != len(groups):
                raise InputError(
                    f"observed[{name!r}] has the shape {counts.shape}: give a row for each of the {len(groups)} groups."
                )
            counts = dict(zip(groups, counts, strict=True))
        is_several = isinstance(counts, Mapping) or hasattr(counts, "columns")
        parts = {f"{name}[{group}]": own for group, own in counts.items()} if is_several else {name: counts}
        for repeated in sorted(parts.keys() & series.keys())[:1]:
            raise InputError(f"observed has {repeated} twice: keep one.")
        series |= parts
    return series


def by_day(counts: Counts, entries: np.ndarray, elsewhere: float) -> np.ndarray:
    """An entry for each count, as an array from day 0."""
    placed = np.full(counts.days[-1] + 1, elsewhere)
    placed[counts.days] = entries
    return placed


def _usable(name: str, is_total: bool, given: object, lengths: object, start: object) -> Counts:
    label = f"observed[{name!r}]"
    series = as_new_counts(label, given, lengths) if is_total else as_counts(label, given)
    if is_total and lengths is None:
        series = _with_zeros_held_over(series)
    series = series.where(~np.isnan(series.values))
    if series.dated:
        if start is None:
            raise InputError(f"{label} has dates, but start=None: give start=, the date of the initial infections.")
        first = np.datetime64(checks.date("start", start), "D").astype(int)
        series = dataclasses.replace(series, days=series.days - first, dated=False)
    days, counts = series.days, series.values
    if (counts[days < 0] != 0).any():
        raise InputError(f"{label} has counts before start={start}: start earlier, or leave those counts out.")
    first_day = int(is_total)  # a count covers the days that have just ended
    if (counts[(days >= 0) & (days < first_day)] != 0).any():
        checks.warn(f"{label} has a count on day 0, before anything can happen. It is left out: start earlier.")
    if (counts < 0).any():
        checks.warn(f"{label} has {(counts < 0).sum()} negative counts, down to {counts.min():g}. They are left out.")
    series = series.where((days >= first_day) & (counts >= 0))
    if series.days.max(initial=0) > limits.DAYS:
        raise InputError(f"{label} ends more than {limits.DAYS:,} days after start={start}: start later.")
    changes = np.diff(series.values)
    if is_total and (changes >= 0).all() and (changes > 0).sum() >= 20 and (series.values % 1 == 0).all():
        checks.warn(f"{label} never falls, as if it were a running total. If it is, give its increases.")
    return series


def _with_zeros_held_over(series: Counts) -> Counts:
    """Zeros that come on the same day every week, among counts too large for that, are days with no report."""
    days, values = series.days, series.values
    silent = (values == 0) & (series.lengths == 1)
    runs = {}  # the first day of each, and its entries
    for first, end in np.flatnonzero(np.diff(silent, prepend=False, append=False)).reshape(-1, 2):
        if end < len(days) and values[end] > 0 and days[end] - days[first] == end - first < WEEK:
            week = values[(days >= days[first]) & (days < days[first] + WEEK)]
            if np.nansum(week) / WEEK * (end - first) >= _TOO_MANY_TO_MISS:
                runs[days[first]] = first, end
    weeks = WEEK * np.arange(_WEEKS_OF_A_HABIT)
    habitual = sorted({day for began in runs if all(day in runs for day in began + weeks) for day in began + weeks})
    if not habitual:
        return series
    lengths, kept = series.lengths.copy(), np.ones(len(days), bool)
    for first, end in map(runs.__getitem__, habitual):
        lengths[end], kept[first:end] = end - first + 1, False
    since = series.written(np.array(habitual[:1]))
    checks.warn(
        f"{series.name} is 0 on the same days of {len(habitual)} weeks, from {since}. The "
        "next count is taken to hold those days. If the zeros are real, give spans=1."
    )
    return dataclasses.replace(series, lengths=lengths).where(kept)
