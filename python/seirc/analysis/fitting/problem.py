"""The counts that a model expects, for many values of the unknowns at once."""

from __future__ import annotations

import dataclasses

import numpy as np

from ...engines.execution import execute
from ...engines.jobs import EquationJobs
from ...engines.plan import Plan
from ...files.series.counts import Counts
from ...models import Model
from ...setting.axes import Slot
from .unknowns import Unknown

RTOL, ATOL = 1e-8, 1e-7  # tight, as derivatives are differences of solves
_NUDGE = 1e-4
_LEAST_MEAN = 1e-6  # keeps the likelihood finite for a count on a day when the model expects none


@dataclasses.dataclass
class Problem:
    """The observed series stand end to end in `counts`. A point is a coordinate for each unknown."""

    model: Model
    plan: Plan
    unknowns: list[Unknown]
    observed: dict[str, Counts]
    threads: int

    def __post_init__(self) -> None:
        self.counts = np.concatenate([series.values for series in self.observed.values()])
        self.series = np.repeat(range(len(self.observed)), [len(series.days) for series in self.observed.values()])
        self.lowest, self.highest = np.transpose([unknown.bounds for unknown in self.unknowns])

    def values(self, points: np.ndarray) -> dict[Slot, np.ndarray]:
        return {
            unknown.axis.slot: unknown.value(column) for unknown, column in zip(self.unknowns, points.T, strict=True)
        }

    def means(self, points: np.ndarray) -> np.ndarray:
        """[point, count], with NaN at points where the model cannot run."""
        means = np.full((len(points), len(self.counts)), np.nan)
        possible = self._have_room(points)
        if possible.any():
            jobs = EquationJobs(self.plan.vary(self.values(points[possible])), list(self.observed), RTOL, ATOL)
            output = execute(jobs, threads=self.threads, executor=None, progress=False)
            output.blank_failures()
            expected = [
                expected_counts(self.model, name, output.series(name), one.days, one.lengths)
                for name, one in self.observed.items()
            ]
            means[possible] = np.concatenate(expected, axis=1) + _LEAST_MEAN
        return means

    def slopes(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The means, and their derivatives as [count, unknown]. Differences are central where both sides can run."""
        nudges = _NUDGE * np.eye(len(point))
        points = np.vstack([point, point + nudges, point - nudges]).clip(self.lowest, self.highest)
        means = self.means(points)
        failed = np.isnan(means[:, 0])
        points[failed], means[failed] = point, means[0]
        up, down = slice(1, len(point) + 1), slice(len(point) + 1, None)
        widths = np.diag(points[up] - points[down])
        return means[0], (means[up] - means[down]).T / np.where(widths > 0, widths, np.inf)

    def _have_room(self, points: np.ndarray) -> np.ndarray:
        placed, population = self.plan.people(self.values(points))
        return np.broadcast_to((placed <= population).all(axis=0), len(points))


def expected_counts(model: Model, name: str, series: np.ndarray, days: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """A running total's increase over each span, and for anything else the people on its last day."""
    before = series[..., np.maximum(days - lengths, 0)] if model._is_total(name) else 0
    return np.maximum(series[..., days] - before, 0)
