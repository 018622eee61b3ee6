import datetime as dt

import numpy as np
import pandas as pd
import pytest
from forecasts.epidemics import COMING, COURSE, DEATHS, KNOWN, PEOPLE, QUICK, START, TRUTH, holds, reported, weekly
from groups.populations import TRIO
from support import FIXTURES, MODELS, transmission_parameter

import seirc
from seirc import At, Reporting, When

pytestmark = pytest.mark.filterwarnings("ignore:.*the published equations then isolate")
AHEAD = seirc.forecast({"deaths": KNOWN}, **QUICK)
TOMORROW = COMING.index[0]


def test_the_coming_days_by_draws():
    draws = AHEAD.draws("deaths")
    assert draws.shape == (28, 200) and (draws.index == COMING.index).all() and (draws.dtypes == np.int64).all()
    assert AHEAD.today == dt.datetime(2020, 6, 20)
    assert holds(draws, COMING)
    assert AHEAD.quantiles(q=[0.5])[0.5].tolist() == draws.median(axis=1).tolist()


def test_the_past_and_what_was_not_observed():
    table = AHEAD.to_pandas()
    for name, truth in (("deaths", TRUTH.daily("deaths")), ("Rt", TRUTH["Rt"])):
        band = table.loc[name].loc[TRUTH.dates[35:120]]
        assert ((band["low"] < truth[35:120]) & (truth[35:120] < band["high"])).mean() > 0.7, name
        assert np.median(band["high"] / band["low"]) < 1.3, name
    assert AHEAD.draws("hospitalized").iloc[0].median() == pytest.approx(TRUTH["hospitalized"][141], rel=0.15)
    assert AHEAD.draws("infections").iloc[0].median() == pytest.approx(TRUTH.daily("infections")[141], rel=0.5)
    likeliest = seirc.solve(AHEAD.model, **AHEAD.setting)
    assert likeliest["deaths"][-29] == pytest.approx(KNOWN.sum(), rel=0.02)


def test_a_seed_gives_the_same_draws_on_any_threads_and_any_clock():
    assert seirc.forecast(KNOWN, **QUICK, threads=1).draws().equals(AHEAD.draws())
    assert not seirc.forecast(KNOWN, **QUICK | {"seed": 2}).draws().equals(AHEAD.draws())
    by_day = seirc.forecast(KNOWN.to_numpy(), **QUICK)
    assert (by_day.today, by_day.draws().index[0]) == (140, 141)
    np.testing.assert_array_equal(by_day.draws(), AHEAD.draws())
    np.testing.assert_array_equal(
        by_day.what_if(At(145, d_q=0.5)).draws(), AHEAD.what_if(At("2020-06-25", d_q=0.5)).draws()
    )
    assert seirc.forecast(KNOWN.to_numpy(), **QUICK, start=START).draws().equals(AHEAD.draws())


def test_a_policy_changes_the_same_draws_from_its_day_on():
    assert AHEAD.what_if(At(TOMORROW, d_q=1, R0=2.5)).draws().equals(AHEAD.draws())
    strict = AHEAD.what_if(At(COMING.index[3], d_q=0.3))
    for name in ("deaths", "infections"):
        assert strict.draws(name)[:4].equals(AHEAD.draws(name)[:4])
    assert (strict.draws() <= AHEAD.draws()).all(axis=None)
    assert (weekly(strict.draws())[3] < weekly(AHEAD.draws())[3]).all()
    assert strict.what_if([At(COMING.index[3], d_q=1)]).draws().equals(AHEAD.draws())
    assert (AHEAD.policy, len(strict.policy)) == ([], 1)


def test_thresholds_count_from_today_and_days_may_be_past():
    with pytest.warns(UserWarning, match="fires in no draw"):
        AHEAD.what_if(When("deaths", rises_above=100 * KNOWN.sum(), d_q=0))
    with pytest.warns(UserWarning, match="already above the level"):
        passed = AHEAD.what_if(When("deaths", rises_above=KNOWN.sum() / 2, d_q=0))
    with pytest.warns(UserWarning, match="after the last day of the forecast"):
        AHEAD.what_if(At("2021-01-01", d_q=0))
    np.testing.assert_allclose(passed.draws(), AHEAD.draws(), atol=1)
    with pytest.warns(UserWarning, match=r"in \d\d? of 200 runs"):  # a few draws are past it today
        coming = AHEAD.what_if(When("deaths", rises_above=DEATHS[:146].sum(), d_q=0))
    assert coming.draws("infections").iloc[-1].median() == 0
    assert AHEAD.what_if(At("2020-04-01", d_q=0.5)).draws().sum().mean() < AHEAD.draws().sum().mean() / 5


