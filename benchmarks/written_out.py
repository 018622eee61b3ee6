"""SEIR-C as a user would declare it from docs/models/seirc.md, without a look at `SEIRC().flows`."""

from __future__ import annotations

import seirc
from seirc import Flow, Infection, Trace

STAGES = ["S", "E", "I", "Ia", "A", "M", "X", "Hr", "Hd", "D", "R"]
LAYERS = ["u", "w", "t", "cu", "cq", "cw", "cn", "ct"]
SHIELDS = {layer: "1" if layer in ("u", "cu") else "d_r" for layer in LAYERS}
FATAL = "cfr / ((1 - p_a) * (1 - p_m))"


def written_out(notify: str = "uniform", name: str = "WrittenOut") -> seirc.Model:
    """It has no `p_c`: `start` puts those who take part in their layer."""
    values = seirc.SEIRC().parameters
    return seirc.define(
        name,
        stages=STAGES,
        layers=LAYERS,
        parameters={key: value for key, value in values.items() if key not in ("notify", "p_c", "wait_isolation")},
        flows=[*_infection(), *_progression(), *_testing(), *_notification(notify)],
        reports={
            "isolated": ["w", "t", "cq", "cw", "cn", "ct", "not D"],
            "hospitalized": ["Hr", "Hd"],
            "H": ["Hr", "Hd"],
            "deaths": ["D"],
        },
        infectious_period="tau_inf",
    )


def start(population: float, infectious: float, p_c: float = 0.6) -> dict[str, float]:
    joining = round(p_c * infectious)
    return {"I_u": infectious - joining, "I_cu": joining, "S_cu": round(p_c * (population - infectious))}


def _infection() -> list[Infection]:
    by = {f"{stage}_{layer}": f"d_q * R0 / tau_inf * {SHIELDS[layer]}" for stage in ("I", "Ia") for layer in LAYERS}
    return [Infection(f"S_{layer}", f"E_{layer}", by, susceptibility=SHIELDS[layer]) for layer in LAYERS]


def _progression() -> list[Flow]:
    return [
        Flow("E", "I", "(1 - p_a) / tau_inc"),
        Flow("E", "Ia", "p_a / tau_inc"),
        Flow("Ia", "A", "1 / tau_inf"),
        Flow("I", "M", "p_m / tau_inf"),
        Flow("I", "X", "(1 - p_m) / tau_inf"),
        Flow("A", "R", "1 / tau_a"),
        Flow("M", "R", "1 / tau_mild"),
        Flow("X", "Hr", f"(1 - {FATAL}) / tau_h"),
        Flow("X", "Hd", f"{FATAL} / tau_h"),
        Flow("Hr", "R", "1 / tau_sev"),
        Flow("Hd", "D", "1 / tau_d"),
    ]


def _testing() -> list[Flow]:
    flows = []
    free, quarantined = ("p_t", "p_t_i"), ("p_t_c", "max(p_t, p_t_i, p_t_c)")
    for layer, waiting, (anyone, symptomatic) in (("u", "w", free), ("cu", "cw", free), ("cq", "cw", quarantined)):
        flows += [
            Flow(layer, waiting, anyone, only=["S", "E", "Ia", "A"], total="tests"),
            Flow(layer, waiting, symptomatic, only=["I", "M"], total="tests"),
            Flow(layer, waiting, "p_t_sev", only=["X", "Hr", "Hd"], total="tests"),
        ]
    for waiting, positive, negative in (("w", "t", "u"), ("cw", "cn", "cu")):
        for chance, stages in (("f_pos", STAGES[:1]), ("(1 - f_neg)", STAGES[1:])):
            flows += [
                Flow(waiting, positive, f"{chance} / tau_t", only=stages, total="positives"),
                Flow(waiting, negative, f"(1 - {chance}) / tau_t", only=stages),
            ]
    released = ["S", "E", "I", "Ia", "A", "M", "R"]
    return flows + [Flow(*ends, "1 / tau_iso", only=released) for ends in (("t", "u"), ("cq", "cu"), ("ct", "cu"))]


def _notification(notify: str) -> list[Flow]:
    def reach(stages: list[str], strangers: str | float = 0, infectees: float = 0) -> Trace:
        return Trace("cu", "cq", only=stages, strangers=strangers, infectees=infectees, total="quarantines")

    others = reach(STAGES[:9], "max(R_c - R0, 0)")
    by_notifier = [(STAGES[:2], [reach(STAGES[:9], "R_c")])]
    if notify == "infectees":
        by_notifier += [(STAGES[2:], [others, reach(["E", "I", "Ia"], infectees=1)])]
    else:
        by_notifier += [(["I", "Ia"], [others, reach(["E"], "R0")]), (STAGES[4:], [others, reach(["I", "Ia"], "R0")])]
    return [
        Flow("cn", "ct", "1 / (1 + tau_n)", only=only, total="traces", trace=traces) for only, traces in by_notifier
    ]
