"""From the chosen cells of a table to one count a day."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from .. import limits
from ..errors import InputError, shown
from .dates import parse_dates
from .numbers import parse_numbers
from .selection import label_columns
from .table import Table

Report = Callable[[str], None]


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
    marker = table.column(table.date_columns[0])
    data = marker.str.match(r"(?i)[a-z]{0,9}\W{0,2}[a-z]{0,9}\W{0,2}\d") & (marker.str.len() <= 40)
    if table.wide:
        data = table.cells[table.date_columns].ne("").any(axis=1)
    if not data.any():
        raise InputError("it has a header and no counts. Add rows below the header.")
    last = data[::-1].idxmax()
    if last != data.index[-1]:
        report(f"what follows line {last} has no {'counts' if table.wide else 'date'}, and is left out.")
    return dataclasses.replace(table, cells=table.cells.loc[:last])


def from_wide(table: Table, spelling: Spelling) -> pd.Series:
    dates = spelling.dates((table.header[index] for index in table.date_columns), consecutive=True)
    repeated = (
        table.cells.duplicated(table.other_columns)
        if table.other_columns
        else table.cells.assign(all=0).duplicated("all")
    )
    if dates.has_duplicates or repeated.any():
        twice = (
            f"{dates[dates.duplicated()][0]:%Y-%m-%d}"
            if dates.has_duplicates
            else f"the region of line {repeated.idxmax()}"
        )
        raise InputError(f"it gives {twice} twice. Keep one of them.")
    return pd.Series(spelling.numbers(table, table.date_columns).sum(axis=0), dates).sort_index()


def from_long(table: Table, column: int, spelling: Spelling, report: Report) -> pd.Series:
    written = table.column(table.date_columns[0])
    if (written == "").any():
        raise InputError(f"line {(written == '').idxmax()} has no date. Give it one, or delete the line.")
    counts = pd.Series(spelling.numbers(table, [column])[:, 0], spelling.dates(written, consecutive=False))
    if not counts.index.has_duplicates:
        return counts.sort_index()
    labels = [index for index in label_columns(table) if table.column(index).nunique() > 1]
    part = table.cells.groupby(labels).ngroup().to_numpy() if labels else np.zeros(len(counts), int)
    keys = pd.MultiIndex.from_arrays([counts.index, part])
    if keys.has_duplicates:
        again = int(keys.duplicated().argmax())
        raise InputError(f"line {written.index[again]} gives {shown(written.iloc[again])} again. Keep one row a day.")
    if (part.max() + 1) * counts.index.nunique() > limits.SERIES_CELLS:
        raise InputError("its rows are of too many kinds to add up. Choose among them with region=.")
    name, example = table.header[labels[0]], table.column(labels[0]).iloc[0]
    report(f"rows that differ in {shown(name)} are added up. For one of them, give region={{{name!r}: {example!r}}}.")
    parts = counts.set_axis(keys).unstack().sort_index()
    begun = parts.notna().cummax()  # a place is listed from its first case on
    return parts.where(begun, 0).sum(axis=1, skipna=False).where(begun.any(axis=1))