OWN = seirc.define(
    "Own",
    stages=["S", "I", "R"],
    parameters={"R0": 2, "drift": 0.2},
    flows=[seirc.Infection("S", "I", by={"I": "R0 * drift"}), seirc.Flow("I", "R", "drift")],
)


@pytest.mark.parametrize("model", [*MODELS, OWN], ids=str)
def test_any_model_and_a_policy_on_top_of_its_drift(model):
    name, setting = transmission_parameter(model), {"population": PEOPLE, "initial": {"I": 500}, "days": 70}
    steady = At(
        0, transmission_drift=0.8 if name == "c" else 0.62 + 0.2 * (model.parameters.get("notify") == "infectees")
    )
    counts = np.random.default_rng(1).poisson(seirc.solve(model, **setting, interventions=[steady]).daily("infections"))
    ahead = seirc.forecast({"infections": counts[:57]}, model=model, **QUICK | {"draws": 48}, days=14)
    assert holds(ahead.draws(), counts[57:])
    halved = ahead.what_if(At(57, **{name: getattr(model, name) / 2}))
    assert (halved.draws().loc[58] / ahead.draws().loc[58]).median() == pytest.approx(0.5, abs=0.08)
    assert ahead.plot().axes[1].get_ylabel() == "R"


def test_groups():
    people, model = TRIO.scaled(PEOPLE), seirc.SEIRT(cfr=[0.001, 0.005, 0.04])
    truth = seirc.solve(model, population=people, initial={"I": 3000}, days=128, interventions=COURSE[:1])
    deaths = np.random.default_rng(2).poisson(truth.daily("deaths", by_group=True).clip(0))
    ahead = seirc.forecast({"deaths": deaths[:, :101]}, **QUICK | {"population": people}, model=model)
    assert ahead.names == ("deaths[young]", "deaths[adult]", "deaths[old]")
    assert holds(ahead.draws("deaths[old]"), deaths[2, 101:]) and holds(ahead.draws("deaths"), deaths[:, 101:].sum(0))
    assert ahead.reporting["deaths[adult]"].share == pytest.approx(1, abs=0.25)
    with pytest.warns(UserWarning, match="give it a cfr for each group"):
        seirc.forecast({"deaths": deaths[:, :101]}, **QUICK | {"population": people, "draws": 16})
    closed = ahead.what_if(At(101, contacts={"school": 0}))
    assert closed.draws("infections[young]").sum().mean() < 0.9 * ahead.draws("infections[young]").sum().mean()


def test_some_groups_do_not_stand_for_all():
    ahead = seirc.forecast({"deaths[old]": KNOWN}, **QUICK | {"population": TRIO.scaled(PEOPLE), "draws": 20})
    assert ahead.draws("deaths").median(axis=None) > 2 * ahead.draws().median(axis=None)
    assert "deaths[old] in the week" in repr(ahead)


def test_the_immune_and_known_interventions():
    ahead = seirc.forecast(KNOWN, **QUICK, start=START, interventions=COURSE, initial={"R": PEOPLE / 2})
    factors = ahead.to_pandas().loc["transmission_drift", "median"][TRUTH.dates[30:120]]
    susceptible = TRUTH["susceptible"][30:120]  # of whom half the population were not immune after all
    np.testing.assert_allclose(factors, susceptible / (susceptible - PEOPLE / 2), rtol=0.1)
    planned = seirc.forecast(KNOWN, **QUICK, interventions=[At(TOMORROW, d_q=0.5)])
    np.testing.assert_array_equal(planned.draws(), AHEAD.what_if(At(TOMORROW, d_q=0.5)).draws())


def test_cases_and_beds_sharpen_a_forecast_of_deaths():
    cases = reported(np.roll(TRUTH.daily("infections"), 5) * np.linspace(0.15, 0.3, 171) * (np.arange(171) > 5))
    beds = reported(TRUTH["hospitalized"])
    ahead = seirc.forecast({"deaths": KNOWN, "cases": cases[:141], "hospitalized": beds[:139]}, **QUICK)
    assert holds(ahead.draws("deaths"), COMING) and holds(ahead.draws("cases"), cases[141:169])
    assert weekly(ahead.draws("deaths"))[2].std() < 0.8 * weekly(AHEAD.draws())[2].std()
    assert ahead.reporting["cases"].share == pytest.approx(0.22, abs=0.06)
    assert ahead.draws("hospitalized").iloc[0].median() == pytest.approx(TRUTH["hospitalized"][141], rel=0.1)


