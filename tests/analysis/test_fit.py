import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import every_model, outside, transmission_parameter

import seirc
from seirc import At
from seirc.analysis.fitting.chance import chance_covariance
from seirc.analysis.inference import likelihood

pytestmark = pytest.mark.filterwarnings("ignore:CIS exceeds")
CITY = {"population": 1e6, "initial": {"I": 50}}


def lockdown(day=40, d_q=0.4):
    return [At(day, name="lockdown", d_q=d_q)]


@every_model
def test_exact_counts_give_back_the_parameters(model):
    name = transmission_parameter(model)
    true = 1.3 * getattr(model, name)
    counts = seirc.solve(model.replace(**{name: true}), **CITY, days=50, rtol=1e-9).daily("infections")
    found = seirc.fit(
        model, {"infections": counts}, estimate=[name, "initial.I"], population=1e6, initial={"I": 5}, starts=1
    )
    assert found.estimates == pytest.approx({name: true, "initial.I": 50}, rel=1e-3)
    assert (getattr(found.model, name), found.initial["I"]) == tuple(found.estimates.values())


def test_two_series_and_the_day_of_an_intervention():
    truth = seirc.solve(seirc.SEIRC(R0=3, cfr=0.02), **CITY, days=120, interventions=lockdown(), start="2020-02-01")
    observed = {
        "deaths": pd.Series(truth.daily("deaths"), truth.dates),
        "hospitalized": pd.Series(truth["hospitalized"], truth.dates)[20::7],
    }
    estimate = {"R0": None, "cfr": None, "lockdown.d_q": (0.1, 0.9), "lockdown.time": ("2020-02-20", "2020-04-10")}
    found = seirc.fit(
        seirc.SEIRC(), observed, estimate=estimate, **CITY, interventions=lockdown(55, 0.8), start="2020-02-01"
    )
    assert found.estimates == pytest.approx({"R0": 3, "cfr": 0.02, "lockdown.d_q": 0.4, "lockdown.time": 40}, rel=2e-3)
    assert found.interventions[0].changes["d_q"] == found.estimates["lockdown.d_q"]
    assert len(found.plot().axes) == 2


@pytest.mark.slow
@pytest.mark.parametrize("estimate", [["R0", "lockdown.d_q", "initial.I"], ["R0", "lockdown.d_q"]], ids=len)
@pytest.mark.filterwarnings("ignore:The data say little")
def test_intervals_cover_the_truth_on_agent_runs(estimate):
    model, truth = seirc.SEIRT(R0=3, cfr=0.03), {"R0": 3, "lockdown.d_q": 0.4, "initial.I": 50}
    setting = {"population": 5e5, "initial": {"I": 50}, "interventions": lockdown()}
    runs = seirc.simulate(model, **setting, days=120, replicates=80, seed=len(estimate))
    fits = [
        seirc.fit(model, deaths, estimate=estimate, **setting, starts=1, threads=1) for deaths in runs.daily("deaths")
    ]
    for name in estimate:
        low, high = np.transpose([found.intervals[name] for found in fits])
        assert ((low < truth[name]) & (truth[name] < high)).mean() >= 0.87, name
        spread = np.log([found.estimates[name] for found in fits]).std()
        assert np.median(np.log(high / low)) / (2 * 1.96) == pytest.approx(spread, rel=0.3), name


@pytest.mark.slow
def test_the_linear_noise_approximation_matches_the_agents():
    setting = {"population": 50_000, "initial": {"I_u": 500}, "days": 40, "interventions": lockdown(20)}
    runs = seirc.simulate(seirc.SEIRT(), **setting, replicates=1500, seed=1)
    weights = {name: np.zeros((41, 3)) for name in ("infections", "hospitalized", "deaths")}
    weights["deaths"][[35, 34], 2] = weights["infections"][[35, 34], 2] = 1, -1
    weights["infections"][[40, 10], 0], weights["hospitalized"][30, 1] = (1, -1), 1
    sums = sum(runs[name] @ by_day for name, by_day in weights.items())
    expected, scale = (
        chance_covariance(seirc.solve(seirc.SEIRT(), **setting), weights),
        np.outer(*[sums.std(axis=0)] * 2),
    )
    np.testing.assert_allclose(expected / scale, np.corrcoef(sums.T), atol=0.12)


def test_overdispersion_is_found():
    mean = seirc.solve(seirc.SEIR(), **CITY, days=120).daily("infections")
    counts = np.random.default_rng(1).negative_binomial(5, 5 / (5 + mean))
    drawn = np.mean(((counts - mean) ** 2 - mean)[1:] / mean[1:] ** 2)
    found = seirc.fit(seirc.SEIR(R0=2), {"infections": counts}, estimate="R0", **CITY)
    assert found.dispersion["infections"] == pytest.approx(drawn, rel=0.15)
    fitted = found.to_pandas()["fitted"].to_numpy()[1:]
    size = 1 / found.dispersion["infections"]
    assert found.log_likelihood == pytest.approx(stats.nbinom.logpmf(counts[1:], size, size / (size + fitted)).sum())


