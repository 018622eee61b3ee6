"""Finds the table in a text file: its separator, its header, and where its dates are."""

from __future__ import annotations

import contextlib
import csv
import dataclasses
import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...base import limits
from ...base.dates import is_serial, is_whole_date, looks_like_date
from ...base.errors import InputError, shown
from ..labels import words
from ..numbers import looks_like_number
from .names import Kind, kind_of, names_dates, names_weeks
from .periods import joined, looks_like_period, pieces_of_dates

_SEPARATORS = "\t;|, "  # the later ones also turn up inside cells
_LINES_SEARCHED = 100
_LONGEST_LINE = 2**22

Report = Callable[[str], None]


class NoTableError(InputError):
    """Nothing in the text looks like a table of dates, as on a workbook's cover sheet."""


@dataclasses.dataclass
class Table:
    """Cells as text, indexed by line. A wide table has its dates in the header, and a long one in columns.

    Columns of years, months, weeks and days are joined into one more column of dates, the last.
    """

    cells: pd.DataFrame
    header: list[str]
    date_columns: list[int]
    wide: bool
    separator: str
    date_pieces: tuple[int, ...] = ()

    def column(self, index: int) -> pd.Series:
        return self.mapped(index, str.strip)

    def mapped(self, index: int, change: Callable[[str], Any]) -> pd.Series:
        """Changes each different text once, as a large file has few."""
        codes, texts = pd.factorize(self.cells[index])
        return pd.Series(np.array(list(map(change, texts)), object)[codes], self.cells.index, object)

    def rows(self, kept: pd.Series) -> Table:
        return dataclasses.replace(self, cells=self.cells[kept.to_numpy(bool)])

    @property
    def other_columns(self) -> list[int]:
        return sorted(set(range(len(self.header))) - {*self.date_columns, *self.date_pieces})


def read_table(text: str, separators: str = _SEPARATORS) -> Table:
    lines = text.split("\n")
    for separator in separators:
        if found := _find_start(_first_rows(lines, separator)):
            first, header, date_columns, wide = found
            table = Table(_cells(lines, first, len(header), separator), header, date_columns, wide, separator)
            return table if wide else _with_joined_dates(table)
    raise NoTableError(
        f"its first {_LINES_SEARCHED} lines start no table of dates and counts. Give a column of dates such as "
        "2020-03-23 beside a column of counts, separated by commas, semicolons or tabs."
    )


def _with_joined_dates(table: Table) -> Table:
    pieces = pieces_of_dates(table.header)
    rows = list(zip(*(table.cells[index] for index in pieces.values()), strict=True))
    texts = {row: joined(dict(zip(pieces, row, strict=True))) for row in dict.fromkeys(rows)}
    if not rows or not texts[rows[0]]:
        return table
    added = len(table.header)
    cells = table.cells.copy()
    cells[added] = np.array([texts[row] or " ".join(row).strip() for row in rows], object)
    header = [*table.header, " ".join(table.header[index] for index in pieces.values())]
    whole_dates = [index for index in table.date_columns if index not in pieces.values()]
    return Table(cells, header, [*whole_dates, added], False, table.separator, tuple(pieces.values()))


def _first_rows(lines: list[str], separator: str) -> list[tuple[int, list[str]]]:
    """Those that are not empty, each with the index of its first line."""
    head = (line[:_LONGEST_LINE].strip(" ") + "\n" for line in lines[:_LINES_SEARCHED])
    reader, rows, number = csv.reader(head, delimiter=separator, skipinitialspace=True), [], 0
    with contextlib.suppress(csv.Error):
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                rows.append((number, [cell.strip() for cell in cells]))
            number = reader.line_num
    return rows


def _header_above(rows: list[tuple[int, list[str]]], place: int) -> list[str]:
    """The row before, or the one before that if it names the dates and the other only gives units."""
    before = [row for _, row in rows[max(place - 2, 0) : place]]
    named = [any(_names_the_dates(name) for name in row) for row in before]
    if named == [True, False] and len(before[0]) >= max(len(before[1]), 2) and not _dated(before[0] + before[1], []):
        return before[0]
    return before[-1] if before else []


