"""A fitted model as it stood on one day, with the drift and the interventions of that day in its parameters."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, shown
from ...base.groups import Named
from ...engines.equations import solve
from ...engines.head_starts import collecting_misses
from ...engines.plan import make_plan
from ...models import DeclaredModel, Infection, Model
from ...models.cautions import with_caution
from ...models.parameters import CONTACTS, DRIFT
from ...setting.interventions import At
from ...setting.setting import Setting

_FACTOR = "estimated_drift"  # the parameter that holds it in a declared model


def lacking_drift(model: Model, setting: Setting, today: int, owner: str) -> Model:
    """The model, made to warn if it is run without the drift of its setting. `owner` is "fit" or "forecast"."""
    steps = [item for item in setting.interventions if isinstance(item, At) and DRIFT in item.changes]
    factors = [item.changes[DRIFT] for item in steps if setting.day_of(item) <= today]
    if not factors:
        return model
    return with_caution(
        model,
        f"This model is from a {owner}, and is used without the drift that was estimated: by the last count, "
        f"transmission was {factors[-1]:.2g} times the model's own. For that day's, use the {owner}'s model_on(). To "
        f"follow the whole drift, give the interventions of the {owner}'s setting too.",
    )


def model_on(model: Model, setting: Setting, day: float, given: object) -> Model:
    """`given` is the day or date as the user wrote it."""
    if not 0 <= day <= setting.days:
        raise InputError(f"day={shown(given)} is outside the days that were run: give one within them.")
    model = with_caution(model, None)
    with collecting_misses():  # the fit or the forecast has warned of them
        run = solve(model, **setting)
    values = make_plan(model, setting).parameters(0, run._output.events, day)
    contacts: dict[str, float] = {}
    for event in run.events:
        if event.time <= day:
            contacts |= event.intervention._changes_on(setting.to_date(day)).get(CONTACTS, {})
    if any(factor != 1 for factor in contacts.values()):
        checks.warn(f"A model holds no factors on contacts, so give those of that day beside it: contacts={contacts}.")
    in_force = {name: _by_group(values[name], setting) for name in model._numeric()}
    return _with_transmission_times(model.replace(**in_force), values[DRIFT])


def _by_group(value: Any, setting: Setting) -> float | Named:
    return Named(zip(setting.groups, value.tolist(), strict=True)) if np.ndim(value) else value


def _with_transmission_times(model: Model, factor: float) -> Model:
    if factor == 1:
        return model
    if isinstance(model, DeclaredModel) and _FACTOR not in model.parameters:
        old = [flow for flow in model.flows if isinstance(flow, Infection)]
        rates = ({name: f"{_FACTOR} * ({rate})" for name, rate in flow.by.items()} for flow in old)
        new = [dataclasses.replace(flow, by=by) for flow, by in zip(old, rates, strict=True)]
        return model.extend(without=old, flows=new, parameters={_FACTOR: factor})
    # In SEIR-TTI the drift is on the contacts, c, since beta is a chance.
    names = (_FACTOR,) if isinstance(model, DeclaredModel) else ("R0", "R_iso", "c")
    return model.replace(**{name: _times(value, factor) for name, value in vars(model).items() if name in names})


def _times(value: Any, factor: float) -> float | Named:
    return Named({key: each * factor for key, each in value.items()}) if isinstance(value, Named) else value * factor
