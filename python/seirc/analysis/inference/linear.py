"""The log of the weekly counts as a linear function of the causes, in which everything is normal and has a formula."""

from __future__ import annotations

import contextlib
import dataclasses
import functools

import numpy as np
from scipy import linalg, optimize, special
from threadpoolctl import ThreadpoolController

from .prior import FIRST_OF_SERIES, SWAY, WALK, Prior

NOISE_FREEDOM = 4  # a week's noise is Student's t, so that no one week can throw the fit
_LONGEST_STEP = 0.5
_SIZES_TRIED = np.linspace(-2, 1.5, 11)


_libraries = functools.cache(ThreadpoolController)


def one_blas_thread() -> contextlib.AbstractContextManager[object]:
    """These matrices are small, and idle BLAS threads spin on the cores that the solves need."""
    return _libraries().limit(limits=1, user_api="blas")


@dataclasses.dataclass
class Linear:
    """`targets` = `effects` @ causes + noise. Sizes are logs, and `scales` multiply the causes' variances.

    A week's noise has the variance (`counting` + `exposures` · its series' dispersion) / `trust`.
    """

    prior: Prior
    series: np.ndarray
    exposures: np.ndarray
    sizes: np.ndarray
    scales: np.ndarray
    trust: np.ndarray
    effects: np.ndarray = dataclasses.field(init=False)  # [week of a series, cause]
    targets: np.ndarray = dataclasses.field(init=False)
    counting: np.ndarray = dataclasses.field(init=False)

    def at(self, sizes: np.ndarray) -> Normal:
        return Normal(self, sizes)

    def dispersions(self, sizes: np.ndarray) -> np.ndarray:
        return self.exposures * np.exp(2 * sizes[self.prior.first_noise + self.series])

    def refine(self) -> tuple[np.ndarray, np.ndarray]:
        """A step towards the likeliest sizes and scales. Returns each week's noise as estimated, and its variance."""
        prior, normal = self.prior, self.at(self.sizes)
        inverse = normal.solve(np.eye(len(self.targets)))
        surprises = inverse @ normal.errors
        pulls, grips = surprises @ self.effects, np.einsum("ij,ij->j", inverse @ self.effects, self.effects)

        own_noise = self.dispersions(self.sizes) / self.trust
        owners = np.concatenate([prior.size_of, prior.first_noise + self.series])
        learnt = np.concatenate([normal.variances * grips, own_noise * inverse.diagonal()])
        found = np.concatenate([pulls * (normal.variances * pulls + normal.means), own_noise * surprises**2])
        slope = np.bincount(owners, found - learnt) + prior.pull(self.sizes) * (prior.usual - self.sizes)
        curvature = 2 * np.bincount(owners, learnt) + prior.pull(self.sizes)
        curvature[SWAY] += (normal.means**2 * grips).sum()
        self.sizes = self.sizes + prior.is_free * (slope / curvature).clip(-_LONGEST_STEP, _LONGEST_STEP)

        free = np.isfinite(prior.freedoms)
        squares = self.scales * (1 + normal.variances * (pulls**2 - grips))
        self.scales[free] = (prior.freedoms[free] + squares[free].clip(1e-6)) / (prior.freedoms[free] + 1)
        return normal.noise * surprises, normal.noise * (1 - normal.noise * inverse.diagonal())

    def likely_sizes(self, count: int, random: np.random.Generator) -> np.ndarray:
        """[draw, size]: a Latin hypercube of the posterior along each of four lines through its mode."""
        prior, places = self.prior, np.arange(len(self.sizes))
        kinds = np.select([places >= prior.first_noise, places >= FIRST_OF_SERIES], [-2, -1], places)
        drawn = np.tile(self.sizes, (count, 1))
        for kind in (WALK, SWAY, -1, -2):
            line = (kinds == kind) & prior.is_free
            logs = np.array([self.at(self.sizes + step * line).log_density for step in _SIZES_TRIED])
            steps = np.linspace(_SIZES_TRIED[0], _SIZES_TRIED[-1], 100)
            chances = np.exp(np.interp(steps, _SIZES_TRIED, logs - logs.max())).cumsum()
            chosen = np.interp((random.permutation(count) + 0.5) / count, chances / chances[-1], steps)
            drawn += np.outer(chosen, line)
        return drawn


