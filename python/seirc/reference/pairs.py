"""The pair closures, with the links as one dense matrix."""

from __future__ import annotations

import numpy as np

from .layered import STAGES, Seirc, cells
from .small import Tti
from .system import System


class Linked(System):
    """P' = (G + T) P + P Gᵀ + new links. The last drivers are the hazards in T."""

    def declare_links(self, infectors: list[str], infectees: list[str], tracers: list[str], rate: float) -> None:
        self.infectors, self.infectees = infectors, infectees
        self.rows, self.columns = ([self.names.index(name) for name in side] for side in (infectors, infectees))
        self.link_count = len(infectors) * len(infectees)
        self.trace_rate, self.tracers = rate, np.isin(infectors, tracers)
        self.traced: list[str] = []
        self.kept_moves = np.ones((len(infectors), len(infectors)))

    def declare_traced(self, source: str, target: str, total: str | None) -> None:
        self.traced.append(source)
        self.weights[f"traced {source}"] = np.zeros(len(self.names))
        self.flow(source, target, 1, f"traced {source}", total)

    def links(self, state: np.ndarray) -> np.ndarray:
        return state[len(self.names) : len(self.names) + self.link_count].reshape(len(self.rows), -1)

    def drivers(self, state: np.ndarray) -> tuple[np.ndarray, float]:
        drivers, infectious = super().drivers(state)
        linked = self.links(state)[self.tracers].sum(axis=0)
        for index, name in enumerate(self.traced, len(drivers) - len(self.traced)):
            people = state[self.names.index(name)]
            if people > 0:
                drivers[index] = self.trace_rate * min(max(linked[self.infectees.index(name)], 0), people) / people
        return drivers, infectious

    def link_slopes(self, state: np.ndarray, drivers: np.ndarray) -> np.ndarray:
        size, own = len(self.names), len(drivers) - len(self.traced)
        G = np.tensordot(drivers[:own], self.blocks[:own, :size], 1)
        T = np.tensordot(drivers[own:], self.blocks[own:, :size], 1)
        y, P = state[:size], self.links(state)
        spreading = (self.contact_rate * y / self.population)[self.rows]
        infected_per_force = (self.blocks[1, :size] @ y)[self.columns]
        infector_side = (G + T)[np.ix_(self.rows, self.rows)] * self.kept_moves
        slopes = infector_side @ P + P @ G[np.ix_(self.columns, self.columns)].T
        return (slopes + np.outer(spreading, infected_per_force)).ravel()


class Infectees(Linked, Seirc):
    def reach_infected(self) -> None:
        layers = ["cu", "cq", "cw", "cn", "ct"]
        self.declare_links(cells(STAGES[2:], layers), cells(STAGES[1:4], layers), cells(STAGES[2:], ["cn"]), self.nu)
        for stage in STAGES[2:]:
            self.kept_moves[self.infectors.index(f"{stage}_ct"), self.infectors.index(f"{stage}_cn")] = 0
        for stage in STAGES[1:4]:
            self.declare_traced(f"{stage}_cu", f"{stage}_cq", "quarantines")


class TtiMarked(Tti):
    """The agents' compartments."""

    suffixes = ("", "_marked")

    def build(self) -> None:
        super().build()
        self.sums["CT"] = [f"{stage}U_marked" for stage in "SEIR"]
        for stage in "SEIR":
            self.flow(f"{stage}U_marked", f"{stage}D", self.p.chi, total="quarantines")


class TtiPairs(Linked, TtiMarked):
    memories = ("K", "K_marked")

    def build(self) -> None:
        super().build()
        marking = self.p.theta * self.p.eta
        self.weights["remembered"] = marking * self.indicator(self.memories) / self.population
        for stage in "SEIR":
            self.flow(f"{stage}U", f"{stage}U_marked", 1, "remembered")
        infectees = [f"{stage}{place}" for stage in "EIR" for place in ("U", "U_marked", "D")]
        self.declare_links(self.sums["IU"], infectees, self.sums["IU"], marking)
        for stage in "EIR":
            self.declare_traced(f"{stage}U", f"{stage}U_marked", None)

    def derivative(self, state: np.ndarray) -> np.ndarray:
        slopes, size = super().derivative(state), len(self.names)
        y = state[:size]
        harmless = 1 - self.p.beta * (self.indicator(self.sums["SU"]) @ y) / self.population
        infector_side = self.generator(state)[np.ix_(self.rows, self.rows)]
        slopes[size - 2 : size] = (
            infector_side @ y[-2:] + self.p.transmission_drift * self.p.c * y[self.rows] * harmless
        )
        return slopes
