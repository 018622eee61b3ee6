"""The days on which counts land, however their library labels weeks and months."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import seirc
from seirc.analysis.inference.observations import read_observed

DAYS = pd.date_range("2020-11-30", "2021-08-01", name="date")  # whole weeks from Monday, with a week 53
DAILY = pd.Series(np.random.default_rng(1).poisson(30, len(DAYS)), DAYS, name="deaths")
IN_MONTHS = DAILY["2021-01":"2021-06"]
WEEKLY, ISO = DAILY.resample("W").sum(), DAYS.isocalendar()
PEOPLE = seirc.Population({"0-9": 6e5, "10-19": 4e5})


def in_polars(series):
    return pl.DataFrame({"date": list(series.index.date), "deaths": series.to_numpy()})


def by_polars(series, every, **how):
    return in_polars(series).group_by_dynamic("date", every=every, **how).agg(pl.col("deaths").sum())


def placed(observed, spans=None, population=1e6):
    found = read_observed(seirc.SEIRC(), population, observed, spans, None)
    return {name: one.counts for name, one in found.items()}


def lands_rightly(observed, spans=None):
    """Whether each count is the sum of the daily ones over the days that it was given."""
    counts = placed(observed, spans)["deaths"]
    ends = pd.to_datetime(counts.days, unit="D")
    sums = [DAILY[end - pd.Timedelta(days=int(n) - 1) : end].sum() for end, n in zip(ends, counts.lengths, strict=True)]
    return counts.dated and sums == counts.values.tolist()


PLAIN = {
    "ISO weeks": DAILY.groupby(DAYS.strftime("%G-W%V")).sum(),
    "ISO weeks, reversed": DAILY.groupby(DAYS.strftime("%GW%V")).sum()[::-1],
    "year and week": DAILY.groupby([ISO.year, ISO.week]).sum(),
    "columns of year and week": DAILY.groupby([ISO.year, ISO.week]).sum().reset_index(),
    "202018": DAILY.groupby((100 * ISO.year + ISO.week).rename("yearweek")).sum(),
    "the CDC's weeks": pd.Series([DAILY["2021-01-03":"2021-01-09"].sum()], pd.Index(["2021-01"], name="epiweek")),
    "periods": WEEKLY.to_period(),
    "periods as text": WEEKLY.to_period().rename(str),
    "intervals": DAILY[:238].groupby(pd.cut(DAYS[:238], DAYS[::7], right=False), observed=True).sum(),
    "W": WEEKLY,
    "W, cut short": WEEKLY[:-1],
    "named starts": DAILY.resample("W-MON", label="left", closed="left").sum().rename_axis("week_start"),
    "named starts of 5 days": DAILY.resample("5D").sum().rename_axis("start"),
    "named ends": pd.Series(WEEKLY.to_dict()).rename_axis("end"),
    "MS": IN_MONTHS.resample("MS").sum(),
    "QS": IN_MONTHS.resample("QS").sum(),
    "ME": IN_MONTHS.resample(pd.offsets.MonthEnd()).sum(),
    "QE": IN_MONTHS.resample(pd.offsets.QuarterEnd()).sum(),
    "2021-05": IN_MONTHS.groupby(IN_MONTHS.index.strftime("%Y-%m")).sum(),
    "May 2021": IN_MONTHS.groupby(IN_MONTHS.index.strftime("%B %Y")).sum(),
    "2021Q1": IN_MONTHS.groupby(IN_MONTHS.index.to_period("Q").astype(str)).sum(),
    "a column of dates": DAILY.reset_index(),
    "polars": in_polars(DAILY).reverse(),
    "lazy polars": in_polars(DAILY).lazy(),
    "polars by name": {"deaths": in_polars(DAILY).rename({"deaths": "n"}).cast({"date": pl.String})},
    "polars' boundaries": by_polars(DAILY, "1w", include_boundaries=True),
    "polars' ISO weeks": in_polars(DAILY).group_by(week=pl.col("date").dt.strftime("%G-W%V")).agg(pl.sum("deaths")),
    "polars' months": by_polars(IN_MONTHS, "1mo").rename({"date": "month"}),
    "Arrow": pa.table({"date": DAYS.date, "deaths": DAILY.to_numpy()}),
    "Arrow, from pandas": pa.Table.from_pandas(DAILY.to_frame()),
    "xarray": DAILY.to_xarray(),
    "a Dataset": DAILY.to_frame().to_xarray(),
}


@pytest.mark.parametrize("kind", PLAIN)
def test_labels_that_say_their_days_need_no_warning(kind):
    assert lands_rightly(PLAIN[kind])


def test_spans_agree_with_the_labels():
    assert lands_rightly(PLAIN["ISO weeks"], spans=7) and lands_rightly(PLAIN["named starts"], spans=7)
    assert lands_rightly(PLAIN["MS"], spans={"deaths": PLAIN["MS"].index.days_in_month})


@pytest.mark.parametrize(
    "weekly",
    [
        DAILY.resample("W-MON", label="left", closed="left").sum(),
        DAILY.resample("W-MON", label="left", closed="left").sum()[1:],
        DAILY[6:-1].resample("W", label="left", closed="left").sum(),
        DAILY.resample("7D").sum(),
        DAILY.resample("5D").sum(),
        by_polars(DAILY, "1w"),
    ],
)
def test_dates_that_may_start_their_weeks_get_a_remedy_that_works(weekly):
    with pytest.warns(UserWarning) as said:
        placed(weekly)
    assert "dates 'start' or 'end'" in str(said[0].message)
    assert lands_rightly(weekly.rename({"date": "start"}) if hasattr(weekly, "lazy") else weekly.rename_axis("start"))


def test_other_doubts():
    labelled_left = DAILY.resample("W", label="left").sum()
    for weekly in (labelled_left, labelled_left.copy(), labelled_left[:-1]):
        with pytest.warns(UserWarning, match="Resample them without it, or with closed='left' too"):
            placed(weekly)
    with pytest.warns(UserWarning, match="that start on its date"):
        assert lands_rightly(by_polars(IN_MONTHS, "1mo"))
    with pytest.warns(UserWarning, match="that end on its date"):
        assert lands_rightly(pd.Series(PLAIN["QE"].to_dict()))
    with pytest.warns(UserWarning, match="its numbers are taken as days"):
        placed(IN_MONTHS[3:].groupby(ISO.week).sum())
    with pytest.warns(UserWarning, match="no entry for 2020-12-20"):
        assert lands_rightly(PLAIN["ISO weeks"].drop("2020-W51"))
    with pytest.warns(UserWarning, match="taken as that on its last day"):
        placed({"hospitalized": PLAIN["ISO weeks"]})
    with pytest.raises(seirc.InputError, match="'2021-W00', which is no week.*%G-W%V"):
        placed(DAILY.groupby(DAYS.strftime("%Y-W%W")).sum())
    with pytest.warns(UserWarning, match="that start on its date"):
        placed(IN_MONTHS.resample("MS", label="right").sum())
    with pytest.raises(seirc.InputError, match="index it by dates"):
        placed(DAILY.groupby([DAYS.year, DAYS.month]).sum())
    with pytest.raises(seirc.InputError, match="several columns of dates"):
        placed(DAILY.reset_index().assign(reported=DAYS))


WIDE = pd.DataFrame({"10-19": DAILY, "0-9": DAILY // 3}).rename_axis(columns="age")
LONG = WIDE.stack().rename("deaths").reset_index()


@pytest.mark.parametrize(
    "observed",
    [
        pl.from_pandas(WIDE.reset_index()),
        {"deaths": pa.Table.from_pandas(WIDE.reset_index())},
        pl.from_pandas(LONG),
        {"deaths": LONG},
        {"deaths": WIDE.stack()},
        xr.DataArray(WIDE),
        xr.DataArray(WIDE).T.to_dataset(name="deaths"),
        {"deaths": xr.DataArray(WIDE[["0-9", "10-19"]]).T.drop_vars("age")},
    ],
)
def test_a_series_for_each_group(observed):
    counts = placed(observed, population=PEOPLE)
    assert {name: each.values.tolist() for name, each in counts.items()} == {
        f"deaths[{group}]": WIDE[group].tolist() for group in WIDE
    }
    assert all(each.dated for each in counts.values())


def test_a_level_holds_from_the_start_of_its_period():
    mondays = tuple(DAYS[::7].to_pydatetime())
    for kind in ("ISO weeks", "year and week", "periods", "named starts", "named ends", "polars' boundaries"):
        assert seirc.Follow("d_q", PLAIN[kind]).times == mondays
    assert seirc.Follow("d_q", {"2021-02": 1, "2021-03": 2}).times[1] == pd.Timestamp("2021-03-01")
    assert seirc.Follow("d_q", pl.DataFrame({"day": [30, 0], "x": [2, 1]})) == seirc.Follow("d_q", {0: 1, 30: 2})
    assert seirc.Follow("d_q", in_polars(DAILY).with_columns(other=1), column="deaths") == seirc.Follow("d_q", DAILY)
    assert seirc.Follow("d_q", DAILY.to_xarray()) == seirc.Follow("d_q", DAILY)
    assert (
        seirc.Follow("d_q", pa.array([1, 2])) == seirc.Follow("d_q", pl.Series([1, 2])) == seirc.Follow("d_q", [1, 2])
    )
    with pytest.warns(UserWarning, match="hold from its date on"):
        seirc.Follow("d_q", WEEKLY)


def test_every_function_takes_a_table():
    setting = {"population": 1e6, "initial": {"I": 100}, "start": "2020-11-30"}
    run = seirc.solve(seirc.SEIRC(R0=3), **setting, days=140)
    deaths = pd.Series(run.daily("deaths"), run.dates)[1:].round()
    table, quick = in_polars(deaths), {"population": 1e6, "draws": 20, "seed": 1, "days": 7}
    fits = [seirc.fit(seirc.SEIRC(), each, estimate="R0", **setting, starts=1) for each in (deaths, table)]
    assert fits[0].estimates == fits[1].estimates
    assert seirc.forecast(table, **quick).draws().equals(seirc.forecast(deaths, **quick).draws())
    assert seirc.backtest(table, dates=pa.array([deaths.index[-8].date()]), **quick).names == ["deaths"]
    disease = seirc.seiar.Disease(phi=0.25, beta=0.2, gamma_a=0.12, gamma_s=0.19, delta=0.003)
    found = [seirc.seiar.transmission_from_deaths(each, disease, population=1e6)["R"] for each in (deaths, table)]
    np.testing.assert_array_equal(*found)
    alpha = pl.DataFrame({"day": [1, 0], "alpha": [0.1, 0.4]})
    runs = [seirc.seiar.project(disease, each, population=1e6, initial={"I_A": 9}) for each in (alpha, [0.4, 0.1])]
    assert runs[0].equals(runs[1])
