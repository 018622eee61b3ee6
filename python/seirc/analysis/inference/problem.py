"""The counts that a model expects, for many values of the unknowns at once."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ...engines.execution import execute
from ...engines.jobs import EquationJobs
from ...engines.plan import Plan
from ...setting.axes import Slot
from .observations import Observed
from .unknowns import OfReports, Unknown, values_of

RTOL, ATOL = 1e-8, 1e-7  # tight, as derivatives are differences of solves
_NUDGE = 1e-4
LEAST_MEAN = 1e-6  # keeps the likelihood finite for a count on a day when the model expects none


@dataclasses.dataclass
class Problem:
    """The observed series stand end to end in `counts`. A point is a coordinate for each unknown."""

    plan: Plan
    unknowns: list[Unknown]
    observed: dict[str, Observed]
    threads: int
    tolerances: tuple[float, float] = (RTOL, ATOL)

    def __post_init__(self) -> None:
        every = [one.counts for one in self.observed.values()]
        self.counts = np.concatenate([series.values for series in every])
        self.series = np.repeat(range(len(every)), [len(series.days) for series in every])
        self.lowest, self.highest = np.transpose([unknown.bounds for unknown in self.unknowns])

    def values(self, points: np.ndarray) -> dict[Slot, Any]:
        slots = (unknown.axis.slot for unknown in self.unknowns)
        return dict(zip(slots, values_of(self.unknowns, points).T, strict=True))

    def reported_at(self, point: np.ndarray) -> dict[str, Observed]:
        """With the shares and delays of this point."""
        observed = dict(self.observed)
        for slot, value in self.values(point).items():
            if isinstance(slot, OfReports):
                observed[slot.series] = observed[slot.series].reported(**{slot.field: float(value)})
        return observed

    def means(self, points: np.ndarray) -> np.ndarray:
        """[point, count], with NaN at points where the model cannot run."""
        means = np.full((len(points), len(self.counts)), np.nan)
        possible = self._have_room(points)
        if possible.any():
            values, sources = self.values(points[possible]), {one.source: 0 for one in self.observed.values()}
            varied = {slot: column for slot, column in values.items() if not isinstance(slot, OfReports)}
            jobs = EquationJobs(self.plan.vary(varied) if varied else self.plan, list(sources), *self.tolerances)
            output = execute(jobs, threads=self.threads, executor=None, progress=False)
            output.blank_failures()
            expected = []
            for name, one in self.observed.items():
                share, delay = (values.get(OfReports(name, field)) for field in ("share", "delay"))
                trend = one.trend(output.series(one.source), None if share is None else share[:, None], delay)
                expected.append(np.broadcast_to(one.expected(trend), (possible.sum(), len(one.counts.days))))
            means[possible] = np.concatenate(expected, axis=1) + LEAST_MEAN
        return means

    def by_series(self, point: np.ndarray) -> dict[str, np.ndarray]:
        means = self.means(point[None])[0]
        return {name: means[self.series == index] for index, name in enumerate(self.observed)}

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
