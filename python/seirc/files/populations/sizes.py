"""The sizes of groups: down a column or along a row, with labels or without."""

from __future__ import annotations

import itertools
import re

import numpy as np

from ...base import checks
from ...base.ages import band_of, bands_of, is_numbering
from ...base.errors import InputError, shown
from ..numbers import looks_like_number
from .cells import check_count, columns_of_numbers, is_text, labels_in, people_in
from .choices import Choices, ask_for_column, ask_to_select, distinct
from .grid import Grid, Row
from .names import group_key, names_ages, names_groups, names_sizes, names_the_whole
from .parts import Sizes

_SPLIT_THOUSANDS = re.compile(r"(?:.* )?[1-9]\d{0,2}(?:,\d{3})+")
_YEAR = re.compile(r"(?:19|20)\d\d")
_ROUNDING = 1e-3  # by which a published total may differ from the sum of its rounded parts


def read_sizes(grid: Grid, chosen: Choices) -> Sizes:
    if not _has_header(grid):
        labels, people = _without_header(grid, chosen)
    else:
        top = grid.rows[0]
        rows = chosen.chosen_rows(top.cells, grid.rows[1:])
        across = _groups_across(top.cells, rows)
        labels, people = _along(grid, rows, across, chosen) if across else _down(grid, rows, chosen)
    check_count(len(people))
    if not people.any():
        raise InputError(f"every size on lines {grid.rows[0].line} to {grid.rows[-1].line} is 0: give some people.")
    return Sizes(grid.source, None, people) if labels is None else _without_total(grid.source, labels, people)


def _has_header(grid: Grid) -> bool:
    if len(grid.rows) == 1:
        return False
    first, *rest = cells = grid.rows[0].cells
    if not first and len(rest) == 1:
        return is_text(rest[0]) or rest[0] == "0" or bool(_YEAR.fullmatch(rest[0]))  # pandas heads a Series with 0
    if names_groups(first) or not first or _are_ages(cells) or (len(grid.rows) == 2 and _count(cells)):
        return True
    if rest and _YEAR.fullmatch(rest[-1]) and is_text(first) and not band_of(first):
        return all(band_of(row.cells[0]) for row in grid.rows[1:])
    if band_of(first):
        return bool(rest) and all(is_text(cell) and band_of(cell) for cell in rest)
    return not any(map(looks_like_number, cells)) and is_text(cells[-1]) and not cells[-1][0].isdigit()


def _count(cells: list[str]) -> bool:
    return len(cells) > 2 and (is_numbering(cells) or bands_of(cells) is not None)


def _are_ages(cells: list[str]) -> bool:
    return sum(is_text(cell) and band_of(cell) is not None for cell in cells) > 1 or {"0", "1", "2", "3"} <= {*cells}


def _groups_across(header: list[str], rows: list[Row]) -> list[int]:
    """The columns, if each is a group."""
    numeric = columns_of_numbers(rows)
    if _are_ages(header):
        ages = [column for column, name in enumerate(header) if band_of(name)]
        # One that is misspelt must not pass for a note.
        return [column for column, name in enumerate(header) if column >= ages[0] or names_the_whole(name)]
    is_one_row = len(rows) == 1 and len(numeric) == len(header) > 1
    return numeric if is_one_row and not any(map(names_sizes, header)) else []


def _without_header(grid: Grid, chosen: Choices) -> tuple[tuple[str, ...] | None, np.ndarray]:
    rows = grid.rows
    if grid.width == 1:
        _check_no_gap(rows)
    if grid.width == 1 or (len(rows) == 1 and not is_text(rows[0].cells[0])):
        return None, people_in(grid, rows, range(grid.width), chosen.thousands).ravel()
    firsts = [row.cells[0] for row in rows]
    may_be_split = grid.separator in ", " and not bands_of(firsts) and not is_numbering(firsts)
    if grid.width > 2 or (may_be_split and all(_SPLIT_THOUSANDS.fullmatch(",".join(row.cells)) for row in rows)):
        raise InputError(
            f"line {rows[0].line} has {shown(rows[0].cells)}, and no header says which is the size. Add one, such as "
            "'group,population', and write the numbers with no marks between thousands."
        )
    if (title := grid.title) and title.line == rows[0].line - 1 and is_text(firsts[0]) and not band_of(firsts[0]):
        raise InputError(
            f"line {title.line} has {shown(title.cells[-1])} with no size. Give one, or start a title with #."
        )
    return labels_in(grid, [(row, 0) for row in rows]), people_in(grid, rows, [1], chosen.thousands).ravel()


