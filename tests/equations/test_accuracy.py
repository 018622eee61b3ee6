import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from support import COUNTRY, TOWN, check_values, compartments, every_model, random_model, transmission_parameter

import seirc

pytestmark = pytest.mark.filterwarnings("ignore:CIS exceeds")


@pytest.mark.parametrize("number", range(7))
def test_an_independent_implementation_agrees(number, instruction_set):
    case = check_values("equations")[number]
    model = getattr(seirc, case["model"])(**case["parameters"])
    result = seirc.solve(model, population=case["population"], initial=case["initial"], rtol=1e-10, atol=1e-6)
    for name, values in case["values"].items():
        assert result[name][case["days"]] == pytest.approx(values, rel=1e-6, abs=1e-3), name


@every_model
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_the_reference_agrees_at_random_parameters(model, seed, monkeypatch):
    model = random_model(model, np.random.default_rng(seed))
    name = transmission_parameter(model)
    changes = [
        seirc.At(20.5, **{name: getattr(model, name) * 1.3}),
        seirc.When("infections", rises_above=150, **{name: getattr(model, name) * 0.8}),
    ]
    changes += [seirc.At(9, p_c=0.95), seirc.At(31, p_c=0.2)] if hasattr(model, "p_c") else []
    setting = {**TOWN, "days": 60, "interventions": changes, "rtol": 1e-9, "atol": 1e-8}
    plain = seirc.reference.solve(model, **setting)
    for instruction_set in seirc.instruction_sets():
        monkeypatch.setenv("SEIRC_ISA", instruction_set)
        fast = seirc.solve(model, **setting)
        assert set(fast.names) == set(plain.names)
        for name in fast:
            np.testing.assert_allclose(fast[name], plain[name], rtol=1e-6, atol=1e-5, err_msg=name)
        assert [event.time for event in fast.events] == pytest.approx([event.time for event in plain.events])


@pytest.mark.parametrize("R0", [1.3, 2.5, 8])
def test_seir_ends_at_its_final_size(R0):
    left = seirc.solve(seirc.SEIR(R0=R0), population=1, initial={"I": 1e-4}, days=1500)["S"][-1]
    assert left == pytest.approx(brentq(lambda s: s - (1 - 1e-4) * np.exp(-R0 * (1 - s)), 0, 1), rel=2e-5)


def test_the_error_falls_at_fifth_order():
    model, setting = seirc.SEIR(), {"population": 1, "initial": {"I": 1e-2}, "days": 60}
    exact = seirc.reference.solve(model, **setting, rtol=1e-14, atol=1e-16)["I"]
    runs = [seirc.solve(model, **setting, rtol=tolerance, atol=tolerance) for tolerance in np.geomspace(1e-8, 1e-12, 9)]
    errors = [np.abs(run["I"] - exact).max() for run in runs]
    assert -5.7 < np.polyfit(np.log([run.stats.steps for run in runs]), np.log(errors), 1)[0] < -4.6


def test_default_tolerances_are_within_a_ten_millionth_of_the_population(instruction_set):
    exact = seirc.reference.solve(seirc.SEIRC(), **COUNTRY, rtol=1e-11, atol=1e-6)
    found = seirc.solve(seirc.SEIRC(), **COUNTRY)
    assert np.abs(compartments(found) - compartments(exact)).max() < 1e-7 * 67e6
    assert np.abs(compartments(found).sum(axis=0) - 67e6).max() < 1e-5


def test_one_first_case_in_a_vast_population_is_followed():
    setting = {"population": 1e10, "initial": {"I": 1}}
    exact = seirc.solve(seirc.SEIR(), **setting, rtol=1e-12, atol=1e-12)["I"]
    assert np.abs(seirc.solve(seirc.SEIR(), **setting)["I"] - exact).max() < 1e-3 * exact.max()


