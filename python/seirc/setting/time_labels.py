"""The days that the labels of a user's own series stand for: weeks and months as text, periods, or bare dates."""

from __future__ import annotations

import datetime as dt
import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..base import checks
from ..base.dates import is_whole_date
from ..base.errors import InputError, shown
from ..base.frames import as_pandas, is_frame
from ..files.labels import words
from ..files.series.names import names_ends, names_starts, names_weeks
from ..files.series.periods import is_week, joined, looks_like_period, pieces_of_dates, read_period, stated_calendar

if TYPE_CHECKING:
    import pandas as pd

_NUMBERED_TIMES = ("day", "days", "t", "time", "week", "month")
_YEAR_AND_NUMBER = range(190001, 220000)  # as 202018 is, where no count of days could be meant
_PERIOD_OF_PANDAS = re.compile(r"\d{4}-?Q[1-4]|\d{4}-\d\d-\d\d/\d{4}-\d\d-\d\d")


class Periods(NamedTuple):
    """The first and the last day of each, numbered from 1970."""

    first: np.ndarray
    last: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return self.last - self.first + 1


def by_time(name: str, given: Any) -> Any:
    """Any library's table or series in pandas, with a table's column of times, if it has one, as its index."""
    table = as_pandas(given)
    if not is_frame(table) or table.index.dtype.kind not in "iu" or table.columns.has_duplicates:
        return table
    dated = [column for column, cells in table.items() if _holds_times(str(column), cells)]
    pieces = [table.columns[place] for place in pieces_of_dates(list(map(str, table.columns))).values()]
    numbered = [column for column in table.columns if words(str(column)) in _NUMBERED_TIMES]
    if not dated:
        chosen = pieces if len(pieces) > 1 else numbered[:1]
        return table.set_index(chosen) if chosen else table
    # An end or a start says more than a plain date, which may be either.
    named = [column for says in (says_end, says_start) for column in dated if says(column)]
    if len(dated) > 1 and not named:
        raise InputError(f"{name} has several columns of dates, {shown(dated)}: keep the one that dates its values.")
    chosen = (named or dated)[0]
    return table.drop(columns=[other for other in {*dated, *pieces, *numbered} if other != chosen]).set_index(chosen)


def says_start(label: object) -> bool:
    """Whether the name of an index or a column says that its dates start their periods."""
    return label == "_lower_boundary" or names_starts(str(label))  # the first is from polars' `group_by_dynamic`


def says_end(label: object) -> bool:
    return names_ends(str(label))


def stated_periods(name: str, index: pd.Index) -> Periods | None:
    """The days of each label, where the labels are periods in themselves. Bare dates and days are not."""
    import pandas as pd

    if not len(index) or (index.nlevels == 1 and index.hasnans):
        return None
    if isinstance(index, pd.PeriodIndex):
        first, last = (index.asfreq("D", end).astype("int64").to_numpy() for end in ("START", "END"))
        return Periods(first, last)
    if isinstance(index, pd.CategoricalIndex):
        return stated_periods(name, pd.Index(index.tolist(), name=index.name))
    if isinstance(index, pd.IntervalIndex) and isinstance(index.left, pd.DatetimeIndex):
        return Periods(_day_numbers(index.left) + index.open_left, _day_numbers(index.right) - index.open_right)
    header = " ".join(str(level) for level in index.names if level is not None)
    texts = _as_texts(index, header)
    if not texts or not any(_is_period(text, header) for text in texts):
        return None
    _warn_of_an_unnamed_calendar(name, index, texts[0], header)
    ends, lengths = zip(*(_read_period(name, text, header) for text in texts), strict=True)
    last = np.array(ends, "datetime64[D]").astype(int)
    return Periods(last - np.array(lengths) + 1, last)


def resampled_label(index: pd.Index) -> str | None:
    """The `label` of the `resample` that seems to have made this index: "left", "right", or None if nothing shows.

    pandas records nothing of that. But it cuts the labels from the edges of its bins, of which there are one or two
    more, and NumPy remembers the array that they were cut from. A `date_range` that has lost its last dates looks the
    same, and so this is good enough to warn on, and not to act on.
    """
    if not frequency_of(index):
        return None
    labels = np.asarray(index.values)
    edges = labels.base
    if not isinstance(edges, np.ndarray) or edges.ndim != 1:
        return None
    spare_edges = edges.size - labels.size
    if np.shares_memory(edges[:1], labels[:1]):
        return "left" if 1 <= spare_edges <= 3 else None  # the third is a last period that the user cut off
    return "right" if spare_edges == 1 else None


