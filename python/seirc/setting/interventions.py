"""Changes of parameters during a run."""

from __future__ import annotations

import dataclasses
import datetime as dt
from collections.abc import Mapping
from typing import Any

from ..base import checks, limits
from ..base.errors import InputError, shown
from ..base.groups import Named, check_by_group, is_several, written
from ..models.parameters import ABOUT_DRIFT, CONTACTS, DRIFT, IMPORTS, OF_IMPORTS
from ..storage import stored

Day = float | dt.datetime


def check_day(name: str, value: object) -> Day:
    return checks.date(name, value) if checks.is_date(value) else checks.number(name, value, 0, limits.DAYS)


def _written(value: object) -> str:
    if isinstance(value, dt.datetime):
        return repr(value.isoformat().removesuffix("T00:00:00"))
    return written(value, 10)


def _check_imports(name: str, value: Any) -> float | Named:
    """A mapping is as `initial` is, and is kept flat: {"I": {"75+": 1}} becomes {"I[75+]": 1}."""

    def count(label: str, cases: object) -> float:
        return checks.number(label, cases, 0, limits.POPULATION)

    if not is_several(value):
        return count(name, value)
    flat: dict[str, float] = {}
    for stage, cases in checks.mapping(name, value, "{'I': 10}, or a number").items():
        label = f"{name}[{checks.text(name, stage)!r}]"
        if not is_several(cases):
            flat[stage] = count(label, cases)
        elif isinstance(parts := check_by_group(label, cases, count), Named):
            flat |= {f"{stage}[{group}]": each for group, each in parts.items()}
        else:
            raise InputError(f"{label}={shown(cases)} names no groups: give a dict such as {{'75+': 1}}.")
    if not flat:
        raise InputError(f"{name}={{}} is empty: give a number, or a dict such as {{'I': 10}}.")
    return Named(flat)


def check_change(name: str, value: Any) -> Any:
    if name in OF_IMPORTS:
        return _check_imports(name, value)
    if name == CONTACTS:
        factors = checks.mapping(name, value, "{'school': 0}")
        return check_by_group(name, factors, lambda label, factor: checks.number(label, factor, 0, limits.PARAMETER))
    if name == DRIFT:
        return checks.number(name, value, ABOUT_DRIFT.low, ABOUT_DRIFT.high)
    if isinstance(value, str) and name in ("notify", "closure"):
        return value
    return check_by_group(name, value, checks.number) if is_several(value) else checks.number(name, value)


