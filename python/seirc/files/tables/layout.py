"""Where a table stands in a sheet, and the reading of its cells."""

from __future__ import annotations

import dataclasses
import io
import re
from typing import TYPE_CHECKING, Any

from ...base import limits
from ...base.errors import InputError, naming
from .rows import LINES_SEARCHED, NUMBER, Row
from .sheets import Sheet
from .table import Table

if TYPE_CHECKING:
    import pandas as pd

_BEYOND_A_FLOAT = re.compile(r"(?<![\d.,:+-])(?:0\d|\d{16})|,(?:0\d|\d{16})")  # 007 is not 7


@dataclasses.dataclass
class Layout:
    """A header of words shows itself. One of years or ages looks like data, so the reader has the last word."""

    sheet: Sheet
    most_cells: float
    text: str  # with no comments and no footer
    separator: str
    rows: list[Row]  # the first few, from the header on, without any row of units
    width: int  # of most rows
    has_names: bool  # whether the first row is plainly a header
    above: list[Row] = dataclasses.field(default_factory=list)  # titles and units
    has_footer: bool = False

    def __post_init__(self) -> None:
        self.margin = min(next((at for at, cell in enumerate(row.cells) if cell), self.width) for row in self.rows)
        self.rows = [Row(row.line, row.cells[self.margin :]) for row in self.rows]
        self.width -= self.margin

    def table(self, headed: bool, of_ids: bool = False) -> Table:
        """Its cells are text. A table `of_ids` may be huge, so there pandas reads the numbers, and a blank is NaN."""
        top, *below = self.rows
        with naming(self.sheet.source):
            if headed and not below:
                raise InputError("it has no rows below its header: add them.")
            width = max(len(row.cells) for row in self.rows) if of_ids else self._width(headed)
            keeps_top = not headed and not of_ids and below  # as it was found: it may have gained a corner
            cells = self._cells(below[0].line if headed or keeps_top else top.line, width, of_ids)
        if keeps_top:
            cells = cells.reindex([top.line, *cells.index])
            cells.iloc[0] = [*top.cells, *[""] * width][:width]
        header = [*(top.cells if headed else ()), *[""] * width][:width]
        return Table(self.sheet.source, header, cells, self.separator, self.margin, self.above, self.has_footer)

    def _width(self, headed: bool) -> int:
        """A number with no name above it is more likely the rest of one that a comma has split."""
        top, last = self.rows[0], self.rows[-1]
        is_padded = self.sheet.has_tabs or self.text.split("\n", top.line)[top.line - 1].endswith(self.separator)
        is_split = headed and top.cells[0] and not is_padded and NUMBER in last.kinds[len(top.cells) :]
        return len(top.cells) if is_split else max(len(top.cells), self.width)

    def _cells(self, first: int, width: int, of_ids: bool) -> pd.DataFrame:
        import pandas as pd

        body, separator = self.text.split("\n", first - 1)[-1], self.separator
        if separator == " ":  # with sep=r"\s+", pandas 2.1 splits at commas too
            body = re.sub(r" (?<!  ) *\n", "\n", body.replace("\t", " ").rstrip(" "))
        lines = body[: 2**20].split("\n")[:LINES_SEARCHED] if of_ids else body.split("\n")
        counts = [len(re.findall("[^ ]+", line)) if separator == " " else line.count(separator) + 1 for line in lines]
        widest = max(self.margin + width, *counts)
        if widest * len(lines) > self.most_cells or widest > limits.DAYS:
            raise InputError(f"it has more than {self.most_cells:,} cells or {limits.DAYS:,} columns: give a part.")
        how: dict[str, Any] = {"dtype": object, "na_filter": False}
        if of_ids:
            as_text = separator == ":" or _BEYOND_A_FLOAT.search(body)
            how = {"dtype": str if as_text else None, "keep_default_na": False, "na_values": [""], "low_memory": False}
        try:
            cells = pd.read_csv(
                io.StringIO(body),
                sep=separator,
                names=range(widest),
                skip_blank_lines=False,
                skipinitialspace=True,
                **how,
            )
        except pd.errors.ParserError as error:
            if found := re.search(r"in line (\d+)", str(error)):
                raise self._too_wide(int(found[1]) + first - 1, width) from None
            raise InputError("a quotation is not closed: correct it.") from None
        if not isinstance(cells.index, pd.RangeIndex):  # pandas makes an index of the first row's spare cells
            raise self._too_wide(first, width)
        cells.index += first
        filled = cells.notna().to_numpy() if of_ids else cells.to_numpy() != ""
        if (beyond := filled[:, self.margin + width :].any(axis=1)).any():
            raise self._too_wide(cells.index[beyond.argmax()], width)
        kept = filled[:, self.margin :].any(axis=1)
        return cells.iloc[kept, self.margin : self.margin + width].set_axis(range(width), axis=1)

    def _too_wide(self, line: int, width: int) -> InputError:
        return InputError(
            f"line {line} has more cells than the table's {width:,}. Remove the last, or put quotation marks around a "
            f"cell that holds {self.separator!r}."
        )
