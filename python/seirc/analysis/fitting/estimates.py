"""A fit's two methods, and the way from what either finds to a `Fit`."""

from __future__ import annotations

import math
import statistics
from typing import Any, NamedTuple

import numpy as np

from ...base import checks
from ...base.errors import InputError
from ...base.groups import split_name
from ...base.seeds import Seed
from ...engines.equations import solve
from ...models import Model
from ...results import Result
from ...setting.axes import with_values
from ...setting.setting import Setting
from ..inference.likelihood import best_dispersion, log_likelihood
from ..inference.linear import one_blas_thread
from ..inference.misfit import misses
from ..inference.posterior import Posterior
from ..inference.problem import ATOL, RTOL, Problem
from ..inference.sampling import linear_sample
from ..inference.unknowns import values_of
from ..inference.weeks import Weeks
from . import search, uncertainty
from .result import Fit

_DRAWS = 4000
_UNCONVERGED = "The search stopped before it converged: give better first values, or ranges."


class Estimates(NamedTuple):
    point: np.ndarray
    result: Result
    covariance: np.ndarray
    converged: bool
    means: dict[str, np.ndarray]  # of each count
    wander: dict[str, np.ndarray]  # by day, of each estimated share
    doubts: list[str]


def by_likelihood(problem: Problem, model: Model, setting: Setting, starts: int, seed: Seed) -> Estimates:
    optimum = search.search(problem, starts, seed)
    result = _solved(problem, model, setting, optimum.point)
    covariance, means = uncertainty.covariance(problem, optimum, result), problem.by_series(optimum.point)
    return Estimates(optimum.point, result, covariance, optimum.converged, means, {}, uncertainty.omissions(problem))


def by_posterior(problem: Problem, model: Model, setting: Setting, weeks: Weeks, starts: int, seed: Seed) -> Estimates:
    with one_blas_thread():
        posterior = Posterior(problem, weeks, weeks.count, level=False, starts=starts)
        covariance = np.atleast_2d(np.cov(linear_sample(posterior, _DRAWS, np.random.default_rng(seed)).points.T))
    result = _solved(problem, model, setting, posterior.point)
    means, wander = posterior.fitted(of_shares_only=True), posterior.wander_by_day(of_shares_only=True)
    return Estimates(posterior.point, result, covariance, posterior.converged, means, wander, [])


def as_fit(found: Estimates, problem: Problem, own: int, arguments: dict[str, Any]) -> Fit:
    """The unknowns after the first `own` are the drift."""
    unknowns, series, drift = problem.unknowns[:own], problem.observed, own < len(problem.unknowns)
    deviations = np.sqrt(np.diag(found.covariance).clip(math.ulp(0) ** 0.5))
    half_widths = statistics.NormalDist().inv_cdf((1 + arguments["confidence"]) / 2) * deviations
    correlation = (found.covariance / np.outer(deviations, deviations))[:own, :own]
    cautions = [_UNCONVERGED] * (not found.converged) + found.doubts
    cautions += uncertainty.cautions(unknowns, found.point, half_widths, correlation)
    remedy = "change the model or its reporting" if drift else "estimate more, or give drift=True"
    cautions += misses(series, found.means, drift, f"Look at plot_residuals(), and {remedy}.")
    for caution in cautions:
        checks.warn(caution)

    table = values_of(problem.unknowns, found.point + np.outer([0, -1, 1], half_widths)).T
    rows = {unknown.axis.name: row for unknown, row in zip(unknowns, table[:own].tolist(), strict=True)}
    counts = {name: (one.counts.values, found.means[name]) for name, one in series.items()}
    dispersions = {name: best_dispersion(*counts[name], one.reporting.dispersion) for name, one in series.items()}
    reported = problem.reported_at(found.point)
    return Fit(
        found.result,
        {name: value for name, (value, _, _) in rows.items()},
        {name: (low, high) for name, (_, low, high) in rows.items()},
        correlation,
        dispersions,
        sum(log_likelihood(*counts[name], dispersions[name]) for name in series),
        cautions,
        arguments,
        {name: one.reported(dispersion=dispersions[name]).reporting for name, one in reported.items()},
        table[own:] if drift else None,
        found.wander,
    )


def _solved(problem: Problem, model: Model, setting: Setting, point: np.ndarray) -> Result:
    model, setting = with_values(model, setting, {slot: float(each) for slot, each in problem.values(point).items()})
    result = solve(model, **setting, rtol=RTOL, atol=ATOL)
    for name, one in problem.observed.items():
        if one.counts.values.any() and not result[one.source].any():
            cause = (
                "ifr or cfr"
                if split_name(one.source)[0] == "deaths" and {"ifr", "cfr"} & vars(model).keys()
                else "the initial cases, or the rate that gives them,"
            )
            raise InputError(f"observed has {name}, but {model} never has any: raise {cause} above 0.")
    return result
