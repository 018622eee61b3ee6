"""A model and its setting, as the flat row of numbers that the core runs."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import core
from ..base.errors import InputError
from ..base.groups import Named, places_of
from ..base.resources import check_output_size
from ..models import Model
from ..models.parameters import DRIFT
from ..setting.axes import LEVEL, Part, Slot, is_initial
from ..setting.interventions import CONTACTS, At, When
from ..setting.networks import Wiring
from ..setting.networks.wiring import axis_of, check_shares
from ..setting.people import check_room, check_room_in_groups, spread
from ..setting.population import Population
from ..setting.setting import Setting
from .layout import Layout
from .layouts import layout_of

_ONE_SCENARIO, _NO_START = np.empty((1, 0)), np.empty(0)
_EVERY_GROUP = -1

_Change = tuple[int, int, int]  # the parameter, the slot of its value, and the group
# Direction, once, the slots of its day and level, its gauge, and its changes.
_Intervention = tuple[int, bool, int, int, int, list[_Change]]


@dataclasses.dataclass
class Plan:
    """Picklable, so that an executor can take it elsewhere. cpp/runtime/plan.hpp explains its parts."""

    layout: Layout
    times: np.ndarray
    population: float | Population
    row: dict[Slot, float]
    by_group: list[_Change]
    seeds: list[tuple[int, bool, int, int]]
    case_slots: list[Slot]  # of the exposed and infectious in `initial`
    interventions: list[_Intervention]
    gauges: list[list[tuple[int, float]]]  # each quantity that thresholds watch, times their direction
    varied: tuple[Slot, ...] = ()
    values: np.ndarray = dataclasses.field(default_factory=lambda: _ONE_SCENARIO)  # [scenario, varied slot]

    def compiled(self, start: np.ndarray = _NO_START) -> core.Plan:
        places = {slot: place for place, slot in enumerate(self.row)} if self.varied else {}
        layout = self.layout
        return core.Plan(
            list(self.row.values()),
            len(layout.parameters),
            layout.mixing.compiled if layout.mixing else None,
            self.by_group,
            self.seeds,
            start,
            self.interventions,
            self.gauges,
            layout.alarm_readouts,
            self.times,
            [places[slot] for slot in self.varied],
            self.values,
        )

    @property
    def wiring(self) -> Wiring | None:
        return self.population._wiring if isinstance(self.population, Population) else None

    def check_size(self, series: int) -> None:
        check_output_size(series * len(self.times), "report less often with step=")
        self.layout.check_room_to_work(1)

    def parameters(self, scenario: int, applied: Iterable[int]) -> dict[str, Any]:
        """Those in force after these interventions, with an array for any that differs by group; and N."""
        row = list((self.row | dict(zip(self.varied, self.values[scenario].tolist(), strict=True))).values())
        values: list[Any] = row[1:]
        for parameter, slot, group in [
            *self.by_group,
            *(each for at in applied for each in self.interventions[at][-1]),
        ]:
            if group == _EVERY_GROUP:
                values[parameter] = row[slot]
                continue
            assert isinstance(self.population, Population)
            values[parameter] = np.full(len(self.population.groups), values[parameter])
            values[parameter][group] = row[slot]
        return dict(zip(self.layout.parameters, values, strict=False)) | {"N": row[0]}

    def people(self, columns: Mapping[Slot, np.ndarray]) -> tuple[np.ndarray, ...]:
        """Those whom `initial` places, and the room for them, with these columns in place of the plan's values.

        Both are [group, scenario].
        """
        row = self.row | dict(columns)
        loose = np.atleast_1d(sum(row[slot] for slot in row if is_initial(slot) and not isinstance(slot, Part)))
        if not isinstance(self.population, Population):
            return np.broadcast_arrays(loose[None], row["population"])
        sizes = self.population.sizes
        placed = [loose * share for share in sizes / self.population.total]
        for slot in (slot for slot in row if isinstance(slot, Part) and is_initial(slot)):
            placed[slot.number] = placed[slot.number] + row[slot]
        return np.broadcast_arrays(np.array(np.broadcast_arrays(*placed)), sizes[:, None])

    def fewest_cases(self) -> float:
        """The exposed and infectious on day 0, each count at its least above 0."""
        fewest = 0.0
        for slot in self.case_slots:
            if slot not in self.varied:
                fewest += self.row[slot]
            elif (counts := self.values[:, self.varied.index(slot)]).any():
                fewest += float(counts[counts > 0].min())
        return fewest

    def with_slots(self, slots: Iterable[Slot]) -> Plan:
        """Gives a slot of its own to a group's part of a value that all groups have shared."""
        plan = self
        for slot in (slot for slot in slots if isinstance(slot, Part) and slot not in self.row):
            index, name = slot.whole if isinstance(slot.whole, tuple) else (None, slot.whole)
            change = plan.layout.parameters.index(name), len(plan.row), slot.number
            interventions = [
                (*item[:-1], [*item[-1], change]) if at == index else item for at, item in enumerate(plan.interventions)
            ]
            row, by_group = plan.row | {slot: plan.row[slot.whole]}, plan.by_group + [change] * (index is None)
            plan = dataclasses.replace(plan, row=row, by_group=by_group, interventions=interventions)
        return plan

    def vary(self, columns: Mapping[Slot, np.ndarray]) -> Plan:
        """The plan with one scenario for each row of these columns."""
        if any(slot == "population" or is_initial(slot) for slot in columns):
            placed, room = self.people(columns)
            if isinstance(self.population, Population):
                check_room_in_groups(placed.max(axis=1), self.population)
            else:
                fullest = np.argmax(placed[0] / room[0])
                check_room(placed[0, fullest], room[0, fullest])
        if self.wiring:
            row = self.row | dict(columns)
            check_shares({name: row[axis_of(name, "share")] for name in self.wiring.networks})
        values = np.column_stack(list(columns.values()))
        return dataclasses.replace(self.with_slots(columns), varied=tuple(columns), values=values)

    def part(self, scenarios: range) -> Plan:
        return dataclasses.replace(self, values=self.values[scenarios.start : scenarios.stop])

    def slot(self, key: Slot, value: float) -> int:
        self.row[key] = value
        return len(self.row) - 1


