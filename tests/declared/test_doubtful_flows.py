"""Flows that are valid but seldom mean what they say, and stages with phases."""

import pickle
import warnings
import zipfile

import numpy as np
import pytest
from declarations import STAY_HOME, sir
from scipy import stats
from support import both_engines, every_engine, every_solver

import seirc
from seirc import At, Flow, Infection
from seirc.cli import main
from seirc.setting.writing import write_scenario

TOWN = {"population": 10_000, "initial": {"I": 20}, "days": 100}
RECOVERY = Flow("I", "R", "gamma")


def warnings_of(*flows, **parts):
    """Of a model with these flows alone."""
    values = {"beta": 0.5, "gamma": 0.2, "off": 0, "beds": 500, "by_age": [0.1, 0.4]}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", "Nothing in")
        seirc.define("Own", stages=["S", "E", "I", "R", "V", "J"], parameters=values, flows=flows, **parts)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("target", ["I", "E"])
@pytest.mark.parametrize(
    "rate",
    [
        "0.5 * I / N",
        "off * I / N",
        "by_age * I / N",
        "2e-5 * I",
        "beta * I / (S + E + I + R)",
        "1 - exp(-beta * I / N)",
        "beta * I / (N + 3 * I) + 1e-6",
        "beta * S * I / N",
    ],
)
def test_a_flow_that_does_the_work_of_an_infection(rate, target):
    said = warnings_of(Flow("S", target, rate), Flow("E", "I", 0.25), RECOVERY)
    assert f"Write Infection('S', '{target}', by={{'I': rate}})" in said


def test_a_second_strain_and_a_layered_model_are_noticed_too():
    first = Infection("S", "I", {"I": "beta"})
    assert "by={'J': rate}" in warnings_of(first, RECOVERY, Flow("S", "J", "beta * J / N"), Flow("J", "R", 0.2))
    assert "by={'I_free': rate}" in warnings_of(Flow("S_free", "I", "I_free / N"), RECOVERY, layers=["free", "home"])
    assert "passes on" in warnings_of(Flow("S", "I", "I / N", total="infections"), RECOVERY)  # it would have no peak


@pytest.mark.parametrize(
    "flow",
    [
        Flow("I", "R", "gamma * I"),
        Flow("E", "I", "E / 4"),
        Flow("S", "V", "0.002 * S"),
        Flow("S", "I", "beta * S * I / N"),
    ],
    ids=repr,
)
def test_a_rate_that_is_that_of_a_whole_compartment(flow):
    assert f"its own source in {flow}" in warnings_of(Infection("S", "E", {"I": "beta"}), flow)


def test_an_infection_with_the_counts_multiplied_in():
    assert "divides by N twice" in warnings_of(Infection("S", "I", {"I": "beta / N"}))
    assert "divides by N twice" in warnings_of(Infection("S", "I", {"I": "beta"}, susceptibility="1 / N"))
    with pytest.raises(seirc.InputError, match="multiplies by the counts and divides by N itself"):
        warnings_of(Infection("S", "I", {"I": "beta * S * I / N"}))


@pytest.mark.parametrize(
    "flow",
    [
        Flow("S", "V", "0.1 * I / N"),
        Flow("S", "V", "0.1 * V / N"),
        Flow("S", "V", "min(1, beds / S)"),
        Flow("S", "E", 1e-6),
        Flow("E", "I", "0.1 * (1 + I / N)"),
        Flow("I", "R", "gamma * min(1, beds / I)"),
        Flow("I", "J", "0.05 * I / beds"),
        Flow("I", "J", "I / N"),
        Flow("R", "S", "0.01 * I / N"),
        Infection("V", "E", {"I": "1e-5 * N"}),
    ],
    ids=repr,
)
def test_ordinary_flows_pass_in_silence(flow):
    assert not warnings_of(Infection("S", "E", {"I": "beta"}), Flow("E", "I", 0.25), RECOVERY, flow)


@both_engines
def test_a_model_that_was_declared_elsewhere_warns_as_it_runs(run):
    with pytest.warns(UserWarning, match="passes on"):
        model = pickle.loads(pickle.dumps(sir(flows=[Flow("S", "I", "beta * I / N"), RECOVERY])))
    with pytest.warns(UserWarning, match="passes on"):
        run(model, **TOWN)


