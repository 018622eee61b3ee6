"""The numbers and the labels in the cells of a population's tables."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base import limits
from ...base.errors import InputError, shown
from ..numbers import is_blank
from ..tables.table import Table
from .names import group_key

_DECIMAL = re.compile(r"\d{1,9}(?:[.,]\d+)?[eE][+-]\d\d|\d{1,9}[.,](?:0{1,2}|0{4,})|\d{1,9}\.000")


def contacts_in(table: Table, columns: Sequence[int]) -> np.ndarray:
    """Nobody has thousands of contacts a day, so a point or a comma marks decimals."""
    texts = table.cells[list(columns)].to_numpy()
    joined = "".join(texts.ravel())
    if not re.search(r"[^0-9.eE+-]", joined):
        with contextlib.suppress(ValueError):  # the slow way names the cell
            if (((values := texts.astype(float)) >= 0) & (values <= limits.PARAMETER)).all():
                return values
    commas, points = joined.count(","), joined.count(".")
    if commas and points:
        odd = np.char.find(texts.astype(str), "," if commas <= points else ".") >= 0
        _refuse(table, columns, odd, "marks decimals otherwise than the rest: write every number with a point")
    return numbers_in(table, columns, "." if commas else ",")


def numbers_in(table: Table, columns: Sequence[int], thousands: str | None) -> np.ndarray:
    values = table.numbers(columns, thousands)
    _refuse(table, columns, np.isnan(values), "is not a number: give one, or 0 if there are none")
    _refuse(table, columns, values < 0, "is negative: give 0 or more")
    return values


def _refuse(table: Table, columns: Sequence[int], flawed: np.ndarray, flaw: str) -> None:
    if flawed.any():
        row, at = np.argwhere(flawed)[0]
        text = table.column(columns[at]).iloc[row]
        said = f"has {shown(text)}, which {flaw}" if text else "is empty: give a number, or 0 if there are none"
        raise InputError(f"{table.place(table.lines[row], columns[at])} {said}.")


def labels_at(table: Table, cells: Sequence[tuple[str, Any, int]]) -> tuple[str, ...]:
    """From each cell's text, line and column. Each must name a group of its own."""
    if len(cells) > limits.GROUPS:
        raise InputError(f"it has {len(cells):,} groups: give at most {limits.GROUPS:,}.")
    seen: dict[object, tuple[str, str]] = {}
    for text, line, column in cells:
        label, place = as_label(text), table.place(line, column)
        if not label:
            raise InputError(f"{place} is empty: give the group's name.")
        if (earlier := seen.setdefault(group_key(label), (label, place))[1]) != place:
            raise InputError(f"{place} has the group {shown(label)}, and so has {earlier}: give each group once.")
    return tuple(label for label, _ in seen.values())


def labels_down(table: Table, column: int) -> tuple[str, ...]:
    return labels_at(table, [(text, line, column) for line, text in table.column(column).items()])


def as_label(text: str) -> str:
    if _DECIMAL.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return str(int(number))  # NumPy saves the group 5 as 5.000e+00
    return text


def columns_of_numbers(table: Table) -> list[int]:
    return [at for at in table.columns if not table.words_in(at) and table.column(at, is_blank).eq(False).any()]
