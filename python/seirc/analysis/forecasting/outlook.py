"""From a model, its counts and its unknowns to a forecast, whether `forecast` asks for one or a fit."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np

from ...base import checks, limits
from ...base.resources import check_output_size, thread_count
from ...base.seeds import Seed, check_seed
from ...engines.plan import make_plan
from ...files.series.spans import WEEK
from ...models import Model
from ...setting.axes import with_values
from ...setting.setting import Setting
from ..inference.drift import with_drift
from ..inference.observations import Observed, by_day
from ..inference.problem import Problem
from ..inference.quirks import Note
from ..inference.unknowns import Unknown
from ..inference.weeks import Weeks
from .futures import TOLERANCES, draw_futures
from .result import Forecast

_WEEKDAY_HALF_LIFE, _RECENT = 3 * WEEK, 8 * WEEK
_UNCONVERGED = "The search for the likeliest epidemic did not settle, so the forecast is rough: look at its plot()."
_ODD_WEEK = (
    "The last week of {} is far from the trend, and is taken mostly for a fault of reporting. If it is not complete, "
    "cut it off; if the change is real, name an intervention."
)


@dataclasses.dataclass(frozen=True)
class Outlook:
    """How far to look ahead, and how."""

    days: int
    draws: int
    seed: Seed
    threads: int

    @classmethod
    def checked(cls, days: object, draws: object, seed: object, threads: object) -> Outlook:
        days, draws = checks.whole("days", days, 1, limits.DRIFT_DAYS), checks.whole("draws", draws, 1, limits.DRAWS)
        return cls(days, draws, check_seed(seed), thread_count(threads))


def look_ahead(
    model: Model,
    setting: Setting,
    observed: Mapping[str, Observed],
    unknowns: list[Unknown],
    outlook: Outlook,
    note: Note,
    day_zero: int | None,
    cautions: Sequence[str] = (),
    drift: bool = True,
    level: bool = True,
) -> Forecast:
    """The setting ends with the forecast. Without a `level`, the drift starts from 1."""
    from ..inference.linear import one_blas_thread
    from ..inference.misfit import misses
    from ..inference.posterior import Posterior
    from ..inference.sampling import sample

    weeks = Weeks(today := int(setting.days) - outlook.days, int(setting.days))
    check_output_size(outlook.draws * weeks.last_day * (len(observed) + 8), "take fewer draws=")
    setting, drifts = with_drift(setting, weeks) if drift else (setting, [])
    observed = {name: one.with_weekdays(_WEEKDAY_HALF_LIFE) for name, one in observed.items()}
    plan = dataclasses.replace(make_plan(model, setting), times=setting.times[: today + 1])
    problem = Problem(plan, unknowns + drifts, observed, outlook.threads, TOLERANCES)
    random = np.random.default_rng(outlook.seed)
    with one_blas_thread():
        posterior = Posterior(problem, weeks, len(drifts), level)
        drawn = sample(posterior, outlook.draws, random)
    dispersions = {name: _recent_dispersion(observed[name], means) for name, means in posterior.fitted().items()}
    futures = draw_futures(problem, weeks, drawn, dispersions, random)

    remedy = "Check the population, the model and the reporting." if drift else "Fit it with drift=True."
    cautions = [*cautions, *misses(observed, posterior.fitted(of_shares_only=True), drift, remedy)]
    if not (posterior.converged and drawn.agrees):
        cautions.append(_UNCONVERGED)
    cautions += [_ODD_WEEK.format(name) for name in posterior.odd_last_weeks()[:1]]
    for caution in cautions:
        note(caution)
    central = {slot: float(value) for slot, value in problem.values(posterior.point).items()}
    ahead = Forecast(
        *with_values(model, setting, central),
        {
            name: one.reported(dispersion=dispersions[name]).reporting
            for name, one in problem.reported_at(posterior.point).items()
        },
        outlook.seed,
        cautions,
        {name: by_day(one.counts, one.counts.values, np.nan) for name, one in observed.items()},
        {name: by_day(one.counts, one.counts.lengths, 1) for name, one in observed.items()},
        today,
        day_zero,
        futures,
        _threads=outlook.threads,
    )
    return ahead._solved(note)


def _recent_dispersion(observed: Observed, fitted: np.ndarray) -> float:
    from ..inference.likelihood import best_dispersion

    recent = observed.counts.days > observed.counts.days[-1] - _RECENT
    return best_dispersion(observed.counts.values[recent], fitted[recent], observed.reporting.dispersion)
