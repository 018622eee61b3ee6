"""Which columns of a table hold the two people of each edge, and its weight."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, choices, shown
from ..labels import label_key, words

WEIGHT = "weight"
_PAIRS = "source target, from to, i j, u v, a b, src dst, ego alter, head tail, start end, index contact, case contact"
_ENDS = [*(pair.split() for pair in _PAIRS.split(", ")), ["1", "2"], ["0", "1"], ["x", "y"]]
_PERSON = "person people node vertex id user individual participant name agent tag ind member student v x p column"
_NO_PERSON = re.compile(
    r"|unnamed \d+|index|row|no|n|(edge|row) ?(id|no|number)?|t|time|timestamp|time ?step|date|day|weights?|duration"
)


def _parts(name: object) -> list[str]:
    return re.findall(r"[^\W\d]+|\d+", words(str(name)))


def _stem(one: object, other: object) -> list[str] | None:
    """What two names share, if they differ as those of an edge's ends do: `user1_id` and `user2_id`."""
    first, second = _parts(one), _parts(other)
    apart = [list(pair) for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    if len(first) != len(second) or len(apart) != 1 or not (apart[0] in _ENDS or apart[0][::-1] in _ENDS):
        return None
    return [part for part in first if part != apart[0][0]]


def names_two_ends(cells: Sequence[str]) -> bool:
    """Whether these look like a header."""
    stems = (_stem(one, other) for place, one in enumerate(cells) for other in cells[place + 1 :])
    return any(stem is not None and set(stem) <= set(_PERSON.split()) for stem in stems)


def column_at(table: Any, argument: str, wanted: object) -> int:
    """By its name, or by its place from 0. A table of one column needs neither."""
    names = list(map(str, table.columns))
    if wanted is None and len(names) == 1:
        return 0
    if isinstance(wanted, (int, np.integer)) and not isinstance(wanted, bool):
        return checks.whole(argument, wanted, 0, len(names) - 1)
    found = [place for place, name in enumerate(names) if name == wanted] or [
        place for place, name in enumerate(names) if isinstance(wanted, str) and label_key(name) == label_key(wanted)
    ]
    if len(found) != 1:
        raise InputError(f"{argument}={shown(wanted)} does not name one column. {choices(wanted, names)}")
    return found[0]


def end_columns(table: Any, wanted: Any) -> list[int]:
    names = list(table.columns)
    if wanted is not None:
        places = [column_at(table, "columns", each) for each in wanted] if isinstance(wanted, (list, tuple)) else []
        if len(places) != 2 or places[0] == places[1]:
            raise InputError(f"columns={shown(wanted)} is not two columns: give their names, or places such as (0, 1).")
        return places
    if len(names) < 2:
        raise InputError(f"edges has only the columns {shown(names)}: give two, with a person in each.")
    if len(names) == 2:
        return [0, 1]
    if len(names) > 3 and len(table) in (len(names), len(names) - 1) and table.iloc[:, 1:].isin([0, 1]).all(axis=None):
        raise InputError("edges looks like a matrix of who meets whom: give it as a scipy.sparse.csr_array.")
    if not all(isinstance(name, str) for name in names):
        _check_unnamed(table)
        return [0, 1]
    free = [place for place, name in enumerate(names) if not _NO_PERSON.fullmatch(words(name))]
    pairs = [[one, other] for one in range(len(names)) for other in range(one + 1, len(names))]
    named = [pair for pair in pairs if _stem(*(names[place] for place in pair)) is not None]
    named = [pair for pair in named if names_two_ends([names[place] for place in pair])] or named
    if len(named) == 1 or (named and named[0] == free[:2]):
        return named[0]
    if named or len(free) < 2 or (len(free) > 2 and words(names[free[0]]) == "id"):
        raise InputError(f"edges has the columns {shown(names)}: say which two hold the people, in columns=.")
    return free[:2]


def _check_unnamed(table: Any) -> None:
    if table.iloc[:, 2:].isna().any(axis=None):
        raise InputError(
            "edges has rows of different lengths, as a list of each person's neighbours has: give a row for each edge, "
            "or columns=(0, 1) if it is one."
        )
    if len(table) > 9 and any(np.array_equal(table.iloc[:, 0], np.arange(len(table)) + first) for first in (0, 1)):
        checks.warn("The first column of edges counts the rows, yet is taken for people. To be sure, give columns=.")


def weight_column(table: Any, wanted: object, ends: list[int]) -> int | None:
    others = [place for place in range(table.shape[1]) if place not in ends]
    called_so = [place for place in others if words(str(table.columns[place])).removesuffix("s") == WEIGHT]
    if wanted is None and called_so:
        name = table.columns[called_so[0]]
        checks.warn(f"The column {shown(name)} of edges is not used: give weights={shown(name)}, or weights=False.")
    if wanted is True:
        if len(called_so or others) != 1:
            raise InputError(f"weights=True fits no one of the columns {shown(list(table.columns))}: name it.")
        return (called_so or others)[0]
    if wanted is False or not isinstance(wanted, (str, int, np.integer)):
        return None
    if (place := column_at(table, "weights", wanted)) in ends:
        raise InputError(f"weights={shown(wanted)} is a column of people: name another, or give columns=.")
    return place


def numbers_in(column: Any, row: str) -> np.ndarray:
    """Weights, with a decimal point or comma."""
    import pandas as pd

    written = column
    if column.dtype.kind not in "iuf":
        written = column.astype(str).str.strip()
        # Where every comma is followed by three digits, it may as well mark thousands.
        if not written.str.contains(".", regex=False).any() and written.str.contains(r"^0,|,(?!\d{3}$)").any():
            written = written.str.replace(",", ".")
    numbers = pd.to_numeric(written, errors="coerce").to_numpy(float, na_value=np.nan)
    for place in np.flatnonzero(~(np.isfinite(numbers) & (numbers >= 0)))[:1]:
        raise InputError(
            f"{row} {column.index[place]} has the weight {shown(column.iloc[place])}: give a plain number of at least "
            "0, such as 1234.5."
        )
    return numbers
