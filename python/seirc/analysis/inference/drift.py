"""Transmission that drifts: a factor for each week, as interventions whose values are unknown."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable

from ...base import limits
from ...base.errors import InputError
from ...models.parameters import DRIFT
from ...setting.axes import Axis
from ...setting.following import AnyIntervention
from ...setting.interventions import At
from ...setting.setting import Setting
from .unknowns import Unknown
from .weeks import Weeks

_LOWEST, _HIGHEST = 1e-4, 200.0


def with_drift(setting: Setting, weeks: Weeks) -> tuple[Setting, list[Unknown]]:
    refuse_drift(setting.interventions)
    first = len(setting.interventions)
    steps = [At(setting.to_date(day) or day, transmission_drift=1) for day in weeks.starts.tolist()]
    axes = (
        Axis(f"interventions[{at}].{DRIFT}", (at, DRIFT), _LOWEST, _HIGHEST) for at in range(first, first + len(steps))
    )
    drifting = dataclasses.replace(setting, interventions=(*setting.interventions, *steps))
    return drifting, [Unknown(axis, 1, _LOWEST, _HIGHEST, None) for axis in axes]


def refuse_drift(interventions: Iterable[AnyIntervention]) -> None:
    for item in interventions:
        if DRIFT in item.changes:
            raise InputError(
                f"{item!r} sets {DRIFT}, which is estimated here: change one of the model's own parameters instead."
            )


def check_length(days: float) -> None:
    if days > limits.DRIFT_DAYS:
        raise InputError(
            f"The run would last {days:,.0f} days, and a forecast or a drift can have {limits.DRIFT_DAYS:,}: give "
            "fewer counts, a later start= or fewer days=."
        )
