"""How outbreaks ended."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .canvas import canvas, new_figure, per_cent, titled
from .style import Style


def draw_outbreaks(
    sizes: Mapping[str, np.ndarray],
    stop_at: int,
    durations: np.ndarray,
    offspring: np.ndarray,
    title: str,
    style: Style,
) -> Figure:
    """`sizes` has those of the runs that died out, that took off, and that are going on."""
    figure = new_figure(12, 4.2)
    axes = figure.subplots(1, 3, width_ratios=(1.35, 1, 1))
    look = {"color": "C0"} | style.keywords
    _draw_sizes(axes[0], sizes, stop_at, len(durations), style)

    ended = durations[np.isfinite(durations)]
    weights = np.full(len(ended), 1 / max(len(ended), 1))
    edges = MaxNLocator(25, steps=[1, 2, 5, 10]).tick_values(0, ended.max(initial=1))
    axes[1].hist(ended, edges, weights=weights, **look)
    axes[1].set(xlabel="days until the last case ended", ylabel="share of the runs that died out")

    axes[2].bar(np.arange(len(offspring)), offspring / max(offspring.sum(), 1), **look)
    axes[2].set(xlabel="people whom a case infected", ylabel="share of the early cases")
    axes[2].set_xlim(-0.7, max(np.searchsorted(offspring.cumsum(), 0.999 * offspring.sum()), 3) + 0.7)
    axes[2].xaxis.set_major_locator(MaxNLocator(integer=True))
    for ax, heading in zip(axes, ("Final size", "Duration", "Offspring"), strict=True):
        titled(canvas(ax), heading).yaxis.set_major_formatter(per_cent())
    figure.suptitle(style.heading(title), wrap=True, fontsize="medium")
    return figure


def _draw_sizes(ax: Axes, sizes: Mapping[str, np.ndarray], stop_at: int, runs: int, style: Style) -> None:
    """In bins that start at 1, 2, 3, 5, 10, 20 and so on, and one last for those that were stopped."""
    least = min(int(each.min(initial=stop_at)) for each in sizes.values())
    starts = np.unique([0, 3, *(step * 10**power for power in range(13) for step in (1, 2, 5))])
    edges = [least, *starts[(least < starts) & (starts < stop_at)].tolist(), stop_at]
    edges = list(dict.fromkeys(edges))
    below = np.zeros(len(edges))
    for number, (ending, own) in enumerate(sizes.items()):
        shares = np.bincount(np.searchsorted(edges, own, "right") - 1, minlength=len(edges)) / runs
        look = style.over(ending, alone=False, color="C0")
        look["color"] = (look["color"], "C3", "0.6")[number]
        if len(own):
            ax.bar(range(len(edges)), shares, bottom=below, **look)
        below += shares
    spans = [f"{low:,}–{high - 1:,}" if high > low + 1 else f"{low:,}" for low, high in itertools.pairwise(edges)]
    ax.set_xticks(range(len(edges)), [*spans, f"{stop_at:,}+"], rotation=45, ha="right", rotation_mode="anchor")
    ax.set(xlabel="cases", ylabel="share of the runs", ylim=(0, 1.08 * below.max()))
    ax.legend(frameon=False)
