"""What holds for every valid model and set of interventions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import AGENT_MODELS, MODELS, compartments

import seirc

pytestmark = pytest.mark.filterwarnings(
    "ignore:.*the published equations then isolate",
    "ignore:initial gives",
    "ignore:.*when it started to watch",
)
TIED = ("cfr", "p_a", "p_m")


def values(about):
    if about.high == 1:
        return st.sampled_from([0, 1]) | st.floats(0, 1)
    usual = st.floats(0.1, 4).map(lambda factor: factor * (about.default or 1))
    return usual if about.low else st.just(0) | usual


@st.composite
def changes(draw, model):
    names = draw(st.lists(st.sampled_from(model._numeric()), max_size=6, unique=True))
    drawn = {name: draw(values(model.describe()[name])) for name in names}
    if set(TIED) & set(drawn):
        drawn = {name: draw(st.floats(0, 1)) for name in TIED} | drawn
        drawn["cfr"] *= (1 - drawn["p_a"]) * (1 - drawn["p_m"])
    return drawn


@st.composite
def runs(draw, models):
    model = draw(st.sampled_from(models))
    population = draw(st.sampled_from([1, 2, 30, 2000]))
    places = draw(st.lists(st.sampled_from(model._compartments()[1:]), max_size=3))
    initial = {name: draw(st.integers(0, population // 4)) for name in places}
    initial["I"] = draw(st.integers(0, population - sum(count for name, count in initial.items() if name != "I")))
    interventions = [seirc.At(day, **draw(changes(model))) for day in draw(st.lists(st.floats(0, 40), max_size=3))]
    for name in draw(st.lists(st.sampled_from(["infectious", "infections", "isolated"]), max_size=2)):
        level = {draw(st.sampled_from(["rises_above", "falls_below"])): draw(st.floats(0.01, 1)) * population}
        interventions.append(seirc.When(name, **level, once=True, **draw(changes(model))))
    setting = {"population": population, "initial": initial, "days": 40, "interventions": interventions}
    return model.replace(**draw(changes(model))), setting


def check(result, slack):
    population, people = result.setting.population, compartments(result)
    assert np.abs(people.sum(axis=0) - population).max() <= 1e-6 * slack
    if "CIS" not in result:  # the published closure can take more people than there are, and warns of it
        assert people.min() >= -slack
        assert result["Rt"].min() >= -1e-3 * bool(slack)
    for name in result.model._running_totals:
        if name in result and "CIS" not in result:
            assert np.diff(result[name]).min() >= -slack, name
    assert np.abs(result["susceptible"][0] - result["susceptible"] - result["infections"]).max() <= 1e-6 * slack
    if "tests" in result:
        waiting = sum(result[name][0] for name in result.model._compartments() if name.endswith("w"))
        assert (result["positives"] <= result["tests"] + waiting + slack).all()
    if "quarantines" in result and "S_cq" in result:
        quarantined = sum(result[name] for name in result.model._compartments() if name.endswith("_cq"))
        assert (quarantined - quarantined[0] <= result["quarantines"] + slack).all()


@settings(max_examples=400)
@given(runs(MODELS))
def test_the_equations_keep_their_books(run):
    model, setting = run
    check(seirc.solve(model, **setting), slack=1e-5 * setting["population"])


@settings(max_examples=400)
@given(runs(AGENT_MODELS), st.integers(0, 2**64))
def test_the_agents_keep_their_books(run, seed):
    model, setting = run
    result = seirc.simulate(model, **setting, seed=seed, line_list=True)
    check(result, slack=0)
    assert result["infectious"].dtype.kind == "i"
    assert len(result.line_list) == result["exposed"][0] + result["infectious"][0] + result["infections"][-1]
