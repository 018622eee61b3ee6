import dataclasses

import numpy as np
import pandas as pd
import pytest
from support import check_values, outside

import seirc
from seirc.seiar import Disease, project, transmission_from_deaths

DISEASE = Disease(phi=0.25, beta=0.2, gamma_a=0.12, gamma_s=0.19, delta=0.003, sigma=0.7)
POLICY = {"eps_t": 0.6, "eps_qa": 0.8, "eps_qs": 0.5}
OBSERVABLE = ("latent_time", "time_to_symptoms", "symptomatic_share", "infectious_duration", "fatality_rate")
PEOPLE = 1_000_000


class Courses:
    """A million infections, each drawn as competing exponential clocks."""

    def __init__(self, disease, seed):
        self.random = np.random.default_rng(seed)
        self.latent, onset, recovery, death, cure = (
            self.random.exponential(1 / rate, PEOPLE)
            for rate in (disease.phi, disease.beta, disease.gamma_a, disease.delta, disease.gamma_s)
        )
        self.unnoticed, self.shows = np.minimum(onset, recovery), onset < recovery
        self.ill, self.dies = self.shows * np.minimum(death, cure), self.shows & (death < cure)


def assert_mean(draws, expected):
    assert draws.mean() == pytest.approx(expected, abs=4 * draws.std() / np.sqrt(len(draws)))


@pytest.fixture(params=[DISEASE, Disease(0.9, 0.1, 0.4, 0.05, 0.08, 1.6)], ids=["usual", "other"])
def disease(request):
    return request.param


def test_check_values():
    values = check_values("seiar")
    disease, policy = Disease(**values["disease"]), {name: values[name] for name in POLICY}
    assert disease.infections_per_case(eps_qs=policy["eps_qs"]) == pytest.approx(values["R_AS_untraced"], rel=1e-8)
    assert disease.infections_per_case(eps_qa=policy["eps_qa"], eps_qs=policy["eps_qs"]) == pytest.approx(
        values["R_AS_traced"], rel=1e-8
    )
    assert disease.infections_per_traceable_case(**policy) == pytest.approx(values["R_E"], rel=1e-8)


def test_one_course_against_monte_carlo(disease):
    case = Courses(disease, 1)
    assert_mean(case.latent, disease.latent_time)
    assert_mean(case.shows, disease.symptomatic_share)
    assert_mean((case.latent + case.unnoticed)[case.shows], disease.time_to_symptoms)
    assert_mean(case.unnoticed + case.ill, disease.infectious_duration)
    assert_mean(case.dies, disease.fatality_rate)
    assert_mean(case.random.poisson(0.4 * case.ill[case.shows]), disease.sir_reproduction_number(0.4))
    assert_mean(case.ill[case.shows], disease.infections_while_symptomatic)
    assert_mean(disease.sigma * case.unnoticed, disease.infections_while_asymptomatic)
    found, hidden, home = (case.random.random(PEOPLE) < share for share in POLICY.values())
    assert_mean(
        disease.sigma * case.unnoticed * ~hidden + case.ill * ~home, disease.infections_per_case(eps_qa=0.8, eps_qs=0.5)
    )
    assert_mean(
        disease.sigma * case.unnoticed * ~(found & hidden) + case.ill * ~home,
        disease.infections_after_tracing(**POLICY),
    )


def test_the_five_cases_against_monte_carlo(disease):
    infector, infectee = Courses(disease, 2), Courses(disease, 3)
    alarm, ended = infector.unnoticed, infectee.latent + infectee.unnoticed  # the infector's clocks have no memory
    case = np.select([~infector.shows, alarm < infectee.latent, alarm < ended, ~infectee.shows], range(4), 4)
    found, hidden, home = (infectee.random.random(PEOPLE) < share for share in POLICY.values())
    free_days = np.where(
        infector.shows & found & hidden, (alarm - infectee.latent).clip(0, infectee.unnoticed), infectee.unnoticed
    )
    infections = disease.sigma * free_days + infectee.ill * ~home
    for number, (chance, part) in enumerate(
        zip(disease.case_chances, disease.infections_by_case(**POLICY), strict=True)
    ):
        assert_mean(case == number, chance)
        assert_mean(infections * (case == number), part)
    assert_mean(infections, disease.infections_per_traceable_case(**POLICY))

    by_hidden = infectee.random.random(PEOPLE) < 30 / (30 + 0.2 * 50 + 0.5 * 40)
    mixed = np.where(by_hidden, infections, disease.sigma * infectee.unnoticed + infectee.ill * ~home)
    assert_mean(mixed, disease.infections_per_new_case(asymptomatic=30, traced=50, symptomatic=40, **POLICY))


def test_traceable_infectees_against_monte_carlo(disease):
    infector, infectee = Courses(disease, 4), Courses(disease, 5)
    infected, since = (
        disease.sigma * infector.unnoticed * infector.shows,
        infector.unnoticed * infector.random.random(PEOPLE),
    )
    stage = (since > infectee.latent).astype(int) + (since > infectee.latent + infectee.unnoticed)
    total, *by_stage = disease.traceable_infectees
    assert_mean(infected, total)
    for number, expected in enumerate(by_stage):
        assert_mean(infected * (stage == number), expected)


def test_calibration_inverts_the_closed_forms(disease):
    found = Disease.calibrate(**{name: getattr(disease, name) for name in OBSERVABLE}, sigma=disease.sigma)
    assert vars(found) == pytest.approx(vars(disease))


@pytest.mark.parametrize(
    ("name", "value"), [("time_to_symptoms", 3), ("infectious_duration", 2), ("fatality_rate", 0.9)]
)
def test_calibration_says_when_no_rates_fit(name, value):
    with pytest.raises(seirc.InputError, match=f"No positive rates fit.*{name}={value}"):
        Disease.calibrate(**{name: getattr(DISEASE, name) for name in OBSERVABLE} | {name: value})


