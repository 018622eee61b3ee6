"""Draws from a posterior, each of them a solution of the model's equations that agrees with the counts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.errors import SolverError
from .posterior import Posterior

_SIZES = 16
_RECENT = 8  # weeks
_FEW = 5  # in a week, for which the normal approximation is poor
_CANDIDATES = 4
_CLOSE, _ASTRAY = 0.25, 1.0  # in deviations of a week's noise
_MOST_CORRECTIONS = 6


class Sample(NamedTuple):
    points: np.ndarray  # [draw, unknown]
    wander: np.ndarray  # [draw, series, week], as logs
    dispersions: np.ndarray  # [draw, series], of a week
    agrees: bool = True  # whether most draws could be brought near the counts


def linear_sample(posterior: Posterior, count: int, random: np.random.Generator) -> Sample:
    """From the normal approximation alone."""
    linear, pooled = posterior.linear, posterior.pooled
    means = np.exp(posterior.logs)
    sparse = (means < _FEW) & (pooled.week >= posterior.weeks.past - 2 * _RECENT)
    each = -(-count // _SIZES)
    causes, dispersions = [], []
    for sizes in linear.likely_sizes(_SIZES, random):
        normal = linear.at(sizes)
        drawn = normal.draw(each * _CANDIDATES if sparse.any() else each, random)
        if sparse.any():  # a zero rules out a large mean, but no small one
            logs = (drawn @ linear.effects[sparse].T - linear.effects[sparse] @ posterior.causes).clip(-30, 30)
            excess = (linear.trust * means)[sparse] * (np.expm1(logs) - logs - logs**2 / 2).clip(0)
            drawn = drawn[np.argsort(excess.sum(axis=1) - random.gumbel(size=len(drawn)))[:each]]
        causes.append(drawn)
        dispersions.append(np.tile(np.exp(2 * sizes[posterior.prior.first_noise :]), (each, 1)))
    order = random.permutation(each * _SIZES)[:count]
    return Sample(*posterior.split(np.vstack(causes)[order]), np.vstack(dispersions)[order])


def sample(posterior: Posterior, count: int, random: np.random.Generator) -> Sample:
    """A linear draw asks for certain weekly means. Its point is corrected until the equations give those."""
    points, wander, dispersions, _ = linear_sample(posterior, count, random)
    normal = posterior.linear.at(posterior.linear.sizes)
    gain = posterior.split(normal.response(np.eye(len(posterior.logs))))[0]
    wanted = posterior.logs + (points - posterior.around) @ posterior.slopes.T
    week = posterior.pooled.week
    weights = (week > week.max() - _RECENT) / (normal.noise + 0.01**2)
    weights /= np.count_nonzero(weights)

    def distances(errors: np.ndarray) -> np.ndarray:
        return np.nan_to_num(np.sqrt(errors**2 @ weights), nan=np.inf)

    errors = wanted - posterior.log_means(_bent(posterior, points))
    steps = np.ones((count, 1))
    for _ in range(_MOST_CORRECTIONS):
        open_ = np.flatnonzero((distances(errors) > _CLOSE) & ~np.isnan(errors[:, 0]))
        if not len(open_):
            break
        moved = points[open_] + steps[open_] * errors[open_] @ gain
        left = wanted[open_] - posterior.log_means(_bent(posterior, moved))
        better = distances(left) < distances(errors[open_])
        points[open_[better]], errors[open_[better]] = moved[better], left[better]
        steps[open_[~better]] /= 2

    far = distances(errors)
    if not np.isfinite(middle := np.median(far)):
        raise SolverError("Most draws could not be solved: solve the model alone to see why, or estimate less.")
    kept = np.resize(np.flatnonzero(far <= max(_ASTRAY, middle)), count)
    return Sample(_bent(posterior, points[kept]), wander[kept], dispersions[kept], bool(middle < 2 * _ASTRAY))


def _bent(posterior: Posterior, points: np.ndarray) -> np.ndarray:
    """Growth goes nearly as the root of transmission, so a draw is taken on that scale. It then needs less mending."""
    first = points.shape[1] - posterior.drifts
    centre = posterior.around[first:]
    return np.hstack([points[:, :first], centre + 2 * np.log((1 + (points[:, first:] - centre) / 2).clip(0.05))])
