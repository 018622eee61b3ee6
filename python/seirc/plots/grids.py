"""A series over one swept axis, or a number over two."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from .canvas import canvas, draw_runs, label_axes, literal, short_numbers
from .series import unit_of

_MOST_IN_A_LEGEND, _MOST_CURVES = 8, 256


def draw_curves(
    ax: Axes | None, times: Any, name: str, series: np.ndarray, axis: str, values: np.ndarray, log: bool
) -> Axes:
    """`series` is [value of the axis, run, time]."""
    ax = canvas(ax)
    colours = ScalarMappable(
        Normalize(values.min(), values.max() + np.ptp(values) / 10 * (len(values) <= _MOST_IN_A_LEGEND))
    )
    for index in np.linspace(0, len(values) - 1, min(len(values), _MOST_CURVES)).round().astype(int):
        draw_runs(ax, times, series[index], color=colours.to_rgba(values[index]), label=f"{values[index]:.4g}")
    if len(values) <= _MOST_IN_A_LEGEND:
        ax.legend(title=literal(axis), frameon=False)
    else:
        ax.figure.colorbar(colours, ax=ax, label=literal(axis))
    label_axes(ax, times, name if unit_of([name]) == name else f"{name} (people)", log)
    return ax


def draw_heat_map(ax: Axes | None, axes: Mapping[str, np.ndarray], heights: np.ndarray, label: str, log: bool) -> Axes:
    ax = canvas(ax)
    (x_name, x), (y_name, y) = axes.items()
    if log and (heights <= 0).any():
        label += " (blank: 0 or less)"
    ordered = heights[np.ix_(x.argsort(), y.argsort())]
    mesh = ax.pcolormesh(np.sort(x), np.sort(y), ordered.T, shading="nearest", norm="log" if log else None)
    ax.figure.colorbar(mesh, ax=ax, label=literal(label), format=short_numbers())
    ax.set(xlabel=literal(x_name), ylabel=literal(y_name))
    return ax
