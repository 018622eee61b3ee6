"""Which columns of a table hold the two people of each edge, and its weight."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base import checks
from ...base.errors import InputError, shown
from ..labels import column_named, words

WEIGHT, ROWS = "weight", "rows"
_PAIRS = (
    "source target, from to, i j, u v, a b, 1 2, 0 1, src dst, ego alter, head tail, infector infectee, caller callee, "
    "sender receiver, sender recipient, index contact, case contact, person contact, id contact"
)
_ENDS = [set(pair.split()) for pair in _PAIRS.split(", ")]
_PERSON = "person people node vertex id user individual participant name agent tag ind member student v x p column"
_ROW_NUMBERS = re.compile(r"|unnamed \d+")
_MADE_UP = re.compile(r"(column_|V|X|f|_c)\d+")  # by polars, R, Arrow and Spark, for a file with no header
_TIME = re.compile(r"ts|when|zeit|.*\b(t|time|timestamp|datetime|unix\w*|epoch|step|date|day|week|year|wave)\b.*")
_AMOUNT = re.compile(r"\b(min|minutes|hours|total|spent|together|contacts?|per|duration|weights?|count|n)\b")
_UNIX_TIME = 1e8  # seconds since 1970 have been more than this since 1973
_SELDOM_A_PERSON = re.compile(rf"index|row|no|n|x|1|.*\bedge\b.*|{_TIME.pattern}")


def _are_two_ends(one: object, other: object) -> bool:
    """Whether two names differ as `user1_id` and `user2_id` do."""
    first, second = (re.findall(r"[^\W\d]+|\d+", words(str(name))) for name in (one, other))
    pairs = [set(pair) for pair in zip(first, second, strict=False)]
    apart = [pair for pair in pairs if len(pair) == 2 or not pair <= set(_PERSON.split())]
    return len(first) == len(second) and len(apart) == 1 and apart[0] in _ENDS


def named_pairs(names: Sequence[object]) -> list[list[int]]:
    """The pairs of columns that are named as the two ends of an edge."""
    pairs = itertools.combinations(range(min(len(names), 100)), 2)
    return [[one, other] for one, other in pairs if _are_two_ends(names[one], names[other])]


def column_at(table: Any, argument: str, wanted: object) -> int:
    """By its name, or by its place from 0. A table of one column needs neither."""
    names = list(map(str, table.columns))
    if wanted is None and len(names) == 1:
        return 0
    if isinstance(wanted, (int, np.integer)) and not isinstance(wanted, bool):
        return checks.whole(argument, wanted, 0, len(names) - 1)
    return column_named(argument, wanted, dict(enumerate(names)))


def end_columns(table: Any, wanted: Any, weights: object) -> list[int]:
    """It warns of a guess."""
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
    _refuse_other_shapes(table)
    if not all(isinstance(name, str) for name in names) or all(map(_MADE_UP.fullmatch, names)):
        return _by_position(table, weights)
    taken = (WEIGHT, f"{WEIGHT}s", words(weights) if isinstance(weights, str) else WEIGHT)
    free = [at for at, name in enumerate(map(words, names)) if not _ROW_NUMBERS.fullmatch(name) and name not in taken]
    if (pairs := named_pairs(names)) and (len(pairs) == 1 or pairs[0] == free[:2]):
        return pairs[0]
    if len(free) == 2:
        return free
    likely = [place for place in free if not _SELDOM_A_PERSON.fullmatch(words(names[place]))]
    places = likely[:2] if len(likely) > 1 else [0, 1]
    chosen = tuple(names[place] for place in places)
    checks.warn(f"Of the columns {shown(names)}, {shown(chosen)} are taken for the people. To be sure, give columns=.")
    return places


def _refuse_other_shapes(table: Any) -> None:
    rows, columns = table.shape
    if rows == 2 and columns > 4 and not isinstance(table.columns[0], str):
        raise InputError(f"edges has 2 rows of {columns:,} cells: give a row for each edge, or columns= if it has.")
    if (size := min(rows, columns)) > 3 and abs(rows - columns) <= 1:
        square = table.iloc[-size:, -size:].to_numpy()
        if square.dtype.kind in "biuf" and (np.isin(square, (0, 1)).all() or (square == square.T).all()):
            raise InputError("edges looks like a matrix of who meets whom: give it as a scipy.sparse.csr_array.")


def _by_position(table: Any, weights: object) -> list[int]:
    if table.iloc[:, 2:].isna().any(axis=None):
        raise InputError(
            "edges has rows of different lengths, as a list of each person's neighbours has: give a row for each edge, "
            "or columns=(0, 1) if it has."
        )
    first, second, third = (set(table.iloc[:100_000, place]) for place in range(3))
    early, late = (len(second & other) / max(len(second | other), 1) for other in (first, third))  # shared ids
    third_weighs = (weights is True and table.shape[1] == 3) or (isinstance(weights, int) and weights == 2)
    rises, doubt = _rises_as_times(table.iloc[:, 0]), "but the next two fit too. To be sure, give columns=."
    is_numbered = rises and len(first) == len(table)
    are_dates = not early and any(re.match(r"\d+[-/]\d\d?[-/]\d\d", str(cell)) for cell in table.iloc[:1, 0])
    # The top of a log may have a single time, and nobody twice. Its times then stand apart from both columns of ids.
    is_whole = all(dtype.kind in "iu" for dtype in table.dtypes.iloc[:3])
    apart = is_whole and not early and table.iloc[:, 0].is_monotonic_increasing and min(first) >= max(second | third)
    are_times = are_dates or (rises and late > 2 * early) or (apart and min(first) > _UNIX_TIME > max(second))
    if are_times and not third_weighs and not (table.iloc[:, 1] == table.iloc[:, 2]).any():
        checks.warn(f"The first column is taken for times. The first two could be the people, {doubt}")
        return [1, 2]
    if (apart and not third_weighs) or (len(table) > 4 and late and (late > early or is_numbered)):
        checks.warn(f"The first two columns are taken for the people, {doubt}")
    return [0, 1]


def _rises_as_times(column: Any) -> bool:
    return len(column) > 3 and column.is_monotonic_increasing and column.iloc[0] != column.iloc[-1]


def weight_column(table: Any, wanted: object, ends: list[int]) -> int | None:
    names = [words(str(name)) for name in table.columns]
    others = [place for place, name in enumerate(names) if place not in ends and not _ROW_NUMBERS.fullmatch(name)]
    called_so = [place for place in others if names[place].removesuffix("s") == WEIGHT]
    if wanted is None and called_so:
        name = table.columns[called_so[0]]
        checks.warn(f"The column {shown(name)} of edges is not used: give weights={shown(name)}, or weights=False.")
    if wanted is True:
        if len(called_so or others) != 1:
            raise InputError(f"weights=True fits no one of the columns {shown(list(table.columns))}: name it.")
        return _unless_times(table, (called_so or others)[0])
    if wanted is False or not isinstance(wanted, (str, int, np.integer)) or (wanted == ROWS and ROWS not in names):
        return None
    if (place := column_at(table, "weights", wanted)) in ends:
        raise InputError(f"weights={shown(wanted)} is a column of people: name another, or give columns=.")
    return _unless_times(table, place) if re.search("stamp|date", names[place]) else place


def _unless_times(table: Any, place: int) -> int:
    name, column = table.columns[place], table.iloc[:, place]
    is_unix_time = column.dtype.kind in "iuf" and column.min() > _UNIX_TIME
    rises = column.dtype.kind in "iuf" and _rises_as_times(column) and (column.max() > 1000 or len(column) > 20)
    if is_unix_time or ((rises or _TIME.fullmatch(words(str(name)))) and not _AMOUNT.search(words(str(name)))):
        checks.warn(
            f"The column {shown(name)} of edges seems to hold times, and a time is no weight. To weigh each pair by "
            f"its number of rows, give weights={ROWS!r}. If they are durations, give weights={shown(name)}."
        )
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
