"""What either of a fit's two methods finds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.errors import InputError
from ...base.groups import split_name
from ...base.seeds import Seed
from ...engines.equations import solve
from ...models import Model
from ...results import Result
from ...setting.axes import with_values
from ...setting.setting import Setting
from ..inference.linear import one_blas_thread
from ..inference.posterior import Posterior
from ..inference.problem import ATOL, RTOL, Problem
from ..inference.sampling import linear_sample
from ..inference.weeks import Weeks
from . import search, uncertainty

_DRAWS = 4000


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
