"""What a forecast has assumed or estimated is said, and is in the model that it gives for a day."""

import pickle

import numpy as np
import pandas as pd
import pytest

import seirc
from seirc.analysis.inference.in_force import model_on

TOWN = {"population": 1e6, "initial": {"I": 100}, "start": "2020-02-01"}
RUN = seirc.solve(seirc.SEIRC(R0=3), **TOWN, days=100, interventions=[seirc.At(45, d_q=0.45)])
DEATHS = pd.Series(np.random.default_rng(1).poisson(RUN.daily("deaths")), RUN.dates)[1:]
QUICK = {"draws": 50, "seed": 1}
AGES = seirc.Population({"young": 7e5, "old": 3e5}, contacts={"home": [[4, 1], [2, 2]]})


@pytest.fixture(scope="module")
def ahead():
    return seirc.forecast(DEATHS, population=1e6, **QUICK)


def test_the_model_of_today_has_the_drift(ahead):
    right = seirc.critical(seirc.SEIRC(R0=3, d_q=0.45), "d_q") / 0.45
    assert seirc.critical(ahead.model_on(), "d_q") == pytest.approx(right, rel=0.25)
    assert seirc.growth_rate(ahead.model_on("2020-03-01")) > 0.05 > seirc.growth_rate(ahead.model_on())
    assert ahead.what_if(seirc.At("2020-05-15", p_t_i=0.9)).model_on("2020-05-15").p_t_i == 0.9
    with pytest.raises(seirc.InputError, match="day='2021-01-01' is outside"):
        ahead.model_on("2021-01-01")


@pytest.mark.parametrize(
    ("model", "people"),
    [
        *((kind(), 1e6) for kind in (seirc.SEIR, seirc.SEIRT, seirc.SEIRCSustained, seirc.SEIRTTI)),
        (seirc.SEIRCCompact(R_iso=0.4), 1e6),
        (seirc.SEIRTTIRules(), 1e3),
        (seirc.SEIRC(notify="infectees", R0=[2, 3]), AGES),
        (seirc.SEIRC().extend(flows=[seirc.Flow("R", "S", 0.01)]), AGES),
    ],
)
def test_a_drift_in_the_parameters_is_the_same_drift(model, people):
    slower = {"alpha": 0.1} if "alpha" in model.parameters else {"tau_inc": 7}
    setting = {"population": people, "initial": {"I": 10}, "days": 40}
    run = seirc.solve(model, **setting, interventions=[seirc.At(0, transmission_drift=1.3, **slower)])
    alone = seirc.solve(model_on(model, run.setting, 20, 20), **setting)
    np.testing.assert_allclose(alone["infectious"], run["infectious"], rtol=1e-4)


def test_factors_on_contacts_are_named():
    run = seirc.solve(
        seirc.SEIR(), population=AGES, initial={"I": 1}, interventions=[seirc.At(9, contacts={"home": 0.5})]
    )
    assert model_on(run.model, run.setting, 8, 8) == run.model
    with pytest.warns(UserWarning, match="contacts={'home': 0.5}"):
        model_on(run.model, run.setting, 9, 9)


def test_admissions_alone_are_said_to_be_every_infection(ahead):
    admissions = pd.Series(np.random.default_rng(1).poisson(0.03 * RUN.daily("infections")), RUN.dates)[1:]
    alone = seirc.forecast({"admissions": admissions}, population=1e6, **QUICK)
    assert "every one of the infections to be counted in admissions, 13 days late" in repr(alone)
    with pytest.warns(UserWarning, match=r"Reporting\(share=...\).*draws of deaths"):
        alone.draws("deaths")
    told = seirc.forecast({"admissions": admissions}, population=1e6, reporting=seirc.Reporting(share=0.03), **QUICK)
    assert told.draws("deaths").iloc[:7].stack().mean() == pytest.approx(DEATHS[-7:].mean(), rel=0.6)
    assert "every one" not in repr(told) + repr(ahead) and "again" not in repr(ahead)


