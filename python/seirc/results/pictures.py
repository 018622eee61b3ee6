"""What of a result goes into its picture. Importing this imports Matplotlib."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks
from ..base.errors import InputError
from ..models.parameters import DRIFT
from ..plots.canvas import titled
from ..plots.groups import draw_by_group, draw_outcomes
from ..plots.series import Mark, draw_series, unit_of, with_unit
from ..plots.style import Style
from ..plots.trees import Tree, draw_tree
from ..setting.interventions import Event, When

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .result import Result


def times_of(result: Result, daily: bool = False) -> Any:
    if daily and len(result.t) < 2:
        raise InputError("daily=True needs a run of some days, and this has days=0: run for longer.")
    return (result.t if result.dates is None else result.dates)[daily:]


def marks_of(result: Result, until: float = math.inf) -> list[Mark]:
    """The interventions of the first run, as thresholds fire at other times in each."""
    events: Any = result.events
    for _ in result.axes:
        events = events[0]

    def mark(event: Event) -> Mark:
        item, day = event.intervention, event.time - result.t0
        end = min(day + item.over, result.setting.days)
        fades_until = (result.setting.to_date(end) or end + result.t0) if item.over else None
        return Mark(event.date or event.time, item.name or item._in_brief(3), not isinstance(item, When), fades_until)

    # A drift has a step every week.
    return [mark(event) for event in events if event.time <= until and event.changes.keys() != {DRIFT}][:200]


def usual_names(result: Result, daily: bool) -> list[str]:
    first, *others = ("infections", "deaths") if daily else ("infectious", "exposed", "hospitalized", "deaths")
    usual = [first] * (first in result) + [name for name in others if name in result and np.nansum(result[name])]
    return (
        usual or [name for name in result.names if result.model._is_total(name) or not daily][:4] or [result.names[0]]
    )


def curves_of(result: Result, name: str, daily: bool, by_group: bool = False) -> np.ndarray:
    """Beside `times_of`. The first day has no increase."""
    if daily:
        return result.daily(name, by_group=by_group)[..., 1:]
    return result.by_group(name) if by_group else result[name]


def plot_series(result: Result, names: list[str] | None, ax: Axes | None, log: bool, daily: bool, style: Style) -> Axes:
    names = names or sorted(usual_names(result, daily), key=lambda name: name != "exposed")
    series = {name: curves_of(result, name, daily) for name in names}
    unit = with_unit(names[0], daily) if len(names) == 1 and style.label else unit_of(names, daily)
    ax = draw_series(ax, times_of(result, daily), series, unit, marks_of(result), log, style)
    return titled(ax, result._title, style)


def plot_by_group(
    result: Result, names: list[str] | None, ax: Axes | None, log: bool, daily: bool, style: Style
) -> Axes:
    [name, *others] = names or usual_names(result, daily)[:1]
    if others:
        raise InputError(f"names={names} is too many for a picture by group: give one.")
    series = dict(zip(result.groups, np.moveaxis(curves_of(result, name, daily, True), -2, 0), strict=True))
    ax = draw_by_group(ax, times_of(result, daily), with_unit(name, daily), series, marks_of(result), log, style)
    return titled(ax, result._title, style)


def plot_outcomes(result: Result, wanted: object, style: Style) -> Figure:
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
    return draw_outcomes(outcomes, result.groups, result._title, style)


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
    return titled(ax, f"Who infected whom: {len(cases):,} {'cases' if len(cases) > 1 else 'case'}")
