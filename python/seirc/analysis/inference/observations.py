"""The observed series, placed on the run's days."""

from __future__ import annotations

import dataclasses
import datetime as dt
import math
import re
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ...base.frames import has_labels, is_frame, is_series
from ...base.groups import split_name
from ...engines.layouts import layout_of
from ...files.series.counts import Counts
from ...models import Model
from ...setting.population import Population
from ...setting.series import counts_on_a_day, new_counts
from ...setting.time_labels import by_time
from .quirks import Note, weekday_weights, without_corrections, without_silent_days
from .reporting import ESTIMATE, Reporting, by_weekday, check_reporting, delayed

_EPOCH = dt.datetime(1970, 1, 1)


@dataclasses.dataclass(frozen=True)
class Observed:
    """A series, and how it is reported. A running total's counts are new ones, and any other's the people there."""

    counts: Counts
    reporting: Reporting
    is_total: bool
    first_weekday: int = 0  # of day 0, from Monday

    @property
    def source(self) -> str:
        return cast(str, self.reporting.of)

    def reported(self, **fields: Any) -> Observed:
        return dataclasses.replace(self, reporting=dataclasses.replace(self.reporting, **fields))

    def by_default(self, **defaults: Any) -> Observed:
        return dataclasses.replace(self, reporting=self.reporting._or(**defaults))

    def with_weekdays(self, half_life: float = math.inf) -> Observed:
        """Estimated, if they are to be. Days count for half as much every `half_life` days back."""
        if self.reporting.weekdays != ESTIMATE:
            return self
        return self.reported(weekdays=weekday_weights(self.counts, self.first_weekday, half_life))

    def weekdays(self, days: int) -> np.ndarray:
        return by_weekday(self.reporting.weekdays, self.first_weekday, days)

    def trend(self, series: np.ndarray, share: Any = None, delay: Any = None) -> np.ndarray:
        """The reports that a model's series leads one to expect on each day, whatever its weekday."""
        daily = np.diff(series, prepend=series[..., :1]) if self.is_total else series
        daily = delayed(daily, self.reporting.delay if delay is None else delay).clip(0)
        return daily * (self.reporting.share if share is None else share)

    def expected(self, trend: np.ndarray) -> np.ndarray:
        """For each count."""
        daily, days, lengths = trend * self.weekdays(trend.shape[-1]), self.counts.days, self.counts.lengths
        if (lengths == 1).all():
            return daily[..., days]
        so_far = daily.cumsum(axis=-1)
        return so_far[..., days] - so_far[..., np.maximum(days - lengths, 0)]


def read_observed(
    model: Model, population: object, observed: Any, spans: Any, reporting: object
) -> dict[str, Observed]:
    """Every count that is known, on the series' own clock."""
    given = _by_name(observed, population.groups if isinstance(population, Population) else ())
    if isinstance(population, Population):
        given = _group_by_group(given, population.groups)
    columns = layout_of(model, population=population).columns
    names = checks.names("observed", given, [*columns, *(name for name in given if isinstance(name, str))])
    reports = check_reporting(reporting, names, columns)
    for name in names:
        if (whole := split_name(name)[0]) != name and whole in names:
            checks.warn(f"observed has both {whole} and {name}, which counts those people twice: leave out {whole}.")
    totals = [name for name in names if model._is_total(cast(str, reports[name].of))]
    if spans is not None and not totals:
        raise InputError(f"spans={shown(spans)} has no use, as each series is of people on a day: drop it.")
    for name in spans if isinstance(spans, Mapping) else ():
        checks.one_of("spans", name, dict.fromkeys([*totals, *(split_name(total)[0] for total in totals)]))
    found = {}
    for name in names:
        label, is_total = f"observed[{name!r}]", name in totals
        own = given[name]
        series = new_counts(label, own, spans_of(name, spans)) if is_total else counts_on_a_day(label, own)
        found[name] = Observed(series.where(~np.isnan(series.values)), reports[name], is_total)
    return found


