"""A grid's sum over the parts that belong in it, and whether that is a running total."""

from __future__ import annotations

import numpy as np

from ...base.errors import InputError, shown
from ..labels import words
from . import names, totals
from .grid import Grid, standing_totals, warn_of_lacking, warn_of_late_totals
from .selection import count_columns
from .wholes import Chooser


def sums(grid: Grid, columns: list[int]) -> tuple[np.ndarray, np.ndarray, bool, int]:
    """By date, the counts and any new counts beside them; whether the first are running totals; and their column."""
    table, stated = grid.table, grid.table.request.cumulative
    values = grid.values(columns[0])
    if len(columns) == 2 and np.isnan(values).all():
        columns, values = columns[1:], grid.values(columns[1])
    if np.isnan(values).all():
        raise InputError("every count in it is blank. Check region= and column=.")
    cumulative = stated
    if cumulative is None:
        claimed = _name_claims_totals(grid, columns[0], values)
        shape = totals.Shape(values)
        cumulative = totals.is_cumulative(shape, _layout_has_totals(grid) or claimed)
        has_periods = grid.lengths is not None or names.names_weeks(table.header[table.dates])
        is_in_doubt = has_periods and len(columns) == 1 and not shape.only_accumulates
        if cumulative and is_in_doubt and names.may_total_one_period(table.header[columns[0]]):
            table.warn(
                f"{shown(table.header[columns[0]])} is taken for a running total, but may be each period's own total. "
                "To be sure, give cumulative=True or cumulative=False."
            )
    added, given = standing_totals(grid, values) if cumulative else np.nan_to_num(values), ~np.isnan(values)
    parts = Chooser(grid, added, given).to_add()
    if len(parts) > 1:
        table.remarks.append(f"{len(parts):,} kinds of row are added up")
    counts = np.where(given[parts].any(axis=0), added[parts].sum(axis=0), np.nan)
    if table.request.gaps is None:
        warn_of_lacking(grid, values, parts, cumulative)
    if cumulative:
        warn_of_late_totals(grid, values, parts)
    new = np.full(len(counts), np.nan)
    for index in count_columns(table) if cumulative and stated is None else ():
        if names.is_increase_of(table.header[index], table.header[columns[0]]):
            found = grid.values(index, needed=index in columns)
            has_row = grid.has_row()[parts]
            beside = np.where(has_row, found[parts], 0).sum(axis=0)
            beside[~has_row.any(axis=0)] = np.nan
            if totals.belies(beside, counts):
                raise totals.cumulative_question(f"{shown(table.header[index])} does not give their increases")
            new = beside if index in columns else new
    return counts, new, cumulative, columns[0]


def _name_claims_totals(grid: Grid, column: int, values: np.ndarray) -> bool | None:
    """A bare "Total" claims nothing where it is the total of the columns beside it."""
    table = grid.table
    if words(table.header[column]) == "total":
        others = [grid.values(index, needed=False) for index in count_columns(table) if index != column]
        if len(others) > 1 and np.array_equal(np.nansum(others, axis=0), np.nan_to_num(values)):
            return None
    return names.claims_totals(table.header[column])


def _layout_has_totals(grid: Grid) -> bool:
    """Johns Hopkins and the New York Times do not say so. Others use the latter's names too, for new counts."""
    table = grid.table
    named = {words(table.header[index]): index for index in table.other_columns}
    if table.wide:
        return "country region" in named
    if not {"cases", "deaths"} <= named.keys() <= {"cases", "deaths", "state", "county", "fips"}:
        return False
    shapes = (totals.Shape(grid.values(named[name], needed=False)) for name in ("cases", "deaths"))
    return "fips" in named or not any(shape.often for shape in shapes)
