"""Works out a scenario's people and parameters, in the order that the format lays down."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, nearest, shown
from ..base.groups import split_name
from ..engines.layouts import layout_of
from ..files.document import TRUTH, Node
from ..models import Model, Parameter
from ..models.parameters import CONTACTS, DRIFT, OF_IMPORTS
from ..setting.people import check_initial, check_population, check_room
from ..setting.population import Population
from .expressions import Calculator, Value
from .meta import Meta


class Values:
    """What its methods return is the first sample. Values that are random gather in `draws`, named as in a sweep.

    Values by group are dicts.
    """

    def __init__(self, meta: Meta, population: Population | None) -> None:
        self.meta, self.known, self.population = meta, meta.preset.parameters, population
        self.groups = population.groups if population else ()
        self.calculator = Calculator(meta.seed, meta.samples)
        self.calculator.names |= {name: value for name, value in self.known.items() if not isinstance(value, str)}
        self.draws: dict[str, np.ndarray] = {}
        self.helpers: dict[str, Node] = {}

    def people(self, section: Node, entries: dict[str, Node]) -> tuple[float | Population, dict[str, Any]]:
        _refuse_undone_parts(entries)
        places = self.meta.preset.model._starting_places()
        taken = {places.get(whole := split_name(name)[0], whole) for name in entries}
        counts: dict[str, Value] = {
            name: count for name, count in self.meta.preset.initial.items() if name not in taken
        } | ({"N": self.population.total} if self.population else {})
        if "N" not in entries | counts:
            raise section.error("the population is missing. Under `initial:`, give `N: 67_000_000` or the like.")
        self.calculator.names |= counts
        for key, node in sorted(entries.items(), key=lambda entry: entry[0] != "N"):
            with node.blamed():
                name = split_name(key)[0]
                if key != "N" and name not in places:
                    raise InputError(f"nobody can start in {shown(key)}. {choices(name, ['N', *places])}")
                if name != key and not isinstance(counts.get(name, {}), dict):
                    raise InputError(f"{name} is one number, spread over the groups: give all of it by group.")
                count = (
                    self._count("N", node) if key == "N" else self._by_group(key, node, self._count, counts.get(name))
                )
                counts[name] = self.calculator.names[name] = count
        population = counts.pop("N")
        initial = {name: self.first(f"initial.{name}", count) for name, count in counts.items()}
        with section.blamed():
            if self.population is None:
                placed, room = np.broadcast_arrays(np.atleast_1d(sum(counts.values())), population)
                check_room(placed[np.argmax(placed / room)], room[np.argmax(placed / room)])
                return self.first("population", population), initial
            if np.ndim(population):
                raise InputError("N cannot be random where people are in groups: give a number, or leave it out.")
            self.population = self.population.scaled(population) if "N" in entries else self.population
            check_initial(self.meta.preset.model, initial, self.population, self.meta.engine == "agents")
        return self.population, initial

    def model(self, section: Node, entries: dict[str, Node]) -> Model:
        assigned = self.assign(entries, on_day_0=True)
        values = {name: self.first(name, value) for name, value in assigned.items()}
        with section.blamed():
            model = self.meta.preset.model.replace(**values)
            if self.population:
                check_population(model, self.population, self.meta.engine == "agents")
            else:
                model._check_together(model.parameters | self.draws)
            self.reported(model)
        return model

    def unused_helpers(self) -> str | None:
        notes = []
        for name, node in self.helpers.items():
            if name not in self.calculator.used:
                if name in (*OF_IMPORTS, "over"):  # older files may have helpers of these names
                    notes.append(f"{shown(name)} ({node.place}; put it beside `parameters:`, in an intervention)")
                    continue
                guess = nearest(name, self.known)
                notes.append(f"{shown(name)} ({node.place}{f'; did you mean {guess!r}?' if guess else ''})")
        listed = ", ".join(notes[:10]) + (f" and {len(notes) - 10} more" if len(notes) > 10 else "")
        return f"These names are not parameters, and nothing uses them: {listed}." if notes else None

    def reported(self, model: Model) -> Collection[str]:
        return layout_of(model, self.meta.engine == "agents", self.population).columns

    def assign(self, entries: dict[str, Node], on_day_0: bool = False) -> dict[str, Value]:
        """Gives each name its value, top to bottom, and returns those of the parameters."""
        _refuse_undone_parts(entries)
        parameters: dict[str, Value] = {}
        for key, node in entries.items():
            with node.blamed():
                name = split_name(key)[0]
                about = self.meta.preset.model.describe().get(name)
                if name == "N":
                    raise InputError("the population is no parameter: give it under `initial:`.")
                if key == DRIFT or (key == CONTACTS and isinstance(node.content, dict)):
                    raise InputError("it is no parameter: put it beside `parameters:`, in an intervention.")
                if about is None or name not in self.known:
                    self.helpers.setdefault(key, node)
                    self.calculator.names[key] = self._helper(key, node.text())
                elif not about.options:
                    before = parameters.get(name, self.known[name] if on_day_0 else None)
                    value = self._by_group(key, node, functools.partial(self._parameter, about), before)
                    parameters[name] = self.calculator.names[name] = value
                elif on_day_0:
                    parameters[key] = checks.keyword(key, node.text(), about.options)
                else:
                    raise InputError(
                        "it is the form of the model and cannot change in a run: set it under `parameters:`."
                    )
        return parameters

    def _by_group(self, key: str, node: Node, read: Callable[[str, Node], Value], before: Value) -> Value:
        """One value, a list or a mapping of them, or, where the key names a group, its part of what was `before`."""
        name, group = split_name(key)
        if group is None and not isinstance(node.content, (list, dict)):
            return read(key, node)
        if not self.groups:
            raise InputError("give one value, or put people in groups with a `population` section.")
        if group is not None:
            others = (
                before if isinstance(before, dict) else {} if before is None else dict.fromkeys(self.groups, before)
            )
            return {**others, checks.one_of("the group", group, self.groups): read(key, node)}
        if isinstance(node.content, list) and len(node.content) != len(self.groups):
            raise InputError(f"it has {len(node.content)} values for {len(self.groups)} groups: give one for each.")
        parts = (
            node.entries(self.groups)
            if isinstance(node.content, dict)
            else dict(zip(self.groups, node.items(), strict=True))
        )
        values = {}
        for label, part in parts.items():
            with part.blamed():
                values[label] = read(f"{name}[{label}]", part)
        return values

    def _parameter(self, about: Parameter, name: str, node: Node) -> Value:
        return self.number(name, node.text(), about.low, about.high, about.advice)

    def _count(self, name: str, node: Node) -> Value:
        agents = self.meta.engine == "agents"
        low, high = (1 if name == "N" else 0), (limits.AGENTS if agents else limits.POPULATION)
        count = self.number(name, node.text(), low, high)
        for fraction in np.extract(agents & (np.asarray(count) % 1 != 0), count)[:1]:
            checks.whole(name, fraction, low, high)
        return count

    def _helper(self, name: str, text: str) -> Value:
        if text.lower() in TRUTH:
            return float(TRUTH[text.lower()])
        if name in ("notify", "closure"):
            raise InputError(f"this model has no parameter {name}. {choices(name, self.known)}")
        return self.calculator.value(text)

    def number(self, name: str, text: str, low: float, high: float = math.inf, advice: str = "") -> Value:
        return self.within(name, self.calculator.value(text), low, high, advice)

    def within(self, name: str, value: Value, low: float, high: float, advice: str = "") -> Value:
        if np.ndim(value):
            advice = f"It was drawn with seed {self.meta.seed}: use a draw that stays in range. {advice}"
        for extreme in (np.min(value), np.max(value)):
            checks.number(name, extreme, low, high, advice)
        return value

    def first(self, name: str, value: Value) -> Any:
        if isinstance(value, dict):
            return {label: self.first(f"{name}[{label}]", part) for label, part in value.items()}
        if np.ndim(value):
            self.draws[name] = value
            return float(value[0])
        return value if isinstance(value, str) else float(value)


def _refuse_undone_parts(entries: dict[str, Node]) -> None:
    parts: dict[str, str] = {}
    for key, node in entries.items():
        if key in parts:
            raise node.error(f"it would undo {parts[key]}, which stands above it: put it first.")
        parts[split_name(key)[0]] = key
