"""From what happens in a model to the counts that are published."""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ...base import checks, limits
from ...base.errors import InputError, choices, shown
from ...base.frames import has_labels, is_series
from ...base.groups import as_one_row, split_name
from ...files.series.spans import WEEK
from ...storage import stored

ESTIMATE = "estimate"
LEAST_SHARE, MOST_SHARE = 1e-9, 1000.0
MOST_DISPERSION = 100.0
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DELAY_SHAPE = 4
_DELAYS_KEPT = 6  # means; less than one report in a million comes later
# What a model that lacks these names means by them, and the days from infection under SEIR-C's defaults.
_AFTER_INFECTION = {"cases": 8.0, "admissions": 13.0}


@stored
@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Reporting:
    """How a series of counts comes from the model. Give each number, or "estimate"; or leave it to its default.

    `of` is the model's name for what is counted, if the series has another. `share` is the part of it that is
    reported. `delay` is the mean days until the report, or the chances of 0, 1, 2, … days. `weekdays` are seven
    weights from Monday, or False for none. With `dispersion`, a count with mean m has variance m + dispersion · m².
    """

    of: str | None = None
    share: float | str | None = None
    delay: float | Sequence[float] | str | None = None
    weekdays: Sequence[float] | bool | str | None = None
    dispersion: float | str | None = None

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            value = getattr(self, name)
            if isinstance(value, str) and name != "of":
                checks.one_of(name, value, [ESTIMATE])
            elif value is not None:
                vars(self)[name] = check(value)

    def __repr__(self) -> str:
        def written(value: Any) -> str:
            if isinstance(value, tuple):
                return f"[{', '.join(map(written, value))}]"
            return f"{value:.4g}" if isinstance(value, float) else repr(value)

        given = (f"{name}={written(value)}" for name, value in vars(self).items() if value is not None)
        return f"Reporting({', '.join(given)})"

    def _or(self, **defaults: Any) -> Reporting:
        return dataclasses.replace(self, **{key: each for key, each in defaults.items() if getattr(self, key) is None})


def _weights(name: str, value: object, fewest: int, most: int, wanted: str) -> np.ndarray:
    weights = checks.array(name, value)
    if weights.ndim != 1 or not fewest <= len(weights) <= most or weights.min() < 0 or not 0 < weights.max() < 1e300:
        raise InputError(f"{name}={shown(value)} is not {wanted}: give those, none below 0 and some above.")
    return weights


def _check_of(value: object) -> str:
    if not (name := checks.text("of", value)):
        raise InputError("of='' names nothing: give one of the model's names, such as 'infections', or leave it out.")
    return name


def _check_delay(value: Any) -> float | tuple[float, ...]:
    if not np.iterable(value):
        return checks.number("delay", value, 0, limits.DELAY)
    chances = _weights(
        "delay", _by_days_late(as_one_row(value)), 1, _DELAYS_KEPT * limits.DELAY, "the chances of 0, 1, 2, … days"
    )
    if abs(chances.sum() - 1) > 0.01:
        raise InputError(f"delay={shown(value)} adds up to {chances.sum():g}: make it 1, and put the rest in share=.")
    return _scaled(chances, chances.sum())


def _check_weekdays(value: Any) -> tuple[float, ...] | bool | str:
    if isinstance(value, (bool, np.bool_)):
        return ESTIMATE if value else False
    weights = _weights("weekdays", _from_monday(as_one_row(value)), WEEK, WEEK, "seven weights, from Monday")
    return _scaled(weights, weights.mean())


def _by_days_late(chances: Any) -> Any:
    """A labelled series, as `value_counts` gives, may be in any order and skip days."""
    if not is_series(chances) or not has_labels(index := chances.index):
        return chances
    labels = index / np.timedelta64(1, "D") if index.dtype.kind == "m" else index
    if labels.dtype.kind not in "iuf":
        return chances
    days = [checks.whole("a label of delay", day, 0, _DELAYS_KEPT * limits.DELAY - 1) for day in labels]
    return np.bincount(days, checks.array("delay", chances))


