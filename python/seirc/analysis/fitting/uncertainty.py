"""How well the data fix the estimates."""

from __future__ import annotations

from typing import cast

import numpy as np

from ...results import Result
from ..inference import likelihood
from ..inference.observations import Observed
from ..inference.problem import Problem
from ..inference.reporting import delayed
from ..inference.unknowns import Unknown, values_of
from .chance import chance_covariance
from .search import Optimum

_UNRESOLVED = 1e-8  # an eigenvalue of the scaled information that is no more than the error of its derivatives
_MOST_EQUATIONS = 2500  # the effect of chance takes a dense factorisation of this size for each day
_VAGUE = 1e4  # the variance given to a coordinate of which the data say nothing


def covariance(problem: Problem, optimum: Optimum, result: Result) -> np.ndarray:
    """The sandwich estimate. The likelihood takes days to be independent, but an early run of luck moves them all."""
    mean, slopes = problem.slopes(optimum.point)
    dispersion = optimum.dispersions[problem.series]
    scores = slopes / likelihood.variance(mean, dispersion)[:, None]
    information = slopes.T @ scores

    reporting = dispersion * mean**2
    weights: dict[str, np.ndarray] = {}
    days = max(one.counts.days[-1] for one in problem.observed.values()) + 1
    for index, one in enumerate(problem.reported_at(optimum.point).values()):
        own = problem.series == index
        weights[one.source] = weights.get(one.source, 0) + _on_the_model(one, scores[own], days)
        # Chance gives a total's increases their Poisson noise, but not a census, nor the choice of who is reported.
        from_chance = one.is_total and _follows_chance(problem)
        reporting[own] += mean[own] * (max(1 - cast(float, one.reporting.share), 0) if from_chance else 1)
    scatter = scores.T @ (reporting[:, None] * scores)
    if _follows_chance(problem):
        scatter += chance_covariance(result, weights)

    scale = np.sqrt(np.diag(information) + 1 / _VAGUE)
    strengths, directions = np.linalg.eigh(information / np.outer(scale, scale))
    directions, resolved = directions / scale[:, None], strengths > _UNRESOLVED
    inverse = directions[:, resolved] / strengths[resolved] @ directions[:, resolved].T
    blind = directions[:, ~resolved] / np.linalg.norm(directions[:, ~resolved], axis=0)
    return inverse @ scatter @ inverse + _VAGUE * blind @ blind.T


def _on_the_model(observed: Observed, weights: np.ndarray, days: int) -> np.ndarray:
    """From weights on the counts, as [count, k], to those on the model's series that give the same sums."""
    counts, daily = observed.counts, np.zeros((days + 1, weights.shape[1]))
    daily[counts.days + 1] -= weights
    np.add.at(daily, np.maximum(counts.days - counts.lengths + 1, 0), weights)
    daily = daily.cumsum(axis=0)[:-1].T * observed.weekdays(days) * observed.reporting.share
    daily = delayed(daily[:, ::-1], observed.reporting.delay)[:, ::-1].T
    return -np.diff(daily, axis=0, append=0) if observed.is_total else daily


def _follows_chance(problem: Problem) -> bool:
    return problem.plan.layout.size <= _MOST_EQUATIONS


def omissions(problem: Problem) -> list[str]:
    said = (
        f"With more than {_MOST_EQUATIONS:,} equations, the intervals leave out the luck of the early epidemic: "
        "take them as too narrow."
    )
    return [] if _follows_chance(problem) else [said]


def cautions(unknowns: list[Unknown], point: np.ndarray, half_widths: np.ndarray, correlation: np.ndarray) -> list[str]:
    found = []
    for index, unknown in enumerate(unknowns):
        name, value = unknown.axis.name, values_of([unknown], point[index])[0]
        if unknown.is_vague(half_widths[index]):
            partners = [
                other.axis.name for other, link in zip(unknowns, correlation[index], strict=True) if abs(link) > 0.9
            ]
            if len(partners) > 1:
                listed = f"{', '.join(partners[:-1])} and {partners[-1]}"
                found.append(f"The data cannot tell {listed} apart: fix one of them, or add another series.")
            else:
                found.append(f"The data say little about {name}: fix it, or add another series.")
        elif min(abs(point[index] - bound) for bound in unknown.bounds) < 1e-3:
            found.append(f"{name}={value:.4g} is at an end of its range, so its interval is rough: check the model.")
    return list(dict.fromkeys(found))
