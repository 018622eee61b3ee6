"""The numbers of a run that a sweep, a sensitivity analysis or a fit can vary, found by name."""

from __future__ import annotations

import collections
import dataclasses
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, shown
from ..base.frames import as_pandas
from ..base.groups import Named, in_order, split_name
from ..models import Model
from ..models.cautions import as_cautious_as
from ..models.parameters import CONTACTS, DRIFT, IMPORTS, OF_EVERY_MODEL, OF_IMPORTS
from .following import Follow
from .interventions import At, When
from .population import Population
from .setting import Setting

# A slot is a parameter's name, "population", the axis of a network's number, ("initial", name),
# (intervention's index, field or parameter), or a Part.
Slot = Hashable
LEVEL, SCALE = "its level", "its scale"  # of a threshold and of a table, spelt so that no parameter can be named alike


@dataclasses.dataclass(frozen=True)
class Part:
    """One group's part of a slot; or, of an intervention's contacts or imports, one entry."""

    whole: Slot
    number: int


def whole_of(slot: Slot) -> Slot:
    return slot.whole if isinstance(slot, Part) else slot


def is_initial(slot: Slot) -> bool:
    whole = whole_of(slot)
    return isinstance(whole, tuple) and whole[0] == "initial"


def is_of_an_intervention(slot: Slot) -> bool:
    return isinstance(whole_of(slot), tuple) and not is_initial(slot)


@dataclasses.dataclass(frozen=True)
class Axis:
    name: str
    slot: Slot
    low: float
    high: float
    advice: str = ""
    meaning: str = ""

    @property
    def is_day(self) -> bool:
        return names_a_day(self.name)

    @property
    def in_words(self) -> str:
        return f"{self.name}: {self.meaning}" if self.meaning else self.name

    @property
    def counts_people(self) -> bool:
        return self.slot == "population" or is_initial(self.slot)

    def checked(self, values: object, setting: Setting, agents: bool = False) -> np.ndarray:
        """The values as a list of numbers in range. Those of a day may be dates."""
        checks.refuse_long_range(self.name, values)
        values = as_pandas(values)
        if self.is_day and np.iterable(values) and not isinstance(values, str):
            values = [setting.to_day(checks.date(self.name, v)) if checks.is_date(v) else v for v in values]
        numbers = checks.array(self.name, values)
        if numbers.ndim != 1 or not numbers.size:
            raise InputError(f"{self.name}={shown(values)} is not a list of values: give one such as [0.5, 1, 2].")
        for extreme in (numbers.min(), numbers.max()):
            checks.number(self.name, extreme, self.low, self.high, self.advice)
        if agents and self.counts_people:
            for count in (numbers.min(), numbers.max(), *numbers[numbers % 1 != 0][:1]):
                checks.whole(self.name, count, math.ceil(self.low), limits.AGENTS)
        return numbers


def names_a_day(name: str) -> bool:
    return name.endswith((".time", ".after"))


def find_axes(model: Model, setting: Setting, names: list[str], argument: str) -> list[Axis]:
    known = _axes_among(model, setting, [whole for name in names for whole, _ in _readings(name)])
    axes = []
    for name in names:
        whole, label = next((each for each in _readings(name) if each[0] in known), (name, None))
        if name in model.describe() and name not in known:
            raise InputError(f"{argument} names {name}, which is the form of the model and no number: run each form.")
        if whole not in known and split_name(str(name))[0] == CONTACTS:
            raise InputError(
                f"{argument} names {shown(name)}, but contacts change only in an intervention: add one, such as "
                f"At(0, name='policy', contacts=...), and name policy.{name}."
            )
        if whole not in known:
            every = _axes_among(model, setting, None)
            raise InputError(f"{argument} names {shown(name)}, which cannot be varied. {choices(name, every)}")
        try:
            axes.append(_part_of(known[whole], label, model, setting))
        except InputError as error:
            raise InputError(f"{argument} names {shown(name)}, {error}") from None
    if len({axis.slot for axis in axes}) < len(axes):
        raise InputError(f"{argument} names one number twice, in {shown(names)}: keep one of its names.")
    return axes


