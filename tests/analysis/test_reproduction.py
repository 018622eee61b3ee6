import numpy as np
import pytest
from support import COUNTRY, FIXTURES, MODELS, every_model

import seirc
from seirc import At, Flow, Infection, Population, Trace, When
from seirc.analysis.growth import growth_under

SIR = seirc.define(
    "SIR",
    stages=["S", "I", "R"],
    parameters={"R0": 2.5},
    flows=[Infection("S", "I", by={"I": "R0 / 5"}), Flow("I", "R", 1 / 5)],
)
HOME = seirc.define(
    "StayHome",
    stages=["S", "E", "I", "R"],
    layers=["free", "home"],
    parameters={"R0": 2.5, "eta": 0.7, "back": 0},
    flows=[
        Infection("S_free", "E_free", by={"I_free": "R0 / 5"}),
        Flow("E", "I", 1 / 4),
        Flow("I", "R", 1 / 5),
        Flow(
            "I_free",
            "I_home",
            0.15,
            total="positives",
            trace=Trace("free", "home", infectees="eta", infector="back", strangers="10 * eta", total="quarantines"),
        ),
        Flow("home", "free", 1 / 14, only=["S", "R"]),
    ],
    reports={"isolated": ["home"]},
)
AGES = Population({"young": 3e6, "middle": 5e6, "old": 1e6}, contacts=[[9, 4, 0.5], [2.4, 7, 1], [1.5, 5, 2]])
TESTING = seirc.SEIRTTI(beta=0.05, c=20, gamma=0.2, theta=0.2, eta=0)


@pytest.mark.parametrize("closure", ["memory", "pairs"])
def test_testing_alone_has_its_exact_values(closure):
    found = seirc.reproduction(TESTING.replace(closure=closure))
    assert (found.R, found.generation_time) == pytest.approx((2.5, 5 + 2.5), rel=1e-6)
    assert found.interval == (found.R, found.R) and found.growth_rate == seirc.growth_rate(found.model)
    isolated = 0.5 * (5 + 14)
    expected = {"infections": 2.5, "positives": 0.5, "quarantines": 0, "deaths": 0, "isolated": isolated}
    assert found.per_case == pytest.approx(expected, abs=1e-6)
    run = seirc.solve(found.model, population=1e12, initial={"I": 1}, days=40)
    np.testing.assert_allclose(run.reproduction(), 2.5, rtol=1e-5)
    assert run["Rt"][[0, -1]] == pytest.approx([5, 3.21], abs=0.01)


STRONG_TRACING = seirc.SEIRC(notify="infectees", p_c=1, p_t_i=5, tau_t=0.1, tau_n=0)


@pytest.mark.parametrize(
    ("model", "population"),
    [
        *((model, 1e6) for model in [*MODELS, seirc.SEIRTTIRules(), HOME, STRONG_TRACING]),
        (HOME.extend(shapes={"E": 3, "I": 2}), 1e6),
        (HOME.replace(eta=[0.9, 0.5, 0.1]), AGES),
        (seirc.SEIRC(p_t_i=[0.1, 0.3, 1]), AGES),
        (HOME.replace(R0=[3, 2.5], eta=[1, 0]), Population([1e6, 1e6], contacts=np.eye(2))),
        (HOME.replace(R0=[3, 2], eta=[0.7, 0.6]), Population([1e6, 1e6], contacts=np.eye(2))),
    ],
    ids=str,
)
def test_r_is_one_over_the_factor_on_transmission_that_stops_growth(model, population, instruction_set):
    ratio = seirc.reproduction(model, population=population).R
    assert growth_under(model, population, {}, {"transmission_drift": 1 / ratio}) == pytest.approx(0, abs=1e-7)


def test_the_immune_and_the_contacts_count():
    assert pytest.approx(1) == seirc.reproduction(SIR, population=1000, initial={"R": 600}).R
    halves = Population([1e6], contacts={"home": [[2]], "work": [[6]]})
    assert pytest.approx(2.5 * 5 / 8) == seirc.reproduction(SIR, population=halves, contacts={"work": 0.5}).R


def test_generations_that_alternate_between_hosts_and_vectors():
    flows = [
        Infection("S", "I", by={"W": 2}),
        Infection("V", "W", by={"I": 1}),
        Flow("I", "R", 0.2),
        Flow("W", "V", 0.1),
    ]
    model = seirc.define("Bites", stages=["S", "I", "R", "V", "W"], flows=flows)
    found = seirc.reproduction(model, population=1000, initial={"V": 800})
    assert (found.R, found.generation_time) == pytest.approx((np.sqrt(2 * 0.2 * 10 * 0.8 * 5), 7.5), rel=1e-5)


def test_relapse_counts_beside_reinfection():
    flows = [Infection("S", "I", by={"I": 0.15}), Infection("R", "I", by={"I": 0.15}, susceptibility=0.3)]
    flows += [Flow("I", "R", 0.2), Flow("R", "I", 0.01, total="relapses"), Flow("R", "Z", 0.01)]
    assert pytest.approx(0.75 * 2) == seirc.reproduction(seirc.define("Relapse", stages=list("SIRZ"), flows=flows)).R