def make_plan(model: Model, setting: Setting, agents: bool = False) -> Plan:
    population, values = setting.population, vars(model) | {DRIFT: 1.0}
    mixed = bool(setting.interventions) and _changes_a_matrix(setting)
    layout = layout_of(model, agents, population, mixed)
    row: dict[Slot, float] = {"population": setting.people}
    for name in layout.parameters:
        row[name] = values[name]
    plan = Plan(layout, setting.times, population, row, [], [], [], [], [])
    if isinstance(population, Population):
        row.update(_first_factors(population._mixing.setting_count + len(population.networks)))
        if population._wiring:
            row.update(population._wiring.numbers.items())
        for name in layout.parameters if model._has_values_by_group else ():
            if type(values[name]) is float:
                continue
            row[name] = 0.0
            plan.by_group += _changes(plan, name, name, values[name])
    _add_seeds(plan, model, setting)
    gauges: dict[tuple[tuple[str, float], ...], int] = {}
    for index, item in enumerate(setting.interventions):
        if agents and isinstance(item, When) and "Rt" in item.weights:
            raise InputError(f"{item!r} cannot run on agents, where no event changes Rt: watch a count instead.")
        plan.interventions.append(_intervention(plan, index, item, setting.day_of(item), gauges))
    return plan


def _changes_a_matrix(setting: Setting) -> bool:
    named = {name for item in setting.interventions for name in item.changes.get(CONTACTS, ())}
    return isinstance(setting.population, Population) and not named.isdisjoint(setting.population.contacts)


@functools.lru_cache(maxsize=8)
def _first_factors(settings: int) -> dict[Slot, float]:
    return {Part(CONTACTS, number): 1.0 for number in range(settings)}


def _add_seeds(plan: Plan, model: Model, setting: Setting) -> None:
    places, layout = model._starting_places(), plan.layout
    for name, count in setting.initial.items():
        state, key = layout.own_place(places[name]), ("initial", name)
        parts: list[tuple[Slot, float, int]] = [(key, count, _EVERY_GROUP)]
        if isinstance(count, (tuple, Named)) and isinstance(plan.population, Population):
            counts = spread(name, count, plan.population).tolist()
            parts = [(Part(key, group), each, group) for group, each in enumerate(counts)]
        for slot, people, group in parts:
            plan.seeds.append((state, places[name] != name, plan.slot(slot, people), group))
            if state * layout.lanes in layout.cases:
                plan.case_slots.append(slot)


def _intervention(plan: Plan, index: int, item: At | When, day: float, gauges: dict[Any, int]) -> _Intervention:
    changes = [each for name, value in item.changes.items() for each in _changes(plan, (index, name), name, value)]
    if isinstance(item, At):
        return 0, True, plan.slot((index, "time"), day), 0, 0, changes
    after, level = plan.slot((index, "after"), day), plan.slot((index, LEVEL), item.level)
    watched = tuple((name, item.direction * weight) for name, weight in item.weights.items())
    if watched not in gauges:
        gauges[watched] = len(plan.gauges)
        plan.gauges.append(plan.layout.readout(dict(watched), repr(item)))
    return item.direction, item.once, after, level, gauges[watched], changes


def _changes(plan: Plan, key: Slot, name: str, value: Any) -> list[_Change]:
    parameters, population = plan.layout.parameters, plan.population
    if not isinstance(value, (tuple, Named)) or not isinstance(population, Population):
        return [(parameters.index(name), plan.slot(key, value), _EVERY_GROUP)]
    labels = population.settings if name == CONTACTS else population.groups
    slots = {part: plan.slot(Part(key, part), each) for part, each in places_of(name, value, labels, True).items()}
    if name == CONTACTS:
        return [(len(parameters) + setting, slot, _EVERY_GROUP) for setting, slot in slots.items()]
    return [(parameters.index(name), slot, group) for group, slot in slots.items()]
