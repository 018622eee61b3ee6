"""The run-time form of a model: the tables that both engines run. cpp/models/form.hpp explains each."""

from __future__ import annotations

import dataclasses
import enum
import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..base import core
from .graphs import reached

NONE = -1
_OPERATIONS = "constant input sum checked pooled + - * / ** min max exp log sqrt share".split()  # noqa: SIM905
_CODES = {name: code for code, name in enumerate(_OPERATIONS)}
_TINY = 1e-300

Pairs = tuple[tuple[int, int], ...]
Weights = Mapping[int, int]  # a result for each state


class Role(enum.IntFlag):
    SUSCEPTIBLE = 1
    EXPOSED = 2
    INFECTIOUS = 4
    ISOLATED = 8


class Move(NamedTuple):
    source: int
    target: int
    rate: int
    factor: int = NONE
    by: int = NONE
    total: int = NONE
    tracing: int = NONE
    tally: int = NONE
    tally_change: int = 0


class Reach(NamedTuple):
    moves: Pairs
    infectees: int
    infector: int
    strangers: int
    total: int


class Arithmetic:
    """A table of operations, in which none is repeated. Each method returns the index of a result."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self.parameters = list(parameters)
        self.operations: dict[tuple[int, int, int, float], int] = {}
        self.sums: dict[Pairs, int] = {}
        self.inputs = {name: place for place, name in enumerate(["N", *parameters])}
        self.zero, self.one = self.constant(0), self.constant(1)

    def constant(self, number: float) -> int:
        return self._add("constant", 0, 0, float(number))

    def input(self, name: str) -> int:
        return self._add("input", self.inputs[name])

    def apply(self, operation: str, first: int, *others: int) -> int:
        """With several operands, from the left."""
        if operation in ("exp", "log", "sqrt"):
            return self._add(operation, first, first)
        for other in others:
            if operation == "*" and first == self.one:
                first = other
            elif operation not in ("*", "/") or other != self.one:
                first = self._add(operation, first, other)
        return first

    def checked(self, result: int, culprit: int, high: float) -> int:
        return self._add("checked", result, culprit, high)

    def sum_of(self, weights: Weights) -> int:
        """The index of a sum of states, which is no result."""
        return self.sums.setdefault(tuple(sorted(weights.items())), len(self.sums))

    def weighted(self, weights: Weights) -> int:
        return self._add("sum", self.sum_of(weights)) if weights else self.zero

    def count(self, states: Iterable[int]) -> int:
        return self.in_all_groups(self.weighted(dict.fromkeys(states, self.one)))

    def in_all_groups(self, result: int) -> int:
        """Added up over the groups. A solver's error can take it below zero, where a rate may have no value."""
        return self.at_least_zero(self._add("pooled", result, result))

    def at_least_zero(self, result: int) -> int:
        return self.apply("max", result, self.zero)

    def infections_per_case(self, infections: Iterable[tuple[Weights, Weights]], cases: Iterable[int]) -> int:
        """From the weights of those at risk, and of their infectors, who are all among the cases.

        With no cases, it is what one would cause in the first state that infects.
        """
        tiny = self.constant(_TINY)
        people = self.apply("+", self.weighted(dict.fromkeys(cases, self.one)), tiny)
        parts = []
        for at_risk, infectors in infections:
            top = self.apply("max", *dict.fromkeys(infectors.values()), tiny)
            scaled = self.apply("*", self.weighted(infectors), self.apply("/", self.one, top))
            first = self.apply("*", tiny, self.apply("/", infectors[min(infectors)], top))
            per_head = self.apply("/", top, self.input("N"))
            exposure = self.weighted({state: self.apply("*", weight, per_head) for state, weight in at_risk.items()})
            parts.append(self.apply("*", exposure, self.apply("share", self.apply("+", scaled, first), people)))
        return self.apply("+", *parts or [self.zero])

    def _add(self, operation: str, a: int, b: int = 0, number: float = 0.0) -> int:
        return self.operations.setdefault((_CODES[operation], a, b, number), len(self.operations))


@dataclasses.dataclass(eq=False)
class Form:
    """The people's states come first, then the running totals from `infections` on, and last `Rt`."""

    states: list[str]  # one that is not reported has the empty name
    roles: list[int]
    arithmetic: Arithmetic
    moves: list[Move]
    infections_per_case: int
    removal: int
    tracings: list[tuple[Reach, ...]] = dataclasses.field(default_factory=list)
    participation: tuple[int, Pairs, Pairs] = (NONE, (), ())

    @functools.cached_property
    def compiled(self) -> core.Form:
        return core.Form(
            self.roles,
            self.states.index("infections"),
            list(self.arithmetic.operations),
            list(self.arithmetic.sums),
            self.moves,
            self.tracings,
            self.infections_per_case,
            self.removal,
            *self.participation,
        )

    def reached_from_first(self) -> set[int]:
        """The states of the compartments that someone who starts in the first can come to."""
        steps = {move[:2] for move in self.moves} | {*self.participation[1], *self.participation[2]}
        found = reached({0}, steps.union(*(reach.moves for tracing in self.tracings for reach in tracing)))
        compartments = {self._compartments[state] for state in found}
        return {state for state, name in enumerate(self._compartments) if name in compartments}

    def phases_of(self, state: int) -> list[int]:
        """All the states of a state's compartment."""
        return [other for other, name in enumerate(self._compartments) if name == self._compartments[state]]

    @functools.cached_property
    def _compartments(self) -> list[str]:
        return [name.partition("#")[0] for name in self.states]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}
