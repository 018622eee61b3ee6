"""The numbers to be estimated, and the scales on which they are searched."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...engines.plan import Plan
from ...models import Model
from ...setting.axes import Axis, find_axes
from ...setting.setting import Setting
from .observations import Observed
from .reporting import ESTIMATE, LEAST_SHARE, MOST_SHARE, usual_delay

_SMALLEST = 1e-9
_FIRST_SHARE = 0.3
_LONGEST_ESTIMATED_DELAY = 60


@dataclasses.dataclass(frozen=True)
class OfReports:
    """The slot of a series' share or delay, which is in no plan."""

    series: str
    field: str


@dataclasses.dataclass(frozen=True)
class Unknown:
    """Searched as a coordinate that is 0 at the guess and in which 1 is a large step.

    With no `unit` the coordinate is a logarithm. `starts` is the range, in it, from which searches set out.
    """

    axis: Axis
    guess: float
    low: float
    high: float
    unit: float | None
    starts: tuple[float, float] = (0, 0)

    def coordinate(self, value: float) -> float:
        return math.log(value / self.guess) if self.unit is None else (value - self.guess) / self.unit

    @property
    def bounds(self) -> tuple[float, float]:
        return self.coordinate(self.low), self.coordinate(self.high)

    def is_vague(self, half_width: float) -> bool:
        """Whether an interval is too wide to be of use: a large factor either way, or most of the range."""
        if self.unit is None:
            return half_width > math.log(100 if self.axis.counts_people else 5)
        return half_width > min(3, 0.45 * (self.axis.high - self.axis.low) / self.unit)


def values_of(unknowns: list[Unknown], points: np.ndarray) -> np.ndarray:
    """From coordinates, as [..., unknown]."""
    guess, unit, low, high = np.transpose([(one.guess, one.unit or 0, one.low, one.high) for one in unknowns])
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(unit, guess + unit * points, guess * np.exp(points)).clip(low, high)


def check_unknowns(estimate: Any, model: Model, setting: Setting, plan: Plan) -> list[Unknown]:
    names = [estimate] if isinstance(estimate, str) or not np.iterable(estimate) else list(estimate)
    axes = find_axes(model, setting, [checks.text("estimate", name) for name in names], "estimate")
    ranges = estimate if isinstance(estimate, Mapping) else {}
    guesses = plan.with_slots(axis.slot for axis in axes).row
    return [_unknown(axis, ranges.get(axis.name), guesses[axis.slot], setting) for axis in axes]


def unknowns_of_reports(observed: Mapping[str, Observed], guesses: Mapping[str, float]) -> list[Unknown]:
    found = []
    for series, one in observed.items():
        for field, guess, low, high, starts in (
            ("share", _FIRST_SHARE, LEAST_SHARE, MOST_SHARE, (-4, 1)),
            ("delay", usual_delay(series), 0.01, _LONGEST_ESTIMATED_DELAY, (-1, 0.5)),
        ):
            if getattr(one.reporting, field) == ESTIMATE:
                axis = Axis(f"{series}.{field}", OfReports(series, field), low, high)
                found.append(Unknown(axis, guesses.get(axis.name, guess), low, high, None, starts))
    return found


def _unknown(axis: Axis, wanted: object, guess: float, setting: Setting) -> Unknown:
    low, high = axis.low, axis.high
    if wanted is not None:
        low, high = checks.interval(f"estimate[{axis.name!r}]", axis.checked(wanted, setting))
        guess = guess if low <= guess <= high else (low + high) / 2
    elif axis.is_day:
        high = max(setting.days, guess)
    elif axis.counts_people and axis.slot != "population":
        high = setting.people
    unit = _unit(axis, guess, low)
    unknown = Unknown(axis, guess, low if unit else max(low, min(_SMALLEST, guess / 2)), high, unit)
    lowest, highest = unknown.bounds
    reach = 5 if axis.counts_people else 2 if unit else 1  # first infections are known to an order of magnitude at best
    starts = (max(lowest, -reach), min(highest, reach))
    if wanted is not None:
        starts = (lowest if low > 0 else starts[0], highest)
    return dataclasses.replace(unknown, starts=starts)


def _unit(axis: Axis, guess: float, low: float) -> float | None:
    if axis.is_day:
        return 10
    if axis.high == 1:
        return min(max(guess, 0.01), 0.5) if guess else 0.5
    if axis.low == -limits.PARAMETER:  # declared with no range, and above 0 if its guess is, unless a range says not
        return None if guess > 0 and (low >= 0 or low == axis.low) else abs(guess) or 0.1
    if axis.low < 0:
        return max(abs(guess), 1)
    return None if guess else 100 if axis.counts_people else 0.1