def _names_the_dates(name: str) -> bool:
    return len(name) < 20 and (words(name).endswith("date") or words(name) in ("year", "week", "week ending"))


def _find_start(rows: list[tuple[int, list[str]]]) -> tuple[int, list[str], list[int], bool] | None:
    """The first line of data, the header, the columns with dates, and whether the table is wide."""
    for place, (number, row) in enumerate(rows):
        above = _header_above(rows, place)
        below = rows[place + 1][1] if place + 1 < len(rows) else None
        dated = _dated(row, above)
        if not dated or max(len(row), len(above)) < 2:
            continue
        continued = dated if below is None else [index for index in _dated(below, above) if index in dated]
        if continued:
            _refuse_data_above(rows[:place], continued[0])
            has_header = len(above) >= 2 and len(above) > continued[0] and not any(map(is_whole_date, above))
            width = max(len(row), len(below or ()))
            header = [*above, *[""] * (width - len(above))] if has_header and not above[0] else above
            header = [
                name or f"column {index + 1}" for index, name in enumerate(header if has_header else [""] * width)
            ]
            return number, header, [index for index in continued if index < len(header)], False
        if len(dated) >= 2 and below and len(below) > dated[0] and not _dated(below, []):
            # What follows the dates is a sum or a note, unless it starts as a date does.
            starts_so = [index for index, cell in enumerate(row) if re.match(r"\d", cell) or looks_like_date(cell)]
            return rows[place + 1][0], row, list(range(dated[0], max(dated + starts_so) + 1)), True
    return None


def _refuse_data_above(rows: list[tuple[int, list[str]]], column: int) -> None:
    """A row with a flawed date must not pass for the header, nor those before it for a title."""
    if not rows or len(rows[-1][1]) <= column:
        return
    number, row = rows[-1]
    follows_data = len(rows) > 1 and (column in _dated(rows[-2][1], []) or any(map(names_dates, rows[-2][1])))
    has_count = any(looks_like_number(cell) for index, cell in enumerate(row) if index != column)
    if has_count and (follows_data or re.match(r"\W*\d", row[column])):
        raise InputError(f"line {number + 1} has {shown(row[column])} among the dates. Write it as in 2020-03-23.")


def _dated(row: list[str], header: list[str]) -> list[int]:
    """The cells that are dates, weeks or months. Numbers are, only if the header says so."""
    cells = list(enumerate(zip(row, [*header, *[""] * len(row)], strict=False)))
    dated = {
        index
        for index, (cell, name) in cells
        if is_whole_date(cell)
        or looks_like_period(cell, name)
        or (is_serial(cell) and (names_dates(name) or names_weeks(name)))
    }
    pieces = pieces_of_dates(header)
    if pieces and max(pieces.values()) < len(row) and joined({piece: row[index] for piece, index in pieces.items()}):
        dated.add(max(pieces.values()))
    # Beside such dates, 5-9 is a band of ages.
    return sorted(dated) or [i for i, (cell, name) in cells if looks_like_date(cell) and kind_of(name) != Kind.AGE]


def _cells(lines: list[str], first: int, width: int, separator: str) -> pd.DataFrame:
    widest = max(width, *(line.count(separator) + 1 for line in lines[first:]))
    if widest * (len(lines) - first) > limits.SERIES_CELLS or widest > limits.DAYS:
        raise InputError(
            f"it has more than {limits.SERIES_CELLS:,} cells or {limits.DAYS:,} columns: give a part of it."
        )
    body = "\n".join(line.strip(" ") for line in lines[first:])
    try:
        cells = pd.read_csv(
            io.StringIO(body),
            sep=separator,
            names=range(widest),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise InputError(f"its rows cannot be read ({shown(str(error))}). Close every quotation mark.") from None
    cells.index += first + 1
    beyond = cells.iloc[:, width:].ne("").any(axis=1)
    if beyond.any():
        raise InputError(
            f"line {beyond.idxmax()} has more cells than the header's {width}. "
            f"Put quotation marks around a cell that holds {separator!r}."
        )
    return cells.iloc[:, :width][cells.ne("").any(axis=1)]
