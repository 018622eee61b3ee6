"""From a table to a column of levels by date, such as mobility. Unlike counts, they are never added up."""

from __future__ import annotations

import datetime as dt

import numpy as np

from ...base.errors import InputError, choices, shown
from ..labels import column_named, label_key
from . import names, spans
from .extraction import stated_spans
from .grid import Grid
from .selection import label_columns, select
from .table import DatedTable


def extract_levels(table: DatedTable) -> tuple[list[tuple[dt.datetime, float]], str]:
    """The rows, with NaN for a blank cell; and what was assumed."""
    table, _ = select(table, adds_up=False)
    grid, column = Grid(table), _column(table)
    part = _widest_part(grid)
    rows, values = grid.has_row()[part], grid.values(column)[part]
    if np.isnan(values).all():
        raise InputError("every value in it is blank. Check region= and column=.")
    days, lengths = grid.days[rows], None if grid.lengths is None else grid.lengths[rows]
    if not table.wide and lengths is None and names.names_ends(header := table.header[table.dates]):
        lengths = spans.lengths_from_spacing(days, names.names_weeks(header) or None)
    if lengths is not None and (len(spans.uncovered(days, lengths)[0]) or table.starts is not None):
        table.warn(
            f"each value holds until the next row, and the last for good, though its row ends on "
            f"{spans.listed(days[-1:])}. To end one sooner, add a row with the value that comes after it."
        )
    dates = (days if lengths is None else days - lengths + 1).astype("datetime64[D]").astype("datetime64[us]")
    reading = f"levels from {shown(table.name(column))}, {stated_spans(table, grid.lengths is None)}"
    return list(zip(dates.tolist(), values[rows].tolist(), strict=True)), table.account(reading)


def _column(table: DatedTable) -> int:
    if table.request.column is not None:
        return column_named("column", table.request.column, table.names(table.other_columns))
    if table.wide or len(table.other_columns) == 1:
        return table.other_columns[-1]  # if it holds no numbers, its cells will say so
    unlabelled = sorted(set(table.other_columns) - set(label_columns(table)))
    return table.only([index for index in unlabelled if table.column(index).ne("").any()], "numbers")


def _widest_part(grid: Grid) -> int:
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