def test_a_long_stay_is_counted_and_an_endless_one_is_infinite():
    flows = [
        Infection("S_free", "I_free", by={"I_free": 0.2}),
        Flow("I_free", "R_care", 0.1),
        Flow("care", "free", "end"),
    ]
    model = seirc.define(
        "Care", stages=list("SIR"), layers=["free", "care"], parameters={"end": 1 / 20_000}, flows=flows
    )
    assert seirc.reproduction(model).per_case["care"] == pytest.approx(20_000, rel=1e-5)
    assert seirc.reproduction(model.replace(end=0)).per_case["care"] == np.inf


def test_cases_that_a_flow_makes_are_not_left_out_in_silence():
    model = SIR.extend(flows=[Flow("S", "I", "0.3 * I / (N + 5 * I)", total="infections")])
    result = seirc.solve(model, population=1000, initial={"I": 1}, days=5)
    for find in (lambda: seirc.reproduction(model), result.reproduction):
        with pytest.raises(seirc.InputError, match="Flow from S to I .* declare it as an Infection"):
            find()


def test_two_infections_at_once_are_not_added_up():
    both = SIR.extend(layers=["s", "i"], flows=[Infection("s", "i", by={"i": 0.4}), Flow("i", "s", 0.2)])
    with pytest.raises(seirc.InputError, match="solve each disease alone"):
        seirc.solve(both, population=1000, initial={"I": 1, "S_i": 1}, days=5).reproduction()


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("version-[123]/[ae]*s.seirc")), ids=lambda path: path.parent.name)
def test_results_of_older_formats_have_it(path):
    result = seirc.load(path)
    assert result.reproduction().shape == result["infectious"].shape and (result.reproduction()[..., 0] > 0).all()


def test_no_transmission_and_no_removal():
    assert seirc.reproduction(seirc.SEIRC(R0=0)).R == 0
    assert np.inf == seirc.reproduction(seirc.SEIRTTI(gamma=0, theta=0)).R


@pytest.mark.parametrize("model", [HOME, seirc.SEIRTTI(closure="pairs"), seirc.SEIRTTI()], ids=str)
def test_the_amounts_for_one_case_add_up_to_those_of_a_steady_outbreak(model):
    name = "R0" if model is HOME else "c"
    steady = model.replace(**{name: getattr(model, name) / seirc.reproduction(model).R})
    run = seirc.solve(steady, population=1e12, initial={"E": 1}, days=1000, rtol=1e-9)
    each, cases_a_day = seirc.reproduction(steady).per_case, run.daily("infections")[-1]
    for total in ("positives", "quarantines"):
        assert run.daily(total)[-1] / cases_a_day == pytest.approx(each[total], rel=1e-4)
    assert run["isolated"][-1] / cases_a_day == pytest.approx(each["isolated"], rel=1e-4)


def test_the_layers_of_seirc_add_up_and_its_deaths_are_its_fatality():
    each = seirc.reproduction(seirc.SEIRC(notify="infectees")).per_case
    assert each["deaths"] == pytest.approx(0.008)
    assert each["isolated"] == pytest.approx(sum(each[name] for name in ("w", "t", "cq", "cw", "cn", "ct")))


def test_a_size_is_asked_for_where_it_matters():
    limited = HOME.extend(flows=[Flow("S", "R", "1000 / N"), Flow("R", "S", 0.1)])
    with pytest.raises(seirc.InputError, match="reproduction number of .* depends on its size.*population="):
        seirc.reproduction(limited)


def test_it_prints_and_saves(tmp_path):
    found = seirc.reproduction(HOME)
    found.save(tmp_path / "R.seirc")
    assert vars(seirc.load(tmp_path / "R.seirc")) == vars(found)
    assert "R = 1.107" in repr(found) and "home 44.2" in repr(found) and f"{found:.2f}" == "1.11"


@pytest.mark.parametrize(
    ("model", "arguments", "words"),
    [
        (HOME, {"engine": "agents"}, "leave engine out"),
        (HOME, {"engine": "equations", "seed": 1}, "seed=1 has no use"),
        (HOME, {"precision": 0}, "precision=0"),
        (HOME, {"initial": {"R": 1}}, "give population="),
        (HOME.replace(back=0.5), {}, "cannot trace backward"),
        (seirc.define("Still", stages=["S", "R"], flows=[Flow("S", "R", 1)]), {}, "no Infection"),
    ],
)
def test_refusals(model, arguments, words):
    with pytest.raises(seirc.InputError, match=words):
        seirc.reproduction(model, **arguments)


CHANGES = [At(20, R0=1.5), When("I", rises_above=60_000, R0=0.9, once=True), At(150, over=10, R0=3)]


