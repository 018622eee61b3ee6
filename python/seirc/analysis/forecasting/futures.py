"""The draws of a forecast, kept so that any policy can be run on the same ones."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.errors import SolverError
from ...engines.equations import RTOL
from ...engines.jobs import EquationJobs
from ...engines.plan import make_plan
from ...engines.sweeps import sweep
from ...files.series.spans import WEEK
from ...models import Model
from ...results import Result
from ...setting.axes import find_axes
from ...setting.interventions import At
from ...setting.replacing import Draws
from ...setting.setting import Setting
from ...storage import stored
from ..inference.observations import Observed
from ..inference.problem import Problem
from ..inference.reporting import ESTIMATE
from ..inference.unknowns import OfReports
from ..inference.weeks import Weeks
from ..reproducing import of_equations

if TYPE_CHECKING:
    from ..inference.sampling import Sample

TOLERANCES = RTOL, 1e-4  # those of a solve that starts from one case
_WORK_ON_R, _DRAWS_OF_R = 5_000_000, (20, 200)  # equations × days × draws; and the fewest and most draws
_WIDEST = 3  # beyond it, a gamma factor is nearly always 0


@stored
@dataclasses.dataclass
class Futures:
    """Every array has the draw first. `samples` are named as in a sweep, and the rest by their series."""

    samples: dict[str, np.ndarray]
    delays: dict[str, np.ndarray]  # where they were estimated
    shares: dict[str, np.ndarray]  # by week, with the wander
    scatter: dict[str, np.ndarray]  # the factor on the mean of each day ahead
    chances: dict[str, np.ndarray]  # the quantile of each day's count, given that mean

    def solve(self, model: Model, setting: Setting, today: int, keep: list[str], threads: int | None) -> Result:
        # With a stop on every day ahead, a policy leaves the solver's earlier steps, and so every count, as they were.
        stops = [At(day) for day in range(today, int(setting.days))]
        stopping = dataclasses.replace(setting, interventions=(*with_distinct_names(setting).interventions, *stops))
        how: Any = dict(zip(("rtol", "atol"), TOLERANCES, strict=True), threads=threads, progress=False)
        samples = self.samples or {f"interventions[{len(setting.interventions)}].time": np.array([today])}  # one solve
        solved = sweep(model, samples=Draws(samples), keep=keep, by_group=False, **stopping, **how)
        if solved.failures:
            raise SolverError(f"A draw of the forecast could not be solved. {solved.failures[0].message}")
        return solved

    def reproduction(self, model: Model, setting: Setting, threads: int | None, only_at: int | None) -> np.ndarray:
        """[draw, day], for as many of the draws as take a second or so."""
        plan = make_plan(model, setting := with_distinct_names(setting))
        if self.samples:
            draws = len(next(iter(self.samples.values())))
            count = int(np.clip(_WORK_ON_R // (plan.layout.size * len(plan.times)), *_DRAWS_OF_R))
            chosen = np.linspace(0, draws - 1, min(count, draws)).round().astype(int)
            axes = find_axes(model, setting, list(self.samples), "samples")
            plan = plan.vary({axis.slot: self.samples[axis.name][chosen] for axis in axes})
        return of_equations(EquationJobs(plan, None, *TOLERANCES), threads, only_at)

    def trend(self, name: str, observed: Observed, solved: Result, weeks: Weeks) -> np.ndarray:
        return observed.trend(solved[observed.source], weeks.by_day(self.shares[name]), self.delays.get(name))

    def reports(self, name: str, observed: Observed, trend: np.ndarray) -> np.ndarray:
        ahead = slice(-self.scatter[name].shape[1], None)
        means = trend[:, ahead] * observed.weekdays(trend.shape[1])[ahead] * self.scatter[name]
        return poisson_quantiles(self.chances[name], means)


def with_distinct_names(setting: Setting) -> Setting:
    """Of interventions with one name, only the first keeps it: that is the one which the samples may mean."""
    firsts = {item.name: item for item in reversed(setting.interventions)}
    own = (
        item if firsts[item.name] is item or not item.name else item._with(name=None) for item in setting.interventions
    )
    return dataclasses.replace(setting, interventions=tuple(own))


def draw_futures(
    problem: Problem, weeks: Weeks, drawn: Sample, of_a_count: Mapping[str, float], random: np.random.Generator
) -> Futures:
    """`of_a_count` has the dispersions of single counts."""
    points, wander, dispersions, _ = drawn
    values, futures = problem.values(points), Futures({}, {}, {}, {}, {})
    for unknown in problem.unknowns:
        if not isinstance(unknown.axis.slot, OfReports):
            futures.samples[unknown.axis.name] = values[unknown.axis.slot]
    for index, (name, one) in enumerate(problem.observed.items()):
        if OfReports(name, "delay") in values:
            futures.delays[name] = values[OfReports(name, "delay")]
        share: Any = values.get(OfReports(name, "share"), one.reporting.share)
        futures.shares[name] = np.reshape(share, (-1, 1)) * np.exp(wander[:, index])
        futures.scatter[name] = _scatter(one, of_a_count[name], dispersions[:, index], weeks, random)
        futures.chances[name] = random.uniform(1e-12, 1 - 1e-12, futures.scatter[name].shape)
    return futures


def _scatter(
    observed: Observed, of_a_count: float, weekly: np.ndarray, weeks: Weeks, random: np.random.Generator
) -> np.ndarray:
    """A factor for each week, and factors for its days that only move reports among them."""
    from ..inference.linear import NOISE_FREEDOM

    def gamma(dispersion: np.ndarray | float, shape: tuple[int, ...]) -> np.ndarray:
        dispersion = np.maximum(dispersion, 1e-12)
        return random.gamma(1 / dispersion, dispersion, shape)

    shape, days = (len(weekly), weeks.count - weeks.past, WEEK), weeks.last_day - weeks.today
    daily = of_a_count * observed.counts.lengths[-WEEK:].mean()
    if observed.reporting.dispersion != ESTIMATE:
        return gamma(daily, (len(weekly), days))
    factors = gamma(min(daily, _WIDEST), shape) + 1e-9
    factors /= np.average(factors, 2, observed.weekdays(weeks.today + 1 + WEEK)[-WEEK:], keepdims=True)
    weekly = weekly[:, None, None] * NOISE_FREEDOM / random.chisquare(NOISE_FREEDOM, (*shape[:2], 1))
    return (factors * gamma(weekly.clip(0, _WIDEST), weekly.shape)).reshape(len(weekly), -1)[:, :days]


def poisson_quantiles(chances: np.ndarray, means: np.ndarray) -> np.ndarray:
    """As scipy.stats.poisson.ppf, many times as fast: from a normal approximation, it steps to the exact count."""
    from scipy.special import ndtri, pdtr

    shape, chances, means = means.shape, chances.ravel(), means.ravel()
    normal = ndtri(chances)
    counts = np.floor(means + np.sqrt(means) * normal + (normal**2 - 1) / 6 * means.clip(0, 1) + 0.5).clip(0)
    low = np.arange(len(counts))
    while len(low := low[pdtr(counts[low], means[low]) < chances[low]]):
        counts[low] += 1
    high = np.arange(len(counts))
    while len(high := high[pdtr(counts[high] - 1, means[high]) >= chances[high]]):  # which is NaN below 0
        counts[high] -= 1
    return counts.astype(np.int64).reshape(shape)
