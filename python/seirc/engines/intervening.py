"""A setting's interventions, as a plan holds them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base import checks
from ..base.errors import InputError, within
from ..base.groups import Named, places_of
from ..models import Model
from ..models.parameters import CONTACTS, IMPORT_RATE, IMPORTS, OF_IMPORTS
from ..setting.axes import LEVEL, SCALE, Part, Slot
from ..setting.following import Follow
from ..setting.interventions import At, When
from ..setting.population import Population
from ..setting.setting import Setting
from .ports import EVERY_GROUP, Port, ports_of

if TYPE_CHECKING:
    from .plan import Plan

Change = tuple[int, int, int]  # the parameter, the slot of its value, and the group
NO_SLOT = -1


class PlannedIntervention(NamedTuple):
    direction: int
    once: bool
    day_slot: int
    level_slot: int
    gauge: int
    changes: list[Change]
    fade_slot: int = NO_SLOT
    table: Sequence[tuple[float, float]] = ()
    scale_slot: int = NO_SLOT


def add_interventions(plan: Plan, model: Model, setting: Setting, agents: bool) -> None:
    _add_ports(plan, model, setting)
    gauges: dict[tuple[tuple[str, float], ...], int] = {}
    for index, item in enumerate(setting.interventions):
        if agents and isinstance(item, When) and "Rt" in item.weights:
            raise InputError(f"{item!r} cannot run on agents, where no event changes Rt: watch a count instead.")
        plan.interventions.append(_intervention(plan, model, setting, index, gauges))
        if isinstance(item, When):
            plan.thresholds[index] = item


def _add_ports(plan: Plan, model: Model, setting: Setting) -> None:
    """In an order that does not depend on that of the interventions."""
    found: set[Port] = set()
    for item in (item for item in setting.interventions if not item.changes.keys().isdisjoint(OF_IMPORTS)):
        with within(item):
            for changes in item._extremes():
                for name in changes.keys() & OF_IMPORTS:
                    for port, cases in ports_of(name, changes[name], model, setting, plan.layout):
                        checks.number(name, cases, 0, setting.people, "Each is one of the population.")
                        found.add(port)
    rates, counts = ([plan.slot(Part(name, at), 0.0) for at in range(len(found))] for name in (IMPORT_RATE, IMPORTS))
    plan.ports = dict(zip(sorted(found), zip(rates, counts, strict=True), strict=True))


def _intervention(
    plan: Plan, model: Model, setting: Setting, index: int, gauges: dict[Any, int]
) -> PlannedIntervention:
    item, changes = setting.interventions[index], []
    for name, value in (item._set_to(item.offset) if isinstance(item, Follow) else item.changes).items():
        if name in OF_IMPORTS:
            own = _imports(plan, (index, name), value, ports_of(name, value, model, setting, plan.layout))
            is_whole_rate = name == IMPORT_RATE and not isinstance(value, Named) and not isinstance(item, Follow)
            changes += own + (_closing_others(plan, index, own[0]) if is_whole_rate else [])
        else:
            changes += changes_of(plan, (index, name), name, value)
    if isinstance(item, Follow):
        rows, scale = setting._rows_of(item), plan.slot((index, SCALE), item.scale)
        return PlannedIntervention(0, True, plan.slot((index, "time"), rows[0][0]), 0, 0, changes, NO_SLOT, rows, scale)
    fade = plan.slot((index, "over"), item.over) if item.over else NO_SLOT
    if isinstance(item, At):
        return PlannedIntervention(0, True, plan.slot((index, "time"), setting.day_of(item)), 0, 0, changes, fade)
    after, level = plan.slot((index, "after"), setting.day_of(item)), plan.slot((index, LEVEL), item.level)
    watched = tuple((name, item.direction * weight) for name, weight in item.weights.items())
    if watched not in gauges:
        gauges[watched] = len(plan.gauges)
        plan.gauges.append(plan.layout.readout(dict(watched), repr(item)))
    return PlannedIntervention(item.direction, item.once, after, level, gauges[watched], changes, fade)


def _imports(plan: Plan, key: tuple[int, str], value: Any, entries: list[tuple[Port, float]]) -> list[Change]:
    """The core counts a parameter from the slot after the population's."""
    return [
        (
            plan.ports[port][key[1] == IMPORTS] - 1,
            plan.slot(Part(key, number) if isinstance(value, Named) else key, cases),
            EVERY_GROUP,
        )
        for number, (port, cases) in enumerate(entries)
    ]


def _closing_others(plan: Plan, index: int, own: Change) -> list[Change]:
    zero = plan.slot((index, "no imports"), 0.0)
    return [(rate - 1, zero, EVERY_GROUP) for rate, _ in plan.ports.values() if rate - 1 != own[0]]


def changes_of(plan: Plan, key: Slot, name: str, value: Any) -> list[Change]:
    parameters, population = plan.layout.parameters, plan.population
    if not isinstance(value, (tuple, Named)) or not isinstance(population, Population):
        return [(parameters.index(name), plan.slot(key, value), EVERY_GROUP)]
    labels = population.settings if name == CONTACTS else population.groups
    slots = {part: plan.slot(Part(key, part), each) for part, each in places_of(name, value, labels, True).items()}
    if name == CONTACTS:
        return [(len(parameters) + setting, slot, EVERY_GROUP) for setting, slot in slots.items()]
    return [(parameters.index(name), slot, group) for group, slot in slots.items()]
