"""Fits to counts that cover more than a day. The counts are the model's own, so the truth must come back."""

import numpy as np
import pandas as pd
import pytest

import seirc

SETTING = {"population": 1e6, "initial": {"I": 50}, "start": "2021-03-07"}  # a Sunday
TRUTH = seirc.solve(seirc.SEIRT(R0=3, cfr=0.02), **SETTING, days=140, rtol=1e-9)
TOTALS = pd.Series(TRUTH["deaths"], TRUTH.dates)[1:]
DAILY = pd.Series(TRUTH.daily("deaths"), TRUTH.dates)[1:]
WEEKDAYS, SUNDAYS = TOTALS.index.day_of_week < 5, TOTALS.index.day_of_week == 6


def fitted(deaths, **arguments):
    return seirc.fit(seirc.SEIRT(), deaths, estimate=["R0", "cfr"], **SETTING, starts=1, **arguments)


def check(found):
    assert found.estimates == pytest.approx({"R0": 3, "cfr": 0.02}, rel=1e-3)


def increases(reported):
    return TOTALS[reported].diff().fillna(TOTALS[reported])


@pytest.mark.parametrize(
    ("name", "counts", "arguments"),
    [
        ("total_deaths", TOTALS[WEEKDAYS], {}),
        ("new_deaths", increases(WEEKDAYS), {"gaps": "carried"}),
        ("new_deaths", increases(SUNDAYS), {"dated": "end"}),
        ("new_deaths", increases(SUNDAYS | (TOTALS.index < "2021-05-05")), {}),
        ("new_deaths", increases(TOTALS.index.is_month_end), {}),
    ],
    ids=["totals on weekdays", "weekends held over", "weekly", "turns weekly", "monthly"],
)
def test_files(write, name, counts, arguments):
    deaths = seirc.read_series(write(counts.rename(name).to_csv()), **arguments)
    check(fitted(deaths))
    check(fitted(deaths["2021-04-01":].dropna()))


@pytest.mark.filterwarnings("ignore:The data say little")
def test_a_file_that_leaves_out_its_zero_days(write):
    deaths = pd.Series(np.random.default_rng(1).poisson(DAILY / 200), DAILY.index, name="new_deaths")
    path = write(deaths[deaths > 0].to_csv())
    whole = deaths[deaths[deaths > 0].index[0] : deaths[deaths > 0].index[-1]]
    assert fitted(seirc.read_series(path, gaps="zero")).estimates == fitted(whole).estimates
    with pytest.warns(UserWarning, match='no entry for.*gaps="zero" or gaps="carried"'):
        fitted(deaths[deaths > 0])


def test_series_made_by_hand():
    weekly = DAILY.resample("W").sum()
    check(fitted(weekly))
    check(fitted(weekly.to_period()))
    check(fitted(pd.Series(weekly.to_numpy(), np.arange(7, 141, 7)), spans=7))
    check(fitted(increases(WEEKDAYS)[::-1], spans={"deaths": np.tile([3, 1, 1, 1, 1], 20)[::-1]}))
    with pytest.warns(UserWarning, match="every 7 days, and each is taken as the sum"):
        check(fitted(pd.Series(weekly.to_dict())))
    check(fitted(DAILY[::7], spans=1))
    with pytest.raises(seirc.InputError, match="within the span of a later one.*spans="):
        fitted(DAILY, spans=7)


def test_weekends_written_as_zeros():
    deaths = increases(WEEKDAYS).reindex(DAILY.index, fill_value=0)["2021-04-19":"2021-06-21"]
    with pytest.warns(UserWarning, match="0 on the same days of 9 weeks.*spans=1"):
        found = fitted(deaths.iloc[1:])
    check(found)
    assert fitted(deaths, spans=1).dispersion["deaths"] > 0.5 > 1e-6 > found.dispersion["deaths"]


def test_a_fit_keeps_its_spans(tmp_path):
    fitted(DAILY.resample("W").sum()).save(tmp_path / "fit")
    found = seirc.load(tmp_path / "fit")
    assert seirc.fit(**found.arguments).estimates == found.estimates
    assert "140 days of deaths" in repr(found)
    table = found.to_pandas().dropna()
    assert table["days"].tolist() == [7] * 20 == found.spans["deaths"][7::7].tolist()
    np.testing.assert_allclose(table["fitted"], table["observed"], rtol=1e-2)
    np.testing.assert_allclose(found.plot().axes[0].lines[1].get_ydata()[1:], table["observed"] / 7)


@pytest.mark.slow
def test_intervals_from_weekly_counts_are_as_wide_as_the_estimates_scatter():
    model, setting = seirc.SEIRT(R0=3, cfr=0.03), {"population": 5e5, "initial": {"I": 50}}
    weekly = np.diff(seirc.simulate(model, **setting, days=119, step=7, replicates=80, seed=1)["deaths"])
    fits = [
        seirc.fit(model, pd.Series(run, range(7, 120, 7)), spans=7, estimate="R0", **setting, starts=1, threads=1)
        for run in weekly
    ]
    low, high = np.transpose([found.intervals["R0"] for found in fits])
    assert ((low < 3) & (high > 3)).mean() >= 0.87
    assert np.median(high - low) / (2 * 1.96) == pytest.approx(np.std([found.model.R0 for found in fits]), rel=0.3)
