"""What must hold of groups whatever the engine does inside."""

import numpy as np
import pytest
from scipy import sparse
from support import AGENT_MODELS, MODELS, assert_same, compartments

import seirc
from seirc import At, Flow, Population, When

STATED = [
    *AGENT_MODELS[:4],
    seirc.SEIRC(notify="infectees").extend(flows=[Flow("R", "S", "0.01 + 2 * H / N")], limits={"traces": 300}),
]
every_stated_model = pytest.mark.parametrize("model", STATED, ids=str)
TIGHT = {"days": 150, "rtol": 1e-10, "atol": 1e-7}
THREE = Population(
    {"a": 2e5, "b": 6e5, "c": 2e5}, contacts=[[9, 5, 1], [2, 8, 1], [0.5, 3, 2]], susceptibility=[0.5, 1, 1.2]
)


def assert_close(one, other, names=None):
    for name in names or one.names:
        np.testing.assert_allclose(one[name], other[name], 1e-6, 1e-4, err_msg=name)


@pytest.mark.filterwarnings("ignore:CIS exceeds|.*goes below zero")
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_one_group_is_a_plain_population(model):
    one = Population({"all": 5000}, contacts=[[7]], susceptibility=[0.3])
    grouped, plain = (seirc.solve(model, population=people, initial={"I": 20}) for people in (one, 5000))
    assert_same(grouped, plain)
    np.testing.assert_array_equal(grouped["infectious[all]"], plain["infectious"])
    if model in AGENT_MODELS:
        assert_same(*(seirc.simulate(model, population=people, initial={"I": 20}, seed=1) for people in (one, 5000)))


@every_stated_model
def test_a_factor_on_one_groups_contacts_scales_infection_and_strangers(model):
    """Strangers are in proportion to R0 and R_c together, as infection is to R0."""
    scaled = {name: 0.5 * getattr(model, name) for name in ("R0", "R_c") if name in model.parameters}
    setting = {"initial": {"I": 1000}, **TIGHT}
    grouped = seirc.solve(
        model, population=Population([1e6]), interventions=At(40, contacts={"community": 0.5}), **setting
    )
    assert_close(grouped, seirc.solve(model, population=1e6, interventions=At(40, **scaled), **setting))


@every_stated_model
@pytest.mark.parametrize("sizes", [[3e5, 0, 7e5], [1e6 / 13] * 13], ids=["three", "thirteen"])
def test_uniform_mixing_is_one_population(model, sizes):
    setting = {"initial": {"I": 1000}, **TIGHT, "days": 80, "interventions": At(30, R0=2)}
    assert_close(*(seirc.solve(model, population=people, **setting) for people in (Population(sizes), 1e6)))


@every_stated_model
def test_splitting_a_group_changes_nothing(model):
    parts, shares = [0, 1, 1, 2], np.array([1, 0.3, 0.7, 1])
    split = Population(
        THREE.sizes[parts] * shares,
        contacts=THREE.matrix[np.ix_(parts, parts)] * shares,
        susceptibility=THREE.susceptibility[parts],
    )
    periods = np.array([3, 5, 6.0])
    whole = seirc.solve(model.replace(tau_inf=periods), population=THREE, initial={"I": 1000}, **TIGHT)
    apart = seirc.solve(model.replace(tau_inf=periods[parts]), population=split, initial={"I": 1000}, **TIGHT)
    assert_close(whole, apart)
    np.testing.assert_allclose(apart["R[1]"], 0.3 * whole["R[b]"], 1e-6, 1e-4)


def test_a_row_is_the_person_at_risk():
    """Group 1 meets group 0 and not the other way round, so infection goes from 0 to 1."""
    people = Population([5000, 5000], contacts=[[1, 0], [1, 1]])
    for run in (seirc.solve, lambda *model, **setting: seirc.simulate(*model, **setting, seed=1)):
        assert run(seirc.SEIR(), population=people, initial={"I": [0, 50]})["infections[0]"][-1] == 0
        assert run(seirc.SEIR(), population=people, initial={"I": [50, 0]})["infections[1]"][-1] > 4000


def test_an_empty_group_and_one_with_no_contacts_are_left_alone():
    people = Population([5000, 0, 1000], contacts=[[2, 50, 0], [1, 90, 0], [0, 0, 0]])
    model, setting = seirc.SEIRC(notify="infectees"), {"population": people, "initial": {"I": [50, 0, 0]}}
    curve = seirc.solve(model, **setting)
    for result in (curve, seirc.simulate(model, **setting, seed=1)):
        assert not result.by_group("infections")[1:].any() and not result.by_group("quarantines")[1:].any()
        assert np.isnan(result.summary(by_group=True)["attack_rate"][1])
    alone = seirc.solve(model, population=5000, initial={"I": 50})
    np.testing.assert_allclose(curve["deaths"], alone["deaths"], 1e-5, 1e-6)


