"""Finds the table in a file of ids, which may be long: only its two ends are looked at line by line."""

from __future__ import annotations

import collections
import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

from ...base import checks, limits
from ...base.errors import InputError, naming, shown
from ..numbers import looks_like_number
from ..text import read_content
from .columns import names_two_ends

_LINES_SEARCHED, _SEPARATORS = 60, "\t;|,: "
_COMMENT = re.compile(r'^[ \t]*"?(?:[#%](?!\d|N/A)|sep=.$).*', re.MULTILINE)
_NOTE = re.compile(r'\s*"?(?:(?:sources?|notes?|copyright)\s*:|[*©†])', re.IGNORECASE)
_ATTRIBUTES = re.compile(r"(?<=[ \t,;])\{(?:.*'weight': ([^,}]+))?.*\}$", re.MULTILINE)  # as NetworkX writes them
_BRACKETED = re.compile(r"^ *[(\[](.*)[)\]],? *$", re.MULTILINE)
_ARROW = re.compile(r" +(?:<?--?>?|→) +")
_BEYOND_A_FLOAT = re.compile(r"(?<![\d.,:+-])(?:0\d|\d{16})|,(?:0\d|\d{16})")  # 007 is not 7


def read_table(path: Path, fewest_columns: int, header: bool | None) -> pd.DataFrame:
    """Its index is the lines' numbers, and its columns are numbered where there is no header."""
    content = read_content(path, limits.EDGE_BYTES)
    with naming(path):
        text = _tidied(content if isinstance(content, str) else _only_sheet(content))
        lines = _first_lines(text)
        separator = _separator(list(lines.values()), fewest_columns)
        rows = {line: cells for line, own in lines.items() if any(cells := _cells(own, separator))}
        if not rows or (first := _first_row(rows, lines, fewest_columns, separator)) is None:
            raise InputError(f"it has no rows of {fewest_columns} or more cells: give a row for each edge or person.")
        below = [cells for line, cells in rows.items() if line > first]
        named = _is_header(rows[first], below, text) if header is None else header
        if named and not below:
            raise InputError("it has no rows below its header: give a row for each edge or person.")
        table = _body(_without_notes(text, fewest_columns, separator), first + named, separator, rows)
        if named:
            short = len(rows[first]) == table.shape[1] - 1 and all(len(cells) == table.shape[1] for cells in below)
            names = [""] * short + rows[first]  # R writes no name above its rows' names
            table.columns = pd.Index(names + [""] * (table.shape[1] - len(names)))
        filled = table.notna()
        table = table.loc[filled.any(axis=1), filled.any(axis=0) | ((table.columns != "") & named)]
        return table if named else table.set_axis(range(table.shape[1]), axis=1)


def _only_sheet(data: bytes) -> str:
    from ..sheets import opened, text_of, visible_sheets

    with opened(data) as book:
        texts = {sheet.title: text for sheet in visible_sheets(book) if (text := text_of(sheet))}
    tables = {title: text for title, text in texts.items() if "\t" in text} or texts
    if len(tables) > 1:
        raise InputError(f"it has the sheets {shown(list(tables))}: save the one that you want as CSV.")
    return "".join(tables.values())


def _tidied(text: str) -> str:
    if text.lstrip().lower().startswith(("%%matrixmarket", "*vertices", "*network", "<", "{", "graph")):
        raise InputError("it is not a plain list of edges: read it with NetworkX or SciPy, and give what they return.")
    if any(mark in text for mark in ("#", "%", "sep=")):
        text = _COMMENT.sub("", text)
    head = list(_first_lines(text).values())
    for pattern, replacement in ((_ATTRIBUTES, r"\1"), (_BRACKETED, r"\1"), (_ARROW, "\t")):
        if head and all(map(pattern.search, head)):
            text = pattern.sub(replacement, text)
    return text


def _first_lines(text: str) -> dict[int, str]:
    lines = {}
    for number, line in enumerate(io.StringIO(text[: 2**20]), 1):
        if line.strip(' \t\n,;"'):
            lines[number] = line.rstrip("\n")
        if len(lines) == _LINES_SEARCHED:
            break
    return lines


