"""Works out a scenario's people, parameters and interventions, in the order that the format lays down."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, choices, nearest, shown
from ..engines.layout import layout_of
from ..files.document import Node
from ..models import Model
from ..setting.interventions import At, When
from ..setting.setting import check_room
from .expressions import Calculator, Linear, Value
from .meta import Meta, read_day

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_DIRECTIONS = {"up": 1.0, "down": -1.0}
_TIMED_KEYS, _CONDITIONAL_KEYS = (
    ("time", "name", "parameters"),
    ("condition", "direction", "after", "once", "name", "parameters"),
)


class Values:
    """What its methods return is the first sample. Values that are random gather in `draws`, named as in a sweep."""

    def __init__(self, meta: Meta) -> None:
        self.meta, self.known = meta, meta.preset.parameters
        self.calculator = Calculator(meta.seed, meta.samples)
        self.calculator.names |= {name: value for name, value in self.known.items() if not isinstance(value, str)}
        self.draws: dict[str, np.ndarray] = {}
        self.helpers: dict[str, Node] = {}

    def people(self, section: Node, entries: dict[str, Node]) -> tuple[float, dict[str, float]]:
        places, agents = self.meta.preset.model._starting_places(), self.meta.engine == "agents"
        taken = {places.get(name, name) for name in entries}
        counts: dict[str, Value] = {
            name: count for name, count in self.meta.preset.initial.items() if name not in taken
        }
        if "N" not in entries | counts:
            raise section.error("the population is missing. Under `initial:`, give `N: 67_000_000` or the like.")
        self.calculator.names |= counts
        for name, node in sorted(entries.items(), key=lambda entry: entry[0] != "N"):
            with node.blamed():
                if name != "N" and name not in places:
                    raise InputError(f"nobody can start in {shown(name)}. {choices(name, ['N', *places])}")
                low, high = (1 if name == "N" else 0), (limits.AGENTS if agents else limits.POPULATION)
                count = counts[name] = self.calculator.names[name] = self._number(name, node.text(), low, high)
                for fraction in np.extract(agents & (np.asarray(count) % 1 != 0), count)[:1]:
                    checks.whole(name, fraction, low, high)
        population = counts.pop("N")
        with section.blamed():
            placed, room = np.broadcast_arrays(np.atleast_1d(sum(counts.values())), population)
            check_room(placed[np.argmax(placed / room)], room[np.argmax(placed / room)])
        return self._first("population", population), {
            name: self._first(f"initial.{name}", count) for name, count in counts.items()
        }

    def model(self, section: Node, entries: dict[str, Node]) -> Model:
        values = {name: self._first(name, value) for name, value in self._assign(entries, forms=True).items()}
        with section.blamed():
            model = self.meta.preset.model.replace(**values)
            model._check_together(model.parameters | self.draws)
            layout_of(model, self.meta.engine == "agents")
        return model

    def interventions(self, nodes: list[Node], model: Model) -> list[At | When]:
        timed, conditional = [], []
        for node in nodes:
            entries = node.entries(dict.fromkeys(_TIMED_KEYS + _CONDITIONAL_KEYS))
            if ("time" in entries) == ("condition" in entries) or "parameters" not in entries:
                raise node.error("an intervention needs `parameters`, and exactly one of `time` and `condition`.")
            if "time" in entries:
                timed.append((self._day("time", node.entries(_TIMED_KEYS)["time"]), entries))
            else:
                conditional.append(entries)
        built: list[At | When] = []
        in_force = model.parameters
        timed.sort(key=lambda pair: np.median(pair[0]))
        for index, (day, entries) in enumerate(timed):
            changes = self._assign(entries["parameters"].entries())
            built.append(At(name=_name(entries), **self._firsts(len(built), {"time": day, **changes})))
            in_force |= built[-1].changes
            if index + 1 == len(timed) or np.median(timed[index + 1][0]) > np.median(day):
                with entries["parameters"].blamed():
                    model._check_together(in_force)
        for entries in conditional:
            built += self._conditional(entries, model, len(built))
        return built

    def unused_helpers(self) -> str | None:
        notes = []
        for name, node in self.helpers.items():
            if name not in self.calculator.used:
                guess = nearest(name, self.known)
                notes.append(f"{shown(name)} ({node.place}{f'; did you mean {guess!r}?' if guess else ''})")
        listed = ", ".join(notes[:10]) + (f" and {len(notes) - 10} more" if len(notes) > 10 else "")
        return f"These names are not parameters, and nothing uses them: {listed}." if notes else None

    def _conditional(self, entries: dict[str, Node], model: Model, index: int) -> list[When]:
        reported = layout_of(model, self.meta.engine == "agents").columns
        with entries["condition"].blamed():
            condition = self.calculator.value(entries["condition"].text(), reported)
            if not isinstance(condition, Linear) or any(np.ndim(weight) for weight in condition.weights.values()):
                raise InputError("a condition needs x[...] with weights that are not random, as in x[IU] - 40000.")
        direction = 1.0
        if "direction" in entries:
            with entries["direction"].blamed():
                text = entries["direction"].text()
                direction = _DIRECTIONS.get(text.lower()) or self.calculator.value(text)
                if np.ndim(direction):
                    raise InputError("it cannot be random: give 1 for upward, -1 for downward, or 0 for both.")
        once = "once" in entries and _TRUTH.get(entries["once"].text().lower())
        if once is None:
            raise entries["once"].error(f"{shown(entries['once'].text())} is not a truth value: give true or false.")
        fields = {"after": self._day("after", entries["after"]) if "after" in entries else 0.0}
        fields |= self._assign(entries["parameters"].entries())
        weights = {name: float(weight) for name, weight in condition.weights.items()}
        quantity: Any = next(iter(weights)) if list(weights.values()) == [1] else weights
        crossings = ["rises_above"] * int(direction >= 0) + ["falls_below"] * int(direction <= 0)
        with entries["condition"].blamed():
            return [
                When(
                    quantity,
                    once=once,
                    name=_name(entries),
                    **self._firsts(place, {key: 0 - condition.constant, **fields}),
                )
                for place, key in enumerate(crossings, index)
            ]

    def _assign(self, entries: dict[str, Node], forms: bool = False) -> dict[str, Value]:
        """Gives each name its value, top to bottom, and returns those of the parameters."""
        parameters = {}
        for name, node in entries.items():
            with node.blamed():
                text, about = node.text(), self.meta.preset.model.describe().get(name)
                if name == "N":
                    raise InputError("the population is no parameter: give it under `initial:`.")
                if about is None or name not in self.known:
                    self.helpers.setdefault(name, node)
                    self.calculator.names[name] = self._helper(name, text)
                elif not about.options:
                    value = self._number(name, text, about.low, about.high, about.advice)
                    parameters[name] = self.calculator.names[name] = value
                elif forms:
                    parameters[name] = checks.keyword(name, text, about.options)
                else:
                    raise InputError(
                        "it is the form of the model and cannot change in a run: set it under `parameters:`."
                    )
        return parameters

    def _helper(self, name: str, text: str) -> Value:
        if text.lower() in _TRUTH:
            return float(_TRUTH[text.lower()])
        if name in ("notify", "closure"):
            raise InputError(f"this model has no parameter {name}. {choices(name, self.known)}")
        return self.calculator.value(text)

    def _number(self, name: str, text: str, low: float, high: float = math.inf, advice: str = "") -> Value:
        return self._within(name, self.calculator.value(text), low, high, advice)

    def _within(self, name: str, value: Value, low: float, high: float, advice: str = "") -> Value:
        if np.ndim(value):
            advice = f"It was drawn with seed {self.meta.seed}: use a draw that stays in range. {advice}"
        for extreme in (np.min(value), np.max(value)):
            checks.number(name, extreme, low, high, advice)
        return value

    def _day(self, name: str, node: Node) -> Value:
        """Days since the run's first time."""
        with node.blamed():
            day = read_day(name, node, self.meta.start, self.calculator.value)
            return np.maximum(
                self._within(name, day, 0 if name == "after" else self.meta.t0, limits.DAYS) - self.meta.t0, 0
            )

    def _first(self, name: str, value: Value) -> Any:
        if np.ndim(value):
            self.draws[name] = value
            return float(value[0])
        return value if isinstance(value, str) else float(value)

    def _firsts(self, index: int, values: dict[str, Value]) -> dict[str, Any]:
        return {name: self._first(f"interventions[{index}].{name}", value) for name, value in values.items()}


def _name(entries: dict[str, Node]) -> str | None:
    return entries["name"].text() if "name" in entries and entries["name"].content is not None else None
