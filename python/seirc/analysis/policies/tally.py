"""The sizes, durations and offspring of outbreaks, from their line lists."""

from __future__ import annotations

import numpy as np

from ...base import checks
from ...results.output import CASE, INFECTOR, REMOVED, RUN

ENDINGS = DIED_OUT, TOOK_OFF, GOING_ON = "died out", "took off", "going on"
_FIRST_CASES = 200  # of a run, whose offspring may count
_UNFINISHED = 0.005  # the share of those who may still be infecting


class Tally:
    def __init__(self) -> None:
        self.runs: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.counts = np.zeros((_FIRST_CASES, 1), np.int64)  # by a case's number in its run, and its offspring
        self.unfinished = np.zeros(_FIRST_CASES, np.int64)

    def add(self, cases: np.ndarray, first_run: int, stopped: np.ndarray) -> None:
        run, number, infector = (cases[:, column].astype(np.int64) for column in (RUN, CASE, INFECTOR))
        run -= first_run
        sizes, durations = np.bincount(run, minlength=len(stopped)), np.zeros(len(stopped))
        if len(cases):  # a case that has not ended is NaN, and makes its run's duration so
            durations[sizes > 0] = np.maximum.reduceat(cases[:, REMOVED], np.flatnonzero(number == 0))
        durations[stopped] = np.nan
        self.runs.append((sizes, durations, np.select([stopped, np.isnan(durations)], [TOOK_OFF, GOING_ON], DIED_OUT)))

        infectors = (np.arange(len(cases)) - number + infector)[infector >= 0]
        early = number < _FIRST_CASES
        offspring = np.bincount(infectors, minlength=len(cases))[early]
        self.counts = np.pad(self.counts, ((0, 0), (0, max(offspring.max(initial=0) + 1 - self.counts.shape[1], 0))))
        self.counts += np.bincount(
            number[early] * self.counts.shape[1] + offspring, minlength=self.counts.size
        ).reshape(self.counts.shape)
        self.unfinished += np.bincount(number[early & np.isnan(cases[:, REMOVED])], minlength=_FIRST_CASES)

    def offspring(self) -> tuple[np.ndarray, int]:
        """Those who had finished when a run was stopped are the short-lived, and would give too few.

        So it takes the first so many cases of every run, as many as had nearly all finished.
        """
        unfinished = self.unfinished.cumsum() / self.counts.sum(axis=1).cumsum().clip(1)
        first = max(int(np.append(unfinished > _UNFINISHED, True).argmax()), 1)
        if unfinished[first - 1] > 4 * _UNFINISHED:
            checks.warn(
                f"{unfinished[0]:.0%} of the very first cases had not finished when their run ended, so the offspring "
                "are too few: raise stop_at= or days=."
            )
        return np.trim_zeros(self.counts[:first].sum(axis=0), "b"), first
