"""Everything that takes a model takes a declared one."""

import concurrent.futures
import multiprocessing
import pickle

import numpy as np
import pytest
from declarations import STAY_HOME, sir
from matplotlib.mathtext import MathTextParser
from scipy.integrate import solve_ivp
from support import TOWN, assert_same

import seirc
from seirc import At, Flow, Infection, Parameter, When

MODEL = STAY_HOME.extend(
    stages=["D"],
    parameters={"mu": Parameter(0.01, "deaths of a case", "per day"), "capacity": 40},
    flows=[Flow("I", "D", "mu"), Flow("S", "R", "mu / 10", total="doses")],
    shapes={"E": 2},
    limits={"positives": "capacity"},
    reports={"isolated": ["home", "not D"], "deaths": ["D"]},
    infectious_period="tau_inf",
)
CHANGES = [At(20, name="more", capacity=80), When("infectious", rises_above=150, once=True, eta=0.9)]


def test_a_sweep_equals_its_solves(instruction_set):
    grid = {"R0": [2, 3, 4], "more.capacity": [0, 50, 500], "initial.I": [10, 100]}
    swept = seirc.sweep(MODEL, grid=grid, **TOWN, interventions=CHANGES, rtol=1e-8)
    changes = [At(20, capacity=50), CHANGES[1]]
    one = seirc.solve(MODEL.replace(R0=4), **TOWN | {"initial": {"I": 10}}, interventions=changes, rtol=1e-8)
    for name in one:
        np.testing.assert_allclose(swept[name][2, 1, 0], one[name], rtol=1e-4, atol=1e-3, err_msg=name)


def test_executors_in_new_processes():
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for how in ({}, {"engine": "agents", "seed": 1, "replicates": 2}):
            call = {"grid": {"R0": [2, 3, 4]}, **TOWN, "interventions": CHANGES, **how}
            assert_same(seirc.sweep(MODEL, **call, executor=pool), seirc.sweep(MODEL, **call))


def test_totals_are_daily_summed_up_and_analysed():
    result = seirc.solve(MODEL, **TOWN)
    assert result.daily("positives").max() <= 40 + 1e-3
    assert result.daily("deaths").sum() == pytest.approx(result.summary()["deaths"])
    assert result.summary()["doses"] == result["doses"][-1]
    with pytest.raises(seirc.InputError, match="running total"):
        seirc.solve(MODEL.extend(flows=[Flow("D", "S", 1)]), **TOWN).daily("deaths")
    indices = seirc.sensitivity(MODEL, {"mu": (0.001, 0.02), "tau_iso": (13, 14)}, "doses", n=64, seed=1, **TOWN)
    assert indices.total_order[0] > 0.9 > 0.1 > indices.total_order[1]
    assert "\n  D " in repr(seirc.compare(MODEL, **TOWN, replicates=2, seed=1))


def test_growth_rates_with_closed_forms():
    assert seirc.growth_rate(sir()) == pytest.approx(0.3)
    erlang = seirc.growth_rate(sir(shapes={"I": 3}))
    assert 0.5 * (1 - (1 + erlang / 0.6) ** -3) == pytest.approx(erlang)
    assert seirc.growth_rate(sir(Flow("S", "R", 0.01), Flow("R", "S", 0.03))) == pytest.approx(0.75 * 0.5 - 0.2)
    for vaccination in (0.001, 0.01, 1, 164):
        assert seirc.growth_rate(sir(Flow("S", "R", vaccination))) == pytest.approx(-0.2)
    strains = sir(Infection("S", "J", {"J": 0.9}), Flow("J", "R", 0.2), stages=["S", "I", "J", "R"])
    assert seirc.growth_rate(strains) == pytest.approx(0.7)
    shipped = seirc.SEIRC(notify="infectees")
    assert seirc.growth_rate(shipped.extend()) == pytest.approx(seirc.growth_rate(shipped))


def test_growth_that_depends_on_size_needs_a_population():
    vaccinated = sir(Flow("S", "R", 1, total="doses"), Flow("R", "S", 0.01), limits={"doses": 100})
    with pytest.raises(seirc.InputError, match="Give population="):
        seirc.growth_rate(vaccinated)
    assert seirc.growth_rate(vaccinated, population=50_000) == pytest.approx(0.8 * 0.5 - 0.2)
    assert seirc.critical(vaccinated, "beta", population=50_000) == pytest.approx(0.25)
    stocked = sir(Flow("S", "R", "max(0, 1 - doses / 10_000)", total="doses"))
    assert seirc.growth_rate(stocked, population=50_000) == pytest.approx(0.8 * 0.5 - 0.2)
    assert seirc.growth_rate(STAY_HOME.extend(limits={"positives": 5})) == pytest.approx(seirc.growth_rate(STAY_HOME))
    with pytest.raises(seirc.InputError, match="never rare"):
        seirc.growth_rate(sir(Flow("S", "I", 1e-6)))
    with pytest.raises(seirc.InputError, match="no Infection"), pytest.warns(UserWarning, match="passes on"):
        seirc.growth_rate(sir(flows=[Flow("S", "I", "beta * I / N"), Flow("I", "R", "gamma")]))


def test_growth_among_people_whom_only_initial_places():
    model = sir(Infection("V", "I", {"I": 2}), stages=["S", "I", "R", "V"])
    with pytest.warns(UserWarning, match="nobody in V"):
        assert seirc.growth_rate(model) == pytest.approx(0.3)
    people = {"population": 100, "initial": {"V": 20, "R": 50}}
    assert seirc.growth_rate(model, **people) == pytest.approx(0.3 * 0.5 + 0.2 * 2 - 0.2)
    assert seirc.critical(model, "gamma", **people) == pytest.approx(0.55)


