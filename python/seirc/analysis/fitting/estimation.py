"""The public entry to fitting."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ...base.resources import thread_count
from ...base.seeds import Seed, check_seed
from ...engines.plan import make_plan
from ...models import Model
from ...models.base import check_model
from ...models.cautions import with_caution
from ...setting.following import AnyIntervention
from ...setting.people import check_population
from ...setting.population import Population
from ...setting.replacing import warn_of_replaced
from ...setting.setting import check_setting
from ..inference.drift import check_length, with_drift
from ..inference.observations import Observed, by_day, placed, read_observed, spans_of
from ..inference.problem import Problem
from ..inference.quirks import with_zeros_held_over
from ..inference.reporting import Reporting, in_a_fit
from ..inference.unknowns import check_unknowns, unknowns_of_reports
from ..inference.weeks import Weeks
from .result import Fit


def fit(
    model: Model,
    observed: Any,
    *,
    estimate: Iterable[str] | Mapping[str, Any],
    population: float | Population,
    initial: Mapping[str, Any],
    interventions: Iterable[AnyIntervention] = (),
    start: Any = None,
    days: float | None = None,
    step: float = 1,
    spans: Any = None,
    reporting: Reporting | Mapping[str, Reporting] | None = None,
    drift: bool = False,
    starts: int = 4,
    confidence: float = 0.95,
    seed: Seed = 0,
    threads: int | None = None,
) -> Fit:
    """Estimates the parameters of `model`, parts of interventions and initial infections from observed counts.

    `observed` maps names to series by date, week, month or day, or to arrays from day 0; one series alone is deaths.
    It may be any library's table, with a column for each name and its dates as the index or a column. A running total
    such as "deaths" is given as new counts, and anything else, such as "hospitalized", as people on that day. With
    groups, a name may be one group's, "deaths[75+]", or have a DataFrame or a mapping with a series for each.

    A new count is compared with the model's sum over the days that it covers. `read_series` records those; for other
    series `spans` gives their number, for all counts, or by name as one number or one for each count. `reporting`, for
    all series or by name, gives or estimates the share reported, a delay, and days of the week.

    `estimate` lists names as `sweep` has them ("R0", "initial.I", "lockdown.d_q"), or maps them to (low, high). The
    values given are the first of `starts` searches, and `seed` places the others. With `drift`, a factor on
    transmission is estimated too, for each week, in one search. `confidence` is the level of the intervals.

    `population`, `initial`, `interventions` and `start` are as for `solve`, and `threads` as for `sweep`. The result
    runs for `days`, by default to the last count, and `step` must be 1.
    """
    from . import estimates

    model = with_caution(check_model(model), None)  # one from another fit is only a first guess here
    people = check_population(model, population, agents=False)
    drift, start = checks.flag("drift", drift), None if start is None else checks.date("start", start)
    series = read_observed(model, people, observed, spans, reporting)
    series = {name: _ready(name, one, spans_of(name, spans), drift) for name, one in series.items()}
    series = {name: one.with_weekdays() for name, one in placed(series, start, checks.warn).items()}
    last_day = max(int(one.counts.days[-1]) for one in series.values())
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
    listed = check_unknowns(estimate, model, setting, plan)
    warn_of_replaced([one.axis for one in listed], setting)
    unknowns = listed + unknowns_of_reports(series, {})
    if not unknowns and not drift:
        raise InputError(f"estimate={shown(estimate)} names nothing: give a list such as ['R0', 'initial.I'].")
    if (count := sum(len(one.counts.days) for one in series.values())) <= len(unknowns):
        raise InputError(f"observed has {count} counts for {len(unknowns)} unknowns: estimate fewer.")

    if drift:
        check_length(days)
        drifting, steps = with_drift(setting, weeks := Weeks(last_day, days))
        problem = Problem(make_plan(model, drifting), unknowns + steps, series, threads)
        found = estimates.by_posterior(problem, model, drifting, weeks, starts, seed)
    else:
        problem = Problem(plan, unknowns, series, threads)
        found = estimates.by_likelihood(problem, model, setting, starts, seed)

    given = estimate if isinstance(estimate, Mapping) else {}
    ranges = {one.axis.name: None if given.get(one.axis.name) is None else (one.low, one.high) for one in listed}
    arguments = {"model": model, **_data(series, spans), "estimate": ranges, **setting}
    arguments |= {"starts": starts, "confidence": confidence, "seed": seed} | ({"drift": True} if drift else {})
    if reporting is not None:
        arguments["reporting"] = reporting if isinstance(reporting, Reporting) else dict(reporting)
    return estimates.as_fit(found, problem, len(unknowns), arguments)


def _ready(name: str, observed: Observed, spans: object, drift: bool) -> Observed:
    """With weights for the days of the week, a day that never has a report is one whose weight is 0."""
    observed = dataclasses.replace(observed, reporting=in_a_fit(name, observed.reporting, drift and observed.is_total))
    if observed.is_total and spans is None and not observed.reporting.weekdays:
        return dataclasses.replace(observed, counts=with_zeros_held_over(observed.counts))
    return observed


def _data(series: Mapping[str, Observed], spans: object) -> dict[str, Any]:
    """As arguments that give the same counts again."""
    data = {"observed": {name: by_day(one.counts, one.counts.values, np.nan) for name, one in series.items()}}
    if spans is not None or any((one.counts.lengths > 1).any() for one in series.values()):
        data["spans"] = {
            name: by_day(one.counts, one.counts.lengths, 1) for name, one in series.items() if one.is_total
        }
    return data
