"""Which rows and columns of a table hold the series that was asked for."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping

import numpy as np

from ...base.errors import InputError, choices, shown
from ..labels import column_named, label_key, words
from ..numbers import is_unknown
from . import names
from .dating import UNKNOWN_DATE, with_dates_chosen, with_weeks_settled
from .names import Kind, kind_of
from .table import DatedTable

ALL = "all"
LINE_LIST = "If it is a line list, with a row for each case, give line_list=True to count the rows of each date."
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d[\d:.]* ?([ap]m)?", re.IGNORECASE)


def select(table: DatedTable, adds_up: bool = True) -> tuple[DatedTable, DatedTable]:
    """The rows that were asked for, with a date in each; and all the rows, which show how often it reports."""
    if table.wide:
        for argument in ("column", "date_column", "line_list"):
            if value := getattr(table.request, argument):
                raise InputError(f"{argument}={shown(value)} has no use, as its columns are dates. Use region=.")
        rows = _select_rows(table.rows(table.cells[table.date_columns].ne("").any(axis=1)), adds_up)
        corner = " ".join(filter(names.names_weeks, table.header[: table.date_columns[0]]))  # may say what dates are
        dates = len(table.header)
        table = rows = dataclasses.replace(rows.stacked(table.date_columns, corner), dates=dates, date_columns=[dates])
    else:
        table = _with_regions_in_rows(with_dates_chosen(table))
        has_own_rows = table.lines.is_unique and not table.request.line_list
        rows = _select_rows(_with_places_filled_down(table) if has_own_rows else table, adds_up)
    rows = with_weeks_settled(_without_unknown_dates(rows))
    return rows, table.settled(weeks=rows.request.weeks)


def label_columns(table: DatedTable) -> list[int]:
    """The columns that may say whose counts a row has. Places come first, the widest in front."""

    def rank(index: int) -> tuple[bool, Kind, int]:
        kind = kind_of(table.header[index])
        return kind != Kind.PLACE, kind, names.narrowness(table.header[index])

    def holds_labels(index: int) -> bool:
        texts = table.words_in(index)
        return not all(map(_TIME_OF_DAY.fullmatch, texts)) if texts else names.is_numbered_label(table.header[index])

    return sorted(filter(holds_labels, table.other_columns), key=rank)


def count_columns(table: DatedTable) -> list[int]:
    """Deaths are among them even if blank, as a region's cases must not stand in for those."""
    numeric = [at for at in table.other_columns if names.may_be_counts(table.header[at]) and not table.words_in(at)]
    return [at for at in numeric if names.names_deaths(table.header[at]) or any(table.cells[at].to_numpy())]


def select_columns(table: DatedTable, of_levels: bool = False) -> list[int]:
    """One column; or a running total and the new counts beside it, in that order."""
    if table.wide:
        return table.other_columns[-1:]
    if table.request.column is not None:
        return [column_named("column", table.request.column, table.names(table.other_columns))]
    if of_levels:  # a lone column is taken even if it holds no numbers, as its cells will then say so
        unlabelled = sorted(set(table.other_columns) - set(label_columns(table)))
        numeric = [index for index in unlabelled if table.column(index).ne("").any()]
        return [table.only(numeric if table.other_columns[1:] else table.other_columns, "numbers")]
    header, counts, cumulative = table.header, count_columns(table) or table.other_columns, table.request.cumulative
    deaths = [index for index in counts if names.names_deaths(header[index]) and not names.is_derived(header[index])]
    chosen = [index for index in deaths if "weekly" not in words(header[index])] or deaths or counts
    for total, new in (chosen, chosen[::-1]) if len(chosen) == 2 else ():
        if names.is_increase_of(header[new], header[total]):
            return [total, new] if cumulative is None else [total if cumulative else new]
    if len(chosen) != 1 and (as_cases := _as_cases(table)):
        raise InputError(f"name its counts with column=. {choices('', map(table.name, counts))}{as_cases}")
    if names.is_derived(name := header[table.only(chosen if len(chosen) == 1 else counts, "counts")]):
        table.warn(f"its only numbers, {shown(name)}, seem to be no counts. If they are meant, give column=.")
    return chosen


def _is_all(region: object) -> bool:
    return isinstance(region, str) and label_key(region) == ALL


def _as_cases(table: DatedTable) -> str:
    """What a question adds where the table may be a line list."""
    has_counts = table.wide or any(names.names_counts(table.header[index]) for index in count_columns(table))
    return "" if has_counts or table.column(table.dates).is_unique else f" {LINE_LIST}"