@pytest.mark.parametrize(
    ("day", "change", "warning"), [(-1, 2000, "backlogs"), (-10, 2000, "backlogs"), (-1, -3000, "negative")]
)
def test_backlogs_and_corrections_do_not_throw_it(day, change, warning):
    spoilt = KNOWN.copy()
    spoilt.iloc[day] += change
    with pytest.warns(UserWarning, match=warning):
        draws = seirc.forecast(spoilt, **QUICK).draws()
    assert (draws.index == COMING.index).all()
    unknown = seirc.forecast(KNOWN.where(spoilt == KNOWN), **QUICK, days=28 + (day == -1)).draws()[-28:]
    np.testing.assert_allclose(np.median(weekly(draws), 1), np.median(weekly(unknown), 1), rtol=0.1)


def test_a_week_of_silence_does_not_throw_it():
    draws = seirc.forecast(KNOWN.mask((KNOWN.index > "2020-06-06") & (KNOWN.index <= "2020-06-13"), 0), **QUICK).draws()
    assert holds(draws, COMING)


def test_a_last_week_of_silence_is_pointed_out():
    with pytest.warns(UserWarning, match="last week of deaths is far from the trend"):
        assert holds(seirc.forecast(KNOWN.mask(KNOWN.index > "2020-06-13", 0), **QUICK).draws()[:7], COMING[:7])


def test_a_census_is_not_empty_at_weekends():
    beds = reported(TRUTH["hospitalized"])[:141]
    weekend = (beds.index.day_of_week > 4) & (beds.index > "2020-03-01") & (beds.index < "2020-06-19")
    with pytest.warns(UserWarning, match="just after many"):
        ahead = seirc.forecast({"hospitalized": beds.mask(weekend, 0)}, **QUICK)
    assert ahead.draws().equals(seirc.forecast({"hospitalized": beds.mask(weekend)}, **QUICK).draws())


def test_names_of_series():
    assert seirc.forecast(pd.DataFrame({"deaths": KNOWN}), **QUICK).draws().equals(AHEAD.draws())
    with pytest.warns(UserWarning, match="named 'New cases', but one series alone is taken as deaths"):
        seirc.forecast(KNOWN.rename("New cases"), **QUICK)


def test_days_with_no_reports_stay_so():
    held = DEATHS.groupby(DEATHS.index + pd.offsets.BusinessDay(0)).sum().reindex(DEATHS.index, fill_value=0)
    draws = seirc.forecast(held[:141], **QUICK).draws()
    by_weekday = draws.mean(axis=1).groupby(draws.index.day_of_week).mean()
    assert by_weekday[[5, 6]].max() == 0 and by_weekday[0] > 2.3 * by_weekday[2]
    assert holds(draws, held[141:169])


def test_weekly_counts():
    assert holds(seirc.forecast(KNOWN.resample("W-SAT").sum(), **QUICK).draws(), COMING)


def test_given_reporting_is_kept():
    given = Reporting(share=0.5, delay=[0, 0, 1], weekdays=[1, 1, 1, 1, 1, 1, 0], dispersion=0.2)
    means = np.roll(TRUTH.daily("deaths"), 2) * np.where(TRUTH.dates.day_of_week == 6, 0, 7 / 12) * (np.arange(171) > 2)
    counts = reported(means * np.random.default_rng(3).gamma(5, 0.2, 171))
    ahead = seirc.forecast(counts[:141], **QUICK, reporting=given)
    assert vars(ahead.reporting["deaths"]) == vars(given) | {"of": "deaths"}
    sunday, monday = (ahead.draws().iloc[day] for day in (0, 1))
    assert sunday.max() == 0 and 0.2 < (monday.var() - monday.mean()) / monday.mean() ** 2 < 0.35
    assert seirc.solve(ahead.model, **ahead.setting)["deaths"][-31] == pytest.approx(2 * counts[:141].sum(), rel=0.05)


