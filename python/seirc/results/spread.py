"""Where infections happened, and who infected whom."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError
from ..models.base import infections_in
from ..setting.networks import Wiring
from ..setting.population import Population
from .output import INFECTED, PERSON, REMOVED, RUN, SETTING
from .summary import Summary

if TYPE_CHECKING:
    import pandas as pd

    from .result import Result

_UNFINISHED = 0.05  # the share of households beyond which they lower the rate enough to matter


def _population(result: Result, purpose: str) -> tuple[Population, Wiring]:
    if not isinstance(population := result.setting.population, Population):
        raise InputError(f"{purpose} needs networks, and population= was a number: give a seirc.Population.")
    return population, population._wired(purpose)


def _cases(result: Result, purpose: str) -> np.ndarray:
    if result._output.cases is None:
        raise InputError(f"{purpose} needs a line list, and this result has none: simulate with line_list=True.")
    return result._output.cases


def infection_shares(result: Result) -> Summary:
    settings = _population(result, "infection_shares")[0].settings
    counts = np.array([result[infections_in(name)][..., -1] for name in settings], float)
    with np.errstate(invalid="ignore"):
        shares = counts / counts.sum(axis=0)
    return Summary(zip(settings, shares if result.axes else shares.tolist(), strict=True))


def secondary_attack_rate(result: Result, network: object, until: object, by_size: bool) -> Any:
    import pandas as pd

    population, wiring = _population(result, "secondary_attack_rate")
    name, rows = wiring.of_cliques(network), _cases(result, "secondary_attack_rate")
    household, size = wiring.cliques_of(name, rows[:, PERSON].astype(np.int64))
    cases = pd.DataFrame(
        {
            "run": rows[:, RUN],
            "household": household,
            "size": size,
            "person": rows[:, PERSON],
            "day": np.nan_to_num(rows[:, INFECTED]),
            "first": np.isnan(rows[:, INFECTED]),
            "at_home": rows[:, SETTING] == population.settings.index(name),
            "open": np.isnan(rows[:, REMOVED]),
        }
    )[size > 1].drop_duplicates(["run", "household", "person"])
    homes = cases.groupby(["run", "household"]).agg(
        {"size": "first", "day": "min", "first": "sum", "at_home": "sum", "open": "any"}
    )
    homes["contacts"] = homes["size"] - homes["first"].clip(lower=1)
    homes = homes[(homes["day"] <= _last_day(result, until)) & (homes["contacts"] > 0)]
    if homes["open"].mean() > _UNFINISHED:
        checks.warn(
            f"{homes['open'].mean():.0%} of the households still have a case on the last day, so the rate is too "
            "low: give until=, the last day on which a household's first case counts, or run for longer."
        )
    if not by_size:
        return float(homes["at_home"].sum() / homes["contacts"].sum()) if len(homes) else math.nan
    sums = homes.groupby("size")[["at_home", "contacts"]].sum()
    return (sums["at_home"] / sums["contacts"]).rename("secondary_attack_rate")


def tree_of(result: Result, run: object, until: object) -> pd.DataFrame:
    """The rows of the line list that a picture shows."""
    _cases(result, "plot_tree")
    cases, number = result.line_list, checks.whole("run", run, 0, result.axes.get("run", 1) - 1)
    assert cases is not None
    cases = cases[(cases["run"] == number) & (cases["infected"].fillna(0) <= _last_day(result, until))]
    if not len(cases):
        raise InputError(f"run={number} has no cases to draw: choose another, or start some in initial=.")
    if len(cases) > limits.TREE_CASES:
        day = cases["infected"].iloc[limits.TREE_CASES]
        remedy = "start with fewer" if np.isnan(day) else f"give until={math.floor(100 * day) / 100:g} or earlier"
        raise InputError(f"run={number} has {len(cases):,} cases, and a tree shows {limits.TREE_CASES:,}: {remedy}.")
    return cases


def _last_day(result: Result, until: object) -> float:
    if until is None:
        return math.inf
    return (
        result.setting.to_day(checks.date("until", until))
        if checks.is_date(until)
        else checks.number("until", until, 0)
    )
