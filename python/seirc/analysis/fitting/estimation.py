"""The public entry to fitting."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError
from ...base.groups import split_name
from ...base.resources import thread_count
from ...base.seeds import Seed, check_seed
from ...engines.equations import solve
from ...engines.plan import make_plan
from ...models import Model
from ...models.base import check_model
from ...setting.axes import with_values
from ...setting.interventions import At, When
from ...setting.people import check_population
from ...setting.population import Population
from ...setting.setting import check_setting
from .observations import by_day, check_observed
from .problem import ATOL, RTOL, Problem
from .result import Fit
from .unknowns import check_unknowns


def fit(
    model: Model,
    observed: Any,
    *,
    estimate: Iterable[str] | Mapping[str, Any],
    population: float | Population,
    initial: Mapping[str, Any],
    interventions: Iterable[At | When] = (),
    start: Any = None,
    days: float | None = None,
    step: float = 1,
    spans: Any = None,
    starts: int = 4,
    confidence: float = 0.95,
    seed: Seed = 0,
    threads: int | None = None,
) -> Fit:
    """Estimates parameters, parts of interventions and initial infections from observed counts.

    `observed` maps names to Series by date or day, or to arrays from day 0; one series alone is deaths. A running
    total such as "deaths" is given as new counts, and anything else, such as "hospitalized", as people on that day.
    With groups, a name may be one group's, "deaths[75+]", or have a DataFrame or a mapping with a series for each.
    A new count is compared with the model's sum over the days that it covers. `read_series` records those; for other
    series `spans` gives their number, for all counts, or by name as one number or one for each count.
    `estimate` lists names as `sweep` has them ("R0", "initial.I", "lockdown.d_q"), or maps them to (low, high).
    The values given are the first of `starts` searches, and `seed` places the others. The result runs for `days`,
    by default to the last count.
    """
    from . import search, uncertainty

    people = check_population(check_model(model), population, agents=False)
    counts = check_observed(model, people, observed, spans, start)
    last_day = max(int(series.days[-1]) for series in counts.values())
    days = last_day if days is None else checks.whole("days", days, 0, limits.DAYS)
    if days < last_day:
        raise InputError(f"days={days} ends before the last count, on day {last_day}: raise it, or cut the series.")
    setting = check_setting(
        model, population=population, initial=initial, days=days, start=start, interventions=interventions
    )
    if checks.positive("step", step) != 1:
        raise InputError(f"step={step:g} cannot be fitted, as counts cover whole days: give 1.")
    threads = thread_count(threads)
    starts, seed = checks.whole("starts", starts, 1, limits.STARTS), check_seed(seed)
    confidence = checks.number("confidence", confidence, 0.01, 0.9999)
    plan = make_plan(model, setting)
    unknowns = check_unknowns(estimate, model, setting, plan)
    problem = Problem(model, plan, unknowns, counts, threads)
    if len(problem.counts) <= len(unknowns):
        raise InputError(f"observed has {len(problem.counts)} counts for {len(unknowns)} unknowns: estimate fewer.")

    optimum = search.search(problem, starts, seed)
    values = {slot: float(value) for slot, value in problem.values(optimum.point).items()}
    fitted_model, fitted_setting = with_values(model, setting, values)
    result = solve(fitted_model, **fitted_setting, rtol=RTOL, atol=ATOL)

    for name in counts:
        if counts[name].values.any() and not result[name].any():
            cause = (
                "ifr or cfr"
                if split_name(name)[0] == "deaths" and {"ifr", "cfr"} & vars(model).keys()
                else "the initial cases, or the rate that gives them,"
            )
            raise InputError(f"observed has {name}, but {fitted_model} never has any: raise {cause} above 0.")

    covariance = uncertainty.covariance(problem, optimum, result)
    deviations = np.sqrt(np.diag(covariance).clip(math.ulp(0) ** 0.5))
    half_widths = statistics.NormalDist().inv_cdf((1 + confidence) / 2) * deviations
    correlation = covariance / np.outer(deviations, deviations)
    cautions = uncertainty.cautions(problem, optimum, half_widths, correlation)
    for caution in cautions:
        checks.warn(caution)

    names = [unknown.axis.name for unknown in unknowns]
    lows, highs = (problem.values(optimum.point + sign * half_widths).values() for sign in (-1, 1))
    given = estimate if isinstance(estimate, Mapping) else {}
    ranges = {one.axis.name: None if given.get(one.axis.name) is None else (one.low, one.high) for one in unknowns}
    data: dict[str, Any] = {"observed": {name: by_day(one, one.values, np.nan) for name, one in counts.items()}}
    if spans is not None or any((one.lengths > 1).any() for one in counts.values()):
        data["spans"] = {name: by_day(one, one.lengths, 1) for name, one in counts.items() if model._is_total(name)}
    search_options = {"starts": starts, "confidence": confidence, "seed": seed}
    return Fit(
        result,
        dict(zip(names, values.values(), strict=True)),
        {name: (float(low), float(high)) for name, low, high in zip(names, lows, highs, strict=True)},
        correlation,
        dict(zip(counts, optimum.dispersions.tolist(), strict=True)),
        optimum.log_likelihood,
        cautions,
        {"model": model, **data, "estimate": ranges, **setting, **search_options},
    )
