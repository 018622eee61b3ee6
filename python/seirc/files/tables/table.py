"""A table that has been found: its columns by name, its rows by label, its numbers, and what was assumed of it."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ...base import checks
from ...base.errors import InputError, choices, shown
from ..labels import label_key
from ..numbers import FLAG, is_blank, is_text, is_unknown, parse_numbers
from .rows import Row

if TYPE_CHECKING:
    import pandas as pd

LOGGER = "seirc.assumed"
_Self = TypeVar("_Self", bound="Table")


@dataclasses.dataclass
class Table:
    """Its cells are indexed by line, and by column from 0. Those made from it share its `doubts` and `remarks`."""

    source: str
    header: list[str]  # with "" for a column that has no name
    cells: pd.DataFrame
    separator: str
    margin: int  # empty columns on the left
    above: list[Row]  # titles and units
    has_footer: bool
    doubts: list[str] = dataclasses.field(default_factory=list)
    remarks: list[str] = dataclasses.field(default_factory=list)

    @property
    def lines(self) -> Any:
        return self.cells.index

    @property
    def columns(self) -> list[int]:
        return list(map(int, self.cells.columns))

    @property
    def titles(self) -> str:
        return " ".join(cell for row in self.above for cell in row.cells)

    def place(self, line: int, column: int) -> str:
        return f"line {line}, column {self.margin + column + 1}"

    def name(self, column: int) -> str:
        return self.header[column] or f"column {self.margin + column + 1}"

    def names(self, columns: Iterable[int]) -> dict[int, str]:
        return {column: self.name(column) for column in columns}

    def named(self, names: Iterable[str]) -> list[int]:
        keys = set(map(label_key, names))
        return [column for column, name in enumerate(self.header) if name and label_key(name) in keys]

    def only(self, columns: list[int], noun: str) -> int:
        """The one column that may hold these, or else a question."""
        if len(columns) != 1:
            known = choices("", map(self.name, columns or self.columns))
            raise InputError(f"it has {len(columns):,} columns of {noun}: name one with column=. {known}")
        return columns[0]

    def column(self, index: int, change: Callable[[str], Any] = str) -> pd.Series:
        """Tidies and changes each different text once, as a large file has few."""
        import pandas as pd

        codes, texts = pd.factorize(self.cells[index])
        changed = np.fromiter((change(" ".join(text.split())) for text in texts), object, len(texts))
        return pd.Series(changed[codes], self.lines, object)

    def spellings(self, index: int) -> list[str]:
        """A column's labels, each as it is first written."""
        labels: dict[str, str] = {}
        for text in self.column(index).unique():
            labels.setdefault(label_key(text), text)
        return list(labels.values())

    def words_in(self, index: int) -> list[str]:
        """A sample of a column, if it is mostly not numbers. A flawed cell does not make it one of labels."""
        filled = [text.strip() for text in self.cells[index].unique()[:50] if not is_blank(text.strip())]
        if not all(map(is_text, filled)):
            filled = [text for text in filled if not is_unknown(text)]
        return filled if 2 * sum(map(is_text, filled)) > len(filled) else []

    def with_keys_apart(self: _Self) -> _Self:
        """Eurostat joins its keys in one column, headed as in `sex,geo\\time`. Each gets a column of its own too."""
        keys = self.header[0].split("\\")[0].split(",")
        if "\\" not in self.header[0] or len(keys) < 2 or (self.cells[0].str.count(",") != len(keys) - 1).any():
            return self
        cells = self.cells.join(
            self.cells[0].str.split(",", expand=True).rename(columns=lambda at: at + len(self.header))
        )
        return dataclasses.replace(self, header=[*self.header, *keys], cells=cells)

    def rows(self: _Self, kept: Any) -> _Self:
        return dataclasses.replace(self, cells=self.cells[np.asarray(kept, bool)])

    def labelled(self: _Self, index: int, labels: Sequence[str]) -> _Self:
        self.remarks.append(f"only the rows with {' or '.join(map(shown, labels))} in {shown(self.name(index))}")
        return self.rows(self.column(index, label_key).isin(set(map(label_key, labels))))

    def numbers(self, columns: Sequence[int], thousands: str | None) -> np.ndarray:
        """[row, column], with NaN where a cell is blank or marked as unknown."""
        import pandas as pd

        codes, written = pd.factorize(self.cells[list(columns)].to_numpy().ravel())
        texts = [" ".join(text.split()) for text in written]

        def place(text: str) -> str:
            row, column = divmod(int((codes == texts.index(text)).argmax()), len(columns))
            return self.place(self.lines[row], columns[column])

        values = np.array(parse_numbers(texts, place, thousands, self.separator))
        marks = [text for text, value in zip(texts, values, strict=True) if text and np.isnan(value)]
        self.remarks += [f"{shown(mark)} is unknown" for mark in marks[:3]]
        flags = {flag.strip() for text in texts for flag in FLAG.findall(text)}
        self.remarks += [f"the flag {shown(flag)} is ignored" for flag in sorted(flags)[:3]]
        return values[codes].reshape(len(self.lines), len(columns))

    def warn(self, doubt: str) -> None:
        """It is held back until `account`, as a read that ends in a question needs no warning too."""
        self.doubts.append(doubt)

    def account(self, reading: str) -> str:
        """Gives the warnings, and says what was assumed. `reading` says what the rows were taken for."""
        for doubt in dict.fromkeys(self.doubts):
            checks.warn(f"{self.source}: {doubt}")
        self.doubts.clear()
        first, last, count = self.lines.min(), self.lines.max(), self.lines.nunique()
        rows = f"1 row, on line {first}" if count == 1 else f"{count:,} rows, on lines {first} to {last}"
        return "; ".join([f"{self.source}: {rows}, read as {reading}", *dict.fromkeys(self.remarks)])


def announced(accounts: Iterable[str]) -> str:
    """The sentence for a whole read. It is logged too, which is how the command line hears of every read."""
    import logging

    sentence = f"{'; and '.join(accounts)}."
    logging.getLogger(LOGGER).info("%s", sentence)
    return sentence
