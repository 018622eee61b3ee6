"""Series against time, with a line at each intervention."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..base.groups import split_name
from .canvas import bands_in_words, canvas, draw_runs, label_axes
from .labels import MarkLabel, labels_on
from .style import Style

_MOST_LABELS = 6


class Mark(NamedTuple):
    moment: Any  # a day or date
    label: str
    is_timed: bool = True  # set beforehand
    until: Any = None  # the end of a fade
    colour: Any = "0.6"


def unit_of(names: list[str], daily: bool = False) -> str:
    plain = {split_name(name)[0] for name in names}
    unit = plain.pop() if plain in ({"Rt"}, {"tests"}) else "people"
    return f"{unit} a day" if daily else unit


def with_unit(name: str, daily: bool = False) -> str:
    unit = unit_of([name], daily)
    return unit if unit_of([name]) == name else f"{name} ({unit})"


def draw_series(
    ax: Axes | None,
    times: Any,
    series: Mapping[str, np.ndarray],
    unit: str,
    marks: Iterable[Mark],
    log: bool,
    style: Style,
    has_legend: bool = True,
) -> Axes:
    ax = canvas(ax)
    for number, runs in enumerate(series.values()):
        draw_runs(ax, times, runs, **style.among(list(series), number))
    label_axes(ax, times, unit, log)
    draw_marks(ax, marks)
    if has_legend:
        draw_legend(ax, title=bands_in_words(runs))
    return ax


def draw_legend(ax: Axes, **options: Any) -> None:
    """Matplotlib would leave out a name that starts with _, as it starts those of its own."""
    lines = [line for line in ax.lines if not str(line.get_label()).startswith(("_child", "_nolegend_"))]
    others = [each for each in ax.get_legend_handles_labels()[0] if each not in lines]
    legend = ax.legend([*lines, *others], [""] * (len(lines) + len(others)), frameon=False, **options)
    for text, handle in zip(legend.get_texts(), [*lines, *others], strict=True):
        text.set_text(handle.get_label())


def draw_marks(ax: Axes, marks: Iterable[Mark]) -> None:
    """Each label is written once."""
    labelled = {label.words for label in labels_on(ax)}
    for moment, text, is_timed, until, colour in marks:
        ax.axvline(moment, color=colour, linewidth=0.8, linestyle="--" if is_timed else ":", zorder=0)
        if until is not None:
            ax.axvspan(moment, until, color=colour, alpha=0.1, linewidth=0, zorder=-1)
        if text and text not in labelled and len(labelled) < _MOST_LABELS:
            labelled.add(text)
            ax.add_artist(MarkLabel(text, moment))
