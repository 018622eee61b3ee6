"""A scenario's interventions. Those at set times are worked out in order of time, and then the conditional ones."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..base import limits
from ..base.errors import InputError
from ..files.document import Node
from ..models import Model
from ..models.parameters import ABOUT_DRIFT, DRIFT
from ..setting.interventions import CONTACTS, At, When
from ..setting.regimes import after
from .expressions import Linear, Value
from .meta import read_day
from .values import Values

_DIRECTIONS = {"up": 1.0, "down": -1.0}
_CHANGES = ("parameters", CONTACTS, DRIFT)
_TIMED_KEYS = ("time", "name", *_CHANGES)
_CONDITIONAL_KEYS = ("condition", "direction", "after", "once", "name", *_CHANGES)


def read_interventions(values: Values, nodes: list[Node], model: Model) -> list[At | When]:
    timed, conditional = [], []
    for node in nodes:
        entries = node.entries(dict.fromkeys(_TIMED_KEYS + _CONDITIONAL_KEYS))
        if ("time" in entries) == ("condition" in entries) or entries.keys().isdisjoint(_CHANGES):
            raise node.error(
                "an intervention needs `parameters` or `contacts`, and exactly one of `time` and `condition`."
            )
        if "time" in entries:
            timed.append((_day(values, "time", node.entries(_TIMED_KEYS)["time"]), entries))
        else:
            conditional.append(entries)
    built: list[At | When] = []
    in_force = model._values_in(values.groups)
    timed.sort(key=lambda pair: np.median(pair[0]))
    for index, (day, entries) in enumerate(timed):
        changes = _changes(values, entries)
        built.append(At(name=_name(entries), **_firsts(values, len(built), {"time": day, **changes})))
        in_force = after(in_force, built[-1].changes, values.groups)
        if index + 1 == len(timed) or np.median(timed[index + 1][0]) > np.median(day):
            with entries.get("parameters", entries["time"]).blamed():
                model._check_in_groups(in_force, values.groups)
    for entries in conditional:
        built += _conditional(values, entries, model, len(built))
    return built


def _conditional(values: Values, entries: dict[str, Node], model: Model, index: int) -> list[When]:
    reported = values.reported(model)
    with entries["condition"].blamed():
        condition = values.calculator.value(entries["condition"].text(), reported)
        if not isinstance(condition, Linear) or any(np.ndim(weight) for weight in condition.weights.values()):
            raise InputError("a condition needs x[...] with weights that are not random, as in x[IU] - 40000.")
    direction = 1.0
    if "direction" in entries:
        with entries["direction"].blamed():
            text = entries["direction"].text()
            direction = _DIRECTIONS.get(text.lower()) or values.calculator.value(text)
            if np.ndim(direction):
                raise InputError("it cannot be random: give 1 for upward, -1 for downward, or 0 for both.")
    once = "once" in entries and entries["once"].truth()
    fields = {"after": _day(values, "after", entries["after"]) if "after" in entries else 0.0}
    fields |= _changes(values, entries)
    weights = {name: float(weight) for name, weight in condition.weights.items()}
    quantity: Any = next(iter(weights)) if list(weights.values()) == [1] else weights
    crossings = ["rises_above"] * int(direction >= 0) + ["falls_below"] * int(direction <= 0)
    with entries["condition"].blamed():
        return [
            When(
                quantity,
                once=once,
                name=_name(entries),
                **_firsts(values, place, {key: 0 - condition.constant, **fields}),
            )
            for place, key in enumerate(crossings, index)
        ]


def _changes(values: Values, entries: dict[str, Node]) -> dict[str, Value]:
    changes = values.assign(entries["parameters"].entries()) if "parameters" in entries else {}
    if DRIFT in entries:
        with entries[DRIFT].blamed():
            changes[DRIFT] = values.number(DRIFT, entries[DRIFT].text(), ABOUT_DRIFT.low, ABOUT_DRIFT.high)
    if CONTACTS not in entries:
        return changes
    if values.population is None or not entries[CONTACTS].entries():
        raise entries[CONTACTS].error("it needs a `population` section, and factors such as `school: 0`.")
    changes[CONTACTS] = {}
    for name, node in entries[CONTACTS].entries(values.population.settings).items():
        with node.blamed():
            changes[CONTACTS][name] = values.number(name, node.text(), 0, limits.PARAMETER)
    return changes


def _day(values: Values, name: str, node: Node) -> Value:
    """Days since the run's first time."""
    with node.blamed():
        day = read_day(name, node, values.meta.start, values.calculator.value)
        return np.maximum(
            values.within(name, day, 0 if name == "after" else values.meta.t0, limits.DAYS) - values.meta.t0, 0
        )


def _firsts(values: Values, index: int, fields: dict[str, Value]) -> dict[str, Any]:
    return {name: values.first(f"interventions[{index}].{name}", value) for name, value in fields.items()}


def _name(entries: dict[str, Node]) -> str | None:
    return entries["name"].text() if "name" in entries and entries["name"].content is not None else None
