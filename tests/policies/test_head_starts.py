"""A threshold whose quantity is already beyond its level when it starts to watch."""

import warnings

import pytest
from support import both_engines, every_engine, every_solver, outside

import seirc
from seirc import At, When
from seirc.cli import main

MODEL = seirc.SEIR()
TOWN = {"population": 2000, "initial": {"I": 40}, "days": 120}
AGES = seirc.Population({"young": 1200, "old": 800})


def infectious(**parts):
    return When("infectious", **parts)


@every_engine
@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ([infectious(rises_above=10, R0=1)], r"on day 0: .*already above.*Add At\(0, R0=1\)"),
        ([infectious(rises_above=60, after=25, R0=1)], r"on day 25: .*Add At\(25, R0=1\).*earlier after="),
        ([infectious(rises_above=10, R0=1), infectious(falls_below=5, R0=2)], "rises_above=10"),
        ([infectious(rises_above=10, R0=2), infectious(rises_above=900, R0=1)], "rises_above=10"),
        ([At(0, R0=0), infectious(falls_below=20, after=40, R0=2.5)], "on day 40: .*already below"),
        ([At(2, R0=0.5), infectious(falls_below=500, R0=2.5)], "on day 0: .*already below"),
        ([infectious(rises_above=10, once=True, imports=5)], "imports=5"),
        ([When({"S": -1}, rises_above=-3000, transmission_drift=0.5)], "already above"),
    ],
)
def test_a_missed_change_is_a_warning(run, policy, words):
    with pytest.warns(UserWarning, match=words) as caught:
        run(MODEL, **TOWN, interventions=policy)
    assert len(caught) == 1


@every_engine
@pytest.mark.parametrize(
    ("policy", "applied"),
    [
        ([infectious(rises_above=100, R0=0.5), infectious(falls_below=50, R0=2.5)], True),
        ([infectious(rises_above=100, R0=0.5), infectious(falls_below=50, R0=1.5)], True),
        ([infectious(rises_above=1500, R0=0.5), infectious(falls_below=1000, R0=1.5)], False),
        ([infectious(falls_below=100, R0=1.5)], True),
        ([At(0, R0=1, over=5), infectious(rises_above=10, R0=1)], True),
        ([infectious(rises_above=1500, R0=1), infectious(rises_above=20, after=25, R0=1)], None),
        ([infectious(rises_above=1000, R0=1), infectious(falls_below=1000, R0=1)], False),
        ([infectious(rises_above=60, once=True, R0=2.4), At(40, R0=3)], True),
    ],
)
def test_a_threshold_that_waits_its_turn_is_none(run, policy, applied):
    events = run(MODEL, **TOWN, interventions=policy).events
    assert all(event.time > 40 for event in events) if applied is None else bool(events) == applied


@every_solver
def test_rt_is_read_once_it_has_started(run):
    with pytest.warns(UserWarning, match="already above"):
        run(MODEL, **TOWN, interventions=[When("Rt", rises_above=1, R0=1)])
    assert run(MODEL, **TOWN, interventions=[When("Rt", falls_below=1, R0=1)]).events


@both_engines
def test_in_groups(run):
    setting = TOWN | {"population": AGES}
    shield = When("infectious[young]", rises_above=2, R0={"old": 1})
    for model, policy in (
        (MODEL, [At(0, R0={"young": 1}), shield]),
        (MODEL, [infectious(rises_above=2, contacts={"community": 0.5})]),
    ):
        with pytest.warns(UserWarning, match="already above"):
            run(model, **setting, interventions=policy)
    run(MODEL.replace(R0=[2, 1]), **setting, interventions=[shield])
    run(MODEL, **setting, interventions=[At(0, R0=[1, 1]), infectious(rises_above=2, R0=1)])


@pytest.mark.parametrize("engine", [{}, {"engine": "agents", "replicates": 3, "seed": 1}], ids=["equations", "agents"])
def test_a_sweep_counts_the_runs(engine):
    runs, policy = engine.get("replicates", 1), [infectious(rises_above=30, name="rule", R0=1)]
    grid = {"initial.I": [5, 10, 100], "rule.R0": [1, 2.5]}
    with pytest.warns(UserWarning, match=f"in {runs} of {6 * runs} runs"):
        seirc.sweep(MODEL, grid=grid, **TOWN, interventions=policy, **engine)


def test_runs_that_end_early_miss_nothing():
    lifting = [At(0, R0=1.6), infectious(falls_below=5, R0=2.5)]
    few = TOWN | {"initial": {"I": 1}, "replicates": 30, "seed": 1}
    assert 0 < sum(len(events) > 1 for events in seirc.simulate(MODEL, **few, interventions=lifting).events) < 30
    late = [infectious(rises_above=2, after=110, R0=1), infectious(falls_below=1, after=115, tau_inf=3)]
    assert (
        0
        < seirc.outbreaks(
            MODEL.replace(R0=4), **few | {"population": 100_000}, stop_at=1000, interventions=late
        ).control
        < 1
    )


def test_only_the_policy_that_has_it_warns():
    policies = {"nothing": [], "late": [infectious(rises_above=10, R0=1)]}
    with pytest.warns(UserWarning, match="already above") as caught:
        seirc.compare_policies(MODEL, policies, **TOWN, engine="agents", seed=1)
    assert len(caught) == 1


def test_the_command_line(tmp_path, capsys):
    rule = "{condition: 'x[I] - 10', parameters: {R0: 1}}"
    (tmp_path / "late.yaml").write_text(f"meta: {{model: SEIR}}\ninitial: {{N: 9000, I: 90}}\ninterventions: [{rule}]")
    assert main(["run", str(tmp_path / "late.yaml")]) == 0
    assert "already above" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["lockdown-thrash", "ptti-4_Universal_PTTI_Face_Coverings_Lockdown_Triggers"])
def test_the_triggers_of_published_scenarios_give_no_alarm(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert seirc.load_scenario(outside(f"ptti/scenarios/{name}.yaml")).run().events
    assert not [each for each in caught if "started to watch" in str(each.message)]
