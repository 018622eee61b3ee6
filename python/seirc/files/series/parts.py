"""Several rows for one date: the columns that tell them apart."""

from __future__ import annotations

import dataclasses

import numpy as np
import pandas as pd

from ...base.errors import InputError, shown
from ..labels import label_key
from . import names
from .names import Kind, kind_of
from .selection import Selection, label_columns


@dataclasses.dataclass
class Parts:
    """The different kinds of row. A part is one kind, through all its dates."""

    selection: Selection
    keys: list[int]  # the columns that tell them apart
    of_row: np.ndarray
    first_rows: np.ndarray  # of each part
    labels: list[tuple[str, ...]]  # of each part, under those columns


def find_parts(selection: Selection, days: np.ndarray) -> Parts:
    """Takes only the columns that it needs to leave one row a date, so that a note does not make a new place."""
    table = selection.table
    candidates = sorted(
        dict.fromkeys([*label_columns(table), *selection.meant]),
        key=lambda index: (kind_of(table.header[index]), table.cells[index].nunique()),  # the widest first
    )
    place, part, keys = pd.factorize(days)[0], np.zeros(len(days), int), []
    for index in candidates:
        codes, labels = pd.factorize(table.mapped(index, label_key))
        numbers_rows = kind_of(table.header[index]) == Kind.CODE and len(labels) == len(days) and not table.wide
        finer = pd.factorize(place * len(labels) + codes)[0]
        if finer.max() > place.max() and not numbers_rows:
            place, part = finer, pd.factorize(part * len(labels) + codes)[0]
            keys.append(index)
    if place.max() + 1 < len(days):
        _refuse_repeat(selection, place)
    first_rows = np.unique(part, return_index=True)[1]
    columns = [table.column(index).to_numpy()[first_rows] for index in keys]
    return Parts(selection, keys, part, first_rows, list(zip(*columns, strict=True)) or [()])


def _refuse_repeat(selection: Selection, place: np.ndarray) -> None:
    table = selection.table
    again = int(pd.Index(place).duplicated().argmax())
    earlier, later = table.cells.iloc[int((place == place[again]).argmax())], table.cells.iloc[again]
    if table.wide:
        raise InputError(f"line {later.name} is for the same place as an earlier one. Keep one of them.")
    dates = [index for index in table.date_columns if earlier[index] == later[index]] or table.date_columns
    differing = (name for index, name in enumerate(table.header) if earlier[index] != later[index])
    label = next(
        (name for name in differing if not names.names_a_measure(name) and names.claims_totals(name) is None), None
    )
    remedy = f" If {shown(label)} tells the rows apart, give region={{{label!r}: 'all'}} or one label." if label else ""
    raise InputError(f"line {later.name} gives {shown(later[dates[0]].strip())} again. Keep one row a date.{remedy}")
