"""The implicit method, held to the explicit pair and to SciPy, and the choice between the two."""

import pickle

import numpy as np
import pytest
from declared.declarations import STAY_HOME, random_declaration, sir, written_out, written_out_start
from groups.populations import random_population
from scipy.integrate import solve_ivp
from support import COUNTRY, FIXTURES, TOWN, compartments, every_model, random_model, with_groups

import seirc
from seirc import At, Flow, When

pytestmark = pytest.mark.filterwarnings("ignore:CIS exceeds")
both_forms = pytest.mark.parametrize("notify", ["uniform", "infectees"])
TIGHT = {"method": "tsit5", "rtol": 1e-10, "atol": 1e-8}


def assert_close(found, exact, rtol=1e-6, atol=1e-4):
    for name in found:
        np.testing.assert_allclose(with_groups(found, name), with_groups(exact, name), rtol, atol, err_msg=name)
    assert [event.time for event in found.events] == pytest.approx([event.time for event in exact.events], abs=1e-4)


@every_model
def test_the_methods_agree_at_random_parameters(model, instruction_set):
    model = random_model(model, np.random.default_rng(0))
    name = "c" if "c" in model.parameters else "R0"
    changes = [At(20.5, **{name: getattr(model, name) * 1.3}), When("infections", rises_above=150, **{name: 2})]
    changes += [At(9, p_c=0.95), At(31, p_c=0.2)] if "p_c" in model.parameters else []
    setting = {**TOWN, "days": 60, "step": 0.25, "interventions": changes}
    found = seirc.solve(model, **setting, method="radau", rtol=1e-8, atol=1e-6)
    assert found.stats.implicit_steps == found.stats.steps
    assert_close(found, seirc.solve(model, **setting, **TIGHT))


@pytest.mark.parametrize("seed", range(30))
def test_the_methods_agree_on_random_declarations(seed):
    setting = {"population": 1000, "initial": {"B": 100, "C": 50}, "days": 4, "interventions": [At(1.5, a=0.9)]}
    found = seirc.solve(random_declaration(seed), **setting, method="radau", rtol=1e-8)
    assert_close(found, seirc.solve(random_declaration(seed), **setting, **TIGHT), rtol=1e-5)


@both_forms
@pytest.mark.parametrize(
    "changes", [[], [At(60, d_q=0.2), At(200, d_q=1)]], ids=["one wave", "a wave that returns from a few cases"]
)
def test_a_rapid_test_is_within_a_ten_millionth_of_the_population(notify, changes, instruction_set):
    model, setting = seirc.SEIRC(notify=notify, tau_t=0.01, R0=3.5), {**COUNTRY, "interventions": changes}
    found, exact = seirc.solve(model, **setting), seirc.solve(model, **setting, **TIGHT)
    assert (found.stats.method, exact.stats.method) == ("radau", "tsit5")
    assert np.abs(compartments(found) - compartments(exact)).max() < 1e-7 * 67e6
    assert np.abs(compartments(found).sum(axis=0) - 67e6).max() < 1e-5
    assert found.stats.evaluations < exact.stats.evaluations / 15


def test_scipys_implicit_solver_agrees_where_the_explicit_pair_cannot_run():
    model = seirc.SEIRC(tau_t=1e-7)
    f = seirc.right_hand_side(model, population=10_000, initial={"I": 100}, totals=True)
    y = solve_ivp(f, (0, 120), f.y0, "LSODA", np.arange(121), rtol=1e-10, atol=1e-12).y
    ours = seirc.solve(model, **TOWN, rtol=1e-8)
    for name in ("infectious", "positives", "quarantines", "Rt"):
        np.testing.assert_allclose(ours[name], f.read(name, y), rtol=1e-6, atol=1e-5)


def test_a_fast_decay_is_followed_between_the_steps():
    model = sir(Flow("S", "R", 1e6)).replace(beta=0)
    found = seirc.solve(model, population=1, initial={"I": 0.5}, days=2e-5, step=1e-7, method="radau", atol=1e-12)
    np.testing.assert_allclose(found["S"], 0.5 * np.exp(-1e6 * found.t), rtol=1e-6, atol=1e-12)


def few_steps(model, **setting):
    """A flow left out of Newton's matrix would still give the right answer, but in steps as short as its time."""
    return np.max(seirc.sweep(model, grid={"R0": [model.R0]}, **setting).stats.steps) < 300


@both_forms
@pytest.mark.parametrize("fast", [{"tau_t": 1e-8}, {"tau_iso": 1e-8}, {"tau_inc": 1e-6}, {"p_t_c": 1e7}], ids=str)
def test_the_work_does_not_grow_with_the_fastest_rate(notify, fast):
    model = seirc.SEIRC(notify=notify, **fast)
    assert few_steps(model, **TOWN)
    assert few_steps(written_out(notify).replace(**fast), **TOWN | {"initial": written_out_start(10_000, 100)})
    for keep in (None, "deaths"):
        assert few_steps(model, population=random_population(2, 2), initial={"I": 100}, days=30, keep=keep)


@pytest.mark.parametrize(("notify", "groups"), [("uniform", 5), ("uniform", 16), ("infectees", 3)])
def test_groups_with_a_rapid_test_in_one(notify, groups):
    population = random_population(groups, groups, gaps=groups > 3)
    model = seirc.SEIRC(notify=notify, R0=6, p_t_i=1, tau_t=[0.005] + [1] * (groups - 1))
    setting = {"population": population, "initial": {"I": population.total / 50}, "days": 20}
    setting["interventions"] = [At(10, p_c={"g0": 0.95}, contacts={"work": 0.5})]
    found, exact = seirc.solve(model, **setting), seirc.solve(model, **setting, **TIGHT)
    assert found.stats.method == "radau"
    assert_close(found, exact, rtol=1e-5, atol=1e-7 * population.total)
    lean = seirc.sweep(model, grid={"R0": [6]}, keep="infections", **setting)
    np.testing.assert_allclose(lean["infections"][0], exact["infections"], atol=1e-7 * population.total)


