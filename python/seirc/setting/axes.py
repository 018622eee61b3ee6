"""The numbers of a run that a sweep, a sensitivity analysis or a fit can vary, found by name."""

from __future__ import annotations

import collections
import dataclasses
import math
from collections.abc import Hashable, Mapping

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, shown
from ..models import Model
from .interventions import At, When
from .setting import Setting

# A slot is a parameter's name, "population", ("initial", name), or (intervention's index, field or parameter).
Slot = Hashable
LEVEL = "its level"  # the field of a threshold, spelt so that no parameter can be named alike


@dataclasses.dataclass(frozen=True)
class Axis:
    name: str
    slot: Slot
    low: float
    high: float
    advice: str = ""

    @property
    def is_day(self) -> bool:
        return names_a_day(self.name)

    @property
    def counts_people(self) -> bool:
        return self.slot == "population" or (isinstance(self.slot, tuple) and self.slot[0] == "initial")

    def checked(self, values: object, setting: Setting, agents: bool = False) -> np.ndarray:
        """The values as a list of numbers in range. Those of a day may be dates."""
        if isinstance(values, range) and len(values) > limits.SCENARIOS:
            raise InputError(f"{self.name}={values} has more than {limits.SCENARIOS:,} values: give fewer.")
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
    known = _axes_among(model, setting, names)
    for name in names:
        if name in model.describe() and name not in known:
            raise InputError(f"{argument} names {name}, which is the form of the model and no number: run each form.")
        if name not in known:
            every = _axes_among(model, setting, None)
            raise InputError(f"{argument} names {shown(name)}, which cannot be varied. {choices(name, every)}")
    axes = [known[name] for name in names]
    if len({axis.slot for axis in axes}) < len(axes):
        raise InputError(f"{argument} names one number twice, in {shown(names)}: keep one of its names.")
    return axes


def _axes_among(model: Model, setting: Setting, names: list[str] | None) -> dict[str, Axis]:
    """Every axis, but for those of interventions that `names` do not mention: there may be very many."""
    owners = names and {str(name).rpartition(".")[0] for name in names}

    def parameter(name: str, slot: Slot, key: str) -> Axis:
        about = model.describe()[key]
        return Axis(name, slot, about.low, about.high, about.advice)

    axes = [parameter(name, name, name) for name in model._numeric()]
    axes.append(Axis("population", "population", 1 / limits.POPULATION, limits.POPULATION))
    axes += [Axis(f"initial.{name}", ("initial", name), 0, limits.POPULATION) for name in setting.initial]
    uses = collections.Counter(["initial", *(item.name for item in setting.interventions)])
    for index, item in enumerate(setting.interventions):
        own_name = [item.name] if item.name and uses[item.name] == 1 else []
        for prefix in (*own_name, f"interventions[{index}]"):
            if owners and prefix not in owners:
                continue
            axes += [parameter(f"{prefix}.{key}", (index, key), key) for key in item.changes]
            day = "time" if isinstance(item, At) else "after"
            axes.append(Axis(f"{prefix}.{day}", (index, day), 0, limits.DAYS))
            if isinstance(item, When):
                crossing = "rises_above" if item.direction > 0 else "falls_below"
                axes.append(Axis(f"{prefix}.{crossing}", (index, LEVEL), -math.inf, math.inf))
    return {axis.name: axis for axis in axes}


def with_values(model: Model, setting: Setting, values: Mapping[Slot, float]) -> tuple[Model, Setting]:
    """The model and setting of one scenario."""
    interventions = []
    for index, item in enumerate(setting.interventions):
        fields: dict[str, object] = {key: values[index, key] for key in ("time", "after") if (index, key) in values}
        if isinstance(item, When) and (index, LEVEL) in values:
            fields["rises_above" if item.direction > 0 else "falls_below"] = values[index, LEVEL]
        changes = {key: values.get((index, key), value) for key, value in item.changes.items()}
        interventions.append(item._with(changes=changes, **fields))
    return model.replace(**{name: values[name] for name in model.describe() if name in values}), dataclasses.replace(
        setting,
        population=values.get("population", setting.population),
        initial={name: values.get(("initial", name), count) for name, count in setting.initial.items()},
        interventions=tuple(interventions),
    )