def _by_name(observed: Any, groups: tuple[str, ...]) -> Mapping[Any, Any]:
    if isinstance(observed, Mapping):
        return observed
    name = str(getattr(observed, "name", ""))
    observed = by_time("observed", observed)
    if is_frame(observed) and not _has_a_series_for_each(observed, groups):
        if observed.columns.has_duplicates:
            raise InputError(
                f"observed has {shown(observed.columns[observed.columns.duplicated()][0])} twice: keep one."
            )
        labels = _columns_of_groups(observed, groups)
        return {key: observed[[*labels, key]] if labels else observed[key] for key in observed if key not in labels}
    if re.search("case|admission|hospitali[sz]ed|infection", name.lower()) and "death" not in name.lower():
        checks.warn(f"observed is named {shown(name)}, but one series alone is taken as deaths: give {{name: series}}.")
    return {"deaths": observed}


def _has_a_series_for_each(table: Any, groups: tuple[str, ...]) -> bool:
    """Whether the columns of a table are groups, or its rows are. Rows that are numbered are days."""
    rows = table.index if table.index.dtype.kind in "OU" else ()
    return not set(map(str, [*table.columns, *rows])).isdisjoint(groups)


def _columns_of_groups(table: Any, groups: tuple[str, ...]) -> list[Any]:
    """The column, if there is one, that says whose each row is in a long table."""
    texts = (key for key, cells in table.items() if cells.dtype.kind in "OU" or key == "group")
    return [key for key in texts if not set(map(str, table[key])).isdisjoint(groups)][:1]


def _with_groups_in_columns(name: str, counts: Any, groups: tuple[str, ...]) -> Any:
    """A table that has a series for each group, whichever way it lies. A single series stays one."""
    table = by_time(name, counts)
    if is_frame(table) and (labels := _columns_of_groups(table, groups)) and table.shape[1] == 2:
        [key] = table.columns.drop(labels)
        return {group: rows[key] for group, rows in table.groupby(labels[0], sort=False, observed=True)}
    if is_series(table) and table.index.nlevels > 1:
        for level in range(table.index.nlevels):
            if set(map(str, table.index.unique(level))) <= set(groups):
                return {group: table.xs(group, level=level) for group in table.index.unique(level)}
    if not is_frame(table):
        return table
    if not has_labels(table.index) and len(table) == len(groups) < table.shape[1]:  # in the order of the groups
        return {group: row for group, (_, row) in zip(groups, table.iterrows(), strict=True)}
    if _has_a_series_for_each(table, groups):
        return table.T if set(map(str, table.columns)).isdisjoint(groups) else table
    return table.iloc[:, 0] if table.shape[1] == 1 else table


def spans_of(name: str, spans: Any) -> Any:
    return spans.get(name, spans.get(split_name(name)[0])) if isinstance(spans, Mapping) else spans


def _group_by_group(given: Mapping[Any, Any], groups: tuple[str, ...]) -> dict[Any, Any]:
    """Takes apart a table, a mapping or an array that has a series for each group."""
    series: dict[Any, Any] = {}
    for name, counts in given.items():
        counts = _with_groups_in_columns(f"observed[{name!r}]", counts, groups)
        if isinstance(counts, np.ndarray) and counts.ndim == 2:
            if len(counts) != len(groups):
                raise InputError(
                    f"observed[{name!r}] has the shape {counts.shape}: give a row for each of the {len(groups)} groups."
                )
            counts = dict(zip(groups, counts, strict=True))
        is_several = isinstance(counts, Mapping) or is_frame(counts)
        parts = {f"{name}[{group}]": own for group, own in counts.items()} if is_several else {name: counts}
        for repeated in sorted(parts.keys() & series.keys())[:1]:
            raise InputError(f"observed has {repeated} twice: keep one.")
        series |= parts
    return series


def by_day(counts: Counts, entries: np.ndarray, elsewhere: float) -> np.ndarray:
    """An entry for each count, as an array from day 0."""
    daily = np.full(counts.days[-1] + 1, elsewhere)
    daily[counts.days] = entries
    return daily


