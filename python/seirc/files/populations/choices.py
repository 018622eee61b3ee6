"""The sheets, rows and columns that the user has chosen."""

from __future__ import annotations

from typing import Any

from ...base import checks
from ...base.errors import InputError, choices, shown
from ..labels import check_labels, label_key
from ..numbers import THOUSANDS
from ..tables.table import Table


class Choices:
    """Each applies in whichever files have that sheet or column, and must apply in one at least."""

    def __init__(self, select: Any, column: Any, sheet: Any, thousands: Any, sparse: Any, commuters: bool) -> None:
        selected = {} if select is None else checks.mapping("select", select, "{'iso3c': 'GBR'}")
        self.select = {
            checks.text("a key of select", key): check_labels(f"select[{key!r}]", selected[key]) for key in selected
        }
        self.columns = [] if column is None else check_labels("column", column)
        self.sheets = [] if sheet is None else check_labels("sheet", sheet)
        self.thousands = None if thousands is None else checks.one_of("thousands", thousands, THOUSANDS)
        self.sparse = checks.flag("sparse", sparse) or commuters
        self.commuters = commuters  # whether the matrices count people, and not contacts
        self.seen: dict[str, list[str]] = {"column": [], "sheet": []}
        self.accounts: list[str] = []  # of each table that has been read

    def chosen_rows(self, table: Table) -> Table:
        self.seen["column"] += filter(None, table.header)
        for name, wanted in self.select.items():
            for column in table.named([name]):
                known = table.spellings(column)
                for label in [label for label in wanted if label_key(label) not in map(label_key, known)][:1]:
                    raise InputError(f"its column {shown(name)} has no {shown(label)}. {choices(label, known)}")
                table = table.labelled(column, wanted)
        return table

    def check_all_applied(self) -> None:
        given = ("select", "column", self.select), ("column", "column", self.columns), ("sheet", "sheet", self.sheets)
        for argument, kind, names in given:
            known = list(dict.fromkeys(self.seen[kind]))
            for name in [name for name in names if label_key(name) not in map(label_key, known)][:1]:
                remedy = choices(name, known) if known else "Drop it."
                raise InputError(f"{argument} names {shown(name)}, but no file has such a {kind}. {remedy}")


def ask_to_select(table: Table, column: int) -> InputError:
    name, labels = shown(table.header[column]), table.spellings(column)
    remedy = f"choose one, as in select={{{name}: {shown(labels[0])}}}. {choices('', labels)}"
    return InputError(f"its column {name} has {len(labels):,} values: {remedy}")


def refuse_repeat(same: Table, columns: list[int], what: str) -> InputError:
    """Of rows that give one thing. If they differ in one of these columns, the user can choose by that."""
    for column in columns:
        if same.header[column] and len(same.spellings(column)) > 1:
            return ask_to_select(same, column)
    return InputError(f"lines {same.lines[0]} and {same.lines[1]} have {what}: keep one.")
