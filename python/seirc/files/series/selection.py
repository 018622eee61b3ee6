"""Which rows and columns of a table hold the series that was asked for."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping

from ...base.errors import InputError, choices, shown
from ..labels import label_key, words
from ..numbers import is_missing, looks_like_number
from . import names
from .names import Kind, kind_of
from .table import Report, Table

ALL = "all"
Region = str | list[str] | Mapping[str, str | list[str]] | None
_TIME_OF_DAY = re.compile(r"\d\d?[:h]\d\d[\d:.]* ?([ap]m)?", re.IGNORECASE)


@dataclasses.dataclass(frozen=True)
class Selection:
    """The chosen rows, and what the choice says about adding them up."""

    table: Table
    meant: frozenset[int] = frozenset()  # columns over which the user expects a sum
    listed: frozenset[int] = frozenset()  # and those whose very values the user gave


def label_columns(table: Table) -> list[int]:
    """The columns that may say whose counts a row has. Places come first, the widest in front."""

    def rank(index: int) -> tuple[bool, Kind, int]:
        kind = kind_of(table.header[index])
        return kind != Kind.PLACE, kind, names.narrowness(table.header[index])

    labels = (index for index in table.other_columns if _holds_labels(table, index))
    return sorted(labels, key=rank)


def select_rows(table: Table, region: Region, repeats: bool, adds_up: bool) -> Selection:
    """`repeats` says whether some date has several rows, and `adds_up` whether their sum has a meaning."""
    labels = label_columns(table)
    table = _with_places_filled_down(table, labels)
    if region is None:
        _refuse_several(table, labels, repeats, adds_up)
        return Selection(table)
    if isinstance(region, Mapping):
        every_column = list(range(len(table.header)))
        wanted = [([column_named("region", name, table, every_column)], value) for name, value in region.items()]
    else:
        wanted = [(labels, region)]

    places = [index for index in labels if kind_of(table.header[index]) == Kind.PLACE]
    variety = {index: table.cells[index].nunique() for index in places}
    meant, listed = set(), set()
    for columns, value in wanted:
        if is_all(value):
            meant |= set(columns) if isinstance(region, Mapping) else _groups_of_people(table, labels)
            columns = columns[:1]
            if not any(map(is_all, spellings(table, columns[0]) if columns else ())):  # or else the file has that row
                continue
        index, table = _rows_with(table, columns, [value] if isinstance(value, str) else value)
        meant.add(index)
        if index in places:  # those within it: by their names, or as there are more of them
            meant |= {*places[places.index(index) :], *(at for at in places if variety[at] > variety[index] > 1)}
        listed.add(index)
    return Selection(table, frozenset(meant), frozenset(listed))


def is_all(region: object) -> bool:
    return isinstance(region, str) and label_key(region) == ALL


def count_columns(table: Table) -> list[int]:
    others = (index for index in table.other_columns if names.may_be_counts(table.header[index]))
    return [index for index in others if not _text_in(table, index) and table.column(index).ne("").any()]


def select_columns(table: Table, column: str | None, cumulative: bool | None, report: Report) -> list[int]:
    """One column; or a running total and the new counts beside it, in that order."""
    if column is not None:
        return [column_named("column", column, table, table.other_columns)]
    header, counts = table.header, _with_blank_deaths(table) or table.other_columns
    deaths = [index for index in counts if names.names_deaths(header[index]) and not names.is_derived(header[index])]
    chosen = [index for index in deaths if "weekly" not in words(header[index])] or deaths or counts
    for total, new in (chosen, chosen[::-1]) if len(chosen) == 2 else ():
        if names.is_increase_of(header[new], header[total]):
            return [total, new] if cumulative is None else [total if cumulative else new]
    if len(chosen) != 1:
        known = choices("", (header[index] for index in counts))
        raise InputError(f"it has {len(counts)} columns of counts: name one with column=. {known}")
    if names.is_derived(header[chosen[0]]):
        report(f"its only numbers, {shown(header[chosen[0]])}, seem to be no counts. If they are meant, give column=.")
    return chosen


def column_named(argument: str, name: str, table: Table, among: list[int]) -> int:
    found = [index for index in among if label_key(table.header[index]) == label_key(name)]
    if len(found) > 1:
        raise InputError(f"{argument}={shown(name)} names {len(found)} of its columns. Give each its own name.")
    if not found:
        known = (table.header[index] for index in among)
        raise InputError(f"{argument}={shown(name)} is not one of its columns. {choices(name, known)}")
    return found[0]


def spellings(table: Table, index: int) -> list[str]:
    """A column's labels, each as it is first written."""
    written = table.column(index).unique()
    return list({label_key(text): text for text in written[::-1]}.values())[::-1]


