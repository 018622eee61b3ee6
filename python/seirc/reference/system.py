"""Equations of the form y' = G(y) y, with G a sum of fixed matrices, each times a driver that follows y."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Iterable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ..setting.population import Population
from .meetings import sizes_of

Maker = Callable[[Mapping[str, Any], float | Population], "System"]
NO_CASES = 1e-295  # far fewer than the solver follows


class Part(NamedTuple):
    driver: str  # "one" for the moves that people make on their own
    matrix: np.ndarray  # [to, from]
    total: str | None


class Switch(NamedTuple):
    """Who moves where in one group, and with what chance, as p_c changes."""

    group: int
    moves: dict[str, str]
    chance: float


def move(names: list[str], source: str, target: str) -> np.ndarray:
    """The generator of source → target at rate 1."""
    matrix = np.zeros((len(names), len(names)))
    matrix[names.index(source), names.index(source)] = -1
    matrix[names.index(target), names.index(source)] = 1
    return matrix


class System:
    """The state is y, then any links, then the running totals, then Rt."""

    names: list[str]
    sums: dict[str, list[str]]  # the names that results add up
    totals: tuple[str, ...]
    removal: float  # 1 / the infectious period, as a mean over everyone
    free_case: str  # the compartment of an infectious person who is left alone
    contact_rate: np.ndarray  # of a person in each compartment; the first driver is its sum over N
    link_count = 0
    may_be_overdrawn: tuple[str, ...] = ()
    first_stage = "S"  # where everyone else starts
    hidden: Collection[str] = ()  # from results

    def __init__(self, parameters: Mapping[str, Any], population: float | Population) -> None:
        self.p = SimpleNamespace(**parameters)
        self.sizes = sizes_of(population)
        self.population = float(self.sizes.sum())
        self.parts: list[Part] = []
        self.weights: dict[str, np.ndarray] = {}  # each driver, as a weighted sum of y
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    @property
    def width(self) -> int:
        """How many counts each group reports: its people, and then its totals."""
        return len(self.names) + len(self.totals)

    @property
    def first_link(self) -> int:
        return len(self.names)

    @property
    def link_places(self) -> slice:
        return slice(self.first_link, self.first_link + self.link_count)

    @property
    def infecting(self) -> list[str]:
        """Whom the line list takes as infectious."""
        return self.sums["infectious"]

    @property
    def kinds_of_case(self) -> list[np.ndarray]:
        """The indicator of each set of compartments that may be rare while the others are not."""
        return [self.indicator(self.sums["exposed"] + self.sums["infectious"]), self.indicator([self.free_case])]

    def notified_in(self, name: str) -> bool:
        """Whether an isolated person there is so by a notification."""
        return name == "ED" or name.endswith("_cq")

    @property
    def maker(self) -> Maker:
        """Gives the same system with other parameters."""
        return type(self)

    def add(self, matrix: np.ndarray, driver: str = "one", total: str | None = None) -> None:
        self.parts.append(Part(driver, matrix, total))

    def flow(self, source: str, target: str, rate: float, driver: str = "one", total: str | None = None) -> None:
        self.add(rate * move(self.names, source, target), driver, total)

    def indicator(self, names: Iterable[str]) -> np.ndarray:
        return np.isin(self.names, list(names)).astype(float)

    @functools.cached_property
    def blocks(self) -> np.ndarray:
        """[driver, row, column]: the rows of G, and below them those of the totals."""
        size, drivers = len(self.names), ["one", *self.weights]
        blocks = np.zeros((len(drivers), size + len(self.totals), size))
        for driver, matrix, total in self.parts:
            blocks[drivers.index(driver), :size] += matrix
            if total:
                blocks[drivers.index(driver), size + self.totals.index(total)] += np.maximum(matrix, 0).sum(axis=0)
        return blocks

    @functools.cached_property
    def own_moves(self) -> list[list[tuple[float, str, str | None]]]:
        """For each compartment: the rate, target and total of each move that nobody else causes."""
        moves: list[list[tuple[float, str, str | None]]] = [[] for _ in self.names]
        for driver, matrix, total in self.parts:
            for target, source in np.argwhere(matrix > 0) if driver == "one" else ():
                moves[source].append((float(matrix[target, source]), self.names[target], total))
        return moves

    @functools.cached_property
    def probes(self) -> np.ndarray:
        """The weights of the infectious, then those of each driver."""
        return np.array([self.indicator(self.sums["infectious"]), *self.weights.values()])

    def drivers(self, state: np.ndarray) -> tuple[np.ndarray, float]:
        """The factor on each block, and the number of people infectious."""
        drivers = self.probes @ state[: len(self.names)]
        infectious, drivers[0] = drivers[0], 1
        return drivers, infectious

    def generator(self, state: np.ndarray) -> np.ndarray:
        return np.tensordot(self.drivers(state)[0], self.blocks, 1)[: len(self.names)]

    def link_slopes(self, state: np.ndarray, drivers: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def derivative(self, state: np.ndarray) -> np.ndarray:
        size, blocks = len(self.names), self.blocks
        drivers, infectious = self.drivers(state)
        slopes = drivers @ (blocks.reshape(-1, size) @ state[:size]).reshape(len(blocks), -1)
        per_case = slopes[size] / infectious if infectious > NO_CASES else self.infections_per_case(state)
        rt = [per_case - self.removal * state[-1]]
        if self.link_count:
            return np.concatenate([slopes[:size], self.link_slopes(state, drivers), slopes[size:], rt])
        return np.concatenate([slopes, rt])

    def infections_per_case(self, state: np.ndarray) -> float:
        """Where nobody is infectious, it is what one free case would cause."""
        size = len(self.names)
        if self.drivers(state)[1] <= NO_CASES:
            state = state.copy()
            state[:size] = np.where(self.probes[0], self.indicator([self.free_case]), state[:size])
        drivers, infectious = self.drivers(state)
        return float(drivers @ self.blocks[:, size] @ state[:size] / infectious)

    def removal_of_cases(self, state: np.ndarray) -> float:
        return self.removal

    def home(self, name: str, group: int) -> dict[str, float]:
        """The share of `initial={name: ...}` that starts in each compartment."""
        return {name: 1}

    def switches(self, before: Mapping[str, Any]) -> list[Switch]:
        """Those called for now that the parameters are no longer as `before`."""
        return []

    def switch_links(self, links: np.ndarray, switch: Switch) -> None:
        if "S_cu" in switch.moves:  # a link lasts only while both its ends take part
            links *= (1 - switch.chance) ** 2
