"""What of a sweep goes into its picture. Importing this imports Matplotlib."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks
from ..base.errors import InputError, shown
from ..base.groups import split_name
from ..plots.canvas import titled
from ..plots.grids import Quantity, draw_curves, draw_heat_map, draw_response
from ..plots.series import with_unit
from ..plots.style import Style
from ..setting.axes import Axis
from .pictures import curves_of, times_of, usual_names
from .summary import SUMMARY_KEYS, outcome_named, outcomes_of
from .words import outcome_in_words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .sweep_result import SweepResult

GROWTH = "growth_rate"


def is_an_outcome(result: SweepResult, name: object) -> bool:
    """Where a key of the summary names a series too, as "deaths" does, the series is meant."""
    return isinstance(name, str) and name not in result and split_name(name)[0] in (*SUMMARY_KEYS, GROWTH)


@dataclasses.dataclass
class GridPicture:
    result: SweepResult
    ax: Axes | None
    log: bool
    daily: bool
    day: float | None
    contours: Any
    style: dict[str, Any]

    def draw(self, names: list[str] | None) -> Axes:
        result, name = self.result, self._name(names)
        if "grid" not in result.options:
            raise InputError(f"{shown(name)} is drawn over a grid, and this sweep has samples: plot its summary().")
        swept = [axis for axis in result._swept if result.axes[axis.name] > 1] or result._swept[:1]
        if len(swept) > 2:
            raise InputError(
                f"The grid has {len(swept)} axes, and a picture at most 2: choose slices with to_xarray()."
            )
        shape, values = [result.axes[axis.name] for axis in swept], [result.coords[axis.name] for axis in swept]
        style = (Style.of_lines if len(swept) == 1 else Style.of_maps)(self.style)
        if len(swept) == 1 and self.day is None and name in result:
            series = curves_of(result, name, self.daily)
            series, times = series.reshape(*shape, -1, series.shape[-1]), times_of(result, self.daily)
            ax = draw_curves(
                self.ax, times, with_unit(name, self.daily), series, swept[0].name, values[0], self.log, style
            )
            return titled(ax, result._title, style)
        contours = self._checked_contours()
        heights, quantity = self._of_series(name) if name in result else self._of_outcome(name)
        heights = heights.reshape(*shape, -1)
        if self.log and not (np.isfinite(heights) & (heights > 0)).any():
            raise InputError(f"log=True needs a finite value above 0, and {name} has none here: give log=False.")
        if len(swept) == 1:
            ax = draw_response(self.ax, self._words(swept[0]), values[0], heights, quantity, self.log, style)
        else:
            if heights.shape[-1] > 1:
                quantity = quantity._replace(words=f"{quantity.words}, mean of the runs")
            axes = {self._words(axis): own for axis, own in zip(swept, values, strict=True)}
            ax = draw_heat_map(self.ax, axes, heights.mean(axis=-1), quantity, self.log, contours, style)
        return titled(
            ax, f"How fast an epidemic grows, in {result.model._in_words}" if name == GROWTH else result._title, style
        )

    def _name(self, names: list[str] | None) -> str:
        if names is None:
            return usual_names(self.result, self.daily)[0]
        if len(names) > 1:
            raise InputError(f"names={names} is too many for the picture of a grid: give one.")
        if names and (names[0] in self.result or is_an_outcome(self.result, names[0])):
            return names[0]
        return checks.names("names", names, self._known())[0]

    def _words(self, axis: Axis) -> str:
        start = self.result.setting.start
        return axis.in_words + (f", counted from {start:%Y-%m-%d}" if start and axis.is_day else "")

    def _known(self) -> list[str]:
        return list(dict.fromkeys([*outcomes_of(self.result.model, self.result), GROWTH, *self.result.names]))

    def _checked_contours(self) -> bool | list[float]:
        if isinstance(self.contours, (bool, np.bool_)):
            return bool(self.contours)
        levels = checks.array("contours", self.contours)
        if levels.ndim != 1:
            raise InputError(f"contours={shown(self.contours)} lists no levels: give such as [0.1, 0.5], or False.")
        return levels.tolist()

    def _of_series(self, name: str) -> tuple[np.ndarray, Quantity]:
        series, words = curves_of(self.result, name, self.daily), f"{name} a day" if self.daily else name
        if self.day is None:
            is_its_end = self.result.model._is_total(name) and not self.daily
            return series.max(axis=-1), Quantity(f"{words} by the last day" if is_its_end else f"highest {words}")
        [rows] = np.isclose(self.result.t[self.daily :], checks.number("day", self.day)).nonzero()
        if not rows.size:
            raise InputError(f"day={self.day} is not a reporting time: give one of result.t.")
        return series[..., rows[0]], Quantity(f"{words} on day {self.day:g}")

    def _of_outcome(self, name: str) -> tuple[np.ndarray, Quantity]:
        result = self.result
        if self.daily or self.day is not None:
            given = "daily=True" if self.daily else f"day={self.day}"
            raise InputError(f"{given} is for a series, and {name} is one number for a run: leave it out.")
        if name == GROWTH:
            return result.growth_rates(), Quantity("growth of a rare infection, a day", is_growth=True)
        if (heights := result.summary().get(name)) is None:
            if split_name(name)[0] not in outcomes_of(result.model, result):
                raise InputError(
                    f"names={shown(name)} needs series that this sweep lacks: add them to keep=, if the model has "
                    f"them. It can draw {', '.join(self._known()[:12])}."
                )
            heights = outcome_named(name, result.model, result, result.groups, "names").measure(result)
        return heights, Quantity(outcome_in_words(name), is_a_share=split_name(name)[0] == "attack_rate")
