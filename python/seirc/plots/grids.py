"""A series over one swept axis, or a number over one or two."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, TwoSlopeNorm
from matplotlib.patheffects import withStroke
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator

from ..base.errors import InputError
from .canvas import bands_in_words, canvas, draw_runs, label_axes, per_cent, short_numbers, wrapped
from .series import draw_legend
from .style import Style, literal

_MOST_IN_A_LEGEND, _MOST_CURVES, _FEW_CELLS = 8, 256, 5


class Quantity(NamedTuple):
    words: str
    is_a_share: bool = False
    is_growth: bool = False  # whose sign matters most

    @property
    def formatter(self) -> Formatter:
        return per_cent() if self.is_a_share else short_numbers()


def draw_curves(
    ax: Axes | None, times: Any, unit: str, series: np.ndarray, axis: str, values: np.ndarray, log: bool, style: Style
) -> Axes:
    """`series` is [value of the axis, run, time]."""
    ax = canvas(ax)
    has_legend = len(values) <= _MOST_IN_A_LEGEND
    # In a legend colours go by rank, so that near values can be told apart, and stop short of the palest.
    shades = values.argsort().argsort() if has_legend else values
    colours = ScalarMappable(Normalize(shades.min(), shades.max() * (1.1 if has_legend else 1)))
    for index in np.linspace(0, len(values) - 1, min(len(values), _MOST_CURVES)).round().astype(int):
        look = style.over(_in_brief(values[index]), alone=False, color=colours.to_rgba(shades[index]))
        draw_runs(ax, times, series[index], **look)
    if has_legend:
        ax.legend(title=literal(axis), frameon=False)
    else:
        ax.figure.colorbar(colours, ax=ax, label=literal(axis))
    label_axes(ax, times, unit, log)
    return ax


def _in_brief(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def draw_response(
    ax: Axes | None, axis: str, values: np.ndarray, heights: np.ndarray, quantity: Quantity, log: bool, style: Style
) -> Axes:
    """`heights` is [value of the axis, run]."""
    ax, order = canvas(ax), values.argsort()
    runs = heights[order].T
    look = style.over("", marker="o" if len(values) <= 25 else None, markersize=3)
    if len(runs) > 1:
        draw_runs(ax, values[order], runs, **look)
    else:
        ax.plot(values[order], runs[0], **look)
    label_axes(ax, values, quantity.words, log)
    ax.yaxis.set_major_formatter(quantity.formatter)
    ax.set_xlabel(wrapped(axis, 80))
    if quantity.is_growth:
        ax.axhline(0, color="black", linewidth=0.8)
    if style.label or len(runs) > 1:
        draw_legend(ax, title=bands_in_words(runs))
    return ax


def draw_heat_map(
    ax: Axes | None,
    axes: Mapping[str, np.ndarray],
    heights: np.ndarray,
    quantity: Quantity,
    log: bool,
    contours: bool | list[float],
    style: Style,
) -> Axes:
    if (norm := style.keywords.get("norm")) is not None:
        log = norm == "log" or isinstance(norm, LogNorm)
        if log and not (heights > 0).any():
            raise InputError("A logarithmic norm= needs a value above 0, and this picture has none: leave it out.")
    ax, label = canvas(ax, (7.5, 5)), style.label or literal(quantity.words)
    (x_name, x), (y_name, y) = axes.items()
    if log and (heights <= 0).any():
        label += " (blank: 0 or less)"
    ordered = np.ma.masked_invalid(heights[np.ix_(x.argsort(), y.argsort())].T)
    x, y = np.sort(x), np.sort(y)
    usual: dict[str, Any] = {"shading": "nearest", "norm": "log" if log else None}
    if quantity.is_growth and not log and style.keywords.keys().isdisjoint(("vmin", "vmax", "colorizer")):
        reach = float(np.abs(ordered).filled(0).max()) or 1
        usual |= {"cmap": "RdBu_r", "norm": TwoSlopeNorm(0, -reach, reach)}
    mesh = ax.pcolormesh(x, y, ordered, **usual | style.keywords)
    ax.figure.colorbar(mesh, ax=ax, label=label, format=quantity.formatter)
    if contours:
        _draw_contours(ax, x, y, np.ma.masked_less_equal(ordered, 0) if log else ordered, quantity, log, contours)
    ax.set(xlabel=wrapped(x_name, 70), ylabel=wrapped(y_name))
    for axis, values in ((ax.xaxis, x), (ax.yaxis, y)):
        if len(values) <= _FEW_CELLS:  # they reach far beyond their values, where ticks would mislead
            axis.set_ticks(values, [_in_brief(value) for value in values])
    return ax


def _draw_contours(
    ax: Axes, x: np.ndarray, y: np.ndarray, heights: Any, quantity: Quantity, log: bool, wanted: bool | list[float]
) -> None:
    if not heights.count() or min(heights.shape) < 2:
        return
    low, high = float(heights.min()), float(heights.max())
    if isinstance(wanted, list):
        levels = np.unique(wanted)
    elif high - low <= 1e-5 * abs(high):  # which may be the solver's error
        return
    else:
        locator = LogLocator(subs=(1,) if high > 1e3 * low else (1, 3)) if log else MaxNLocator(6, steps=[1, 2, 5, 10])
        levels = np.array([float(f"{level:.12g}") for level in locator.tick_values(low, high)])
    if not len(levels := levels[(low < levels) & (levels < high)]):
        return
    is_the_edge = quantity.is_growth & (levels == 0)
    widths, colour = np.where(is_the_edge, 2.2, 0.7).tolist(), "black" if quantity.is_growth else "white"
    lines = ax.contour(x, y, heights, levels, colors=colour, linewidths=widths, linestyles="solid")
    words = {
        level: "no growth" if edge else quantity.formatter(level)
        for level, edge in zip(levels, is_the_edge, strict=True)
    }
    for text in ax.clabel(lines, fmt=words, fontsize="small"):
        text.set_path_effects([withStroke(linewidth=2, foreground="white" if quantity.is_growth else "0.25")])
