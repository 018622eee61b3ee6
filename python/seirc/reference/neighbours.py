"""What the reference's agents do in networks. Everyone has a place from the start, and every pair its own rate."""

from __future__ import annotations

import functools
import itertools
from typing import NamedTuple

import numpy as np

from ..base.errors import InputError
from ..setting.networks.edges import Edges
from ..setting.population import Population
from .crowd import Crowd
from .declared import Declared
from .declared_rule import DeclaredRule

_MOST_PAIRS = 2_000_000


class Pairs(NamedTuple):
    """Of neighbours in all networks, in both orders."""

    network: np.ndarray
    one: np.ndarray
    other: np.ndarray
    meetings: np.ndarray  # over the rate in `by`, at full contacts


@functools.lru_cache(maxsize=1)
def pairs_of(population: Population) -> Pairs:
    parts = []
    for number, (name, network) in enumerate(population.networks.items()):
        ends, weights = _edges(population, name)
        weights = np.tile(np.ones(len(ends)) if weights is None else weights, 2)
        mean_degree = weights.sum() / population.total
        meetings = network.share * weights / (mean_degree or 1)
        parts.append((np.full(len(weights), number), ends.T.ravel(), ends[:, ::-1].T.ravel(), meetings))
    return Pairs(*map(np.concatenate, zip(*parts, strict=True)))


def _edges(population: Population, name: str) -> tuple[np.ndarray, np.ndarray | None]:
    if isinstance(ties := population._wired("pairs").ties[name], Edges):
        _check_pairs(name, len(ties.neighbours))
        return ties.pairs()
    members: dict[int, list[int]] = {}
    for person, clique in enumerate(population.cliques(name).tolist()):
        if clique >= 0:
            members.setdefault(clique, []).append(person)
    _check_pairs(name, sum(len(own) * (len(own) - 1) for own in members.values()))
    pairs = [pair for own in members.values() for pair in itertools.combinations(own, 2)]
    return np.array(pairs, int).reshape(-1, 2), None


def _check_pairs(name: str, count: int) -> None:
    if count > _MOST_PAIRS:
        raise InputError(
            f"networks[{name!r}] has {count // 2:,} pairs of neighbours, and the reference looks at each in every "
            f"event: give at most {_MOST_PAIRS // 2:,}, or use seirc.simulate."
        )


class NetworkRule(DeclaredRule):
    """A further kind of event is one `Infection` along one pair."""

    def __init__(self, crowd: Crowd, system: Declared, population: Population) -> None:
        super().__init__(crowd, system)
        self.pairs, self.names = pairs_of(population), list(population.networks)
        factors = np.array([system.meetings.factors.get(name, 1) for name in self.names])
        self.meetings = self.pairs.meetings * factors[self.pairs.network]
        self.traced = np.array([network.traced for network in population.networks.values()])[self.pairs.network]
        self.groups = np.array(crowd.group)
        self.at_risk = np.zeros((len(self.reading.infections), len(system.sizes), len(system.names)))
        for index, flow in enumerate(self.reading.infections):
            by_group = system.rates.susceptibilities[index] * system.meetings.exposure
            self.at_risk[index][:, self.reading.moves[flow].sources] = by_group[:, None]
        self.infectiousness = np.reshape(system.rates.infectiousness, self.at_risk.shape)

    def rates(self) -> tuple[np.ndarray, float]:
        rates, per_case = super().rates()
        self.own_kinds, states = len(rates), np.array(self.crowd.compartment)
        infecting, at_risk = self.infectiousness[:, self.groups, states], self.at_risk[:, self.groups, states]
        along = self.meetings * infecting[:, self.pairs.one] * at_risk[:, self.pairs.other]
        if self.system.has_rt:
            cases = self.system.cases[states].sum()
            per_case += along.sum() / cases if cases else self._per_case_if_mixed()
        return np.concatenate([rates, along.ravel()]), per_case

    def per_case_before(self) -> float:
        """What Rt starts from."""
        return self.system.infections_per_case(self.crowd.reported) + self.system.has_rt * self._per_case_if_mixed()

    def _per_case_if_mixed(self) -> float:
        system, y, per_case = self.system, self.system.people(self.crowd.reported), 0.0
        for index in range(len(self.reading.infections)):
            infecting = (self.infectiousness[index] * system.one_case(y, index)).sum()
            per_case += infecting * (self.at_risk[index] * y).sum() / system.population
        return per_case * self.meetings.sum() / system.population

    def happen(self, kind: int) -> bool:
        if kind < self.own_kinds:
            return super().happen(kind)
        index, pair = divmod(kind - self.own_kinds, len(self.meetings))
        flow, person = self.reading.infections[index], int(self.pairs.other[pair])
        moves = self.reading.moves[flow]
        target = moves.targets[moves.sources.tolist().index(self.crowd.compartment[person])]
        self._infect(flow, person, target, int(self.pairs.one[pair]), self.names[self.pairs.network[pair]])
        return True

    def _setting_at_large(self, person: int, infector: int) -> str:
        met = self.crowd.group[person], self.crowd.group[infector]
        contacts = {name: matrix[met] for name, matrix in self.system.meetings.by_setting.items()}
        so_far = np.cumsum(list(contacts.values()))
        return list(contacts)[so_far.searchsorted(self.crowd.uniform() * so_far[-1], "right")]

    def _neighbours_reached(self, person: int) -> list[int]:
        own = np.flatnonzero(self.pairs.one == person)
        return [int(self.pairs.other[pair]) for pair in own if self.crowd.uniform() < self.traced[pair]]
