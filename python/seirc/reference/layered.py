"""SEIR-T and the 88-compartment forms of SEIR-C, as Kronecker products of stages and layers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .system import Switch, System, move

STAGES = ["S", "E", "I", "Ia", "A", "M", "X", "Hr", "Hd", "D", "R"]
ILL = STAGES[2:9]
SEVERE = ["X", "Hr", "Hd"]


def each(stages: list[str], rate: float) -> dict[str, float]:
    return dict.fromkeys(stages, rate)


def cells(stages: list[str], layers: list[str]) -> list[str]:
    return [f"{stage}_{layer}" for stage in stages for layer in layers]


class Seirt(System):
    layers: tuple[str, ...] = ("u", "w", "t")
    totals: tuple[str, ...] = ("infections", "tests", "positives")
    free_case = "I_u"

    def build(self) -> None:
        p, layers = self.p, list(self.layers)
        self.names = cells(STAGES, layers)
        self.removal = 1 / p.tau_inf
        stages = {stage: cells([stage], layers) for stage in STAGES} | {"H": cells(["Hr", "Hd"], layers)}
        confined = [layer for layer in layers if layer not in ("u", "cu")]
        self.sums = stages | {
            "susceptible": stages["S"],
            "exposed": stages["E"],
            "infectious": stages["I"] + stages["Ia"],
            "isolated": cells([stage for stage in STAGES if stage != "D"], confined),
            "hospitalized": stages["H"],
            "deaths": stages["D"],
        }

        shields = np.where(np.isin(layers, confined), p.d_r, 1.0)
        shields[np.isin(layers, ["w", "cw"])] = 1 - p.wait_isolation * (1 - p.d_r)
        self.shield = np.tile(shields, len(STAGES))
        transmission = p.transmission_drift * p.d_q * p.R0 / p.tau_inf
        self.contact_rate = transmission * self.shield * self.indicator(self.sums["infectious"])
        self.weights["force"] = self.contact_rate / self.population
        self.add(np.kron(move(STAGES, "S", "E"), np.diag(shields)), "force", "infections")
        self.add(self.progression())
        self.change_layer("u", "w", self.test_rates(p.p_t, p.p_t_i), total="tests")
        self.add_results("w", "t", "u")
        self.add_release("t", "u")

    def progression(self) -> np.ndarray:
        p = self.p
        p_d = min(p.cfr and p.cfr / ((1 - p.p_a) * (1 - p.p_m)), 1)
        rates = {
            ("E", "I"): (1 - p.p_a) / p.tau_inc,
            ("E", "Ia"): p.p_a / p.tau_inc,
            ("Ia", "A"): 1 / p.tau_inf,
            ("I", "M"): p.p_m / p.tau_inf,
            ("I", "X"): (1 - p.p_m) / p.tau_inf,
            ("A", "R"): 1 / p.tau_a,
            ("M", "R"): 1 / p.tau_mild,
            ("X", "Hr"): (1 - p_d) / p.tau_h,
            ("X", "Hd"): p_d / p.tau_h,
            ("Hr", "R"): 1 / p.tau_sev,
            ("Hd", "D"): 1 / p.tau_d,
        }
        among_stages = np.sum([rate * move(STAGES, *ends) for ends, rate in rates.items()], axis=0)
        return np.kron(among_stages, np.eye(len(self.layers)))

    def change_layer(
        self, source: str, target: str, rates: Mapping[str, float], driver: str = "one", total: str | None = None
    ) -> None:
        by_stage = np.diag([rates.get(stage, 0.0) for stage in STAGES])
        self.add(np.kron(by_stage, move(list(self.layers), source, target)), driver, total)

    def test_rates(self, anyone: float, symptomatic: float) -> dict[str, float]:
        return each(["S", "E", "Ia", "A"], anyone) | each(["I", "M"], symptomatic) | each(SEVERE, self.p.p_t_sev)

    def add_results(self, waiting: str, positive: str, negative: str) -> None:
        p = self.p
        chances = each(STAGES, 1 - p.f_neg) | {"S": p.f_pos}
        self.change_layer(waiting, positive, {s: chance / p.tau_t for s, chance in chances.items()}, total="positives")
        self.change_layer(waiting, negative, {s: (1 - chance) / p.tau_t for s, chance in chances.items()})

    def add_release(self, source: str, target: str) -> None:
        self.change_layer(source, target, each(["S", "E", "I", "Ia", "A", "M", "R"], 1 / self.p.tau_iso))

    def home(self, name: str, group: int) -> dict[str, float]:
        return {f"{name}_u" if name in STAGES else name: 1}


class Traced(Seirt):
    layers = ("u", "w", "t", "cu", "cq", "cw", "cn", "ct")
    totals: tuple[str, ...] = ("infections", "tests", "positives", "quarantines")

    def build(self) -> None:
        super().build()
        p = self.p
        self.uninfected_contacts = max(p.R_c - p.R0, 0)
        self.change_layer("cu", "cw", self.test_rates(p.p_t, p.p_t_i), total="tests")
        self.change_layer("cq", "cw", self.test_rates(p.p_t_c, max(p.p_t, p.p_t_i, p.p_t_c)), total="tests")
        self.add_results("cw", "cn", "cu")
        self.add_release("cq", "cu")
        self.add_release("ct", "cu")

    def add_notification(self, driver: str, stages: list[str], weights: np.ndarray) -> None:
        self.weights[driver] = weights / self.population
        self.change_layer("cu", "cq", each(stages, 1), driver, "quarantines")

    def home(self, name: str, group: int) -> dict[str, float]:
        return {f"{name}_u": 1 - self.p.p_c, f"{name}_cu": self.p.p_c} if name in STAGES else {name: 1}

    def switches(self, before: Mapping[str, Any]) -> list[Switch]:
        if (was := before["p_c"]) == self.p.p_c:
            return []
        if self.p.p_c > was:
            layers, chance = {"u": "cu", "w": "cw", "t": "ct"}, (self.p.p_c - was) / (1 - was)
        else:
            layers, chance = {"cu": "u", "cq": "u", "cw": "w", "cn": "t", "ct": "t"}, 1 - self.p.p_c / was
        moves = {f"{stage}_{old}": f"{stage}_{new}" for stage in STAGES for old, new in layers.items()}
        return [Switch(0, moves, chance)]


class Seirc(Traced):
    totals = (*Traced.totals, "traces")

    def build(self) -> None:
        super().build()
        self.nu = 1 / (1 + self.p.tau_n)
        self.change_layer("cn", "ct", each(STAGES, self.nu), total="traces")
        contacts = self.p.R_c * self.notifying(STAGES[:2]) + self.uninfected_contacts * self.notifying(STAGES[2:])
        self.add_notification("strangers", STAGES[:9], contacts)
        self.reach_infected()

    def notifying(self, stages: list[str]) -> np.ndarray:
        return self.nu * self.indicator(cells(stages, ["cn"]))

    def reach_infected(self) -> None:
        self.add_notification("exposed", ["E"], self.p.R0 * self.notifying(["I", "Ia"]))
        self.add_notification("infectious", ["I", "Ia"], self.p.R0 * self.notifying(STAGES[4:]))


class Sustained(Traced):
    def build(self) -> None:
        super().build()
        p = self.p
        self.add_release("cn", "cu")
        spreaders = self.indicator(cells(ILL, ["cn"]) + cells(["Hr", "Hd"], ["cu", "cw"]))
        harmless = self.indicator(cells(["S", "E"], ["cn"]) + cells(ILL, ["ct"]))
        self.add_notification(
            "strangers", STAGES[:6], (p.R_c * harmless + self.uninfected_contacts * spreaders) / p.tau_c
        )
        self.add_notification("infected", STAGES[1:6], p.R0 / p.tau_inf * spreaders)

    def progression(self) -> np.ndarray:
        matrix = super().progression()
        for detour in (("E_cn", "I_cn", "I_ct"), ("E_cn", "Ia_cn", "Ia_ct"), ("I_cq", "X_cq", "X_cu")):
            source, usual, instead = map(self.names.index, detour)
            matrix[instead, source], matrix[usual, source] = matrix[usual, source], 0
        return matrix
