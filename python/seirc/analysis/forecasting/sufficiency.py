"""Whether counts can be forecast from. Each check refuses them, or returns any cautions."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import cast

import numpy as np

from ...base.errors import InputError
from ...base.groups import split_name
from ...engines.head_starts import collecting_misses
from ...engines.sweeps import sweep
from ...files.series.spans import WEEK
from ...models import SEIRC, Model
from ...models.parameters import DRIFT, OF_IMPORTS
from ...setting.interventions import At
from ...setting.setting import Setting
from ..inference.observations import Observed
from ..inference.reporting import ESTIMATE, Reporting

_FEWEST_DAYS, _FEW_COUNTS = 2 * WEEK, 10
_NEARLY_ALL = 0.7
_UNEVEN = 4
_FACTORS_TRIED = 2.0 ** np.arange(-1, 7)


def check_enough(observed: Mapping[str, Observed]) -> list[str]:
    every = [one.counts for one in observed.values()]
    days = max(int(each.days[-1] - each.days[0] + each.lengths[0]) for each in every)
    if days < _FEWEST_DAYS or max(len(each.days) for each in every) < 2:
        raise InputError(
            f"observed has {max(len(each.days) for each in every)} counts over {days} days, which show no trend: give "
            f"at least two, over {_FEWEST_DAYS} days, with any zeros that came first."
        )
    total = sum(each.values.sum() for each in every)
    said = f"The counts add up to only {total:g}, so the forecast rests on its assumptions."
    return [said] if total < _FEW_COUNTS else []


def check_deaths_by_group(reporting: Mapping[str, Reporting]) -> list[str]:
    """One group's deaths set the scale of the epidemic, which is then as wrong as that group's cfr."""
    shares = {name: cast(float, each.share) for name, each in reporting.items() if split_name(name)[0] == "deaths"}
    if not shares or max(shares.values()) < _UNEVEN * min(shares.values()):
        return []
    least, most = min(shares, key=shares.__getitem__), max(shares, key=shares.__getitem__)
    return [
        f"For each of {least}, there are {shares[most] / shares[least]:.2g} times as many {most} as the model has, so "
        "it may be far wrong about how many are immune: give it a cfr for each group, or forecast their sum."
    ]


def check_within_reach(model: Model, setting: Setting, observed: Mapping[str, Observed], threads: int) -> list[str]:
    """No drift can give more deaths than there are people to die. Near that, an illustrative cfr decides much."""
    fixed = {name: one for name, one in observed.items() if one.is_total and one.reporting.share != ESTIMATE}
    if not fixed:
        return []
    # An epidemic of everyone would leave nobody to import.
    local = [item for item in setting.interventions if item.changes.keys().isdisjoint(OF_IMPORTS)]
    steady = dataclasses.replace(setting, interventions=(At(0, transmission_drift=1), *local), step=setting.days)
    keep = [one.source for one in fixed.values()]
    grid = {f"interventions[0].{DRIFT}": _FACTORS_TRIED}
    with collecting_misses():  # these epidemics are only trials
        solved = sweep(model, grid=grid, keep=keep, **steady, threads=threads, progress=False)
    cautions = []
    for name, one in fixed.items():
        most, total = np.nanmax(solved[one.source][:, -1]) * one.reporting.share, one.counts.values.sum()
        if total > 1.1 * most + 4 * most**0.5:
            raise InputError(
                f"observed[{name!r}] adds up to {total:,.0f}, but {model} among {setting.people:,.0f} people can give "
                f"only {most:,.0f}. Check the population and that the counts are new ones; or give a model with more, "
                "as by a higher cfr or ifr, or by waning immunity."
            )
        if model == SEIRC() and one.source == "deaths" and total > _NEARLY_ALL * most:
            cautions.append(
                f"At the default cfr, these deaths mean that {min(total / most, 1):.0%} have been infected, so the "
                "forecast leans on their immunity. If that is too many, give model=seirc.SEIRC(cfr=...)."
            )
    return cautions
