"""A declaration, read word by word. Only the text of its rates is parsed by code that the engines use too."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..models.declared.declaration import Declaration
from ..models.declared.formulas import Call, Formula, read_formula
from ..models.declared.vocabulary import Flow, Infection, Statement, listed, statements_of

_FUNCTIONS: dict[str, Any] = {
    "+": np.add,
    "-": lambda *operands: np.subtract(*operands) if len(operands) == 2 else -operands[0],
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "min": lambda *operands: functools.reduce(np.fmin, operands),
    "max": lambda *operands: functools.reduce(np.fmax, operands),
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
}


class State(NamedTuple):
    stage: str
    layer: str
    phase: int


class Moves(NamedTuple):
    """Of one statement, with an entry for each state that it moves people from."""

    sources: np.ndarray
    targets: np.ndarray
    speeds: np.ndarray
    complete: np.ndarray  # or else the move only advances a phase


def value_of(written: object, known: Mapping[str, Any]) -> np.ndarray:
    """One number, or one for each group."""

    def value(formula: Formula) -> Any:
        if isinstance(formula, Call):
            return _FUNCTIONS[formula.operation](*map(value, formula.operands))
        return known[formula] if isinstance(formula, str) else formula

    with np.errstate(all="ignore"):
        return np.asarray(value(read_formula("rate", written)), float)


class Reading:
    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration
        self._people: dict[str, list[int]] = {}
        self.states = [
            State(stage, layer, phase)
            for stage in declaration.stages
            for layer in declaration.layers or [""]
            for phase in range(self.phases(stage))
        ]
        self.labels = [
            f"{compartment(state)}#{state.phase + 1}" if self.phases(state.stage) > 1 else compartment(state)
            for state in self.states
        ]
        self.infections = [flow for flow in declaration.flows if isinstance(flow, Infection)]
        self.flows = [flow for flow in declaration.flows if isinstance(flow, Flow)]
        statements = [each for flow in declaration.flows for each in statements_of(flow)]
        self.totals = tuple(dict.fromkeys(["infections", *(each.total for each in statements if each.total)]))
        self.moves = {each: self._moves(each) for each in statements}
        self.susceptible = self._whole_stages(state for flow in self.infections for state in self.moves[flow].sources)

    def phases(self, stage: str) -> int:
        return self.declaration.shapes.get(stage, 1)

    def people(self, name: str) -> list[int]:
        """The states that a name means."""
        if name not in self._people:
            self._people[name] = [self.labels.index(label) for label in self.members(name)]
        return list(self._people[name])

    def members(self, name: str) -> list[str]:
        """The labels of states, and the totals, that a name adds up."""
        if name in self.declaration.reports:
            entries = self.declaration.reports[name]
            left_out = [label for entry in entries if entry.startswith("not ") for label in self.members(entry[4:])]
            meant = [label for entry in entries if not entry.startswith("not ") for label in self.members(entry)]
            return [label for label in dict.fromkeys(meant) if label not in left_out]
        if name in self.totals:
            return [name]
        named = [place for place, state in enumerate(self.states) if name in (*state[:2], compartment(state))]
        return [self.labels[place] for place in named or self._role(name)]

    @functools.cached_property
    def sums(self) -> dict[str, list[str]]:
        declaration = self.declaration
        names = ["susceptible", "exposed", "infectious", *declaration.reports, *declaration.stages, *declaration.layers]
        return {name: self.members(name) for name in [*names, *map(compartment, self.states), *self.totals]}

    @functools.cached_property
    def first_infectors(self) -> list[int]:
        """For each infection, the first state that causes it in the first layer that can."""
        layers = self.declaration.layers or ("",)
        causes = ([place for name in flow.by for place in self.people(name)] for flow in self.infections)
        return [min(places, key=lambda place: (layers.index(self.states[place].layer), place)) for places in causes]

    def relayered(self, layers: Mapping[str, str]) -> dict[str, str]:
        """From label to label, as people go from layer to layer."""
        label = dict(zip(self.states, self.labels, strict=True))
        return {label[old]: label[old._replace(layer=layers[old.layer])] for old in label if old.layer in layers}

    def _role(self, name: str) -> list[int]:
        infectious = self._whole_stages(
            state for flow in self.infections for by in flow.by for state in self.people(by)
        )
        if name != "exposed":
            return self.susceptible if name == "susceptible" else infectious
        ends, met = ({self.states[state].stage for state in states} for states in (infectious, self.susceptible))
        starts = {self.states[state].stage for flow in self.infections for state in self.moves[flow].targets}
        between = set(self.declaration.stages) - ends - (met - starts)
        steps = {
            (self.states[source].stage, self.states[target].stage)
            for statement, moves in self.moves.items()
            for source, target in zip(moves.sources, moves.targets, strict=True)
            if not isinstance(statement, Infection)
        }
        after, before = starts & between, set(ends)
        for _ in between:
            after |= {target for source, target in steps if source in after} & between
            before |= {source for source, target in steps if target in before} & between
        return [place for place, state in enumerate(self.states) if state.stage in after & before]

    def _whole_stages(self, states: Any) -> list[int]:
        stages = {self.states[state].stage for state in states}
        return [place for place, state in enumerate(self.states) if state.stage in stages]

    def _moves(self, statement: Statement) -> Moves:
        only = [state for name in listed(statement.only) for state in self.people(name)]
        named = self.states[self.people(statement.target)[0]]
        rows = []
        for source in self.people(statement.source):
            if only and source not in only:
                continue
            old = self.states[source]
            stage = old.stage if statement.target in self.declaration.layers else named.stage
            layer = old.layer if statement.target in self.declaration.stages else named.layer
            new, speed, complete = State(stage, layer, old.phase if stage == old.stage else 0), 1, True
            if stage != old.stage and isinstance(statement, Flow) and not statement.any_phase:
                speed = self.phases(old.stage)
                if old.phase + 1 < speed:
                    new, complete = old._replace(phase=old.phase + 1), False
            rows.append((source, self.states.index(new), speed, complete))
        return Moves(*map(np.array, zip(*rows, strict=True)))


def compartment(state: State) -> str:
    return f"{state.stage}_{state.layer}" if state.layer else state.stage
