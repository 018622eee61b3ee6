"""Models so fast that a handful of people do everything that they can in three days."""

from declared.declarations import STAY_HOME

from seirc import Flow, Trace

WANING = Flow("R", "S", 2)
SEIRC = {"R0": 7, "tau_inc": 0.4, "tau_inf": 1, "tau_t": 0.2, "p_t_i": 3, "tau_mild": 0.5, "tau_a": 0.5, "tau_iso": 1}


def tracing(*traces, flows=(), **values):
    model = STAY_HOME.extend(
        parameters={"tests": 1.5},
        flows=[Flow("I_free", "I_home", "theta", total="positives", trace=traces), *flows],
        without=[("I_free", "I_home")],
        reports={"isolated": ["home"]},
        infectious_period="tau_inf",
        limits={"positives": "tests"},
    )
    return model.replace(**{"R0": 7, "tau_inc": 0.5, "tau_inf": 1.5, "theta": 0.8, "tau_iso": 1, "tests": 1e6} | values)


def reaching(target="home", **numbers):
    return Trace("free", target, **numbers, total="reached")


FORWARD, BOTH_WAYS = reaching(infectees="eta"), reaching(infectees="eta", infector="eta", strangers="eta")