def _readings(name: str) -> list[tuple[str, str | None]]:
    """As a whole, and as a part of one: brackets may also stand in the names of interventions, and of groups."""
    text = str(name)
    opening = [place for place, sign in enumerate(text) if sign == "[" and text.endswith("]")]
    return [(name, None), *((text[:place], text[place + 1 : -1]) for place in opening)]


def _part_of(axis: Axis, label: str | None, model: Model, setting: Setting) -> Axis:
    given, labels = _given(axis.slot, model, setting), labels_of_parts(axis.slot, setting)
    if label is None and axis.slot == "population" and setting.groups:
        raise InputError("which is a Population and no number: run each size apart, with population.scaled().")
    if label is None and isinstance(given, (tuple, Named)):
        first = labels[0] if isinstance(given, tuple) else next(iter(given))
        raise InputError(f"which has several values: name one, as in {axis.name}[{first}], or give it a single number.")
    if label is None:
        return axis
    if not labels and _is_of_imports(axis.slot):
        raise InputError(f"but {axis.name} is one number: leave out the brackets.")
    if not labels:
        raise InputError("but population= is a number, which has no groups: give a seirc.Population.")
    if given is None or any(axis.name.rpartition(".")[2] in names for names in model._limiting.values()):
        raise InputError(f"but {axis.name} is the same for every group: leave out the brackets.")
    if is_initial(axis.slot) and not isinstance(given, (tuple, Named)):
        raise InputError(f"but {axis.name} is one number, spread over the groups: give it by group in initial=.")
    allowed = list(given) if isinstance(given, Named) and not is_initial(axis.slot) else labels
    if label not in allowed:
        raise InputError(f"but {axis.name} has no value for {shown(label)}. {choices(label, allowed)}")
    return dataclasses.replace(axis, name=f"{axis.name}[{label}]", slot=Part(axis.slot, labels.index(label)))


def _given(slot: Any, model: Model, setting: Setting) -> Any:
    """What a slot holds, if it is one that may have parts."""
    if not isinstance(slot, tuple):
        return vars(model).get(slot)
    if slot[1] in (DRIFT, SCALE):
        return None
    return (setting.initial if slot[0] == "initial" else setting.interventions[slot[0]].changes).get(slot[1])


def _is_of_imports(slot: Slot) -> bool:
    return isinstance(slot, tuple) and slot[0] != "initial" and slot[1] in OF_IMPORTS


def labels_of_parts(slot: Any, setting: Setting) -> tuple[str, ...]:
    if _is_of_imports(slot):
        given = setting.interventions[slot[0]].changes[slot[1]]
        return tuple(given) if isinstance(given, Named) else ()
    if isinstance(slot, tuple) and slot[1] == CONTACTS and isinstance(setting.population, Population):
        return setting.population.settings
    return setting.groups


