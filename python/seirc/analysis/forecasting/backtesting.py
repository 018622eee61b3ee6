"""Forecasts from past dates, scored on what was then reported."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, SolverError, shown
from ...base.frames import as_pandas
from ...base.seeds import Seed
from ...engines.progress import progress_bar
from ...files.series.spans import WEEK
from ...models import Model
from ...setting.following import AnyIntervention
from ...setting.population import Population
from ...storage import Saveable, stored
from ..inference.observations import Observed, check_some_counts, date_of, day_number
from ..inference.reporting import Reporting
from . import scores
from .prediction import Request

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FORECASTERS = ("seirc", "damped trend", "flat baseline")
_FIRST_WEEKS = 6  # of counts, before the first of the default dates


@stored
@dataclasses.dataclass(eq=False, repr=False)
class Backtest(Saveable):
    """The result of `backtest`: forecasts from past dates, ours and two plain ones, beside what was reported.

    `names` are those of the series, `seed` is that of every forecast, and `warnings` has those of each, with its date.
    """

    names: list[str]
    seed: Seed
    warnings: list[str]
    _days: np.ndarray  # from 1970, if they are dated
    _dated: bool
    _quantiles: np.ndarray  # [forecaster, series, date, week ahead, level]
    _observed: np.ndarray  # [series, date, week ahead], with NaN where a day is unknown

    def to_pandas(self) -> pd.DataFrame:
        """A table of the scored weeks, by series, forecaster, date and week ahead.

        It has the `observed` count, the forecast's `median`, the `low` and `high` of its 90% interval, and its `score`.
        """
        import pandas as pd

        dates = self._days.astype("datetime64[D]").astype("datetime64[s]") if self._dated else self._days
        levels: list[Any] = [self.names, FORECASTERS, dates, np.arange(self._observed.shape[-1]) + 1]
        codes: Any = np.indices(list(map(len, levels))).reshape(len(levels), -1)
        index = pd.MultiIndex(levels, codes, names=["name", "forecaster", "date" if self._dated else "day", "horizon"])
        quantiles = self._quantiles.swapaxes(0, 1)
        observed = np.broadcast_to(self._observed[:, None], quantiles.shape[:-1])
        low, median, high = (quantiles[..., scores.LEVELS.tolist().index(level)] for level in (0.05, 0.5, 0.95))
        columns = {"observed": observed, "median": median, "low": low, "high": high}
        columns["score"] = scores.interval_score(quantiles, observed)
        return pd.DataFrame({name: column.ravel() for name, column in columns.items()}, index)

    def summary(self) -> pd.DataFrame:
        """How well each forecaster did on each series.

        It has the mean weighted interval `score`, that `relative` to the flat baseline's, and the `coverage`, which is
        the share of weeks within their 90% intervals.
        """
        table = self.to_pandas().dropna()
        table["coverage"] = table["observed"].between(table["low"], table["high"])
        means = table.groupby(["name", "forecaster"], sort=False)[["score", "coverage"]].mean()
        means.insert(1, "relative", means["score"] / means["score"].groupby("name").transform("last"))
        return means

    def plot(self, **style: Any) -> Figure:
        """Draws each forecast's median and 90% interval over the weekly counts.

        `style` takes `label`, `title` and Matplotlib's keywords.
        """
        from ...plots.forecasts import draw_backtest
        from ...plots.style import Style

        table = self.to_pandas().xs(FORECASTERS[0], level="forecaster")
        tables: Any = {name: table.loc[name] for name in self.names}
        return draw_backtest(tables, WEEK, "Past forecasts against what was reported", Style.of_lines(style))

    def __repr__(self) -> str:
        heading = f"Forecasts of {self._observed.shape[-1]} weeks from {len(self._days)} dates (seed {self.seed})"
        return f"{heading}\n{self.summary().to_string(float_format='{:.3g}'.format)}"


def backtest(
    observed: Any,
    *,
    population: float | Population,
    dates: Iterable[Any] | None = None,
    days: int = 28,
    model: Model | None = None,
    interventions: Iterable[AnyIntervention] = (),
    initial: Mapping[str, Any] | None = None,
    start: Any = None,
    reporting: Reporting | Mapping[str, Reporting] | None = None,
    spans: Any = None,
    draws: int = 1000,
    seed: Seed | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Backtest:
    """Makes a `forecast` from each of `dates`, and scores the weeks after it on the counts that then came.

    Each knows only the counts, the `At`s and the rows of tables up to its date, and equals `forecast` of those with the
    same `seed`. The default dates are every second week, from six weeks after the first count. `days` must be whole
    weeks. `progress` turns a bar on or off, and the other arguments are as for `forecast`.
    """
    request = Request.checked(population, days, model, interventions, initial, start, draws, seed, threads)
    weeks, spare = divmod(request.outlook.days, WEEK)
    if spare:
        raise InputError(f"days={days} is not whole weeks, which are what is scored: give {WEEK * (weeks + 1)}.")
    series = request.read(observed, spans, reporting)
    dated = next(iter(series.values())).counts.dated
    origins = _origins(series, dates, request, dated)
    truths = np.array([[_reported(one, day, weeks) for day in origins] for one in series.values()])
    for day in origins[np.isnan(truths).all(axis=(0, 2))][:1]:
        raise InputError(f"dates has {_said(day, dated)}, after which no whole week of counts is known: leave it out.")

    quantiles, notes = [], []
    with progress_bar(progress, len(origins), "Forecasting") as update:
        for day in origins.tolist():
            said: list[str] = []
            try:
                quantiles.append(_forecasts(request, series, day, said))
            except (InputError, SolverError) as error:
                raise type(error)(f"In the forecast from {_said(day, dated)}: {error}") from None
            notes += [f"{_said(day, dated)}: {note}" for note in said]
            update(len(quantiles))
    if notes:
        checks.warn(f"The forecasts gave {len(notes)} warnings, which are in .warnings. The last is from {notes[-1]}")
    return Backtest(
        list(series), request.outlook.seed, notes, origins, dated, np.transpose(quantiles, (2, 1, 0, 3, 4)), truths
    )


def _said(day: int, dated: bool) -> str:
    return f"{date_of(int(day)):%Y-%m-%d}" if dated else f"day {day}"


def _origins(series: Mapping[str, Observed], dates: Any, request: Request, dated: bool) -> np.ndarray:
    every = [one.counts for one in series.values()]
    if dates is None:
        first = min(int(each.days[each.values > 0][0]) for each in every if (each.values > 0).any())
        last = max(int(each.days[-1]) for each in every) - request.outlook.days
        if last < first + _FIRST_WEEKS * WEEK:
            raise InputError(
                f"observed is too short to score {request.outlook.days} days after its first {_FIRST_WEEKS} weeks: "
                "give more counts, fewer days=, or your own dates=."
            )
        return np.arange(last, first + _FIRST_WEEKS * WEEK - 1, -2 * WEEK)[::-1]
    given = [dates] if isinstance(dates, str) or not np.iterable(dates) else as_pandas(dates)
    days = [
        day_number(checks.date("dates", each)) if dated else checks.whole("dates", each, 0, limits.DAYS)
        for each in given
    ]
    if not days:
        raise InputError(f"dates={shown(dates)} is empty: give some, or leave it out.")
    return np.unique(days)


def _reported(one: Observed, day: int, weeks: int) -> np.ndarray:
    return scores.by_week(scores.calendar(one.counts, day, day + weeks * WEEK), one.is_total)


def _forecasts(request: Request, series: Mapping[str, Observed], day: int, notes: list[str]) -> np.ndarray:
    """[series, forecaster, week ahead, level]"""
    known = {
        name: dataclasses.replace(one, counts=one.counts.where(one.counts.days <= day)) for name, one in series.items()
    }
    check_some_counts(known)
    pasts = [scores.past_weeks(one.counts, day, one.is_total) for one in known.values()]
    if min(map(len, pasts)) < scores.FEWEST_WEEKS:
        raise InputError(f"there are fewer than {scores.FEWEST_WEEKS} weeks of counts before it: give later dates=.")
    ahead = request.forecast(known, day, notes.append, unplanned=True)
    random, weeks, quantiles = np.random.default_rng(request.outlook.seed), request.outlook.days // WEEK, []
    for (name, one), past in zip(known.items(), pasts, strict=True):
        ours = scores.by_week(ahead._reports[name], one.is_total)
        every = ours, scores.damped_trend(past, weeks, random), scores.flat_baseline(past, weeks, random)
        quantiles.append([np.quantile(draws, scores.LEVELS, axis=0).T for draws in every])
    return np.array(quantiles)