def test_residual_slopes_are_derivatives():
    counts, mean, dispersion = np.array([0, 3, 50, 50, 900.0]), np.array([2, 0.1, 50, 70, 800]), np.array(0.05)
    step = likelihood.residuals(counts, mean * 1.001, dispersion) - likelihood.residuals(
        counts, mean * 0.999, dispersion
    )
    np.testing.assert_allclose(likelihood.residual_slopes(counts, mean, dispersion), step / (0.002 * mean), rtol=1e-4)


def test_parameters_that_only_multiply_cannot_be_told_apart():
    counts = seirc.solve(seirc.SEIRTTI(eta=0), **CITY, days=150).daily("positives").round()
    with pytest.warns(UserWarning, match="cannot tell beta and c apart"):
        found = seirc.fit(seirc.SEIRTTI(eta=0, c=10), {"positives": counts}, estimate=["beta", "c", "theta"], **CITY)
    assert found.model.beta * found.model.c == pytest.approx(0.429, rel=0.01)
    assert found.intervals["theta"] == pytest.approx((1 / 14, 1 / 14), rel=0.5)


def test_flaws_in_the_counts_are_reported():
    counts = seirc.solve(seirc.SEIRT(), **CITY, days=100).daily("deaths")
    counts[[50, 60]] = np.nan, -7
    with pytest.warns(UserWarning) as caught:
        found = seirc.fit(seirc.SEIRT(), counts, estimate={"R0": (1, 2.3), "tau_mild": (0.1, 1e6)}, **CITY)
    for expected in ("1 negative counts", "R0=2.3 is at an end", "say little about tau_mild"):
        assert any(expected in str(warning.message) for warning in caught), expected
    assert np.isnan(found.observed["deaths"]).nonzero()[0].tolist() == [0, 50, 60]


@pytest.mark.filterwarnings("ignore:The data|.*end of its range|The model misses")
def test_running_totals_and_a_model_without_the_series():
    deaths = pd.Series(seirc.simulate(seirc.SEIRT(), **CITY, days=100, seed=1).daily("deaths"))
    setting = seirc.solve(seirc.SEIRT(), **CITY, days=100).setting
    with pytest.warns(UserWarning, match="never falls"):
        seirc.fit(seirc.SEIRT(), deaths.cumsum(), estimate="R0", **setting)
    with pytest.raises(seirc.InputError, match="never has any: raise ifr"):
        seirc.fit(seirc.SEIRTTI(), deaths, estimate="c", **setting)


def test_the_picture_ends_with_the_data():
    counts = seirc.solve(seirc.SEIR(), **CITY, days=40).daily("infections")
    setting = {**CITY, "days": 200, "interventions": [At(100, R0=1)]}
    [ax] = seirc.fit(seirc.SEIR(), {"infections": counts}, estimate="R0", **setting, starts=1).plot().axes
    drawn = [ax.collections[0].get_paths()[0].vertices[:, 0], *(line.get_xdata() for line in ax.lines), ax.get_xlim()]
    assert [max(days) for days in drawn] == [40] * 4


@pytest.mark.parametrize(
    "index",
    [
        pd.array(range(30), "Int64"),
        pd.array(range(30), "Float64"),
        np.datetime64("1665-09-01") + np.arange(30),
        [f"{day}/09/1665" for day in range(1, 31)],
        pd.period_range("1665-09-01", periods=30),
    ],
    ids=["Int64", "Float64", "datetime64", "text", "periods"],
)
def test_any_kind_of_index(index):
    setting = {**CITY, "start": "1665-09-01", "interventions": [At("1665-09-20", R0=2)]}
    counts = pd.Series(seirc.solve(seirc.SEIR(R0=3), **setting, days=29).daily("infections"), index, "Float64")
    found = seirc.fit(seirc.SEIR(), {"infections": counts}, estimate="R0", **setting, starts=1)
    assert found.estimates["R0"] == pytest.approx(3, rel=1e-3)
    assert (
        str(found.to_pandas().index[-1][1].date())
        == str(found.result.to_pandas()["date"].iloc[-1].date())
        == "1665-09-30"
    )
    found.plot().canvas.draw()
    disease = seirc.seiar.Disease(0.25, 0.2, 0.12, 0.19, 0.003)
    assert len(seirc.seiar.transmission_from_deaths(counts, disease, population=1e9).plot().axes) == 2


def test_the_uk_in_spring_2020():
    deaths = seirc.read_series(outside("deaths/uk-dashboard-2020-05-20.csv"), "United Kingdom")
    found = seirc.fit(
        seirc.SEIRC(),
        deaths,
        estimate=["R0", "initial.I", "lockdown.d_q"],
        population=67e6,
        initial={"I": 100},
        start="2020-02-01",
        interventions=lockdown("2020-03-23"),
    )
    table = found.to_pandas().loc["deaths"].dropna()
    assert table["fitted"].sum() == pytest.approx(35_704, rel=0.05)
    peaks = table.rolling(7, center=True).mean().idxmax()
    assert abs(peaks["fitted"] - peaks["observed"]) <= pd.Timedelta(days=7)
