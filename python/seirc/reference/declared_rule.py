"""What the reference's agents do in a declared model, with a record of every link."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ..models.declared.vocabulary import Flow, Infection, Trace, traces_of
from .crowd import Crowd
from .declared import Declared


@dataclasses.dataclass(eq=False)
class Link:
    infector: int
    infectee: int
    forward: bool = True  # whether each end can still be used
    backward: bool = True


class DeclaredRule:
    """A kind of event is one flow, from one state. Each person's `contacts` are the links that they are on."""

    def __init__(self, crowd: Crowd, system: Declared) -> None:
        self.crowd, self.system, self.reading = crowd, system, system.reading
        flows: list[Any] = [*self.reading.flows, *self.reading.infections]
        self.kinds = [(flow, *move) for flow in flows for move in zip(*self.reading.moves[flow], strict=True)]
        self.sources = [source for _, source, *_ in self.kinds]
        self.susceptibilities = [
            np.full(len(self.reading.moves[flow].sources), system.susceptibility(flow) / system.population)
            for flow in self.reading.infections
        ]

    def rates(self) -> tuple[np.ndarray, float]:
        system, reported = self.system, self.crowd.reported
        counts = reported[: len(system.names)]
        hazards = [
            each * (weights @ counts) for each, weights in zip(self.susceptibilities, system.infectors, strict=True)
        ]
        rates = np.concatenate([[], *system.flow_rates(reported), *hazards])
        return rates * counts[self.sources], system.infections_per_case(reported)

    def happen(self, kind: int) -> bool:
        flow, source, target, _, complete = self.kinds[kind]
        person = self.crowd.someone_in(source)
        if isinstance(flow, Infection):
            self._infect(flow, person, target)
        elif complete:
            self._move_and_trace(flow, person, target)
        else:
            self._move(person, target)
        return True

    def _infect(self, flow: Infection, person: int, target: int) -> None:
        crowd = self.crowd
        parts = (
            self.system.infectors[self.reading.infections.index(flow)] * crowd.reported[: len(crowd.names)]
        ).cumsum()
        infector = crowd.someone_in(int(parts.searchsorted(crowd.uniform() * parts[-1], "right")))
        self._move(person, target, "infections", infector=infector)
        if flow.total not in (None, "infections"):
            crowd.reported[crowd.index[str(flow.total)]] += 1
        if infector != person and not {target, crowd.compartment[infector]} & set(self.reading.susceptible):
            link = Link(infector, person)
            crowd.contacts[infector].append(link)
            crowd.contacts[person].append(link)

    def _move_and_trace(self, flow: Flow, person: int, target: int) -> None:
        links, numbers = self.crowd.contacts[person], [self.system.traces[trace] for trace in traces_of(flow)]
        infectees = [link.infectee for link in links if link.infector == person and link.forward]
        infectors = [link.infector for link in links if link.infectee == person and link.backward]
        for link in links:
            link.forward &= not (link.infector == person and any(chance for chance, _, _ in numbers))
            link.backward &= not (link.infectee == person and any(chance for _, chance, _ in numbers))
        self._move(person, target, flow.total)
        for trace in traces_of(flow):
            self._trace(trace, infectees, infectors)

    def _trace(self, trace: Trace, infectees: list[int], infectors: list[int]) -> None:
        crowd, (forward, backward, strangers) = self.crowd, self.system.traces[trace]
        reached = [other for other in infectees if crowd.uniform() < forward]
        reached += [other for other in infectors if crowd.uniform() < backward]
        reached += [crowd.anyone() for _ in range(crowd.rng.poisson(strangers))]
        moves = self.reading.moves[trace]
        targets = dict(zip(moves.sources.tolist(), moves.targets.tolist(), strict=True))
        for other in dict.fromkeys(reached):
            if crowd.compartment[other] in targets:
                self._move(other, targets[crowd.compartment[other]], trace.total, notified=True)

    def _move(self, person: int, target: int, total: str | None = None, **cause: Any) -> None:
        crowd = self.crowd
        crowd.move(person, crowd.names[target], total, **cause)
        if target in self.reading.susceptible:
            for link in crowd.contacts[person]:
                link.forward = link.backward = False
            crowd.contacts[person] = []
