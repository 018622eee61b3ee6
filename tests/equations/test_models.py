import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.integrate import trapezoid
from support import COUNTRY, TOWN, compartments, every_model, every_solver, random_model

import seirc

PAPER = {"population": 6.7e7, "initial": {"IU": 1e5}, "days": 300}


def peak_of_free_cases(**parameters):
    result = seirc.solve(seirc.SEIRTTI(kappa=1 / 7, **parameters), **PAPER)
    return (result["EU"] + result["IU"]).max() / 1e6


@pytest.mark.filterwarnings("ignore:CIS exceeds")
@pytest.mark.parametrize(
    ("theta", "eta", "millions"), [(0, 0, 20.19), (0.2, 0, 1.53), (1 / 14, 0, 10.35), (1 / 14, 0.4, 4.74)]
)
def test_the_seir_tti_papers_peaks(theta, eta, millions):
    assert peak_of_free_cases(theta=theta, eta=eta) == pytest.approx(millions, abs=0.005)


def test_rt_starts_at_r0_without_testing():
    assert seirc.solve(seirc.SEIRTTI(theta=0, eta=0), **PAPER)["Rt"][0] == pytest.approx(3.0, abs=0.005)
    assert seirc.solve(seirc.SEIR(), **COUNTRY)["Rt"][0] == pytest.approx(2.5, rel=1e-4)


def test_rt_is_the_integral_that_defines_it():
    result = seirc.solve(seirc.SEIRC(), **TOWN, step=0.01, rtol=1e-9, atol=1e-9)
    per_case = np.gradient(result["infections"], result.t, edge_order=2) / result["infectious"]
    weights = np.exp((result.t - 120) / 5)
    assert result["Rt"][-1] == pytest.approx(trapezoid(weights * per_case, result.t), rel=1e-4)


@pytest.mark.parametrize("model", [seirc.SEIRT(cfr=0.02), seirc.SEIRC(), seirc.SEIRCSustained(cfr=0.001)], ids=str)
def test_deaths_over_infections_tends_to_cfr(model):
    result = seirc.solve(model, population=1e6, initial={"E": 1000}, days=2000)
    assert result["deaths"][-1] / (result["infections"][-1] + 1000) == pytest.approx(model.cfr, rel=1e-5)


@pytest.mark.parametrize("notify", ["uniform", "infectees"])
def test_nobody_taking_part_is_seirt(notify):
    tight = {**TOWN, "rtol": 1e-10, "atol": 1e-9}
    traced, untraced = seirc.solve(seirc.SEIRC(p_c=0, notify=notify), **tight), seirc.solve(seirc.SEIRT(), **tight)
    for name in untraced:
        np.testing.assert_allclose(traced[name], untraced[name], rtol=1e-7, atol=1e-6, err_msg=name)


@every_model
@pytest.mark.filterwarnings("ignore:CIS exceeds")
def test_every_parameter_changes_some_output(model):
    usual = seirc.solve(model, **TOWN)
    for parameter in model._numeric():
        changed = seirc.solve(model.replace(**{parameter: getattr(model, parameter) * 0.8 or 0.2}), **TOWN)
        assert max(np.abs(changed[name] - usual[name]).max() for name in usual) > 0.1, parameter


@pytest.mark.parametrize(("notify", "share"), [("uniform", 0.54), ("infectees", 0.48)])
def test_attack_rates_with_nine_in_ten_taking_part(notify, share):
    result = seirc.solve(seirc.SEIRC(p_c=0.9, notify=notify), **COUNTRY, days=1000)
    assert result.summary()["attack_rate"] == pytest.approx(share, abs=0.011)


def test_the_published_closure_warns_when_it_remembers_too_many():
    with pytest.warns(UserWarning, match='CIS exceeds SU.*closure="pairs"'):
        seirc.solve(seirc.SEIRTTI(theta=0.02, eta=0.8), **TOWN)
    seirc.solve(seirc.SEIRTTI(theta=1 / 7), **TOWN)  # a warning here would be an error


