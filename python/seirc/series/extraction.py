"""From the chosen cells of a table to one count a day."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from .. import limits
from ..errors import InputError, shown
from .dates import looks_like_date, parse_dates
from .numbers import parse_numbers
from .selection import label_columns, names_places
from .table import Table

Report = Callable[[str], None]
_FLAWED_DATE = re.compile(r"\d+(?:[-/.]\w|$)|\d+ \w+ \d")  # is refused later, not dropped as a note


@dataclasses.dataclass(frozen=True)
class Spelling:
    """What the user has said about how dates and numbers are written."""

    dayfirst: bool | None
    year: int | None
    thousands: str | None

    def dates(self, texts: Iterable[str], consecutive: bool) -> pd.DatetimeIndex:
        dates = parse_dates(list(texts), self.dayfirst, self.year, consecutive)
        return pd.DatetimeIndex(np.array(dates, "datetime64[us]"), name="date")

    def numbers(self, table: Table, columns: list[int]) -> np.ndarray:
        texts = [[text.strip() for text in row] for row in table.cells[columns].to_numpy().tolist()]
        cells = ((line, text) for line, row in zip(table.cells.index, texts, strict=True) for text in row)
        values = parse_numbers(cells, self.thousands, table.separator)
        return np.array([[values[text] for text in row] for row in texts])


def without_footer(table: Table, report: Report) -> Table:
    """Drops the notes and sums below the last date."""
    if table.wide:
        data = table.cells[table.date_columns].ne("").any(axis=1)
    else:
        written = table.column(table.date_columns[0])
        data = written.isin([text for text in written.unique() if looks_like_date(text) or _FLAWED_DATE.match(text)])
    if not data.any():
        raise InputError("it has a header and no counts. Add rows below the header.")
    last = data[::-1].idxmax()
    if last != data.index[-1]:
        report(f"what follows line {last} has no {'counts' if table.wide else 'date'}, and is left out.")
    return dataclasses.replace(table, cells=table.cells.loc[:last])


def from_wide(table: Table, spelling: Spelling, report: Report) -> pd.Series:
    dates = spelling.dates((table.header[index] for index in table.date_columns), consecutive=True)
    if dates.has_duplicates:
        raise InputError(f"it has two columns for {dates[dates.duplicated()][0]:%Y-%m-%d}. Keep one of them.")
    repeated = table.cells[table.other_columns].assign(same="").duplicated()
    if repeated.any():
        raise InputError(f"line {repeated.idxmax()} is for the same place as an earlier one. Keep one of them.")
    if kinds := [index for index in _differing_labels(table) if not names_places(table.header[index])]:
        _report_sum(table, kinds[0], report)
    return pd.Series(spelling.numbers(table, table.date_columns).sum(axis=0), dates).sort_index()


def from_long(table: Table, column: int, spelling: Spelling, report: Report) -> pd.Series:
    written = table.column(table.date_columns[0])
    if (written == "").any():
        raise InputError(f"line {(written == '').idxmax()} has no date. Give it one, or delete the line.")
    counts = pd.Series(spelling.numbers(table, [column])[:, 0], spelling.dates(written, consecutive=False))
    if not counts.index.has_duplicates:
        return counts.sort_index()
    labels = _differing_labels(table)
    part = table.cells.groupby(labels).ngroup().to_numpy() if labels else np.zeros(len(counts), int)
    keys = pd.MultiIndex.from_arrays([counts.index, part])
    if keys.has_duplicates:
        again = int(keys.duplicated().argmax())
        raise InputError(f"line {written.index[again]} gives {shown(written.iloc[again])} again. Keep one row a day.")
    if (part.max() + 1) * counts.index.nunique() > limits.SERIES_CELLS:
        raise InputError("its rows are of too many kinds to add up. Choose among them with region=.")
    _report_sum(table, labels[0], report)
    listed = pd.Series(True, keys).unstack(fill_value=False).sort_index()
    dropped = (listed.cummax() & ~listed).any(axis=1)  # a place is listed from its first case on
    if dropped.any():
        report(f"on {dropped.sum():,} days from {dropped.idxmax():%Y-%m-%d}, a place has lost its row, and adds 0.")
    return counts.set_axis(keys).unstack().sort_index().where(listed, 0).sum(axis=1, skipna=False)


def _differing_labels(table: Table) -> list[int]:
    return [index for index in label_columns(table) if table.column(index).nunique() > 1]


def _report_sum(table: Table, label: int, report: Report) -> None:
    name, example = table.header[label], table.column(label).iloc[0]
    report(f"rows that differ in {shown(name)} are added up. For one of them, give region={{{name!r}: {example!r}}}.")
