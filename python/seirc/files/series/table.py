"""A table with dates, down its columns or along its header, and what the user has said of it."""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.dates import FIRST_YEAR, LAST_YEAR, is_serial, is_whole_date, looks_like_date
from ..labels import check_labels, mentions_age, words
from ..numbers import THOUSANDS, looks_like_number
from ..tables.finding import Subject, find_table, only_table
from ..tables.layout import Layout
from ..tables.sheets import open_sheets, sheets_to_search
from ..tables.table import Table
from . import names
from .periods import joined, looks_like_period, pieces_of_dates, stated_calendar
from .spans import DATED, GAPS, WEEKS

_COLUMNS_SEARCHED = 100
_KNOWN = {"gaps": GAPS, "dated": DATED, "weeks": WEEKS, "thousands": THOUSANDS}


@dataclasses.dataclass(frozen=True)
class Request:
    """The arguments of `read_series`, in their order, with None for each that the table is left to settle."""

    region: Any = None
    column: str | None = None
    cumulative: bool | None = None
    gaps: str | None = None
    date_column: str | None = None
    dated: str | None = None
    weeks: str | None = None
    dayfirst: bool | None = None
    year: int | None = None
    thousands: str | None = None
    line_list: bool = False

    def __post_init__(self) -> None:
        vars(self).update({name: _checked(name, value) for name, value in vars(self).items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    if name == "region" and isinstance(value, Mapping):
        return {checks.text(name, column): _region(labels) for column, labels in value.items()}
    if name == "region":
        return _region(value)
    if name == "year":
        return checks.whole(name, value, FIRST_YEAR, LAST_YEAR)
    if name in _KNOWN:
        return checks.one_of(name, value, _KNOWN[name])
    return checks.text(name, value) if name in ("column", "date_column") else checks.flag(name, value)


def _region(given: Any) -> str | list[str]:
    return check_labels("region", given) if isinstance(given, (list, tuple)) else check_labels("region", given)[0]


@dataclasses.dataclass(kw_only=True)
class DatedTable(Table):
    request: Request
    date_columns: list[int]  # of a `wide` table, those that are headed by dates
    wide: bool = False
    pieces: tuple[int, ...] = ()  # columns of years, weeks and the like, which the last column of dates joins
    dates: int = -1  # the column that dates each row, once it is chosen
    starts: int | None = None  # and that of the first days, if `dates` has the last
    meant: frozenset[int] = frozenset()  # columns over which the user expects a sum
    listed: frozenset[int] = frozenset()  # and those whose very labels the user gave

    def place(self, line: int, column: int) -> str:
        return f"line {line}"

    @property
    def other_columns(self) -> list[int]:
        return sorted(set(self.columns) - {*self.date_columns, *self.pieces})

    def settled(self, **arguments: Any) -> DatedTable:
        return dataclasses.replace(self, request=dataclasses.replace(self.request, **arguments))

    def stacked(self, columns: list[int], name: str) -> DatedTable:
        """With a row for each cell of these columns. Two new columns have its header, under `name`, and its text."""
        cells = self.cells.drop(columns=columns).iloc[np.arange(len(self.cells)).repeat(len(columns))].copy()
        cells[len(self.header)] = np.tile(np.array(list(map(self.name, columns)), object), len(self.cells))
        cells[len(self.header) + 1] = self.cells[columns].to_numpy().ravel()
        return dataclasses.replace(self, cells=cells, header=[*self.header, name, ""])


def dated_table(argument: str, given: Any, sheet: str | None, request: Request) -> DatedTable:
    sheets = sheets_to_search(open_sheets(argument, given, limits.SERIES_BYTES), sheet)
    layouts = filter(None, (find_table(each, Subject(limits.SERIES_CELLS, _is_header)) for each in sheets))
    remedy = "has no table of dates and counts. Give a column of dates such as 2020-03-23 beside a column of counts."
    layout = only_table([each for each in layouts if any(_where_dates_are(each, request))], sheets, "counts", remedy)
    across, down, pieces = _where_dates_are(layout, request)
    is_undated = not any(re.search(r"\d", cell) for at, cell in enumerate(layout.rows[0].cells) if at in down)
    plain = layout.table(headed=layout.has_names or bool(across) or is_undated).with_keys_apart()
    table = DatedTable(**vars(plain), request=request, date_columns=across or down, wide=bool(across))
    if pieces and not across:
        rows = list(zip(*map(table.column, pieces.values()), strict=True))
        texts = {row: joined(dict(zip(pieces, row, strict=True))) or " ".join(row).strip() for row in set(rows)}
        table.pieces = tuple(pieces.values())
        table.date_columns = [*(index for index in down if index not in table.pieces), len(table.header)]
        table.cells = table.cells.reindex(columns=range(len(table.header) + 1))
        table.cells[len(table.header)] = np.array([texts[row] for row in rows], object)
        table.header.append(" ".join(table.header[index] for index in table.pieces))
    return table


def is_date(cell: str, name: str = "") -> bool:
    """Or a week or a month. A number is a date only under a name that says so."""
    if is_serial(cell):
        return names.names_dates(name) or names.names_weeks(name)
    return len(cell) > 4 and (is_whole_date(cell) or looks_like_period(cell, name))


def _is_header(cells: list[str]) -> bool:
    is_dates = (len(name) < 20 and re.search(r"date$|^(year|week( ending)?|day|month)$", words(name)) for name in cells)
    return any(is_dates) or sum(map(is_date, cells[:50])) > sum(map(looks_like_number, cells[:50])) + 2


def _where_dates_are(layout: Layout, request: Request) -> tuple[list[int], list[int], dict[str, int]]:
    """The columns that are headed by dates, those that hold dates, and those that hold pieces of one."""
    top, rows = layout.rows[0].cells, [row.cells for row in layout.rows[layout.has_names :]]
    columns = list(itertools.zip_longest(*rows, fillvalue=""))[:_COLUMNS_SEARCHED]
    header = [*(top if layout.has_names else ()), *[""] * len(columns)][: len(columns)]

    def mostly(found: list[bool]) -> bool:
        return any(found) and (request.line_list or 2 * sum(found) >= len(found) or all(found[:2]))

    pieces = pieces_of_dates(header, request.weeks or stated_calendar("", request.date_column or ""))
    written = zip(*(columns[at] for at in pieces.values()), strict=True)
    pieces = pieces if mostly([bool(joined(dict(zip(pieces, row, strict=True)))) for row in written]) else {}
    down = [at for at, name in enumerate(header) if mostly([is_date(cell, name) for cell in columns[at]])]
    across = [at for at, cell in enumerate(top) if is_date(cell) and at not in down]
    if len(across) < 2 and not down and not pieces:  # beside any other dates, 5-9 is a band of ages
        ageless = [at for at, name in enumerate(header) if not mentions_age(name)]
        down = [at for at in ageless if mostly(list(map(looks_like_date, columns[at])))]
        across = [] if down else [at for at, cell in enumerate(top) if looks_like_date(cell)]
    if len(across) < 2 or not layout.rows[1:]:
        return [], down, pieces
    # What follows the dates is a sum or a note, unless it starts as a date does.
    last = max(at for at, cell in enumerate(top) if at in across or re.match(r"\d", cell) or looks_like_date(cell))
    return list(range(across[0], last + 1)), [], {}
