"""Rates far beyond any disease's either finish or are refused."""

import pytest
from support import SIMULATORS

import seirc

TEN = {"population": 10, "initial": {"I": 1}}


@pytest.mark.parametrize(
    "model", [seirc.SEIR, seirc.SEIRT, seirc.SEIRC, lambda R0: seirc.SEIRC(R0=R0, notify="infectees")]
)
@pytest.mark.parametrize("people", [10, 1000])
def test_contacts_that_can_change_nothing_are_not_played(model, people):
    runs = seirc.simulate(model(R0=1e9), population=people, initial={"I": 1}, replicates=20, seed=1)
    assert (runs["infections"][:, 1] == people - 1).all()


def test_a_burst_that_empties_its_compartment_is_no_trouble():
    run = seirc.simulate(seirc.SEIR(R0=1e9, tau_inc=1e-9), population=2e6, initial={"I": 1}, seed=1)
    assert run["infections"][1] == 2e6 - 1


@pytest.mark.parametrize(
    ("model", "culprit"),
    [(seirc.SEIRTTI(c=1e10), "c=1e\\+10"), (seirc.SEIRT(p_t=1e9, tau_t=1e-8, f_pos=0), "p_t=1e\\+09")],
    ids=str,
)
def test_events_without_end_are_refused(model, culprit):
    with pytest.raises(seirc.SolverError, match=f"too many events.*day.*{culprit}"):
        SIMULATORS["agents"](model, **TEN)


def test_the_reference_refuses_what_it_cannot_play():
    with pytest.raises(seirc.SolverError, match="too many events"):
        SIMULATORS["reference agents"](seirc.SEIR(R0=1e9), **TEN)
