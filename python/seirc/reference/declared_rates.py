"""The numbers in a declaration, worked out for each group."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import ImpossibleRateError
from ..models.declared.formulas import names_in, read_formula
from ..models.declared.vocabulary import Flow, Infection, traces_of
from ..models.parameters import DRIFT
from .reading import Reading, value_of


class Reach(NamedTuple):
    """A trace's numbers, by the group of the tracer."""

    infectees: np.ndarray
    infector: np.ndarray
    strangers: np.ndarray


class Rates:
    """The first axis of every array is the group."""

    def __init__(self, reading: Reading, parameters: Mapping[str, Any], sizes: np.ndarray) -> None:
        self.reading, self.group_count = reading, len(sizes)
        self.known = {name: np.array(each) if isinstance(each, tuple) else each for name, each in parameters.items()}
        self.known["N"] = sizes.sum()
        period = reading.declaration.infectious_period
        with np.errstate(divide="ignore"):
            self.removals = self.number(1 if period is None else 1 / value_of(period, self.known), "infectious_period")
        self.infectiousness = [parameters[DRIFT] * self._infectiousness(flow) for flow in reading.infections]
        self.susceptibilities = [self.number(flow.susceptibility, flow) for flow in reading.infections]
        self.traces = {
            trace: Reach(
                self.number(trace.infectees, trace, 1),
                self.number(trace.infector, trace, 1),
                self.number(trace.strangers, trace),
            )
            for flow in reading.flows
            for trace in traces_of(flow)
        }
        self.counted = [self._counts_in(flow) for flow in reading.flows]
        self.constant = [
            None if counted else self._of_moves(flow, {})
            for flow, counted in zip(reading.flows, self.counted, strict=True)
        ]
        self.capacities = {
            total: self.number(limit, "limits")[0] for total, limit in reading.declaration.limits.items()
        }

    def number(self, written: object, owner: object, high: float = math.inf, counts: Any = None) -> np.ndarray:
        value = value_of(written, self.known | (counts or {})) if isinstance(written, str) else written
        values = np.full(self.group_count, value, float)
        for each in values.tolist():
            if not (-1e-12 <= each <= high + 1e-12 and math.isfinite(each)):
                raise ImpossibleRateError(
                    f"In {owner}: {written!r} comes to {each}, which is out of range. Correct it."
                )
        return np.minimum(np.maximum(values, 0), high)

    def of_flows(self, counts: np.ndarray) -> list[np.ndarray]:
        """For each `Flow`, the rate of each of its moves. A group's `counts` are its people, and then its totals."""
        reading, rates = self.reading, []
        for flow, constant, counted in zip(reading.flows, self.constant, self.counted, strict=True):
            if constant is None:
                sums = {name: max(counts.take(places, 1).sum(), 0.0) for name, places in counted.items()}
                rates.append(self._of_moves(flow, sums))
            else:
                rates.append(constant)
        for total, capacity in self.capacities.items():
            feeding = {index: reading.moves[flow] for index, flow in enumerate(reading.flows) if flow.total == total}
            demand = sum(
                np.vdot(rates[index] * moves.complete, counts.take(moves.sources, 1))
                for index, moves in feeding.items()
            )
            if demand > capacity:
                for index, moves in feeding.items():
                    rates[index] = rates[index] * np.where(moves.complete, capacity / demand, 1)
        return rates

    def _of_moves(self, flow: Flow, counts: Mapping[str, float]) -> np.ndarray:
        return self.number(flow.rate, flow, counts=counts)[:, None] * self.reading.moves[flow].speeds

    def _counts_in(self, flow: Flow) -> dict[str, np.ndarray]:
        """The places that each count in its rate adds up."""
        labels = [*self.reading.labels, *self.reading.totals]
        names = set(names_in(read_formula("rate", flow.rate))) - self.known.keys()
        return {name: np.array([labels.index(label) for label in self.reading.sums[name]], int) for name in names}

    def _infectiousness(self, flow: Infection) -> np.ndarray:
        """[group, state]"""
        rates = np.zeros((self.group_count, len(self.reading.labels)))
        for name, rate in flow.by.items():
            rates[:, self.reading.people(name)] += self.number(rate, flow)[:, None]
        return rates
