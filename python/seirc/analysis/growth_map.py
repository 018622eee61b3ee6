"""The growth rate of each scenario of a sweep."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..base import checks
from ..base.errors import InputError, SolverError
from ..engines.plan import make_plan
from ..models import Model
from ..models.parameters import CONTACTS, DRIFT
from ..results import SweepResult
from ..setting.axes import is_of_an_intervention, whole_of, with_values
from ..setting.following import Follow
from ..setting.interventions import When
from ..setting.regimes import after
from ..setting.setting import Setting
from .growth import growth_under


def growth_rates(result: SweepResult) -> np.ndarray:
    shape, runs = [length for name, length in result.axes.items() if name != "run"], result.axes.get("run", 1)
    swept = {whole_of(axis.slot)[0] for axis in result._swept if is_of_an_intervention(axis.slot)}  # type: ignore[index]
    others = not_cases(result.model, result.setting)
    rates, errors = np.full(math.prod(shape), np.nan), []
    for scenario in range(len(rates)):
        try:
            values = result._values(scenario * runs)
            model, setting = with_values(
                result.model, result.setting, {each.slot: values[each.name] for each in result._swept}
            )
            model, factors = in_force(model, setting, swept)
            initial = {name: setting.initial[name] for name in others}
            rates[scenario] = growth_under(model, setting.population, initial, factors)
        except (InputError, SolverError) as error:
            errors.append(error)
    if len(errors) == len(rates):
        raise errors[0]
    if errors:
        checks.warn(f"{len(errors):,} of {len(rates):,} growth rates are NaN. The first: {errors[0]}")
    return rates.reshape(shape)


def not_cases(model: Model, setting: Setting) -> dict[str, Any]:
    """The entries of `initial` that a growth rate takes, such as the immune."""
    cases = {whole_of(slot)[1] for slot in make_plan(model, setting).case_slots}  # type: ignore[index]
    return {name: count for name, count in setting.initial.items() if name not in cases}


def in_force(model: Model, setting: Setting, swept: set[int]) -> tuple[Model, dict[str, Any]]:
    """On day 0, or else after the last swept intervention. A fade counts as finished, a threshold if swept."""
    items = setting.interventions
    for item in (items[index] for index in swept if isinstance(items[index], Follow)):
        raise InputError(f"{item!r} is swept, and has no one growth rate: sweep its parameter, without the table.")
    timed = sorted((setting.day_of(item), index) for index, item in enumerate(items) if not isinstance(item, When))
    last = max((day for day, index in timed if index in swept), default=0)
    values, factors = model._values_in(setting.groups), dict[str, Any]()
    for index in [index for day, index in timed if day <= last] + sorted(swept - {index for _, index in timed}):
        item = items[index]
        if isinstance(item, Follow):
            changes = item._changes_at([value for day, value in setting._rows_of(item) if day <= last][-1])
        else:
            changes = item.changes
        values = after(values, changes, setting.groups)
        factors |= {name: factors.get(name, {}) | dict(changes[name]) for name in changes.keys() & {CONTACTS}}
        factors |= {name: changes[name] for name in changes.keys() & {DRIFT}}
    return model.replace(**values), factors
