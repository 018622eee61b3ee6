"""Compartments as states: a stage with a shape has one for each of its phases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .declaration import Declaration
from .names import Names
from .vocabulary import Flow, Statement


class Step(NamedTuple):
    source: int
    target: int
    speed: int = 1  # the factor on its rate
    completes: bool = True  # or else it only advances the phase, and neither counts nor traces


class States:
    """Layer by layer, so that a flow between layers moves a run of neighbours, which the core does as vectors."""

    def __init__(self, declaration: Declaration, names: Names) -> None:
        self._names = names
        self.labels: list[str] = []
        self.places: dict[str, range] = {}  # of each compartment and each total
        for layer in declaration.layers or [""]:
            for stage in declaration.stages:
                name, phases = names.compartment(stage, layer), declaration.shapes.get(stage, 1)
                self._add(name, [name] if phases == 1 else [f"{name}#{phase + 1}" for phase in range(phases)])
        self.people = len(self.labels)
        for total in names.totals:
            self._add(total, [total])

    def of(self, members: Iterable[str]) -> list[int]:
        return [state for member in members for state in self.places[member]]

    def steps(self, statement: Statement) -> Iterator[Step]:
        for source, target in self._names.moves_of(statement):
            phases, arrivals = self.places[source], self.places[target]
            if self._names.parts[source][0] == self._names.parts[target][0]:
                yield from map(Step, phases, arrivals)
            elif isinstance(statement, Flow) and not statement.any_phase:
                yield from (Step(phase, phase + 1, len(phases), completes=False) for phase in phases[:-1])
                yield Step(phases[-1], arrivals[0], len(phases))
            else:
                yield from (Step(phase, arrivals[0]) for phase in phases)

    def _add(self, name: str, labels: list[str]) -> None:
        self.places[name] = range(len(self.labels), len(self.labels) + len(labels))
        self.labels += labels
