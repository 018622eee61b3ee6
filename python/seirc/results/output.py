"""What an engine hands back."""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Mapping

import numpy as np

from ..storage import stored

Columns = Mapping[str, tuple[int, ...]]

JOB, EVENT_DAY, INTERVENTION = range(3)  # the columns of `events`, and of `alarms`
NOBODY_TO_IMPORT, CASES_DIED_OUT, BELOW_ZERO = -1, -2, -3  # the alarms that are not a model's own
# Of `endings`, which may lack the last three.
FAILURE, LAST_DAY, STEPS, REJECTIONS, EVALUATIONS, CULPRIT, IMPLICIT_STEPS, STOPPED = range(8)
# The core's codes of failure.
TOO_STIFF, CHATTER, IMPOSSIBLE_RATES, OUT_OF_MEMORY, TOO_BUSY, BACKWARD_TRACING, TOO_LARGE_TO_FACTOR = range(1, 8)
# Of `cases`. They have a group where there are several, and the last two with networks.
RUN, CASE, INFECTOR, CAUSE, INFECTED, ONSET, ISOLATED, REMOVED, GROUP, PERSON, SETTING = range(11)
_FEW_ROWS, _NUMBERS_COPIED = 100, 2**20


@stored
@dataclasses.dataclass
class Output:
    """A job is one run of one scenario. Saved results hold these fields by name."""

    table: np.ndarray  # [row, job, time]
    columns: Columns  # the rows that each name adds up
    events: np.ndarray
    endings: np.ndarray
    rt: np.ndarray | None = None  # [job, time]: the agents' one series that is not a count
    cases: np.ndarray | None = None  # the line list
    # When each of the layout's alarms first went below zero. They become warnings, and are not saved.
    alarms: np.ndarray | None = dataclasses.field(default=None, metadata={"saved": False})

    def series(self, name: str) -> np.ndarray:
        rows = self.columns[name]
        if name == "Rt" and self.rt is not None:
            return self.rt
        if not rows:
            return self._nobody()
        if len(rows) == 1:
            return self.table[rows[0]]
        if (at_once := _NUMBERS_COPIED // self.table[0].size) > 1 and len(rows) > _FEW_ROWS:
            parts = (self.table[list(rows[first : first + at_once])] for first in range(0, len(rows), at_once))
            return functools.reduce(np.add, (part.sum(axis=0) for part in parts))
        total = self.table[rows[0]] + self.table[rows[1]]
        for row in rows[2:]:  # one at a time, so as not to copy them all
            total += self.table[row]
        return total

    def by_group(self, rows: np.ndarray) -> np.ndarray:
        """[job, group, time], from the rows of each group."""
        total = np.repeat(self._nobody()[None], len(rows), axis=0)
        for column in rows.T:
            total += self.table[column]
        return total.swapaxes(0, 1)

    def _nobody(self) -> np.ndarray:
        """Zeros, but for NaN where a run failed or had been stopped."""
        return np.where(np.isnan(self.table[0]), self.table[0], 0)

    def failed_jobs(self) -> list[int]:
        return self.endings[:, FAILURE].nonzero()[0].tolist()

    def events_of(self, job: int) -> np.ndarray:
        first, end = np.searchsorted(self.events[:, JOB], (job, job + 1))
        return self.events[first:end]

    def stop_days(self) -> np.ndarray:
        """Of each job, with NaN where it ran to the end."""
        if self.endings.shape[1] <= STOPPED:
            return np.full(len(self.endings), np.nan)
        return np.where(self.endings[:, STOPPED], self.endings[:, LAST_DAY], np.nan)

    def blank_after_stops(self, times: np.ndarray) -> None:
        """Nothing is known of a run once it has been stopped."""
        self._blank(times > self.stop_days()[:, None])

    def blank_failures(self) -> None:
        if self.failed_jobs():
            self._blank(self.endings[:, [FAILURE]] != 0)

    def _blank(self, unknown: np.ndarray) -> None:
        """With NaN, by [job, time]. The agents' counts become floats where they lie, as a copy may not fit."""
        if self.table.dtype == np.int64:
            counts, self.table = self.table, self.table.view(float)
            at_once = max(_NUMBERS_COPIED // counts.shape[-1], 1)
            for row, first in itertools.product(range(len(counts)), range(0, counts.shape[1], at_once)):
                self.table[row, first : first + at_once] = counts[row, first : first + at_once].astype(float)
        np.copyto(self.table, np.nan, where=unknown)
        if self.rt is not None:
            np.copyto(self.rt, np.nan, where=unknown)
