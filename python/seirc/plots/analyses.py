"""Pictures of a sensitivity analysis, a comparison, an estimate of transmission, and the demo."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .canvas import canvas, draw_runs, label_axes, new_figure, titled
from .series import Mark, draw_marks, unit_of
from .style import Style, literal

if TYPE_CHECKING:
    import pandas as pd


def draw_sensitivity(ax: Axes | None, indices: pd.DataFrame, outcome: str, title: str, style: Style) -> Axes:
    ax = canvas(ax, (7, 1.5 + 0.55 * len(indices)))
    indices, rows = indices.sort_values("total_order"), np.arange(len(indices))
    for shift, label, order in ((0.2, "total", "total_order"), (-0.2, "alone (first order)", "first_order")):
        ax.barh(
            rows + shift,
            indices[order],
            0.38,
            **style.over(label, alone=False, alpha=0.45 if shift < 0 and "color" in style.keywords else None),
        )
        ax.hlines(rows + shift, indices[f"{order}_low"], indices[f"{order}_high"], color="black", linewidth=1)
    ax.set_yticks(rows, [literal(name) for name in indices.index])
    ax.set_xlabel(f"share of the variance of {literal(outcome)}")
    ax.legend(frameon=False, loc="lower right")
    return titled(ax, title, style)


def draw_comparison(
    times: Any, panels: Mapping[str, tuple[np.ndarray, np.ndarray, float]], title: str, style: Style
) -> Figure:
    """Each panel has the agents' runs, the equations' curve and their gap."""
    columns = min(len(panels), 3 if len(panels) in (5, 6, 9) else 4)
    rows = math.ceil(len(panels) / columns)
    figure = new_figure(max(3.1 * columns, 6), 2.3 * rows + 0.8)
    for index, (name, (runs, curve, gap)) in enumerate(panels.items(), 1):
        ax = canvas(figure.add_subplot(rows, columns, index))
        draw_runs(ax, times, runs, label="agents: median, 50% and 90%")
        ax.plot(times, curve, **style.over("equations", linestyle="--"))
        label_axes(ax, times, unit_of([name]))
        titled(ax, f"{name}: gap {gap:.1%}")
    figure.suptitle(style.heading(title), wrap=True)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def draw_transmission(table: pd.DataFrame) -> Figure:
    figure = new_figure(8, 6)
    top, bottom = figure.subplots(2, sharex=True)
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


def draw_demo(times: np.ndarray, curves: Mapping[str, Mapping[str, np.ndarray]], marks: Sequence[Mark]) -> Figure:
    """A panel for each unit, with its curves by label: of no change, of the agents and of the equations."""
    figure = new_figure(10, 3.9)
    panels = figure.subplots(1, 2)
    styles: list[dict[str, Any]] = [{"color": "0.6"}, {"color": "C1", "linewidth": 5, "alpha": 0.6}, {"color": "C0"}]
    for panel, (unit, labelled) in zip(panels, curves.items(), strict=True):
        for (label, curve), style in zip(labelled.items(), styles, strict=True):
            canvas(panel).plot(times, curve, label=label, **style)
        label_axes(panel, times, unit)
        draw_marks(panel, marks)
    panels[0].legend(frameon=False)
    return figure
