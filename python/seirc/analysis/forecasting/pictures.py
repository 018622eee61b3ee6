"""What of a forecast goes into its picture. Importing this imports Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...files.series.spans import WEEK
from ...models.parameters import DRIFT
from ...plots.forecasts import Panel, draw_forecast
from ...plots.series import Mark
from ...plots.style import Style
from ...setting.interventions import When
from ..inference.weeks import Pooled, Weeks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .result import Forecast

_MOST_MARKS = 400


def plot_forecast(ahead: Forecast, first: int, style: dict[str, Any]) -> Figure:
    from .result import BANDS

    times, today, setting = ahead._times.to_numpy(), ahead._today, ahead.setting
    a_day = times[1] - times[0]

    def trend_of(name: str) -> Panel:
        without = ahead._with_no_policy.get(name)
        return Panel(times[first:], ahead._bands[name][:, first:], None if without is None else without[first:])

    panels = {}
    for name, one in ahead._series.items():
        counts, pooled = one.counts.where(one.counts.days >= first), Pooled({name: one}, Weeks(today, today))
        # The fan is of the trend, day by day. Reports would make a comb of it, so they are drawn as each week's mean.
        edges = np.arange(0, len(times) - today - 1, WEEK)
        lengths, weights = np.diff(edges, append=len(times) - today - 1), one.weekdays(len(times))[today + 1 :]
        means = np.add.reduceat(ahead._reports[name], edges, axis=1) / np.add.reduceat(weights, edges).clip(0.1)
        panels[f"{name} a day" if one.is_total else name] = trend_of(name)._replace(
            observed=(times[counts.days] - a_day * (counts.lengths - 1) / 2, counts.values / counts.lengths),
            weekly=(times[0] + a_day * pooled.middles, pooled.a_day),
            weeks_ahead=(times[today] + a_day * (edges + (lengths + 1) / 2), np.quantile(means, BANDS, axis=0)),
        )
    lower = {DRIFT: trend_of(DRIFT)} if DRIFT in ahead._bands else {}
    if ahead._has_reproduction:
        before = ahead._before_any_policy
        without = None if before is None else before._bands_of_r[BANDS.index(0.5), first:]
        lower = {"R": Panel(times[first:], ahead._bands_of_r[:, first:], without)}
    marks = [
        Mark(times[0] + a_day * setting.day_of(item), item.name or item._in_brief(3))
        for item in setting.interventions
        if not isinstance(item, When) and DRIFT not in item.changes and first < setting.day_of(item) < len(times)
    ][:_MOST_MARKS]
    names = list(dict.fromkeys(item.name or "" for item in ahead.policy))
    title = f"{ahead.model._in_words} forecast from {ahead._said(0)}"
    if names:
        title += f", with {' and '.join(names) if all(names) and len(names) <= 3 else 'a new policy'}"
    return draw_forecast(panels, lower, times[today], marks, title, Style.of_lines(style))