def test_first_cases_are_spread_with_the_right_mean_and_never_overfill():
    people = Population([1, 2, 7])
    first = seirc.simulate(seirc.SEIR(), population=people, initial={"I": 3, "R": 7}, days=0, replicates=4000, seed=1)
    cases = first.by_group("I")[..., 0]
    assert (cases.sum(axis=1) == 3).all() and (cases + first.by_group("R")[..., 0] == people.sizes).all()
    np.testing.assert_allclose(cases.mean(axis=0), [0.3, 0.6, 2.1], atol=0.03)


def test_a_seeded_run_depends_on_nothing_else():
    model = STATED[-1].replace(p_c=[0.2, 0.6, 0.9])
    policy = [At(20, p_c={"a": 0.9}), When("infectious[b]", rises_above=300, contacts={"community": 0.7})]
    setting = {"population": THREE.scaled(20_000), "initial": {"I": 40}, "days": 60, "interventions": policy, "seed": 1}
    runs = seirc.simulate(model, **setting, replicates=3)
    listed = seirc.simulate(model, **setting, replicates=3, line_list=True, threads=1)
    assert_same(runs, listed)
    np.testing.assert_array_equal(
        seirc.simulate(model, **setting, step=20).by_group("S"), runs.by_group("S")[0, :, ::20]
    )
    assert (compartments(runs).sum(axis=0) == 20_000).all()
    new_cases = listed.line_list.dropna(subset="infector").groupby(["run", "group"], observed=False).size()
    np.testing.assert_array_equal(new_cases.to_numpy().reshape(3, 3), runs.by_group("infections")[..., -1])


@pytest.mark.parametrize(
    "model",
    [
        seirc.SEIRC(tau_t=0.02),
        seirc.SEIRC(notify="infectees").extend(flows=[Flow("R", "S", "0.01 + 2 * H / N")], limits={"tests": 9000}),
    ],
    ids=["fast tests", "links, counts and a limit"],
)
def test_many_agents_follow_the_equations(model):
    changed = model.replace(R0=3.5, p_t_i=[0.1, 0.2, 0.6], tau_inf=[3, 5, 7])
    both = seirc.compare(changed, population=THREE.scaled(4e5), initial={"I": 8000}, days=40, replicates=3, seed=1)
    for name in ("S", "infectious", "isolated", "tests", "quarantines"):
        curve, mean = both.equations.by_group(name), both.agents.by_group(name).mean(axis=0)
        assert (np.abs(curve - mean).max(axis=1) < 0.04 * curve.max(axis=1)).all(), name
    assert both.gaps["Rt"] < 0.02


def test_strangers_are_found_in_a_compartment_that_fills_up():
    """No rate changes as it fills, so the clock is not wound again."""
    traces = [seirc.Trace("A", "B", strangers=1), seirc.Trace("B", "C", strangers=1)]
    model = seirc.define("Filling", stages=["A", "B", "C", "T"], flows=[Flow("T", "T", 1, trace=traces)])
    setting = {"population": THREE.scaled(10_000), "initial": {"T": 1000}, "days": 5}
    agents, curve = seirc.simulate(model, **setting, replicates=50, seed=1), seirc.solve(model, **setting)
    np.testing.assert_allclose(agents.by_group("C")[..., -1].mean(axis=0), curve.by_group("C")[:, -1], 0.05)


def test_the_agents_rt_keeps_up_with_a_fast_epidemic():
    model = seirc.SEIR(R0=7, tau_inc=0.5, tau_inf=1.5)
    setting = {"population": Population([4e5, 9e5]), "initial": {"I": 300_000}, "days": 3}
    agents, curve = seirc.simulate(model, **setting, seed=1), seirc.solve(model, **setting)
    np.testing.assert_allclose(agents["Rt"], curve["Rt"], 0.004)


def test_more_states_than_sixteen_bits_hold():
    own = np.arange(800)
    ring = sparse.coo_array((np.repeat([3.0, 1], 800), (np.tile(own, 2), np.r_[own, (own + 1) % 800])))
    setting = {"population": Population([200] * 800, contacts=ring), "days": 20, "step": 20}
    initial = {"I": {str(group): 10 for group in range(700, 800)}}
    agents = seirc.simulate(seirc.SEIRC(notify="infectees", R0=4), **setting, initial=initial, replicates=8, seed=1)
    infections = agents.by_group("infections")[..., -1]
    alone = seirc.solve(seirc.SEIRC(notify="infectees", R0=4), population=200, initial={"I": 10}, days=20)
    assert not infections[:, :680].any()
    assert infections[:, 700:780].mean() == pytest.approx(alone["infections"][-1], rel=0.08)
