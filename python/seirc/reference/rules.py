"""What the reference's agents do to each other: each rule as it is stated, with no shortcut."""

from __future__ import annotations

from typing import Any

from .crowd import Crowd


class LayeredRule:
    """SEIR, SEIR-T and SEIR-C."""

    def __init__(self, crowd: Crowd, p: Any) -> None:
        self.crowd, self.p = crowd, p

    def meet(self, person: int) -> None:
        crowd = self.crowd
        other = crowd.anyone()
        name = crowd.name_of(other)
        if name in ("S", "S_u", "S_cu") or (name[0] == "S" and crowd.uniform() < self.exposure(name)):
            crowd.move(other, "E" + name[1:], "infections", infector=person)
            crowd.contacts[person].append(other)

    def exposure(self, isolated: str) -> float:
        return 1 - (self.p.wait_isolation if isolated.endswith("w") else 1) * (1 - self.p.d_r)

    def after_move(self, person: int, source: str, target: str, total: str | None) -> None:
        if not (source.endswith("_cn") and target.endswith("_ct")):
            return
        crowd, p, stage = self.crowd, self.p, source.partition("_")[0]
        strangers = p.R_c if stage in ("S", "E") else max(p.R_c - p.R0, 0)
        self.notify(self.some_people(strangers), ("S", "E", "I", "Ia", "A", "M", "X", "Hr", "Hd"))
        if p.notify == "infectees":
            self.notify(crowd.contacts[person], ("E", "I", "Ia"))
        elif stage not in ("S", "E"):
            self.notify(self.some_people(p.R0), ("E",) if stage in ("I", "Ia") else ("I", "Ia"))
        crowd.contacts[person] = []

    def some_people(self, mean: float) -> list[int]:
        return [self.crowd.anyone() for _ in range(self.crowd.rng.poisson(mean))]

    def notify(self, people: list[int], stages: tuple[str, ...]) -> None:
        for person in people:
            stage, layer = self.crowd.name_of(person).split("_")
            if layer == "cu" and stage in stages:
                self.crowd.move(person, f"{stage}_cq", "quarantines")


class TtiRule(LayeredRule):
    def meet(self, person: int) -> None:
        crowd = self.crowd
        other = crowd.anyone()
        crowd.contacts[person].append(other)
        name = crowd.name_of(other)
        if name.startswith("SU") and crowd.uniform() < self.p.beta:
            crowd.move(other, "E" + name[1:], "infections", infector=person)

    def after_move(self, person: int, source: str, target: str, total: str | None) -> None:
        crowd = self.crowd
        if total == "positives":
            for other in set(crowd.contacts[person]):
                if crowd.name_of(other) in ("SU", "EU", "IU", "RU") and crowd.uniform() < self.p.eta:
                    crowd.move(other, crowd.name_of(other) + "_marked")
        if not target.startswith("IU"):
            crowd.contacts[person] = []
