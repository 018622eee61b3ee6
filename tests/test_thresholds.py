import numpy as np
import pytest
from support import COUNTRY, TOWN, both_engines, every_engine, every_solver

import seirc
from seirc import At, When

CITY = {"population": 200_000, "initial": {"I": 200}, "days": 300}
CYCLE = [When("infectious", rises_above=2000, R0=0.5), When("infectious", falls_below=500, R0=2.5)]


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
    with pytest.warns(UserWarning, match="already below"):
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


@every_solver
@pytest.mark.parametrize("days", [1000, 20_000])
def test_a_count_that_dwindles_never_reaches_zero(run, days):
    assert run(seirc.SEIR(), **COUNTRY, days=days, interventions=[When("infectious", falls_below=0, R0=2)]).events == []


@every_solver
@pytest.mark.parametrize("model", [seirc.SEIRC(), seirc.SEIRTTI(theta=0.2, ifr=0.01)], ids=str)
def test_nor_does_one_that_starts_at_zero_dip_below_it(run, model):
    watchers = [When(name, falls_below=0) for name in model._compartments()]
    assert run(model, population=1e6, initial={"E": 10}, days=20, interventions=watchers).events == []


@every_solver
@pytest.mark.filterwarnings("ignore:.*the published equations then isolate")
def test_one_that_the_published_closure_overdraws_does(run):
    watcher = When("RU", falls_below=0, after=1, once=True)
    result = run(seirc.SEIRTTI(c=200), population=1e6, initial={"I": 100}, step=0.01, interventions=[watcher])
    assert result.events[0].time == pytest.approx(result.t[(result["RU"] < -1e-3).argmax()], abs=0.01)


@every_solver
def test_a_tiny_level_after_a_vast_peak(run):
    setting = {"population": 1e12, "initial": {"I": 1000}, "days": 1000}
    curve = seirc.reference.solve(seirc.SEIR(), **setting, rtol=1e-10, atol=1e-20)["I"][300:]
    expected = 300 + np.interp(-np.log(1e-6), -np.log(curve), np.arange(len(curve)))
    [event] = run(seirc.SEIR(), **setting, interventions=[When("infectious", falls_below=1e-6, R0=2)]).events
    assert event.time == pytest.approx(expected, abs=0.02)


@every_solver
def test_a_count_that_dwindles_while_cases_do_not(run):
    """Nobody is tested, so the isolated only leave: at one a day, from a thousand."""
    model = seirc.SEIRTTI(theta=0, kappa=1, c=0, gamma=0)
    watchers = [When("SD", falls_below=level) for level in (1e-9, 0)]
    [event] = run(model, population=67e6, initial={"I": 1e6, "SD": 1000}, interventions=watchers).events
    assert event.time == pytest.approx(np.log(1e12), abs=0.01)


@every_engine
def test_once_holds_when_jumps_cross_a_level_twice(run):
    changes = [
        At(1, p_c=0),
        When("S_u", rises_above=500, once=True, p_c=1),
        When("S_u", rises_above=800, once=True, p_c=0),
        When("S_cu", falls_below=200, once=True, p_c=0.6),
    ]
    events = run(seirc.SEIRC(), population=1000, initial={"I": 1}, days=3, interventions=changes).events
    assert [(event.time, event.intervention) for event in events] == [(1, item) for item in changes]


@every_solver
def test_moving_people_within_the_watched_sum_is_no_second_crossing(run):
    for level in np.linspace(200, 400, 12):
        changes = [When("infectious", rises_above=level, p_c=0.37), When("infectious", falls_below=level, name="fall")]
        events = run(seirc.SEIRC(), **TOWN | {"days": 40}, interventions=changes).events
        assert [event.name for event in events] == [None]


@every_engine
def test_a_level_passed_just_before_it_counts_is_not_crossed(run):
    setting = {"population": 2000, "initial": {"I": 2000}, "days": 9}
    watchers = [When("I", falls_below=1000, after=day, name=f"{day}") for day in (3, 4)]  # it passes on day 3.47
    assert [event.name for event in run(seirc.SEIR(R0=0), **setting, interventions=watchers).events] == ["3"]


@both_engines
@pytest.mark.slow
def test_very_many_levels_fire_in_order_and_are_no_chatter(run):
    levels = np.random.default_rng(0).permutation(60_000).tolist()
    changes = [When("infections", rises_above=level + 0.5, once=True, R0=3 + level % 2) for level in levels]
    events = run(seirc.SEIR(), population=1e5, initial={"I": 100}, interventions=changes).events
    assert [event.intervention.level for event in events] == [level + 0.5 for level in range(60_000)]
