"""The equations of a declared model, with links counted between every two states that are not susceptible."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..base.errors import ImpossibleRateError, InputError
from ..engines.failures import NO_BACKWARD_TRACING
from ..models.declared.formulas import names_in, read_formula
from ..models.declared.vocabulary import Flow, Infection, Trace, traces_of
from .reading import Reading, State, value_of
from .system import System


class Declared(System):
    def __init__(self, reading: Reading, agents: bool, parameters: Mapping[str, Any], population: float) -> None:
        self.reading, self.agents = reading, agents
        self.known = {**parameters, "N": population}
        super().__init__(parameters, population)

    @functools.cached_property
    def maker(self) -> Callable[[Mapping[str, Any], float], System]:
        return _maker(self.reading, self.agents)

    def build(self) -> None:
        reading, declaration = self.reading, self.reading.declaration
        self.names, self.totals, self.groups = reading.labels, reading.totals, reading.groups
        self.first_stage, period = declaration.stages[0], declaration.infectious_period
        self.hidden = [name for name in self.names if "#" in name] + ["Rt"] * (period is None)
        self.removal = 1 if period is None else self.number(1 / value_of(period, self.known), "infectious_period")
        self.infectors = [self._infectors(flow) for flow in reading.infections]
        self.cases = self.indicator(self.infecting)
        self.traces = {
            trace: (
                self.number(trace.infectees, trace, 1),
                self.number(trace.infector, trace, 1),
                self.number(trace.strangers, trace),
            )
            for flow in reading.flows
            for trace in traces_of(flow)
        }
        if not self.agents and any(infector for _, infector, _ in self.traces.values()):
            raise InputError(NO_BACKWARD_TRACING)
        self.traced_into = {
            self.names[target]
            for trace in self.traces
            for source, target in zip(*reading.moves[trace][:2], strict=True)
            if source != target
        }
        self.linked = np.delete(np.arange(len(self.names)), reading.susceptible)
        self.link_count = len(self.linked) ** 2 * any(trace.infectees for trace in self.traces)
        self.constant = {flow: self.number(flow.rate, flow) for flow in reading.flows if not self._counts_in(flow)}

    @property
    def infecting(self) -> list[str]:
        infectors = [label for flow in self.reading.infections for name in flow.by for label in self.groups[name]]
        return self.groups["infectious"] + infectors

    def notified_in(self, name: str) -> bool:
        return name in self.traced_into

    def number(self, written: object, owner: object, high: float = math.inf, counts: Any = None) -> float:
        value = value_of(written, self.known | (counts or {})) if isinstance(written, str) else written
        if not (isinstance(value, float) and -1e-12 <= value <= high + 1e-12 and math.isfinite(value)):
            raise ImpossibleRateError(f"In {owner}: {written!r} comes to {value}, which is out of range. Correct it.")
        return min(max(value, 0), high)

    def flow_rates(self, reported: np.ndarray) -> list[np.ndarray]:
        """For each `Flow`, the rate of each of its moves. `reported` is the people, and then the totals."""
        reading, rates = self.reading, []
        for flow in reading.flows:
            if flow in self.constant:
                rate = self.constant[flow]
            else:
                counts = dict(zip([*self.names, *self.totals], reported.tolist(), strict=False))
                sums = {
                    name: max(sum(map(counts.__getitem__, self.groups[name])), 0.0) for name in self._counts_in(flow)
                }
                rate = self.number(flow.rate, flow, counts=sums)
            rates.append(rate * reading.moves[flow].speeds)
        for total, limit in reading.declaration.limits.items():
            feeding = [
                (own, reading.moves[flow])
                for flow, own in zip(reading.flows, rates, strict=True)
                if flow.total == total
            ]
            demand = sum((own * moves.complete) @ reported[moves.sources] for own, moves in feeding)
            if demand > (capacity := self.number(str(limit), "limits")):
                for own, moves in feeding:
                    own[moves.complete] *= capacity / demand
        return rates

    def susceptibility(self, flow: Infection) -> float:
        return self.number(flow.susceptibility, flow)

    def infections_per_case(self, state: np.ndarray) -> float:
        """Where nobody is infectious, it is what one case would cause, in the first layer that can."""
        y, per_case = state[: len(self.names)], 0.0
        for flow, weights in zip(self.reading.infections, self.infectors, strict=True):
            if (cases := self.cases @ y) > 1e-30:
                mean = weights @ y / cases
            else:
                mean = weights[
                    min((place for name in flow.by for place in self.reading.people(name)), key=self._by_layer)
                ]
            per_case += self.susceptibility(flow) * y[self.reading.moves[flow].sources].sum() * mean / self.population
        return float(per_case) * (self.reading.declaration.infectious_period is not None)

    def generator(self, state: np.ndarray) -> np.ndarray:
        return self._matrices(np.concatenate([state, np.zeros(len(self.totals) + 1)]))[0][: len(self.names)]

    def derivative(self, state: np.ndarray) -> np.ndarray:
        size, y, P = len(self.names), state[: len(self.names)], self._links(state)
        G, T, U, new_links = self._matrices(state)
        slopes, rt = (G + T) @ y, self.infections_per_case(state) - self.removal * state[-1]
        link_slopes = (G + T - U)[:size] @ P + P @ G[:size].T + new_links
        kept = link_slopes[np.ix_(self.linked, self.linked)].ravel()[: self.link_count]
        return np.concatenate([slopes[:size], kept, slopes[size:], [rt]])

    def home(self, name: str) -> dict[str, float]:
        declaration, first = self.reading.declaration, self.reading.people(name)[0]
        if name not in declaration.stages or declaration.participation is None:
            return {self.names[first]: 1}
        share = self.known[declaration.participation.parameter]
        return {self.names[first]: 1 - share, self._switched(declaration.participation.joins)[self.names[first]]: share}

    def switches(self, before: float) -> tuple[dict[str, str], float]:
        if (rule := self.reading.declaration.participation) is None:
            return {}, 0
        if (share := self.known[rule.parameter]) >= before:
            return self._switched(rule.joins), (share - before) / (1 - before or 1)
        return self._switched(rule.leaves), 1 - share / before

    def switch_links(self, links: np.ndarray, moves: dict[str, str], chance: float) -> None:
        """As in SEIR-C, a link is counted only while both its ends take part."""
        rule = self.reading.declaration.participation
        if rule is None or not self.link_count or not chance:
            return
        outside = np.isin(self.names, list(self._switched(rule.joins)))
        switch = np.diag(1.0 - outside)
        for source, target in moves.items():
            old, new = self.names.index(source), self.names.index(target)
            switch[[old, new], old] += np.array([-chance, chance]) * ~outside[old]
        switch = switch[np.ix_(self.linked, self.linked)]
        links[:] = (switch @ links.reshape(len(switch), -1) @ switch.T).ravel()

    def _switched(self, layers: dict[str, str]) -> dict[str, str]:
        label = dict(zip(self.reading.states, self.names, strict=True))
        return {label[old]: label[old._replace(layer=layers[old.layer])] for old in label if old.layer in layers}

    def _by_layer(self, place: int) -> tuple[int, int]:
        state: State = self.reading.states[place]
        return (self.reading.declaration.layers or ("",)).index(state.layer), place

    def _counts_in(self, flow: Flow) -> set[str]:
        return set(names_in(read_formula("rate", flow.rate))) - self.known.keys()

    def _infectors(self, flow: Infection) -> np.ndarray:
        return np.sum(
            [self.number(rate, flow) * self.indicator(self.groups[name]) for name, rate in flow.by.items()], 0
        )

    def _links(self, state: np.ndarray) -> np.ndarray:
        size = len(self.names)
        P = np.zeros((size, size))
        if self.link_count:
            P[np.ix_(self.linked, self.linked)] = state[size : size + self.link_count].reshape(len(self.linked), -1)
        return P

    def _matrices(self, state: np.ndarray) -> tuple[np.ndarray, ...]:
        """G, T and U, each with rows for the totals below; and the new links a day."""
        reading, size = self.reading, len(self.names)
        y, P = state[:size], self._links(state)
        G, T, U = np.zeros((3, size + len(self.totals), size))
        new_links = np.zeros((size, size))

        def add(matrix: np.ndarray, statement: Flow | Infection | Trace, rates: Any, *totals: str | None) -> None:
            moves = reading.moves[statement]
            matrix[moves.sources, moves.sources] -= rates
            matrix[moves.targets, moves.sources] += rates
            for total in {statement.total, *totals} - {None}:
                matrix[size + self.totals.index(total), moves.sources] += rates * moves.complete

        for infection, weights in zip(reading.infections, self.infectors, strict=True):
            hazards, moves = self.susceptibility(infection) * weights * y / self.population, reading.moves[infection]
            add(G, infection, hazards.sum(), "infections")
            new_links += np.outer(hazards, np.bincount(moves.targets, y[moves.sources], size))
        reported = np.concatenate([y, state[size + self.link_count :]])
        for flow, rates in zip(reading.flows, self.flow_rates(reported), strict=True):
            add(G, flow, rates)
            moves = reading.moves[flow]
            tracing = rates * moves.complete
            if not traces_of(flow):
                continue
            fates = np.eye(size + len(self.totals), size)  # where the traces leave an infectee, by where they were
            for trace in traces_of(flow):
                infectees, _, strangers = self.traces[trace]
                add(G, trace, strangers * (tracing @ y[moves.sources]) / self.population)
                step = np.zeros_like(fates)
                add(step, trace, infectees)
                fates += step @ fates[:size]
            linked = P[moves.sources].clip(0)
            shares = np.divide(linked, np.maximum(y, linked.sum(axis=0)), out=0 * linked, where=y > 0)
            T += (fates - np.eye(*fates.shape)) * (tracing @ shares)
            if any(self.traces[trace][0] for trace in traces_of(flow)):
                U[moves.targets, moves.sources] += tracing
        return G, T, U, new_links


@functools.lru_cache(maxsize=8)
def _maker(reading: Reading, agents: bool) -> Callable[[Mapping[str, Any], float], System]:
    return functools.partial(Declared, reading, agents)
