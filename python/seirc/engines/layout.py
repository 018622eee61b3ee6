"""Where the compiled core keeps each thing that a model reports."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Mapping

from ..base import core
from ..base.errors import InputError, choices, shown
from ..models import Model
from ..results.output import Columns


@dataclasses.dataclass(frozen=True)
class Layout:
    key: str
    parameters: list[str]
    states: list[str]  # every equation; padding has the empty name
    reported: int  # how many of them come before the links
    columns: Columns
    alarms: dict[str, dict[str, float]]  # weighted sums that should not go below zero, by what to say if they do

    def readout(self, weights: Mapping[str, float], argument: str) -> list[tuple[int, float]]:
        """A weighted sum of names, as one of states."""
        by_state: dict[int, float] = {}
        for name, weight in weights.items():
            if name not in self.columns:
                raise InputError(
                    f"{argument} names {shown(name)}, which is not reported. {choices(name, self.columns)}"
                )
            for state in self.columns[name]:
                by_state[state] = by_state.get(state, 0.0) + weight
        return [(state, weight) for state, weight in by_state.items() if weight]

    @functools.cached_property
    def cases(self) -> frozenset[int]:
        return frozenset(self.columns["exposed"] + self.columns["infectious"])

    @functools.cached_property
    def alarm_readouts(self) -> list[list[tuple[int, float]]]:
        return [self.readout(weights, "alarms") for weights in self.alarms.values()]

    def selection(self, keep: list[str] | None) -> tuple[list[tuple[int, ...]], Columns]:
        """The sums of states to store so as to offer these names, or all; and each name's rows among them."""
        if keep is not None:
            return [self.columns[name] for name in keep], {name: (row,) for row, name in enumerate(keep)}
        return self._everything

    @functools.cached_property
    def _everything(self) -> tuple[list[tuple[int, ...]], Columns]:
        states = sorted({state for column in self.columns.values() for state in column})
        rows = {name: tuple(map(states.index, column)) for name, column in self.columns.items()}
        return [(state,) for state in states], rows


def layout_of(model: Model, agents: bool = False) -> Layout:
    return _layout(type(model), model._core_key(agents))  # type: ignore[arg-type]  # a class is hashable


@functools.cache
def _layout(model: type[Model], key: str) -> Layout:
    parameters, states, reported = core.describe(key)
    groups = model._groups(states[:reported])
    columns = {name: tuple(map(states.index, members)) for name, members in groups.items()}
    return Layout(key, parameters, states, reported, columns, model._alarms(states))


_INSTRUCTION_SETS = tuple(core.instruction_sets())


def instruction_sets() -> tuple[str, ...]:
    """The vector instructions that this CPU offers the equations, narrowest first.

    The widest is used, unless the environment variable `SEIRC_ISA` names another.
    """
    return _INSTRUCTION_SETS


def chosen_instruction_set() -> str:
    chosen = os.environ.get("SEIRC_ISA") or _INSTRUCTION_SETS[-1]
    if chosen not in _INSTRUCTION_SETS:
        raise InputError(
            f"SEIRC_ISA={shown(chosen)} is not available on this CPU. {choices(chosen, _INSTRUCTION_SETS)}"
        )
    return chosen
