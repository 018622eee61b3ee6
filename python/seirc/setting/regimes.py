"""The values that interventions put in force, checked against the model."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..base import checks, limits
from ..base.errors import InputError, choices, shown
from ..base.groups import Named, in_order
from ..models import Model
from ..models.parameters import CONTACTS, DRIFT, OF_EVERY_MODEL, OF_IMPORTS
from .following import AnyIntervention, Follow
from .interventions import When
from .people import check_shared_limits, check_takes_groups, refuse_without_groups
from .population import Population

Values = dict[str, Any]  # of the parameters, with an array for each that differs by group


def after(values: Values, changes: Mapping[str, Any], groups: Sequence[str]) -> Values:
    """The parameters once these changes are made."""
    return values | {
        name: in_order(name, value, groups, elsewhere=values[name]) if isinstance(value, (tuple, Named)) else value
        for name, value in changes.items()
        if name not in OF_EVERY_MODEL
    }


def check_list(interventions: object) -> tuple[AnyIntervention, ...]:
    if interventions is None or (type(interventions) is tuple and not interventions):
        return ()
    if isinstance(interventions, AnyIntervention):
        return (interventions,)
    if isinstance(interventions, (str, Mapping)) or not isinstance(interventions, Iterable):
        raise InputError(f"interventions={shown(interventions)} is not a list: give a list of At, When and Follow.")
    checked: list[AnyIntervention] = []
    for item in interventions:
        if not isinstance(item, AnyIntervention):
            raise InputError(
                f"interventions holds {shown(item)}: give only seirc.At(...), seirc.When(...) and seirc.Follow(...)."
            )
        if len(checked) == limits.INTERVENTIONS:
            raise InputError(f"interventions has more than {limits.INTERVENTIONS:,} entries: give fewer.")
        checked.append(item)
    return tuple(checked)


def check_interventions(
    model: Model,
    items: tuple[AnyIntervention, ...],
    population: float | Population,
    day_of: Callable[[AnyIntervention], float],
    days: float,
) -> None:
    groups = population.groups if isinstance(population, Population) else ()
    regimes = [values := model._values_in(groups)]
    timed, late = [], []
    item: AnyIntervention
    try:
        for item in items:
            if (day := day_of(item)) > days:
                late.append(item)
            if not isinstance(item, When):
                timed.append((day, item))
            for changes in item._extremes():
                _check_changes(model, dict(changes), population)
            if groups:
                check_shared_limits(model, after(values, item.changes, groups))
        timed.sort(key=operator.itemgetter(0))
        next_days = [*(day for day, _ in timed[1:]), math.inf]
        for (day, item), next_day in zip(timed, next_days, strict=False):
            for changes in item._extremes() if isinstance(item, Follow) else ():
                model._check_in_groups(after(values, changes, groups), groups)
            values = after(values, item.changes, groups)
            if next_day > day:
                model._check_in_groups(values, groups)
                regimes.append(values)
    except InputError as error:
        raise InputError(f"In interventions, {item!r}: {error}") from None
    _check_thresholds(model, [item for item in items if isinstance(item, When)], regimes, groups)
    if late:
        others = f" and {len(late) - 1} more" if len(late) > 1 else ""
        checks.warn(f"{late[0]!r}{others} will not apply: the run ends on day {days:g}. Raise days=.")


def _check_changes(model: Model, changes: dict[str, Any], population: float | Population) -> None:
    for name in (DRIFT, *OF_IMPORTS):  # a plan finds where imports arrive
        changes.pop(name, None)
    if not isinstance(population, Population):
        refuse_without_groups(changes)
    elif CONTACTS in changes:
        check_takes_groups(model)
        for setting in [name for name in changes.pop(CONTACTS) if name not in population.settings][:1]:
            raise InputError(
                f"contacts names {shown(setting)}, which is no setting. {choices(setting, population.settings)}"
            )
    for name, value in model._checked(changes).items():
        if isinstance(value, str):
            raise InputError(f"{name} is the form of the model and cannot change in a run: set it on the model.")


def _check_thresholds(model: Model, thresholds: list[When], regimes: list[Values], groups: Sequence[str]) -> None:
    """Refuses a `When` that fits nothing else that could be in force. The engines catch unlucky orders."""
    fitted = regimes[0]  # what suited one is tried first for the next, as there may be very many of both
    for item in thresholds:
        following = (after(regimes[-1], other.changes, groups) for other in thresholds)
        for others in itertools.chain([fitted], regimes, following):
            try:
                model._check_together(after(others, item.changes, groups))
                fitted = others
                break
            except InputError as error:
                refusal = error
        else:
            raise InputError(f"In interventions, {item!r}: {refusal}")
