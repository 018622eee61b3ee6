"""The agents of declared models, against a reference that keeps every link, in crowds that are tiny and fast."""

import numpy as np
import pytest
from declarations import STAY_HOME, random_declaration, sir, written_out, written_out_start
from support import assert_same, assert_same_law, assert_same_line_lists, compartments

import seirc
from seirc import At, Flow, Infection, Trace, When

FAST = STAY_HOME.replace(R0=6, tau_inc=0.5, tau_inf=1.5, theta=0.7, eta=0.3, tau_iso=1)
POSITIVES = ("I_free", "I_home")
WANING = Flow("R", "S", 2)


def tracing(*traces, flows=(), **parts):
    own = Flow(*POSITIVES, "theta", total="positives", trace=traces)
    return FAST.extend(flows=[own, *flows], without=[POSITIVES], reports={"isolated": ["home"]}, **parts).replace(
        eta=0.8
    )


BOTH_WAYS = Trace("free", "home", infectees="eta", infector="eta", total="reached")
NAMED = Trace("free", "named", infectees="eta", infector=1, strangers=0.5)
CASES = {
    "forward": (FAST, []),
    "backward": (tracing(Trace("free", "home", infector="eta", total="reached")), []),
    "both ways, with reinfection": (tracing(BOTH_WAYS, flows=[WANING]), []),
    "recursive": (
        tracing(NAMED, layers=["named"], flows=[Flow("named", "home", 4, trace=NAMED, total="asked"), WANING]),
        [],
    ),
    "links are used once": (tracing(BOTH_WAYS, flows=[Flow("I", "I", 2, trace=Trace("E", "R", infectees=0.3))]), []),
    "links wait for a chance": (tracing(flows=[Flow("I", "I", 3, trace=BOTH_WAYS)]).replace(eta=0), [At(1.5, eta=1)]),
    "traces see the links before the move": (
        tracing(flows=[Flow("I", "S", 1, trace=[BOTH_WAYS, Trace("E_home", "R", infectees=1)])]),
        [],
    ),
    "phases": (FAST.extend(shapes={"E": 2, "I": 3, "S": 2}, flows=[WANING]), []),
    "a limit": (
        FAST.extend(parameters={"tests": 1.5}, limits={"positives": "tests"}),
        [When("positives", rises_above=2, tests=4)],
    ),
    "counts in rates": (
        FAST.extend(flows=[Flow("I", "R", "3 * min(1, 1 / I_home)"), Flow("S", "R", "(I / 6) ** 2")]),
        [],
    ),
    "reached and left in place": (tracing(Trace("free", "free", infectees="eta", strangers=8, total="calls")), []),
    "an extended SEIR-C": (
        seirc.SEIRC(
            notify="infectees",
            R0=6,
            tau_inc=0.5,
            tau_inf=1,
            tau_t=0.2,
            p_t_i=2,
            tau_mild=0.5,
            tau_a=0.5,
            R_c=8,
            tau_iso=1,
        ).extend(flows=[WANING], shapes={"E": 2}, limits={"traces": 1}),
        [At(1, p_c=1), At(2, p_c=0.4)],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_means_and_variances_in_a_crowd(case):
    model, interventions = CASES[case]
    assert_same_law(model, 1000, population=12, initial={"I": 3}, days=3, interventions=interventions)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_random_declarations_in_a_crowd(seed):
    assert_same_law(random_declaration(seed, backward=True), 600, population=10, initial={"B": 3}, days=2)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["both ways, with reinfection", "recursive"])
def test_line_lists_in_a_crowd(case):
    assert_same_line_lists(CASES[case][0], 800, population=12, initial={"I": 3}, days=3)


@pytest.mark.parametrize("seed", range(150))
def test_random_declarations_conserve_people_with_or_without_a_line_list(seed):
    model, people = random_declaration(seed, backward=True), [6, 200, 20_000][seed % 3]
    setting = {"population": people, "initial": {"B": people // 3}, "days": 3, "seed": seed, "replicates": 2}
    result = seirc.simulate(model, **setting, interventions=[At(1, p=0), At(2, p=1)])
    assert (compartments(result).sum(axis=0) == people).all()
    assert compartments(result).min() >= 0
    listed = seirc.simulate(model, **result.setting, **result.options | {"line_list": True})
    assert_same(listed, result)
    assert listed.line_list["infector"].count() == result["infections"][:, -1].sum()


@pytest.mark.parametrize("notify", ["uniform", "infectees"])
def test_seirc_written_out_is_seirc(notify):
    changes = {"R0": 4, "p_t_i": 1, "tau_t": 0.5, "R_c": 6}
    setting = {"population": 20_000, "days": 30, "step": 10, "replicates": 60}
    shipped = seirc.simulate(seirc.SEIRC(notify=notify, **changes), **setting, initial={"I": 1000}, seed=1)
    own = seirc.simulate(
        written_out(notify).replace(**changes), **setting, initial=written_out_start(20_000, 1000), seed=2
    )
    for name in ("infections", "E_cq", "S_cq", "quarantines", "traces", "tests"):
        noise = np.sqrt((shipped[name].var(axis=0) + own[name].var(axis=0)) / 60)
        assert (np.abs(shipped[name].mean(axis=0) - own[name].mean(axis=0)) <= 4 * noise).all(), name


@pytest.mark.parametrize(
    "model",
    [
        STAY_HOME.extend(limits={"positives": "N / 500"}, flows=[Flow("R", "S", 0.05)], infectious_period="tau_inf"),
        STAY_HOME.extend(flows=[Flow("S", "R", "0.2 * I / N"), Infection("R", "E", {"I_free": 0.2, "I_home": 0.1})]),
    ],
    ids=["a limit and waning", "counts and reinfection"],
)
def test_many_agents_follow_the_equations(model):
    both = seirc.compare(model.replace(R0=4), population=10**6, initial={"I": 50_000}, days=30, replicates=4, seed=1)
    assert max(both.gaps[stage] for stage in ("S", "E", "I", "R", "home")) < 0.025


def test_a_second_infection_is_a_second_row():
    result = seirc.simulate(sir(Flow("R", "S", 1)), population=50, initial={"I": 10}, days=60, seed=1, line_list=True)
    cases = result.line_list
    assert len(cases) == 10 + result["infections"][-1] > 100
    infectors = cases.loc[cases["infector"].dropna()].reset_index(drop=True)
    infected = cases["infected"].dropna().reset_index(drop=True)
    assert ((infectors["onset"] <= infected) & ~(infectors["removed"] < infected)).all()


def test_a_limit_holds_agents_to_a_poisson_stream():
    model = seirc.define("Queue", stages=["A", "B"], flows=[Flow("A", "B", 1, total="served")], limits={"served": 10})
    served = seirc.simulate(model, population=110, initial={}, days=5, replicates=4000, seed=1)["served"][:, -1]
    assert served.mean() == pytest.approx(50, abs=4 * np.sqrt(50 / 4000))
    assert served.var() == pytest.approx(50, rel=4 * np.sqrt(2 / 4000))


def test_someone_reached_on_a_link_and_as_a_stranger_counts_once():
    model = sir(
        Flow("I", "R", 0.2, total="positives", trace=Trace("all", "all", infectees=1, strangers=1e4, total="calls")),
        layers=["all"],
    )
    runs = seirc.simulate(model.replace(beta=2), population=20, initial={"I": 3}, days=10, replicates=20, seed=1)
    assert runs["positives"].any()
    np.testing.assert_array_equal(runs["calls"], 20 * runs["positives"])
