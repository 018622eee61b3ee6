"""The circumstances of a run, checked against its model."""

from __future__ import annotations

import dataclasses
import datetime as dt
import functools
import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, shown
from ..models import Model
from ..storage import stored
from .interventions import At, Day, When


@stored
@dataclasses.dataclass(frozen=True)
class Setting(Mapping[str, Any]):
    """Who is there on day 0, for how long the run goes on, and what is done.

    It unpacks as arguments, so `seirc.solve(result.model, **result.setting)` runs a result again.
    """

    population: float
    initial: dict[str, float]
    days: float
    step: float
    start: dt.datetime | None
    interventions: tuple[At | When, ...]

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Any:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    @property
    def times(self) -> np.ndarray:
        """The reporting times: every `step` days, and the last day."""
        return (_times if self.days / self.step > 10_000 else _remembered_times)(self.days, self.step)

    def day_of(self, intervention: At | When) -> float:
        """The day of an `At`, or the day from which a `When` counts."""
        return self.to_day(intervention.time if isinstance(intervention, At) else intervention.after)

    def to_day(self, moment: Day) -> float:
        """Days since the start."""
        if not isinstance(moment, dt.datetime):
            return moment
        if self.start is None:
            raise InputError(f"{moment:%Y-%m-%d} is a date, but start=None: give start=, the date of day 0.")
        if moment < self.start:
            raise InputError(f"{moment:%Y-%m-%d} is before start={self.start:%Y-%m-%d}: start earlier, or move it.")
        return (moment - self.start) / dt.timedelta(days=1)

    def to_date(self, day: float) -> dt.datetime | None:
        """The date and time of a day, if the run has a start."""
        return self.start and self.start + dt.timedelta(days=day)


def _times(days: float, step: float) -> np.ndarray:
    times = np.arange(max(math.ceil(days / step * (1 - 1e-12)), days > 0) + 1) * step
    times[-1] = days
    times.flags.writeable = False
    return times


_remembered_times = functools.lru_cache(maxsize=16)(_times)


def check_setting(
    model: Model,
    *,
    population: object,
    initial: object,
    days: object,
    step: object = 1.0,
    start: object = None,
    interventions: object = (),
    agents: bool = False,
) -> Setting:
    """The checked setting. Agents need whole people."""
    if agents:
        people = float(checks.whole("population", population, 1, limits.AGENTS))
    else:
        people = checks.number("population", population, 1 / limits.POPULATION, limits.POPULATION)
    setting = Setting(
        people,
        _check_initial(model, initial, people, agents),
        checks.number("days", days, 0, limits.DAYS),
        checks.positive("step", step),
        None if start is None else checks.date("start", start),
        _check_list(interventions),
    )
    check_extent(setting)
    if setting.interventions:
        _check_interventions(model, setting)
    return setting


def check_extent(setting: Setting) -> None:
    if setting.days / setting.step > limits.REPORTING_TIMES:
        raise InputError(
            f"step={setting.step:g} gives more than {limits.REPORTING_TIMES:,} reporting times in "
            f"days={setting.days:g}: use a longer step."
        )
    if setting.start and setting.start.year + setting.days / 365 >= dt.MAXYEAR:
        raise InputError(f"start={setting.start:%Y-%m-%d} puts the last day beyond the calendar: start earlier.")


def _check_initial(model: Model, initial: object, population: float, agents: bool) -> dict[str, float]:
    places = model._starting_places()
    checked: dict[str, float] = {}
    for name, count in checks.mapping("initial", initial, "{'I': 1000}").items():
        if name not in places:
            raise InputError(f"initial names {shown(name)}, where nobody can start. {choices(name, places)}")
        label = f"initial[{name!r}]"
        checked[name] = checks.whole(label, count, 0, math.inf) if agents else checks.number(label, count, 0)
    check_room(sum(checked.values()), population)
    return checked


def check_room(placed: float, population: float) -> None:
    """Refuses more people on day 0 than there are, beyond rounding."""
    if placed > population * (1 + 1e-14):
        raise InputError(
            f"initial places {placed:,.15g} people, but population={population:,.15g}: lower one or raise the other."
        )


def _check_list(interventions: object) -> tuple[At | When, ...]:
    if interventions is None or isinstance(interventions, (At, When)):
        return (interventions,) if interventions else ()
    if isinstance(interventions, (str, Mapping)) or not isinstance(interventions, Iterable):
        raise InputError(f"interventions={shown(interventions)} is not a list: give a list of At and When.")
    checked: list[At | When] = []
    for item in interventions:
        if not isinstance(item, (At, When)):
            raise InputError(f"interventions holds {shown(item)}: give only seirc.At(...) and seirc.When(...).")
        if len(checked) == limits.INTERVENTIONS:
            raise InputError(f"interventions has more than {limits.INTERVENTIONS:,} entries: give fewer.")
        checked.append(item)
    return tuple(checked)


def _check_interventions(model: Model, setting: Setting) -> None:
    values = model.parameters
    timed = [item for item in setting.interventions if isinstance(item, At)]
    item: At | When
    try:
        for item in setting.interventions:
            setting.day_of(item)
            for name, value in model._checked(item.changes).items():
                if isinstance(value, str):
                    raise InputError(
                        f"{name} is the form of the model and cannot change in a run: set it on the model."
                    )
        regimes = [dict(values)]
        timed.sort(key=setting.day_of)
        for item, following in zip(timed, [*timed[1:], None], strict=False):
            values |= item.changes
            if following is None or setting.day_of(following) > setting.day_of(item):
                model._check_together(values)
                regimes.append(dict(values))
    except InputError as error:
        raise InputError(f"In interventions, {item!r}: {error}") from None
    _check_thresholds(model, setting, regimes)
    late = [item for item in setting.interventions if setting.day_of(item) > setting.days]
    if late:
        others = f" and {len(late) - 1} more" if len(late) > 1 else ""
        checks.warn(f"{late[0]!r}{others} will not apply: the run ends on day {setting.days:g}. Raise days=.")


def _check_thresholds(model: Model, setting: Setting, regimes: list[dict[str, Any]]) -> None:
    """Refuses a `When` that fits nothing else that could be in force. The engines catch unlucky orders."""
    thresholds = [item for item in setting.interventions if isinstance(item, When)]
    fitted = regimes[0]  # what suited one is tried first for the next, as there may be very many of both
    for item in thresholds:
        for others in itertools.chain([fitted], regimes, (regimes[-1] | other.changes for other in thresholds)):
            try:
                model._check_together(others | item.changes)
                fitted = others
                break
            except InputError as error:
                refusal = error
        else:
            raise InputError(f"In interventions, {item!r}: {refusal}")
