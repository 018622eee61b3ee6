"""The chosen cells as numbers by part and date, and their sum."""

from __future__ import annotations

import dataclasses
import re

import numpy as np
import pandas as pd

from ...base import limits
from ...base.errors import InputError, shown
from ..numbers import parse_numbers
from .dating import Calendar, Dating
from .parts import Parts, find_parts
from .selection import Selection, label_columns
from .spans import listed
from .table import Report, Table
from .totals import carried_forward, is_backlog

_UNASSIGNED = re.compile(r"unknown|unassigned|unallocated|pending|missing|out of", re.IGNORECASE)


@dataclasses.dataclass
class Grid:
    parts: Parts
    days: np.ndarray  # in order
    lengths: np.ndarray | None  # of their spans, where the table states them
    day_of_cell: np.ndarray  # of each row of a long table, or each column of dates of a wide one
    thousands: str | None

    def values(self, column: int | None) -> np.ndarray:
        """[part, date], with NaN where there is no number. A wide table has no `column` to choose."""
        table = self.parts.selection.table
        columns = table.date_columns if column is None else [column]
        codes, texts = pd.factorize(table.cells[columns].to_numpy().ravel())
        lines = table.cells.index[np.unique(codes, return_index=True)[1] // len(columns)]
        stripped = [text.strip() for text in texts]
        numbers = parse_numbers(zip(lines, stripped, strict=True), self.thousands, table.separator)
        return self._spread(np.array([numbers[text] for text in stripped])[codes], np.nan)

    def has_row(self) -> np.ndarray:
        return self._spread(True, False)

    def _spread(self, cells: object, elsewhere: float) -> np.ndarray:
        spread = np.full((len(self.parts.labels), len(self.days)), elsewhere)
        parts, days = self.parts.of_row, self.day_of_cell
        if self.parts.selection.table.wide:
            parts, days = parts.repeat(len(days)), np.tile(days, len(parts))
        spread[parts, days] = cells
        return spread


def make_grid(selection: Selection, dating: Dating | None, calendar: Calendar, thousands: str | None) -> Grid:
    table = selection.table
    if dating is None:
        days, lengths = calendar.read([table.header[index] for index in table.date_columns], "", consecutive=True)
        if (again := pd.Index(days).duplicated()).any():
            raise InputError(f"it has two columns for {listed(days[again][:1])}. Keep one of them.")
    else:
        days, lengths = dating.read(table, calendar)
    different, first, day_of_cell = np.unique(days, return_index=True, return_inverse=True)
    if np.ptp(different) >= limits.DAYS:
        raise InputError(
            f"it runs from {listed(different[:1])} to {listed(different[-1:])}: give at most {limits.DAYS:,} days."
        )
    if lengths is not None:
        lengths = _without_overlaps(table, different, lengths, first, day_of_cell)
    parts = find_parts(selection, np.zeros(len(table.cells), int) if dating is None else days)
    if len(parts.labels) * len(different) > limits.SERIES_CELLS:
        raise InputError("its rows are of too many kinds to add up. Choose among them with region=.")
    return Grid(parts, different, lengths, day_of_cell, thousands)


def _without_overlaps(
    table: Table, days: np.ndarray, lengths: np.ndarray, first: np.ndarray, day_of_cell: np.ndarray
) -> np.ndarray:
    """The length of each date's span."""
    own, steps = lengths[first], np.diff(days)
    if len(steps) and (own[1:] == steps + 1).all():  # each starts on the date that ended the one before
        own, lengths = np.maximum(own - 1, 1), np.maximum(lengths - 1, 1)
    overlapping = np.concatenate([days[1:][own[1:] > steps], days[day_of_cell][lengths != own[day_of_cell]]])
    if len(overlapping):
        kinds = (index for index in label_columns(table) if 1 < table.column(index).nunique() < len(table.cells))
        index = min(kinds, key=lambda index: table.column(index).nunique(), default=None)
        example = (
            "" if index is None else f", as in region={{{table.header[index]!r}: {table.column(index).iloc[0]!r}}}"
        )
        raise InputError(f"its spans overlap, up to {listed(overlapping[:1])}. Choose one kind with region={example}.")
    return own


def as_added(grid: Grid, values: np.ndarray, cumulative: bool) -> np.ndarray:
    """What each part adds on each date. With no number, a running total stands where it was."""
    if not cumulative:
        return np.nan_to_num(values)
    standing = np.nan_to_num(carried_forward(values))
    for part, end in _taken_over(grid, values).items():
        standing[part, end:] = 0
    return standing


def _taken_over(grid: Grid, totals: np.ndarray) -> dict[int, int]:
    """The parts whose people have moved to other rows, and where: those of no known place, and of a place renamed."""
    given, standing = ~np.isnan(totals), carried_forward(totals)
    firsts, ends = given.argmax(axis=1), given.shape[1] - given[:, ::-1].argmax(axis=1)
    return {
        int(part): ends[part]
        for part in np.flatnonzero(ends < given.shape[1])
        if _UNASSIGNED.search(" ".join(grid.parts.labels[part]))
        or (standing[part, -1] > 2 and (standing[firsts == ends[part], ends[part]] >= standing[part, -1]).any())
    }


def report_lacking(grid: Grid, values: np.ndarray, parts: list[int], cumulative: bool, report: Report) -> None:
    given = ~np.isnan(values[parts])
    expected = np.maximum.accumulate(given, axis=1)  # a place is listed from its first case on
    lacking = (expected if cumulative else expected | grid.has_row()[parts]) & ~given & given.any(axis=0)
    if lacking.any():
        days, label = grid.days[lacking.any(axis=0)], grid.parts.labels[parts[int(lacking.any(axis=1).argmax())]]
        effect = "Its last total stands, unless other rows took it over." if cumulative else "It adds 0."
        report(
            f"on {len(days):,} days from {listed(days[:1])}, a place has lost its row or its count, as "
            f'{shown(", ".join(label))} has. {effect} If that is right, say gaps="zero" or gaps="carried".'
        )


def report_late_totals(grid: Grid, totals: np.ndarray, parts: list[int], report: Report) -> None:
    """A part's opening backlog is hidden in the sum."""
    began = int(np.isnan(totals[parts]).all(axis=0).argmin())
    for part in parts:
        known = np.flatnonzero(~np.isnan(totals[part]))
        if known[0] > began and is_backlog(totals[part, known[0]], np.diff(totals[part, known[:8]])):
            report(
                f"{shown(', '.join(grid.parts.labels[part]))} joins on {listed(grid.days[known[:1]])} with a total of "
                f"{totals[part, known[0]]:,.15g}. Unless it comes from other rows, it is all in that date's count."
            )
            return