def test_arrays_broadcast():
    table = dataclasses.replace(DISEASE, beta=[0.1, 0.2]).infections_per_traceable_case(
        **POLICY | {"eps_t": [[0], [0.6]]}
    )
    assert table[1, 1] == DISEASE.infections_per_traceable_case(**POLICY)
    assert table[0, 1] == pytest.approx(DISEASE.infections_per_case(eps_qs=0.5))


def test_one_day_by_hand():
    table = project(DISEASE, 0.5, population=1000, initial={"E": 40, "I_A": 100, "I_S": 60}, days=1, eps_s=0.5)
    assert table.iloc[1, :8].tolist() == pytest.approx([760, 70, 78, 68.42, 12, 11.4, 0.18, 0.18])


def test_without_smoothing_the_inversion_is_exact():
    days = np.arange(150)
    alpha, eps_s = 0.35 + 0.15 * np.cos(days / 9), np.linspace(0, 0.6, 150)
    truth = project(
        DISEASE, alpha, population=1e6, initial={"E": 100, "I_A": 20, "R_A": 500}, eps_s=eps_s, start="2020-01-01"
    )
    found = transmission_from_deaths(
        truth["deaths"],
        DISEASE,
        population=1e6,
        eps_s=pd.Series(np.append(eps_s, 0), truth.index)[::-1],
        smoothing=0,
        removed=500,
    )
    assert found["alpha"].isna().tolist() == [False] * 147 + [True] * 4
    assert set(found["reason"][:147]) == {"", "too few deaths"}
    np.testing.assert_allclose(found["alpha"][:147], alpha[:147], rtol=1e-8)
    states = ["S", "E", "I_A", "I_S"]
    np.testing.assert_allclose(found[states][:147], truth[states][:147], rtol=1e-8, atol=1e-9)
    np.testing.assert_allclose(
        found["R"][:147], (alpha * truth["S"][:150] / 1e6 * DISEASE.infections_per_case(eps_qs=eps_s))[:147], rtol=1e-8
    )


def test_smoothing_cancels_a_weekly_cycle():
    found = transmission_from_deaths(np.tile([0, 0, 300, 100, 100, 100, 100], 10), DISEASE, population=1e9)
    np.testing.assert_allclose(found["R"][:-4], 1)
    assert isinstance(found, pd.DataFrame)
    assert len(found.plot().axes) == 2
    assert len(found.plot(y="R").lines) == 1


@pytest.mark.parametrize(
    ("count", "reason"), [(np.nan, "a count is missing"), (-5, "a count is negative"), (500, "a state is negative")]
)
def test_flaws_are_flagged_and_not_clipped(count, reason):
    deaths = np.full(40, 100.0)
    deaths[20] = count
    found = transmission_from_deaths(deaths, DISEASE, population=1e9, smoothing=0)
    assert reason in set(found["reason"][16:20])
    assert not found["unreliable"][:16].any()
    assert np.isnan(count) or found["E"].min() < 0


@pytest.mark.filterwarnings("ignore:.*the total falls")
@pytest.mark.parametrize(("country", "people"), [("US", 331e6), ("Italy", 60e6)])
def test_spring_2020(country, people):
    found = transmission_from_deaths(
        seirc.read_series(outside("deaths/jhu-global-extract.csv"), country), DISEASE, population=people
    )
    trusted = found["R"].mask(found["unreliable"])
    assert trusted["2020-03-01":"2020-03-15"].max() > 2
    assert trusted.max() < 10
    assert (trusted["2020-05-01":"2020-05-10"] < 1).all()


@pytest.mark.filterwarnings("ignore:.*the total falls")
def test_italys_restated_deaths():
    deaths = seirc.read_series(outside("deaths/jhu-global-extract.csv"), "Italy")
    found = transmission_from_deaths(deaths, DISEASE, population=60e6)
    assert found.loc["2020-08-05", ["R", "reason"]].tolist() == [
        pytest.approx(4.09, abs=0.01),
        "a count looks like a backlog",
    ]
    assert not found["unreliable"]["2020-09-15":"2020-12-15"].any()


@pytest.mark.parametrize("extra", [[400], [400, 400], [-150]], ids=["a backlog", "over two days", "a correction"])
def test_no_estimate_that_a_backlog_moves_is_trusted(extra):
    deaths = np.random.default_rng(1).poisson(np.tile([50, 50, 150, 120, 110, 110, 110], 16)).astype(float)
    plain = transmission_from_deaths(deaths, DISEASE, population=1e9)
    deaths[52 : 52 + len(extra)] += extra
    found = transmission_from_deaths(deaths, DISEASE, population=1e9)
    assert not plain["unreliable"][12:-16].any()
    moved = (found["R"] - plain["R"]).abs() > 1e-9
    assert moved.sum() > 20
    assert found["unreliable"][moved].all()


def test_weekly_deaths_are_shared_among_their_days():
    truth = project(DISEASE, 0.35, population=1e9, initial={"E": 1e4}, days=140, start="2021-03-07")["deaths"][1:]
    daily, weekly = (
        transmission_from_deaths(deaths, DISEASE, population=1e9) for deaths in (truth, truth.resample("W").sum())
    )
    assert weekly.index.equals(daily.index)
    assert weekly["deaths"].sum() == pytest.approx(truth.sum())
    assert not weekly["unreliable"][40:100].any()
    np.testing.assert_allclose(weekly["R"][40:100], daily["R"][40:100], rtol=0.01)
    unsmoothed = transmission_from_deaths(truth.resample("W").sum(), DISEASE, population=1e9, smoothing=0)
    assert unsmoothed["unreliable"].all()
