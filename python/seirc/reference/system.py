"""Equations of the form y' = G(y) y, with G a sum of fixed matrices, each times a driver that follows y."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Iterable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np


class Part(NamedTuple):
    driver: str  # "one" for the moves that people make on their own
    matrix: np.ndarray  # [to, from]
    total: str | None


def move(names: list[str], source: str, target: str) -> np.ndarray:
    """The generator of source → target at rate 1."""
    matrix = np.zeros((len(names), len(names)))
    matrix[names.index(source), names.index(source)] = -1
    matrix[names.index(target), names.index(source)] = 1
    return matrix


class System:
    """The state is y, then any links, then the running totals, then Rt."""

    names: list[str]
    groups: dict[str, list[str]]
    totals: tuple[str, ...]
    removal: float
    free_case: str  # the compartment of an infectious person who is left alone
    contact_rate: np.ndarray  # of a person in each compartment; the first driver is its sum over N
    link_count = 0
    may_be_overdrawn: tuple[str, ...] = ()
    first_stage = "S"  # where everyone else starts
    hidden: Collection[str] = ()  # from results

    def __init__(self, parameters: Mapping[str, Any], population: float) -> None:
        self.p = SimpleNamespace(**parameters)
        self.population = population
        self.parts: list[Part] = []
        self.weights: dict[str, np.ndarray] = {}  # each driver, as a weighted sum of y
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    @property
    def infecting(self) -> list[str]:
        """Whom the line list takes as infectious."""
        return self.groups["infectious"]

    def notified_in(self, name: str) -> bool:
        """Whether an isolated person there is so by a notification."""
        return name == "ED" or name.endswith("_cq")

    @property
    def maker(self) -> Callable[[Mapping[str, Any], float], System]:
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
        return np.array([self.indicator(self.groups["infectious"]), *self.weights.values()])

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
        per_case = slopes[size] / infectious if infectious > 1e-30 else self.infections_per_case(state)
        rt = [per_case - self.removal * state[-1]]
        if self.link_count:
            return np.concatenate([slopes[:size], self.link_slopes(state, drivers), slopes[size:], rt])
        return np.concatenate([slopes, rt])

    def infections_per_case(self, state: np.ndarray) -> float:
        """Where nobody is infectious, it is what one free case would cause."""
        size = len(self.names)
        if self.drivers(state)[1] <= 1e-30:
            state = state.copy()
            state[:size] = np.where(self.probes[0], self.indicator([self.free_case]), state[:size])
        drivers, infectious = self.drivers(state)
        return float(drivers @ self.blocks[:, size] @ state[:size] / infectious)

    def home(self, name: str) -> dict[str, float]:
        """The share of `initial={name: ...}` that starts in each compartment."""
        return {name: 1}

    def switches(self, before: float) -> tuple[dict[str, str], float]:
        """Who moves where, and with what chance, now that p_c is no longer `before`."""
        return {}, 0

    def switch_links(self, links: np.ndarray, moves: dict[str, str], chance: float) -> None:
        if "S_cu" in moves:  # a link lasts only while both its ends take part
            links *= (1 - chance) ** 2
