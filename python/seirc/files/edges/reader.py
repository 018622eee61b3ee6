"""Reads a file of ids. It knows how programs print edges, and when a row that may be ids is a header."""

from __future__ import annotations

import dataclasses
import math
import re
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, shown
from ..numbers import looks_like_number
from ..tables.finding import COMMENT, Subject, find_table, only_table
from ..tables.layout import Layout
from ..tables.sheets import Sheet, open_sheets, sheets_to_search
from ..tables.table import Table
from .columns import named_pairs

_OTHER_FORMATS = ("%%matrixmarket", "*vertices", "*network", "<?xml", "<graphml", "{", "graph [", "graph {")
_HASHED_ID = re.compile(rf"^[^#%\n].*\n+({COMMENT}\w\S*[,;\t].*)", re.MULTILINE)
_WITHIN_BRACKETS = r"(?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\))*"
_BRACKETED = re.compile(rf"^ *[(\[]({_WITHIN_BRACKETS})[)\]],? *$", re.MULTILINE)
_TUPLE = re.compile(rf"(?<![^\s,;|])\({_WITHIN_BRACKETS}\)(?![^\s,;|])")
_ARROW = re.compile(r" +(?:<?--?>?|→) +")
_WITH_ATTRIBUTES = re.compile(r"(?<=[ \t,;|])\{.*\}$", re.MULTILINE)
_ATTRIBUTE = re.compile(r"'([^']+)': (?:np\.\w+\()?([^,})]+)")


def read_ids(argument: str, path: Any, fewest: int, header: bool | None, sheet: str | None) -> Table:
    """Its cells are numbers where they can be, and its columns are called by their names, if they have any."""
    sheets = [_tidied(each) for each in sheets_to_search(open_sheets(argument, path, limits.EDGE_BYTES), sheet)]
    layouts = list(filter(None, (find_table(each, Subject(math.inf, named_pairs, fewest)) for each in sheets)))
    remedy = f"has no rows of {fewest} or more cells: give a row for each edge or person."
    layout = only_table([each for each in layouts if each.width > 1] or layouts, sheets, "ids", remedy)
    if layout.rows[0].cells[-1].startswith("{"):
        return _with_attributes(layout.table(headed=False, of_ids=True))
    table = layout.table(_has_header(layout) if header is None else header, of_ids=True)
    cells = table.cells.loc[:, table.cells.notna().any() | (np.array(table.header) != "")]
    names = [table.header[column] for column in cells] if any(table.header) else range(cells.shape[1])
    return dataclasses.replace(table, cells=cells.set_axis(names, axis=1))


def _tidied(sheet: Sheet) -> Sheet:
    if sheet.has_tabs:
        return sheet
    text = sheet.text()
    if text[:1000].lstrip().lower().startswith(_OTHER_FORMATS):
        raise InputError(f"{sheet.source}: it is not a plain list of edges: read it with NetworkX or SciPy first.")
    if re.match(r"% *bip\b", text):
        checks.warn(f"{sheet.source} is bipartite, but an id in both columns is taken for one person: renumber one.")
    if "#" in text and (hashed := _HASHED_ID.search(text)):
        checks.warn(f"The line {shown(hashed[1])} is taken for a comment. If it is none, take # out of the ids.")
    head = [line for line in text[: 2**16].split("\n")[:60] if line.strip() and line[0] not in "#%"]
    for pattern, replacement in ((_BRACKETED, r"\1"), (_ARROW, "\t")):
        if head and all(map(pattern.search, head)):
            text = pattern.sub(replacement, text)
    if head and '"' not in head[-1] and _TUPLE.match(head[-1]):  # as NetworkX names the nodes of a grid
        text = _TUPLE.sub(r'"\g<0>"', text)
    if head and all(map(_WITH_ATTRIBUTES.search, head)):  # as NetworkX's write_edgelist ends each line
        text = _WITH_ATTRIBUTES.sub(lambda found: '"' + found[0].replace('"', "'") + '"', text)
    text = re.sub(r'(?m)^""$', "NA", text) if '\n""' in text else text  # as pandas writes a lone empty cell
    return dataclasses.replace(sheet, text=lambda: text)


def _with_attributes(table: Table) -> Table:
    """Each that NetworkX has written becomes a column."""
    import pandas as pd

    if table.cells.shape[1] != 3:
        line, remedy = table.cells.iloc[:, -1].notna().idxmax(), "use a delimiter that no id holds"
        raise InputError(f"{table.source}: line {line} has ids that cannot be told apart: {remedy}, or give the graph.")
    attributes = pd.DataFrame([dict(_ATTRIBUTE.findall(str(cell))) for cell in table.cells[2]], table.lines)
    people = table.cells[[0, 1]].set_axis(["source", "target"], axis=1)
    return dataclasses.replace(table, cells=pd.concat([people, attributes], axis=1))


def _has_header(layout: Layout) -> bool:
    cells, *below = (row.cells for row in layout.rows)
    ends, ids = layout.rows[0].filled[:2], [cell for row in layout.rows[1:] for cell in row.filled[:2]]
    if not cells[0] and below and all(row[0] for row in below):
        return True  # pandas and R name no column of row numbers
    by_default = len(cells) > 1 and cells == list(map(str, range(len(cells))))  # as pandas names columns
    if by_default and ids and not any(map(looks_like_number, ids)):
        return True
    edge = re.escape(layout.separator) + '"'
    whole_cells = (rf"(?m)(?:^|[{edge}]) *{re.escape(cell)} *(?=[{edge}]|$)" for cell in ends)
    if not by_default and any(map(looks_like_number, ends)):
        return False
    if any(len(re.findall(pattern, layout.text[: 2**24])) > 1 for pattern in whole_cells):
        return False  # an id recurs
    named, is_like_an_id = named_pairs(cells) and not by_default, _shape(ends[0]) in map(_shape, ids)
    if layout.has_names or (named and not is_like_an_id):
        return True
    if below and (named or by_default or not (is_like_an_id or any(map(looks_like_number, cells)))):
        checks.warn(f"The first row, {shown(cells)}, is taken for data. To be sure, give header=True or header=False.")
    return False


def _shape(cell: str) -> str:
    return str(cell.isupper()) if len(cell) == 1 else re.sub(r"\d+", "0", cell)
