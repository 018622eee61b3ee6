"""What a fit shares with forecasts: reporting, the drift and looking ahead; and its measure of fit."""

import numpy as np
import pandas as pd
import pytest
from forecasts.epidemics import COMING, COURSE, KNOWN, PEOPLE, START, TRUTH, holds, reported, weekly
from support import FIXTURES, ROOT

import seirc
from seirc import At, Reporting

SETTING = {"population": PEOPLE, "initial": {"I": 3000}, "start": START, "starts": 1}
RIGHT = seirc.fit(seirc.SEIRC(R0=2), KNOWN, estimate="R0", **SETTING, interventions=COURSE)
DRIFTING = seirc.fit(seirc.SEIRC(R0=2), KNOWN, estimate="R0", **SETTING, drift=True)
WEIGHTS = [0.6, 1.4, 1.3, 1.2, 1.1, 0.8, 0.6]


def test_share_delay_and_weekdays_are_estimated():
    random = np.random.default_rng(0)
    late = np.bincount((random.random(10**6) + random.gamma(4, 6 / 4, 10**6)).astype(int)) / 10**6
    means = 0.2 * np.convolve(TRUTH.daily("infections"), late)[:171] * np.take(WEIGHTS, TRUTH.dates.day_of_week)
    observed = {"deaths": KNOWN, "cases": reported(means)[1:]}
    how = {"reporting": {"cases": Reporting(weekdays="estimate")}, "interventions": COURSE}
    found = seirc.fit(seirc.SEIRC(R0=2), observed, estimate="R0", **SETTING, **how)
    assert found.estimates == pytest.approx({"R0": 2.5, "cases.share": 0.2, "cases.delay": 6}, rel=0.04)
    np.testing.assert_allclose(found.reporting["cases"].weekdays, WEIGHTS, atol=0.02)
    assert found.reporting["cases"].delay == found.estimates["cases.delay"]
    assert found.misfit["cases"] < 0.02 and found.residuals()["cases"].std() == pytest.approx(1, abs=0.2)
    assert seirc.fit(**found.arguments).estimates == found.estimates
    assert found.forecast(draws=50, seed=1).draws("cases").iloc[0].median() == pytest.approx(
        means[164] ** 2 / means[157], rel=0.15
    )


def test_reporting_alone_can_be_estimated_or_given():
    half = reported(TRUTH.daily("deaths") / 2)
    how = {"estimate": [], **SETTING, "interventions": COURSE}
    found = seirc.fit(seirc.SEIRC(), half, **how, reporting=Reporting(share="estimate", dispersion=0.3))
    assert found.estimates["deaths.share"] == pytest.approx(0.5, rel=0.06) and found.dispersion == {"deaths": 0.3}
    ahead = found.forecast(draws=50, seed=1)
    assert ahead.draws().iloc[0].mean() == pytest.approx(half[-7:].mean(), rel=0.3)
    assert ahead.draws("hospitalized").shape == (28, 50)
    with pytest.raises(seirc.InputError, match="names nothing"):
        seirc.fit(seirc.SEIRC(), half, **how, reporting=Reporting(share=0.5))


def test_a_factor_of_the_users_own_is_no_weekly_drift():
    own = [At(50, name="lockdown", transmission_drift=0.7)]
    found = seirc.fit(seirc.SEIRC(), KNOWN[:90], estimate="lockdown.transmission_drift", **SETTING, interventions=own)
    table = found.forecast(draws=20, seed=1).to_pandas()
    assert table.index.unique("name").tolist() == ["deaths", "Rt"]
    assert table.loc["Rt", "median"].iloc[80] == pytest.approx(TRUTH["Rt"][80], rel=0.05)


def test_a_backlog_is_left_out():
    with pytest.warns(UserWarning, match="backlogs.*2020-05-01"):
        found = seirc.fit(
            seirc.SEIRC(), KNOWN + 900 * (KNOWN.index == "2020-05-01"), estimate="R0", **SETTING, interventions=COURSE
        )
    assert found.estimates["R0"] == pytest.approx(RIGHT.estimates["R0"], rel=1e-3)


def test_a_model_that_misses_is_told_so_and_scatter_is_not():
    with pytest.warns(UserWarning, match="misses deaths.*drift=True"):
        wrong = seirc.fit(seirc.SEIRC(), KNOWN, estimate=["R0", "initial.I"], **SETTING)
    weeks = wrong.to_pandas().loc["deaths"].resample("W-SAT").sum()[1:]
    assert wrong.misfit["deaths"] == pytest.approx(
        (weeks["observed"] - weeks["fitted"]).abs().sum() / KNOWN.sum(), rel=1e-4
    )
    assert wrong.misfit["deaths"] > 0.2 > 0.08 > max(RIGHT.misfit["deaths"], DRIFTING.misfit["deaths"])
    with pytest.warns(UserWarning, match="estimated again"), pytest.warns(UserWarning, match="misses deaths"):
        wrong.forecast(draws=20)
    scattered = reported(TRUTH.daily("deaths") * np.random.default_rng(1).gamma(3, 1 / 3, 171))
    noisy = seirc.fit(seirc.SEIRC(), scattered, estimate="R0", **SETTING, interventions=COURSE)
    assert noisy.misfit["deaths"] > 0.1 and not noisy.warnings
    [ax] = wrong.plot_residuals().axes
    np.testing.assert_array_equal(ax.lines[1].get_ydata(), wrong.residuals())


