"""The line between growth and control."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from .canvas import canvas, short_numbers, titled, wrapped
from .series import draw_legend
from .style import Style

_HELD, _GROWS = "#cfe3f2", "#fbe0d5"


class Line(NamedTuple):
    values: np.ndarray
    is_always_held: np.ndarray


def draw_boundary(
    ax: Axes | None,
    x: np.ndarray,
    lines: Mapping[str, Line],
    is_held_above: bool | None,
    units: tuple[str, str],
    title: str,
    log: bool,
    style: Style,
) -> Axes:
    """One line with no label has both sides shaded. Of several, shades would hide each other."""
    ax = canvas(ax, (7, 4.8))
    is_alone = list(lines) == [""] and style.label is None and not ax.lines and len(x) > 1
    names = [name + _if_no_line(line) * bool(name) for name, line in lines.items()]
    for number, line in enumerate(lines.values()):
        usual = {"color": "black" if is_alone else None, "marker": "o" if len(x) <= 25 else None, "markersize": 3}
        ax.plot(x, _drawn(line), **style.among(names, number, **usual))
    ax.set(xlabel=wrapped(units[0], 70), ylabel=wrapped(units[1]), yscale="log" if log else "linear")
    ax.yaxis.set_major_formatter(short_numbers())
    ax.update_datalim([(x[0], 1), (x[-1], 1)], updatey=False)
    ax.margins(x=0, y=0.15)
    ax.autoscale()
    if not log and not ax.dataLim.ymin < 0:
        ax.set_ylim(bottom=0)
    if is_alone and is_held_above is not None:
        _shade(ax, x, lines[""], is_held_above)
    elif not is_alone:
        side = {True: "held above each line", False: "held below each line", None: None}[is_held_above]
        draw_legend(ax, title=side, **({"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(lines) > 1 else {}))
    return titled(ax, title, style)


def _drawn(line: Line) -> np.ndarray:
    """The far end of a search is no part of the line, and would squash it."""
    return np.where(line.is_always_held & (line.values != 0), np.nan, line.values)


def _if_no_line(line: Line) -> str:
    if line.is_always_held.all():
        return " (always held)"
    return " (never held)" if np.isnan(line.values).all() else ""


def _shade(ax: Axes, x: np.ndarray, line: Line, is_held_above: bool) -> None:
    """Between a point that has a crossing and one that has none, the line is unknown, and a wedge stays white."""
    low, high = ax.get_ylim()
    held, grows = (high, low) if is_held_above else (low, high)
    known = np.isfinite(line.values)
    edge = np.where(line.is_always_held, grows, line.values)
    ax.fill_between(x, edge, held, where=known, color=_HELD, linewidth=0, zorder=0)
    ax.fill_between(
        x,
        np.where(known, edge, held),
        grows,
        where=~known | np.isfinite(_drawn(line)),
        color=_GROWS,
        linewidth=0,
        zorder=0,
    )
    ax.set_ylim(low, high)
    keys = [Patch(color=_HELD, label="the epidemic is held"), Patch(color=_GROWS, label="it grows")]
    ax.legend(handles=keys, framealpha=0.9, edgecolor="none")