def _axes_among(model: Model, setting: Setting, names: list[str] | None) -> dict[str, Axis]:
    """Every axis, but for those of interventions that `names` do not mention: there may be very many."""
    owners = names and {str(name).rpartition(".")[0] for name in names}

    def parameter(name: str, slot: Slot, key: str) -> Axis:
        about = OF_EVERY_MODEL.get(key) or model.describe()[key]
        return Axis(
            name, slot, about.low, setting.people if key in OF_IMPORTS else about.high, about.advice, about._in_words
        )

    axes = [parameter(name, name, name) for name in model._numeric()]
    axes.append(Axis("population", "population", 1 / limits.POPULATION, limits.POPULATION))
    axes += [Axis(f"initial.{name}", ("initial", name), 0, limits.POPULATION) for name in setting.initial]
    if isinstance(setting.population, Population) and setting.population._wiring:
        axes += [Axis(name, name, 0, 1) for name in setting.population._wiring.numbers]
    uses = collections.Counter(["initial", *(item.name for item in setting.interventions)])
    for index, item in enumerate(setting.interventions):
        own_name = [item.name] if item.name and uses[item.name] == 1 else []
        for prefix in (*own_name, f"interventions[{index}]"):
            if owners and prefix not in owners:
                continue
            if isinstance(item, Follow):
                axes.append(_scale_of(item, parameter(f"{prefix}.scale", (index, SCALE), *item.changes)))
                continue
            axes += [parameter(f"{prefix}.{key}", (index, key), key) for key in item.changes]
            if IMPORTS not in item.changes:
                axes.append(Axis(f"{prefix}.over", (index, "over"), 0, limits.DAYS, meaning="days to fade in"))
            day = "time" if isinstance(item, At) else "after"
            axes.append(Axis(f"{prefix}.{day}", (index, day), 0, limits.DAYS, meaning="first day"))
            if isinstance(item, When):
                crossing = "rises_above" if item.direction > 0 else "falls_below"
                axes.append(Axis(f"{prefix}.{crossing}", (index, LEVEL), -math.inf, math.inf))
    return {axis.name: axis for axis in axes}


def _scale_of(table: Follow, values: Axis) -> Axis:
    """The scales that keep every row within the range of its parameter."""
    rows = [row for row in (min(table.values), max(table.values)) if row]

    def within_rounding(scale: float) -> float:
        fits = all(values.low <= table.offset + scale * row <= values.high for row in rows)
        return scale if fits else scale + 1e-9 * (table.scale - scale)

    ends = [sorted((bound - table.offset) / row for bound in (values.low, values.high)) for row in rows]
    low = max([-limits.PARAMETER, *(low for low, _ in ends)])
    high = min([limits.PARAMETER, *(high for _, high in ends)])
    advice = f"Beyond that, a row takes {table.parameter} out of its range."
    return Axis(values.name, values.slot, within_rounding(low), within_rounding(high), advice)


def with_values(model: Model, setting: Setting, values: Mapping[Slot, Any]) -> tuple[Model, Setting]:
    """The model and setting of one scenario, but for the numbers of networks: those vary only in a plan."""
    values = _in_wholes(values, model, setting)
    interventions = []
    for index, item in enumerate(setting.interventions):
        if isinstance(item, Follow):
            interventions.append(item._with(scale=values.get((index, SCALE), item.scale)))
            continue
        fields: dict[str, object] = {
            key: values[index, key] for key in ("time", "after", "over") if (index, key) in values
        }
        if isinstance(item, When) and (index, LEVEL) in values:
            fields["rises_above" if item.direction > 0 else "falls_below"] = values[index, LEVEL]
        changes = {key: values.get((index, key), value) for key, value in item.changes.items()}
        interventions.append(item._with(changes=changes, **fields))
    changed = model.replace(**{name: values[name] for name in model.describe() if name in values})
    return as_cautious_as(model, changed), dataclasses.replace(
        setting,
        population=values.get("population", setting.population),
        initial={name: values.get(("initial", name), count) for name, count in setting.initial.items()},
        interventions=tuple(interventions),
    )


def _in_wholes(values: Mapping[Slot, float], model: Model, setting: Setting) -> dict[Slot, Any]:
    wholes: dict[Slot, Any] = {slot: value for slot, value in values.items() if not isinstance(slot, Part)}
    for slot, value in values.items():
        if isinstance(slot, Part):
            labels, old = (
                labels_of_parts(slot.whole, setting),
                wholes.get(slot.whole, _given(slot.whole, model, setting)),
            )
            if not isinstance(old, Named):
                old = dict(zip(labels, in_order("", old, labels).tolist(), strict=True))
            wholes[slot.whole] = Named({**old, labels[slot.number]: value})
    return wholes
