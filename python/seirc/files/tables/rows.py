"""Splits the lines of a sheet into cells, and tells which kind of thing a cell holds."""

from __future__ import annotations

import collections
import contextlib
import csv
import functools
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...base.dates import is_whole_date
from ..numbers import is_unknown, looks_like_number

LINES_SEARCHED = 100
_SEPARATORS = "\t;|,: "  # the later ones also turn up inside cells
_CELLS_SEARCHED = 50
NUMBER, DATE, WORD, UNKNOWN = "number", "date", "word", "unknown"


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end

    @property
    def kinds(self) -> list[str]:
        return list(map(kind_of_cell, self.cells[:_CELLS_SEARCHED]))

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @property
    def has_values(self) -> bool:
        return any(map(is_value, self.cells))


@functools.lru_cache(2**12)
def kind_of_cell(cell: str) -> str:
    if is_unknown(cell):
        return UNKNOWN
    return NUMBER if looks_like_number(cell) else DATE if is_whole_date(cell) else WORD


def is_value(cell: str) -> bool:
    return len(cell) < 80 and kind_of_cell(cell) in (NUMBER, DATE)


def first_rows(text: str, separator: str) -> list[Row]:
    """Those that are not empty."""
    rows = (Row(line, _trimmed(cells)) for line, cells in _split(text, separator))
    return list(itertools.islice((row for row in rows if row.cells), LINES_SEARCHED))


def cells_of(line: str, separator: str) -> list[str]:
    return next((row.cells for row in first_rows(line, separator)), [])


def separator_of(text: str, fewest_ids: int) -> str:
    """The first that serves on more than half as many lines as the best."""
    counts = {separator: _lines_served(text, separator, fewest_ids) for separator in _SEPARATORS}
    lines = [line.strip() for line in text[: 2**16].split("\n") if line.strip()][:LINES_SEARCHED]
    alone = len(lines) if fewest_ids == 1 else sum(map(is_value, lines))  # as in a table of one column
    best = max(*counts.values(), alone if alone > 1 and not fewest_ids else alone - 1)
    return next((separator for separator, count in counts.items() if 2 * count > best), "\t")


def _lines_served(text: str, separator: str, fewest_ids: int) -> int:
    rows = [cells for _, cells in itertools.islice(_split(text, separator), LINES_SEARCHED) if len(cells) > 1]
    rows = [cells for cells in rows if not (' "' in cells[0] and cells[0].count('"') % 2)]  # cut within a quotation
    if separator == ":":
        return sum(len(cells) == fewest_ids == 2 for cells in rows)
    if separator == " ":  # prose has spaces too, but its lines differ in length
        rows = [cells for cells in rows if fewest_ids == 2 or is_value(cells[-1]) or is_unknown(cells[-1])]
        rows = [cells for cells in rows if fewest_ids != 1 or all(map(is_value, cells))]
        return max(collections.Counter(map(len, rows)).values(), default=0)
    has_names = any(re.fullmatch(r"[^\d,]+(,[^\d, ][^\d,]*)+", ",".join(cells)) for cells in rows[:3])
    if separator == "," and not has_names:
        rows = [cells for cells in rows if not _has_decimal_commas(cells, fewest_ids)]
    return sum(fewest_ids > 0 or any(is_value(cell.strip()) for cell in cells) for cells in rows)


def _has_decimal_commas(cells: list[str], fewest_ids: int) -> bool:
    """Whether these were split at commas that stand within numbers, as in `1,5 2,5` or, after ids, `Al Bo 0,5`."""
    for cell, following in itertools.pairwise(cells):
        spaced = cell.split()
        is_cut = len(spaced) > 1 and not is_value(cell.strip()) and (following[:1].isdigit() or not following)
        if is_cut and all(map(is_value, spaced[-1:] if fewest_ids else spaced)):
            return True
    return False


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its first line. It stops at a cell that is too long, as a wrong separator leaves."""
    lines = (found[0] for found in re.finditer(r".*\n|.+", text))
    if separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    with contextlib.suppress(csv.Error):
        for cells in reader:
            if cells:
                yield line, cells
            line = reader.line_num + 1


def _trimmed(cells: list[str]) -> list[str]:
    cells = [" ".join(cell.split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