@every_model
def test_a_wave_that_returns_from_almost_nothing(model):
    name = transmission_parameter(model)
    usual = getattr(model, name)
    setting = {
        **COUNTRY,
        "days": 900,
        "interventions": [seirc.At(0, **{name: usual / 50}), seirc.At(300, **{name: usual * 2})],
    }
    exact = seirc.solve(model, **setting, rtol=1e-10, atol=1e-8)
    assert exact["infectious"][300] < 1e-9 and exact["infectious"].max() > 1e6
    for found in (seirc.solve(model, **setting), seirc.sweep(model, grid={name: [usual]}, **setting)):
        assert np.abs(found["infectious"] - exact["infectious"]).max() < 1e-3 * exact["infectious"].max()
        assert np.abs(found["Rt"] - exact["Rt"]).max() < 2e-3


@every_model
def test_cases_that_dwindle_beyond_the_smallest_float(model):
    changes = [seirc.At(0, **{transmission_parameter(model): 0})]
    changes += [seirc.At(2000, p_t=0.3, p_c=0.9)] if hasattr(model, "p_c") else []
    assert abs(seirc.solve(model, **COUNTRY, days=10_000, interventions=changes)["infectious"][-1]) < 1


@every_model
def test_the_reporting_step_never_sets_the_solvers(model):
    daily, fine = seirc.solve(model, **TOWN), seirc.solve(model, **TOWN, step=1 / 16)
    assert daily.stats == fine.stats
    np.testing.assert_allclose(fine["infectious"][::16], daily["infectious"], rtol=1e-12)


@every_model
def test_another_solver_can_use_the_right_hand_side(model):
    f = seirc.right_hand_side(model, population=10_000, initial={"I": 100}, totals=True)
    y = solve_ivp(f, (0, 120), f.y0, t_eval=np.arange(121), rtol=1e-9, atol=1e-8).y
    ours = seirc.solve(model, **TOWN, rtol=1e-9, atol=1e-8)
    for name in ("infectious", "infections", "Rt"):
        np.testing.assert_allclose(f.read(name, y), ours[name], rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("model", [seirc.SEIRT(), seirc.SEIRC(), seirc.SEIRCSustained(), seirc.SEIRCCompact()], ids=str)
def test_the_generator_gives_the_compiled_derivative(model):
    names = seirc.reference.state_names(model)
    y = np.random.default_rng(0).uniform(0, 100, len(names))
    f = seirc.right_hand_side(model, population=y.sum(), initial={})
    order = [names.index(name) for name in f.names]
    matrix = seirc.reference.generator(model, y)
    np.testing.assert_allclose(matrix.sum(axis=0), 0, atol=1e-12)
    np.testing.assert_allclose(f(0, y[order]), (matrix @ y)[order], atol=1e-10)


def test_the_moves_from_which_a_fit_takes_its_noise_include_tracing_along_links():
    f = seirc.right_hand_side(seirc.SEIRC(notify="infectees"), population=5000, initial={})
    y = np.random.default_rng(0).uniform(0, 100, len(f.names))
    net, rows = np.zeros_like(y), vars(f)["_rows"]
    for source, target, _, people in vars(f)["_compiled"].moves(y):
        net[rows[source]] -= people
        net[rows[target]] += people
    np.testing.assert_allclose(net[:88], f(0, y)[:88], atol=1e-9)


def test_statistics_count_the_work():
    steps, rejections, evaluations = seirc.solve(seirc.SEIRC(), **COUNTRY).stats
    assert 100 < steps < 400
    assert 0 < evaluations - 6 * (steps + rejections) <= 8


@pytest.mark.parametrize(
    ("model", "culprit"),
    [(seirc.SEIRC(tau_t=1e-9), "tau_t=1e-09"), (seirc.SEIRTTI(chi=1e9, closure="pairs"), "chi=1e\\+09")],
)
def test_stiffness_names_the_day_and_the_parameter(model, culprit):
    with pytest.raises(seirc.SolverError, match=f"from day .*{culprit}.*method='tsit5', leave it out"):
        seirc.solve(model, **COUNTRY, method="tsit5")


def test_stiffness_brought_by_an_intervention_is_dated():
    with pytest.raises(seirc.SolverError, match=r"day 40.*tau_iso=1e-08"):
        seirc.solve(seirc.SEIRC(), **COUNTRY, interventions=[seirc.At(40, tau_iso=1e-8)], method="tsit5")