def test_few_counts_give_a_wide_answer_and_long_zeros_a_small_one():
    with pytest.warns(UserWarning, match="add up to only 2"):
        low, high = np.quantile(weekly(seirc.forecast([0] * 18 + [1, 0, 1], **QUICK).draws())[3], [0.05, 0.95])
    assert low < 3 and high > 300
    over = seirc.forecast([5, 9, 3, 4, 2, 1] + [0] * 90, **QUICK)
    assert np.quantile(over.draws().sum(), 0.95) < 10
    assert over.to_pandas().loc[("deaths", 95), "high"] < 0.016  # the normal approximation alone gives 0.023


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"observed": np.zeros(60)}, "no count above 0"),
        ({"observed": [np.nan] * 60}, "no count above 0"),
        ({"observed": [-1] * 60}, "no count above 0"),
        ({"observed": [3, 5, 8, 9]}, "4 counts over 4 days"),
        ({"observed": KNOWN * 100}, "can give only"),
        ({"model": seirc.SEIRTTI()}, "can give only 0.*ifr"),
        ({"model": seirc.SEIR()}, "'deaths' is not known.*Reporting"),
        ({"observed": {"Rt": KNOWN}}, "no count"),
        ({"observed": {"deaths": KNOWN, "cases": [1, 2]}}, "with dates and without"),
        ({"interventions": [At(30, d_q=0.5)]}, "no date is day 0"),
        ({"observed": KNOWN.to_numpy(), "interventions": [At(TOMORROW, d_q=0.5)]}, "the counts have none"),
        ({"interventions": [At(TOMORROW, transmission_drift=0.5)]}, "estimated here"),
        ({"observed": KNOWN.to_numpy(), "reporting": Reporting(weekdays=range(7))}, "no dates"),
        ({"start": "2001-01-01"}, "would last"),
        ({"reporting": {"cases": Reporting()}}, "reporting='cases' is not known"),
        ({"reporting": Reporting(of="death")}, "Did you mean 'deaths'"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(seirc.InputError, match=message):
        seirc.forecast(**{"observed": KNOWN, **QUICK, **changes})


def test_deaths_near_all_that_the_default_model_allows():
    with pytest.warns(UserWarning, match="leans on their immunity"):
        seirc.forecast(KNOWN, **QUICK | {"population": KNOWN.sum() / 0.008 / 0.8})


def test_the_table_for_hubs():
    table = AHEAD.to_hubverse(location="here")
    assert len(table) == 4 * 23
    row = table[(table["horizon"] == 2) & (table["output_type_id"] == 0.5)].iloc[0].to_dict()
    assert row == {
        "reference_date": dt.date(2020, 6, 20),
        "target": "wk inc deaths",
        "horizon": 2,
        "location": "here",
        "target_end_date": dt.date(2020, 7, 4),
        "output_type": "quantile",
        "output_type_id": 0.5,
        "value": np.median(weekly(AHEAD.draws())[1]),
    }
    assert len(AHEAD.to_hubverse(per="day")) == 28 * 23
    with pytest.warns(UserWarning, match="last 3 of the 10 days"):
        assert len(seirc.forecast(KNOWN, **QUICK, days=10).to_hubverse()) == 23


@pytest.mark.parametrize("days", [1, 10])
def test_the_picture_reaches_the_last_day(days):
    ahead = seirc.forecast(KNOWN, **QUICK | {"draws": 1}, days=days).what_if(At(TOMORROW, name="$curfew", d_q=0.5))
    figure = ahead.plot(since="2020-06-01")
    figure.canvas.draw()
    assert [np.ptp(ax.get_xlim()) for ax in figure.axes] == [19 + days] * 2
    assert "2020-06-21" in repr(ahead)


def test_saved_forecasts_still_take_policies(tmp_path):
    policy = At(TOMORROW, d_q=0.5)
    AHEAD.save(tmp_path / "ahead.seirc")
    loaded = seirc.load(tmp_path / "ahead.seirc")
    assert repr(loaded) == repr(AHEAD) and loaded.what_if(policy).draws().equals(AHEAD.what_if(policy).draws())
    old = seirc.load(FIXTURES / "version-6" / "forecast.seirc")
    np.testing.assert_allclose(old.what_if().draws(), old.draws(), atol=1)


def test_cases_from_before_the_run_are_left_out_with_a_warning():
    table = seirc.Follow("imports", {"2019-06-01": 500, "2020-03-01": 2})
    with pytest.warns(UserWarning, match="has cases before the run begins on 2020-01-01"):
        ahead = seirc.forecast(KNOWN, **QUICK | {"draws": 4}, interventions=[table])
    assert ahead.setting.interventions[0].values == (2,) and len(ahead.warnings) == 1
    for early in (seirc.Follow("imports", {"2019-06-01": 500}), At("2019-06-01", imports=500)):
        with pytest.warns(UserWarning, match="has cases before the run begins"):
            assert ahead.what_if(early).draws().equals(ahead.draws())


def test_day_0_keeps_its_place_on_the_runs_clock():
    how, fade = QUICK | {"draws": 4}, At(0, over=120, p_c=0.5)
    with pytest.warns(UserWarning, match="starts to fade before the run begins on day 69"):
        late = seirc.forecast(
            np.append(np.zeros(100), KNOWN[:60]), **how, interventions=[At(0, d_q=0.5), At(10, d_q=0.8), fade]
        )
    assert late.setting.interventions[:3] == (At(0, d_q=0.5), At(0, over=51, p_c=0.5), At(0, d_q=0.8))
    early = seirc.forecast(KNOWN[:60].to_numpy(), **how, interventions=[fade, At(0, imports=3), At(0, d_q=0.5)])
    assert early.setting.interventions[:3] == (At(0, d_q=0.5), At(31, over=120, p_c=0.5), At(31, imports=3))
