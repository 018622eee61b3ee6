"""SEIR-TTI."""

from __future__ import annotations

from ..storage import stored
from .base import Model, Reported, model_class
from .parameters import declare, rate, share

REMEMBERS_TOO_MANY = "CIS exceeds SU"


@stored
@model_class
class SEIRTTI(Model):
    """Testing, tracing and isolation after Sturniolo, Waites, Colbourn, Manheim and Panovska-Griffiths (2020).

    Compartments ending in U are free, those in D isolated, and M is dead. `closure` chooses the equations:
    "memory" is the published form, and "pairs" follows the agents far more closely. Agents ignore it.
    """

    beta: float = share(0.033, "contacts that infect a susceptible", "It is a chance: move any excess into c.")
    c: float = rate(13, "contacts of a free person")
    alpha: float = rate(0.2, "onset of infectiousness")
    gamma: float = rate(1 / 7, "removal")
    theta: float = rate(1 / 14, "positive tests of a free infectious person")
    kappa: float = rate(1 / 14, "release from isolation")
    eta: float = share(0.5, "contacts that tracing finds")
    chi: float = rate(0.5, "isolation of a contact who was found")
    ifr: float = share(0, "removals that are deaths")
    closure: str = declare("memory", "form of the equations", options=("memory", "pairs"))

    def _runs_as(self, agents: bool) -> str:
        if agents:
            return "tti_agents"
        return "tti_marked" if self.closure == "pairs" else "tti_memory"

    def _compartments(self) -> list[str]:
        return ["SU", "SD", "EU", "ED", "IU", "ID", "RU", "RD", "M"]

    def _stages(self) -> dict[str, str]:
        return {stage: f"{stage}U" for stage in "SEIR"}

    def _alarms(self, states: list[str]) -> dict[str, dict[str, float]]:
        if "CIS" not in states:  # every other form moves only people who are there
            return {}
        # These two lose people at rates that are not their own. Any other can only follow them.
        overdrawn = {f"{name} goes below zero": {name: 1.0} for name in ("SU", "RU")}
        return {REMEMBERS_TOO_MANY: {"SU": 1.0, "CIS": -1.0}} | overdrawn

    def _reported(self, states: list[str]) -> Reported:
        own = {name: [state for state in states if state.partition("_")[0] == name] for name in self._compartments()}
        stages = {stage: own[f"{stage}U"] + own[f"{stage}D"] for stage in "SEIR"}
        common = {
            "susceptible": stages["S"],
            "exposed": stages["E"],
            "infectious": stages["I"],
            "isolated": ["SD", "ED", "ID", "RD"],
            "deaths": ["M"],
        }
        totals = {name: [name] for name in ("infections", "positives", "quarantines", "Rt")}
        if "CIS" in states:
            return common | totals | stages | own | {"CIS": ["CIS"], "CIR": ["CIR"]}
        return common | totals | stages | own | {"CT": [state for state in states if "U_marked" in state]}
