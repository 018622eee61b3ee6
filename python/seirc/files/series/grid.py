"""The chosen cells as numbers by part and date. A part is one kind of row, through all its dates."""

from __future__ import annotations

import contextlib
import re

import numpy as np
import pandas as pd

from ...base import limits
from ...base.errors import InputError, choices, shown
from ..labels import label_key
from . import names
from .dating import read_spans
from .names import Kind, kind_of
from .selection import LINE_LIST, label_columns
from .spans import listed
from .table import DatedTable
from .totals import carried_forward, is_backlog

_UNASSIGNED = re.compile(r"unknown|unassigned|unallocated|pending|missing|out of", re.IGNORECASE)


class Grid:
    def __init__(self, table: DatedTable) -> None:
        self.table = table
        days, lengths = read_spans(table)
        self.days, first, self.day_of_row = np.unique(days, return_index=True, return_inverse=True)
        # Those of each date's span, where the table states them.
        self.lengths = None if lengths is None else _without_overlaps(table, days, lengths, first)
        self.keys, self.part_of_row = _parts(table, self.day_of_row)
        self.first_rows = np.unique(self.part_of_row, return_index=True)[1]
        self.labels = list(zip(*map(self.labels_in, self.keys), strict=True)) or [()]
        if len(self.labels) * len(self.days) > limits.SERIES_CELLS:
            raise InputError("its rows are of too many kinds to add up. Choose among them with region=.")

    def labels_in(self, column: int) -> list[str]:
        return self.table.column(column).to_numpy()[self.first_rows].tolist()

    def values(self, column: int, needed: bool = True) -> np.ndarray:
        """[part, date], with NaN where there is no number. A flaw in a column that is not `needed` is no error."""
        with contextlib.nullcontext() if needed else contextlib.suppress(InputError):
            return self._spread(self.table.numbers([column], self.table.request.thousands).ravel(), np.nan)
        return self._spread(np.nan, np.nan)

    def has_row(self) -> np.ndarray:
        return self._spread(True, False)

    def _spread(self, cells: object, elsewhere: float) -> np.ndarray:
        spread = np.full((len(self.labels), len(self.days)), elsewhere)
        spread[self.part_of_row, self.day_of_row] = cells
        return spread


def _parts(table: DatedTable, place: np.ndarray) -> tuple[list[int], np.ndarray]:
    """The columns that tell the rows of one date apart, and each row's part. So a note does not make a new place."""
    candidates = sorted(
        dict.fromkeys([*label_columns(table), *table.meant]),
        key=lambda index: (kind_of(table.header[index]), table.cells[index].nunique()),  # the widest first
    )
    part, keys = np.zeros(len(place), int), []
    for index in candidates:
        codes, labels = pd.factorize(table.column(index, label_key))
        numbers_rows = kind_of(table.header[index]) == Kind.CODE and len(labels) == len(place)
        finer = pd.factorize(place * len(labels) + codes)[0]
        if finer.max() > place.max() and not numbers_rows:
            place, part = finer, pd.factorize(part * len(labels) + codes)[0]
            keys.append(index)
    if place.max() + 1 == len(place):
        return keys, part
    again = int(pd.Index(place).duplicated().argmax())
    earlier, later = table.cells.iloc[int((place == place[again]).argmax())], table.cells.iloc[again]
    differing = [table.header[index] for index in table.other_columns if earlier[index] != later[index]]
    label = next((name for name in differing if name and not names.names_counts(name)), None)
    remedy = f" If {shown(label)} tells the rows apart, give region={{{label!r}: 'all'}} or one label." if label else ""
    raise InputError(
        f"line {later.name} gives {shown(later[table.dates].strip())} again. Keep one row a date.{remedy} {LINE_LIST}"
    )