def _with_regions_in_rows(table: DatedTable) -> DatedTable:
    """Where each region has a column, one is chosen as any column is, and several are stacked to be added up."""
    region = table.request.region
    if table.request.column is not None or table.request.line_list or region is None or isinstance(region, Mapping):
        return table
    keys = {label_key(table.name(index)) for index in table.other_columns}
    if isinstance(region, str) and label_key(region) in keys:
        return table.settled(region=None, column=region)
    counts = count_columns(table)
    headers = list(map(table.name, counts))
    may_be_regions = len(counts) > 1 and not any(map(names.names_a_measure, headers))
    if _is_all(region) and may_be_regions and not label_columns(table):
        table.warn(f"its columns are taken for regions: {shown(headers)}. To be sure, list them in region=.")
    elif isinstance(region, str) or not counts or not keys.issuperset(map(label_key, region)):
        return table
    return table.stacked(counts, "region")


def _with_places_filled_down(table: DatedTable) -> DatedTable:
    """A place that is written once, above its blank rows, as merged cells leave it."""
    for index in _of_kind(table, label_columns(table), Kind.PLACE):
        texts = table.column(index)
        written = texts[texts != ""]
        if texts.iloc[0] and len(written) < len(texts) and written.is_unique:
            table = dataclasses.replace(table, cells=table.cells.copy())
            table.cells[index] = written.reindex(texts.index, method="ffill")
    return table


def _select_rows(table: DatedTable, adds_up: bool) -> DatedTable:
    """`adds_up` says whether the sum of several rows has a meaning."""
    region, labels = table.request.region, label_columns(table)
    if region is None:
        if not table.request.line_list:
            _refuse_several(table, labels, adds_up)
        return table
    if isinstance(region, Mapping):
        wanted = [([column_named("region", name, table.names(table.columns))], value) for name, value in region.items()]
    else:
        wanted = [(labels, region)]

    places = _of_kind(table, labels, Kind.PLACE)
    groups = _of_kind(table, labels, *names.GROUPS) or _of_kind(table, labels[:1], Kind.UNKNOWN, Kind.CODE)
    variety = {index: table.cells[index].nunique() for index in places}
    meant, listed = set(), set()
    for columns, value in wanted:
        if _is_all(value):
            meant |= set(columns if isinstance(region, Mapping) else groups)
            columns = columns[:1]
            if not columns or not any(map(_is_all, table.spellings(columns[0]))):  # or else the file has that row
                continue
        asked = [value] if isinstance(value, str) else value
        index = _column_with(table, columns, asked)
        table = table.labelled(index, asked)
        if index in places:  # those within it: by their names, or as there are more of them
            meant |= {*places[places.index(index) :], *(at for at in places if variety[at] > variety[index] > 1)}
        listed.add(index)
    return dataclasses.replace(table, meant=frozenset(meant | listed), listed=frozenset(listed))


def _refuse_several(table: DatedTable, labels: list[int], adds_up: bool) -> None:
    first = next((index for index in labels if not kind_of(table.header[index]).repeats_people), None)
    if first is None or len(regions := list(filter(None, table.spellings(first)))) < 2:
        return
    if table.wide or not table.column(table.dates).is_unique or kind_of(table.header[first]) == Kind.PLACE:
        or_all = f', or give region="{ALL}" for their sum' if adds_up else ""
        raise InputError(
            f"it holds several regions or groups, in {shown(table.name(first))}: name one with region={or_all}. "
            f"{choices('', regions)}{_as_cases(table) if adds_up else ''}"
        )


def _of_kind(table: DatedTable, columns: list[int], *kinds: Kind) -> list[int]:
    return [index for index in columns if kind_of(table.header[index]) in kinds]


def _column_with(table: DatedTable, columns: list[int], regions: list[str]) -> int:
    """The first that has all these labels."""
    absent, known = regions, []
    for index in columns:
        known += (own := table.spellings(index))
        keys = set(map(label_key, own))
        if not (absent := min(absent, [region for region in regions if label_key(region) not in keys], key=len)):
            return index
    remedy = choices(absent[0], dict.fromkeys(filter(None, known))) if known else "It names no regions: drop region=."
    raise InputError(f"region={shown(absent[0])} is not in it. {remedy}")


def _without_unknown_dates(table: DatedTable) -> DatedTable:
    """Such as week 99. A case in a line list may well have no date."""
    of_cases = table.request.line_list
    unknown = table.column(table.dates, lambda text: UNKNOWN_DATE.fullmatch(text) or (of_cases and is_unknown(text)))
    if unknown.astype(bool).all():
        raise InputError("none of the rows that were chosen has a date and a count. Check region= and date_column=.")
    if (undated := table.rows(unknown)).cells.empty:
        return table
    said = f"the date {shown(undated.column(table.dates).iloc[0])} is unknown"
    lost = len(undated.cells) if of_cases else undated.numbers(select_columns(table)[:1], table.request.thousands)
    if count := np.nansum(lost):
        table.warn(f"{said}, so {count:,.15g} {'cases' if of_cases else 'counted under it'} are left out.")
    table.remarks.append(f"{said}, and left out")
    return table.rows(~unknown.astype(bool))
