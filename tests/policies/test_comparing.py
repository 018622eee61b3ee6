"""Which is better?"""

import numpy as np
import pytest
from scipy import stats
from support import TOWN, as_if_large, assert_same

import seirc
from seirc import At, Follow, InputError, When

AGES = seirc.Population({"young": 1200, "old": 800}, contacts={"home": [[2, 1], [1.5, 2]], "work": [[6, 1], [1.5, 1]]})
HOMES = seirc.Population([2000], networks={"home": seirc.Network.households({2: 1, 4: 1}, share=0.3, traced=0.9)})
TRACED = seirc.SEIRC(notify="infectees", p_c=0.3)
LATER = {
    "tests": (seirc.SEIRTTI(), 2000, [At(30, theta=0.5)]),
    "tests from none": (seirc.SEIRTTI(theta=0), 2000, [Follow("theta", {0: 0, 10: 0, 30: 0.4})]),
    "taking part": (TRACED, 2000, [At(30, over=5, p_c=1)]),
    "a threshold": (TRACED, 2000, [When("infections", rises_above=0.5, after=30, d_q=0), At(30, p_c=0.9)]),
    "groups": (TRACED, AGES, [At(30, p_c={"old": 1}, contacts={"work": 0})]),
    "one group": (TRACED, seirc.Population([2000], contacts={"all": [[1]]}), [At(30, contacts={"all": 0.5})]),
    "households": (TRACED, HOMES, [At(30, p_c=1, imports={"I": 9})]),
    "a limit": (TRACED.extend(limits={"tests": 9}), 2000, [At(30, p_c=1, import_rate={"I": 1})]),
}


@pytest.mark.parametrize("case", LATER)
@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.filterwarnings("ignore:.*when it started to watch")
def test_runs_share_their_history_until_the_policies_differ(case, is_large, monkeypatch):
    model, population, policy = LATER[case]
    shared = [At(3, import_rate=0.5), When("infectious", rises_above=35, once=True, transmission_drift=0.9)]
    setting = {"population": population, "initial": {"I": 30}, "days": 45, "interventions": shared}
    monkeypatch.setattr("seirc.engines.jobs.AS_IF_LARGE", is_large)
    found = seirc.compare_policies(model, {"no": [], "yes": policy}, **setting, engine="agents", replicates=3, seed=1)
    for name in found["no"]:
        np.testing.assert_array_equal(found["no"][name][:, :31], found["yes"][name][:, :31], name)
    assert (found["no"]["infectious"][:, 31:] != found["yes"]["infectious"][:, 31:]).any(axis=1).all()
    assert all(event.intervention in shared for run in found["no"].events for event in run)


def test_a_threshold_parts_each_run_on_its_own_day():
    policies = {"no": [], "yes": [When("infectious", rises_above=100, once=True, theta=0.6)]}
    setting = {"population": 5000, "initial": {"I": 20}, "days": 60, "step": 0.25}
    with as_if_large():
        found = seirc.compare_policies(seirc.SEIRTTI(), policies, **setting, engine="agents", seed=2)
    assert found["no"].events == [[]] * 8
    for run, [event] in enumerate(found["yes"].events):
        parted = found["no"].t[(found["no"]["positives"][run] != found["yes"]["positives"][run]).argmax()]
        assert event.time < parted < event.time + 1


def test_planning_together_keeps_each_law():
    model, setting = seirc.SEIRTTI(theta=0.1), {"population": 300, "initial": {"I": 10}, "days": 30}
    policies = {"no": [], "yes": [At(10, theta=0.8, gamma=0.05)]}
    together = seirc.compare_policies(model, policies, **setting, engine="agents", replicates=3000, seed=1)
    for name, policy in policies.items():
        alone = seirc.simulate(model, **setting, interventions=policy, replicates=3000, seed=2)
        for total in ("infections", "positives", "quarantines"):
            assert stats.ks_2samp(alone[total][:, -1], together[name][total][:, -1]).pvalue > 0.005


POLICIES = {"nothing": [], "trace": [At(20, p_c=1, p_t_i=1)], "apart": [At(20, d_q=0.6), At(50, over=20, d_q=1)]}
RUNS = seirc.compare_policies(TRACED, POLICIES, **TOWN, engine="agents", seed=1, prices={"tests": 3}, confidence=0.9)


def test_the_table_has_paired_intervals():
    row = RUNS.to_pandas().loc["trace", "deaths"]
    first, own = (RUNS[name].summary()["deaths"] for name in ("nothing", "trace"))
    paired, single = (
        stats.ttest_rel(own, first).confidence_interval(0.9),
        stats.ttest_1samp(own, 0).confidence_interval(0.9),
    )
    assert row.tolist() == pytest.approx([own.mean(), *single, (own - first).mean(), *paired])
    values = RUNS.to_pandas()["value"]
    assert values["apart", "distancing_days"] == pytest.approx(0.4 * 30 + 0.4 * 10)
    assert values["trace", "cost"] == pytest.approx(3 * values["trace", "tests"])
    assert "paired 90% intervals" in repr(RUNS) and list(RUNS) == list(POLICIES)


def test_on_the_equations_each_is_a_plain_solve():
    setting, shared = {"population": AGES, "initial": {"I": 10}, "days": 90}, [At(5, contacts={"work": 0.8})]
    found = seirc.compare_policies(TRACED, POLICIES, **setting, interventions=shared)
    alone = seirc.solve(TRACED, **setting, interventions=shared + POLICIES["apart"])
    assert_same(found["apart"], alone)
    row = found.to_pandas(by_group=True).loc["apart", "deaths", "old"]
    assert row["value"] == alone["deaths[old]"][-1] and row[["low", "difference_high"]].isna().all()
    assert row["difference"] == pytest.approx(row["value"] - found["nothing"]["deaths[old]"][-1])


def test_the_picture_has_a_curve_for_each_policy():
    ax = RUNS.plot("deaths", daily=True, linewidth=3)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(POLICIES)
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), np.median(RUNS["trace"].daily("deaths"), axis=0)[1:])
    assert ax.lines[1].get_linewidth() == 3 and ax.get_ylabel() == "deaths (people a day)"
    assert len(RUNS.plot(["infectious", "tests"]).axes) == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"policies": {}}, "policies has 0 entries"),
        ({"policies": [[], []]}, "is not a mapping"),
        ({"policies": {"a": [At(1, dq=1)]}}, "In the policy 'a'.* Did you mean 'd_q'"),
        ({"policies": {"a": [When("ill", rises_above=1)]}}, "In the policy 'a'.* not reported"),
        ({"seed": 1}, "seed=1 has no use with engine='equations'"),
        ({"engine": "agents", "rtol": 0.01}, "rtol=0.01 has no use"),
        ({"prices": {"test": 1}}, "Did you mean 'tests'"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(InputError, match=message):
        seirc.compare_policies(TRACED, **{"policies": POLICIES, **TOWN, **changes})


def test_an_unknown_policy():
    with pytest.raises(KeyError, match="Did you mean 'trace'"):
        RUNS["traced"]
