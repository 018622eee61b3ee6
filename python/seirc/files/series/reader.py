"""Reads counts, or levels, from a file."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...base.errors import naming
from ..tables.table import announced
from .table import Request, dated_table

if TYPE_CHECKING:
    import pandas as pd


def read_series(
    path: str | os.PathLike[str] | pd.DataFrame,
    region: str | Sequence[str] | Mapping[str, str | Sequence[str]] | None = None,
    *,
    column: str | None = None,
    cumulative: bool | None = None,
    gaps: str | None = None,
    date_column: str | None = None,
    dated: str | None = None,
    weeks: str | None = None,
    dayfirst: bool | None = None,
    year: int | None = None,
    thousands: str | None = None,
    sheet: str | None = None,
    line_list: bool = False,
) -> pd.Series:
    """Reads a table of dates and counts, such as agencies publish, as a pandas Series of new counts by date.

    `path` is a text file, which may be compressed, an .xlsx workbook or a DataFrame. Each count covers the days since
    the date before it, so a weekly file gives a count a week. `attrs["spans"]` has the number of days wherever it is
    more than one, and `fit` reads it there. The Series' `assumed` says in a sentence how the table was read.

    `region` is a place's name, a list of names to add up, "all" for the sum of all, or a mapping from columns to
    any of those. Days with no count are NaN, with a warning, unless `gaps` says that nothing happened on them
    ("zero") or that the next count holds them ("carried"). With `line_list`, each row is one case, and the rows of
    each date are counted.

    The other arguments settle what a file leaves open, and a message names the one that is needed: the `column` of
    counts (by default, deaths), whether it is `cumulative`, the `date_column`, whether a span is `dated` by its
    "start" or its "end", whether dates have the `dayfirst`, the `year` of the earliest if they have none, the mark
    between `thousands`, the `sheet`, and whether numbered `weeks` are "iso" or the CDC's "mmwr".
    """
    from .extraction import extract_counts, extract_line_list

    request = Request(region, column, cumulative, gaps, date_column, dated, weeks, dayfirst, year, thousands, line_list)
    table = dated_table("path", path, sheet, request)
    with naming(table.source):
        series, account = (extract_line_list if request.line_list else extract_counts)(table)
    series.name = request.region if isinstance(request.region, str) else request.column
    vars(series)["assumed"] = announced([account])  # not in attrs, which pandas drops on joining two that differ
    return series


def read_levels(
    path: Any,
    *,
    region: Any = None,
    column: str | None = None,
    date_column: str | None = None,
    dayfirst: bool | None = None,
    year: int | None = None,
    thousands: str | None = None,
    sheet: str | None = None,
) -> list[tuple[dt.datetime, float]]:
    """Each date with its value as written, from the same layouts."""
    from .extraction import extract_levels

    request = Request(region, column, date_column=date_column, dayfirst=dayfirst, year=year, thousands=thousands)
    table = dated_table("table", path, sheet, request).settled(dated="start")
    with naming(table.source):
        levels, account = extract_levels(table)
    announced([account])
    return levels