def _with_blank_deaths(table: Table) -> list[int]:
    """A region's cases must not stand in for deaths that are blank."""
    deaths = [index for index in table.other_columns if names.names_deaths(table.header[index])]
    return sorted({*count_columns(table), *(index for index in deaths if not _text_in(table, index))})


def _refuse_several(table: Table, labels: list[int], repeats: bool, adds_up: bool) -> None:
    first = next((index for index in labels if not kind_of(table.header[index]).repeats_people), None)
    if first is None or len(regions := [text for text in spellings(table, first) if text]) < 2:
        return
    if repeats or kind_of(table.header[first]) == Kind.PLACE:
        or_all = f', or give region="{ALL}" for their sum' * adds_up
        raise InputError(
            f"it holds several regions or groups, in {shown(table.header[first])}: name one with region={or_all}. "
            f"{choices('', regions)}"
        )


def _groups_of_people(table: Table, labels: list[int]) -> set[int]:
    known = {index for index in labels if kind_of(table.header[index]) in (Kind.PLACE, Kind.AGE, Kind.SEX)}
    return known or {index for index in labels[:1] if kind_of(table.header[index]) in (Kind.UNKNOWN, Kind.CODE)}


def _with_places_filled_down(table: Table, labels: list[int]) -> Table:
    """A place that is written once, above its blank rows, as merged cells leave it."""
    for index in labels if not table.wide else ():
        texts = table.column(index)
        written = texts[texts != ""]
        is_place = kind_of(table.header[index]) == Kind.PLACE
        if is_place and texts.iloc[0] and len(written) < len(texts) and written.is_unique:
            cells = table.cells.copy()
            cells[index] = written.reindex(texts.index, method="ffill")
            table = dataclasses.replace(table, cells=cells)
    return table


def _holds_labels(table: Table, index: int) -> bool:
    texts = _text_in(table, index)
    return not all(map(_TIME_OF_DAY.fullmatch, texts)) if texts else names.is_numbered_label(table.header[index])


def _text_in(table: Table, index: int) -> list[str]:
    """A sample of a column, if it is mostly not numbers."""
    sample = [text.strip() for text in table.cells[index].unique()[:50]]
    filled = [text for text in sample if not is_missing(text)]
    return filled if 2 * sum(map(looks_like_number, filled)) < len(filled) else []


def _rows_with(table: Table, columns: list[int], regions: list[str]) -> tuple[int, Table]:
    """The first of the columns that has all these labels, and their rows."""
    keys = {label_key(region): region for region in regions}
    absent = dict(keys)
    for index in columns:
        labels = table.mapped(index, label_key)
        if keys.keys() <= set(labels):
            return index, table.rows(labels.isin(keys))
        absent = min(absent, {key: keys[key] for key in keys.keys() - set(labels)}, key=len)
    known, region = (
        dict.fromkeys(text for index in columns for text in spellings(table, index) if text),
        min(absent.values()),
    )
    remedy = choices(region, known) if known else "It names no regions: drop region=."
    raise InputError(f"region={shown(region)} is not in it. {remedy}")
