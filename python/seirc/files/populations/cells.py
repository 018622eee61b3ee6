"""The numbers and the labels in a grid's cells."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from ...base import limits
from ...base.errors import InputError, shown
from ..numbers import is_missing, looks_like_number, parse_numbers
from .grid import Grid, Row
from .names import group_key

_DECIMAL = re.compile(r"\d{1,9}(?:[.,]\d+)?[eE][+-]\d\d|\d{1,9}[.,](?:0{1,2}|0{4,})|\d{1,9}\.000")
_NOT_PLAIN = re.compile(r"[^0-9.eE+-]")


def contacts_in(grid: Grid, rows: Sequence[Row], columns: Sequence[int]) -> np.ndarray:
    """Nobody has thousands of contacts a day, so a point or a comma marks decimals."""
    texts = [row.cells[column] for row in rows for column in columns]
    joined = "".join(texts)
    if not _NOT_PLAIN.search(joined):
        with contextlib.suppress(ValueError):  # the slow way names the cell
            values = np.array(texts, float)
            if ((values >= 0) & (values <= limits.PARAMETER)).all():
                return values.reshape(len(rows), len(columns))
    commas, points = joined.count(","), joined.count(".")
    if commas and points:
        odd = "," if commas <= points else "."
        row, column = next((row, column) for row in rows for column in columns if odd in row.cells[column])
        raise InputError(
            f"{grid.place(row, column)} has {shown(row.cells[column])}, and other cells mark decimals otherwise: "
            "write every number with a point, and no comma."
        )
    return _numbers(grid, rows, columns, "." if commas else ",", "contacts")


def people_in(grid: Grid, rows: Sequence[Row], columns: Sequence[int], thousands: str | None) -> np.ndarray:
    return _numbers(grid, rows, columns, thousands, "people")


def _numbers(grid: Grid, rows: Sequence[Row], columns: Sequence[int], thousands: str | None, noun: str) -> np.ndarray:
    places: dict[str, str] = {}
    for row in rows:
        for column in columns:
            if (text := row.cells[column]) not in places:
                places[text] = grid.place(row, column)
                if not looks_like_number(text):
                    flaw = f"has {shown(text)}, which is not a number" if text else "is empty"
                    raise InputError(f"{places[text]} {flaw}: give the number of {noun}, or 0 if there are none.")
    cells = ((place.removeprefix("line "), text) for text, place in places.items())
    values = parse_numbers(cells, thousands, grid.separator, may_be_blank=False)
    for text in [text for text in places if values[text] < 0][:1]:
        raise InputError(f"{places[text]} has {shown(text)}, which is negative: give 0 or more {noun}.")
    return np.array([[values[row.cells[column]] for column in columns] for row in rows])


def labels_in(grid: Grid, cells: Sequence[tuple[Row, int]]) -> tuple[str, ...]:
    """Each of which must name a group of its own."""
    check_count(len(cells))
    labels = tuple(label_in(grid, row, column) for row, column in cells)
    seen: dict[object, str] = {}
    for label, (row, column) in zip(labels, cells, strict=True):
        place = grid.place(row, column)
        if seen.setdefault(group_key(label), place) != place:
            raise InputError(
                f"{place} has the group {shown(label)}, and so has {seen[group_key(label)]}: give each group once."
            )
    return labels


def label_in(grid: Grid, row: Row, column: int) -> str:
    if not (label := row.cells[column]):
        raise InputError(f"{grid.place(row, column)} is empty: give the group's name.")
    if _DECIMAL.fullmatch(label) and (number := float(label.replace(",", "."))).is_integer():
        return str(int(number))  # NumPy saves the group 5 as 5.000e+00
    return label


def check_count(groups: int) -> None:
    if groups > limits.GROUPS:
        raise InputError(f"it has {groups:,} groups: give at most {limits.GROUPS:,}.")


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not looks_like_number(cell)


def columns_of_numbers(rows: Sequence[Row]) -> list[int]:
    """A flawed cell does not make its column one of labels."""
    columns = enumerate(zip(*(row.cells for row in rows[:200]), strict=True))
    return [place for place, cells in columns if sum(map(looks_like_number, cells)) >= max(sum(map(is_text, cells)), 1)]