def _cells(line: str, separator: str) -> list[str]:
    try:
        spaced = " ".join(line.split()) if separator == " " else line
        cells = [cell.strip() for cell in next(csv.reader([spaced], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        raise InputError(f"it has the line {shown(line)}, with a cell that is too long: correct it.") from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator(lines: list[str], fewest_columns: int) -> str:
    """The first that serves on many lines. The later ones also turn up inside cells."""

    def serves(line: str, separator: str) -> bool:
        cells = list(filter(None, _cells(line, separator)))
        if len(cells) < 2 or separator == " ":
            return len(cells) > 1 and (fewest_columns > 1 or all(map(looks_like_number, cells)))
        if separator in ",:" and len(cells[0].split()) > 1:  # in the last of several spaced cells
            return not looks_like_number(cells[0].split()[-1]) or not looks_like_number(cells[1])
        return separator != ":" or len(cells) == fewest_columns == 2

    counts = {separator: sum(serves(line, separator) for line in lines) for separator in _SEPARATORS}
    if fewest_columns == 1 and 2 * max(counts.values()) < len(lines):
        return next((separator for separator in "\t;" if lines and separator in lines[-1]), ",")
    return next(separator for separator, count in counts.items() if 2 * count >= max(counts.values()))


def _first_row(rows: dict[int, list[str]], lines: dict[int, str], fewest_columns: int, separator: str) -> int | None:
    """The header, or else the first of the data. Titles and notes may stand above it."""
    widths = collections.Counter(len(cells) for cells in rows.values())
    usual, numbers = max(widths, key=lambda width: (widths[width], width)), list(rows)
    for line, below in zip(numbers, [*numbers[1:], None], strict=True):
        filled = list(filter(None, rows[line]))
        if looks_like_number(filled[0]) and len(filled) == 1:
            return line
        if len(filled) < fewest_columns or _NOTE.match(lines[line]) or len(rows[line]) == 1 < usual:
            continue
        is_title = (
            below is not None
            and not _starts_with_number(rows[line])
            and (
                (
                    names_two_ends(rows[below])
                    and not names_two_ends(rows[line])
                    and not _starts_with_number(rows[below])
                )
                or (separator == " " and len(rows[line]) > usual)
                or (
                    not _starts_with_number(rows[below])
                    and _mostly_numbers([rows[each] for each in numbers if each > below])
                )
            )
        )
        if not is_title:
            return line
    return None


def _starts_with_number(cells: list[str]) -> bool:
    return any(map(looks_like_number, list(filter(None, cells))[:2]))


def _mostly_numbers(rows: list[list[str]]) -> bool:
    return 2 * sum(all(map(looks_like_number, list(filter(None, cells))[:2])) for cells in rows) > len(rows)


def _is_header(cells: list[str], below: list[list[str]], text: str) -> bool:
    filled = list(filter(None, cells))
    if not cells[0] and below and all(row[0] for row in below):
        return True  # pandas and R name no column of row numbers
    if all(map(looks_like_number, filled[:2])):
        return False
    for column, cell in enumerate(cells):
        own = [row[column] for row in below if len(row) > column and row[column]]
        if cell and own and not looks_like_number(cell) and 2 * sum(map(looks_like_number, own)) > len(own):
            return True
    ids = [cell for row in below for cell in row[:2]]
    if any(len(re.findall(rf"(?<![\w-]){re.escape(cell)}(?![\w-])", text[: 2**24])) > 1 for cell in filled[:2]):
        return False
    if _shape(filled[0]) in map(_shape, ids) and (len(filled[0]) == 1 or re.search(r"\d", filled[0])):
        return False
    if names_two_ends(cells) or any(map(looks_like_number, cells)):
        return not any(map(looks_like_number, cells))
    checks.warn(f"The first row, {shown(cells)}, is taken for people. To be sure, give header=True or header=False.")
    return False


def _shape(cell: str) -> str:
    return "a" if len(cell) == 1 else re.sub(r"\d+", "0", cell)


def _without_notes(text: str, fewest_columns: int, separator: str) -> str:
    """Those at the foot. A lone word may rather be an edge that lacks an end, and so is left to be refused."""
    end = len(text)
    for _ in range(_LINES_SEARCHED):
        start = text.rfind("\n", 0, end) + 1
        line = text[start:end]
        filled = list(filter(None, _cells(line, separator)))
        is_prose = len(filled) < fewest_columns and len(line.split()) > 2
        if not start or (filled and not is_prose and not _NOTE.match(line)):
            break
        end = start - 1
    return text[:end]


def _body(text: str, first: int, separator: str, rows: dict[int, list[str]]) -> pd.DataFrame:
    lines = _first_lines(text)
    width = max(len(cells) for line, cells in rows.items() if line >= first - 1 or line == max(rows))
    spare = max(line.count(separator) + 1 for line in lines.values()) if separator != " " else width
    body = text.split("\n", first - 1)[first - 1 :]
    try:
        table = pd.read_csv(
            io.StringIO("".join(body)),
            sep=r"\s+" if separator == " " else separator,
            names=range(max(width, spare)),
            dtype=str if _BEYOND_A_FLOAT.search(text) else None,
            keep_default_na=False,
            na_values=[""],
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        line = re.search(r"in line (\d+)", str(error))
        trouble = (
            f"line {int(line[1]) + first - 1} has more cells than those above" if line else "a quotation is not closed"
        )
        raise InputError(f"{trouble}: correct it.") from None
    table.index = pd.RangeIndex(first, first + len(table))
    return table.iloc[:, : max(width, 1 + int(np.flatnonzero(table.notna().any()).max(initial=0)))]
