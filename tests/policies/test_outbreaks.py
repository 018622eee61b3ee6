"""Will this outbreak die out?"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats
from support import as_if_large, every_agent_model

import seirc
from seirc import At, Flow, InputError

AGES = seirc.Population({"young": 6000, "old": 4000}, contacts=[[8, 2], [3, 3]])
HOMES = seirc.Population([10_000], networks={"home": seirc.Network.households({2: 1, 4: 1}, share=0.3, traced=0.9)})
ONE = {"population": 10**8, "initial": {"E": 1}, "seed": 1}


def test_the_branching_process():
    """In SEIR a case's offspring are geometric, and one case's line ends with chance 1 / R0."""
    found = seirc.outbreaks(seirc.SEIR(R0=2.5), **ONE, replicates=6000, stop_at=300, confidence=0.999)
    assert found.interval[0] < 0.4 < found.interval[1]
    exact = stats.binomtest(int(found.control * 6000 + 0.5), 6000).proportion_ci(0.999)
    assert found.interval == pytest.approx(tuple(exact))
    offspring = found.offspring
    np.testing.assert_allclose(offspring[:6], (2.5 / 3.5) ** np.arange(6) / 3.5, atol=0.008)
    assert offspring @ offspring.index == pytest.approx(2.5, abs=0.06)
    assert (found.sizes == 1).mean() == pytest.approx(1 / 3.5, abs=0.02) and found.sizes.max() == 300
    # Nobody else is infected if removal wins the race, at 3.5 times its own rate.
    assert found.durations[found.sizes == 1].mean() == pytest.approx(4 + 5 / 3.5, rel=0.07)


@pytest.mark.parametrize(
    ("model", "population", "policy"),
    [
        (seirc.SEIRTTI(), 10_000, []),
        (seirc.SEIRC(notify="infectees"), AGES, []),
        (seirc.SEIRC(), HOMES, []),
        (seirc.SEIR(R0=1.5), 10_000, [At(100, imports=2)]),
        (seirc.SEIR(R0=1.5).extend(flows=[Flow("R", "I", 0.002)]), 10_000, []),
    ],
    ids=["TTI", "groups", "households", "imports", "relapse"],
)
@pytest.mark.filterwarnings("ignore:.*neither died out")
def test_the_runs_are_those_of_simulate(model, population, policy, monkeypatch):
    monkeypatch.setattr("seirc.analysis.policies.dying_out._CASES_AT_ONCE", 2000)
    setting = {"population": population, "initial": {"I": 2}, "days": 200, "interventions": policy, "seed": 4}
    found = seirc.outbreaks(model, **setting, replicates=40, stop_at=300)
    runs = seirc.simulate(model, **setting, replicates=40)
    sizes, left = runs["infections"][:, -1] + 2, runs["exposed"] + runs["infectious"]
    endings = np.select([sizes >= 300, left[:, -1] > 0], ["took off", "going on"], "died out")
    assert found.endings.tolist() == endings.tolist() and len(set(endings)) > 1
    ended, last_days = endings == "died out", 200 - (left[:, ::-1] > 0).argmax(axis=1)
    if not isinstance(model, seirc.DeclaredModel):  # where a relapse is a case, and no infection
        np.testing.assert_array_equal(found.sizes, sizes.clip(0, 300))
    assert (np.floor(found.durations[ended]) >= last_days[ended]).all() and np.isnan(found.durations[~ended]).all()
    assert np.median(found.durations[ended] - last_days[ended]) < 1


def test_an_executor_gives_the_same_runs(monkeypatch):
    monkeypatch.setattr("seirc.analysis.policies.dying_out._CASES_AT_ONCE", 5000)
    with ThreadPoolExecutor(2) as pool:
        here, there = (seirc.outbreaks(seirc.SEIR(), **ONE, replicates=30, executor=each) for each in (None, pool))
    assert here.to_pandas().equals(there.to_pandas()) and here.offspring.equals(there.offspring)


@every_agent_model
def test_a_run_is_the_same_until_it_stops(model):
    setting = {"population": 3000, "initial": {"I": 3}, "days": 90, "replicates": 12, "seed": 1, "line_list": True}
    with as_if_large():
        whole, cut = seirc.simulate(model, **setting), seirc.simulate(model, **setting, stop_at=150)
    expected = whole.line_list.query("case == 149").set_index("run")["infected"].reindex(range(12))
    np.testing.assert_allclose(cut.stopped, expected)
    assert np.isfinite(cut.stopped).any() and cut.line_list.groupby("run").size().max() == 150
    after = whole.t > cut.stopped[:, None]
    for name in whole:
        np.testing.assert_array_equal(cut[name], np.where(after, np.nan, whole[name]), name)
    for values in cut.summary().values():
        np.testing.assert_array_equal(np.isnan(values), after[:, -1])
    assert "stopped at 150 cases" in repr(cut) and len(cut.plot("infectious").lines) == 12


def test_imports_can_stop_a_run():
    run = seirc.simulate(seirc.SEIR(R0=0), population=99, initial={}, interventions=[At(3.5, imports=9)], stop_at=5)
    assert run.stopped == 3.5 and np.isnan(run["S"][4]) and run["S"][3] == 99


def test_early_extinction_warns_of_a_handful():
    runs = seirc.simulate(seirc.SEIR(), population=500, initial={"I": 1}, replicates=200, seed=1)
    with pytest.warns(UserWarning, match="1% of these people is only 5,"):
        assert runs.early_extinction() < runs.early_extinction(below=50)
    with pytest.raises(InputError, match="below=50 is more than stop_at=20"):
        seirc.simulate(seirc.SEIR(), **ONE, replicates=2, stop_at=20).early_extinction(below=50)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population": 200, "stop_at": 500}, "may only have run out of people"),
        (
            {"population": 10_000, "initial": {"E": 1, "R": 9000}, "model": seirc.SEIR(R0=30), "stop_at": 5000},
            "run out of",
        ),
        ({"model": seirc.SEIR(R0=0.97), "initial": {"E": 6}, "stop_at": 200, "days": 3000}, "depends on that choice"),
        ({"days": 50}, "neither died out nor taken off by day 50"),
        ({"stop_at": 4}, "the offspring are too few"),
    ],
)
def test_doubts_are_told(changes, message):
    with pytest.warns(UserWarning, match=message):
        seirc.outbreaks(**{"model": seirc.SEIR(), **ONE, **changes}, replicates=200)


@pytest.mark.parametrize(
    "people",
    [
        {"population": 10_000, "initial": {"E": 1, "R": 9000}},
        {"population": seirc.Population({"a": 1000, "b": 9000}, susceptibility=[1, 0]), "initial": {"E": {"a": 1}}},
    ],
    ids=["immune", "a group that cannot be infected"],
)
@pytest.mark.filterwarnings("ignore:.*the offspring are too few")
def test_an_epidemic_among_the_few_who_are_susceptible_is_not_control(people):
    model = seirc.SEIR(R0=30 if "R" in people["initial"] else 3)
    found = seirc.outbreaks(model, **people, seed=1)
    assert found.options["stop_at"] == 100 and found.control == pytest.approx(1 / 3, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"population": 100}, "stop_at is missing"),
        ({"initial": {"I": 500}}, "stop_at is missing"),
        ({"initial": {"I": 5}, "stop_at": 5}, "has been reached by the 5 cases"),
        ({"initial": {"R": 5}}, "has no cases"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        seirc.outbreaks(seirc.SEIR(), **ONE | changes)


@pytest.mark.parametrize("R0", [0, 2, 1000])
@pytest.mark.filterwarnings("ignore:.*the offspring are too few")
def test_the_table_and_the_picture(R0):
    found = seirc.outbreaks(seirc.SEIR(R0=R0), **ONE, replicates=50, stop_at=200)
    assert (found.to_pandas()["ending"] == "died out").mean() == found.control
    assert found.interval[0] <= found.control <= found.interval[1]
    sizes = found.plot(color="green").axes[0]
    assert sum(bar.get_height() for bar in sizes.patches) == pytest.approx(1)
    assert f"{found.control:.1%}" in repr(found)
