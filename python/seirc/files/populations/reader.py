"""Reads a file of sizes or of contacts, and chooses among a workbook's sheets."""

from __future__ import annotations

from pathlib import Path

from ...base import limits
from ...base.errors import InputError, choices, naming, shown
from ..text import read_content
from .cells import columns_of_numbers
from .choices import Choices
from .grid import Grid, read_grid
from .long import read_long
from .names import asked_and_met, names_a_setting, names_a_sheet_of_sizes, names_no_place, names_sizes
from .parts import Contacts, Sizes
from .sizes import read_sizes
from .square import read_square


def sizes_from(path: Path, chosen: Choices) -> Sizes:
    grids = _grids(path, chosen, of_sizes=True)
    if len(grids) > 1:
        raise InputError(f"{path} has {len(grids):,} sheets of sizes: name one with sheet=. {choices('', grids)}")
    [grid] = grids.values()
    with naming(grid.source):
        return read_sizes(grid, chosen)


def contacts_from(path: Path, chosen: Choices) -> dict[str | None, Contacts]:
    """By setting, which is None for a matrix that stands alone."""
    grids = _grids(path, chosen, of_sizes=False)
    if len(grids) == 1:
        return _matrices(next(iter(grids.values())), chosen)
    if not all(map(names_a_setting, grids)) and not chosen.names_every_sheet(grids):
        raise InputError(
            f"{path} has {len(grids):,} sheets of contacts. Name one with sheet=, or list them there if each is a "
            f"setting, to be added up. {choices('', grids)}"
        )
    return {title: only_matrix(grid.source, _matrices(grid, chosen)) for title, grid in grids.items()}


def only_matrix(source: object, matrices: dict[str | None, Contacts]) -> Contacts:
    if len(matrices) > 1:
        raise InputError(
            f"{source} stands for one setting, but has {shown(list(matrices))}: give it alone as contacts=, or choose "
            "one with select= or sheet=."
        )
    return next(iter(matrices.values()))


def _matrices(grid: Grid, chosen: Choices) -> dict[str | None, Contacts]:
    with naming(grid.source):
        ends = asked_and_met(grid.rows[0].cells) if len(grid.rows) > 1 else None
        found: dict[str | None, Contacts] = read_long(grid, ends, chosen) if ends else {None: read_square(grid)}
    for matrix in found.values():
        if not matrix.values.size:
            raise InputError(
                f"{matrix.source}: every cell from line {grid.rows[0].line} to line {grid.rows[-1].line} is 0. Give "
                "a matrix with some contacts, or leave this setting out."
            )
    return found


def _grids(path: Path, chosen: Choices, of_sizes: bool) -> dict[str, Grid]:
    content = read_content(path, limits.POPULATION_BYTES)
    if isinstance(content, str):
        with naming(path):
            grids = {"": grid} if (grid := read_grid(str(path), content)) else {}
    else:
        grids = _sheets(path, content, chosen, of_sizes)
    if not grids:
        wanted = "the people in each group" if of_sizes else "a matrix of contacts"
        raise InputError(f"{path} starts no table of numbers: give {wanted}, with commas, semicolons, tabs or spaces.")
    return grids


def _sheets(path: Path, data: bytes, chosen: Choices, of_sizes: bool) -> dict[str, Grid]:
    """Those of the kind that is wanted, and among them those that the user has named, if any."""
    from ..sheets import opened, sheets_called, text_of, visible_sheets

    is_wanted = names_a_sheet_of_sizes if of_sizes else names_a_setting

    def grids_of(texts: dict[str, str]) -> dict[str, Grid]:
        grids = {}
        for title, text in texts.items():
            with naming(source := f"{path}, sheet {shown(title)}"):
                if grid := read_grid(source, text, "\t"):
                    grids[title] = grid
                elif title in named or is_wanted(title):
                    raise InputError("it has no numbers. Fill it in, or name the other sheets with sheet=.")
        return grids

    def of_the_kind(grids: dict[str, Grid]) -> dict[str, Grid]:
        return {title: grid for title, grid in grids.items() if _holds_sizes(title, grid) == of_sizes}

    with naming(path), opened(data) as book:
        chosen.note_sheets(book.sheetnames)
        named = {sheet.title: text_of(sheet) for title in chosen.sheets for sheet in sheets_called(book, title)}
    if fitting := of_the_kind(asked := grids_of(named)):
        return fitting
    with naming(path), opened(data) as book:
        rest = {sheet.title: text_of(sheet) for sheet in visible_sheets(book) if sheet.title not in named}
    others = grids_of(rest)
    if not chosen.sheets:
        return of_the_kind(others) or others
    # Another country's sheet must not take the place of the one that was named.
    plain = {title: grid for title, grid in others.items() if names_no_place(title)}
    if found := of_the_kind(plain) or asked or plain:
        return found
    raise InputError(
        f"{path} has no sheet {shown(chosen.sheets[0])}: list one of its own in sheet= too. "
        f"{choices(chosen.sheets[0], rest)}"
    )


def _holds_sizes(title: str, grid: Grid) -> bool:
    header = grid.rows[0].cells
    if asked_and_met(header) or (names_a_setting(title) and grid.width > 2):
        return False
    if names_a_sheet_of_sizes(title):
        return True
    is_square = abs(len(grid.rows) - grid.width) <= 1 and len(columns_of_numbers(grid.rows)) > 1
    return not is_square and (grid.width <= 2 or any(map(names_sizes, header)))