def _call(name: str, first: object, keywords: Mapping[str, object]) -> str:
    given = (f"{key}={_written(value)}" for key, value in keywords.items() if value is not None)
    return f"{name}({', '.join([_written(first), *given])})"


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Intervention:
    """What every kind shares: the parameters that it sets, an optional name, and the days over which they fade in."""

    changes: dict[str, Any]
    name: str | None
    over: float

    def _set(self, changes: Mapping[str, object], name: object, over: object = 0, **fields: object) -> None:
        checked = {key: check_change(key, value) for key, value in changes.items()}
        days = checks.number("over", over, 0, limits.DAYS)
        if days and IMPORTS in changes:
            raise InputError(
                f"over={shown(over)} cannot spread imports, which arrive at once: give import_rate=, in cases a day, "
                "or put them in an intervention of their own."
            )
        vars(self).update(fields, changes=checked, name=None if name is None else checks.text("name", name), over=days)

    def _extremes(self) -> list[dict[str, Any]]:
        """The changes between which all that it sets lies."""
        return [self.changes]

    def _changes_on(self, date: dt.datetime | None) -> dict[str, Any]:
        return self.changes

    def _in_brief(self, digits: int) -> str:
        changes = ", ".join(f"{name}={written(value, digits)}" for name, value in self.changes.items())
        return f"{changes} over {self.over:.{digits}g} days" if self.over > 0 else changes

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Any:
        changes = fields.pop("changes")
        return cls(**fields, **changes)

    def _with(self, **fields: object) -> Any:
        """A copy with fields that the caller has checked."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **fields)
        return copy


@stored
@dataclasses.dataclass(frozen=True, init=False, repr=False)
class At(Intervention):
    """Sets parameters at an exact `time`: a day, or a date where the run is given `start=`.

    `At(30, p_t_i=0.5)` tests the symptomatic faster from day 30 on. Several on one day apply in the order listed.
    With groups, `p_t_i={"75+": 1}` changes only those named, and `contacts={"school": 0}` sets a setting's factor.
    `transmission_drift=0.8` sets a factor on all transmission, in any model. Fits and forecasts estimate it.

    With `over=14`, each value goes in a straight line from the one in force to the new one, over 14 days.
    `imports=10` brings ten cases from elsewhere, and `import_rate=0.5` half a case a day from then on. They are newly
    infected, unless you say where they start as `initial` does: `imports={"I": 10}`.

    `name` labels it in pictures, and lets a sweep or a fit vary its parts, as in `lockdown.time`.
    """

    time: Day

    def __init__(self, time: Any, *, name: str | None = None, over: float = 0, **changes: Any) -> None:
        self._set(changes, name, over, time=check_day("time", time))

    def __repr__(self) -> str:
        return _call("At", self.time, {"name": self.name, "over": self.over or None, **self.changes})


@stored
@dataclasses.dataclass(frozen=True, init=False, repr=False)
class When(Intervention):
    """Sets parameters each time that a quantity crosses a level.

    `quantity` is a name that the result has, or a weighted sum of them such as `{"IU": 1, "ID": 1}`. Give
    `rises_above` or `falls_below`. Only crossings count: starting beyond the level is not one, and a warning says
    where a change is missed for that reason. `after` is the first day or date on which they count, and `once=True`
    stops after the first. `name`, `over` and the changes are as for `At`.
    """

    quantity: str | dict[str, float]
    rises_above: float | None
    falls_below: float | None
    after: Day
    once: bool

    def __init__(
        self,
        quantity: str | Mapping[str, float],
        *,
        rises_above: float | None = None,
        falls_below: float | None = None,
        after: Any = 0,
        once: bool = False,
        name: str | None = None,
        over: float = 0,
        **changes: Any,
    ) -> None:
        if (rises_above is None) == (falls_below is None):
            raise InputError(
                f"When({shown(quantity)}) has rises_above={shown(rises_above)} and falls_below={shown(falls_below)}: "
                "give exactly one, and a second When for the other direction."
            )
        if not isinstance(quantity, str):
            weights = checks.mapping("quantity", quantity, "{'IU': 1, 'ID': 1}, or a name")
            quantity = {
                checks.text("quantity", key): checks.number(f"quantity[{shown(key)}]", weight, -1e12, 1e12)
                for key, weight in weights.items()
            }
            if not any(quantity.values()):
                raise InputError(f"quantity={shown(quantity)} never changes: give a name a weight other than 0.")
        self._set(
            changes,
            name,
            over,
            quantity=quantity,
            rises_above=None if rises_above is None else checks.number("rises_above", rises_above),
            falls_below=None if falls_below is None else checks.number("falls_below", falls_below),
            after=check_day("after", after),
            once=checks.flag("once", once),
        )

    @property
    def weights(self) -> dict[str, float]:
        """The quantity as a weighted sum of names."""
        return {self.quantity: 1.0} if isinstance(self.quantity, str) else self.quantity

    @property
    def direction(self) -> int:
        """1 for a rise, -1 for a fall."""
        return 1 if self.falls_below is None else -1

    @property
    def level(self) -> float:
        """The level to be crossed."""
        return self.rises_above or self.falls_below or 0.0

    def __repr__(self) -> str:
        crossing = {"rises_above": self.rises_above, "falls_below": self.falls_below}
        options = {"after": self.after or None, "once": self.once or None, "name": self.name, "over": self.over or None}
        return _call("When", self.quantity, {**crossing, **options, **self.changes})


@dataclasses.dataclass(frozen=True)
class Event:
    """An `intervention` as it was applied: `time` is the day, and `date` is set where the run had `start=`."""

    time: float
    intervention: Intervention
    date: dt.datetime | None = None

    @property
    def changes(self) -> dict[str, Any]:
        """What it set: for a fade, the values at its end, and for a table, those of its first row in the run."""
        return self.intervention._changes_on(self.date)

    @property
    def name(self) -> str | None:
        """The intervention's name, if it has one."""
        return self.intervention.name
