"""Pictures of a sensitivity analysis, a comparison, a fit and an estimate of transmission."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..models.base import RUNNING_TOTALS
from .canvas import canvas, draw_runs, label_axes, literal
from .series import mark_interventions, times_of, unit_of

if TYPE_CHECKING:
    import pandas as pd

    from ..comparison import Comparison
    from ..fitting import Fit
    from ..results import Result
    from ..sobol import Sensitivity


def draw_sensitivity(found: Sensitivity, ax: Axes | None) -> Axes:
    ax = canvas(ax, (7, 1.5 + 0.55 * len(found.names)))
    order = found.total_order.argsort()
    rows = np.arange(len(order))
    for shift, label, indices, intervals in (
        (0.2, "total", found.total_order, found.total_order_interval),
        (-0.2, "alone (first order)", found.first_order, found.first_order_interval),
    ):
        ax.barh(rows + shift, indices[order], 0.38, label=label)
        ax.hlines(rows + shift, *intervals[order].T, color="black", linewidth=1)
    ax.set_yticks(rows, [literal(found.names[index]) for index in order])
    ax.set_xlabel(f"share of the variance of {literal(found.options['outcome'])}")
    ax.legend(frameon=False, loc="lower right")
    return ax


def draw_comparison(comparison: Comparison, names: list[str]) -> Figure:
    columns = min(len(names), 3 if len(names) in (5, 6, 9) else 4)
    rows = math.ceil(len(names) / columns)
    figure = plt.figure(figsize=(max(3.1 * columns, 6), 2.3 * rows + 0.8), layout="constrained")
    times, gaps = times_of(comparison.agents), comparison.gaps
    for index, name in enumerate(names, 1):
        ax = canvas(figure.add_subplot(rows, columns, index))
        draw_runs(ax, times, comparison.agents[name], label="agents: median, 50% and 90%")
        ax.plot(times, comparison.equations[name], "--", label="equations")
        label_axes(ax, times, unit_of([name]))
        ax.set_title(f"{name}: gap {gaps[name]:.1%}", loc="left", fontsize="medium")
    figure.suptitle(str(comparison.agents.model), wrap=True)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def draw_fit(fit: Fit) -> Figure:
    figure, panels = plt.subplots(
        len(fit.observed), figsize=(8, 1 + 3.3 * len(fit.observed)), squeeze=False, layout="constrained"
    )
    for panel, (name, table) in zip(panels.flat, fit.to_pandas().groupby(level="name", sort=False), strict=True):
        # Beyond the counts the band would look like a forecast, and it holds none of the fit's own uncertainty.
        first, last = np.flatnonzero(table["observed"].notna())[[0, -1]]
        table = table.iloc[: last + 1]
        days = np.asarray(table.get("days", 1))
        ax, times = canvas(panel), table.index.get_level_values(1).to_numpy()
        times = times - (days - 1) * (np.timedelta64(12, "h") if times.dtype.kind == "M" else 0.5)  # each span's middle
        low, high = (table[edge].to_numpy() / days for edge in ("low", "high"))
        band = f"{fit.confidence:.0%} of counts"
        ax.fill_between(times[first:], low[first:], high[first:], alpha=0.2, linewidth=0, label=band)
        ax.plot(times, table["fitted"] / days, label="fitted")
        ax.plot(times, table["observed"] / days, ".", color="black", markersize=4, label="observed")
        label_axes(ax, times, f"{name} a day" if name in RUNNING_TOTALS else str(name))
        limits = ax.get_xlim()
        mark_interventions(ax, fit.result, until=len(fit.observed[str(name)]) - 1)
        ax.set_xlim(limits)
        ax.legend(frameon=False)
    panels[0, 0].set_title(f"{type(fit.model).__name__}, fitted", loc="left", fontsize="medium")
    return figure


def draw_transmission(table: pd.DataFrame) -> Figure:
    figure, (top, bottom) = plt.subplots(2, figsize=(8, 6), sharex=True, layout="constrained")
    times, trusted = table.index, ~table["unreliable"].to_numpy()
    canvas(top).plot(times, table["deaths"], ".", color="0.5", markersize=4, label="reported")
    top.plot(times, table["smoothed_deaths"], label="smoothed")
    canvas(bottom).plot(times, table["R"], color="0.75", linewidth=1, label="not to be trusted")
    bottom.plot(times, table["R"].where(trusted), label="estimate")
    bottom.axhline(1, color="black", linewidth=0.8)
    for ax, unit in ((top, "deaths a day"), (bottom, "effective reproduction number")):
        label_axes(ax, times, unit)
        ax.legend(frameon=False)
    top.set_xlabel("")
    bottom.set_ylim(0, 1.1 * table["R"].to_numpy()[trusted].max(initial=2))
    return figure


def draw_demo(unchanged: Result, changed: Result, agents: Result) -> Figure:
    figure, panels = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
    curves = (
        (unchanged, "no change: equations", {"color": "0.6"}),
        (agents, f"{agents.setting.population / 1e6:g} million agents", {"color": "C1", "linewidth": 5, "alpha": 0.6}),
        (changed, f"equations, {changed.setting.population / 1e6:g} million people", {"color": "C0"}),
    )
    for panel, name in zip(panels, ("infectious", "hospitalized"), strict=True):
        for result, label, style in curves:
            canvas(panel).plot(result.t, 1e5 * result[name] / result.setting.population, label=label, **style)
        label_axes(panel, changed.t, f"{name} per 100,000")
        mark_interventions(panel, changed)
    panels[0].legend(frameon=False)
    return figure
