"""Series against time, with a line at each intervention."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..base.groups import split_name
from .canvas import canvas, draw_runs, label_axes, literal, titled

Mark = tuple[Any, str, bool]  # a day or date, its label, and whether it was set beforehand
_MOST_LABELS = 6


def unit_of(names: list[str]) -> str:
    plain = {split_name(name)[0] for name in names}
    return plain.pop() if plain in ({"Rt"}, {"tests"}) else "people"


def draw_series(
    ax: Axes | None, times: Any, series: Mapping[str, np.ndarray], marks: Iterable[Mark], title: str, log: bool
) -> Axes:
    ax = canvas(ax)
    for name, runs in series.items():
        draw_runs(ax, times, runs, label=literal(name))
    label_axes(ax, times, unit_of(list(series)), log)
    draw_marks(ax, marks)
    ax.legend(frameon=False, title="median, 50% and 90%" if runs.size > len(times) else None)
    return titled(ax, title)


def draw_marks(ax: Axes, marks: Iterable[Mark]) -> None:
    labelled: set[str] = set()
    for moment, text, timed in marks:
        ax.axvline(moment, color="0.6", linewidth=0.8, linestyle="--" if timed else ":", zorder=0)
        if (label := literal(text)[:40]) not in labelled and len(labelled) < _MOST_LABELS:
            labelled.add(label)
            place = {"xycoords": ("data", "axes fraction"), "xytext": (2, 0), "textcoords": "offset points"}
            ax.annotate(label, (moment, 0.99), rotation=90, va="top", color="0.4", fontsize="small", **place)  # type: ignore[arg-type]
