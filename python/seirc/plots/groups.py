"""Contact matrices, and what befalls each group."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure

from .canvas import canvas, draw_runs, label_axes, new_figure, per_cent, short_numbers, titled
from .series import Mark, draw_legend, draw_marks
from .style import Style, literal

_MOST_TICKS, _MOST_IN_A_LEGEND, _MOST_CELLS, _MOST_BARS = 20, 20, 250, 100


def draw_matrices(matrices: Mapping[str, Any], groups: Sequence[str]) -> Figure:
    """Each has its own scale, by the square root, or else little would show beside the diagonal of the sum."""
    columns = 2 if len(matrices) == 4 else min(len(matrices), 3)
    rows = math.ceil(len(matrices) / columns)
    figure = new_figure(0.6 + 4.3 * columns, 0.4 + 3.7 * rows)
    for index, (name, matrix) in enumerate(matrices.items(), 1):
        ax, cells = figure.add_subplot(rows, columns, index), _coarse(matrix)
        edges, scale = (-0.5, len(groups) - 0.5), PowerNorm(0.5, 0, cells.max() or 1)
        image = ax.imshow(cells, "Blues", scale, origin="lower", extent=(*edges, *edges), interpolation="none")
        figure.colorbar(image, ax=ax, label="contacts a day", shrink=0.8)
        _name_ticks(ax.xaxis, groups, rotation=90)
        _name_ticks(ax.yaxis, groups)
        ax.set(xlabel="with people of this group", ylabel="of one person in this group")
        titled(ax, name)
    return figure


def _coarse(matrix: Any) -> np.ndarray:
    """Where there are more groups than dots, each dot shows the largest of its cells."""
    size = matrix.shape[0]
    if size <= _MOST_CELLS:
        return matrix.toarray() if hasattr(matrix, "toarray") else matrix
    rows, columns = (np.asarray(side, np.int64) for side in matrix.nonzero())
    cells = np.zeros((_MOST_CELLS, _MOST_CELLS))
    if len(rows):
        np.maximum.at(cells, (rows * _MOST_CELLS // size, columns * _MOST_CELLS // size), matrix[rows, columns])
    return cells


def draw_by_group(
    ax: Axes | None,
    times: Any,
    unit: str,
    series: Mapping[str, np.ndarray],
    marks: Iterable[Mark],
    log: bool,
    style: Style,
) -> Axes:
    """With more than a few groups the colours follow their order, and medians are drawn without bands."""
    ax, many = canvas(ax), len(series) > _MOST_IN_A_LEGEND
    colours = ScalarMappable(
        Normalize(0, (len(series) - 1) * (1 if many else 1.08) or 1), "turbo" if not many else None
    )
    for number, (group, runs) in enumerate(series.items()):
        runs = runs.reshape(-1, len(times))
        shown = np.median(runs[~np.isnan(runs[:, 0])], axis=0) if len(series) > 6 and len(runs) > 1 else runs
        colour = f"C{number}" if len(series) <= 6 else colours.to_rgba(np.array(number))
        draw_runs(ax, times, shown, **style.over(group, alone=False, color=colour, linewidth=1.5 - many))
    label_axes(ax, times, unit, log)
    draw_marks(ax, marks)
    if many:
        _name_ticks(ax.figure.colorbar(colours, ax=ax, label="group").ax.yaxis, list(series))
    else:
        draw_legend(ax, title="group", loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    return ax


def draw_outcomes(outcomes: Mapping[str, np.ndarray], groups: Sequence[str], title: str, style: Style) -> Figure:
    """A panel for each, from [run, group]: the median, and over several runs a line for the middle 90%."""
    size = (max(4.6 * len(outcomes), 6), 4)
    figure = new_figure(*size)
    panels = figure.subplots(1, len(outcomes), squeeze=False)
    for panel, (name, runs) in zip(panels.flat, outcomes.items(), strict=True):
        ax, places = canvas(panel), np.arange(len(groups))
        runs = runs[np.isfinite(runs).any(axis=1)] if np.isfinite(runs).any() else runs
        low, middle, high = np.quantile(runs, [0.05, 0.5, 0.95], axis=0)
        if len(groups) > _MOST_BARS:
            ax.stairs(middle, np.arange(len(groups) + 1) - 0.5, fill=True, label=style.label, **style.keywords)
        else:
            ax.bar(places, middle, label=style.label, **style.keywords)
        if len(runs) > 1:
            ax.vlines(places, low, high, color="black", linewidth=1 if len(groups) <= _MOST_BARS else 0.2)
        ax.yaxis.set_major_formatter(per_cent() if name == "attack_rate" else short_numbers())
        words = name.replace("_", " ")
        ax.set(ylabel=f"{words}, median and 90% of the runs" if len(runs) > 1 else words, xlabel="group")
        _name_ticks(ax.xaxis, groups, rotation=90 if len(groups) > 6 else 0)
    if style.label:
        ax.legend(frameon=False)
    figure.suptitle(style.heading(title), wrap=True, fontsize="medium")
    return figure


def _name_ticks(axis: Axis, groups: Sequence[str], rotation: float = 0) -> None:
    every = math.ceil(len(groups) / _MOST_TICKS)
    labels = [literal(group if len(group) <= 20 else f"{group[:19]}…") for group in groups[::every]]
    axis.set_ticks(range(0, len(groups), every), labels, rotation=rotation, fontsize="small")
