"""Finds the table in a sheet: the rows that are alike, the header above them, and none of the notes around them."""

from __future__ import annotations

import collections
import dataclasses
import re
from collections.abc import Callable, Sequence

from ...base.errors import InputError, choices, naming
from .layout import Layout
from .rows import DATE, LINES_SEARCHED, NUMBER, UNKNOWN, WORD, Row, cells_of, first_rows, is_value, separator_of
from .sheets import Sheet

# Ids, the errors of a spreadsheet and "# of cases" start with # too.
COMMENT = r"#(?!\d|N/A|[A-Z/0]+[!?]| of )"
_NOTE = re.compile(r"(?:(?:sources?|(?:foot)?notes?|copyright)\s*(?::|$)|[*©†]|---)", re.IGNORECASE)
_UNIT = re.compile(
    r"[\[(].*[\])]|[-–%]|#.*|(in )?(thousands|millions|'?000s?)|units?|persons|people|number|no\.?|count|years|days"
    r"|text|per .*|[dmy]{2,4}([-/.][dmy]{2,4}){2}",
    re.IGNORECASE,
)
# These cells hold a separator, and are often written with no quotation marks: [0,5) and 0 to 4.
_BARE_CELLS = {
    ",": re.compile(r"(?<![^,\n])\[\d+, ?(?:\d+|[Ii]nf)[)\]](?![^,\n])"),
    " ": re.compile(r"(?<!\S)\d+ (?:to|-) \d+(?!\S)"),
}


@dataclasses.dataclass(frozen=True)
class Subject:
    """What a reader looks for."""

    most_cells: float
    knows: Callable[[list[str]], object]  # whether a row has names that this reader expects in a header
    fewest_ids: int = 0  # in each row, for a table of ids, which need have no number at all