def frequency_of(index: pd.Index) -> str:
    """As `resample` leaves it, without any multiple: "W-SUN", "MS" and so on. It is empty for other indexes."""
    return str(getattr(index, "freqstr", None) or "").lstrip("-0123456789") if index.dtype.kind == "M" else ""


def warn_of_numbered_periods(name: str, index: pd.Index) -> None:
    """Weeks or months that are only numbered would pass for days."""
    header = words(str(index.name))
    unit = "week" if names_weeks(header) else "month" if header == "month" else None
    if unit and index.dtype.kind in "iuf" and len(index) > 1 and np.diff(np.sort(index.to_numpy())).min() == 1:
        checks.warn(
            f"{name} is indexed by {shown(index.name)}, but its numbers are taken as days. Label each {unit} with its "
            f"year, as in {'2020-W18' if unit == 'week' else '2020-05'}, or index it by days or dates."
        )


def _warn_of_an_unnamed_calendar(name: str, index: pd.Index, text: str, header: str) -> None:
    is_from_isocalendar = str(index.get_level_values(-1).dtype) == "UInt32"  # which is how pandas gives ISO weeks
    if is_week(text, header) and stated_calendar(text, header) is None and not is_from_isocalendar:
        checks.warn(
            f"{name} does not say how its weeks are numbered, and they are taken as ISO weeks. To be sure, name the "
            "index or the column of weeks 'iso_week' or 'mmwr_week'."
        )


def _day_numbers(dates: Any) -> np.ndarray:
    return dates.tz_localize(None).to_numpy().astype("datetime64[D]").astype(int)


def _holds_times(header: str, cells: pd.Series) -> bool:
    import pandas as pd

    if cells.dtype.kind == "M":
        return True
    if cells.isna().all():
        return False
    first = cells.dropna().iloc[0]
    if isinstance(first, str):
        return is_whole_date(first) or _is_period(first, header)
    return isinstance(first, (dt.date, pd.Period)) or bool(_as_texts(pd.Index([first]), header))


def _as_texts(index: pd.Index, header: str) -> list[str]:
    """The labels as text, if they are that, or a year with the number of a week or a month. Otherwise nothing."""
    if index.nlevels > 1:
        pieces = pieces_of_dates(list(map(str, index.names)))
        if "year" not in pieces or len(pieces) < index.nlevels:
            return []
        return [joined({piece: str(label[level]) for piece, level in pieces.items()}) for label in index]
    if index.dtype.kind in "iu" and re.search("week|month", header.lower()):
        mark = "W" if "week" in header.lower() else ""
        is_numbered = all(int(label) in _YEAR_AND_NUMBER for label in index)
        return [f"{label // 100}-{mark}{label % 100}" for label in index] if is_numbered else []
    return index.tolist() if index.dtype.kind in "OU" and all(isinstance(label, str) for label in index) else []


def _is_period(text: str, header: str) -> bool:
    return bool(_PERIOD_OF_PANDAS.fullmatch(text)) or looks_like_period(text, header)


def _read_period(name: str, text: str, header: str) -> tuple[dt.date, int]:
    """Its last day, and its length."""
    import pandas as pd

    if _PERIOD_OF_PANDAS.fullmatch(text) and "Q" in text:
        quarter = pd.Period(text, "Q")
        return quarter.end_time.date(), (quarter.end_time - quarter.start_time).days + 1
    try:
        return read_period(text.replace("/", " to ") if _PERIOD_OF_PANDAS.fullmatch(text) else text, header, None, None)
    except InputError:
        raise InputError(
            f"{name} has the label {shown(text)}, which is no week or month of the calendar. Write ISO weeks as in "
            "2020-W18, with strftime('%G-W%V'), and months as in 2020-05; or index it by dates."
        ) from None
