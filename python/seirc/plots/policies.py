"""Policies side by side, and cost against outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .canvas import canvas, panel_grid, short_numbers, titled
from .grids import Quantity
from .series import Mark, draw_legend, draw_marks, draw_series
from .style import Style, literal


class Trade(NamedTuple):
    """The points that were tried."""

    outcomes: np.ndarray
    costs: np.ndarray
    keeps_other_limits: np.ndarray
    limit: float | None
    chosen: tuple[float, float]


def draw_policies(
    ax: Axes | None,
    times: Any,
    panels: Mapping[str, Mapping[str, np.ndarray]],
    marks: Mapping[str, Sequence[Mark]],
    title: str,
    log: bool,
    style: Style,
) -> Axes | Figure:
    """A panel for each unit, with each policy's runs. A mark has its policy's colour, unless several share it."""
    figure, axes = panel_grid(len(panels), 3) if len(panels) > 1 else (None, [canvas(ax)])
    owners: dict[Any, dict[str, Mark]] = {}
    for policy, own in marks.items():
        for mark in own:
            owners.setdefault(mark.moment, {})[policy] = Mark(mark.moment, "")
    for panel, (unit, series) in zip(axes, panels.items(), strict=True):
        draw_series(panel, times, series, unit, (), log, style, has_legend=panel is axes[0])
        colours = {line.get_label(): line.get_color() for line in panel.lines}
        for (policy, mark), *others in (own.items() for own in owners.values()):
            colour = colours.get(style.name_of(policy, len(series) == 1), "0.6")
            draw_marks(panel, [mark if others else mark._replace(colour=colour)])
    titled(axes[0], title, style)
    return figure or axes[0]


def draw_costs(ax: Axes | None, trade: Trade, quantity: Quantity, title: str, style: Style) -> Axes:
    ax = canvas(ax, (7.5, 4.8))
    outcomes, costs, keeps_others, limit, chosen = trade
    feasible = keeps_others & (outcomes <= (np.inf if limit is None else limit))
    for shown, colour, label in ((~feasible, "0.8", "beyond a limit"), (feasible, "#9ecae1", "within the limits")):
        if np.isfinite(costs[shown]).any():
            words = label if limit is not None or not feasible.all() else "tried"
            ax.scatter(outcomes[shown], costs[shown], 5, colour, linewidths=0, rasterized=True, label=words)
    order = np.flatnonzero(keeps_others)[np.lexsort((costs[keeps_others], outcomes[keeps_others]))]
    front = order[np.diff(np.minimum.accumulate(costs[order]), prepend=np.inf) < 0]
    ax.plot(
        outcomes[front],
        costs[front],
        **style.over("the least found for each level", color="C0", linewidth=1.2, drawstyle="steps-post"),
    )
    ax.plot(*chosen, "*", color="C3", markersize=13, label="the cheapest", zorder=3)
    if limit is not None:
        ax.axvline(limit, color="black", linestyle="--", linewidth=0.8, label="the limit")
    ax.set(
        xscale=_scale(outcomes, chosen[0]),
        yscale=_scale(costs, chosen[1]),
        xlabel=literal(quantity.words),
        ylabel="cost",
    )
    ax.xaxis.set_major_formatter(quantity.formatter)
    ax.yaxis.set_major_formatter(short_numbers())
    draw_legend(ax, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", scatterpoints=3)
    return titled(ax, title, style)


def _scale(values: np.ndarray, chosen: float) -> str:
    """On a plain scale the answer may lie in a corner."""
    low, high = np.nanmin(values), np.nanmax(values)
    return "log" if low > 0 and high > 20 * chosen else "linear"
