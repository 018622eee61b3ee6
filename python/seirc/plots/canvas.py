"""What every picture shares."""

from __future__ import annotations

import itertools
import math
import sys
import textwrap
import traceback
import weakref
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..base import checks
from ..base.errors import InputError, shown
from .style import PLAIN, Style, literal

_MOST_RUNS = 100
# What an earlier picture wrote on each Axes, which must stay true of all that is drawn there.
_TITLES: weakref.WeakKeyDictionary[Axes, str] = weakref.WeakKeyDictionary()
_UNITS: weakref.WeakKeyDictionary[Axes, str] = weakref.WeakKeyDictionary()


def _short(value: float, _: object = None) -> str:
    scale, suffix = next((pair for pair in ((1e9, "bn"), (1e6, "M"), (1e3, "k")) if abs(value) >= pair[0]), (1, ""))
    return f"{value / scale:g}{suffix}"


def short_numbers() -> FuncFormatter:
    return FuncFormatter(_short)


def per_cent() -> FuncFormatter:
    return FuncFormatter(lambda share, _: f"{100 * share:g}%")


class Picture(Figure):
    """A Figure that a notebook shows once. Another would show as a cell's value, and again as the cell ends."""

    def _repr_html_(self) -> Any:
        """IPython asks for this whenever it shows a figure. As the cell ends, it shows those that are still open."""
        # A notebook's display hook shows the value of a cell. After a call of display(), pyplot may still be used.
        callers = (frame.f_locals.get("self") for frame, _ in traceback.walk_stack(None))
        if plt.get_backend().endswith("inline") and any(caller is sys.displayhook for caller in callers):
            plt.close(self)
        return super()._repr_html_()


def new_figure(width: float, height: float) -> Figure:
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=Picture)


def canvas(ax: object, size: tuple[float, float] = (8, 4.5)) -> Axes:
    if ax is None:
        ax = new_figure(*size).subplots()
    if not isinstance(ax, Axes):
        raise InputError(f"ax={shown(ax)} is not a Matplotlib Axes: give one, or leave it out.")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def panel_grid(count: int, height: float) -> tuple[Figure, list[Axes]]:
    """A few panels of this height in a column, or many smaller ones in a grid."""
    columns = 1 if count <= 4 else min(math.ceil(math.sqrt(count)), 4)
    rows = math.ceil(count / columns)
    size = (8, 1 + height * rows) if columns == 1 else (4 * columns, 0.6 + 2.6 * rows)
    figure = new_figure(*size)
    return figure, [canvas(figure.add_subplot(rows, columns, index + 1)) for index in range(count)]


def titled(ax: Axes, title: str, style: Style = PLAIN) -> Axes:
    """A title of the user's own stays. Of two pictures' titles, it keeps the clauses that they share."""
    before = ax.get_title("left") or ax.get_title()
    if not before and _TITLES.get(ax):  # it has been cleared
        del _TITLES[ax]
    if style.title is None and before != _TITLES.get(ax, ""):
        return ax
    if style.title is None and ax in _TITLES:
        clauses = zip(literal(title).split(", "), before.split(", "), strict=False)
        text = ", ".join(own for own, _ in itertools.takewhile(lambda pair: pair[0] == pair[1], clauses))
    else:
        text = style.heading(title)
    if style.title is None:
        _TITLES[ax] = text
    ax.set_title(text, loc="left", wrap=True, fontsize="medium")
    return ax


def wrapped(label: str, width: int = 48) -> str:
    return literal(textwrap.fill(label, width, break_long_words=False, max_lines=3, placeholder=" …"))


def label_axes(ax: Axes, times: Any, unit: str, log: bool = False) -> None:
    is_dated = np.asarray(times).dtype.kind == "M"
    is_drawn_on = ax in _UNITS and bool(ax.get_ylabel())
    if is_drawn_on and is_dated != isinstance(ax.xaxis.get_major_formatter(), ConciseDateFormatter):
        checks.warn("This Axes now has both days and dates, which do not line up: give every run a start=, or none.")
    if is_dated:
        if not ax.dataLim.width:  # Matplotlib would put years on either side of a single date
            ax.update_datalim([(ax.dataLim.x0 - 1, 0), (ax.dataLim.x0 + 1, 0)], updatey=False)
        locator = AutoDateLocator()
        ax.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    else:
        ax.set_xlabel("day")
    ax.margins(x=0)
    if is_drawn_on:
        ax.autoscale(axis="y")
        units = {each.rpartition("(")[2].rstrip(")") for each in (unit, _UNITS[ax])}
        unit = unit if unit == _UNITS[ax] else " or ".join(sorted(units))
    _UNITS[ax] = unit
    if log and not ax.dataLim.ymax > 0:
        checks.warn(f"log=True needs a finite value above 0, and this picture of {unit} has none. Its scale is linear.")
    elif log:
        ax.set_yscale("log")
        low, high = ax.get_ylim()
        ax.set_ylim(max(low, min(0.5, high / 1e3)), high)
    elif ax.dataLim.ymin > -1e-3 * abs(ax.dataLim.ymax):
        ax.set_ylim(bottom=0)
    ax.yaxis.set_major_formatter(short_numbers())
    ax.set_ylabel(literal(unit))


def are_cut_short(runs: np.ndarray) -> bool:
    """Whether some were stopped. A run that failed is NaN from its start."""
    return bool((np.isnan(runs[..., -1]) & ~np.isnan(runs[..., 0])).any())


def bands_in_words(runs: np.ndarray) -> str | None:
    count = runs.size // runs.shape[-1]
    if count > 1 and are_cut_short(runs):
        return "each run" if count <= _MOST_RUNS else f"the first {_MOST_RUNS} runs"
    return "median, 50% and 90%" if count > 1 else None


def draw_runs(ax: Axes, times: Any, runs: np.ndarray, **style: Any) -> None:
    """One run as a line; several as their median, with bands for the middle 50% and 90%. Failed runs are left out.

    Where some were stopped, bands of the rest would mislead, so each run has a line.
    """
    runs = runs.reshape(-1, runs.shape[-1])
    if len(runs) > 1 and are_cut_short(runs):
        style = {"linewidth": 0.7, "alpha": 0.5} | style
        [line] = ax.plot(times, runs[0], **style)
        style.update(color=line.get_color(), label=None)
        ax.plot(times, runs[1:_MOST_RUNS].T, **style)
        return
    runs = runs[~np.isnan(runs[:, 0])]
    runs = np.where(np.isinf(runs), np.nan, runs)  # Rt may be infinite for a while
    if len(runs) < 2:
        ax.plot(times, runs[0] if len(runs) else np.full(len(times), np.nan), **style)
        return
    quantiles = np.quantile(runs, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)
    [line] = ax.plot(times, quantiles[2], **style)
    for band in (0, 1):
        ax.fill_between(times, quantiles[band], quantiles[-1 - band], color=line.get_color(), alpha=0.18, linewidth=0)
