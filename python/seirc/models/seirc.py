"""SEIR, and the family of Shalm and Palfree that grows from it."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..base.errors import InputError
from ..storage import stored
from .base import TOTALS, Model, Reported, as_in, homes_by_share, model_class
from .declared.exported import exported
from .declared.model import StatedModel
from .declared.structure import Structure
from .form import Form
from .parameters import declare, duration, rate, share


@model_class
class _Layered(Model):
    """Compartments named <stage>_<layer>."""

    R0: float = declare(2.5, "infections per case with no control")
    tau_inc: float = duration(4, "mean time exposed")
    tau_inf: float = duration(5, "mean time infectious")

    def _stages(self) -> dict[str, str]:
        return {name.removesuffix("_u"): name for name in self._compartments() if name.endswith("_u")}

    def _reported(self, states: list[str]) -> Reported:
        stages: Reported = {}
        for name in self._compartments():
            stages.setdefault(name.partition("_")[0], []).append(name)
        common = {
            "susceptible": stages["S"],
            "exposed": stages["E"],
            "infectious": stages["I"] + stages.get("Ia", []),
            "isolated": [
                name
                for name in self._compartments()
                if name.partition("_")[2] not in ("", "u", "cu") and not name.startswith("D_")
            ],
        }
        if "D" in stages:
            stages["H"] = stages["Hr"] + stages["Hd"]
            common |= {"hospitalized": stages["H"], "deaths": stages["D"]}
        totals = {name: [name] for name in (*TOTALS, "Rt") if name in states}
        return common | totals | stages | {name: [name] for name in self._compartments()}


class _Exported(StatedModel):
    """Its flows are stated once, in the core, which makes its compiled kernels of them."""

    _reports: ClassVar[dict[str, list[str]]]

    @property
    def _key(self) -> str:
        raise NotImplementedError

    @property
    def _structure(self) -> Structure:  # type: ignore[override]
        if self._key not in _STRUCTURES:
            described = {
                name: dataclasses.replace(about, default=value, options=(value,)) if about.options else about
                for (name, about), value in zip(self.describe().items(), vars(self).values(), strict=True)
            }
            _STRUCTURES[self._key] = Structure(exported(self._key, self._name, described, self._reports))
        return _STRUCTURES[self._key]

    def _runs_as(self, agents: bool) -> str | Form:
        return self._structure.form if agents else self._key


_STRUCTURES: dict[str, Structure] = {}


def _staged_reports(*isolating: str) -> dict[str, list[str]]:
    return {"isolated": [*isolating, "not D"], "hospitalized": ["Hr", "Hd"], "deaths": ["D"], "H": ["Hr", "Hd"]}


@stored
@model_class
class SEIR(_Layered, _Exported):
    """The textbook model: susceptible, exposed, infectious, removed. No testing and no tracing."""

    _key = "seir"
    _reports: ClassVar[dict[str, list[str]]] = {"isolated": []}

    def _compartments(self) -> list[str]:
        return ["S", "E", "I", "R"]


@model_class
class _Staged(_Layered):
    """Eleven stages of illness, with testing."""

    _layers: ClassVar[tuple[str, ...]] = ("u", "w", "t")

    tau_a: float = duration(7, "mean time recovering with no symptoms")
    tau_mild: float = duration(9, "mean time recovering from mild symptoms")
    tau_h: float = duration(4, "mean time from severe illness to admission")
    tau_sev: float = duration(12, "mean time in hospital until recovery")
    tau_d: float = duration(10, "mean time in hospital until death")
    p_a: float = share(0.35, "infections with no symptoms")
    p_m: float = share(0.93, "symptomatic cases that stay mild")
    cfr: float = share(0.008, "all infections that end in death")
    tau_t: float = duration(1.5, "mean wait for a test's result, spent in isolation: see wait_isolation")
    wait_isolation: float = share(1, "how far those waiting for a result isolate; 0 is not at all")
    f_pos: float = share(0.005, "tests of the susceptible that are positive")
    f_neg: float = share(0.15, "tests of the infected that are negative")
    p_t: float = rate(0.002, "tests of a person without symptoms")
    p_t_i: float = rate(0.2, "tests of a person with symptoms")
    p_t_sev: float = rate(1, "tests of a severely ill person")
    tau_iso: float = duration(14, "mean time in isolation")
    d_r: float = share(0.15, "contacts that an isolated person keeps")
    d_q: float = declare(1, "factor on all transmission; 1 is no distancing")

    def _compartments(self) -> list[str]:
        stages = ("S", "E", "I", "Ia", "A", "M", "X", "Hr", "Hd", "D", "R")
        return [f"{stage}_{layer}" for stage in stages for layer in self._layers]

    def _check_together(self, values: Mapping[str, Any]) -> None:
        excess = values["cfr"] > (1 - values["p_a"]) * (1 - values["p_m"]) * (1 + 1e-10)
        if excess is not False and np.any(excess):
            cfr, p_a, p_m = (
                np.broadcast_to(values[name], np.shape(excess))[excess][0] for name in ("cfr", "p_a", "p_m")
            )
            raise InputError(
                f"cfr={cfr:g} is more than the {(1 - p_a) * (1 - p_m):.4g} of infections that turn severe with "
                f"p_a={p_a:g} and p_m={p_m:g}, and only those can die: lower cfr, p_a or p_m."
            )


@stored
@model_class
class SEIRT(_Staged, _Exported):
    """Testing and isolation with no tracing: SEIR-C's eleven stages in the layers u, w and t."""

    _key = "seirt"
    _reports = _staged_reports("w", "t")


