"""The table in an .xlsx workbook. Each sheet is read as the text that it shows."""

from __future__ import annotations

from ...base.errors import InputError, choices, shown
from ..sheets import opened, sheets_called, text_of, visible_sheets
from .table import NoTableError, Table, read_table


def read_workbook(data: bytes, sheet: str | None) -> Table:
    tables = {}
    for title, text in _texts(data, sheet).items():
        try:
            tables[title] = read_table(text, "\t")
        except NoTableError:
            continue
        except InputError as error:
            raise InputError(f"on its sheet {shown(title)}, {error} To read another, give sheet=.") from None
    if not tables:
        where = "none of its sheets has a" if sheet is None else f"sheet={shown(sheet)} has no"
        raise InputError(f"{where} table of dates and counts. Give a column of dates beside a column of counts.")
    if len(tables) > 1:
        raise InputError(f"it has {len(tables)} sheets of counts: name one with sheet=. {choices('', tables)}")
    return next(iter(tables.values()))


def _texts(data: bytes, wanted: str | None) -> dict[str, str]:
    with opened(data) as book:
        sheets = visible_sheets(book) if wanted is None else sheets_called(book, wanted)
        if wanted is not None and not sheets:
            raise InputError(f"sheet={shown(wanted)} is not in it. {choices(wanted, book.sheetnames)}")
        return {sheet.title: text_of(sheet) for sheet in sheets}
