"""A reference run's interventions, and the model as they leave it."""

from __future__ import annotations

import collections
import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import InputError, SolverError, choices
from ..base.groups import Named
from ..engines.head_starts import FIRST_HEAD_START
from ..models import Model
from ..models.parameters import IMPORT_RATE, IMPORTS
from ..results.columns import GroupColumns
from ..results.output import NOBODY_TO_IMPORT, Columns
from ..setting.following import Follow
from ..setting.interventions import When
from ..setting.population import Population
from ..setting.setting import Setting
from .gradual import Number, Pending, numbers_in, staircase, value_of
from .imports import by_port
from .system import Maker, Switch, System
from .values import changed


@functools.lru_cache(maxsize=8)  # every replicate meets the same few
def _system(maker: Maker, parameters: tuple[tuple[str, Any], ...], population: float | Population) -> System:
    return maker(dict(parameters), population)


def restarts_rt(removal_before: float, removal: float) -> bool:
    """What Rt gathered while hardly anyone was removed says nothing of the time after."""
    return removal > 100 * removal_before


def _columns(system: System, groups: tuple[str, ...]) -> Columns:
    """A run reports each group's people and totals in turn, and then Rt."""
    places = {name: place for place, name in enumerate([*system.names, *system.totals])}
    places["Rt"] = len(system.sizes) * system.width
    sums = {name: [name] for name in places} | system.sums
    rows = {
        name: tuple(places[each] for each in members) for name, members in sums.items() if name not in system.hidden
    }
    return GroupColumns(rows, ("Rt",), groups, system.width * np.arange(len(groups))) if groups else rows


class Schedule:
    def __init__(self, model: Model, system: System, setting: Setting) -> None:
        self.model, self.system, self.setting = model, system, setting
        self.pending = Pending()
        self.import_rates: dict[str, float] = {}  # by port
        self.arrivals: list[tuple[str, float]] = []  # for the engine to take
        self.events: list[tuple[float, int]] = []
        self.alarms: list[tuple[float, int]] = []
        self.came_back: dict[int, bool] = {}  # of each threshold that was beyond its level when it opened
        self.switch_days: list[float] = []
        items = list(enumerate(setting.interventions))
        timed = ((setting.day_of(item), index) for index, item in items if not isinstance(item, When))
        self.timed = collections.deque(sorted(timed))
        # A report this little after an intervention is meant to be at it: 12 × 0.1 is not 1.2.
        self.slack = min(1e-10, 1e-6 * setting.step, 1e-6 * setting.days)
        self.thresholds = {index: item for index, item in items if isinstance(item, When)}

        self.columns, size = _columns(system, setting.groups), len(system.sizes) * system.width + 1
        self.watched = {index: self._weights(item.weights, size) for index, item in self.thresholds.items()}
        overdrawn = self._weights(dict.fromkeys(system.may_be_overdrawn, 1), size)
        for index, item in list(self.thresholds.items()):  # a count never goes below zero, though a curve may stray
            weights = item.direction * self.watched[index]
            if item.direction * item.level >= 0 and (weights <= 0).all() and not weights @ overdrawn:
                del self.thresholds[index]

    def _weights(self, weights: Mapping[str, float], size: int) -> np.ndarray:
        vector = np.zeros(size)
        for name, weight in weights.items():
            if name not in self.columns:
                raise InputError(f"When names {name!r}, which is not reported. {choices(name, self.columns)}")
            vector[list(self.columns[name])] += weight
        return vector

    @property
    def next_day(self) -> float:
        return min(self.timed[0][0] if self.timed else math.inf, self.pending.next_day)

    def excess(self, index: int, reported: np.ndarray) -> np.ndarray:
        """Positive beyond the threshold. States run along the last axis."""
        item = self.thresholds[index]
        watched = self.watched[index].nonzero()[0]  # Rt may be infinite
        value = reported[..., watched] @ self.watched[index][watched]
        return item.direction * (value - item.level) - 1e-280  # a count that underflows has not passed zero

    def is_open(self, index: int, day: float) -> bool:
        return day >= self.setting.day_of(self.thresholds[index])

    def note_side(self, index: int, is_beyond: bool, before_it_opens: bool) -> None:
        """The state on day 0 comes before any threshold opens."""
        if before_it_opens and is_beyond:
            self.came_back[index] = False
        elif before_it_opens:
            self.came_back.pop(index, None)
        elif index in self.came_back and not is_beyond:
            self.came_back[index] = True

    def all_alarms(self) -> list[tuple[float, int]]:
        return self.alarms + [(came_back, FIRST_HEAD_START - index) for index, came_back in self.came_back.items()]

    def lack_people(self, day: float) -> None:
        """Notes the first day on which there are fewer people than cases to import."""
        self.alarms = self.alarms or [(day, NOBODY_TO_IMPORT)]

    def apply_next(self, crossed: list[int], day: float) -> list[Switch]:
        """Takes the first of `crossed`, or else what is timed next. Returns the moves that a new p_c calls for."""
        if not crossed and self.pending.next_day == self.next_day:
            return self._set(self.pending.take())
        index = crossed.pop(0) if crossed else self.timed.popleft()[1]
        item, before = self.setting.interventions[index], self.system
        self.events.append((day, index))
        if isinstance(item, When) and item.once:
            del self.thresholds[index]
            crossed[:] = [other for other in crossed if other != index]
        switches = self._set(self._begin(index, day))
        if isinstance(item, When) and not item.once and self.system is not before:
            self.switch_days.append(day)
            if len(self.switch_days) > 500 and day - self.switch_days[-500] < 1:
                raise SolverError(f"Thresholds chatter without end on day {day:g}: leave a wider gap between them.")
        return switches

    def _begin(self, index: int, day: float) -> list[tuple[Number, float]]:
        """Returns what it sets at once."""
        item, groups = self.setting.interventions[index], self.setting.groups
        targets = dict(numbers_in(by_port(item.changes, self.model), groups))
        if isinstance(item.changes.get(IMPORT_RATE), float) and not isinstance(item, Follow):
            targets = {(IMPORT_RATE, port): 0.0 for port in self.import_rates} | targets
        in_force = vars(self.system.p) | {IMPORT_RATE: self.import_rates}
        for number, target in targets.items():
            if isinstance(item, Follow):
                rows = ((time, item.offset + item.scale * value) for time, value in self.setting._rows_of(item))
                self.pending.replace(number, index, rows)
            elif not item.over:
                self.pending.replace(number, index, ())
            elif not self.pending.has(number, index):
                self.pending.replace(
                    number, index, staircase(day, item.over, value_of(number, in_force, groups), target)
                )
        return [] if item.over or isinstance(item, Follow) else list(targets.items())

    def _set(self, numbers: list[tuple[Number, float]]) -> list[Switch]:
        changes: dict[str, Any] = {}
        for (name, label), value in numbers:
            if name == IMPORTS:
                self.arrivals.append((str(label), value))
            elif name == IMPORT_RATE:
                self.import_rates[str(label)] = value
            else:
                changes[name] = value if label is None else Named({**changes.get(name, {}), label: value})
        before = vars(self.system.p)
        if (after := changed(before, changes, self.setting.groups)) == before:
            return []
        self.system = _system(self.system.maker, tuple(after.items()), self.setting.population)
        return self.system.switches(before)
