"""Finds the table in a text file: its separator, its header, and where its dates are."""

from __future__ import annotations

import contextlib
import csv
import dataclasses
import io
import re

import pandas as pd

from .. import limits
from ..errors import InputError, shown
from .dates import is_serial, looks_like_date
from .numbers import looks_like_number

_SEPARATORS = "\t;|, "  # the later ones also turn up inside cells
_LINES_SEARCHED = 100
_LONGEST_LINE = 2**22
_DATE_WORDS = re.compile(r"\b(date|day|datum|fecha|data|daterep)\b")


def words(name: str) -> str:
    """A column's name or a region's, without its case and punctuation."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).casefold()))


@dataclasses.dataclass
class Table:
    """Cells as text, indexed by line. A wide table has its dates in the header, and a long one in a column."""

    cells: pd.DataFrame
    header: list[str]
    date_columns: list[int]
    wide: bool
    separator: str

    def column(self, index: int) -> pd.Series:
        return self.cells[index].str.strip().rename(self.header[index])

    @property
    def other_columns(self) -> list[int]:
        return sorted(set(range(len(self.header))) - set(self.date_columns))


def read_table(text: str) -> Table:
    lines = text.split("\n")
    for separator in _SEPARATORS:
        if found := _find_start(_first_rows(lines, separator)):
            first, header, date_columns, wide = found
            return Table(_cells(lines, first, len(header), separator), header, date_columns, wide, separator)
    raise InputError(
        f"its first {_LINES_SEARCHED} lines start no table of dates and counts. Give a column of dates such as "
        "2020-03-23 beside a column of counts, separated by commas, semicolons or tabs."
    )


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
    named = [any(words(name).endswith("date") and len(name) < 20 for name in row) for row in before]
    if named == [True, False] and len(before[0]) >= max(len(before[1]), 2) and not _dated(before[0] + before[1], set()):
        return before[0]
    return before[-1] if before else []


def _find_start(rows: list[tuple[int, list[str]]]) -> tuple[int, list[str], list[int], bool] | None:
    """The first line of data, the header, the columns with dates, and whether the table is wide."""
    for place, (number, row) in enumerate(rows):
        above = _header_above(rows, place)
        below = rows[place + 1][1] if place + 1 < len(rows) else None
        named = {index for index, name in enumerate(above) if _DATE_WORDS.search(words(name))}
        dated = _dated(row, named)
        if not dated or max(len(row), len(above)) < 2:
            continue
        continued = dated if below is None else [index for index in _dated(below, named) if index in dated]
        if continued:
            _refuse_data_above(rows[:place], continued[0])
            has_header = len(above) >= 2 and len(above) > continued[0] and not _dated(above, set())
            width = max(len(row), len(below or ()))
            header = [*above, *[""] * (width - len(above))] if has_header and not above[0] else above
            header = [
                name or f"column {index + 1}" for index, name in enumerate(header if has_header else [""] * width)
            ]
            return number, header, sorted(continued, key=lambda index: index not in named), False
        if len(dated) >= 2 and below and len(below) > dated[0] and not _dated(below, set()):
            return rows[place + 1][0], row, list(range(dated[0], len(row))), True
    return None


def _refuse_data_above(rows: list[tuple[int, list[str]]], column: int) -> None:
    """A row with a flawed date must not pass for the header, nor those before it for a title."""
    if not rows or len(rows[-1][1]) <= column:
        return
    number, row = rows[-1]
    follows_data = len(rows) > 1 and (
        column in _dated(rows[-2][1], set()) or _DATE_WORDS.search(words(" ".join(rows[-2][1])))
    )
    has_count = any(looks_like_number(cell) for index, cell in enumerate(row) if index != column)
    if has_count and (follows_data or re.match(r"\W*\d", row[column])):
        raise InputError(f"line {number + 1} has {shown(row[column])} among the dates. Write it as in 2020-03-23.")


def _dated(row: list[str], named: set[int]) -> list[int]:
    return [index for index, cell in enumerate(row) if looks_like_date(cell) or (index in named and is_serial(cell))]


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
