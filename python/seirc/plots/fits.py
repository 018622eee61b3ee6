"""Pictures of a fit, and of its errors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .canvas import label_axes, panel_grid, titled
from .series import Mark, draw_marks
from .style import Style

if TYPE_CHECKING:
    import pandas as pd

_OF_R = "C2"


def draw_fit(
    series: Mapping[str, tuple[pd.DataFrame, pd.Series, Sequence[Mark]]],
    drift: pd.DataFrame | None,
    reproduction: pd.Series | None,
    confidence: float,
    title: str,
    style: Style,
) -> Figure:
    """A panel for each unit, from its counts by time and the fitted curve by day, and one for any drift.

    R is drawn over the first.
    """
    figure, axes = panel_grid(len(series) + (drift is not None), 3.3)
    for ax, (unit, (table, curve, marks)) in zip(axes, series.items(), strict=False):
        # Beyond the counts the band would look like a forecast, and it holds none of the fit's own uncertainty.
        first, last = np.flatnonzero(table["observed"].notna())[[0, -1]]
        table = table.iloc[: last + 1]
        days, times = np.asarray(table.get("days", 1)), table.index.to_numpy()
        half_a_day: Any = np.timedelta64(12, "h") if times.dtype.kind == "M" else 0.5
        times = times - (days - 1) * half_a_day  # each span's middle
        low, high = (table[edge].to_numpy() / days for edge in ("low", "high"))
        band = f"{100 * confidence:g}% of counts"
        colour = style.keywords.get("color", "C0")
        if days.max() > 1:  # the band of a count then lies level over the days that it covers
            edges = np.column_stack([times - half_a_day * days, times + half_a_day * days])[first:].ravel()
            low, high = low[first:].repeat(2), high[first:].repeat(2)
        else:
            edges, low, high = times[first:], low[first:], high[first:]
        ax.fill_between(edges, low, high, color=colour, alpha=0.2, linewidth=0, label=band)
        ax.plot(curve.index.to_numpy(), curve.to_numpy(), **style.over("fitted", color=colour))
        ax.plot(times, table["observed"] / days, ".", color="black", markersize=4, label="observed")
        label_axes(ax, times, unit)
        limits = ax.get_xlim()
        draw_marks(ax, marks)
        ax.set_xlim(limits)
        if len(series) <= 3 or ax is axes[0]:
            ax.legend(frameon=False)
    if drift is not None:
        ax, week = axes[-1], np.timedelta64(7, "D") if drift.index.dtype.kind == "M" else 7
        drift = drift.reindex([*drift.index, drift.index[-1] + week], method="ffill")
        ax.fill_between(drift.index, drift["low"], drift["high"], step="post", alpha=0.2, linewidth=0)
        ax.step(drift.index, drift["factor"], where="post")
        ax.axhline(1, color="black", linewidth=0.8)
        label_axes(ax, drift.index, "factor on transmission")
        ax.set_xlim(limits)
    if reproduction is not None:
        _draw_reproduction(axes[0], reproduction)
    titled(axes[0], title, style)
    return figure


def _draw_reproduction(under: Axes, reproduction: pd.Series) -> None:
    """On a scale of its own at the right. It is an inset, so that the figure's `axes` are only its panels."""
    limits, ax = under.get_xlim(), under.inset_axes((0, 0, 1, 1), sharex=under, zorder=1)
    ax.plot(reproduction.index.to_numpy(), reproduction.where(np.isfinite(reproduction)).to_numpy(), color=_OF_R)
    ax.axhline(1, color=_OF_R, linewidth=0.8, linestyle=":")
    ax.set(xlim=limits, ylim=(0, 1.35 * ax.get_ylim()[1]), frame_on=False)  # with room for the legend
    ax.xaxis.set_visible(False)
    ax.yaxis.tick_right()
    ax.yaxis.set_label_position("right")
    ax.tick_params(axis="y", colors=_OF_R)
    ax.set_ylabel("R", color=_OF_R)


def draw_residuals(series: Mapping[str, pd.Series], style: Style) -> Figure:
    """A panel for each title."""
    figure, axes = panel_grid(len(series), 2.8)
    for ax, (title, residuals) in zip(axes, series.items(), strict=True):
        ax.axhspan(-2, 2, color="0.93", label="19 in 20, if the model is right")
        ax.axhline(0, color="black", linewidth=0.8)
        ax.plot(residuals.index, residuals, ".", color="black", markersize=4)
        ax.plot(residuals.index, residuals.rolling(7, center=True).mean(), **style.over("mean of seven", color="C3"))
        label_axes(ax, residuals.index, "observed less fitted, in deviations")
        titled(ax, title)
    if style.title:
        figure.suptitle(style.title)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure
