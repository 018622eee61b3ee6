import numpy as np
import pytest
from support import TOWN, assert_same, every_agent_model, transmission_parameter

import seirc


def setting_for(model):
    name = transmission_parameter(model)
    changes = [
        seirc.When("infectious", rises_above=200, **{name: 0.7 * getattr(model, name)}),
        seirc.At(33.3, **{name: getattr(model, name)}),
    ]
    return {**TOWN, "interventions": changes}


@every_agent_model
@pytest.mark.parametrize("large", [False, True], ids=["its own clock", "that of many"])
def test_run_k_stays_run_k(model, large, monkeypatch):
    monkeypatch.setattr("seirc.engines.jobs.AS_IF_LARGE", large)
    setting = {**setting_for(model), "seed": 7}
    runs = seirc.simulate(model, **setting, replicates=5, threads=1)
    assert_same(runs, seirc.simulate(model, **setting, replicates=5, threads=3))
    assert_same(runs, seirc.simulate(model, **setting, replicates=5, line_list=True))
    fewer, alone = seirc.simulate(model, **setting, replicates=2, step=0.25), seirc.simulate(model, **setting, step=8)
    for name in runs:
        np.testing.assert_array_equal(fewer[name][:, ::4], runs[name][:2], name)
        np.testing.assert_array_equal(alone[name], runs[name][0, ::8], name)
    assert len({tuple(run) for run in runs["infectious"]}) == 5


def test_a_drawn_seed_is_recorded():
    first, second = (seirc.simulate(seirc.SEIR(), **TOWN) for _ in range(2))
    assert first.seed != second.seed
    assert_same(first, seirc.simulate(first.model, **first.setting, **first.options))


@pytest.mark.parametrize("seed", [np.int32(5), np.uint64(5), np.random.SeedSequence(5)])
def test_numpy_seeds(seed):
    for _ in range(2):
        assert_same(seirc.simulate(seirc.SEIR(), **TOWN, seed=seed), seirc.simulate(seirc.SEIR(), **TOWN, seed=5))


def test_spawned_seeds_differ():
    one, other = (seirc.simulate(seirc.SEIR(), **TOWN, seed=seed) for seed in np.random.SeedSequence(5).spawn(2))
    assert (one["I"] != other["I"]).any()


@every_agent_model
def test_the_line_list_tells_the_same_story_as_the_counts(model):
    runs = seirc.simulate(model, **setting_for(model), replicates=2, seed=1, line_list=True)
    assert list(runs.line_list) == [
        "run",
        "case",
        "infector",
        "infected",
        "onset",
        "isolated",
        "isolated_by",
        "removed",
    ]
    for run, cases in runs.line_list.groupby("run"):
        cases = cases.set_index("case")
        caught = cases[cases["infector"].notna()]

        def by_day(times):
            return np.searchsorted(np.sort(times.dropna()), runs.t, "right")

        assert len(cases) - len(caught) == 100
        np.testing.assert_array_equal(by_day(caught["infected"]), runs["infections"][run])
        np.testing.assert_array_equal(100 + by_day(caught["onset"]) - by_day(cases["removed"]), runs["infectious"][run])
        infectors = cases.loc[caught["infector"]]
        assert not (infectors["onset"].to_numpy() > caught["infected"].to_numpy()).any()
        assert not (infectors["removed"].to_numpy() < caught["infected"].to_numpy()).any()
        assert (cases["isolated"].isna() == cases["isolated_by"].isna()).all()


def test_in_seir_tti_the_line_list_counts_every_positive():
    run = seirc.simulate(seirc.SEIRTTI(), **TOWN, seed=1, line_list=True)
    assert (run.line_list["isolated_by"] == "test").sum() == run["positives"][-1] > 0


def test_no_line_list_unless_asked():
    assert seirc.simulate(seirc.SEIR(), **TOWN, seed=1).line_list is None


def test_quantiles_are_over_runs():
    runs = seirc.simulate(seirc.SEIR(), **TOWN, replicates=21, seed=1)
    np.testing.assert_array_equal(runs.quantiles("I", [0, 0.5, 1]), np.sort(runs["I"], axis=0)[[0, 10, 20]])


@pytest.mark.parametrize("model", [seirc.SEIRC(notify="infectees"), seirc.SEIRTTI()], ids=str)
def test_a_crowds_run_does_not_depend_on_what_is_read(model):
    """Only in a crowd do batches grow so long that their ticks' times are drawn on demand."""
    setting = {"population": 1_000_000, "initial": {"I": 100_000}, "days": 8, "seed": 3}
    plain = seirc.simulate(model, **setting, step=4)
    watched = seirc.simulate(model, **setting, step=1 / 64, line_list=True)
    for name in ("S", "infectious", "quarantines"):
        np.testing.assert_array_equal(watched[name][::256], plain[name])
