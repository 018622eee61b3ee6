"""A table with dates: down one or more of its columns, or along its header."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

import numpy as np

from ...base import limits
from ...base.dates import is_serial, is_whole_date, looks_like_date
from ..labels import words
from ..tables.finding import Subject, find_table, only_table
from ..tables.layout import Layout
from ..tables.sheets import open_sheets, sheets_to_search
from ..tables.table import Table
from . import names
from .periods import joined, looks_like_period, pieces_of_dates, stated_calendar
from .request import Request

_ROWS_SEARCHED = 20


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
        return sorted(set(self.cells.columns) - {*self.date_columns, *self.pieces})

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
    plain = layout.table(headed=layout.has_names or bool(across) or not _dates_in(layout.rows[0].cells, down))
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
    is_named = names.names_dates(name) or names.names_weeks(name)
    return is_whole_date(cell) or looks_like_period(cell, name) or (is_serial(cell) and is_named)


def _is_header(cells: list[str]) -> bool:
    is_dates = (len(name) < 20 and re.search(r"date$|^(year|week|day|month)\b", words(name)) for name in cells)
    return any(is_dates) or sum(map(is_date, cells[:50])) > 1


def _dates_in(cells: list[str], columns: list[int]) -> bool:
    return any(re.search(r"\d", cells[index]) for index in columns if index < len(cells))


def _where_dates_are(layout: Layout, request: Request) -> tuple[list[int], list[int], dict[str, int]]:
    """The columns that are headed by dates, those that hold dates, and those that hold pieces of one."""
    top = layout.rows[0].cells
    header, rows = top if layout.has_names else [], layout.rows[layout.has_names :]
    columns = [
        (header[at] if at < len(header) else "", [row.cells[at] if at < len(row.cells) else "" for row in rows])
        for at in range(min(max(layout.width, len(top)), 200))
    ]

    def mostly(found: list[Any]) -> bool:
        return any(found) and (request.line_list or 2 * sum(map(bool, found)) >= len(found) or all(found[:2]))

    pieces = pieces_of_dates(header, request.weeks or stated_calendar("", request.date_column or ""))
    written = zip(*(columns[at][1] for at in pieces.values() if at < len(columns)), strict=True)
    pieces = pieces if mostly([joined(dict(zip(pieces, row, strict=False))) for row in written]) else {}
    down = [
        at for at, (name, cells) in enumerate(columns) if mostly([is_date(x, name) for x in cells[:_ROWS_SEARCHED]])
    ]
    across = [at for at, cell in enumerate(top) if is_date(cell) and at not in down]
    if len(across) < 2 and not down and not pieces:  # beside any other dates, 5-9 is a band of ages
        ageless = [at for at, (name, _) in enumerate(columns) if names.kind_of(name) != names.Kind.AGE]
        down = [at for at in ageless if mostly(list(map(looks_like_date, columns[at][1][:_ROWS_SEARCHED])))]
        across = [] if down else [at for at, cell in enumerate(top) if looks_like_date(cell)]
    if len(across) < 2 or not layout.rows[1:]:
        return [], down, pieces
    # What follows the dates is a sum or a note, unless it starts as a date does.
    last = max(at for at, cell in enumerate(top) if at in across or re.match(r"\d", cell) or looks_like_date(cell))
    return list(range(across[0], last + 1)), [], {}
