"""A model and its setting, as the flat row of numbers that the core runs."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import checks, core
from ..base.groups import Named
from ..base.resources import check_output_size
from ..models import Model
from ..models.cautions import caution_of
from ..models.parameters import CONTACTS, DRIFT
from ..setting.axes import Part, Slot, is_initial, whole_of
from ..setting.interventions import When
from ..setting.networks import Wiring
from ..setting.networks.wiring import axis_of, check_shares
from ..setting.people import check_room, check_room_in_groups, is_left_over, spread, topped_up
from ..setting.population import Population
from ..setting.setting import Setting
from .intervening import NO_SLOT, Change, PlannedIntervention, add_interventions, changes_of
from .layout import Layout
from .layouts import layout_of
from .ports import EVERY_GROUP, Port

_ONE_SCENARIO, _NO_START = np.empty((1, 0)), np.empty(0)


@dataclasses.dataclass
class Plan:
    """Picklable, so that an executor can take it elsewhere. cpp/runtime/plan.hpp explains its parts."""

    layout: Layout
    times: np.ndarray
    population: float | Population
    row: dict[Slot, float]
    by_group: list[Change]
    seeds: list[tuple[int, bool, int, int]]
    case_slots: list[Slot]  # of the exposed and infectious in `initial`
    interventions: list[PlannedIntervention]
    gauges: list[list[tuple[int, float]]]  # each quantity that thresholds watch, times their direction
    ports: dict[Port, tuple[int, int]] = dataclasses.field(default_factory=dict)  # the slots of its rate and count
    thresholds: dict[int, When] = dataclasses.field(default_factory=dict)  # by their place among the interventions
    topped_up: tuple[str, Any] | None = None  # the entry of `initial`, if any, that also gets everyone else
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
            [(*port, *slots) for port, slots in self.ports.items()],
            layout.infections,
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

    @property
    def is_gradual(self) -> bool:
        """Whether parameters change between its events too."""
        return any(item.table or item.fade_slot != NO_SLOT for item in self.interventions)

    def parameters(self, scenario: int, events: np.ndarray, day: float) -> dict[str, Any]:
        """Those in force on a day of a run with these events, with an array for any that differs by group; and N."""
        columns = self.compiled().in_force(scenario, events, day).T
        values = (each if np.ptp(each) else float(each[0]) for each in columns)
        return dict(zip(["N", *self.layout.parameters], values, strict=True))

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
        """The exposed and infectious on day 0, or a day's imports if they are fewer; each at its least above 0."""
        counts = [sum(map(self._least, self.case_slots))]
        if self.ports:
            slots, of_ports = list(self.row), {slot - 1 for pair in self.ports.values() for slot in pair}
            for item in self.interventions:
                for slot in (slots[slot] for parameter, slot, _ in item.changes if parameter in of_ports):
                    scale = self._least(slots[item.scale_slot]) if item.table else 0
                    counts += [self._least(slot) + scale * value for _, value in item.table or [(0, 0)]]
        return min((count for count in counts if count > 0), default=0.0)

    def _least(self, slot: Slot) -> float:
        if slot not in self.varied:
            return self.row[slot]
        counts = self.values[:, self.varied.index(slot)]
        return float(counts[counts > 0].min()) if (counts > 0).any() else 0.0

    def with_slots(self, slots: Iterable[Slot]) -> Plan:
        """Gives a slot of its own to a group's part of a value that all groups have shared, and to an `over` of 0."""
        plan = self
        for slot in (slot for slot in slots if slot not in self.row):
            whole, place, by_group, items = whole_of(slot), len(plan.row), plan.by_group, list(plan.interventions)
            index, name = whole if isinstance(whole, tuple) else (None, whole)
            if not isinstance(slot, Part):
                assert index is not None
                items[index] = items[index]._replace(fade_slot=place)
            elif index is None:
                by_group = [*by_group, (plan.layout.parameters.index(name), place, slot.number)]
            else:
                change = plan.layout.parameters.index(name), place, slot.number
                items[index] = items[index]._replace(changes=[*items[index].changes, change])
            row = plan.row | {slot: plan.row.get(whole, 0.0)}
            plan = dataclasses.replace(plan, row=row, by_group=by_group, interventions=items)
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
            self._warn_of_unplaced(columns, placed, room)
        if self.wiring:
            row = self.row | dict(columns)
            check_shares({name: row[axis_of(name, "share")] for name in self.wiring.networks})
        values = np.column_stack(list(columns.values()))
        return dataclasses.replace(self.with_slots(columns), varied=tuple(columns), values=values)

    def _warn_of_unplaced(self, varied: Iterable[Slot], placed: np.ndarray, room: np.ndarray) -> None:
        """Those who cease to be cases as `initial.I` falls are meant to be susceptible."""
        if not self.topped_up:
            return
        name, count = self.topped_up
        of_others = any(slot == "population" or (is_initial(slot) and slot not in self.case_slots) for slot in varied)
        if of_others and is_left_over(count, self.population, placed, room).any():
            checks.warn(
                f"initial gives {name}, but some of the varied values leave people unplaced, who are added to it. So "
                f"varying initial.{name} alone changes nothing. Leave {name} out of initial, and vary the others, such "
                "as the immune."
            )

    def part(self, scenarios: range) -> Plan:
        return dataclasses.replace(self, values=self.values[scenarios.start : scenarios.stop])

    def slot(self, key: Slot, value: float) -> int:
        self.row[key] = value
        return len(self.row) - 1


def make_plan(model: Model, setting: Setting, agents: bool = False) -> Plan:
    if (caution := caution_of(model)) and not any(DRIFT in item.changes for item in setting.interventions):
        checks.warn(caution)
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
            plan.by_group += changes_of(plan, name, name, values[name])
    _add_seeds(plan, model, setting)
    if setting.interventions:
        add_interventions(plan, model, setting, agents)
    return plan


def _changes_a_matrix(setting: Setting) -> bool:
    named = {name for item in setting.interventions for name in item.changes.get(CONTACTS, ())}
    return isinstance(setting.population, Population) and not named.isdisjoint(setting.population.contacts)


@functools.lru_cache(maxsize=8)
def _first_factors(settings: int) -> dict[Slot, float]:
    return {Part(CONTACTS, number): 1.0 for number in range(settings)}


def _add_seeds(plan: Plan, model: Model, setting: Setting) -> None:
    places, layout = model._starting_places(), plan.layout
    if (home := topped_up(model, setting.initial)) is not None:
        plan.topped_up = home, setting.initial[home]
    for name, count in setting.initial.items():
        state, key = layout.own_place(places[name]), ("initial", name)
        parts: list[tuple[Slot, float, int]] = [(key, count, EVERY_GROUP)]
        if isinstance(count, (tuple, Named)) and isinstance(plan.population, Population):
            counts = spread(name, count, plan.population).tolist()
            parts = [(Part(key, group), each, group) for group, each in enumerate(counts)]
        for slot, people, group in parts:
            plan.seeds.append((state, places[name] != name, plan.slot(slot, people), group))
            if state * layout.lanes in layout.cases:
                plan.case_slots.append(slot)
