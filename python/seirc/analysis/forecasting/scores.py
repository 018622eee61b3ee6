"""The weighted interval score (Bracher, Ray, Gneiting and Reich, 2021), and two plain forecasts to hold it against."""

from __future__ import annotations

import numpy as np

from ...files.series.counts import Counts
from ...files.series.spans import WEEK

LEVELS = np.array([0.01, 0.025, *np.arange(5, 100, 5) / 100, 0.975, 0.99])
FEWEST_WEEKS = 3  # for the damped trend
_DRAWS = 20_000
_DAMPING, _OFFSET, _FREEDOM, _WEEKS_OF_SCATTER = 0.6, 5, 5, 8


def interval_score(quantiles: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """From [..., level]. It is in the units of the counts, and for a single number is the absolute error."""
    errors = observed[..., None] - quantiles
    return 2 * np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(axis=-1)


def flat_baseline(weekly: np.ndarray, weeks: int, random: np.random.Generator) -> np.ndarray:
    """[draw, week]: last week, plus a random walk whose steps are the past differences, each with both signs."""
    steps = np.diff(weekly)
    return (weekly[-1] + random.choice(np.concatenate([steps, -steps]), (_DRAWS, weeks)).cumsum(axis=1)).clip(0)


def damped_trend(weekly: np.ndarray, weeks: int, random: np.random.Generator) -> np.ndarray:
    """[draw, week]: the recent growth of the log of the counts goes on, fading."""
    logs = np.log(weekly.clip(0) + _OFFSET)
    steps = np.diff(logs)
    scatter = np.sqrt(np.mean((steps[1:] - _DAMPING * steps[:-1])[-_WEEKS_OF_SCATTER:] ** 2))
    growths = [np.full(_DRAWS, (2 * steps[-1] + steps[-2]) / 3)]
    for _ in range(weeks):
        growths.append(_DAMPING * (growths[-1] + scatter * random.standard_t(_FREEDOM, _DRAWS)))
    return (np.exp((logs[-1] + np.cumsum(growths[1:], axis=0).T).clip(None, 300)) - _OFFSET).clip(0)


def by_week(daily: np.ndarray, is_total: bool) -> np.ndarray:
    """Each whole week's sum, or a census's last day."""
    weeks = daily[..., : daily.shape[-1] // WEEK * WEEK].reshape(*daily.shape[:-1], -1, WEEK)
    return weeks.sum(axis=-1) if is_total else weeks[..., -1]


def calendar(counts: Counts, first: int, last: int) -> np.ndarray:
    """The days after `first`, to `last`. A count is spread evenly over its span, and a day with none is NaN."""
    within = np.arange(counts.lengths.sum()) - np.repeat(counts.lengths.cumsum() - counts.lengths, counts.lengths)
    days, daily = np.repeat(counts.days, counts.lengths) - within, np.full(last - first, np.nan)
    kept = (days > first) & (days <= last)
    daily[days[kept] - first - 1] = np.repeat(counts.values / counts.lengths, counts.lengths)[kept]
    return daily


def past_weeks(counts: Counts, today: int, is_total: bool) -> np.ndarray:
    """The weeks that end today, for the plain forecasts. A day with no count is taken as the mean of its week."""
    weeks = (today - int(counts.days[0] - counts.lengths[0])) // WEEK
    daily = calendar(counts, today - weeks * WEEK, today).reshape(-1, WEEK)
    daily = daily[~np.isnan(daily).all(axis=1)]
    return by_week(np.where(np.isnan(daily), np.nanmean(daily, axis=1, keepdims=True), daily).ravel(), is_total)