def _without_overlaps(table: DatedTable, days: np.ndarray, lengths: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The length of each date's span. `first` is the first row of each date."""
    steps = np.diff(days[first])
    if len(steps) and (lengths[first][1:] == steps + 1).all():  # each starts on the date that ended the one before
        lengths = np.maximum(lengths - 1, 1)
    own = lengths[first]
    overlapping = np.append(days[first][1:][own[1:] > steps], days[lengths != own[days[first].searchsorted(days)]])
    if not len(overlapping):
        return own

    def unevenness(index: int) -> tuple[float, int]:
        """Least for the column that says which rows are weeks, which months and which years."""
        by_label = pd.Series(lengths).groupby(table.column(index).to_numpy())
        return round((by_label.max() / by_label.min()).max()), by_label.ngroups

    kinds = [index for index in label_columns(table) if 1 < table.cells[index].nunique() < len(days)]
    index = min(kinds, key=unevenness, default=None)
    example = "" if index is None else f"{{{table.name(index)!r}: {table.column(index).iloc[lengths.argmin()]!r}}}"
    raise InputError(
        f"its spans overlap, up to {listed(overlapping[:1])}. Choose one kind of row, by adding its column to "
        f"region={example}."
    )


def widest_part(grid: Grid) -> int:
    """A country's own rows leave the columns of its regions blank. Codes say nothing of that."""
    table = grid.table
    columns = [index for index in label_columns(table) if not names.names_a_code(table.header[index])]
    labels = {index: grid.labels_in(index) for index in (*columns, *grid.keys)}
    named = [{index for index in columns if label_key(labels[index][part])} for part in range(len(grid.labels))]
    shared = set.intersection(*named)
    if len(widest := [part for part, own in enumerate(named) if own == shared]) == 1:
        return widest[0]
    key = next(index for index, own in labels.items() if len(set(own)) > 1)
    raise InputError(
        f"it has several values for a date, told apart by {shown(table.name(key))}, and levels cannot be added up: "
        f"choose one with region={{{table.name(key)!r}: ...}}. {choices('', dict.fromkeys(labels[key]))}"
    )


def standing_totals(grid: Grid, totals: np.ndarray) -> np.ndarray:
    """With no number, a total stands where it was, unless its people have moved to other rows."""
    given, standing = ~np.isnan(totals), carried_forward(totals)
    firsts, ends = given.argmax(axis=1), given.shape[1] - given[:, ::-1].argmax(axis=1)
    added = np.nan_to_num(standing)
    for part in np.flatnonzero(ends < given.shape[1]):
        is_renamed = standing[part, -1] > 2 and (standing[firsts == ends[part], ends[part]] >= standing[part, -1]).any()
        if is_renamed or _UNASSIGNED.search(" ".join(grid.labels[part])):
            added[part, ends[part] :] = 0
    return added


def warn_of_lacking(grid: Grid, values: np.ndarray, parts: list[int], cumulative: bool) -> None:
    given = ~np.isnan(values[parts])
    expected = np.maximum.accumulate(given, axis=1)  # a place is listed from its first case on
    lacking = (expected if cumulative else expected | grid.has_row()[parts]) & ~given & given.any(axis=0)
    if lacking.any():
        days, label = grid.days[lacking.any(axis=0)], grid.labels[parts[int(lacking.any(axis=1).argmax())]]
        effect = "Its last total stands, unless other rows took it over." if cumulative else "It adds 0."
        grid.table.warn(
            f"on {len(days):,} days from {listed(days[:1])}, a place has lost its row or its count, as "
            f'{shown(", ".join(label))} has. {effect} If that is right, say gaps="zero" or gaps="carried".'
        )


def warn_of_late_totals(grid: Grid, totals: np.ndarray, parts: list[int]) -> None:
    """A part's opening backlog is hidden in the sum."""
    began = int(np.isnan(totals[parts]).all(axis=0).argmin())
    for part in parts:
        known = np.flatnonzero(~np.isnan(totals[part]))
        if known[0] > began and is_backlog(totals[part, known[0]], np.diff(totals[part, known[:8]])):
            grid.table.warn(
                f"{shown(', '.join(grid.labels[part]))} joins on {listed(grid.days[known[:1]])} with a total of "
                f"{totals[part, known[0]]:,.15g}. Unless it comes from other rows, it is all in that date's count."
            )
            return
