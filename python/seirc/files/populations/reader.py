"""Reads a table of sizes or of contacts, and chooses among a workbook's sheets."""

from __future__ import annotations

from typing import Any

from ...base import limits
from ...base.errors import InputError, choices, naming, shown
from ..tables.finding import Subject, find_table, only_table
from ..tables.layout import Layout
from ..tables.rows import NUMBER
from ..tables.sheets import Sheet, open_sheets, sheets_called, sheets_to_search
from .choices import Choices
from .long import read_long
from .names import asked_and_met, is_header, names_a_setting, names_a_sheet_of_sizes, names_no_place, names_sizes
from .parts import Contacts, Sizes
from .sizes import read_sizes
from .square import read_square

_NO_TABLE = "starts no table of numbers: give one, with commas, semicolons, tabs or spaces between its cells."


def sizes_from(argument: str, given: Any, chosen: Choices) -> Sizes:
    sheets = open_sheets(argument, given, limits.POPULATION_BYTES)
    return read_sizes(only_table(_layouts(sheets, chosen, of_sizes=True), sheets, "sizes", _NO_TABLE), chosen)


def contacts_from(argument: str, given: Any, chosen: Choices) -> dict[str | None, Contacts]:
    """By setting, which is None for a matrix that stands alone. Several sheets are settings if they are so named."""
    sheets = open_sheets(argument, given, limits.POPULATION_BYTES)
    layouts = _layouts(sheets, chosen, of_sizes=False)
    named = [sheet for title in chosen.sheets for sheet in sheets_called(sheets, title)]
    if len(layouts) > 1 and all(each.sheet in named or names_a_setting(each.sheet.title) for each in layouts):
        return {each.sheet.title: only_matrix(each.sheet.source, _matrices(each, chosen)) for each in layouts}
    return _matrices(only_table(layouts, sheets, "contacts", _NO_TABLE), chosen)


def only_matrix(source: object, matrices: dict[str | None, Contacts]) -> Contacts:
    if len(matrices) > 1:
        raise InputError(
            f"{source} stands for one setting, but has {shown(list(matrices))}: give it alone as contacts=, or choose "
            "one with select= or sheet=."
        )
    return next(iter(matrices.values()))


def _matrices(layout: Layout, chosen: Choices) -> dict[str | None, Contacts]:
    ends = asked_and_met(layout.rows[0].cells) if layout.rows[1:] else None
    table = layout.table(headed=bool(ends))
    with naming(table.source):
        found = read_long(table, ends, chosen) if ends else read_square(table, chosen)
    for matrix in [matrix for matrix in found.values() if not matrix.values.size][:1]:
        raise InputError(
            f"{matrix.source}: every cell from line {table.lines[0]} to line {table.lines[-1]} is 0. Give a matrix "
            "with some contacts, or leave this setting out."
        )
    return found


def _layouts(sheets: list[Sheet], chosen: Choices, of_sizes: bool) -> list[Layout]:
    """Those of the kind that is wanted, and among them those that the user has named, if any."""
    chosen.seen["sheet"] += [sheet.title for sheet in sheets if sheet.title]
    named = [sheet for title in chosen.sheets for sheet in sheets_called(sheets, title)]
    is_wanted = names_a_sheet_of_sizes if of_sizes else names_a_setting

    def found_in(some: list[Sheet]) -> list[Layout]:
        found = [find_table(sheet, Subject(limits.POPULATION_CELLS, is_header)) for sheet in some]
        for sheet, layout in zip(some, found, strict=True):
            if not layout and (sheet in named or is_wanted(sheet.title)):
                raise InputError(f"{sheet.source}: it has no numbers. Fill it in, or name the others with sheet=.")
        return list(filter(None, found))

    def of_the_kind(layouts: list[Layout]) -> list[Layout]:
        return [layout for layout in layouts if _holds_sizes(layout) == of_sizes]

    if fitting := of_the_kind(asked := found_in(named)):
        return fitting
    rest = [sheet for sheet in sheets_to_search(sheets) if sheet not in named]
    # Another country's sheet must not take the place of the one that was named.
    others = found_in([sheet for sheet in rest if not chosen.sheets or names_no_place(sheet.title)])
    if (found := of_the_kind(others) or asked or others) or not chosen.sheets or not sheets[0].title:
        return found
    known = choices(chosen.sheets[0], (sheet.title for sheet in rest))
    raise InputError(f"{sheets[0].file} has no sheet {shown(chosen.sheets[0])}: list one of its own too. {known}")


def _holds_sizes(layout: Layout) -> bool:
    header, title = layout.rows[0].cells, layout.sheet.title
    if asked_and_met(header) or (names_a_setting(title) and layout.width > 2):
        return False
    is_square = abs(len(layout.rows) - layout.width) <= 1 and any(row.kinds.count(NUMBER) > 1 for row in layout.rows)
    return names_a_sheet_of_sizes(title) or (not is_square and (layout.width <= 2 or any(map(names_sizes, header))))
