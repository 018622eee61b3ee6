"""From a table to its series: the rows, the column, their sum, and the days that each count covers."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...base.errors import InputError, shown
from ..labels import label_key, words
from . import names, spans, totals
from .dating import Calendar, Dating, choose_dates, every_day_in, without_footer
from .grid import make_grid
from .selection import Region, Selection, count_columns, is_all, label_columns, select_columns, select_rows
from .summing import sums
from .table import Report, Table


@dataclasses.dataclass(frozen=True)
class Request:
    """The checked arguments of `read_series`."""

    region: Region
    column: str | None
    date_column: str | None
    calendar: Calendar
    thousands: str | None
    cumulative: bool | None = None
    gaps: str | None = None
    dated: str | None = None


def extract(table: Table, request: Request, report: Report) -> pd.Series:
    name = request.region if isinstance(request.region, str) else request.column
    table, dating, request, selection = select(table, request, report)
    columns: list[int] = select_columns(selection.table, request.column, request.cumulative, report) if dating else []
    grid = make_grid(selection, dating, request.calendar, request.thousands)

    counts, new, cumulative = sums(grid, columns, request.cumulative, request.gaps, report)
    given = ~np.isnan(counts) | ~np.isnan(new)
    counts_name = table.header[columns[0]] if columns else ""
    if grid.lengths is None:
        days, lengths = _own_spans(grid.days[given], table, dating, counts_name, cumulative, request)
    elif request.dated is None:
        days, lengths = grid.days[given], grid.lengths[given]
    else:
        raise InputError(f"dated={request.dated!r} has no use, as it gives both ends of each span: drop it.")
    if "weekly" in words(counts_name) and len(days) > 2 and (np.diff(days) == 1).all():
        report(f"{shown(counts_name)} has a figure every day. If each is a week's, they count everyone seven times.")
    counts, new = counts[given], new[given]
    if cumulative:
        days, counts, lengths = _from_totals(days, totals.completed(counts, new), new, lengths, request.gaps, report)
    if (counts < 0).any():
        falls = spans.listed(days[counts < 0], -counts[counts < 0])
        report(f"the total falls on {falls}. These counts are kept, and negative.")
    return spans.to_series(*_with_gaps(days, counts, lengths, request.gaps, report)).rename(name)


def select(
    table: Table, request: Request, report: Report, adds_up: bool = True
) -> tuple[Table, Dating | None, Request, Selection]:
    """Finds the dates, and the rows that were asked for. It may recast the table, and the request with it."""
    for argument in ("column", "date_column") if table.wide else ():
        if (value := getattr(request, argument)) is not None:
            raise InputError(
                f"{argument}={shown(value)} has no use, as its columns are dates. Choose rows with region=."
            )
    dating = None if table.wide else choose_dates(table, request.date_column, request.calendar)
    table = without_footer(table, dating, report)
    if dating:
        table, dating, request = _with_regions_in_rows(table, dating, request, report)
        calendar = request.calendar.settled_by(table.column(dating.column).unique())
        request = dataclasses.replace(request, calendar=calendar)
    repeats = dating is None or not table.column(dating.column).is_unique
    return table, dating, request, select_rows(table, request.region, repeats, adds_up)


def _with_regions_in_rows(
    table: Table, dating: Dating, request: Request, report: Report
) -> tuple[Table, Dating, Request]:
    """Where each region has a column, one is chosen as any column is, and several are stacked to be added up."""
    region = request.region
    if request.column is not None or region is None or isinstance(region, Mapping):
        return table, dating, request
    keys = {label_key(table.header[index]) for index in table.other_columns}
    if isinstance(region, str) and label_key(region) in keys:
        return table, dating, dataclasses.replace(request, region=None, column=region)
    counts = count_columns(table)
    headers = [table.header[index] for index in counts]
    if is_all(region) and len(counts) > 1 and not label_columns(table) and not any(map(names.names_a_measure, headers)):
        report(f"its columns are taken for regions: {shown(headers)}. To be sure, list them in region=.")
    elif isinstance(region, str) or not counts or not keys.issuperset(map(label_key, region)):
        return table, dating, request
    dates = [dating.column] if dating.starts is None else [dating.column, dating.starts]
    kept = [*dates, *label_columns(table)]
    stacked = pd.concat(
        pd.DataFrame(dict(enumerate([name, table.cells[index], *(table.cells[other] for other in kept)])), dtype=object)
        for index, name in zip(counts, headers, strict=True)
    )
    header = ["region", "counts", *(table.header[index] for index in kept)]
    table = Table(stacked, header, list(range(2, 2 + len(dates))), False, table.separator)
    return table, Dating(*table.date_columns), request


def _own_spans(
    days: np.ndarray, table: Table, dating: Dating | None, counts_name: str, cumulative: bool, request: Request
) -> tuple[np.ndarray, np.ndarray]:
    """Where a region leaves out its zeros, the rest of the table shows how often it reports."""
    if dating is None:  # the corner of a wide table may say what its dates are
        corner = " ".join(filter(names.names_weeks, table.header[: table.date_columns[0]]))
        return _spans(days, corner, counts_name, cumulative, request)
    reported = np.union1d(days, every_day_in(table, dating, request.calendar)) if request.gaps == "zero" else days
    ends, lengths = _spans(reported, table.header[dating.column], counts_name, cumulative, request)
    return ends[reported.searchsorted(days)], lengths[reported.searchsorted(days)]


def _spans(
    days: np.ndarray, dates_name: str, counts_name: str, cumulative: bool, request: Request
) -> tuple[np.ndarray, np.ndarray]:
    """The last day and the length of each date's span, before any gap is carried into it."""
    said = words(f"{dates_name} {counts_name}").split()
    firsts = len(days) > 1 and bool((spans.day_of_month(days) == 1).all())
    dated = request.dated or ("end" if names.names_ends(dates_name) else None)
    if dated is None and (names.names_starts(dates_name) or (firsts and "month" in said)):
        dated = "start"
    if firsts and dated is None and not cumulative:
        raise InputError(
            f"it has {len(days):,} counts in the {np.ptp(days) + 1:,} days from {spans.listed(days[:1])}, each on "
            'the first of a month. Give dated="start" if the months start then, or dated="end"; or check dayfirst=.'
        )
    weekly = True if names.names_weeks(dates_name) or "weekly" in said else None
    if not weekly and ("daily" in said or (request.gaps and len(days) < 4)) and not cumulative:
        weekly = False
    if firsts or (len(days) > 2 and spans.is_monthly(days)):
        other_end = spans.month_away(days, spans.months_apart(days) * (1 if dated == "start" else -1))
        lengths = np.abs(other_end - days)
    elif dated == "start":
        lengths = spans.lengths_from_spacing(-days[::-1], weekly)[::-1]
    else:
        lengths = spans.lengths_from_spacing(days, weekly)
    return (days + lengths - 1 if dated == "start" else days), lengths


def _from_totals(
    days: np.ndarray, running: np.ndarray, new: np.ndarray, lengths: np.ndarray, gaps: str | None, report: Report
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Totals settle their own gaps: the rise from one to the next covers every day between."""
    counts, known = totals.increases(days, running, new, report), np.flatnonzero(~np.isnan(running))
    if gaps != "zero":
        lengths = lengths.copy()
        lengths[known[1:]] = np.diff(days[known])
    kept = ~np.isnan(counts) | ~np.isnan(running)
    return days[kept], counts[kept], lengths[kept]


def _with_gaps(
    days: np.ndarray, counts: np.ndarray, lengths: np.ndarray, gaps: str | None, report: Report
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    if gaps == "carried":
        return days, counts, np.append(lengths[0], np.diff(days))
    ends, sizes = spans.uncovered(days, lengths)
    if len(ends) and gaps is None:
        report(
            f'counts are missing, and NaN, on {spans.listed(ends)}. Give gaps="zero" if nothing happened then, or '
            'gaps="carried" if the next count holds them.'
        )
    order = np.argsort(np.append(days, ends))
    filled = np.append(counts, np.full(len(ends), 0 if gaps else np.nan))
    return np.append(days, ends)[order], filled[order], np.append(lengths, sizes)[order]
