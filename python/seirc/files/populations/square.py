"""A matrix written as a square, with labels on both sides, on one, or on none."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from ...base.ages import band_of, is_numbering
from ...base.errors import InputError, choices, shown
from .cells import contacts_in, is_text, labels_in
from .grid import Grid, Row
from .names import group_key, names_the_whole
from .parts import Contacts

_ROUNDING = 0.02


def read_square(grid: Grid) -> Contacts:
    top, *rest = grid.rows
    side = [row.cells[0] for row in rest]
    *short, last = top.cells
    if len(short) == len(side) > 0 and short[0] and not last and (_mostly_text(short) or short == side):
        top = Row(top.line, ["", *short])  # R leaves out the corner
    has_top, has_side = _labelled_sides(top.cells, side)
    rows, columns = rest if has_top else grid.rows, range(has_side, grid.width)
    if has_top and has_side and len(rows) > 1 and len(columns) > 1:
        rows, columns = _without_totals(grid, top, rows, columns)
    if len(rows) != len(columns) or not rows:
        raise InputError(
            f"lines {top.line} to {grid.rows[-1].line} have {len(rows):,} rows and {len(columns):,} columns of "
            "contacts: give a row and a column for each group. If it is a long table, with a row for each pair, head "
            "the column of the person asked 'from', and that of the person met 'to'."
        )
    matrix = contacts_in(grid, rows, columns)
    across = labels_in(grid, [(top, column) for column in columns]) if has_top else None
    down = labels_in(grid, [(row, 0) for row in rows]) if has_side else None
    labels = down or across
    if across and down:
        places = {group_key(label): place for place, label in enumerate(across)}
        if not (strangers := [row for row in rows if group_key(row.cells[0]) not in places]):
            matrix = matrix[:, [places[group_key(label)] for label in down]]
        elif is_numbering(down):
            labels = across
        elif not is_numbering(across) and not all(map(_is_as_r_names, across, down)):
            label = strangers[0].cells[0]
            raise InputError(
                f"{grid.place(strangers[0], 0)} has the group {shown(label)}, which heads no column. "
                f"{choices(label, across)}"
            )
    asked, met = matrix.nonzero()
    return Contacts(grid.source, labels, len(matrix), asked, met, matrix[asked, met])


def _without_totals(grid: Grid, top: Row, rows: list[Row], columns: range) -> tuple[list[Row], range]:
    """A last row or column that is called the total, and is."""
    has_row, has_column = names_the_whole(rows[-1].cells[0]), names_the_whole(top.cells[-1])
    inner_rows, inner_columns = rows[: len(rows) - has_row], columns[: len(columns) - has_column]
    if has_row and np.allclose(*_sum_and_last(contacts_in(grid, rows, inner_columns)), _ROUNDING):
        rows = inner_rows
    if has_column and np.allclose(*_sum_and_last(contacts_in(grid, inner_rows, columns).T), _ROUNDING):
        columns = inner_columns
    return rows, columns


def _sum_and_last(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return numbers[:-1].sum(axis=0), numbers[-1]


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
