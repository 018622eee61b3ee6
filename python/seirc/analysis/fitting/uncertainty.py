"""How well the data fix the estimates."""

from __future__ import annotations

import numpy as np

from ...results import Result
from . import likelihood
from .chance import chance_covariance
from .problem import Problem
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

    reporting, weights = dispersion * mean**2, {}
    for index, (name, counts) in enumerate(problem.observed.items()):
        own, days = problem.series == index, counts.days
        weights[name] = np.zeros((days[-1] + 1, len(information)))
        weights[name][days] = scores[own]
        if problem.model._is_total(name):
            weights[name][np.maximum(days - counts.lengths, 0)] -= scores[own]
        if not problem.model._is_total(name) or not _follows_chance(problem):
            reporting[own] += mean[own]  # chance gives a total's increases their Poisson noise, but not a census
    scatter = scores.T @ (reporting[:, None] * scores)
    if _follows_chance(problem):
        scatter += chance_covariance(result, weights)

    scale = np.sqrt(np.diag(information) + 1 / _VAGUE)
    strengths, directions = np.linalg.eigh(information / np.outer(scale, scale))
    directions, resolved = directions / scale[:, None], strengths > _UNRESOLVED
    inverse = directions[:, resolved] / strengths[resolved] @ directions[:, resolved].T
    blind = directions[:, ~resolved] / np.linalg.norm(directions[:, ~resolved], axis=0)
    return inverse @ scatter @ inverse + _VAGUE * blind @ blind.T


def _follows_chance(problem: Problem) -> bool:
    return problem.plan.layout.size <= _MOST_EQUATIONS


def cautions(problem: Problem, optimum: Optimum, half_widths: np.ndarray, correlation: np.ndarray) -> list[str]:
    found = (
        [] if optimum.converged else ["The search stopped before it converged: give better first values, or ranges."]
    )
    if not _follows_chance(problem):
        found.append(
            f"With more than {_MOST_EQUATIONS:,} equations, the intervals leave out the luck of the early epidemic: "
            "take them as too narrow."
        )
    unknowns = problem.unknowns
    for index, unknown in enumerate(unknowns):
        name, value = unknown.axis.name, unknown.value(optimum.point[index])
        if unknown.is_vague(half_widths[index]):
            partners = [
                other.axis.name for other, link in zip(unknowns, correlation[index], strict=True) if abs(link) > 0.9
            ]
            if len(partners) > 1:
                listed = f"{', '.join(partners[:-1])} and {partners[-1]}"
                found.append(f"The data cannot tell {listed} apart: fix one of them, or add another series.")
            else:
                found.append(f"The data say little about {name}: fix it, or add another series.")
        elif min(abs(optimum.point[index] - bound) for bound in unknown.bounds) < 1e-3:
            found.append(f"{name}={value:.4g} is at an end of its range, so its interval is rough: check the model.")
    return list(dict.fromkeys(found))
