"""Which rows and columns of a table hold the series that was asked for."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping

from ..errors import InputError, choices, shown
from .numbers import is_missing, looks_like_number
from .table import Table, words

# Widest first: a name that is both a state and a county means the state.
_PLACES = ("country", "location", "entity", "area name", "nation", "state", "province", "region", "county", "admin2")
_IDENTIFIERS = re.compile(r"^(lat|long|latitude|longitude|fips|uid|id|code\d*|year|month|week|day|population)$| code$")
_DEATHS = re.compile(r"death|\bdead\b|\bdied\b|fatalities|deceased")
_DERIVED = re.compile(r"smooth|\bper\b|\brate\b|excess|average|\bavg\b|\bmean\b|rolling|weekly")
_CUMULATIVE = re.compile(r"\b(cum|cumul|cumulative|total|totals)\b|\bto date\b")
_DAILY = re.compile(
    r"\b(new(?= *$| .*(death|case|count|admis|hosp|test))|(?<=s )new|daily|change|increase|incident)\b"
)  # not New York


def label_columns(table: Table) -> list[int]:
    """The columns of text, those that name places first."""

    def rank(index: int) -> int:
        name = words(table.header[index])
        return next((rank for rank, place in enumerate(_PLACES) if place in name), len(_PLACES))

    return sorted((index for index in table.other_columns if _holds_text(table, index)), key=rank)


def names_places(name: str) -> bool:
    return any(place in words(name) for place in (*_PLACES, "combined key"))


def select_rows(table: Table, region: str | Mapping[str, str] | None) -> Table:
    labels = label_columns(table)
    if isinstance(region, Mapping):
        for name, value in region.items():
            table = _rows_with(table, [_column_named("region", name, table, table.other_columns)], value)
        return table
    if region is not None:
        return _rows_with(table, labels, region)
    if labels:
        places = table.column(labels[0])
        repeats = table.wide or table.column(table.date_columns[0]).duplicated().any()
        if places[places != ""].map(words).nunique() > 1 and (names_places(table.header[labels[0]]) or repeats):
            raise InputError(f"it holds several regions: name one with region=. {choices('', places.unique())}")
    return table


def count_columns(table: Table) -> list[int]:
    others = (index for index in table.other_columns if not _IDENTIFIERS.search(words(table.header[index])))
    return [index for index in others if not _holds_text(table, index)]


def select_columns(table: Table, column: str | None, cumulative: bool | None) -> list[int]:
    """One column; or a running total and the daily counts beside it, in that order."""
    if column is not None:
        return [_column_named("column", column, table, table.other_columns)]
    counts = count_columns(table) or table.other_columns
    names = {index: words(table.header[index]) for index in counts}
    chosen = [index for index in counts if _DEATHS.search(names[index]) and not _DERIVED.search(names[index])] or counts
    kinds = [named_cumulative(table.header[index]) for index in chosen]
    if len(chosen) == 2 and set(kinds) == {True, False} and len({_subject(names[index]) for index in chosen}) == 1:
        return [chosen[kinds.index(kind)] for kind in ((True, False) if cumulative is None else (cumulative,))]
    if len(chosen) != 1:
        known = choices("", (table.header[index] for index in counts))
        raise InputError(f"it has {len(counts)} columns of counts: name one with column=. {known}")
    return chosen


def named_cumulative(name: str) -> bool | None:
    """What a column's name says that it is."""
    plain = words(name)
    daily, total = bool(_DAILY.search(plain)), bool(_CUMULATIVE.search(plain))
    return None if daily == total else total


def is_published_total(table: Table) -> bool:
    """Whether the layout is JHU's or the New York Times', whose counts are running totals."""
    names = {words(table.header[index]) for index in table.other_columns}
    if table.wide:
        return "country region" in names
    return {"cases", "deaths"} <= names <= {"cases", "deaths", "state", "county", "fips"}


def _subject(name: str) -> frozenset[str]:
    return frozenset(_DAILY.sub("", _CUMULATIVE.sub("", name)).split()) - {"in", "of", "number"}


def _holds_text(table: Table, index: int) -> bool:
    sample = [text.strip() for text in table.cells[index].unique()[:50]]
    filled = [text for text in sample if not is_missing(text)]
    return 2 * sum(map(looks_like_number, filled)) < len(filled)


def _column_named(argument: str, name: str, table: Table, among: list[int]) -> int:
    found = [index for index in among if words(table.header[index]) == words(name)]
    if len(found) > 1:
        raise InputError(f"{argument}={shown(name)} names {len(found)} of its columns. Give each its own name.")
    if not found:
        known = (table.header[index] for index in among)
        raise InputError(f"{argument}={shown(name)} is not one of its columns. {choices(name, known)}")
    return found[0]


def _rows_with(table: Table, columns: list[int], region: str) -> Table:
    for index in columns:
        spellings = [text for text in table.cells[index].unique() if words(text) == words(region)]
        if spellings:
            return dataclasses.replace(table, cells=table.cells[table.cells[index].isin(spellings)])
    known = dict.fromkeys(text for index in columns for text in table.column(index).unique() if text)
    remedy = choices(region, known) if known else "It names no regions: drop region=."
    raise InputError(f"region={shown(region)} is not in it. {remedy}")
