import datetime as dt

import numpy as np
import pytest
from support import TOWN, both_engines

import seirc
from seirc import At, When

CITY = {"population": 200_000, "initial": {"I": 200}, "days": 300}
CYCLE = [When("infectious", rises_above=2000, R0=0.5), When("infectious", falls_below=500, R0=2.5)]


def test_a_change_between_reports_applies_at_its_exact_time():
    changes = [At(2.25, tau_inf=2), At(2.2501, tau_inf=1), At(2.75, tau_inf=10)]
    result = seirc.solve(seirc.SEIR(R0=0), population=1, initial={"I": 1}, days=4, interventions=changes, rtol=1e-10)
    assert result["I"][-1] == pytest.approx(np.exp(-2.25 / 5 - 0.0001 / 2 - 0.4999 - 1.25 / 10), rel=1e-8)


def test_agents_take_a_change_at_its_exact_time():
    changes = [At(0.3, tau_inf=0.5), At(0.4, tau_inf=1e9)]
    run = seirc.simulate(seirc.SEIR(R0=0), population=1e6, initial={"I": 1e6}, days=1, interventions=changes, seed=1)
    assert run["I"][-1] == pytest.approx(1e6 * np.exp(-0.3 / 5 - 0.1 / 0.5), abs=4 * 420)


@both_engines
def test_changes_on_one_day_apply_in_the_order_listed(run):
    result = run(seirc.SEIR(), **TOWN, interventions=[At(9, R0=1), At(0, R0=9), At(0, R0=0, name="last")])
    assert [(event.time, event.changes["R0"], event.name) for event in result.events] == [
        (0, 9, None),
        (0, 0, "last"),
        (9, 1, None),
    ]
    assert result["infections"][9] == 0 < result["infections"][10]


@both_engines
def test_thresholds_fire_at_every_crossing_and_only_then(run):
    result = run(seirc.SEIR(), **CITY, interventions=CYCLE, step=0.01)
    fired = [event.changes["R0"] for event in result.events]
    switches = [value for value, before in zip(fired, [2.5, *fired], strict=False) if value != before]
    assert len(switches) >= 6
    for event in result.events:
        assert np.interp(event.time, result.t, result["infectious"]) == pytest.approx(event.intervention.level, abs=8)
    assert result.engine == "agents" or fired == switches  # a count wavers around a level, and a curve does not


def test_a_crossing_is_a_root_of_the_curve():
    halved = When("I", falls_below=0.5, tau_inf=1)
    result = seirc.solve(seirc.SEIR(R0=0), population=1, initial={"I": 1}, days=9, interventions=[halved], rtol=1e-10)
    assert [event.time for event in result.events] == [pytest.approx(5 * np.log(2), rel=1e-8)]


def test_a_peak_that_barely_passes_a_level_is_caught():
    peak = seirc.solve(seirc.SEIR(), **TOWN, step=0.01)["I"].max()
    assert len(seirc.solve(seirc.SEIR(), **TOWN, interventions=[When("I", rises_above=peak - 0.05)]).events) == 1


def test_agents_fire_on_the_event_that_crosses():
    stop = [When("infections", rises_above=777, R0=0)]
    assert (
        seirc.simulate(seirc.SEIR(), **TOWN, interventions=stop, replicates=20, seed=1)["infections"][:, -1] == 778
    ).all()


@both_engines
def test_once_and_after(run):
    watchers = [
        When("infectious", rises_above=1000, once=True, name="once"),
        When("infectious", rises_above=1000, after=100, name="late"),
    ]
    events = run(seirc.SEIR(), **CITY, interventions=CYCLE + watchers).events
    assert sum(event.name == "once" for event in events) == 1
    assert min(event.time for event in events if event.name == "late") >= 100


@both_engines
def test_starting_beyond_a_level_is_no_crossing(run):
    assert run(seirc.SEIR(), **TOWN, interventions=[When("susceptible", falls_below=9950, R0=0)]).events == []


@both_engines
def test_a_weighted_sum_can_be_watched(run):
    model = seirc.SEIRTTI(closure="pairs")
    by_name, by_sum = (
        run(model, **TOWN, interventions=[When(quantity, rises_above=level, once=True, c=1)])
        for quantity, level in (("infectious", 150), ({"IU": 2, "ID": 2}, 300))
    )
    assert by_sum.events[0].time == pytest.approx(by_name.events[0].time)


@pytest.mark.parametrize(
    "run", [seirc.solve, seirc.reference.solve, lambda *model, **setting: seirc.simulate(*model, **setting, seed=1)]
)
def test_chatter_is_an_error(run):
    sliding = [When("E", rises_above=20_000, R0=0), When("E", falls_below=20_000, R0=5)]
    with pytest.raises(seirc.SolverError, match="chatter.* day"):
        run(seirc.SEIR(), population=1e6, initial={"I": 10_000}, interventions=sliding)


@both_engines
def test_dates_count_from_the_start(run):
    result = run(seirc.SEIR(), **TOWN, start="2020-02-20", interventions=[At(dt.date(2020, 3, 1), R0=1)])
    assert (result.events[0].time, result.events[0].date) == (10, dt.datetime(2020, 3, 1))
    assert result.dates[10] == dt.datetime(2020, 3, 1)


@both_engines
@pytest.mark.parametrize("share", [0, 0.2, 0.9, 1])
def test_a_change_of_p_c_moves_people(run, share):
    result = run(seirc.SEIRC(), population=100_000, initial={"I": 1000}, days=20, interventions=[At(10, p_c=share)])
    taking_part = sum(result[name] for name in result.model._compartments() if "_c" in name) / 100_000
    assert taking_part[[10, 11]] == pytest.approx([0.6, share], abs=0.006)


@both_engines
def test_an_intervention_after_the_end_warns(run):
    with pytest.warns(UserWarning, match="will not apply"):
        assert run(seirc.SEIR(), **TOWN, interventions=[At(500, R0=1)]).events == []