def recorded(
    model: Model,
    counts: Mapping[str, np.ndarray],
    spans: Mapping[str, np.ndarray],
    reporting: Mapping[str, Reporting],
    start: dt.datetime | None,
) -> dict[str, Observed]:
    """Back from the arrays of `by_day`."""
    observed = {}
    for name, values in counts.items():
        days = np.flatnonzero(~np.isnan(values))
        series = Counts(f"observed[{name!r}]", days, values[days], spans[name][days], dated=False)
        is_total = model._is_total(cast(str, reporting[name].of))
        observed[name] = Observed(series, reporting[name], is_total, start.weekday() if start else 0)
    return observed


def day_number(date: dt.datetime) -> int:
    return (date - _EPOCH).days


def date_of(day: int) -> dt.datetime:
    return _EPOCH + dt.timedelta(days=day)


def placed(observed: Mapping[str, Observed], start: dt.datetime | None, note: Note) -> dict[str, Observed]:
    """The counts that can be fitted, by their days since the start."""
    for name in (name for name, one in observed.items() if isinstance(one.reporting.weekdays, tuple) and not start):
        raise InputError(
            f"reporting gives weekdays for {name}, whose counts have no dates: give start=, or 'estimate'."
        )
    first_weekday = start.weekday() if start else 0
    usable = {
        name: Observed(_usable(one, start, note), one.reporting, one.is_total, first_weekday)
        for name, one in observed.items()
    }
    check_some_counts(usable)
    return usable


def check_some_counts(observed: Mapping[str, Observed]) -> None:
    """Among groups, that one had no deaths says something."""
    for name, one in observed.items():
        alike = [other.counts for key, other in observed.items() if split_name(key)[0] == split_name(name)[0]]
        if not len(one.counts.days) or not any((other.values > 0).any() for other in alike):
            raise InputError(f"observed[{name!r}] has no count above 0 to fit: give a series with some.")


def _usable(observed: Observed, start: dt.datetime | None, note: Note) -> Counts:
    series, is_total, label = observed.counts, observed.is_total, observed.counts.name
    if series.dated and start is None:
        raise InputError(f"{label} has dates, but start=None: give start=, the date of the initial infections.")
    series = without_corrections(series, is_total, note)
    if not is_total and not observed.reporting.weekdays:
        series = without_silent_days(series, note)
    if series.dated and start:
        series = dataclasses.replace(series, days=series.days - day_number(start), dated=False)
    days, counts = series.days, series.values
    if (counts[days < 0] != 0).any():
        raise InputError(f"{label} has counts before start={start:%Y-%m-%d}: start earlier, or leave those counts out.")
    first_day = int(is_total)  # a count covers the days that have just ended
    if (counts[(days >= 0) & (days < first_day)] != 0).any():
        note(f"{label} has a count on day 0, before anything can happen. It is left out: start earlier.")
    series = series.where(days >= first_day)
    if series.days.max(initial=0) > limits.DAYS:
        raise InputError(f"{label} ends more than {limits.DAYS:,} days after start={start:%Y-%m-%d}: start later.")
    changes = np.diff(series.values)
    if is_total and (changes >= 0).all() and (changes > 0).sum() >= 20 and (series.values % 1 == 0).all():
        note(f"{label} never falls, as if it were a running total. If it is, give its increases.")
    return series


def last_span_in_words(
    observed: Mapping[str, np.ndarray], spans: Mapping[str, np.ndarray], start: dt.datetime | None
) -> list[str]:
    """For the first dated series of sums over several days, as its dates cannot show which side of them they are on."""
    for name, counts in observed.items():
        counted = np.flatnonzero(np.isfinite(counts))
        if start and len(counted) and np.median(spans[name][counted]) > 1:
            last = start + dt.timedelta(days=int(counted[-1]))
            first = last - dt.timedelta(days=int(spans[name][counted[-1]]) - 1)
            return [f"the last count of {name} is taken to cover {first:%Y-%m-%d} to {last:%Y-%m-%d}"]
    return []
