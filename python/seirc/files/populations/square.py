"""A matrix written as a square, with labels on both sides, on one, or on none."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from ...base.ages import band_of, is_numbering
from ...base.errors import InputError, choices, shown
from ..numbers import is_text
from ..tables.table import Table
from .cells import contacts_in, labels_at, labels_down, numbers_in
from .choices import Choices
from .names import group_key, names_the_sum
from .parts import Contacts

_ROUNDING = 0.02


def read_square(whole: Table, chosen: Choices) -> dict[str | None, Contacts]:
    """Its first row is among the cells, as labels that are numbers show only beside the rest."""
    top, side = [" ".join(cell.split()) for cell in whole.cells.iloc[0]], whole.column(0).tolist()[1:]
    has_top, has_side = _labelled_sides(top, side)
    table, columns = whole.rows(np.arange(len(side) + 1) >= has_top), whole.columns[has_side:]
    matrix = np.empty((0, 0))
    if columns and len(table.lines) and abs(len(table.lines) - len(columns)) <= (has_top and has_side):
        matrix = numbers_in(table, columns, chosen.thousands) if chosen.commuters else contacts_in(table, columns)
    if has_top and has_side and min(matrix.shape) > 1:  # a last row or column may be called the total, and be it
        has_row, has_column = names_the_sum(side[-1]), names_the_sum(top[-1])
        has_row = has_row and np.allclose(matrix[:-1].sum(axis=0), matrix[-1], _ROUNDING)
        has_column = has_column and np.allclose(matrix[:, :-1].sum(axis=1), matrix[:, -1], _ROUNDING)
        table, columns = table.rows(np.arange(len(side)) < len(side) - has_row), columns[: len(columns) - has_column]
        matrix = matrix[: len(table.lines), : len(columns)]
    if len(table.lines) != len(columns) or not matrix.size:
        raise InputError(
            f"lines {whole.lines[0]} to {whole.lines[-1]} have {len(table.lines):,} rows and {len(columns):,} columns "
            "of contacts: give a row and a column for each group. If it is a long table, with a row for each pair, "
            "head the column of the person asked 'from', and that of the person met 'to'."
        )
    across = labels_at(table, [(top[column], whole.lines[0], column) for column in columns]) if has_top else None
    down = labels_down(table, 0) if has_side else None
    labels = down or across
    if across and down:
        places = {group_key(label): place for place, label in enumerate(across)}
        if not (strangers := [label for label in down if group_key(label) not in places]):
            matrix = matrix[:, [places[group_key(label)] for label in down]]
        elif is_numbering(down):
            labels = across
        elif not is_numbering(across) and not all(map(_is_as_r_names, across, down)):
            place, known = table.place(table.lines[down.index(strangers[0])], 0), choices(strangers[0], across)
            raise InputError(f"{place} has the group {shown(strangers[0])}, which heads no column. {known}")
    chosen.accounts.append(table.account(f"a square with {'labels' if labels else 'no labels'}"))
    asked, met = matrix.nonzero()
    return {None: Contacts(table.source, labels, len(matrix), asked, met, matrix[asked, met])}


def _labelled_sides(top: list[str], side: list[str]) -> tuple[bool, bool]:
    """Labels that are numbers show by rising, where the square has a row or a column too many or no corner."""
    corner, spare_rows = top[0], len(side) + 1 - len(top)
    has_corner = not corner or is_text(corner)
    if _are_labels(top[1:], side) and (has_corner or _mostly_text(top[1:])) and (spare_rows == 0 or not corner):
        return True, True
    has_top = _mostly_text(top[1:] or top) or (spare_rows == 1 and _rise(top))
    has_side = _mostly_text(side or [corner]) or (spare_rows == -1 and _rise([corner, *side]))
    return has_top, has_side


def _are_labels(*sides: Sequence[str]) -> bool:
    if all(_mostly_text(cells) or _rise(cells) for cells in sides):
        return True
    return len(sides[0]) > 1 and sorted(sides[0]) == sorted(set(sides[1])) and all(map(str.isdigit, sides[0]))


def _mostly_text(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_text, cells)) > len(cells)


def _rise(cells: Sequence[str]) -> bool:
    firsts = [band[0] for cell in cells if (band := band_of(cell))]
    rising = len(firsts) == len(cells) and all(first < later for first, later in itertools.pairwise(firsts))
    return bool(cells) and (rising or is_numbering(cells))


def _is_as_r_names(header: str, label: str) -> bool:
    """R's read.csv turns the header [0,5) into X.0.5., and leaves the rows' labels alone."""
    return header.removeprefix("X") == "".join(sign if sign.isalnum() else "." for sign in label)
