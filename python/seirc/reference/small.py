"""The models that are small enough to state flow by flow."""

from __future__ import annotations

import numpy as np

from .layered import cells
from .system import System, move


class Seir(System):
    totals = ("infections",)
    free_case = "I"

    def build(self) -> None:
        self.names = ["S", "E", "I", "R"]
        self.sums = {"susceptible": ["S"], "exposed": ["E"], "infectious": ["I"], "isolated": []}
        self.removal = 1 / self.p.tau_inf
        self.contact_rate = self.p.transmission_drift * self.p.R0 * self.removal * self.indicator(["I"])
        self.weights["force"] = self.contact_rate / self.population
        self.flow("S", "E", 1, "force", "infections")
        self.flow("E", "I", 1 / self.p.tau_inc)
        self.flow("I", "R", self.removal)


class Compact(System):
    totals = ("infections", "tests", "positives", "quarantines")
    free_case = "I_u"

    def build(self) -> None:
        p, layers = self.p, ["u", "q", "w", "t", "cw", "cn"]
        self.names = [*cells(["S", "E", "I"], layers), "I_ct", "R"]
        self.removal = 1 / p.tau_inf
        stages = {stage: [name for name in self.names if name[0] == stage] for stage in "SEI"}
        self.sums = stages | {
            "susceptible": stages["S"],
            "exposed": stages["E"],
            "infectious": stages["I"],
            "isolated": [*cells(["S", "E", "I"], layers[1:]), "I_ct"],
        }

        lapse = 1 - p.wait_isolation  # the share of the time for which someone waiting is as good as free
        cases, free = self.indicator(stages["I"]), self.indicator(["I_u"]) + lapse * self.indicator(["I_w", "I_cw"])
        notified = p.R_c * self.indicator(["S_cn", "E_cn", "I_ct"]) + max(p.R_c - p.R0, 0) * self.indicator(["I_cn"])
        self.weights["free"] = self.weights["traced"] = (
            p.transmission_drift * (p.R0 * free + p.R_iso * (cases - free)) / p.tau_inf / self.population
        )
        self.weights["isolated"] = p.transmission_drift * p.R_iso * cases / p.tau_inf / self.population
        self.weights["notified"] = p.p_c * notified / p.tau_c / self.population
        self.flow("S_u", "E_u", 1, "free", "infections")
        self.add(move(self.names, "S_u", "E_q") - move(self.names, "S_u", "E_u"), "traced", "quarantines")
        for layer in layers:
            if layer in ("w", "cw"):
                self.flow(f"S_{layer}", f"E_{layer}", lapse, "free", "infections")
                self.flow(f"S_{layer}", f"E_{layer}", 1 - lapse, "isolated", "infections")
            elif layer != "u":
                self.flow(f"S_{layer}", f"E_{layer}", 1, "isolated", "infections")
            self.flow(f"E_{layer}", "I_ct" if layer == "cn" else f"I_{layer}", 1 / p.tau_inc)
        for name in stages["I"]:
            self.flow(name, "R", self.removal)
        self.flow("I_ct", "I_u", 1 / p.tau_iso)
        for stage in "SEI":
            u, q, w, t, cw, cn = cells([stage], layers)
            positive = p.f_pos if stage == "S" else 1 - p.f_neg
            for source, waiting, rate in ((u, w, p.p_t * (1 - p.p_c)), (u, cw, p.p_t * p.p_c), (q, cw, p.p_t_c)):
                self.flow(source, waiting, rate, total="tests")
            for waiting, isolated in ((w, t), (cw, cn)):
                self.flow(waiting, isolated, positive / p.tau_t, total="positives")
                self.flow(waiting, u, (1 - positive) / p.tau_t)
            for isolated in (q, t, cn):
                self.flow(isolated, u, 1 / p.tau_iso)
            self.flow(u, q, 1, "notified", "quarantines")

    def drivers(self, state: np.ndarray) -> tuple[np.ndarray, float]:
        drivers, infectious = super().drivers(state)
        drivers[2] *= self.p.p_c * state[self.names.index("I_cn")] / infectious if infectious > 0 else 0
        return drivers, infectious

    def home(self, name: str, group: int) -> dict[str, float]:
        return {name if name in self.names else f"{name}_u": 1}


class Tti(System):
    """What SEIR-TTI's forms share. Each suffix makes one more copy of the free compartments."""

    totals = ("infections", "positives", "quarantines")
    free_case = "IU"
    suffixes: tuple[str, ...] = ("",)
    memories: tuple[str, ...] = ()

    def build(self) -> None:
        p = self.p
        free = {f"{stage}U": [f"{stage}U{suffix}" for suffix in self.suffixes] for stage in "SEIR"}
        isolated = [f"{stage}D" for stage in "SEIR"]
        self.names = [*(name for copies in free.values() for name in copies), *isolated, "M", *self.memories]
        self.hidden = [name for name in self.names if name.endswith("_marked") or name == "K"]
        self.removal = p.gamma
        stages = {stage: [*free[f"{stage}U"], f"{stage}D"] for stage in "SEIR"}
        common = {"susceptible": stages["S"], "exposed": stages["E"], "infectious": stages["I"]}
        self.sums = free | stages | common | {"isolated": isolated, "deaths": ["M"]}

        self.contact_rate = p.transmission_drift * p.c * self.indicator(free["IU"])
        self.weights["m"] = self.contact_rate / self.population
        for suffix in self.suffixes:
            self.flow(f"SU{suffix}", f"EU{suffix}", p.beta, "m", "infections")
            self.flow(f"IU{suffix}", "ID", p.theta, total="positives")
        for place in ("D", *(f"U{suffix}" for suffix in self.suffixes)):
            self.flow(f"E{place}", f"I{place}", p.alpha)
            self.flow(f"I{place}", f"R{place}", p.gamma * (1 - p.ifr))
            self.flow(f"I{place}", "M", p.gamma * p.ifr)
        self.flow("SD", "SU", p.kappa)
        self.flow("RD", "RU", p.kappa)

    def home(self, name: str, group: int) -> dict[str, float]:
        return {name if name in self.names else f"{name}U": 1}


class TtiMemory(Tti):
    memories = ("CIS", "CIR")
    may_be_overdrawn = ("SU", "RU", "CIS")

    def build(self) -> None:
        super().build()
        p = self.p
        tau = p.eta * p.chi * p.theta
        for stage, per in (("S", "CIS"), ("E", "EU"), ("I", "IU"), ("R", "CIR")):
            self.add(tau * (self.gain(f"{stage}D", per) - self.gain(f"{stage}U", per)), total="quarantines")
        self.add(
            p.gamma * self.gain("CIR", "IU") - (p.gamma + tau) * (self.gain("CIS", "CIS") + self.gain("CIR", "CIR"))
        )
        self.add((1 - p.beta) * self.gain("CIS", "SU") - p.beta * self.gain("CIS", "CIS") + self.gain("CIR", "RU"), "m")

    def gain(self, name: str, per: str) -> np.ndarray:
        return np.outer(self.indicator([name]), self.indicator([per]))
