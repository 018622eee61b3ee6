"""A model and its setting, as the flat row of numbers that the core runs."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base import core
from ..base.errors import InputError
from ..base.resources import check_output_size
from ..models import Model
from ..setting.axes import LEVEL, Slot
from ..setting.interventions import At
from ..setting.setting import Setting, check_room
from .layout import Layout, layout_of

_ONE_SCENARIO = np.empty((1, 0))

EVERYONE_ELSE = ("initial", None)
# Direction, once, the slots of its day and level, its gauge, and its changes.
_Intervention = tuple[int, bool, int, int, int, list[tuple[int, int]]]


@dataclasses.dataclass
class Plan:
    """Picklable, so that an executor can take it elsewhere."""

    layout: Layout
    row: dict[Slot, float]
    seeds: list[tuple[int, bool, int]]
    interventions: list[_Intervention]
    gauges: list[list[tuple[int, float]]]  # each quantity that thresholds watch, times their direction
    times: np.ndarray
    case_slots: list[Slot]  # of the exposed and infectious in `initial`
    varied: tuple[Slot, ...] = ()
    values: np.ndarray = dataclasses.field(default_factory=lambda: _ONE_SCENARIO)  # [scenario, varied slot]

    def compiled(self) -> core.Plan:
        places = {slot: place for place, slot in enumerate(self.row)} if self.varied else {}
        row, varied = list(self.row.values()), [places[slot] for slot in self.varied]
        alarms = self.layout.alarm_readouts
        return core.Plan(row, self.seeds, self.interventions, self.gauges, alarms, self.times, varied, self.values)

    def check_size(self, series: int) -> None:
        check_output_size(series * len(self.times), "report less often with step=")

    def scenario(self, index: int) -> dict[Slot, float]:
        return self.row | dict(zip(self.varied, self.values[index].tolist(), strict=True))

    def people(self, columns: Mapping[Slot, np.ndarray]) -> tuple[Any, Any]:
        """Those whom `initial` places, and the population, with these columns in place of the plan's values."""
        row = self.row | dict(columns)
        starters = (slot for slot in row if isinstance(slot, tuple) and slot[0] == "initial" and slot != EVERYONE_ELSE)
        return sum(row[slot] for slot in starters), row["population"]

    def fewest_cases(self) -> float:
        """The exposed and infectious on day 0, each count at its least above 0."""
        fewest = 0.0
        for slot in self.case_slots:
            if slot not in self.varied:
                fewest += self.row[slot]
            elif (counts := self.values[:, self.varied.index(slot)]).any():
                fewest += float(counts[counts > 0].min())
        return fewest

    def vary(self, columns: Mapping[Slot, np.ndarray]) -> Plan:
        """The plan with one scenario for each row of these columns."""
        placed, population = np.broadcast_arrays(*self.people(columns))
        if population.ndim:
            fullest = np.argmax(placed / population)
            check_room(placed[fullest], population[fullest])
            columns = {**columns, EVERYONE_ELSE: np.maximum(population - placed, 0)}
        return dataclasses.replace(self, varied=tuple(columns), values=np.column_stack(list(columns.values())))

    def part(self, scenarios: range) -> Plan:
        return dataclasses.replace(self, values=self.values[scenarios.start : scenarios.stop])


def make_plan(model: Model, setting: Setting, agents: bool = False) -> Plan:
    layout = layout_of(model, agents)
    values = vars(model)
    row: dict[Slot, float] = {"population": setting.population}
    for name in layout.parameters:
        row[name] = values[name]

    def slot(key: Slot, value: float) -> int:
        row[key] = value
        return len(row) - 1

    places = model._starting_places()
    seeds = [(0, True, slot(EVERYONE_ELSE, max(setting.population - sum(setting.initial.values()), 0.0)))]
    case_slots: list[Slot] = []
    for name, count in setting.initial.items():
        state = layout.columns[places[name]][0]
        seeds.append((state, places[name] != name, slot(("initial", name), count)))
        if state in layout.cases:
            case_slots.append(("initial", name))

    interventions: list[_Intervention] = []
    gauges: list[list[tuple[int, float]]] = []
    gauge_of: dict[tuple[tuple[str, float], ...], int] = {}
    for index, item in enumerate(setting.interventions):
        changes = [(layout.parameters.index(name), slot((index, name), value)) for name, value in item.changes.items()]
        if isinstance(item, At):
            interventions.append((0, True, slot((index, "time"), setting.day_of(item)), 0, 0, changes))
            continue
        if agents and "Rt" in item.weights:
            raise InputError(f"{item!r} cannot run on agents, where no event changes Rt: watch a count instead.")
        after, level = slot((index, "after"), setting.day_of(item)), slot((index, LEVEL), item.level)
        watched = tuple((name, item.direction * weight) for name, weight in item.weights.items())
        if watched not in gauge_of:
            gauge_of[watched] = len(gauges)
            gauges.append(layout.readout(dict(watched), repr(item)))
        interventions.append((item.direction, item.once, after, level, gauge_of[watched], changes))
    return Plan(layout, row, seeds, interventions, gauges, setting.times, case_slots)