@dataclasses.dataclass(frozen=True)
class _Shape:
    """What most rows are like."""

    width: int
    values: dict[int, str]  # the columns of numbers or of dates
    separator: str

    @classmethod
    def of(cls, rows: list[Row], separator: str) -> _Shape:
        widths = collections.Counter(len(row.cells) for row in rows)
        width = max(widths, key=lambda each: (widths[each], each))
        full, values = [row.kinds for row in rows[::-1] if len(row.cells) == width], {}
        for column, kinds in enumerate(zip(*full[: len(full) // 2 + 1], strict=True)):  # the top may be titles
            counts = collections.Counter(kind for kind in kinds if kind != UNKNOWN)
            if counts and (commonest := max(counts, key=counts.__getitem__)) != WORD:
                values[column] = commonest
        return cls(width, values, separator)

    def tally(self, row: Row) -> tuple[int, int]:
        """In the columns of values, how many cells are of the usual kind, and how many of another."""
        own = [(kind, self.values[at]) for at, kind in enumerate(row.kinds) if at in self.values and kind != UNKNOWN]
        alike = sum(kind == usual for kind, usual in own)
        return alike, len(own) - alike

    def is_prose(self, row: Row) -> bool:
        return self.separator == " " and len(row.cells) > self.width and not is_value(row.cells[0])

    def is_data(self, row: Row) -> bool:
        alike, unlike = self.tally(row)
        if len(row.cells) < self.width or unlike or self.is_prose(row) or _is_marked(row):
            return False
        return bool(alike) or not self.values

    def has_data(self, row: Row) -> bool:
        """Whether it has any value in its place. The number that starts a long note is none."""
        is_numbered = row.kinds == [NUMBER, WORD] and len(row.cells[1].split()) > 4 and len(self.values) > 1
        is_in_place = self.tally(row)[0] > 0 if self.values else len(row.cells) == self.width
        return is_in_place and not self.is_prose(row) and not is_numbered

    def has_names(self, row: Row) -> bool:
        """Whether it has words where the others have values."""
        alike, unlike = self.tally(row)
        spans = len(row.filled) > 1 or (len(self.values) == 1 and len(row.cells) == self.width)
        if not spans or self.is_prose(row) or _is_marked(row):
            return False
        return unlike > alike and 2 * unlike >= len(self.values)


def find_table(sheet: Sheet, subject: Subject) -> Layout | None:
    """None if the sheet has no table, as a workbook's cover has none."""
    with naming(sheet.source):
        written = sheet.text()
    if sheet.header is not None:
        rows = [Row(0, sheet.header), *first_rows(written, "\t")]
        return Layout(sheet, subject.most_cells, written, "\t", rows, len(sheet.header), True) if rows[1:] else None
    text = _without_comments(written, subject)
    separator = "\t" if sheet.has_tabs else separator_of(text, subject.fewest_ids)
    if separator in _BARE_CELLS and not subject.fewest_ids:
        text = _BARE_CELLS[separator].sub(r'"\g<0>"', text)
    rows = first_rows(text, separator)
    unmarked = [row for row in rows if not _is_marked(row) and len(row.cells) >= subject.fewest_ids]
    if not (usual := [row for row in unmarked if subject.fewest_ids or row.has_values]):
        return None
    shape = _Shape.of(usual, separator)
    preamble = _preamble(rows, shape, subject)
    first = next((place for place in range(preamble, len(rows)) if shape.is_data(rows[place])), len(rows) - 1)
    header = _header(rows[preamble : first + 1], shape, subject, text)
    start = preamble + (_start(rows[preamble:], first - preamble, shape, subject) if header is None else header)
    above, rows = rows[:start], rows[start:]
    if header is None and (comment := _commented_header(written, rows[0].line - 1, shape, subject)):
        header, rows = 0, [comment, *rows]
    while header is not None and rows[2:] and _has_units(rows[1], shape):
        above.append(rows.pop(1))
    rows[0] = _with_corner(rows, text)
    body = _without_footer(text, rows[0].line, shape, subject)
    last, has_footer = body.count("\n") + 1, len(body) < len(text)
    rows = [row for row in rows if row.line <= last]
    return Layout(sheet, subject.most_cells, body, separator, rows, shape.width, header is not None, above, has_footer)


def only_table(layouts: Sequence[Layout], sheets: list[Sheet], wanted: str, remedy: str) -> Layout:
    if not layouts:
        raise InputError(f"{sheets[0].file if sheets[1:] else sheets[0].source}: it {remedy}")
    if len(layouts) > 1:
        known = choices("", (layout.sheet.title for layout in layouts))
        raise InputError(f"{sheets[0].file} has {len(layouts):,} sheets of {wanted}: name one with sheet=. {known}")
    return layouts[0]


def _is_marked(row: Row) -> bool:
    """Whether it starts as a note does. A label with an asterisk, or a column called Source, is none."""
    first, *rest = row.filled
    return bool(_NOTE.match(first)) and (":" in first or not rest or not (first.isalpha() or any(map(is_value, rest))))


def _without_comments(text: str, subject: Subject) -> str:
    starts = f"{COMMENT}|%" if subject.fewest_ids else rf"{COMMENT}(?![,;\t]+\w)"
    if "#" in text or "sep=" in text[:10] or (subject.fewest_ids and "%" in text):
        return re.sub(rf'(?m)^[ \t]*"?(?:{starts}|sep=.$).*', "", text)
    return text


def _preamble(rows: list[Row], shape: _Shape, subject: Subject) -> int:
    """How many rows stand above a blank line and describe the table, as `Version,3` does, though they look like it."""
    count = data = 0
    for place, (last, row, below) in enumerate(zip(rows, rows[1:], rows[2:], strict=False), 1):
        if (data := data + shape.is_data(last)) > 1:
            break
        follows_header = subject.knows(last.cells) and not last.has_values
        is_known = row.kinds[0] == WORD and subject.knows(row.cells) and not follows_header
        is_header = shape.has_names(row) and not all(map(_UNIT.fullmatch, row.filled))
        is_entry = last.has_values and len(last.filled) == 2 and not data and not shape.has_names(last)
        if row.line > last.line + 1 and (is_known or (below.line == row.line + 1 and (is_header or is_entry))):
            count = place
    return count


def _header(rows: list[Row], shape: _Shape, subject: Subject, text: str) -> int | None:
    """The nearest row of names above the last of these rows, unless the row above that one has a better claim."""
    named = [
        place
        for place, row in enumerate(rows[:-1])
        if shape.has_names(row)
        and (len(row.cells) >= shape.width or subject.knows(row.cells) or _with_corner(rows[place:], text) != row)
    ]
    while len(named) > 1 and named[-2] == named[-1] - 1:
        upper, lower = rows[named[-2]], rows[named[-1]]
        # One word among the values may be a flaw in the first row of data, which must not pass for the header.
        may_be_data = shape.tally(lower)[1] == 1 < shape.width and lower.line == upper.line + 1
        is_below_header = not subject.knows(lower.cells) and (subject.knows(upper.cells) or may_be_data)
        if not is_below_header and not all(map(_UNIT.fullmatch, lower.filled)):
            break
        named.pop()
    return named[-1] if named else None


def _start(rows: list[Row], first: int, shape: _Shape, subject: Subject) -> int:
    """With no row of names, the table starts at the first row that may be data, though it has a flaw or a gap."""
    for place, row in enumerate(rows[: first + 1]):
        below = rows[min(place + 1, len(rows) - 1)]
        has_names_below = not below.has_values or below.kinds.count(DATE) > 2  # as below a row of weeks' numbers
        is_names = subject.knows(row.cells) and NUMBER not in row.kinds
        is_above_names = subject.knows(below.cells) and has_names_below and not is_names
        stands_apart = below.line > row.line + 1 or (row.kinds[0] == DATE) != (below.kinds[0] == DATE)
        if len(row.cells) == 1 < shape.width and stands_apart and place < first:  # a lone date or year
            continue
        if _is_marked(row) or shape.is_prose(row) or (is_above_names and " " in shape.separator.join(row.cells)):
            continue
        is_whole = len(row.filled) > 1 and (len(row.cells) >= shape.width - 1 or subject.fewest_ids > 0)
        is_title = not row.has_values and len(row.cells) != shape.width and below.line > row.line + 1
        if is_value(row.filled[0]) or place == first or (is_whole and shape.width > 1 and not is_title):
            return place
    return min(first + 1, len(rows) - 1)


def _commented_header(text: str, line: int, shape: _Shape, subject: Subject) -> Row | None:
    """As NumPy's savetxt writes one."""
    above = text[: 2**22].split("\n", line)[line - 1 : line]
    if not above or not above[0].startswith(("#", "%")):
        return None
    names = cells_of(above[0].lstrip("#% \t"), shape.separator)
    return Row(line, names) if len(names) == shape.width and subject.knows(names) else None


def _has_units(row: Row, shape: _Shape) -> bool:
    """Or more of the header: words with no date or label beside them, or joined by !! as in the US Census."""
    is_undated = DATE in shape.values.values() and not re.search(r"\d", "".join(row.cells))
    is_words = is_undated or (not row.cells[0] and shape.tally(row)[1] > 0) or "!!" in row.cells[-1]
    return bool(shape.values) and not row.has_values and (all(map(_UNIT.fullmatch, row.filled)) or is_words)


def _with_corner(rows: list[Row], text: str) -> Row:
    """The first row, moved one cell to the right if R has left out the corner above the names of its rows."""
    top, *below = rows
    below = [row for row in below if len(row.cells) > 1 and not _is_marked(row)]
    side = [row.cells[0] for row in below]
    if not below or not top.cells[0] or any(len(row.cells) != len(top.cells) + 1 for row in below):
        return top
    is_quoted = text[: 2**22].count(f'\n"{side[0]}"') == 1 and len(set(side)) == len(side)
    is_numbered = side == [str(number + 1) for number in range(len(side))] and not top.has_values
    is_square = side == top.cells[: len(side)] or all(re.match(r"[VX][\d.]", name) for name in top.cells)
    return Row(top.line, ["", *top.cells]) if len(top.cells) > 1 and (is_quoted or is_numbered or is_square) else top


def _without_footer(text: str, top: int, shape: _Shape, subject: Subject) -> str:
    """Cut at the first note below the last row of data. A row that only lacks its number is left, to be refused."""
    lines = text.rsplit("\n", min(LINES_SEARCHED, text.count("\n") + 1 - top))
    kept = len(lines)
    for place in range(len(lines) - 1, 0, -1):
        if not (row := Row(place, cells_of(lines[place], shape.separator))).cells:
            continue
        said, stands_apart = " ".join(row.cells), not lines[place - 1].strip(f" {shape.separator}")
        is_prose = stands_apart or len(said.split()) > 5 or ": " in said
        if subject.fewest_ids:  # a lone word, or two cells, may be ids
            is_prose = " " in said and (is_prose or (subject.fewest_ids == 2 and said.count(" ") > 1))
            is_prose = is_prose and (len(row.filled) == 1 or shape.is_prose(row))
        if _is_marked(row) or (is_prose and not shape.has_data(row)):
            kept = place
        elif shape.has_data(row):
            break
    return text if "".join(lines[kept:]).count('"') % 2 else "\n".join(lines[:kept])
