"""Pictures of a forecast and of a backtest."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .canvas import label_axes, panel_grid, titled
from .series import Mark, draw_marks
from .style import Style

if TYPE_CHECKING:
    import pandas as pd

_PAST, _AHEAD = "C0", "C1"


class Panel(NamedTuple):
    """Bands are the quantiles 5%, 25%, 50%, 75% and 95%."""

    times: np.ndarray
    bands: np.ndarray
    with_no_policy: np.ndarray | None
    observed: tuple[np.ndarray, np.ndarray] | None = None
    weekly: tuple[np.ndarray, np.ndarray] | None = None
    weeks_ahead: tuple[np.ndarray, np.ndarray] | None = None  # the bands of each week's mean, as it will be reported


def draw_forecast(
    series: Mapping[str, Panel], lower: Mapping[str, Panel], today: Any, marks: Sequence[Mark], title: str, style: Style
) -> Figure:
    figure, axes = panel_grid(len(series) + len(lower), 2.9)
    for ax, (unit, panel) in zip(axes, {**series, **lower}.items(), strict=True):
        past = panel.times <= today
        is_changed = panel.with_no_policy is not None and not np.allclose(
            panel.with_no_policy[past], panel.bands[2, past]
        )
        past_label = "had the policy held" if is_changed else "estimated"
        ahead_times, ahead = panel.times[panel.times >= today], panel.bands[:, panel.times >= today]
        tops = [panel.bands[3, past].max(), ahead[3].max(), min(ahead[4].max(), 2 * ahead[3].max())]
        if panel.observed:
            ax.plot(*panel.observed, ".", color="0.6", markersize=3, label="reported")
            tops.append(panel.observed[1].max(initial=0))
        if panel.weekly:
            ax.plot(*panel.weekly, ".", color="black", markersize=5, label="mean of a week", zorder=3)
        else:
            ax.axhline(1, color="black", linewidth=0.8)
        _draw_bands(ax, panel.times[past], panel.bands[:, past], color=_PAST, label=past_label)
        look = style.over("forecast", color=_AHEAD)
        _draw_bands(ax, ahead_times, ahead, **look)
        if panel.weeks_ahead:
            middles, (low, _, median, upper, high) = panel.weeks_ahead
            ax.vlines(middles, low, high, color=look["color"], linewidth=1)
            ax.plot(middles, median, "o", color=look["color"], markersize=4, label="mean of a week to come")
            tops.append(min(high.max(), 2 * upper.max()))
        if panel.with_no_policy is not None:
            ax.plot(panel.times, panel.with_no_policy, "--", color="0.4", linewidth=1, label="no new policy")
            tops.append(panel.with_no_policy.max())
        label_axes(ax, panel.times, unit.replace("_", " "))
        ax.set(xlim=panel.times[[0, -1]], ylim=(0, 1.08 * np.nan_to_num(max(tops), posinf=10) or 1))
        draw_marks(ax, marks)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False, title="median, 50% and 90%")
    titled(axes[0], title, style)
    return figure


def _draw_bands(ax: Axes, times: np.ndarray, bands: np.ndarray, **look: Any) -> None:
    bands = np.where(np.isinf(bands), np.nan, bands)
    ax.plot(times, bands[2], **look)
    for band in (0, 1):
        ax.fill_between(times, bands[band], bands[-1 - band], color=look["color"], alpha=0.22, linewidth=0)


def draw_backtest(series: Mapping[str, pd.DataFrame], week: int, title: str, style: Style) -> Figure:
    """Each table is indexed by the time of the forecast, and the weeks ahead."""
    figure, axes = panel_grid(len(series), 3.3)
    for ax, (name, table) in zip(axes, series.items(), strict=True):
        origins, horizons = (table.index.get_level_values(level).to_numpy() for level in (0, 1))
        a_day: Any = np.timedelta64(1, "D") if origins.dtype.kind == "M" else 1
        ends = origins + week * horizons * a_day
        for index, origin in enumerate(np.unique(origins)):
            own, times = table[origins == origin], ends[origins == origin]
            look = style.over("forecasts: median and 90%", color=_AHEAD, marker=".", markersize=3)
            if len(times) > 1:
                ax.fill_between(times, own["low"], own["high"], color=look["color"], alpha=0.22, linewidth=0)
            else:
                ax.vlines(times, own["low"], own["high"], color=look["color"], alpha=0.22, linewidth=8)
            look["label"] = None if index else look["label"]
            ax.plot(times, own["median"], **look)
        times, firsts = np.unique(ends, return_index=True)
        ax.plot(times, table["observed"].to_numpy()[firsts], ".-", color="black", linewidth=0.8, label="reported")
        label_axes(ax, times, f"{name}, by week")
        ax.set_xlim(origins.min(), times[-1] + a_day * week)
        ax.set_ylim(top=min(ax.get_ylim()[1], 1.6 * max(table["observed"].max(), table["median"].max(), 1)))
    axes[0].legend(frameon=False)
    titled(axes[0], title, style)
    return figure