def test_a_flow_that_counts_its_cases_warns_only_of_what_it_cannot_do():
    model = sir(flows=[Flow("S", "I", "beta * I / N", total="infections"), RECOVERY], reports={"infectious": ["I"]})
    for population in (10_000, seirc.Population([4000, 6000])):
        summary = seirc.solve(model, **TOWN | {"population": population}).summary()
        assert summary == pytest.approx(seirc.solve(sir(), **TOWN).summary(), rel=1e-4)
    apart = seirc.Population([4000, 6000], contacts=[[5, 1], [1, 3]])
    for setting in ({"population": apart}, {"interventions": [At(9, transmission_drift=0.5)]}):
        with pytest.warns(UserWarning, match="only of an Infection"):
            seirc.solve(model, **TOWN | setting)
    with pytest.warns(UserWarning, match="no infector"):
        seirc.simulate(model, **TOWN, line_list=True, seed=1)


def line_of(result, outcome):
    return next(line for line in repr(result).splitlines() if line.startswith(f"  {outcome}"))


@both_engines
@pytest.mark.filterwarnings("ignore:.*passes on")
@pytest.mark.parametrize("rate", ["beta * I / N", "beta / 50"])
def test_a_summary_has_no_number_for_what_the_model_does_not_count(run, rate):
    result = run(sir(flows=[Flow("S", "I", rate), RECOVERY]), **TOWN | {"population": seirc.Population([4000, 6000])})
    assert result["R"][-1] > 5000
    assert np.isnan(list(result.summary().values())).all()
    assert "needs an Infection" in line_of(result, "attack_rate")
    assert "0%" not in repr(result.summary(by_group=True))

    counted = run(sir(flows=[Flow("S", "I", rate, total="infections"), RECOVERY]), **TOWN)
    assert counted.summary()["attack_rate"] == pytest.approx((9980 - counted["S"][-1]) / 10_000)
    assert "leaves out any first cases" in line_of(counted, "attack_rate")
    assert "reports=" in line_of(counted, "peak_infectious")


def test_an_outcome_that_is_not_known_cannot_be_limited_or_analysed():
    model, ranges = sir(flows=[Flow("S", "I", "beta / 50", total="ill"), RECOVERY]), {"beta": (0.1, 1)}
    with pytest.raises(seirc.InputError, match="at_most='attack_rate' is not known.*total='infections'"):
        seirc.cheapest(model, ranges, prices={"ill": 1}, at_most={"attack_rate": 0.1}, **TOWN)
    with pytest.raises(seirc.InputError, match="outcome='peak_infectious' is not known.*reports="):
        seirc.sensitivity(model, ranges, n=8, **TOWN)


@pytest.mark.parametrize("target", ["E", "I"])
def test_cases_from_outside_are_counted_or_said_to_be_left_out(target):
    def solved(**how):
        return seirc.solve(seirc.SEIR(R0=0.5).extend(flows=[Flow("S", target, 0.001, **how)]), **TOWN)

    uncounted = solved()
    with pytest.warns(UserWarning, match="makes cases that the attack rate.*total='infections'"):
        uncounted.summary()
    assert f"leaves out the flow from S to {target}" in line_of(solved(total="spillovers"), "attack_rate")
    counted = solved(total="infections")
    assert counted.summary()["attack_rate"] == pytest.approx(1 - counted["S"][-1] / 10_000)
    assert "(" not in repr(counted.summary())


def test_the_command_line_says_it_once(tmp_path, capsys):
    flows = "[{source: S, target: I, rate: 0.5 * I / N}, {source: I, target: R, rate: 0.2}]"
    (tmp_path / "own.yaml").write_text(f"model: {{stages: [S, I, R], flows: {flows}}}\ninitial: {{N: 9000, I: 9}}")
    assert main(["run", str(tmp_path / "own.yaml")]) == 0
    assert capsys.readouterr().err.count("passes on infection") == 1


def treated(rate=0.5, **how):
    return STAY_HOME.extend(shapes={"E": 6}, flows=[Flow("E_home", "R_home", rate, total="cured", **how)])