def test_a_fit_says_that_its_forecast_estimates_again():
    lockdown = [seirc.At(45, name="lockdown", d_q=0.5)]
    fit = seirc.fit(seirc.SEIRC(), DEATHS, estimate=["R0", "lockdown.d_q"], **TOWN, interventions=lockdown, starts=1)
    later = fit.forecast(**QUICK)
    assert f"may differ from the fit's: R0 {later.model.R0:.3g}, lockdown.d_q" in repr(later)
    assert fit.model_on() == fit.model.replace(d_q=fit.estimates["lockdown.d_q"]) and fit.model_on(44) == fit.model
    fit.estimates["R0"], fit.intervals["R0"] = 2.0, (1.9, 2.1)
    with pytest.warns(UserWarning, match=f"estimated again.*R0 {later.model.R0:.3g} for the fit's 2."):
        assert "estimated again" in fit.forecast(**QUICK).warnings[-1]


def test_a_model_that_is_used_without_its_drift_says_so(ahead, tmp_path):
    ahead.save(tmp_path / "ahead")
    fit = seirc.fit(ahead.model, DEATHS, estimate="initial.I", **TOWN, drift=True, starts=1)
    waning = ahead.model.extend(flows=[seirc.Flow("R", "S", 0.01)])
    for use in (
        lambda: seirc.critical(ahead.model, "R0"),
        lambda: seirc.growth_rate(ahead.model.replace(p_t_i=1)),
        lambda: seirc.growth_rate(waning.replace(p_t_i=1)),
        lambda: seirc.boundary(ahead.model, {"p_c": [0.5]}, "d_q"),
        lambda: seirc.solve(seirc.load(tmp_path / "ahead").model, **TOWN),
        lambda: seirc.simulate(pickle.loads(pickle.dumps(ahead)).model, **TOWN, days=1),
        lambda: seirc.growth_rate(fit.model),
    ):
        with pytest.warns(UserWarning, match=r"without the drift that was estimated.* 0\.\d+ times.*model_on"):
            use()
    assert ahead.model == seirc.SEIRC()
    assert seirc.growth_rate(ahead.model.replace(R0=1)) < 0
    assert seirc.solve(ahead.model, **ahead.setting).summary()["deaths"] > DEATHS.sum()
    assert seirc.compare_policies(fit.model, {"as it was": []}, **fit.setting).names
    assert seirc.sweep(fit.model, grid={"p_c": [0.5]}, **fit.setting).growth_rates()[0] > 0
    assert fit.forecast(**QUICK).today == seirc.forecast(DEATHS, population=1e6, model=fit.model, **QUICK).today


def test_the_printed_r_of_a_forecast_with_no_intervention_and_no_drift():
    ahead = seirc.fit(seirc.SEIRC(), DEATHS[:49], estimate=["R0"], starts=1, **TOWN).forecast(**QUICK)
    assert f"is {ahead.reproduction()['median'][ahead.today]:.2f} (" in repr(ahead)


@pytest.mark.parametrize(("counts", "today"), [(DEATHS, "2020-05-11"), (DEATHS.to_numpy(), 99)], ids=["dates", "days"])
def test_a_level_that_is_passed_already_gets_one_warning_in_the_users_days(counts, today):
    passed = seirc.When("deaths", rises_above=5, after=today, d_q=0.2)
    remedy = f"Add {seirc.At(today, d_q=0.2)!r} to apply it then"
    with pytest.warns(UserWarning) as said:
        seirc.forecast(counts, population=1e6, interventions=[passed], **QUICK).model_on()
    assert [remedy in str(each.message) for each in said] == [True]
    with pytest.warns(UserWarning) as said:
        seirc.forecast(counts, population=1e6, **QUICK).what_if(passed).draws("infections")
    assert [remedy in str(each.message) for each in said] == [True]


def test_a_printout_says_which_days_a_weekly_count_was_taken_to_cover(ahead):
    weekly, said = DEATHS.resample("W").sum()[1:7], "deaths is taken to cover 2020-03-09 to 2020-03-15"
    fit = seirc.fit(seirc.SEIRC(), weekly, estimate=["R0"], starts=1, **TOWN)
    assert said in repr(fit)
    assert said in repr(fit.forecast(**QUICK))
    assert "to cover" not in repr(ahead)