def _from_monday(weights: Any) -> Any:
    """A labelled series, as `groupby` gives, goes by the names of its days, or by their numbers from Monday."""
    if not is_series(weights) or not has_labels(index := weights.index):
        return weights
    if index.dtype.kind in "iu":
        return weights.sort_index()
    labels = [f"{label:%a}" if isinstance(label, dt.date) else str(label) for label in index]
    names = [label.strip().lower()[:3] for label in labels]
    if sorted(names) != sorted(_WEEKDAYS):
        checks.warn(
            f"weekdays is labelled {shown(labels)}, and is taken to run from Monday. If it does not, put it in that "
            "order, or label it Monday to Sunday."
        )
        return weights
    return weights.iloc[[names.index(day) for day in _WEEKDAYS]]


def _scaled(weights: np.ndarray, size: float) -> tuple[float, ...]:
    """A second time, it changes no digit."""
    return tuple((weights if abs(size - 1) < 1e-12 else weights / size).tolist())


_CHECKS: dict[str, Any] = {
    "of": _check_of,
    "share": lambda value: checks.number("share", value, LEAST_SHARE, MOST_SHARE),
    "delay": _check_delay,
    "weekdays": _check_weekdays,
    "dispersion": lambda value: checks.number("dispersion", value, 0, MOST_DISPERSION),
}


def check_reporting(given: object, names: Collection[str], reported: Collection[str]) -> dict[str, Reporting]:
    """One for each observed name, with its `of`. A plain name stands for each of its groups too."""
    if given is None or isinstance(given, Reporting):
        given = dict.fromkeys(names, given or Reporting())
    named: Mapping[str, Any] = checks.mapping("reporting", given, "{'cases': seirc.Reporting(share=0.3)}")
    for name, each in named.items():
        checks.one_of("reporting", name, dict.fromkeys([*names, *(split_name(one)[0] for one in names)]))
        if not isinstance(each, Reporting):
            raise InputError(f"reporting[{name!r}]={shown(each)} is not a Reporting: give seirc.Reporting(...).")
    found = {}
    for name in names:
        whole, group = split_name(name)
        own = named.get(name) or named.get(whole) or Reporting()
        source = own.of or ("infections" if whole in _AFTER_INFECTION and whole not in reported else whole)
        source = source if group is None or split_name(source)[1] else f"{source}[{group}]"
        if source == "Rt":
            raise InputError(f"observed={shown(name)} is of Rt, which is no count: give counts, such as deaths.")
        if source not in reported and own.of:
            raise InputError(
                f"reporting[{name!r}] is of={shown(source)}, which is not known. {choices(source, reported)}"
            )
        if source not in reported:
            raise InputError(
                f"observed={shown(name)} is not known. {choices(name, reported)} "
                f"Or say what it counts: reporting={{{name!r}: seirc.Reporting(of=...)}}."
            )
        found[name] = dataclasses.replace(own, of=source)
    return found


def in_a_fit(name: str, reporting: Reporting, weekdays: bool) -> Reporting:
    """With a fit's defaults. A series of the model's own is taken as it is, and any other as an unknown part of one."""
    is_own = reporting.of == name
    share, delay = (1, 0) if is_own else (ESTIMATE, ESTIMATE)
    return reporting._or(share=share, delay=delay, weekdays=weekdays, dispersion=ESTIMATE)


def usual_delay(name: str) -> float:
    return _AFTER_INFECTION.get(split_name(name)[0], float(WEEK))


def delay_chances(delay: Any) -> np.ndarray:
    """[..., days late], from chances, or from one mean or an array of them.

    The delay is gamma, and what it delays falls evenly over a day. So the chances change smoothly, and keep the mean.
    """
    from scipy.special import gammaincc

    if isinstance(delay, tuple):
        return np.array(delay)
    mean = np.maximum(delay, 1e-9)[..., None]
    days = np.arange(-1, _DELAYS_KEPT * mean.max() + 3)
    ends = _DELAY_SHAPE * days.clip(0) / mean
    days_beyond = mean * gammaincc(_DELAY_SHAPE + 1, ends) - days * gammaincc(_DELAY_SHAPE, ends)
    return np.diff(days_beyond, 2).clip(0)


def delayed(daily: np.ndarray, delay: Any) -> np.ndarray:
    if not np.any(delay):
        return daily
    chances, days = delay_chances(delay), daily.shape[-1]
    size = 1 << (days + chances.shape[-1]).bit_length()
    return np.fft.irfft(np.fft.rfft(daily, size) * np.fft.rfft(chances, size))[..., :days]


def by_weekday(weekdays: Any, first_weekday: int, days: int) -> np.ndarray:
    """The weight of each day from day 0."""
    return np.resize(np.roll(weekdays or np.ones(WEEK), -first_weekday), days)
