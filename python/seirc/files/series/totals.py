"""Whether counts are running totals, and the new counts that such totals give."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...base.errors import InputError
from .spans import listed


def carried_forward(values: np.ndarray) -> np.ndarray:
    """Each NaN takes the last value before it in its row, if there is one."""
    last = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(values.shape[-1])), axis=-1)
    return np.take_along_axis(values, last, axis=-1)


class Shape:
    """How the numbers move from date to date, in all parts together. `values` is [part, date]."""

    def __init__(self, values: np.ndarray) -> None:
        before, after = carried_forward(values)[:, :-1], values[:, 1:]
        known = ~np.isnan(after - before)
        self.changes = (after - before)[known]
        falls = self.changes < 0
        self.falls, self.rises = int(falls.sum()), int((self.changes > 0).sum())
        self.often = 5 * self.falls >= max(self.falls + self.rises, 1)
        self.deep = bool((after < 0.75 * before).any())
        # A small total stands still for weeks, and one correction is then a large share of its moves.
        standing = np.count_nonzero((after == before) & (after > 0))
        self.lingers = bool(standing >= 10 and standing > 2 * (self.falls + self.rises) and self.falls < 5)
        self.often &= not self.lingers
        self.slides = len(falls) >= 5 and bool(np.lib.stride_tricks.sliding_window_view(falls, 5).all(axis=1).any())

    @property
    def rises_and_falls(self) -> bool:
        return self.often and (self.falls >= 5 or self.deep)

    @property
    def is_no_total(self) -> bool:
        """Corrections are few, and do not come day after day."""
        return (self.rises_and_falls and self.falls >= 2) or self.slides

    @property
    def only_accumulates(self) -> bool:
        """Counts that rise for weeks are a total if their rises come and go, as a growing epidemic's do not."""
        slower = np.count_nonzero(np.diff(self.changes) < -2)
        return self.rises >= 30 and 30 * self.falls <= self.rises and 4 * int(slower) >= self.rises


def is_cumulative(shape: Shape, claimed: bool | None) -> bool:
    """Settled where the numbers bear out what the name or layout claims, or leave no doubt by themselves."""
    if claimed is None:
        if shape.rises_and_falls or shape.only_accumulates:
            return shape.only_accumulates
    elif not (shape.is_no_total if claimed else shape.only_accumulates):
        return claimed
    raise cumulative_question(f"they fall on {shape.falls:,} of {len(shape.changes):,} dates")


def cumulative_question(evidence: str) -> InputError:
    return InputError(
        f"its counts may or may not be running totals ({evidence}). Give cumulative=True or cumulative=False."
    )


def belies(new: np.ndarray, totals: np.ndarray) -> bool:
    """Whether new counts are plainly not the increases of these totals, as admissions are not those of beds in use."""
    increases, new = np.diff(totals), new[1:]
    both = ~np.isnan(increases - new)
    differing = np.count_nonzero(np.abs(increases - new)[both] > 1e-6)
    drift = abs((increases - new)[both].sum())  # counts that are only dated differently add up the same
    return bool(differing > max(1, both.sum() / 2) and drift > 0.05 * abs(new[both].sum()))


def completed(totals: np.ndarray, new: np.ndarray) -> np.ndarray:
    """With the totals that follow from the one before and the new count."""
    totals = totals.copy()
    for index in np.flatnonzero(np.isnan(totals[1:])) + 1:
        totals[index] = totals[index - 1] + new[index]
    return totals


def is_backlog(opening: float, next_increases: np.ndarray) -> bool:
    """Whether a first total is too large to be its own date's count."""
    return bool(opening > max(10, 3 * next_increases.max(initial=0)))


def increases(days: np.ndarray, totals: np.ndarray, new: np.ndarray, warn: Callable[[str], None]) -> np.ndarray:
    """The rise to each total from the one before. Before the first and after the last, the `new` counts stand."""
    known = np.flatnonzero(~np.isnan(totals))
    first, last = known[[0, -1]]
    counts = new.copy()
    counts[first + 1 : last + 1] = np.nan
    counts[known[1:]] = np.diff(totals[known])
    if (differing := np.abs(counts - new) > 1e-6).any():
        warn(f"its new counts and totals disagree on {listed(days[differing])}. The totals are used.")
    if np.isnan(counts[first]):
        opening = totals[first] - np.nansum(new[:first])
        if not is_backlog(opening, counts[known[1:8]]):
            counts[first] = opening
        else:
            warn(f"its totals start at {totals[first]:,.15g}, so the count of {listed(days[[first]])} is NaN.")
    return counts
