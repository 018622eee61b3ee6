"""The agents in groups, against the reference, in crowds that are tiny, fast and lopsided."""

import numpy as np
import pytest
from declared.crowds import BOTH_WAYS, FORWARD, SEIRC, WANING, reaching, tracing
from declared.declarations import STAY_HOME, random_declaration
from populations import PAIR, TRIO, WITH_GAPS, varied
from support import SIMULATORS, assert_same_law, assert_same_line_lists, assert_same_rt

import seirc
from seirc import At, Flow, When

CASES = {
    "forward": (tracing(FORWARD, eta=[1, 0.2], R0=[4, 10]), PAIR, []),
    "backward": (tracing(reaching(infector="eta"), eta=[0.1, 1, 0.5], tau_inf=[0.6, 2, 1]), TRIO, []),
    "few strangers": (tracing(reaching(strangers="2 * eta"), eta=[1, 0.3, 0.6]), TRIO, []),
    "many strangers": (tracing(reaching(strangers="25 * eta"), eta=[0.2, 1], tau_iso=0.3), PAIR, []),
    "reached and left in place": (
        tracing(reaching("free", infectees="eta", strangers="10 * eta"), eta=[1, 0.4, 0.1]),
        TRIO,
        [At(1, contacts={"home": 0.3})],
    ),
    "links wait for a chance in one group": (
        tracing(flows=[Flow("I", "I", 3, trace=reaching(infectees="eta", infector="eta"))], eta=[0, 0.5]),
        PAIR,
        [At(1.5, eta={"few": 1})],
    ),
    "contacts change": (
        tracing(reaching(strangers="3 * eta"), flows=[WANING]),
        TRIO,
        [At(0.5, contacts={"home": 0, "school": 3}), At(1.5, contacts={"home": 2})],
    ),
    "a limit": (tracing(FORWARD, theta=[4, 0.3, 1.5], tests=1.5), TRIO, [At(2, tests=4, theta={"adult": 3})]),
    "counts in rates": (
        tracing(
            FORWARD, flows=[Flow("S", "R", "eta * (I / 4) ** 2"), Flow("I", "R", "min(eta, 1 / I_home)")], eta=[0.1, 1]
        ),
        PAIR,
        [],
    ),
    "a threshold on one group": (
        tracing(FORWARD),
        TRIO,
        [When("infections[old]", rises_above=0.5, contacts={"home": 0.1}, theta={"adult": 4})],
    ),
    "an empty group, and one apart": (tracing(BOTH_WAYS, flows=[WANING], eta=[1, 0.5, 0.6, 1]), WITH_GAPS, []),
    "phases": (tracing(BOTH_WAYS, tau_inc=[0.2, 1]).extend(shapes={"E": 2, "I": 2}), PAIR, []),
    "SEIR": (seirc.SEIR(R0=[9, 2, 4], tau_inc=0.3, tau_inf=[0.5, 2, 1]), TRIO, [At(1, tau_inf={"adult": 0.3})]),
    "SEIR-C, uniform": (seirc.SEIRC(**SEIRC, p_c=[0.9, 0.5], R_c=[12, 7], d_r=[0.6, 0]), PAIR, [At(1, p_c=[0.3, 1])]),
    "SEIR-C, infectees": (
        seirc.SEIRC(notify="infectees", **SEIRC, p_c=[1, 0.7, 0.2], R_c=8),
        TRIO,
        [At(1, p_c={"old": 0.9}), At(2, p_c=[0.4, 1, 0.9])],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_means_variances_and_rt_in_a_crowd(case):
    model, population, interventions = CASES[case]
    setting = {"population": population, "initial": {"I": 2, "E": {population.groups[0]: 1}}, "days": 3}
    plain = assert_same_law(model, 700, **setting, interventions=interventions)
    assert_same_rt(plain, model, interventions, **setting)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_random_declarations_in_a_crowd(seed):
    population = [PAIR, TRIO, WITH_GAPS][seed % 3]
    model = varied(random_declaration(seed, backward=True), ["b", "p"], population, seed)
    assert_same_law(model, 400, population=population, initial={"B": 3}, days=2)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["backward", "contacts change", "an empty group, and one apart"])
def test_who_infects_whom(case):
    model, population, interventions = CASES[case]
    assert_same_line_lists(model, 600, population=population, initial={"I": 3}, days=3, interventions=interventions)


SPREAD = {"population": TRIO, "initial": {"I": 3, "R": {"adult": 1}, "E": 2, "R_home": 4}, "days": 0}


def test_numbers_in_initial_are_spread_as_in_the_reference():
    assert_same_law(STAY_HOME, 1500, **SPREAD)


@pytest.mark.parametrize("run", SIMULATORS.values(), ids=SIMULATORS)
def test_numbers_in_initial_give_each_group_its_share_on_average(run):
    result, shares = run(STAY_HOME, **SPREAD, replicates=1000), TRIO.sizes / TRIO.total
    spread = {name: result.by_group(name)[..., 0] for name in ("I", "E", "R_home")}
    assert (result.by_group("R_free")[..., 0] == [0, 1, 0]).all()
    for name, counts in spread.items():
        assert (counts.sum(axis=1) == SPREAD["initial"][name]).all()
        assert (
            np.abs(counts.mean(axis=0) - SPREAD["initial"][name] * shares) < 4 * counts.std(axis=0) / 1000**0.5
        ).all()


@pytest.mark.parametrize("model", [seirc.SEIRTTI(), seirc.SEIRTTIRules()], ids=str)
def test_one_group_is_a_plain_population_to_the_reference_agents(model):
    setting = {"initial": {"I": 5}, "days": 10, "seed": 1, "line_list": True}
    plain = seirc.reference.simulate(model, population=50, **setting)
    grouped = seirc.reference.simulate(model, population=seirc.Population({"all": 50}), **setting)
    assert plain["infections"][-1] > 0
    for name in set(plain) - {"Rt"}:
        np.testing.assert_array_equal(grouped[f"{name}[all]"], plain[name], name)
    assert grouped.line_list["group"].tolist() == ["all"] * len(plain.line_list)


def test_the_last_bits_of_an_eigenvalue_change_no_seeded_run(monkeypatch):
    def infections(error):
        monkeypatch.setattr("seirc.setting.mixing.spectral_radius", lambda *matrix: 11 * (1 + error))
        people = seirc.Population([2000] * 8, contacts=1 + 3 * np.eye(8))
        return seirc.simulate(seirc.SEIR(), population=people, initial={"I": 10}, days=60, seed=1)["infections"][-1]

    assert infections(-1e-15) == infections(0) == infections(1e-15)
