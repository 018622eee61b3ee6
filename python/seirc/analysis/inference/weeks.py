"""Weeks that end on the day of the last count. Transmission steps at their ends, and counts are pooled within them."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping

import numpy as np

from ...files.series.spans import WEEK
from .observations import Observed


@dataclasses.dataclass(frozen=True)
class Weeks:
    today: int
    last_day: int

    def of(self, day: np.ndarray | int) -> np.ndarray:
        """The first week may be short."""
        return np.maximum((day - 1 + -self.today % WEEK) // WEEK, 0)

    @functools.cached_property
    def count(self) -> int:
        return int(self.of(self.last_day)) + 1

    @property
    def past(self) -> int:
        return int(self.of(self.today)) + 1

    @property
    def starts(self) -> np.ndarray:
        return (WEEK * np.arange(self.count) - -self.today % WEEK).clip(0)

    def by_day(self, weekly: np.ndarray) -> np.ndarray:
        """From [..., week] to [..., day], along straight lines between the weeks' middles."""
        place = ((np.arange(self.last_day + 1) + -self.today % WEEK - 4) / WEEK).clip(0, self.count - 1)
        before = place.astype(int)
        after, part = np.minimum(before + 1, self.count - 1), place - before
        return weekly[..., before] * (1 - part) + weekly[..., after] * part


class Pooled:
    """A week's counts as one: their sum, or a census's mean. However reports move between days, little moves out."""

    def __init__(self, observed: Mapping[str, Observed], weeks: Weeks) -> None:
        every = list(observed.values())
        series = np.repeat(range(len(every)), [len(one.counts.days) for one in every])
        week = weeks.of(np.concatenate([one.counts.days for one in every]))
        self._firsts = np.flatnonzero(np.diff(series * weeks.count + week, prepend=-1))
        self.series, self.week = series[self._firsts], week[self._firsts]
        self.entries = np.diff(self._firsts, append=len(series))
        self.days = np.add.reduceat(np.concatenate([one.counts.lengths for one in every]), self._firsts)
        middles = np.concatenate([one.counts.days - (one.counts.lengths - 1) / 2 for one in every])
        self.middles = np.add.reduceat(middles, self._firsts) / self.entries
        self._divisors = np.where(np.array([one.is_total for one in every])[self.series], 1, self.entries)
        self.counts = self(np.concatenate([one.counts.values for one in every]))

    def __call__(self, by_count: np.ndarray) -> np.ndarray:
        return np.add.reduceat(by_count, self._firsts, axis=-1) / self._divisors

    @property
    def a_day(self) -> np.ndarray:
        return self.counts * self._divisors / self.days
