"""Reads counts from a file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...base import checks, dates, limits
from ...base.errors import InputError, naming, shown
from ..text import read_content
from .spans import DATED, GAPS, WEEKS

if TYPE_CHECKING:
    import pandas as pd

    from .table import Table


def read_series(
    path: str | os.PathLike[str],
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
) -> pd.Series:
    """New counts by date, from a text file or an .xlsx workbook of dates and counts, such as agencies publish.

    Each count covers the days since the date before it, so a weekly file gives a count a week. `attrs["spans"]`
    has the number of days wherever it is more than one, and `fit` reads it there.

    `region` is a place's name, a list of names to add up, "all" for the sum of all, or a mapping from columns to
    any of those. Days with no count are NaN, with a warning, unless `gaps` says that nothing happened on them
    ("zero") or that the next count holds them ("carried").

    The other arguments settle what a file leaves open, and an error names the one that is needed: the `column` of
    counts (by default, deaths), whether it is `cumulative`, the `date_column`, whether a span is `dated` by its
    "start" or its "end", whether dates have the `dayfirst`, the `year` of the earliest if they have none, the mark
    between `thousands`, and the `sheet`. Numbered `weeks` are "iso", unless the header or you say "mmwr".
    """
    from .dating import Calendar
    from .extraction import Request, extract

    def optional(check: Any, name: str, value: object, *bounds: object) -> Any:
        return None if value is None else check(name, value, *bounds)

    source = checks.path("path", path)
    request = Request(
        region=optional(_check_region, "region", region),
        column=optional(checks.text, "column", column),
        cumulative=optional(checks.flag, "cumulative", cumulative),
        gaps=optional(checks.one_of, "gaps", gaps, GAPS),
        date_column=optional(checks.text, "date_column", date_column),
        dated=optional(checks.one_of, "dated", dated, DATED),
        calendar=Calendar(
            optional(checks.flag, "dayfirst", dayfirst),
            optional(checks.whole, "year", year, dates.FIRST_YEAR, dates.LAST_YEAR),
            optional(checks.one_of, "weeks", weeks, WEEKS),
        ),
        thousands=optional(checks.one_of, "thousands", thousands, (",", ".")),
    )
    sheet = optional(checks.text, "sheet", sheet)
    content = read_content(source, limits.SERIES_BYTES)
    notes: list[str] = []
    with naming(source):
        series = extract(_table(content, sheet), request, notes.append)
    for note in dict.fromkeys(notes):
        checks.warn(f"{source}: {note}")
    return series


def _check_region(name: str, region: object) -> Any:
    def labels(value: object) -> str | list[str]:
        if isinstance(value, (list, tuple)) and value:
            return [checks.text(name, each) for each in value]
        return checks.text(name, value)

    if isinstance(region, Mapping):
        return {checks.text(name, column): labels(value) for column, value in region.items()}
    return labels(region)


def _table(content: str | bytes, sheet: str | None) -> Table:
    from .table import read_table

    if isinstance(content, bytes):
        from .workbook import read_workbook

        return read_workbook(content, sheet)
    if sheet is not None:
        raise InputError(f"sheet={shown(sheet)} has no use, as it is text and no workbook: drop it.")
    return read_table(content)
