"""A sweep over one axis or two."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from .. import _checks
from ..errors import InputError
from ..results import SweepResult
from .canvas import canvas, draw_runs, label_axes, literal, short_numbers
from .series import times_of, unit_of

_MOST_IN_A_LEGEND, _MOST_CURVES = 8, 256


def draw_grid(result: SweepResult, names: list[str], ax: Axes | None, log: bool, day: float | None) -> Axes:
    swept = [name for name in result.coords if result.axes.get(name, 1) > 1] or list(result.coords)[:1]
    if len(names) > 1:
        raise InputError(f"names={names} is too many for the picture of a grid: give one.")
    if len(swept) > 2:
        raise InputError(f"The grid has {len(swept)} axes, and a picture at most 2: choose slices with to_xarray().")
    if len(swept) == 1 and day is not None:
        raise InputError(f"day={day} is for the heat map of a grid with two axes: leave it out.")
    series = result[names[0]].reshape(*(result.axes[name] for name in swept), -1, len(result.t))
    ax = canvas(ax)
    if len(swept) == 1:
        _curves(ax, result, swept[0], series)
        label_axes(ax, times_of(result), names[0] if unit_of(names) == names[0] else f"{names[0]} (people)", log)
    else:
        _heat_map(ax, result, swept, names[0], series, log, day)
    ax.set_title(result._title, loc="left", wrap=True, fontsize="medium")
    return ax


def _curves(ax: Axes, result: SweepResult, axis: str, series: np.ndarray) -> None:
    values = result.coords[axis]
    colours = ScalarMappable(
        Normalize(values.min(), values.max() + np.ptp(values) / 10 * (len(values) <= _MOST_IN_A_LEGEND))
    )
    for index in np.linspace(0, len(values) - 1, min(len(values), _MOST_CURVES)).round().astype(int):
        draw_runs(
            ax, times_of(result), series[index], color=colours.to_rgba(values[index]), label=f"{values[index]:.4g}"
        )
    if len(values) <= _MOST_IN_A_LEGEND:
        ax.legend(title=literal(axis), frameon=False)
    else:
        ax.figure.colorbar(colours, ax=ax, label=literal(axis))


def _heat_map(
    ax: Axes, result: SweepResult, swept: list[str], name: str, series: np.ndarray, log: bool, day: float | None
) -> None:
    if day is None:
        heights, label = series.max(axis=-1), f"highest {name}"
    else:
        [rows] = np.isclose(result.t, _checks.number("day", day)).nonzero()
        if not rows.size:
            raise InputError(f"day={day} is not a reporting time: give one of result.t.")
        heights, label = series[..., rows[0]], f"{name} on day {day:g}"
    x, y = (result.coords[axis] for axis in swept)
    ordered = heights.mean(axis=-1)[np.ix_(x.argsort(), y.argsort())]
    if "run" in result.axes:
        label += ", mean of the runs"
    if log and not (np.isfinite(ordered) & (ordered > 0)).any():
        raise InputError(f"log=True needs a finite value above 0, and {name} has none here: give log=False.")
    if log and (ordered <= 0).any():
        label += " (blank: 0 or less)"
    mesh = ax.pcolormesh(np.sort(x), np.sort(y), ordered.T, shading="nearest", norm="log" if log else None)
    ax.figure.colorbar(mesh, ax=ax, label=label, format=short_numbers())
    ax.set(xlabel=literal(swept[0]), ylabel=literal(swept[1]))
