"""From a table to its series: the rows, the column, their sum, and the days that each count covers."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd

from ...base.errors import InputError, shown
from ..labels import words
from . import names, spans, totals
from .dating import CALENDARS, read_spans, spans_in
from .grid import Grid, widest_part
from .selection import LINE_LIST, count_columns, select, select_columns
from .summing import sums
from .table import DatedTable

_SATURDAY = 2  # as the remainder of a day from 1970


def extract_counts(table: DatedTable) -> tuple[pd.Series, str]:
    """The series, and what was assumed."""
    if table.request.column is None and not table.wide and not count_columns(table):
        raise InputError(f"it has dates, and no column of counts. {LINE_LIST} If not, give column=.")
    table, everyone = select(table)
    columns, grid = select_columns(table), Grid(table)
    counts, new, cumulative, column = sums(grid, columns)
    given, name = ~np.isnan(counts) | ~np.isnan(new), table.header[column]
    days, counts, new = grid.days[given], counts[given], new[given]
    if grid.lengths is None:
        # Where a region leaves out its zeros, the rest of the table shows how often it reports.
        lacks_zeros = table.request.gaps == "zero" and not table.wide
        reported = np.union1d(days, spans_in(everyone, everyone.dates)[1]) if lacks_zeros else days
        ends, lengths, calendar = _spans(table, reported, name, cumulative)
        days, lengths = ends[reported.searchsorted(days)], lengths[reported.searchsorted(days)]
    elif table.request.dated is None:
        lengths, calendar = grid.lengths[given], _stated_spans(table)
    else:
        raise InputError(f"dated={table.request.dated!r} has no use, as it gives both ends of each span: drop it.")
    if "weekly" in words(name) and len(days) > 2 and (np.diff(days) == 1).all():
        table.warn(f"{shown(name)} has a figure every day. If each is a week's, they count everyone seven times.")
    if cumulative:
        days, counts, lengths = _from_totals(table, days, totals.completed(counts, new), new, lengths)
    if (counts < 0).any():
        falls = spans.listed(days[counts < 0], -counts[counts < 0])
        table.warn(f"the total falls on {falls}. These counts are kept, and negative.")
    kind = "running totals, whose increases are taken" if cumulative else "counts that are not running totals"
    where = f"the column {shown(name)}" if name else "its numbers"
    series = _with_gaps(table, days, counts, lengths, table.request.gaps)
    return series, table.account(f"{kind}, from {where}, {calendar}")


def extract_line_list(table: DatedTable) -> tuple[pd.Series, str]:
    """The rows of each date, with 0 for a date that has none; and what was assumed."""
    for argument in ("column", "cumulative", "gaps", "dated", "thousands"):
        if value := getattr(table.request, argument):
            raise InputError(f"{argument}={shown(value)} has no use with line_list=True, which counts rows: drop it.")
    table, _ = select(table)
    for index in count_columns(table):
        if names.names_counts(name := table.header[index]) and 2 < table.cells[index].nunique() < len(table.lines):
            table.warn(f"each row counts once, whatever {shown(name)} says. If that is a count, drop line_list=.")
    ends, lengths = read_spans(table)
    days, first, counts = np.unique(ends, return_index=True, return_counts=True)
    series = _with_gaps(table, days, counts, np.ones_like(days) if lengths is None else lengths[first], "zero")
    return series, table.account(f"one case each, {_stated_spans(table, lengths is None)}")


def extract_levels(table: DatedTable) -> tuple[list[tuple[dt.datetime, float]], str]:
    """Values such as mobility, which are never added up, with NaN for a blank cell; and what was assumed."""
    table, _ = select(table, adds_up=False)
    grid, [column] = Grid(table), select_columns(table, of_levels=True)
    part = widest_part(grid)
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
    reading = f"levels from {shown(table.name(column))}, {_stated_spans(table, grid.lengths is None)}"
    return list(zip(dates.tolist(), values[rows].tolist(), strict=True)), table.account(reading)


def _stated_spans(table: DatedTable, daily: bool = False) -> str:
    """In words, for the account of a read."""
    where = "its header" if table.wide else shown(table.name(table.dates))
    if table.starts is not None:
        return f"for the days from {shown(table.name(table.starts))} to {where}"
    unit = "the dates" if daily else CALENDARS.get(table.request.weeks or "", "the periods")
    return f"by {unit}{',' if table.request.weeks else ''} in {where}"


def _spans(table: DatedTable, days: np.ndarray, name: str, cumulative: bool) -> tuple[np.ndarray, np.ndarray, str]:
    """The last day and the length of each date's span, before any gap is carried into it; and that in words."""
    request, dates_name = table.request, table.header[table.dates]
    said, dates = words(f"{dates_name} {name}").split(), spans.date_index(days)
    firsts, lasts = len(days) > 1 and (dates.day == 1).all(), dates.is_month_end.all()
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
    if firsts or (len(days) > 2 and (dates.day.nunique() == 1 or lasts)):
        steps = np.diff(12 * dates.year + dates.month)
        months = int(steps[0]) if len(steps) > 1 and (steps == steps[0]).all() else 1  # more for quarters
        span = pd.offsets.MonthEnd(months) if lasts else pd.DateOffset(months=months)
        lengths = (dates + span - dates if dated == "start" else dates - (dates - span)).days.to_numpy()
    elif dated == "start":
        lengths = spans.lengths_from_spacing(-days[::-1], weekly)[::-1]
    else:
        lengths = spans.lengths_from_spacing(days, weekly)
    # A total is as of its date, and no agency starts a week on Saturday or a month on its last day.
    is_plain = cumulative or (days % spans.WEEK == _SATURDAY).all() or lasts
    if dated is None and lengths.min() > 1 and not is_plain:
        table.warn(
            f"it does not say whether each date starts or ends its {np.median(lengths):g} days, and they are taken to "
            'end then. To be sure, give dated="start" or dated="end".'
        )
    calendar = _stated_spans(table, daily=True)
    if lengths.max() > 1:
        calendar += f", each of which {dated or 'end'}s a span of up to {lengths.max()} days"
    return (days + lengths - 1 if dated == "start" else days), lengths, calendar


def _from_totals(
    table: DatedTable, days: np.ndarray, running: np.ndarray, new: np.ndarray, lengths: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Totals settle their own gaps: the rise from one to the next covers every day between."""
    counts, known = totals.increases(days, running, new, table.warn), np.flatnonzero(~np.isnan(running))
    if table.request.gaps != "zero":
        lengths = lengths.copy()
        lengths[known[1:]] = np.diff(days[known])
    kept = ~np.isnan(counts) | ~np.isnan(running)
    return days[kept], counts[kept], lengths[kept]


def _with_gaps(
    table: DatedTable, days: np.ndarray, counts: np.ndarray, lengths: np.ndarray, gaps: str | None
) -> pd.Series:
    if gaps == "carried":
        return spans.to_series(days, counts, np.append(lengths[0], np.diff(days)))
    ends, sizes = spans.uncovered(days, lengths)
    if len(ends) and gaps is None:
        table.warn(
            f'counts are missing, and NaN, on {spans.listed(ends)}. Give gaps="zero" if nothing happened then, or '
            'gaps="carried" if the next count holds them.'
        )
    order = np.argsort(np.append(days, ends))
    filled = np.append(counts, np.full(len(ends), 0 if gaps else np.nan))
    return spans.to_series(np.append(days, ends)[order], filled[order], np.append(lengths, sizes)[order])