def test_a_total_has_no_peak_whatever_its_name():
    summary = seirc.solve(sir(Flow("I", "R", 0.1, total="hospitalized")), **TOWN).summary()
    assert list(summary) == ["peak_infectious", "peak_day", "attack_rate", "hospitalized"]


def test_critical_values_reach_the_edge_of_what_rates_allow():
    model = sir(flows=[Infection("S", "I", {"I": "beta * (1 - p)"}), Flow("I", "R", "gamma")], parameters={"p": 0.3})
    assert seirc.critical(model.replace(beta=20), "p") == pytest.approx(0.99)
    assert seirc.critical(sir(), "gamma") == pytest.approx(0.5)
    theta = seirc.critical(STAY_HOME, "theta")
    assert seirc.growth_rate(STAY_HOME.replace(theta=theta)) == pytest.approx(0, abs=1e-8)
    with pytest.raises(seirc.InputError, match="No value of tau_iso"):
        seirc.critical(STAY_HOME, "tau_iso")
    with pytest.raises(seirc.InputError, match=r"changes sign between v=0 and.*jump"):
        seirc.critical(sir(Flow("S", "R", "v"), parameters={"v": 0}), "v")


def test_a_fit_finds_the_values_that_made_the_data():
    truth = MODEL.replace(R0=3.5, capacity=1e4)
    setting = {"population": 200_000, "initial": {"I": 200}}
    runs = seirc.simulate(truth, **setting, days=70, seed=2)
    observed = {"positives": runs.daily("positives"), "deaths": runs.daily("deaths")}
    found = seirc.fit(
        truth.replace(R0=3, mu=0.02), observed, estimate=["R0", "mu"], starts=1, confidence=0.999, **setting
    )
    for name, (low, high) in found.intervals.items():
        assert low < getattr(truth, name) < high < 1.4 * low
    assert repr(found).startswith("StayHome fitted")


def test_the_right_hand_side():
    f = pickle.loads(pickle.dumps(seirc.right_hand_side(MODEL, population=10_000, initial={"I": 100}, totals=True)))
    y = solve_ivp(f, (0, 60), f.y0, rtol=1e-8, atol=1e-8).y[:, -1]
    result = seirc.solve(MODEL, **TOWN)
    for name in ("E", "isolated", "positives", "Rt"):
        assert f.read(name, y) == pytest.approx(result[name][60], rel=1e-4)
    plain = seirc.right_hand_side(sir(shapes={"I": 2}), population=100, initial={"I": 10})
    assert plain.names == ("S", "I#1", "I#2", "R") == tuple(seirc.reference.state_names(plain.model))
    np.testing.assert_allclose(plain(0, plain.y0), seirc.reference.generator(plain.model, plain.y0) @ plain.y0)


def test_a_right_hand_side_keeps_the_totals_that_its_rates_read():
    f = seirc.right_hand_side(sir(Flow("S", "R", "infections / N")), population=100, initial={"I": 10})
    assert f.names == ("S", "I", "R", "infections")


@pytest.mark.parametrize(
    "model", [MODEL, seirc.SEIRC(notify="infectees").extend("$ =é\n", shapes={"E": 2})], ids=["own", "SEIRC"]
)
def test_saved_results_run_again(model, tmp_path):
    result = seirc.simulate(model.replace(R0=3), **TOWN, seed=1, line_list=True)
    result.save(tmp_path / "run.seirc")
    loaded = seirc.load(tmp_path / "run.seirc")
    assert (loaded.model, repr(loaded), loaded.model.describe()) == (result.model, repr(result), model.describe())
    assert_same(seirc.simulate(loaded.model, **loaded.setting, **loaded.options), result)


def test_the_diagram_has_a_box_for_each_name_and_an_arrow_for_each_way():
    ax = MODEL.extend("a $ name $", flows=[Flow("I", "I", 3, total="calls")]).diagram()
    ax.figure.canvas.draw()
    texts = {text.get_text() for text in ax.texts}
    assert {"S", "E\n2 phases", "D", "home", "by I_free", "1 / tau_inc", "stays: 3"} <= texts
    assert "infectees: eta\nstrangers: 10 * eta" in texts
    assert len(ax.patches) == 5 + 3
    assert len(seirc.SEIRC().diagram().patches) == 12 + 12


def test_a_notebook_shows_the_equations():
    assert sir(Flow("R", "S", "(beta - gamma) * 2 ** -I"))._repr_latex_().splitlines()[1:4] == [
        r"\frac{dS}{dt} &= - \lambda_{1}\, S + \left({\beta} - {\gamma}\right)\, {\left(2\right)}^{-I}\, R \\",
        r"\frac{dI}{dt} &= \lambda_{1}\, S - {\gamma}\, I \\",
        r"\frac{dR}{dt} &= {\gamma}\, I - \left({\beta} - {\gamma}\right)\, {\left(2\right)}^{-I}\, R \\",
    ]
    for line in MODEL._repr_latex_().splitlines()[1:-1]:
        MathTextParser("path").parse("$" + line.replace("&", "").replace(r"\\", "").replace(r"\Big", "") + "$")
    assert seirc.SEIRC()._repr_latex_().count(r"\frac{d") >= 88


def test_growth_asks_for_the_population_where_a_limit_would_swamp_a_large_one():
    queueing = seirc.SEIRC(notify="infectees").extend(limits={"traces": 2000})
    with pytest.raises(seirc.InputError, match="give population="):
        seirc.growth_rate(queueing)
    assert seirc.growth_rate(queueing, population=5e6) == pytest.approx(
        seirc.growth_rate(seirc.SEIRC(notify="infectees"))
    )