@pytest.mark.parametrize("method", ["auto", "radau"])
def test_a_limit_on_a_fast_flow(method):
    """Newton's matrix is furthest out where a limit holds the flow, as that then does not follow its source."""
    model = STAY_HOME.extend(limits={"positives": 150}).replace(theta=300, R0=1.6)
    setting = {"population": 100_000, "initial": {"I": 10, "E": 2000}, "days": 150}
    assert_close(seirc.solve(model, **setting, method=method), seirc.solve(model, **setting, **TIGHT), 1e-5, 0.01)


def test_a_limit_on_a_flow_too_fast_for_the_explicit_pair():
    model = STAY_HOME.extend(limits={"positives": 150}).replace(theta=1e7, R0=1.6)
    setting = {"population": 100_000, "initial": {"E": 2000}}
    f = seirc.right_hand_side(model, **setting)
    y = solve_ivp(f, (0, 150), f.y0, "LSODA", np.arange(151), rtol=1e-10, atol=1e-14).y
    np.testing.assert_allclose(seirc.solve(model, **setting, days=150)["home"], f.read("home", y), atol=0.01)


@every_model
@pytest.mark.parametrize("more", [{}, {"rtol": 1e-12}, {"days": 20_000, "step": 100}], ids=str)
def test_ordinary_rates_stay_explicit(model, more):
    assert seirc.solve(model, **COUNTRY, **more).stats.method == "tsit5"


def test_the_method_follows_the_interventions():
    found = seirc.solve(seirc.SEIRC(), **COUNTRY, interventions=[At(100, tau_t=1e-6), At(130, tau_t=1)])
    assert 0 < found.stats.implicit_steps < 90 and found.stats.steps < 400


@pytest.mark.parametrize(
    ("model", "setting"),
    [
        (seirc.SEIRC(), COUNTRY),
        (seirc.SEIRC(notify="infectees"), COUNTRY),
        (written_out("infectees"), {"population": 67e6, "initial": written_out_start(67e6, 1000)}),
    ],
    ids=["plain", "links", "declared"],
)
def test_a_sweep_chooses_for_each_scenario(model, setting, instruction_set):
    times = [1, 1e-3, 2, 1e-9, 1e-4, 1, 3, 0.5, 1e-5, 1, 1e-6]
    setting = {**setting, "days": 100, "interventions": [At(1, d_q=0.9), When("infectious", rises_above=1e4, R0=3)]}
    swept = seirc.sweep(model, grid={"tau_t": times}, keep="infectious", **setting, threads=2)
    assert swept.stats.method.tolist() == ["tsit5" if time > 0.1 else "radau" for time in times]
    for index, time in enumerate(times):
        alone = seirc.solve(model.replace(tau_t=time), **setting)
        np.testing.assert_allclose(swept["infectious"][index], alone["infectious"], rtol=1e-5)
        assert len(swept.events[index]) == len(alone.events) == 2
    forced = seirc.sweep(model, grid={"tau_t": times[:2]}, keep="infectious", **setting, method="radau")
    assert (forced.stats.implicit_steps == forced.stats.steps).all()
    np.testing.assert_allclose(forced["infectious"], swept["infectious"][:2], rtol=1e-5)


def test_the_reporting_step_never_sets_the_implicit_steps():
    daily, fine = (seirc.solve(seirc.SEIRC(tau_t=1e-3), **TOWN, step=step) for step in (1, 1 / 16))
    assert daily.stats == fine.stats
    np.testing.assert_allclose(fine["infectious"][::16], daily["infectious"], rtol=1e-12)


def test_the_method_is_kept_and_can_be_run_again(tmp_path):
    result = seirc.solve(seirc.SEIRT(), **TOWN, method="radau")
    result.save(tmp_path / "run.seirc")
    for loaded in (seirc.load(tmp_path / "run.seirc"), seirc.load(FIXTURES / "version-5" / "radau.seirc")):
        again = seirc.solve(loaded.model, **loaded.setting, **loaded.options)
        assert loaded.stats.method == again.stats.method == "radau"
        np.testing.assert_allclose(loaded["deaths"], again["deaths"], rtol=1e-5, atol=1e-6)
    assert pickle.loads(pickle.dumps(result.stats)).method == "radau"
    assert seirc.load(FIXTURES / "version-1" / "equations.seirc").stats.method is None
    assert set(seirc.solve(seirc.SEIRT(), **TOWN).options) == {"rtol", "atol"}


def test_compare_takes_the_method():
    assert seirc.compare(seirc.SEIR(), **TOWN, replicates=1, method="radau").equations.stats.method == "radau"


def test_what_is_refused():
    with pytest.raises(seirc.InputError, match=r"method='RK45'.*radau"):
        seirc.solve(seirc.SEIR(), **TOWN, method="RK45")
    with pytest.raises(seirc.InputError, match="method='radau' has no use with engine='agents'"):
        seirc.sweep(seirc.SEIR(), grid={"R0": [2]}, **TOWN, engine="agents", method="radau")
    with pytest.raises(seirc.SolverError, match=r"method='radau'.*memory.*leave method out"):
        crowd = {"population": random_population(1, 40), "initial": {"I": 10}, "days": 1}
        seirc.solve(seirc.SEIRC(notify="infectees"), **crowd, method="radau")