@pytest.mark.parametrize("run", [seirc.solve, seirc.reference.solve, seirc.simulate])
def test_sir_by_day_is_r0_times_the_share_susceptible(run, tmp_path):
    seed = {"seed": 1} if run is seirc.simulate else {}
    run(SIR, population=1e6, initial={"I": 100}, days=200, interventions=CHANGES, **seed).save(tmp_path / "run")
    result = seirc.load(tmp_path / "run")
    R0 = np.select([result.t < 20, result.t < result.events[1].time, result.t < 150], [2.5, 1.5, 0.9], 3)
    steady = (result.t < 150) | (result.t >= 160)
    np.testing.assert_allclose(result.reproduction()[steady], (R0 * result["S"] / 1e6)[steady], rtol=1e-5)
    assert (np.diff(result.reproduction()[150:160]) > 0).all()


def test_groups_by_day_have_the_radius_of_their_next_generation_matrix():
    result = seirc.solve(seirc.SEIR(), population=AGES, initial={"I": 100}, days=200, step=10)
    matrix = np.asarray(AGES.matrix)

    def radius(shares):
        return np.abs(np.linalg.eigvals(shares[:, None] * matrix)).max()

    expected = [2.5 * radius(left / AGES.sizes) / radius(np.ones(3)) for left in result.by_group("S").T]
    np.testing.assert_allclose(result.reproduction(), expected, rtol=1e-5)


@every_model
@pytest.mark.filterwarnings("ignore:CIS exceeds")
def test_by_day_starts_at_the_rare_value_and_passes_one_near_the_peak(model):
    result = seirc.solve(model, population=1e10, initial={"I": 1000}, days=700)
    by_day = result.reproduction()
    assert by_day[50] == pytest.approx(seirc.reproduction(model).R, rel=2e-3)
    assert abs(np.argmax(by_day < 1) - (result["exposed"] + result["infectious"]).argmax()) <= 5


def test_those_who_join_tracing_count_from_that_day():
    model, setting = seirc.SEIRC(notify="infectees", p_c=0, p_t=0), {**COUNTRY, "days": 12}
    by_day = seirc.solve(model, **setting, interventions=[At(10, p_c=0.9)]).reproduction()
    expected = [seirc.reproduction(model.replace(p_c=share)).R for share in (0, 0.9, 0.9)]
    assert by_day[9:12] == pytest.approx(expected, rel=1e-3)


def test_a_limit_counts_as_it_binds_on_that_day():
    limited = HOME.replace(eta=0).extend(limits={"positives": 100})
    result = seirc.solve(limited, population=1e6, initial={"I": 10}, days=200)
    testing = np.minimum(0.15, 100 / result["I_free"])
    np.testing.assert_allclose(result.reproduction(), 0.5 * result["S_free"] / 1e6 / (0.2 + testing), rtol=1e-4)
    assert testing.min() < 0.01


def test_a_sweep_has_each_scenario_s_whatever_it_keeps():
    setting = {"population": AGES, "initial": {"I": 100}, "days": 60, "interventions": [At(30, name="cut", eta=0)]}
    swept = seirc.sweep(HOME, grid={"R0": [2, 3], "cut.time": [10, 20, 40]}, keep=["I"], **setting).reproduction()
    alone = seirc.solve(HOME.replace(R0=3), **setting | {"interventions": [At(20, eta=0)]})
    assert swept.shape == (2, 3, 61)
    np.testing.assert_allclose(swept[1, 1], alone.reproduction(), rtol=1e-4)


@pytest.mark.parametrize(
    ("model", "population"),
    [
        (seirc.SEIRTTI(), 400_000),
        (seirc.SEIRC(notify="infectees"), 400_000),
        (HOME.replace(R0=4), AGES.scaled(450_000)),
    ],
    ids=str,
)
def test_the_agents_agree_with_the_equations(model, population):
    setting = {"population": population, "initial": {"I": 4000}, "days": 120}
    by_run = seirc.simulate(model, **setting, replicates=2, seed=1).reproduction()
    paired = model.replace(closure="pairs") if isinstance(model, seirc.SEIRTTI) else model
    assert by_run.shape == (2, 121)
    np.testing.assert_allclose(by_run.mean(axis=0), seirc.solve(paired, **setting).reproduction(), rtol=0.03)


def test_agents_that_were_stopped_have_none_from_then_on():
    result = seirc.simulate(SIR, population=10_000, initial={"I": 20}, days=50, stop_at=500, seed=1)
    assert np.isnan(result["S"][-1]) and (np.isnan(result.reproduction()) == np.isnan(result["S"])).all()


def test_agents_that_the_equations_cannot_follow_are_refused():
    setting = {"population": 1000, "initial": {"I": 10}, "days": 5, "seed": 1}
    homes = Population([1000], networks={"home": seirc.Network.households({2: 1}, share=0.3)})
    for result, words in [
        (seirc.simulate(HOME.replace(back=0.5), **setting), "cannot trace backward"),
        (seirc.simulate(HOME, **setting | {"population": homes}), "take no networks"),
        (seirc.sweep(HOME, grid={"R0": [2]}, keep=["I"], engine="agents", **setting), "no keep="),
    ]:
        with pytest.raises(seirc.InputError, match=words):
            result.reproduction()