def test_a_way_out_of_one_layer_hurries_the_phases():
    with pytest.warns(UserWarning, match="leaves E from home.* on their way to I.*any_phase=True"):
        treated()
    with pytest.warns(UserWarning, match="leaves E from cq"):
        seirc.SEIRC().extend(parameters={"drug": 0}, shapes={"E": 6}, flows=[Flow("E_cq", "R_cq", "drug")])
    hurried = seirc.solve(treated(any_phase=False), population=1000, initial={"E_home": 1000})
    assert hurried["cured"][-1] == pytest.approx(1000 * 0.5 / 0.75)


def test_other_ways_out_pass_in_silence():
    for flow in (Flow("E_home", "R_home", 0.001), Flow("E", "R", 0.5), Flow("E_home", "I_home", 0.5)):
        assert not STAY_HOME.extend(shapes={"E": 6}, flows=[flow])._structure.doubts.warnings


@every_engine
def test_a_flow_from_any_phase_leaves_the_incubation_as_it_is(run):
    result = run(treated(any_phase=True), population=4000, initial={"E_home": 4000}, days=12)
    left = stats.gamma.sf(result.t, 6, scale=4 / 6) * np.exp(-0.5 * result.t)
    np.testing.assert_allclose(result["E"] / 4000, left, atol=0.03)
    assert result["cured"][-1] / 4000 == pytest.approx(1 - (1.5 / 2) ** 6, abs=0.02)


def test_any_phase_in_files(tmp_path):
    result = seirc.solve(treated(any_phase=True), **TOWN)
    result.save(tmp_path / "treated.seirc")
    assert seirc.load(tmp_path / "treated.seirc").model == result.model
    with zipfile.ZipFile(tmp_path / "treated.seirc") as archive:  # the other flows are saved as they always were
        assert archive.read("seirc.json").count(b"any_phase") == 1
    write_scenario(tmp_path / "treated.yaml", result.model, result.setting)
    assert seirc.load_scenario(tmp_path / "treated.yaml").model.flows == result.model.flows
    with pytest.raises(seirc.InputError, match="any_phase='yes'"):
        treated(any_phase="yes")


AGEING = {"flows": [Flow("S", "R", 0.01)], "shapes": {"S": 3}}


@every_engine
@pytest.mark.parametrize("base", [seirc.SEIR(R0=0), seirc.SEIRC(R0=0, p_t=0)], ids=str)
def test_imports_come_from_every_phase(run, base):
    """On day 100 the first phase holds 5% of people, and all three hold 42%."""
    result = run(base.extend(**AGEING), population=2000, initial={}, days=200, interventions=[At(100, imports=400)])
    assert result["infections"][-1] == pytest.approx(400)
    left = 2000 * stats.gamma.sf([100, 200], 3, scale=100 / 3)
    assert result["S"][200] == pytest.approx(left[1] * (1 - 400 / left[0]), rel=0.3)


@every_solver
def test_a_rate_of_imports_takes_the_phases_in_proportion(run):
    result = run(seirc.SEIR(R0=0).extend(**AGEING), **TOWN, interventions=[At(50, import_rate=20)])
    plain = stats.gamma.sf(np.linspace(50, 100, 2001), 3, scale=100 / 3)
    assert result["S"][-1] == pytest.approx(plain[-1] * (9980 - 20 * 50 * np.mean(1 / plain)), rel=1e-3)


def test_phases_that_nobody_reaches_are_no_empty_stage():
    assert seirc.growth_rate(sir(shapes={"S": 3})) == pytest.approx(0.3)
    with pytest.warns(UserWarning, match="counts nobody in V,"):
        seirc.growth_rate(sir(Infection("V", "I", {"I": 2}), stages=["S", "I", "R", "V"], shapes={"S": 2, "V": 2}))


@pytest.mark.parametrize("flow", [Flow("S", "R", 0.01), Flow("R", "I", 0.01), Flow("R", "S", 0.01)], ids=repr)
def test_vaccination_relapse_and_waning_make_no_new_cases(flow):
    assert not seirc.solve(seirc.SEIR().extend(flows=[flow]), **TOWN).summary().notes
