"""Groups in sweeps, analyses, tables and pictures."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from support import assert_same

import seirc
from seirc import At, Population, When

GROUPS = ("5-9", "[10,75)", "75+")
HOME, SCHOOL = np.array([[2, 3, 0.2], [1, 4, 0.5], [0.2, 1.5, 1]]), np.array([[9, 1, 0], [0.3, 0, 0], [0, 0, 0]])
PEOPLE = Population(dict(zip(GROUPS, [2e4, 6e4, 2e4], strict=True)), contacts={"home": HOME, "school": SCHOOL})
MODEL = seirc.SEIRC(cfr=[0.0001, 0.004, 0.04], R0=3)
CLOSURE = At(30, name="closure", contacts={"school": 0.2}, p_t=0.01)
SETTING = {"population": PEOPLE, "initial": {"I": 100, "R": {"75+": 500}}, "days": 100, "interventions": [CLOSURE]}


@pytest.fixture(scope="module")
def curve():
    return seirc.solve(MODEL, **SETTING)


@pytest.fixture(scope="module")
def runs():
    return seirc.simulate(MODEL, **SETTING, replicates=3, seed=1, start="2020-03-01")


def test_names_and_axes(curve, runs):
    assert curve.groups == GROUPS and "deaths[[10,75)]" in curve and "deaths[80+]" not in curve
    assert (curve.by_group("deaths").shape, runs.by_group("deaths").shape) == ((3, 101), (3, 3, 101))
    np.testing.assert_array_equal(runs.by_group("deaths")[:, 2], runs["deaths[75+]"])
    np.testing.assert_array_equal(runs.by_group("isolated").sum(axis=1), runs["isolated"])
    np.testing.assert_allclose(curve.by_group("I")[:, 0], [20, 60, 20])
    np.testing.assert_allclose(curve.daily("deaths[75+]").sum(), curve["deaths[75+]"][-1])
    np.testing.assert_allclose(curve.daily("deaths", by_group=True)[2], curve.daily("deaths[75+]"))
    summary = runs.summary(by_group=True)
    np.testing.assert_allclose(summary["attack_rate"] @ PEOPLE.sizes / 1e5, runs.summary()["attack_rate"])
    assert "[10,75)" in repr(summary) and "in 3 groups" in repr(runs)
    assert curve.events[0].changes == {"contacts": {"school": 0.2}, "p_t": 0.01}


def test_names_that_have_no_groups_are_refused(curve):
    with pytest.raises(KeyError, match=r"Did you mean 'deaths\[75\+\]'"):
        curve["deaths[75]"]
    with pytest.raises(seirc.InputError, match="'Rt' has no series for each group"):
        curve.by_group("Rt")
    with pytest.raises(seirc.InputError, match="by_group needs groups"):
        seirc.solve(seirc.SEIR(), population=9, initial={}).by_group("I")


def test_tables_carry_the_groups(runs):
    table = runs.to_pandas(["deaths", "Rt"])
    assert table.index.names == ["run", "group", "day"]
    assert table.loc[(1, "75+", 90), "deaths"] == runs["deaths[75+]"][1, 90]
    assert table.loc[(1, "75+", 90), "Rt"] == runs["Rt"][1, 90]
    assert table.loc[(1, "75+", 2), "date"] == pd.Timestamp("2020-03-03")
    assert tuple(table.groupby("group", observed=True).size().index) == GROUPS
    assert runs.to_pandas("deaths", by_group=False).loc[(2, 90), "deaths"] == runs["deaths"][2, 90]
    added_up = runs.to_pandas(["I", "I[5-9]"]).groupby(["run", "day"]).sum(numeric_only=True)
    np.testing.assert_array_equal(added_up["I[5-9]"], runs["I[5-9]"].ravel())
    data = runs.to_xarray(["deaths", "Rt", "I[5-9]"])
    assert (data["deaths"].dims, data["Rt"].dims) == (("run", "group", "day"), ("run", "day"))
    np.testing.assert_array_equal(data["deaths"].sel(group="75+"), runs["deaths[75+]"])


def test_pictures_show_each_group(curve, runs):
    ax = runs.plot("deaths", by_group=True)
    assert tuple(text.get_text() for text in ax.get_legend().get_texts()) == GROUPS
    np.testing.assert_array_equal(ax.lines[2].get_ydata(), np.median(runs["deaths[75+]"], axis=0))
    attack, deaths = curve.plot_groups().axes
    np.testing.assert_allclose([bar.get_height() for bar in deaths.patches], curve.by_group("deaths")[:, -1])
    assert attack.get_ylabel() == "attack rate"
    matrices = [ax.images[0].get_array() for ax in PEOPLE.plot().axes if ax.images]
    np.testing.assert_array_equal(matrices, [HOME, SCHOOL, HOME + SCHOOL])


def test_a_groups_name_is_drawn_as_text():
    people = Population({"$1 to $\\x": 50, "_b": 50})
    result = seirc.solve(seirc.SEIR(), population=people, initial={"I": 2}, days=5)
    for figure in (people.plot(), result.plot_groups(), result.plot("I[$1 to $\\x]").figure):
        figure.canvas.draw()
    ax = result.plot(by_group=True)
    ax.figure.canvas.draw()
    assert len(ax.get_legend().get_texts()) == 2


def test_many_groups_are_drawn():
    people = Population([100] * 300)
    result = seirc.simulate(seirc.SEIR(), population=people, initial={"I": 300}, days=5, replicates=2, seed=1)
    assert len(result.plot(by_group=True).lines) == 300
    assert result.plot_groups().axes[0].get_xticklabels()[1].get_text() == "15"
    assert people.plot().axes[0].images[0].get_array().min() == pytest.approx(1 / 300)


SWEPT = {
    "cfr[75+]": (0.02, {"model": MODEL.replace(cfr=[0.0001, 0.004, 0.02])}),
    "p_c[5-9]": (0.1, {"model": MODEL.replace(p_c=[0.1, 0.6, 0.6])}),
    "R0": (2, {"model": MODEL.replace(R0=2)}),
    "initial.I": (700, {"initial": {"I": 700, "R": {"75+": 500}}}),
    "initial.R[5-9]": (9000, {"initial": {"I": 100, "R": {"5-9": 9000, "75+": 500}}}),
    "closure.contacts[school]": (0.7, {"interventions": [At(30, name="closure", contacts={"school": 0.7}, p_t=0.01)]}),
    "closure.p_t[75+]": (
        0.3,
        {
            "interventions": [
                At(30, name="closure", contacts={"school": 0.2}, p_t=dict(zip(GROUPS, [0.01, 0.01, 0.3], strict=True)))
            ]
        },
    ),
}


@pytest.mark.parametrize("name", SWEPT)
def test_a_swept_part_is_that_part(name):
    value, changed = SWEPT[name]
    alone = {"model": MODEL, **SETTING, **changed}
    swept = seirc.sweep(MODEL, grid={name: [value / 2, value]}, keep=["deaths", "tests[75+]", "Rt"], **SETTING)
    solved = seirc.solve(**alone)
    np.testing.assert_allclose(swept.by_group("deaths")[1], solved.by_group("deaths"), 1e-5, 1e-4)
    for kept in swept:
        np.testing.assert_allclose(swept[kept][1], solved[kept], 1e-5, 1e-4)
    assert swept.events[1] == solved.events
    agents = seirc.sweep(MODEL, grid={name: [value]}, keep="S", engine="agents", seed=1, **SETTING | {"days": 40})
    np.testing.assert_array_equal(agents.by_group("S")[0], seirc.simulate(**alone | {"days": 40}, seed=1).by_group("S"))


def test_a_sweep_can_keep_totals_alone(curve):
    swept = seirc.sweep(MODEL, grid={"R0": [3]}, by_group=False, **SETTING)
    np.testing.assert_allclose(swept["isolated"][0], curve["isolated"], 1e-5)
    assert swept.to_pandas().index.names == ["R0", "day"]
    with pytest.raises(seirc.InputError, match="kept by group"):
        swept.by_group("deaths")


def test_the_summary_has_one_groups_outcome_where_only_that_was_kept(curve):
    summary = seirc.sweep(MODEL, grid={"R0": [3]}, keep=["deaths[75+]", "tests", "tests[5-9]"], **SETTING).summary()
    assert list(summary) == ["tests", "deaths[75+]"]
    assert summary["deaths[75+]"] == pytest.approx([curve["deaths[75+]"][-1]], 1e-5)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("cfr", 0, r"several values: name one, as in cfr\[5-9\]"),
        ("cfr[80+]", 0, r"no value for '80\+'"),
        ("population", 1e6, r"population.scaled"),
        ("initial.I[75+]", 1, "is one number, spread over the groups"),
        ("initial.R[75+]", 2e4, r"places 20,020 people in '75\+'"),
        ("closure.contacts[home]", 1, "no value for 'home'"),
        ("contacts[home]", 1, r"only in an intervention.*policy.contacts\[home\]"),
        ("closure.time[75+]", 1, "the same for every group"),
    ],
)
def test_what_cannot_be_swept_is_refused(name, value, message):
    with pytest.raises(seirc.InputError, match=message):
        seirc.sweep(MODEL, grid={name: [value]}, **SETTING)


def test_one_groups_impossible_value_fails_that_scenario_alone():
    with pytest.warns(UserWarning, match="1 of 2 runs failed.*cfr is above"):
        swept = seirc.sweep(MODEL, grid={"cfr[5-9]": [0.9, 0]}, keep="deaths", **SETTING)
    assert np.isnan(swept["deaths"][0]).all() and swept["deaths"][1, -1] > 0
    with pytest.raises(seirc.SolverError, match="tau_t=1e-09"):
        seirc.solve(MODEL.replace(tau_t=[1, 1e-9, 1]), **SETTING, method="tsit5")


@pytest.mark.parametrize("engine", [{}, {"engine": "agents", "seed": 1}], ids=["equations", "agents"])
@pytest.mark.parametrize("kind", ["threads", pytest.param("processes", marks=pytest.mark.slow)])
def test_executors_give_the_same(engine, kind):
    arguments = {"grid": {"cfr[75+]": [0, 0.01, 0.02]}, "keep": ["deaths", "I[5-9]"], **SETTING, **engine}
    with ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, get_context("spawn")) as pool:
        remote = seirc.sweep(MODEL, executor=pool, **arguments)
    assert_same(remote, local := seirc.sweep(MODEL, **arguments))
    np.testing.assert_array_equal(remote.by_group("deaths"), local.by_group("deaths"))


def test_a_threshold_watches_one_group():
    policy = When("infectious[75+]", rises_above=50, contacts={"home": 0.3})
    held = seirc.solve(MODEL, **SETTING | {"interventions": policy, "step": 0.01})
    assert np.interp(held.events[0].time, held.t, held["infectious[75+]"]) == pytest.approx(50, rel=1e-3)


def test_growth_is_that_of_the_next_generation_matrix():
    periods, school = np.array([3, 5, 8.0]), 0.4
    spread = 2.5 * (HOME + school * SCHOOL) / np.linalg.eigvals(HOME + SCHOOL).real.max() / periods
    jacobian = np.block([[-np.eye(3) / 4, spread], [np.eye(3) / 4, -np.diag(1 / periods)]])
    found = seirc.growth_rate(seirc.SEIR(tau_inf=periods), population=PEOPLE, contacts={"school": school})
    assert found == pytest.approx(np.linalg.eigvals(jacobian).real.max(), abs=1e-8)


@pytest.mark.parametrize("contacts", [np.eye(2), np.array([[1, 1e-6], [1e-3, 1]])], ids=["apart", "nearly apart"])
@pytest.mark.parametrize("R0", [[2, 2.01], [2.02, 2], [0.999, 1.002]], ids=str)
def test_a_small_region_that_grows_a_little_faster_sets_the_growth(contacts, R0):
    spread = contacts * R0 / np.linalg.eigvals(contacts).max() / 5
    jacobian = np.block([[-np.eye(2) / 4, spread], [np.eye(2) / 4, -np.eye(2) / 5]])
    found = seirc.growth_rate(seirc.SEIR(R0=R0), population=Population([1e7, 1e4], contacts=contacts))
    assert found == pytest.approx(np.linalg.eigvals(jacobian).real.max(), abs=2e-6)


def test_critical_values_of_a_setting_and_of_a_group():
    radius = np.linalg.eigvals(HOME + SCHOOL).real.max()
    school = seirc.critical(seirc.SEIR(R0=1.5), "contacts[school]", population=PEOPLE)
    assert 1.5 * np.linalg.eigvals(HOME + school * SCHOOL).real.max() == pytest.approx(radius)
    children = seirc.critical(seirc.SEIR(R0=1.5), "R0[5-9]", population=PEOPLE)
    assert np.linalg.eigvals((HOME + SCHOOL) * [children, 1.5, 1.5]).real.max() == pytest.approx(radius)


def test_growth_with_links_and_uniform_mixing_is_that_of_one_population():
    model = seirc.SEIRC(notify="infectees", p_c=0.9)
    assert seirc.growth_rate(model, population=Population([1, 3])) == pytest.approx(seirc.growth_rate(model), abs=1e-8)


def test_sensitivity_of_one_groups_outcome():
    ranges = {"cfr[75+]": (0.01, 0.04), "cfr[5-9]": (0, 0.04)}
    found = seirc.sensitivity(MODEL, ranges, "deaths[75+]", n=16, seed=1, **SETTING)
    assert found.total_order[0] > 0.7 and found.total_order[1] < 1e-3


@pytest.mark.parametrize("notify", ["uniform", "infectees"])
def test_another_solver_can_take_the_equations(notify):
    model, start = MODEL.replace(notify=notify), {"population": PEOPLE, "initial": {"I": 100}}
    f = pickle.loads(pickle.dumps(seirc.right_hand_side(model, **start)))
    end = solve_ivp(f, (0, 40), f.y0, rtol=1e-8, atol=1e-7).y[:, -1]
    assert f.read("S_cq[75+]", end) == pytest.approx(seirc.solve(model, **start)["S_cq[75+]"][40], rel=1e-5)
    assert ("I_cu[5-9]>E_cu[75+]" in f.names) == (notify == "infectees")


@pytest.mark.slow
def test_a_fit_to_deaths_by_age_finds_each_groups_risk():
    setting = SETTING | {"population": PEOPLE.scaled(1e6), "initial": {"I": 2000}, "days": 120}
    deaths = seirc.simulate(MODEL.replace(cfr=[0, 0.004, 0.04]), **setting, seed=1).daily("deaths", by_group=True)
    guess = MODEL.replace(cfr=[0.0001, 0.01, 0.01], R0=2.6)
    estimate = ["R0", "cfr[[10,75)]", "cfr[75+]", "closure.contacts[school]"]
    found = seirc.fit(guess, pd.DataFrame(deaths.T, columns=GROUPS), estimate=estimate, starts=1, **setting)
    for name, truth in zip(estimate, [3, 0.004, 0.04, 0.2], strict=True):
        low, high = found.intervals[name]
        assert abs(found.estimates[name] - truth) < high - low < 2 * truth, name
    assert found.model.cfr["75+"] == found.estimates["cfr[75+]"]
    assert len(found.plot().axes) == 3
    assert seirc.fit(**found.arguments).estimates == pytest.approx(found.estimates)
