"""What of a result goes into its picture. Importing this imports Matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks
from ..base.errors import InputError
from ..models.parameters import DRIFT
from ..plots.canvas import titled
from ..plots.grids import draw_curves, draw_heat_map
from ..plots.groups import draw_by_group, draw_outcomes
from ..plots.series import Mark, draw_series, unit_of
from ..plots.trees import Tree, draw_tree
from ..setting.interventions import When

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .result import Result


def times_of(result: Result) -> Any:
    return result.t if result.dates is None else result.dates


def marks_of(result: Result, until: float = math.inf) -> list[Mark]:
    """The interventions of the first run, as thresholds fire at other times in each."""
    events: Any = result.events
    for _ in result.axes:
        events = events[0]
    return [
        (
            event.date or event.time,
            event.name or event.intervention._in_brief(3),
            not isinstance(event.intervention, When),
        )
        for event in events
        if event.time <= until and event.changes.keys() != {DRIFT}  # that has a step every week
    ][:200]


def plot_series(result: Result, names: list[str] | None, ax: Axes | None, log: bool) -> Axes:
    if names is None:
        usual = [name for name in ("exposed", "infectious", "hospitalized", "deaths") if name in result]
        names = [name for name in usual if name == "infectious" or result[name].any()] or list(result.names[:4])
    series = {name: result[name] for name in names}
    return draw_series(ax, times_of(result), series, marks_of(result), result._title, log)


def plot_by_group(result: Result, names: list[str] | None, ax: Axes | None, log: bool) -> Axes:
    [name, *others] = names or ["infectious" if "infectious" in result else result.names[0]]
    if others:
        raise InputError(f"names={names} is too many for a picture by group: give one.")
    series = dict(zip(result.groups, np.moveaxis(result.by_group(name), -2, 0), strict=True))
    unit = name if unit_of([name]) == name else f"{name} (people)"
    return titled(draw_by_group(ax, times_of(result), unit, series, marks_of(result), log), result._title)


def plot_outcomes(result: Result, wanted: object) -> Figure:
    if result.axes.keys() - {"run", "sample"}:
        raise InputError(
            "plot_groups draws one scenario, and this is a grid: solve one, or use summary(by_group=True)."
        )
    summary = result.summary(by_group=True)
    usual = [name for name in ("attack_rate", "deaths") if name in summary] or list(summary)[:2]
    if not summary:
        raise InputError("plot_groups has no outcome to draw: keep more in the sweep, by group.")
    names = usual if wanted is None else checks.names("outcomes", wanted, summary)
    outcomes = {name: summary[name].reshape(-1, len(result.groups)) for name in names}
    return draw_outcomes(outcomes, result.groups, result._title)


def plot_tree(result: Result, cases: pd.DataFrame, ax: Axes | None) -> Axes:
    infector, wired = cases["infector"].to_numpy(int, na_value=-1), "setting" in cases
    tree = Tree(
        infector,
        cases["infected"].fillna(0).to_numpy(),
        cases["isolated"].to_numpy(),
        cases["removed"].fillna(result.setting.days).to_numpy(),
        cases["setting"].cat.codes.to_numpy(int) if wired else np.minimum(infector, 0),
        cases["person"].fillna("").tolist() if wired else cases["case"].tolist(),
    )
    ax = draw_tree(ax, tree, list(cases["setting"].cat.categories) if wired else [""])
    ax.set_ylabel("person" if wired else "case")
    return titled(ax, f"Who infected whom: {len(cases):,} case{'s' * (len(cases) > 1)}")


def plot_grid(result: Result, names: list[str], ax: Axes | None, log: bool, day: float | None) -> Axes:
    swept = [name for name in result.coords if result.axes.get(name, 1) > 1] or list(result.coords)[:1]
    if len(names) > 1:
        raise InputError(f"names={names} is too many for the picture of a grid: give one.")
    if len(swept) > 2:
        raise InputError(f"The grid has {len(swept)} axes, and a picture at most 2: choose slices with to_xarray().")
    if len(swept) == 1 and day is not None:
        raise InputError(f"day={day} is for the heat map of a grid with two axes: leave it out.")
    series = result[names[0]].reshape(*(result.axes[name] for name in swept), -1, len(result.t))
    if len(swept) == 1:
        ax = draw_curves(ax, times_of(result), names[0], series, swept[0], result.coords[swept[0]], log)
    else:
        heights, label = _heights(result, names[0], series, day)
        if log and not (np.isfinite(heights) & (heights > 0)).any():
            raise InputError(f"log=True needs a finite value above 0, and {names[0]} has none here: give log=False.")
        ax = draw_heat_map(ax, {axis: result.coords[axis] for axis in swept}, heights, label, log)
    return titled(ax, result._title)


def _heights(result: Result, name: str, series: np.ndarray, day: float | None) -> tuple[np.ndarray, str]:
    if day is None:
        heights, label = series.max(axis=-1), f"highest {name}"
    else:
        [rows] = np.isclose(result.t, checks.number("day", day)).nonzero()
        if not rows.size:
            raise InputError(f"day={day} is not a reporting time: give one of result.t.")
        heights, label = series[..., rows[0]], f"{name} on day {day:g}"
    return heights.mean(axis=-1), label + ", mean of the runs" * ("run" in result.axes)
