"""Reads daily counts from a file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from .. import _checks, limits
from .._files import read_text
from ..errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from .extraction import Report, Spelling
    from .table import Table


def read_series(
    path: str | os.PathLike[str],
    region: str | Mapping[str, str] | None = None,
    *,
    column: str | None = None,
    cumulative: bool | None = None,
    dayfirst: bool | None = None,
    year: int | None = None,
    thousands: str | None = None,
) -> pd.Series:
    """Daily counts by date, from a published table of deaths or any plain table of dates and counts.

    `region` is a place's name, or a mapping from columns to their values. The other arguments settle what a file
    leaves open, and an error names the one that is needed: the `column` of counts (by default, deaths), whether it
    is `cumulative`, whether dates have the `dayfirst`, the `year` of the earliest if they have none, and the mark
    between `thousands`. Missing days are NaN and falling totals give negative counts, each with a warning.
    """
    from .extraction import Spelling
    from .table import read_table

    source = _checks.path("path", path)
    if isinstance(region, Mapping):
        region = {_checks.text("region", key): _checks.text("region", value) for key, value in region.items()}
    elif region is not None:
        region = _checks.text("region", region)
    column = None if column is None else _checks.text("column", column)
    cumulative = None if cumulative is None else _checks.flag("cumulative", cumulative)
    spelling = Spelling(
        None if dayfirst is None else _checks.flag("dayfirst", dayfirst),
        None if year is None else _checks.whole("year", year, 1700, 2200),
        None if thousands is None else _checks.one_of("thousands", thousands, (",", ".")),
    )
    text = read_text(source, limits.SERIES_BYTES)
    notes: list[str] = []
    try:
        daily = _daily(read_table(text), region, column, cumulative, spelling, notes.append)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    for note in dict.fromkeys(notes):
        _checks.warn(f"{source}: {note}")
    return daily


def _daily(
    table: Table,
    region: str | Mapping[str, str] | None,
    column: str | None,
    cumulative: bool | None,
    spelling: Spelling,
    report: Report,
) -> pd.Series:
    from . import extraction, increments, selection
    from .table import words

    table = extraction.without_footer(table, report)
    if not table.wide and column is None and isinstance(region, str) and words(region) in map(words, table.header):
        region, column = None, region  # a column for each region
    table = selection.select_rows(table, region)
    claimed: bool | None = selection.is_published_total(table) or None
    if table.wide:
        if column is not None:
            raise InputError(f"column={column!r} has no use, as its columns are dates. Choose rows with region=.")
        counts, beside = extraction.from_wide(table, spelling, report), None
    else:
        columns = selection.select_columns(table, column, cumulative)
        found = [extraction.from_long(table, index, spelling, report) for index in columns]
        if len(found) == 2 and found[0].isna().all():
            del found[0], columns[0]
        counts, beside = found[0], found[1] if len(found) == 2 else None
        claimed = claimed or selection.named_cumulative(table.header[columns[0]])
    counts = increments.every_day(counts)
    if cumulative is None:
        cumulative = increments.is_cumulative(counts, claimed)
    daily = increments.differences(counts, beside, report) if cumulative else counts
    increments.report_flaws(daily, cumulative, report)
    return daily.rename(region if isinstance(region, str) else column)