def test_the_drift_finds_changes_that_nobody_named():
    assert RIGHT.drift is None and list(DRIFTING.drift) == ["factor", "low", "high"]
    assert DRIFTING.intervals["R0"][0] < 2.5 < DRIFTING.intervals["R0"][1]
    transmission = DRIFTING.estimates["R0"] * DRIFTING.drift["factor"]
    for weeks, truth in ((slice("2020-04-01", "2020-04-20"), 1.25), (slice("2020-05-10", "2020-05-30"), 1.55)):
        assert transmission[weeks].mean() == pytest.approx(truth, rel=0.1)
    np.testing.assert_allclose(
        seirc.solve(DRIFTING.model, **DRIFTING.setting)["deaths"], DRIFTING.result["deaths"], atol=0.1
    )
    assert len(DRIFTING.plot().axes) == 2
    assert seirc.fit(**DRIFTING.arguments).estimates == DRIFTING.estimates


def test_the_drift_leaves_a_named_change_its_effect_and_keeps_to_ranges():
    named = [At(50, name="lockdown", d_q=0.8), COURSE[1]]
    found = seirc.fit(seirc.SEIRC(), KNOWN, estimate="lockdown.d_q", **SETTING, interventions=named, drift=True)
    assert found.estimates["lockdown.d_q"] == pytest.approx(0.5, rel=0.06)
    second = found.forecast(draws=20, seed=1).what_if(At(141, name="lockdown", d_q=0))
    assert second.draws("infections")[1:].max(axis=None) == 0
    with pytest.warns(UserWarning, match="R0=2 is at an end|say little"):
        held = seirc.fit(seirc.SEIRC(), KNOWN, estimate={"R0": (1, 2)}, **SETTING, interventions=COURSE, drift=True)
    assert held.estimates["R0"] == pytest.approx(2) and held.misfit["deaths"] < 0.08
    assert holds(held.forecast(draws=200, seed=1).draws(), COMING)


@pytest.mark.parametrize("starts", [1, 2, 4])
@pytest.mark.filterwarnings("ignore:.*at an end|The data say little")
def test_a_range_does_not_stall_the_search(starts):
    deaths = seirc.read_series(ROOT / "python/seirc/examples/simulated-deaths.csv")[:"2020-05-02"]
    setting = SETTING | {"population": 5e6, "initial": {"I": 100}, "starts": starts}
    estimate, named = (
        {"R0": (2, 3), "initial.I": None, "lockdown.d_q": None},
        At("2020-03-23", name="lockdown", d_q=0.5),
    )
    found = seirc.fit(seirc.SEIRC(), deaths, estimate=estimate, **setting, interventions=named, drift=True)
    assert found.misfit["deaths"] < 0.05


def test_a_fit_looks_ahead_as_surely_as_it_fits():
    sure, drifting = (found.forecast(draws=300, seed=1).draws() for found in (RIGHT, DRIFTING))
    assert (sure.index == COMING.index).all() and holds(sure, COMING) and holds(drifting, COMING)
    assert weekly(drifting)[3].std() > 3 * weekly(sure)[3].std()
    early = seirc.fit(seirc.SEIRC(), KNOWN[:30], estimate="R0", **SETTING)
    spread = np.log(early.forecast(draws=400, seed=1).draws("Rt").iloc[0]).std()
    assert spread == pytest.approx(np.log(np.divide(*early.intervals["R0"][::-1])) / 3.92, rel=0.4)


@pytest.mark.slow
def test_a_fits_forecasts_hold_the_agents_deaths():
    model, setting = (
        seirc.SEIRT(R0=3, cfr=0.03),
        {"population": 5e5, "interventions": [At(40, name="lockdown", d_q=0.5)]},
    )
    runs, held = seirc.simulate(model, **setting, initial={"I": 100}, days=118, replicates=60, seed=1), []
    for deaths in runs.daily("deaths"):
        found = seirc.fit(model, deaths[:91], estimate=["R0", "lockdown.d_q"], **setting, initial={"I": 100}, starts=1)
        low, high = np.quantile(weekly(found.forecast(draws=200, seed=1).draws()), [0.05, 0.95], axis=1)
        held.append((low <= weekly(pd.Series(deaths[91:]))[:, 0]) & (weekly(pd.Series(deaths[91:]))[:, 0] <= high))
    assert 0.85 <= np.mean(held) <= 0.95


def test_saved_fits_of_any_age_look_ahead(tmp_path):
    DRIFTING.save(tmp_path / "fit.seirc")
    loaded = seirc.load(tmp_path / "fit.seirc")
    assert repr(loaded) == repr(DRIFTING) and loaded.drift.equals(DRIFTING.drift)
    for version in (1, 6):
        old = seirc.load(FIXTURES / f"version-{version}" / "fit.seirc")
        [(name, counts)] = old.observed.items()
        assert old.misfit[name] < 0.1
        assert old.forecast(days=1, draws=50, seed=1).draws().mean(axis=None) == pytest.approx(
            counts[-3:].mean(), rel=0.4
        )
