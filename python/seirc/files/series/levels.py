"""From a table to a column of levels by date, such as mobility. Unlike counts, they are never added up."""

from __future__ import annotations

import datetime as dt

import numpy as np

from ...base.errors import InputError, choices, shown
from ..labels import label_key
from .extraction import Request, select
from .grid import Grid, make_grid
from .selection import column_named, label_columns
from .table import Report, Table


def extract_levels(table: Table, request: Request, report: Report) -> list[tuple[dt.datetime, float]]:
    """A blank cell is NaN."""
    table, dating, request, selection = select(table, request, report)
    grid = make_grid(selection, dating, request.calendar, request.thousands)
    values = grid.values(_column(selection.table, request.column) if dating else None)
    part = _widest_part(grid)
    if np.isnan(values[part]).all():
        raise InputError("every value in it is blank. Check region= and column=.")
    rows = grid.has_row()[part]
    first_days = grid.days if grid.lengths is None else grid.days - grid.lengths + 1
    dates = first_days[rows].astype("datetime64[D]").astype("datetime64[us]")
    return list(zip(dates.tolist(), values[part, rows].tolist(), strict=True))


def _column(table: Table, name: str | None) -> int:
    if name is not None:
        return column_named("column", name, table, table.other_columns)
    labels = label_columns(table)
    numbers = [index for index in table.other_columns if index not in labels and table.column(index).ne("").any()]
    if len(numbers) != 1:
        known = choices("", (table.header[index] for index in numbers or table.other_columns))
        raise InputError(f"it has {len(numbers)} columns of numbers: name one with column=. {known}")
    return numbers[0]


def _widest_part(grid: Grid) -> int:
    """A country's own rows leave the columns of its regions blank."""
    labels = grid.parts.labels
    named = [{index for index, label in enumerate(each) if label_key(label)} for each in labels]
    widest = [part for part, own in enumerate(named) if own == set.intersection(*named)]
    if len(widest) == 1:
        return widest[0]
    key = next(index for index, own in enumerate(zip(*labels, strict=True)) if len(set(own)) > 1)
    header = grid.parts.selection.table.header[grid.parts.keys[key]]
    raise InputError(
        f"it has several values for a date, told apart by {shown(header)}, and levels cannot be added up: choose one "
        f"with region={{{header!r}: ...}}. {choices('', dict.fromkeys(each[key] for each in labels))}"
    )
