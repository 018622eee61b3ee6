"""From a table to a column of levels by date, such as mobility. Unlike counts, they are never added up."""

from __future__ import annotations

import datetime as dt

import numpy as np

from ...base.errors import InputError, choices, shown
from ..labels import label_key
from . import names, spans
from .extraction import Request, select
from .grid import Grid, make_grid
from .selection import column_named, label_columns
from .table import Report, Table


def extract_levels(table: Table, request: Request, report: Report) -> list[tuple[dt.datetime, float]]:
    """A blank cell is NaN."""
    table, dating, request, selection = select(table, request, report, adds_up=False)
    grid = make_grid(selection, dating, request.calendar, request.thousands)
    values = grid.values(_column(selection.table, request.column) if dating else None)
    part = _widest_part(grid)
    if np.isnan(values[part]).all():
        raise InputError("every value in it is blank. Check region= and column=.")
    rows = grid.has_row()[part]
    days, lengths = grid.days[rows], None if grid.lengths is None else grid.lengths[rows]
    if dating and lengths is None and names.names_ends(header := table.header[dating.column]):
        lengths = spans.lengths_from_spacing(days, names.names_weeks(header) or None)
    if lengths is not None and (len(spans.uncovered(days, lengths)[0]) or (dating and dating.starts is not None)):
        report(
            f"each value holds until the next row, and the last for good, though its row ends on "
            f"{spans.listed(days[-1:])}. To end one sooner, add a row with the value that comes after it."
        )
    dates = (days if lengths is None else days - lengths + 1).astype("datetime64[D]").astype("datetime64[us]")
    return list(zip(dates.tolist(), values[part, rows].tolist(), strict=True))


def _column(table: Table, name: str | None) -> int:
    if name is not None:
        return column_named("column", name, table, table.other_columns)
    labels = label_columns(table)
    numbers = [index for index in table.other_columns if index not in labels and table.column(index).ne("").any()]
    if len(table.other_columns) == 1:
        return table.other_columns[0]  # if it holds no numbers, its cells will say so
    if len(numbers) != 1:
        known = choices("", (table.header[index] for index in numbers or table.other_columns))
        raise InputError(f"it has {len(numbers)} columns of numbers: name one with column=. {known}")
    return numbers[0]


def _widest_part(grid: Grid) -> int:
    """A country's own rows leave the columns of its regions blank. Codes say nothing of that."""
    table = grid.parts.selection.table
    columns = [index for index in label_columns(table) if not names.names_a_code(table.header[index])]
    labels = {
        index: table.column(index).to_numpy()[grid.parts.first_rows].tolist() for index in (*columns, *grid.parts.keys)
    }
    named = [
        {index for index in columns if label_key(labels[index][part])} for part in range(len(grid.parts.first_rows))
    ]
    shared = set.intersection(*named)
    if len(widest := [part for part, own in enumerate(named) if own == shared]) == 1:
        return widest[0]
    key = next(index for index, own in labels.items() if len(set(own)) > 1)
    raise InputError(
        f"it has several values for a date, told apart by {shown(table.header[key])}, and levels cannot be added up: "
        f"choose one with region={{{table.header[key]!r}: ...}}. {choices('', dict.fromkeys(labels[key]))}"
    )
