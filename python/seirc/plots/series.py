"""A result's series against time."""

from __future__ import annotations

import math
from typing import Any

from matplotlib.axes import Axes

from ..interventions import At, Event
from ..results import Result
from .canvas import canvas, draw_runs, label_axes, literal

_MOST_LABELS = 6


def times_of(result: Result) -> Any:
    return result.t if result.dates is None else result.dates


def unit_of(names: list[str]) -> str:
    return "Rt" if names == ["Rt"] else "tests" if names == ["tests"] else "people"


def main_names(result: Result) -> list[str]:
    usual = [name for name in ("exposed", "infectious", "hospitalized", "deaths") if name in result]
    return [name for name in usual if name == "infectious" or result[name].any()] or list(result.names[:4])


def draw_series(result: Result, names: list[str], ax: Axes | None, log: bool) -> Axes:
    ax = canvas(ax)
    for name in names:
        draw_runs(ax, times_of(result), result[name], label=name)
    label_axes(ax, times_of(result), unit_of(names), log)
    mark_interventions(ax, result)
    ax.legend(frameon=False, title="median, 50% and 90%" if len(result._output.endings) > 1 else None)
    ax.set_title(result._title, loc="left", wrap=True, fontsize="medium")
    return ax


def mark_interventions(ax: Axes, result: Result, until: float = math.inf) -> None:
    """Those of the first run, as thresholds fire at other times in each."""
    events: Any = result.events
    for _ in result.axes:
        events = events[0]
    labelled: set[str] = set()
    for event in events[:200]:
        if event.time > until:
            break
        moment = event.date or event.time
        ax.axvline(
            moment, color="0.6", linewidth=0.8, linestyle="--" if isinstance(event.intervention, At) else ":", zorder=0
        )
        if _label(event) not in labelled and len(labelled) < _MOST_LABELS:
            labelled.add(_label(event))
            place = {"xycoords": ("data", "axes fraction"), "xytext": (2, 0), "textcoords": "offset points"}
            ax.annotate(_label(event), (moment, 0.99), rotation=90, va="top", color="0.4", fontsize="small", **place)  # type: ignore[arg-type]


def _label(event: Event) -> str:
    return literal(event.name or ", ".join(f"{name}={value:.3g}" for name, value in event.changes.items()))[:40]