def _check_no_gap(rows: list[Row]) -> None:
    steps = [(below.line - row.line, row.line) for row, below in itertools.pairwise(rows)]
    if steps and max(steps)[0] > min(steps)[0]:
        raise InputError(f"line {max(steps)[1] + 1} is empty: give the number of people, or remove the line.")


def _along(grid: Grid, rows: list[Row], columns: list[int], chosen: Choices) -> tuple[tuple[str, ...], np.ndarray]:
    top = grid.rows[0]
    if len(rows) > 1:
        _check_rows_differ(top.cells, rows, [each for each in range(grid.width) if each not in columns], chosen)
    labels = labels_in(grid, [(top, column) for column in columns])
    return labels, people_in(grid, rows, columns, chosen.thousands).sum(axis=0)


def _down(grid: Grid, rows: list[Row], chosen: Choices) -> tuple[tuple[str, ...] | None, np.ndarray]:
    header, numeric = grid.rows[0].cells, columns_of_numbers(rows)
    selected = chosen.selected_columns(header)
    numbers = chosen.chosen_columns(header) or _size_column(header, rows, numeric, selected)
    people = people_in(grid, rows, numbers, chosen.thousands).sum(axis=1)
    others = [column for column in range(grid.width) if column not in numbers]
    if not others:
        _check_no_gap(grid.rows[1:] if grid.width == 1 else [])
        return None, people

    def fitness(column: int) -> tuple[bool, ...]:
        labels = distinct(rows, column)
        is_age = names_ages(header[column]) or (column not in numeric and bands_of(labels) is not None)
        return is_age, len(labels) > 1, column not in selected, column not in numeric, names_groups(header[column])

    named = max(others, key=fitness)
    groups: dict[object, list[int]] = {}
    for place, row in enumerate(rows):
        groups.setdefault(group_key(row.cells[named]), []).append(place)
    for places in groups.values():
        if len(places) > 1:
            _check_rows_differ(header, [rows[at] for at in places], [each for each in others if each != named], chosen)
    labels = labels_in(grid, [(rows[places[0]], named) for places in groups.values()])
    return labels, np.array([people[places].sum() for places in groups.values()])


def _size_column(header: list[str], rows: list[Row], numeric: list[int], selected: list[int]) -> list[int]:
    free = [column for column in numeric if column not in selected and header[column]]
    free = [column for column in free if not names_groups(header[column]) and not names_ages(header[column])]
    claimed = [column for column, name in enumerate(header) if names_sizes(name)]
    firsts = [row.cells[0] for row in rows]
    if len(header) == 2 and not claimed and (0 not in free or is_numbering(firsts) or bands_of(firsts)):
        return [1]
    if not (found := claimed or free):
        raise InputError(f"none of its columns, {shown(header)}, has the sizes: give one headed 'population'.")
    if len(found) > 1:
        raise ask_for_column("sizes", [header[column] for column in found])
    return found


def _check_rows_differ(header: list[str], rows: list[Row], columns: list[int], chosen: Choices) -> None:
    """Rows for one group are added up only if the user has listed them."""
    selected = [column for column in chosen.selected_columns(header) if column in columns]
    if len({tuple(row.cells[column] for column in selected) for row in rows}) == len(rows):
        return
    for column in sorted(set(columns) - set(selected), key=lambda each: (not is_text(rows[0].cells[each]), each)):
        if header[column] and len(labels := distinct(rows, column)) > 1:
            raise ask_to_select(header[column], labels)
    raise InputError(f"lines {rows[0].line} and {rows[1].line} both have the size of one group: keep one.")


def _without_total(source: str, labels: tuple[str, ...], people: np.ndarray) -> Sizes:
    rests = people.sum() - people
    for place, label in enumerate(labels):
        if len(labels) > 1 and names_the_whole(label):
            if abs(people[place] - rests[place]) > _ROUNDING * people[place]:
                raise InputError(
                    f"{shown(label)} is {people[place]:,.15g}, but the groups add up to {rests[place]:,.15g}. "
                    "Correct them, or remove it."
                )
            return Sizes(source, labels[:place] + labels[place + 1 :], np.delete(people, place))
    for place in np.flatnonzero(people == rests)[: int(np.count_nonzero(people) > 3)]:
        checks.warn(f"{source}: {shown(labels[place])} is the sum of the other groups. If it holds them, remove it.")
    return Sizes(source, labels, people)
