"""The circumstances of a run, checked against its model."""

from __future__ import annotations

import dataclasses
import datetime as dt
import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, abridged
from ..base.groups import Named, split_name
from ..models import DeclaredModel, Model
from ..models.parameters import CONTACTS, DRIFT
from ..storage import stored
from .following import AnyIntervention, Follow
from .interventions import At, Day, When
from .people import check_initial, check_population, warn_of_unplaced
from .population import Population
from .regimes import check_interventions, check_list


@stored
@dataclasses.dataclass(frozen=True)
class Setting(Mapping[str, Any]):
    """Who is there on day 0, for how long the run goes on, and what is done.

    Its attributes are the arguments of `solve` with the same names, once checked. It unpacks as those, so
    `seirc.solve(result.model, **result.setting)` runs a result again.
    """

    population: float | Population
    initial: dict[str, Any]
    days: float
    step: float
    start: dt.datetime | None
    interventions: tuple[AnyIntervention, ...]

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Any:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    @property
    def people(self) -> float:
        """How many people there are, in all groups together."""
        return self.population.total if isinstance(self.population, Population) else self.population

    @property
    def groups(self) -> tuple[str, ...]:
        """The names of the groups. There are none where the population is a number."""
        return self.population.groups if isinstance(self.population, Population) else ()

    @property
    def times(self) -> np.ndarray:
        """The reporting times: every `step` days, and the last day."""
        return (_times if self.days / self.step > 10_000 else _remembered_times)(self.days, self.step)

    def day_of(self, intervention: AnyIntervention) -> float:
        """The day of an `At`, the day from which a `When` counts, or that on which a table first applies."""
        if isinstance(intervention, Follow):
            first = intervention.times[self._first_row_of(intervention)]
            return self.to_day(max(first, self.start) if self.start and isinstance(first, dt.datetime) else first)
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

    def _first_row_of(self, table: Follow) -> int:
        if not isinstance(last := table.times[-1], dt.datetime):
            return 0
        self.to_day(last)  # which refuses a table that the run never meets
        return table._first_row(table.times, self.start)

    def _rows_of(self, table: Follow) -> list[tuple[float, float]]:
        """Each day, with its value. A table may begin before the run does."""
        first = self._first_row_of(table)
        days = [self.day_of(table), *map(self.to_day, table.times[first + 1 :])]
        return list(zip(days, table.values[first:], strict=True))

    @classmethod
    def _from_saved(cls, fields: dict[str, Any]) -> Setting:
        initial = {name: Named(each) if isinstance(each, dict) else each for name, each in fields["initial"].items()}
        return cls(**{**fields, "initial": initial})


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
    people = check_population(model, population, agents)
    setting = Setting(
        people,
        check_initial(model, initial, people, agents),
        checks.number("days", days, 0, limits.DAYS),
        checks.positive("step", step),
        None if start is None else checks.date("start", start),
        check_list(interventions),
    )
    check_extent(setting)
    warn_of_unplaced(model, setting.initial, people)
    if isinstance(model, DeclaredModel):
        _warn_of_flows(model, setting)
    if setting.interventions:
        check_interventions(model, setting.interventions, people, setting.day_of, setting.days)
        _warn_of_unused_rows(setting)
    return setting


def _warn_of_flows(model: DeclaredModel, setting: Setting) -> None:
    """At each run too, as the model may have been loaded, or declared long before."""
    doubts, people = model._structure.doubts, setting.population
    for doubt in doubts.warnings:
        checks.warn(doubt)
    if not doubts.contagions or doubts.warnings:
        return
    is_uneven = isinstance(people, Population) and not _mixes_evenly(people)
    is_scaled = any(name in item.changes for item in setting.interventions for name in (CONTACTS, DRIFT))
    if is_uneven or is_scaled or model._structure.declaration.infectious_period is not None:
        checks.warn(
            f"{abridged(doubts.contagions[0][0])} passes on infection, but contacts, networks, the groups' "
            "susceptibility, transmission_drift and Rt take account only of an Infection: declare it as one."
        )


def _mixes_evenly(people: Population) -> bool:
    mixing, groups = people._mixing, np.count_nonzero(people.sizes)
    is_uniform = groups == 1 or (len(mixing.weights) == groups**2 and np.allclose(mixing.weights, 1))
    return bool(is_uniform and not people.networks and np.allclose(mixing.exposure, 1))


def _warn_of_unused_rows(setting: Setting) -> None:
    tables = {index: item for index, item in enumerate(setting.interventions) if type(item) is Follow}
    setters = _setters(setting.interventions) if tables else {}
    for index, table in tables.items():
        whole, part = split_name(table.parameter)
        if not table._counts_arrivals:
            parts = setters[whole]
            rivals = parts.values() if part is None else (parts[part], parts.get(None, []))
            _warn_if_ended(table, index, {place for places in rivals for place in places} - {index}, setting)
        elif any(table.values[: setting._first_row_of(table)]):
            checks.warn(
                f"{table!r} has cases before start={setting.start:%Y-%m-%d}, which are left out: start earlier."
            )


def _setters(items: tuple[AnyIntervention, ...]) -> dict[str, dict[str | None, list[int]]]:
    """The places of those that set each name: by each part that they name, or else under None."""
    found: dict[str, dict[str | None, list[int]]] = {}
    for place, item in enumerate(items):
        for name, value in item.changes.items():
            for part in value if isinstance(value, Named) else [None]:
                found.setdefault(name, {}).setdefault(part, []).append(place)
    return found


def _warn_if_ended(table: Follow, index: int, rivals: set[int], setting: Setting) -> None:
    if not rivals:
        return
    rows = setting._rows_of(table)
    last = max((day for day, _ in rows if day < setting.days), default=0)
    for place in sorted(rivals):
        day = setting.day_of(item := setting.interventions[place])
        if day < last and (isinstance(item, When) or (day, place) > (rows[0][0], index)):
            checks.warn(
                f"{item!r} ends {table!r}, whose later rows then have no effect. If that is meant, cut the table "
                "short. To have both, let them set different things, such as d_q and transmission_drift."
            )
            return


def check_extent(setting: Setting) -> None:
    if setting.days / setting.step > limits.REPORTING_TIMES:
        raise InputError(
            f"step={setting.step:g} gives more than {limits.REPORTING_TIMES:,} reporting times in "
            f"days={setting.days:g}: use a longer step."
        )
    if setting.start and setting.start.year + setting.days / 365 >= dt.MAXYEAR:
        raise InputError(f"start={setting.start:%Y-%m-%d} puts the last day beyond the calendar: start earlier.")
