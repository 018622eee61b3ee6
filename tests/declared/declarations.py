"""Models that the tests of declarations share."""

import runpy
import warnings

import numpy as np
from support import ROOT

import seirc
from seirc import Flow, Infection, Trace

_WRITTEN_OUT = runpy.run_path(str(ROOT / "benchmarks" / "written_out.py"))
written_out, written_out_start = _WRITTEN_OUT["written_out"], _WRITTEN_OUT["start"]

STAY_HOME = seirc.define(
    "StayHome",
    stages=["S", "E", "I", "R"],
    layers=["free", "home"],
    parameters={"R0": 2.5, "tau_inc": 4, "tau_inf": 5, "theta": 0.15, "eta": 0.7, "tau_iso": 14},
    flows=[
        Infection("S_free", "E_free", by={"I_free": "R0 / tau_inf"}),
        Flow("E", "I", "1 / tau_inc"),
        Flow("I", "R", "1 / tau_inf"),
        Flow(
            "I_free",
            "I_home",
            "theta",
            total="positives",
            trace=Trace("free", "home", infectees="eta", strangers="10 * eta"),
        ),
        Flow("home", "free", "1 / tau_iso", only=["S", "R"]),
    ],
)


def sir(*flows, **parts):
    """The plainest model, with more flows or other parts."""
    own = [Infection("S", "I", by={"I": "beta"}), Flow("I", "R", "gamma"), *flows]
    parameters = {"beta": 0.5, "gamma": 0.2} | parts.pop("parameters", {})
    return seirc.define("SIR", **{"stages": ["S", "I", "R"], "parameters": parameters, "flows": own} | parts)


def random_declaration(seed, backward=False):
    """Anything that the vocabulary allows, whether or not it makes sense as a disease. Stage B always infects."""
    random = np.random.default_rng(seed)

    def some(options, most=1):
        return [options[index] for index in random.permutation(len(options))[: random.integers(1, most + 1)]]

    def maybe(chance, value, otherwise=None):
        return value if random.uniform() < chance else otherwise

    stages, layers = list("ABCDE")[: random.integers(3, 6)], list("xyz")[: random.choice([0, 2, 2, 3])]
    names = [*stages, *layers, *layers, *(f"{stage}_{layer}" for stage in stages[:2] for layer in layers)]

    def ends():
        source = some(names)[0]
        others = stages if source in layers else layers if source in stages else []
        return {"source": source, "target": some(names)[0], "only": maybe(0.3, some(others, 2)) or None}

    def rate():
        return some([round(random.uniform(0.2, 1.5), 2), "a", "a * p", "sqrt(b) / 2", "exp(-p)", "(1 - p) * b"])[0]

    def live_rate():
        count = some([*names, "infections", "infectious"])[0]
        shapes = [
            "a * {} / N",
            "b * min(1, N / 20 / {})",
            "exp(-3 * {} / N)",
            "max(0, 1 - 2 * {} / N)",
            "log(1 + {} / N)",
        ]
        return some(shapes)[0].format(count)

    def trace():
        chances = {"infectees": some([0, 0.5, 1, "p"])[0], "infector": some([0, 0.6, 1, "p"])[0] if backward else 0}
        cases = {"source": "B", "target": some([stages[-1], *layers])[0]}  # whom links are sure to lead to
        return Trace(
            **maybe(0.5, cases, ends()), **chances, strangers=some([0, 1.5, "b"])[0], total=maybe(0.5, "reached")
        )

    by = {"B": "2 * b"} | {name: rate() for name in maybe(0.5, some(names, 2), [])}
    flows = [Infection("A", some(stages[1:3])[0], by, susceptibility=maybe(0.3, "a", 1))]
    flows += maybe(0.3, [Infection(**ends(), by={some(names)[0]: rate()}, total=maybe(0.5, "again"))], [])
    flows += [Flow("C", "B", rate(), any_phase=False)]
    flows += [Flow("B", stages[-1], rate(), trace=maybe(0.8, trace()), any_phase=False)]
    for number in range(random.integers(2, 7)):
        traces = [trace() for _ in range(random.choice([0, 0, 1, 2]))]
        parts = {**ends(), "rate": maybe(0.3, live_rate(), rate()), "total": maybe(0.4, "served")}
        flows.append(Flow(**parts, trace=traces, any_phase=number == 2))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Nothing in Random|.* passes on infection")
        model = seirc.define(
            "Random",
            stages=stages,
            layers=layers,
            parameters={"a": random.uniform(0.3, 1.5), "b": random.uniform(0.8, 2), "p": random.uniform(0.1, 0.9)},
            flows=flows,
            shapes={stage: random.integers(2, 4) for stage in maybe(0.5, some(stages, 2), [])},
            limits=maybe(0.7, {"served": "N * a / 10"}) if any(flow.total == "served" for flow in flows) else None,
            reports=maybe(0.5, {"isolated": some(names, 2)}),
            infectious_period=maybe(0.5, "1 / a"),
        )
    vars(model._structure.doubts).update(warnings=[], contagions=[])  # it is not meant to make sense as a disease
    return model
