"""Every rate, chance and limit of a declaration: what it may name, and which values it may take."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ...base import core, limits
from ...base.errors import InputError, abridged, choices, shown, within
from ...base.groups import written as in_brief
from ..form import NONE, Arithmetic
from .declaration import Declaration
from .formulas import Call, Formula, names_in, read_formula
from .names import Names
from .vocabulary import Flow, Infection, Rate, traces_of

_LARGEST_LIMIT = 1e300
_COUNTED_ALREADY = (
    " An Infection multiplies by the counts and divides by N itself, so beta * S * I / N is by={'I': 'beta'}."
)


@dataclasses.dataclass(frozen=True)
class Number:
    owner: object  # a flow, or the name of an argument
    role: str
    written: Rate
    formula: Formula
    high: float
    is_live: bool  # whether it reads counts

    def refusal(self, value: float | None, values: Mapping[str, Any]) -> str:
        used = [name for name in dict.fromkeys(names_in(self.formula)) if name in values]
        in_force = ", ".join(f"{name}={_written(values[name])}" for name in used)
        is_period = self.role == "infectious_period"  # whose formula is its inverse
        is_worked_out = value is not None and isinstance(self.written, str) and not is_period
        outcome = f"comes to {value:.6g}" if is_worked_out else "is out of range"
        needed = "a chance, from 0 to 1" if self.high == 1 else f"a finite number from 0 to {self.high:g}"
        return (
            f"In {abridged(self.owner)}: {self.role}={shown(self.written)} {outcome}"
            f"{f' with {in_force}' if in_force else ''}. It must be {'above 0' if is_period else needed}."
            f"{' Counts can be 0: bound a ratio with min() or max().' if self.is_live else ''}"
        )


class Numbers:
    """The same arithmetic in the same range is one entry, which names its first owner. The core blames by entry."""

    def __init__(self, declaration: Declaration, names: Names) -> None:
        self._names = names
        self.parameters = [name for name, about in declaration.parameters.items() if not about.options]
        self._allowed = dict.fromkeys([*self.parameters, "N"])
        self.entries: list[Number] = []
        self._places: dict[tuple[Formula, float, bool], int] = {}
        self._checks: dict[bool, tuple[core.Arithmetic, dict[int, int]]] = {}
        for flow in declaration.flows:
            with within(flow):
                for role, written, high in _numbers_of(flow):
                    self._add(flow, role, written, high, reads_counts=role == "rate")
        with within("limits"):
            _check_limited(declaration)
            for total, limit in declaration.limits.items():
                self._add("limits", total, limit, _LARGEST_LIMIT)
        if (period := declaration.infectious_period) is not None:
            self._add(declaration.name, "infectious_period", period, limits.RATE, inverted=True)

    def used(self) -> set[str]:
        return {name for number in self.entries for name in names_in(number.formula)}

    def rate(self, written: Rate) -> int:
        """The entry of a rate, a weight or a mean."""
        return self._places[read_formula("", written), limits.RATE, False]

    def chance(self, written: Rate) -> int:
        return self._places[read_formula("", written), 1, False]

    def limit(self, written: Rate) -> int:
        return self._places[read_formula("", written), _LARGEST_LIMIT, False]

    def removal(self, period: Rate) -> int:
        return self._places[read_formula("", period), limits.RATE, True]

    def work_out(self, place: int, arithmetic: Arithmetic, count: Callable[[str], int]) -> int:
        """Adds an entry and its check to a table. `count` gives the result for a name that is no input."""

        def result(formula: Formula) -> int:
            if isinstance(formula, str):
                return arithmetic.input(formula) if formula in arithmetic.inputs else count(formula)
            if not isinstance(formula, Call):
                return arithmetic.constant(formula)
            operands = [result(operand) for operand in formula.operands]
            negated = [arithmetic.zero] if formula.operation == "-" and len(operands) == 1 else []
            return arithmetic.apply(formula.operation, *negated, *operands)

        number = self.entries[place]
        if isinstance(number.formula, float) and 0 <= number.formula <= number.high:
            return arithmetic.constant(number.formula)
        return arithmetic.checked(result(number.formula), place, number.high)

    def value_at(self, written: Rate, values: Mapping[str, float]) -> float:
        """Of a rate, given N and all that it names, counts included. It may be out of range."""
        names = [name for name in values if name != "N"]
        arithmetic = Arithmetic(names)
        result = self.work_out(self.rate(written), arithmetic, arithmetic.input)
        row = np.array([[values["N"], *map(values.__getitem__, names)]])
        return float(core.Arithmetic(list(arithmetic.operations)).settle(row)[2][result])

    def check(self, values: Mapping[str, Any]) -> None:
        """Refuses values, which may be arrays, that take a number out of range. Counts are known only in a run."""
        rows, (row, culprit, results) = self._settle(values)
        if culprit != NONE:
            in_force = dict(zip(["N", *self.parameters], rows[row], strict=True))
            raise InputError(self.entries[culprit].refusal(results[self._table("N" in values)[1][culprit]], in_force))

    def blame(self, culprit: int, values: Mapping[str, Any]) -> str:
        """What is wrong with the entry on which a run failed."""
        try:
            self.check(values)
        except InputError as error:
            return str(error)
        return self.entries[culprit].refusal(None, values)

    def rates(self, values: Mapping[str, Any]) -> list[tuple[float, Number]]:
        """Those of flows that can be known without a run, each in the group where it is highest."""
        rows, table = self._settle(values)[0], self._table("N" in values)
        results = np.max([table[0].settle(row[None])[2] for row in rows], axis=0)
        known = ((results[index], self.entries[place]) for place, index in table[1].items())
        return [(rate, number) for rate, number in known if number.role == "rate" or number.role.startswith("by")]

    def suspects(self, values: Mapping[str, Any]) -> list[tuple[Number, str]]:
        """The flows that may have made a run too fast to follow, and why."""
        fastest = sorted(self.rates(values), key=lambda pair: -pair[0])[:1]
        live = [(number, "whose rate follows counts") for number in self.entries if number.is_live]
        return [(number, f"at {rate:.3g} a day") for rate, number in fastest] + live[:2]

    def _settle(self, values: Mapping[str, Any]) -> tuple[np.ndarray, tuple[int, int, np.ndarray]]:
        columns = [values.get("N", math.nan), *[values[name] for name in self.parameters]]
        if any(isinstance(column, np.ndarray) for column in columns):
            rows = np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))
        else:
            rows = np.array([columns])
        return rows, self._table("N" in values)[0].settle(rows)

    def _table(self, with_population: bool) -> tuple[core.Arithmetic, dict[int, int]]:
        if with_population not in self._checks:
            arithmetic = Arithmetic(self.parameters)
            results = {
                place: self.work_out(place, arithmetic, arithmetic.input)
                for place, number in enumerate(self.entries)
                if not number.is_live and (with_population or "N" not in names_in(number.formula))
            }
            self._checks[with_population] = core.Arithmetic(list(arithmetic.operations)), results
        return self._checks[with_population]

    def _add(
        self, owner: object, role: str, written: Rate, high: float, reads_counts: bool = False, inverted: bool = False
    ) -> None:
        formula = read_formula(role, written)
        counts = [name for name in names_in(formula) if name not in self._allowed]
        for name in counts:
            if name in self._names.counts and not reads_counts:
                why = _COUNTED_ALREADY if isinstance(owner, Infection) else ""
                raise InputError(
                    f"{role} names the count {name}, which only a Flow's rate may: use parameters and N.{why}"
                )
            if name not in self._names.counts:
                known = [*self._allowed, *(self._names.counts if reads_counts else ())]
                raise InputError(f"{role} names {shown(name)}, which is no number here. {choices(name, known)}")
            self._names.spend(self._names.counts[name])
        if self._places.setdefault((formula, high, inverted), len(self.entries)) == len(self.entries):
            formula = Call("/", (1.0, formula)) if inverted else formula
            self.entries.append(Number(owner, role, written, formula, high, bool(counts)))


def _written(value: Any) -> str:
    return in_brief(tuple(value.tolist()) if isinstance(value, np.ndarray) else float(value), 6)


def _check_limited(declaration: Declaration) -> None:
    for flow in declaration.flows:
        for statement in traces_of(flow) if isinstance(flow, Flow) else [flow]:
            for total in declaration.limits.keys() & {statement.total, "infections" if statement is flow else None}:
                raise InputError(
                    f"{total} counts {abridged(statement)}, and only a Flow can be made to wait. Move people to a "
                    "layer in which they queue, and limit the Flow out of it."
                )
    fed = dict.fromkeys(flow.total for flow in declaration.flows if flow.total)
    for total in declaration.limits:
        if total not in fed:
            remedy = choices(total, fed) if fed else "Give a Flow a total=."
            raise InputError(f"{shown(total)} is no total that a Flow counts in. {remedy}")


def _numbers_of(flow: Flow | Infection) -> Iterator[tuple[str, Rate, float]]:
    if isinstance(flow, Infection):
        yield "susceptibility", flow.susceptibility, limits.RATE
        yield from ((f"by[{name!r}]", rate, limits.RATE) for name, rate in flow.by.items())
        return
    yield "rate", flow.rate, limits.RATE
    for trace in traces_of(flow):
        yield "infectees", trace.infectees, 1
        yield "infector", trace.infector, 1
        yield "strangers", trace.strangers, limits.RATE
