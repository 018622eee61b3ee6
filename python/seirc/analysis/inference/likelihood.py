"""The negative binomial likelihood. A count with mean m has variance m + dispersion · m²."""

from __future__ import annotations

import numpy as np
from scipy import optimize, special

from .reporting import MOST_DISPERSION

_LEAST_DISPERSION = 1e-8
_LOG_DISPERSIONS = (np.log(_LEAST_DISPERSION), np.log(MOST_DISPERSION))


def variance(mean: np.ndarray, dispersion: np.ndarray) -> np.ndarray:
    return mean + dispersion * mean**2


def residuals(counts: np.ndarray, mean: np.ndarray, dispersion: np.ndarray) -> np.ndarray:
    """Deviance residuals: least squares on them is maximum likelihood."""
    size = 1 / dispersion
    half = special.kl_div(counts, mean) - special.kl_div(counts + size, mean + size)
    exact = np.sign(counts - mean) * np.sqrt(2 * np.maximum(half, 0))
    pearson = (counts - mean) / np.sqrt(variance(mean, dispersion))
    return np.where(np.abs(counts - mean) < 1e-5 * mean, pearson, exact)  # its limit, where the difference cancels


def residual_slopes(counts: np.ndarray, mean: np.ndarray, dispersion: np.ndarray) -> np.ndarray:
    """The derivative of each residual by its mean."""
    found, spread = residuals(counts, mean, dispersion), variance(mean, dispersion)
    return np.divide(mean - counts, spread * found, -1 / np.sqrt(spread), where=np.abs(found) > 1e-3)


def log_likelihood(counts: np.ndarray, mean: np.ndarray, dispersion: np.ndarray | float) -> float:
    """Written with the beta function, which takes counts that are not whole and stays exact near the Poisson limit."""
    size = 1 / dispersion
    ways = -special.betaln(counts + 1, size) - np.log(counts + size)
    return float((ways - size * np.log1p(mean / size) - counts * np.log1p(size / mean)).sum())


def best_dispersion(counts: np.ndarray, mean: np.ndarray, given: object) -> float:
    if isinstance(given, float):
        return max(given, _LEAST_DISPERSION)
    found = optimize.minimize_scalar(
        lambda log: -log_likelihood(counts, mean, np.exp(log)), bounds=_LOG_DISPERSIONS, method="bounded"
    )
    return min(float(np.exp(found.x)), MOST_DISPERSION)
