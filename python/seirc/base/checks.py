"""Checks of single arguments. Each returns the value in its plain Python type."""

from __future__ import annotations

import datetime as dt
import inspect
import math
import numbers
import os
import sys
import warnings
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import limits
from .dates import plain, read_moment
from .errors import InputError, choices, shown
from .frames import as_labelled, as_pandas, has_labels, is_frame, is_series


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf, advice: str = "") -> float:
    if (type(value) is float or type(value) is int) and low <= value <= high and -1e308 < value < 1e308:
        return float(value)  # as nearly always, and a small solve has several to check
    if type(value) is not float:
        if getattr(value, "shape", None) == ():  # as an array of NumPy or xarray has, once one entry is chosen
            value = np.asanyarray(value)[()]
        if isinstance(value, (bool, np.timedelta64)) or not isinstance(value, (int, numbers.Real)):
            raise InputError(f"{name}={shown(value)} is not a number: give {span('a number', low, high)}.")
    try:
        converted = float(value)
    except OverflowError:
        converted = math.inf
    if not (low <= converted <= high and math.isfinite(converted)):
        remedy = f"give {span('a finite number', low, high)}. {advice}".rstrip()
        raise InputError(f"{name}={shown(value)} is out of range: {remedy}")
    return converted


def positive(name: str, value: object, high: float = math.inf) -> float:
    converted = number(name, value, 0, high)
    if converted == 0:
        raise InputError(f"{name}={shown(value)} is out of range: give a number above 0.")
    return converted


def whole(name: str, value: object, low: float, high: float) -> int:
    converted = number(name, value, low, high)
    if not converted.is_integer():
        raise InputError(f"{name}={shown(value)} is not whole: give {span('a whole number', low, high)}.")
    return int(converted)


def span(noun: str, low: float, high: float) -> str:
    if high < math.inf:
        return f"{noun} from {low:g} to {high:g}"
    return f"{noun} of at least {low:g}" if low > -math.inf else noun


def array(name: str, values: object) -> np.ndarray:
    """Finite numbers, in any shape."""
    refuse_masked(name, values)
    refuse_long_range(name, values)
    try:
        given = as_array(values)
    except ValueError:
        given = np.asarray(None)
    if given.dtype.kind not in "iuf":
        raise InputError(f"{name}={shown(values)} is not made of numbers: give a list or an array of them.")
    converted = given.astype(float, copy=False)
    if not np.isfinite(converted).all():
        raise InputError(f"{name} holds {converted[~np.isfinite(converted)][0]}: give finite numbers only.")
    return converted


def as_array(values: Any) -> np.ndarray:
    """pandas gives its nullable numbers as objects: those of a DataFrame always, and of a Series before 2.2."""
    values = as_pandas(values)
    given = np.asarray(values)
    if given.dtype == object and hasattr(values, "iloc"):
        dtypes = values.dtypes if given.ndim > 1 else [values.dtype]
        if all(dtype.kind in "iuf" for dtype in dtypes):
            return values.to_numpy(float, na_value=np.nan)
    return given


def refuse_masked(name: str, values: object) -> None:
    """`np.asarray` would take whatever lies under the mask."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(f"{name} has masked entries: say what they are with filled(), or leave them out.")


def refuse_long_range(name: str, values: object, most: int = limits.SCENARIOS) -> None:
    """It takes no memory until it is spelt out."""
    if isinstance(values, range) and values[most:]:
        raise InputError(f"{name}={shown(values)} has more than {most:,} values: give fewer.")


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise InputError(f"{name}={shown(value)} is not a truth value: give True or False.")
    return bool(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name}={shown(value)} is not text: give a string.")
    return str(value)


def one_of(name: str, value: object, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{name}={shown(value)} is not known. {choices(value, known)}")
    return str(value)


def keyword(name: str, typed: str, known: Collection[str]) -> str:
    """One of the known words, as a person may type it in a file: in any case, and with a full stop."""
    return one_of(name, {word.lower(): word for word in known}.get(plain(typed).removesuffix("."), typed), known)


def mapping(name: str, value: Any, example: str) -> Mapping[Any, Any]:
    """A table maps the names of its columns to them, and a series its labels to its values."""
    if isinstance(value, (dict, Mapping)):
        return value
    table = as_labelled(value)
    if not (is_frame(table) or (is_series(table) and has_labels(table.index))):
        raise InputError(f"{name}={shown(value)} is not a mapping: give a dict such as {example}.")
    keys = table.keys()
    if keys.has_duplicates:
        raise InputError(f"{name} has {shown(keys[keys.duplicated()][0])} twice: keep one.")
    return dict(table.items())


def path(name: str, value: object) -> Path:
    if not isinstance(value, (str, os.PathLike)) or not Path(value).name or "\0" in str(value):
        raise InputError(f"{name}={shown(value)} is not a file's path: give a string or a Path that names a file.")
    return with_home(value)


def with_home(given: str | os.PathLike[str]) -> Path:
    """A first ~ or ~user stands for that home, if there is one. Otherwise it is part of a name, as in ~$book.xlsx."""
    first, *rest = Path(given).parts or [""]
    home = os.path.expanduser(first)
    return Path(home if os.path.isdir(home) else first, *rest)


def is_date(value: object) -> bool:
    return isinstance(as_pandas(value) if getattr(value, "shape", None) == () else value, (dt.date, np.datetime64, str))


def date(name: str, value: Any, dayfirst: bool | None = None) -> dt.datetime:
    """A date or time from `datetime`, NumPy, pandas or text. A time zone is dropped, keeping local time."""
    if isinstance(value, str):
        try:
            return read_moment(value, dayfirst)
        except InputError as error:
            raise InputError(f"{name}={shown(value)} {error}") from None
    try:
        if getattr(value, "shape", None) == ():  # as one entry of xarray's times has
            value = as_pandas(value)
        if isinstance(value, np.datetime64):
            value = value.astype("datetime64[us]").item()
        if isinstance(value, dt.datetime):
            return dt.datetime.combine(value.date(), value.time())
        return dt.datetime.combine(value, dt.time())
    except (TypeError, ValueError):
        raise InputError(
            f"{name}={shown(value)} is not a date: give a datetime.date, or text such as '2020-03-23'."
        ) from None


def warn(message: str) -> None:
    """Warns, pointing at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).partition(".")[0] == "seirc":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def names(name: str, value: Any, known: Collection[str]) -> list[str]:
    """One known name, or a list of them."""
    given = [value] if isinstance(value, str) or not np.iterable(value) else list(as_pandas(value))
    if not given:
        raise InputError(f"{name}={shown(value)} is empty. {choices('', known)}")
    return list(dict.fromkeys(one_of(name, each, known) for each in given))


def interval(name: str, value: object) -> tuple[float, float]:
    ends = array(name, value)
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise InputError(f"{name}={shown(value)} is not a range: give (low, high), with low below high.")
    return float(ends[0]), float(ends[1])


def keywords(given: Mapping[str, object], function: Callable[..., object], but: Collection[str] = ()) -> None:
    """For arguments that are passed on: refuses those missing, unknown, or set by the caller itself."""
    known = {name: about for name, about in inspect.signature(function).parameters.items() if name not in but}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"{name}={shown(value)} is not an argument here. {choices(name, known)}")
    for name, about in known.items():
        if about.default is about.empty and name not in given:
            raise InputError(f"{name}= is missing: give it, as for {function.__name__}.")
