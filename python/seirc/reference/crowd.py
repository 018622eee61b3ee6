"""Every person of a reference run, one by one."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .system import System

_RUN, _CASE, _INFECTOR, _CAUSE, _INFECTED, _ONSET, _ISOLATED, _REMOVED = range(8)


def _uniforms(rng: np.random.Generator) -> Iterator[float]:
    while True:
        yield from rng.random(256).tolist()


class Crowd:
    def __init__(self, system: System, homes: list[int], rng: np.random.Generator, line_list: bool) -> None:
        self.rng, self.uniform = rng, _uniforms(rng).__next__
        self.names, self.totals = system.names, system.totals
        self.index = {name: index for index, name in enumerate([*self.names, *self.totals])}
        self.day = 0.0
        self.compartment = homes
        self.contacts: list[list[int]] = [[] for _ in homes]
        self.reported = np.bincount(homes, minlength=len(self.index) + 1).astype(float)  # counts, totals, Rt
        self.members: list[list[int]] = [[] for _ in self.names]
        self.seat = []
        for person, home in enumerate(homes):
            self.seat.append(len(self.members[home]))
            self.members[home].append(person)

        self.groups = {group: set(system.groups[group]) for group in ("exposed", "infectious", "isolated")}
        self.cases: dict[int, list[float]] | None = {} if line_list else None
        for person in range(len(homes) * line_list):
            self._note(person, None, notified=False)

    def name_of(self, person: int) -> str:
        return self.names[self.compartment[person]]

    def anyone(self) -> int:
        return int(self.uniform() * len(self.compartment))

    def move(self, person: int, target: str, total: str | None = None, infector: int | None = None) -> None:
        old, new = self.compartment[person], self.index[target]
        last = self.members[old].pop()
        if last != person:
            self.members[old][self.seat[person]] = last
            self.seat[last] = self.seat[person]
        self.compartment[person], self.seat[person] = new, len(self.members[new])
        self.members[new].append(person)
        self.reported[old] -= 1
        self.reported[new] += 1
        if total:
            self.reported[self.index[total]] += 1
        if self.cases is not None:
            self._note(person, infector, total == "quarantines")

    def _note(self, person: int, infector: int | None, notified: bool) -> None:
        assert self.cases is not None
        name, case = self.name_of(person), self.cases.get(person)
        if name not in self.groups["exposed"] and name not in self.groups["infectious"]:
            if case and math.isnan(case[_REMOVED]):
                case[_REMOVED] = self.day
            return
        if case is None:
            case = self.cases[person] = [0, len(self.cases), -1, 0, *[math.nan] * 4]
            if infector is not None:
                case[_INFECTOR], case[_INFECTED] = self.cases[infector][_CASE], self.day
        if name in self.groups["infectious"] and math.isnan(case[_ONSET]):
            case[_ONSET] = self.day
        if name in self.groups["isolated"] and not case[_CAUSE]:
            case[_CAUSE], case[_ISOLATED] = 1 + (notified or name == "ED" or name.endswith("_cq")), self.day

    def line_list(self, run: int) -> np.ndarray:
        table = np.array(list((self.cases or {}).values()), float).reshape(-1, 8)
        table[:, _RUN] = run
        return table