class Normal:
    """The posterior of the causes, given the sizes."""

    def __init__(self, linear: Linear, sizes: np.ndarray) -> None:
        self._linear, self._sizes = linear, sizes
        deviations = np.exp(sizes)[linear.prior.size_of]
        self.means, self.variances = linear.prior.means * deviations, linear.scales * deviations**2
        self.noise = (linear.counting + linear.dispersions(sizes)) / linear.trust
        self._spread = linear.effects * self.variances
        covariance = self._spread @ linear.effects.T
        covariance[np.diag_indices_from(covariance)] += self.noise + 1e-12 * covariance.diagonal()
        self._factor = linalg.cho_factor(covariance, overwrite_a=True, check_finite=False)
        self.errors = linear.targets - linear.effects @ self.means

    def solve(self, sides: np.ndarray) -> np.ndarray:
        return linalg.cho_solve(self._factor, sides, check_finite=False)

    def response(self, errors: np.ndarray) -> np.ndarray:
        """How far the causes move to explain these, which are [..., week of a series]."""
        return self.solve(errors.T).T @ self._spread

    @property
    def mode(self) -> np.ndarray:
        """Within the ranges."""
        mode, (low, high) = self._free_mode, self._linear.prior.ranges
        own = mode[: len(low)]
        if ((low <= own) & (own <= high)).all():
            return mode
        rows = self._covariances()
        whitening = np.linalg.inv(np.linalg.cholesky(rows[:, : len(own)]))
        nearest = optimize.lsq_linear(whitening, whitening @ own, (low, high), method="bvls").x
        return mode + (nearest - own) @ whitening.T @ whitening @ rows

    @property
    def log_density(self) -> float:
        """Of the sizes."""
        evidence = -self.errors @ self.solve(self.errors) / 2 - np.log(self._factor[0].diagonal()).sum()
        return evidence + self._linear.prior.log_density(self._sizes)

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Draws from the prior, each moved to agree with the counts."""
        causes = self._linear.prior.standard(count, random) * np.sqrt(self.variances)
        noise = random.standard_normal((count, len(self.noise))) * np.sqrt(self.noise)
        causes += self.means + self.response(self.errors - causes @ self._linear.effects.T - noise)
        low, high = self._linear.prior.ranges
        own = causes[:, : len(low)]
        return causes if ((low <= own) & (own <= high)).all() else self._into_ranges(causes)

    @property
    def _free_mode(self) -> np.ndarray:
        return self.means + self.response(self.errors)

    def _covariances(self) -> np.ndarray:
        """Of each cause that has a range, with every cause."""
        own = self._linear.prior.ranges.shape[1]
        rows = np.eye(own, len(self.means)) * self.variances - self.response(self._spread[:, :own].T)
        return rows + 1e-9 * np.eye(*rows.shape) * self.variances  # rounding must not take a variance to 0

    def _into_ranges(self, causes: np.ndarray) -> np.ndarray:
        """In turn, each moves to its own quantile of its truncated distribution, and all the others make up for it."""
        from scipy.stats import truncnorm

        rows, ranges = self._covariances(), self._linear.prior.ranges
        means = np.tile(self._free_mode[: len(rows)], (len(causes), 1))
        for own, ends in enumerate(ranges.T):
            deviation, following = np.sqrt(rows[own, own]), rows[own] / rows[own, own]
            chances = special.ndtr((causes[:, own] - means[:, own]) / deviation).clip(1e-9, 1 - 1e-9)
            away = deviation * truncnorm.ppf(chances, *(ends[:, None] - means[:, own]) / deviation)
            causes += np.outer(means[:, own] + away - causes[:, own], following)
            means += np.outer(away, following[: len(rows)])
            rows = rows - np.outer(following[: len(rows)], rows[own])
        return causes