@model_class
class _Traced(_Staged):
    """Five more layers, for those who take part in tracing."""

    _layers: ClassVar[tuple[str, ...]] = ("u", "w", "t", "cu", "cq", "cw", "cn", "ct")

    # It keeps its place among the parameters, and gains a caution.
    tau_iso: float = duration(14, "mean time in isolation; contacts leave quarantine sooner, for a test: see p_t_c")
    p_t_c: float = rate(0.3, "tests of a notified person, who goes free if the result is negative")
    p_c: float = share(0.6, "people who take part in tracing")
    R_c: float = declare(20, "contacts that a positive person notifies")

    def _homes_of_the_rest(self) -> list[str]:
        return homes_by_share("S_u", "S_cu", self.p_c)


@stored
@model_class
class SEIRC(_Traced, _Exported):
    """Testing, tracing and isolation in 11 stages and 8 layers, after Shalm and Palfree (2020).

    The default, `notify="uniform"`, is the published form. In it an infected contact is no likelier to be
    reached than a stranger, so tracing does nothing while infection is rare. To ask what tracing achieves,
    use `notify="infectees"`, which reaches the people really infected. The defaults are illustrative.

    People isolate while they wait for a result, so a longer `tau_t` can lower the attack rate. To ask what faster
    tests achieve, lower `wait_isolation`.

    `tau_iso=14` is not a 14-day quarantine. A notified contact also leaves `cq` for a test, at `p_t_c` a day, and goes
    free if it is negative. With the defaults they leave after 2.8 days on average, and wait 1.5 more for the result.
    For a quarantine that lasts `tau_iso` on average for contacts without symptoms, set `p_t_c=0`.
    """

    tau_n: float = declare(0, "time that notifying takes, beyond one day", "days")
    notify: str = declare("uniform", "how infected contacts are reached", options=("uniform", "infectees"))

    _reports = _staged_reports("w", "t", "cq", "cw", "cn", "ct")

    @property
    def _key(self) -> str:
        return "seirc" if self.notify == "uniform" else "seirc_infectees"


def _no_agents(model: Model) -> InputError:
    return InputError(
        f"model={model._name} has equations but no agents, as its notifications are rates that name no "
        "contact: use solve(), or simulate SEIRC."
    )


@stored
@model_class
class SEIRCSustained(_Traced):
    """SEIR-C in which a positive person keeps notifying while isolated. Equations only.

    As in `SEIRC`, a test at `p_t_c` a day takes most contacts out of quarantine long before `tau_iso`.
    """

    tau_c: float = duration(7, "look-back over which contacts are notified")

    def _runs_as(self, agents: bool) -> str:
        if agents:
            raise _no_agents(self)
        return "seirc_sustained"


@stored
@model_class
class SEIRCCompact(_Layered):
    """SEIR-C in 20 compartments (Shalm, 2020): taking part is decided anew each time. Equations only.

    As in `SEIRC`, a test at `p_t_c` a day takes most contacts out of quarantine long before `tau_iso`.
    """

    R_iso: float = declare(0.375, "infections per case when either person is isolated")
    tau_t: float = as_in(SEIRC, "tau_t")
    wait_isolation: float = as_in(SEIRC, "wait_isolation")
    f_pos: float = as_in(SEIRC, "f_pos")
    f_neg: float = as_in(SEIRC, "f_neg")
    p_t: float = rate(0.05, "tests of a free person")
    p_t_c: float = as_in(SEIRC, "p_t_c")
    tau_iso: float = as_in(SEIRC, "tau_iso")
    p_c: float = share(0.6, "tests and notifications at which a person takes part in tracing")
    R_c: float = as_in(SEIRC, "R_c")
    tau_c: float = as_in(SEIRCSustained, "tau_c")

    def _runs_as(self, agents: bool) -> str:
        if agents:
            raise _no_agents(self)
        return "seirc_compact"

    def _compartments(self) -> list[str]:
        return [f"{stage}_{layer}" for stage in "SEI" for layer in ("u", "q", "w", "t", "cw", "cn")] + ["I_ct", "R"]
