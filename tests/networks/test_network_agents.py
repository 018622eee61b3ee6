"""The agents in networks, against the reference, which places everyone at the start and gives each pair its rate."""

import pytest
from declared.crowds import BOTH_WAYS, FORWARD, SEIRC, WANING, reaching, tracing
from declared.declarations import random_declaration
from support import assert_same_law, assert_same_line_lists, assert_same_rt
from wired import CLIQUES, KITE, WEIGHTS, nine

import seirc
from seirc import At, Flow, Infection, Network, Trace, When

FRIENDS = Network(KITE, share=0.7, traced=0.6)
WEIGHTED = Network(KITE, share=0.4, traced=0.5, weights=WEIGHTS)
CLASSES = Network.cliques(CLIQUES, share=0.25, traced=0.8)
HOMES = Network.households({1: 1, 3: 1, 5: 1}, share=0.3, traced=1, seed=4)
BOTH_KINDS = nine(home=HOMES, friends=WEIGHTED)
EVERYTHING = nine(True, friends=WEIGHTED, home=HOMES, classes=CLASSES)
TWO_STRAINS = tracing(FORWARD).extend(
    stages=["J"],
    flows=[
        Infection("S", "J", by={"J": 5, "I_home": 1}, susceptibility="eta"),
        Infection("R", "J", by={"J": 5, "I_home": 1}, susceptibility=1.5),
        Flow("J", "R", 1),
    ],
)
CASES = {
    "only neighbours are traced": (tracing(reaching(), reaching(infectees="0 * eta")), nine(friends=FRIENDS), []),
    "both kinds, and contacts change": (
        tracing(BOTH_WAYS, flows=[WANING]),
        BOTH_KINDS,
        [At(0, contacts={"friends": 0}), At(0.6, contacts={"friends": 3, "home": 0.2}), At(1.5, contacts={"home": 2})],
    ),
    "reached in several ways, and left in place": (
        tracing(reaching("free", infectees="eta", strangers="4 * eta"), reaching(infector=0.3)),
        nine(friends=FRIENDS, classes=CLASSES),
        [],
    ),
    "traced into spreading, by those who never had it": (
        tracing(flows=[Flow("S", "S", 0.4, trace=Trace("S", "I", strangers="eta", total="reached"))], R0=2),
        nine(home=HOMES),
        [],
    ),
    "two strains in ages": (TWO_STRAINS.replace(eta=[1, 1, 0.3], R0=[12, 1, 3]), EVERYTHING, []),
    "phases, a limit and a threshold": (
        tracing(FORWARD, theta=3, tests=1.5).extend(shapes={"E": 2, "I": 2}),
        nine(classes=CLASSES, home=HOMES, work=Network.households({3: 1}, share=0.45, seed=1)),
        [When("infections@work", rises_above=0.5, contacts={"work": 0.1, "home": 4})],
    ),
    "SEIR-C": (seirc.SEIRC(notify="infectees", **SEIRC, p_c=0.8, R_c=8), BOTH_KINDS, [At(1, d_q=2, p_c=0.4)]),
    "SEIR-C in ages": (
        seirc.SEIRC(**SEIRC, p_c=[0.9, 0, 0.6], R_c=9, d_r=[0.6, 0, 0.1]),
        EVERYTHING,
        [At(0.7, contacts={"school": 0.2, "classes": 3}, p_c={"old": 1})],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_means_variances_and_rt_in_a_crowd(case):
    model, population, interventions = CASES[case]
    setting = {"population": population, "initial": {"I": 2, "E": 1}, "days": 3}
    plain = assert_same_law(model, 700, **setting, interventions=interventions)
    assert_same_rt(plain, model, interventions, **setting)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_random_declarations_in_a_crowd(seed):
    population = [BOTH_KINDS, EVERYTHING, nine(friends=FRIENDS)][seed]
    assert_same_law(random_declaration(seed, backward=True), 400, population=population, initial={"B": 3}, days=2)


@pytest.mark.slow
@pytest.mark.parametrize("population", [BOTH_KINDS, EVERYTHING], ids=["one group", "ages"])
def test_who_is_infected_where_and_by_whom(population):
    assert_same_line_lists(tracing(FORWARD, flows=[WANING]), 600, population=population, initial={"I": 1}, days=2)
