"""The rule-based SEIR-TTI, as a list of events and how often each happens."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.errors import InputError
from .system import NO_CASES, System


class Event(NamedTuple):
    a_day: float
    source: str | None  # a compartment or a token
    target: str | None
    total: str | None = None
    token: str | None = None  # which an infection makes, and a quarantine takes


class TtiRules(System):
    free_case = "IU"
    totals = ("infections", "positives", "quarantines")

    def build(self) -> None:
        stages = {stage: [f"{stage}U", f"{stage}D"] for stage in "SEIR"}
        self.names = [name for names in stages.values() for name in names] + ["CS", "CE", "CI", "CR"]
        common = {"susceptible": stages["S"], "exposed": stages["E"], "infectious": stages["I"]}
        self.sums = stages | common | {"isolated": ["SD", "ED", "ID", "RD"]}
        self.removal = self.p.gamma

    def events(self, counts: np.ndarray, agents: bool = False) -> list[Event]:
        p, y = self.p, dict(zip(self.names, counts.tolist(), strict=False))
        m = p.transmission_drift * p.c * y["IU"] / self.population
        tracing = p.theta * p.chi * p.eta * y["ID"] / self.population
        return [
            Event(p.beta * m * y["SU"], "SU", "EU", "infections", "CE"),
            Event((1 - p.beta) * m * y["SU"], None, "CS"),
            Event(m * y["EU"], None, "CE"),
            Event(m * (y["IU"] - agents), None, "CI"),
            Event(m * y["RU"], None, "CR"),
            *(Event(p.alpha * y[old], old, new) for old, new in (("EU", "IU"), ("ED", "ID"), ("CE", "CI"))),
            *(Event(p.gamma * y[old], old, new) for old, new in (("IU", "RU"), ("ID", "RD"), ("CI", "CR"))),
            *(Event(p.gamma * y[f"C{x}"], f"C{x}", None) for x in "SEIR"),
            Event(p.theta * y["IU"], "IU", "ID", "positives"),
            *(Event(p.kappa * y[f"{x}D"], f"{x}D", f"{x}U") for x in "SR"),
            *(Event(tracing * y[f"{x}U"] * y[f"C{x}"], f"{x}U", f"{x}D", "quarantines", f"C{x}") for x in "SEIR"),
        ]

    def derivative(self, state: np.ndarray) -> np.ndarray:
        slopes: dict[str | None, float] = dict.fromkeys([*self.names, *self.totals, None], 0.0)
        for a_day, source, target, total, token in self.events(state):
            slopes[source] -= a_day
            slopes[target] += a_day
            slopes[total] += a_day
            slopes[token] += a_day if total == "infections" else -a_day
        slopes[None] = self.infections_per_case(state) - self.removal * state[-1]
        return np.array(list(slopes.values()))

    def generator(self, state: np.ndarray) -> np.ndarray:
        raise InputError("model=SEIRTTIRules has no generator, as tokens come from nobody: use right_hand_side.")

    def infections_per_case(self, state: np.ndarray) -> float:
        y = dict(zip(self.names, state.tolist(), strict=False))
        free = y["IU"] / (y["IU"] + y["ID"]) if y["IU"] + y["ID"] > NO_CASES else 1
        return self.p.transmission_drift * self.p.beta * self.p.c * free * y["SU"] / self.population

    def home(self, name: str, group: int) -> dict[str, float]:
        return {name if name in self.names else f"{name}U": 1}