@every_solver
def test_a_compartment_below_zero_is_named(run):
    with pytest.warns(UserWarning) as caught:
        result = run(seirc.SEIRTTI(c=200), population=1e6, initial={"I": 100})
    assert result["RU"].min() < -900
    assert any(re.search('RU goes below zero by day .*closure="pairs"', str(one.message)) for one in caught)
    assert compartments(seirc.solve(seirc.SEIRTTI(c=200, closure="pairs"), **TOWN)).min() > -1e-3


@pytest.mark.parametrize("seed", range(20))
def test_no_compartment_goes_below_zero_without_a_word(seed):
    random = np.random.default_rng(seed)
    model = random_model(seirc.SEIRTTI(), random).replace(c=random.uniform(10, 200), theta=random.uniform(0, 0.1))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = seirc.solve(model, **TOWN, step=0.1)
    assert any("goes below zero" in str(one.message) for one in caught) == (compartments(result).min() < -1e-3)


def test_the_susceptible_can_be_overdrawn_too():
    with pytest.warns(UserWarning) as caught:
        assert seirc.solve(seirc.SEIRTTI(gamma=0, kappa=0), **TOWN)["SU"].min() < -1
    assert str(caught[0].message).startswith("SU goes below zero")


def test_it_is_named_even_where_it_is_not_kept_or_reported():
    with ThreadPoolExecutor(1) as pool, pytest.warns(UserWarning) as caught:
        grid = {"c": [5, 200]}
        seirc.sweep(seirc.SEIRTTI(), grid=grid, keep=["isolated"], step=120, executor=pool, **TOWN)
    assert re.search(r"RU goes below zero by day \S+ \(at the swept values 200\)", str(caught[0].message))


def test_tracing_that_only_a_sweep_turns_on_is_warned_of():
    with pytest.warns(UserWarning, match="CIS exceeds SU.*0.02"):
        seirc.sweep(seirc.SEIRTTI(theta=0, eta=0.8), grid={"theta": [0, 0.02]}, **TOWN)


@pytest.mark.parametrize(
    "model",
    [seirc.SEIRT(), seirc.SEIRC(), seirc.SEIRC(notify="infectees"), seirc.SEIRCSustained(), seirc.SEIRCCompact()],
    ids=str,
)
def test_slow_tests_help_only_if_those_who_wait_isolate(model):
    grid = {"wait_isolation": [1, 0], "tau_t": [0.5, 6]}
    isolating, free = seirc.sweep(model, grid=grid, **COUNTRY, days=2000).summary()["attack_rate"]
    assert isolating[1] < isolating[0] < free[0] < free[1]


def test_waiting_for_ever_in_freedom_is_no_testing():
    tight = {**TOWN, "rtol": 1e-10, "atol": 1e-9}
    for model in (seirc.SEIRC, seirc.SEIRCCompact):
        waiting = seirc.solve(model(wait_isolation=0, tau_t=1e12), **tight)
        np.testing.assert_allclose(waiting["infectious"], seirc.solve(seirc.SEIR(), **tight)["I"], rtol=1e-7)


def test_a_stage_starts_in_its_free_layers():
    result = seirc.solve(seirc.SEIRC(p_c=0.25), population=1000, initial={"I": 100, "E_cq": 8}, days=0)
    starts = {name: result[name][0] for name in result.model._compartments() if result[name][0]}
    assert starts == {"S_u": 669, "S_cu": 223, "E_cq": 8, "I_u": 75, "I_cu": 25}


@pytest.mark.parametrize("model", [seirc.SEIRCSustained(), seirc.SEIRCCompact()], ids=str)
def test_models_without_agents_say_so(model):
    with pytest.raises(seirc.InputError, match=f"{type(model).__name__}.*agents"):
        seirc.simulate(model, **TOWN)
