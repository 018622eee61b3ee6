"""The equations of a declared model, with links counted between every two states that are not susceptible."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..engines.failures import NO_BACKWARD_TRACING
from ..models.base import infections_in
from ..models.declared.vocabulary import Flow, Infection, Trace, traces_of
from ..models.parameters import CONTACTS
from ..setting.population import Population
from .declared_rates import Rates
from .meetings import Meetings
from .reading import Reading
from .system import NO_CASES, Maker, Switch, System


class Declared(System):
    """The state is each group's people and totals, then the links, then Rt.

    Arrays have the group first. Links are [infector's group, their state, infectee's group, their state].
    """

    def __init__(
        self, reading: Reading, agents: bool, parameters: Mapping[str, Any], population: float | Population
    ) -> None:
        self.reading, self.agents = reading, agents
        self.meetings = Meetings(population, parameters.get(CONTACTS, {}))
        self.settings = population.settings if isinstance(population, Population) and population.networks else ()
        super().__init__(parameters, population)

    @functools.cached_property
    def maker(self) -> Maker:
        return _maker(self.reading, self.agents)

    def build(self) -> None:
        reading, declaration = self.reading, self.reading.declaration
        self.names, self.totals, self.sums = reading.labels, reading.totals, reading.sums
        self.totals += tuple(map(infections_in, self.settings))
        self.first_stage, self.has_rt = declaration.stages[0], declaration.infectious_period is not None
        self.hidden = [name for name in self.names if "#" in name] + ["Rt"] * (not self.has_rt)
        self.rates = Rates(reading, vars(self.p), self.sizes)
        self.shares = self.sizes / self.population
        self.removal = float(self.shares @ self.rates.removals)
        self.cases = self.indicator(self.infecting)
        if not self.agents and any(reach.infector.any() for reach in self.rates.traces.values()):
            raise InputError(NO_BACKWARD_TRACING)
        self.traced_into = {
            self.names[target]
            for trace in self.rates.traces
            for source, target in zip(*reading.moves[trace][:2], strict=True)
            if source != target
        }
        self.linked = np.delete(np.arange(len(self.names)), reading.susceptible)
        self.link_shape = (len(self.sizes), len(self.linked)) * 2
        self.link_count = math.prod(self.link_shape) * any(trace.infectees for trace in self.rates.traces)
        self.fates = {flow: self._fates(flow) for flow in reading.flows if traces_of(flow) and not self.agents}

    @property
    def first_link(self) -> int:
        return len(self.sizes) * self.width

    @property
    def infecting(self) -> list[str]:
        infectors = [label for flow in self.reading.infections for name in flow.by for label in self.sums[name]]
        return self.sums["infectious"] + infectors

    @property
    def kinds_of_case(self) -> list[np.ndarray]:
        """All cases; those in each name that infects; and those in the first state to which each infection leads."""
        kinds = [self.sums["exposed"] + self.sums["infectious"]]
        for flow in self.reading.infections:
            kinds += [*(self.sums[name] for name in flow.by), [self.names[self.reading.moves[flow].targets[0]]]]
        return [self.indicator(labels) for labels in kinds]

    def notified_in(self, name: str) -> bool:
        return name in self.traced_into

    def counts(self, state: np.ndarray) -> np.ndarray:
        return state[: self.first_link].reshape(len(self.sizes), -1)

    def people(self, state: np.ndarray) -> np.ndarray:
        return self.counts(state)[:, : len(self.names)]

    def hazards(self, infection: int, infectors: np.ndarray) -> np.ndarray:
        """Of one person in each group, from so many infectors in each group and state."""
        pressure = (self.rates.infectiousness[infection] * infectors).sum(axis=1)
        return self.rates.susceptibilities[infection] * (self.meetings.infection @ pressure)

    def infections_per_case(self, state: np.ndarray) -> float:
        """At large. Where nobody is infectious, it is what one case would cause, in the first layer that can."""
        if not self.has_rt:
            return 0
        y, per_case = self.people(state), 0.0
        for index, flow in enumerate(self.reading.infections):
            hazards = self.hazards(index, self.one_case(y, index))
            per_case += (hazards @ y.take(self.reading.moves[flow].sources, 1)).sum()
        return float(per_case)

    def one_case(self, y: np.ndarray, infection: int) -> np.ndarray:
        if (cases := (y @ self.cases).sum()) > NO_CASES:
            return y / cases
        one_case = np.zeros_like(y)
        one_case[:, self.reading.first_infectors[infection]] = self.shares
        return one_case

    def removal_of_cases(self, state: np.ndarray) -> float:
        if len(self.sizes) == 1 or (cases := self.people(state) @ self.cases).sum() <= NO_CASES:
            return self.removal
        return float(cases @ self.rates.removals / cases.sum())

    def generator(self, state: np.ndarray) -> np.ndarray:
        size = len(self.names)
        return self._matrices(np.insert(state, size, np.zeros(len(self.totals))))[0][0, :size]

    def derivative(self, state: np.ndarray) -> np.ndarray:
        G, T, U = self._matrices(state)
        slopes = (G + T) @ self.people(state)[:, :, None]
        links = self._link_slopes(state, G + T - U, G) if self.link_count else np.empty(0)
        rt = self.infections_per_case(state) - self.removal_of_cases(state) * state[-1]
        return np.concatenate([slopes.ravel(), links.ravel(), [rt]])

    def home(self, name: str, group: int) -> dict[str, float]:
        declaration, first = self.reading.declaration, self.names[self.reading.people(name)[0]]
        if name not in declaration.stages or (rule := declaration.participation) is None:
            return {first: 1}
        share = self.rates.number(rule.parameter, rule.parameter)[group]
        return {first: 1 - share, self.reading.relayered(rule.joins)[first]: share}

    def switches(self, before: Mapping[str, Any]) -> list[Switch]:
        if (rule := self.reading.declaration.participation) is None:
            return []
        shares = (np.full(len(self.sizes), values[rule.parameter]).tolist() for values in (before, vars(self.p)))
        return [
            Switch(group, self.reading.relayered(rule.joins), (new - old) / (1 - old))
            if new > old
            else Switch(group, self.reading.relayered(rule.leaves), 1 - new / old)
            for group, (old, new) in enumerate(zip(*shares, strict=True))
            if new != old
        ]

    def switch_links(self, links: np.ndarray, switch: Switch) -> None:
        """As in SEIR-C, a link is counted only while both its ends take part."""
        if (rule := self.reading.declaration.participation) is None or not self.link_count:
            return
        outside = np.isin(self.names, list(self.reading.relayered(rule.joins)))
        matrix = np.diag(1.0 - outside)
        for source, target in switch.moves.items():
            old, new = self.names.index(source), self.names.index(target)
            matrix[[old, new], old] += np.array([-switch.chance, switch.chance]) * ~outside[old]
        matrix, P = matrix[np.ix_(self.linked, self.linked)], links.reshape(self.link_shape)
        P[switch.group] = np.tensordot(matrix, P[switch.group], 1)
        P[:, :, switch.group] = P[:, :, switch.group] @ matrix.T

    def _link_slopes(self, state: np.ndarray, of_infector: np.ndarray, of_infectee: np.ndarray) -> np.ndarray:
        y, P, linked = self.people(state), state[self.link_places].reshape(self.link_shape), self.linked

        def moved(matrices: np.ndarray, links: np.ndarray) -> np.ndarray:
            """As the end that comes first moves."""
            among_linked = matrices.take(linked, 1).take(linked, 2)
            return (among_linked @ links.reshape(*links.shape[:2], -1)).reshape(links.shape)

        slopes = moved(of_infector, P) + moved(of_infectee, P.transpose(2, 3, 0, 1)).transpose(2, 3, 0, 1)
        for index, flow in enumerate(self.reading.infections):
            moves, spreading = self.reading.moves[flow], self.rates.infectiousness[index] * y
            arriving = self.rates.susceptibilities[index][:, None] * y[:, moves.sources]
            arriving = arriving @ (moves.targets[:, None] == linked)
            slopes += spreading[:, linked, None, None] * (self.meetings.infection.T[:, None, :, None] * arriving)
        return slopes

    def _matrices(self, state: np.ndarray) -> np.ndarray:
        """G, T and U of each group, with rows for the totals below."""
        reading, y = self.reading, self.people(state)
        G, T, U = matrices = np.zeros((3, len(y), self.width, len(self.names)))
        for index, infection in enumerate(reading.infections):
            self._add(G, infection, self.hazards(index, y)[:, None], "infections")
        for flow, rates in zip(reading.flows, self.rates.of_flows(self.counts(state)), strict=True):
            self._add(G, flow, rates)
            if not traces_of(flow):
                continue
            moves = reading.moves[flow]
            tracing = rates * moves.complete
            tracers = (tracing * y[:, moves.sources]).sum(axis=1)
            for trace in traces_of(flow):
                self._add(G, trace, (self.meetings.stranger @ (self.rates.traces[trace].strangers * tracers))[:, None])
            uses_links = np.any([self.rates.traces[trace].infectees for trace in traces_of(flow)], axis=0)
            if uses_links.any():
                U[:, moves.targets, moves.sources] += tracing * uses_links[:, None]
                T += np.einsum("jrb,jib->irb", self.fates[flow], self._reached(state, moves.sources, tracing))
        return matrices

    def _add(self, matrices: np.ndarray, statement: Flow | Infection | Trace, rates: Any, *totals: str) -> None:
        moves = self.reading.moves[statement]
        matrices[:, moves.sources, moves.sources] -= rates
        matrices[:, moves.targets, moves.sources] += rates
        for total in {statement.total, *totals} - {None}:
            matrices[:, len(self.names) + self.totals.index(total), moves.sources] += rates * moves.complete

    def _fates(self, flow: Flow) -> np.ndarray:
        """What its traces do in turn to an infectee: [tracer's group, row that changes, infectee's state]."""
        unmoved = np.eye(self.width, len(self.names))
        fates = np.tile(unmoved, (len(self.sizes), 1, 1))
        for trace in traces_of(flow):
            if (chances := self.rates.traces[trace].infectees).any():
                step = np.zeros_like(fates)
                self._add(step, trace, chances[:, None])
                fates += step @ fates[:, : len(self.names)]
        return fates - unmoved

    def _reached(self, state: np.ndarray, sources: np.ndarray, tracing: np.ndarray) -> np.ndarray:
        """The hazard that one's infector traces: [infector's group, own group, own state]."""
        y, P = self.people(state), state[self.link_places].reshape(self.link_shape)
        links = np.zeros((*tracing.shape, *y.shape))
        tracers, rows = np.nonzero(sources[:, None] == self.linked)
        links.transpose(1, 3, 0, 2)[np.ix_(tracers, self.linked)] = P[:, rows].clip(0).transpose(1, 3, 0, 2)
        people = np.maximum(y, links.sum(axis=(0, 1)))  # nobody has more than one infector, whatever the rounding
        return np.einsum("ja,jaib->jib", tracing, np.divide(links, people, out=0 * links, where=y > 0))


@functools.lru_cache(maxsize=8)
def _maker(reading: Reading, agents: bool) -> Maker:
    return functools.partial(Declared, reading, agents)
