"""Groups in scenario files, on the command line, and in saved results."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import FIXTURES, assert_same

import seirc
from seirc import At, Population, When
from seirc.cli import main

SCENARIO = """
meta: {model: SEIRC, tmax: 60, start: 2020-03-01}
population:
  sizes: {"[0,20)": 20_000, 20-64: 6e4, 65+: 20000}
  contacts:
    home: [[2, 3, 0.2], [1, 4, 0.5], [0.2, 1.5, 1]]
    school: school.txt
  susceptibility: [0.5, 1, 1]
initial:
  I: N / 100
  R: {65+: 500}
parameters:
  risk: 0.004
  cfr: [0, risk, 10 * risk]
  p_c[65+]: 0.2
interventions:
  - {time: 20, name: closure, contacts: {school: 0}}
  - condition: x[infectious[[0,20)]] - 300
    once: yes
    parameters:
      p_t_i: {65+: 1}
"""
GROUPS = ("[0,20)", "20-64", "65+")
PEOPLE = Population(
    dict(zip(GROUPS, [2e4, 6e4, 2e4], strict=True)),
    contacts={"home": [[2, 3, 0.2], [1, 4, 0.5], [0.2, 1.5, 1]], "school": [[9, 1, 0], [0.3, 0, 0], [0, 0, 0]]},
    susceptibility=[0.5, 1, 1],
)
MODEL = seirc.SEIRC(cfr=[0, 0.004, 0.04], p_c=[0.6, 0.6, 0.2])
SETTING = {
    "population": PEOPLE,
    "initial": {"I": 1000, "R": {"65+": 500}},
    "days": 60,
    "start": "2020-03-01",
    "interventions": [
        At(20, name="closure", contacts={"school": 0}),
        When("infectious[[0,20)]", rises_above=300, once=True, p_t_i={"65+": 1}),
    ],
}


@pytest.fixture
def scenario(folder):
    (folder / "in").mkdir()
    (folder / "in" / "school.txt").write_text("9 1 0\n0.3 0 0\n0 0 0\n")
    (folder / "in" / "s.yaml").write_text(SCENARIO)
    return "in/s.yaml"


def test_a_scenario_is_the_same_as_its_code(scenario):
    result = seirc.load_scenario(scenario).run()
    assert_same(result, seirc.solve(MODEL, **SETTING))
    assert len(result.events) == 2


def test_overrides_reach_one_group_and_the_size(scenario):
    loaded = seirc.load_scenario(scenario, overrides={"cfr[65+]": 0.01, "N": 1000, "initial.R[65+]": 5, "risk": 0.001})
    assert list(loaded.model.cfr.values()) == [0, 0.001, 0.01]
    assert loaded.setting.population.sizes.tolist() == [200, 600, 200]
    assert loaded.setting.initial == {"I": 10, "R": {"65+": 5}}


def test_draws_by_group_and_by_setting_are_swept(scenario, folder):
    text = SCENARIO.replace("10 * risk]", '"uniform(0.01, 0.04)"]').replace("school: 0}", 'school: "beta(2, 2)"}')
    (folder / scenario).write_text(text)
    result = seirc.load_scenario(scenario, samples=3, seed=1).run()
    cfr, factor = (result.coords[name][2] for name in ("cfr[65+]", "interventions[0].contacts[school]"))
    policy = [At(20, contacts={"school": factor}), SETTING["interventions"][1]]
    alone = seirc.solve(MODEL.replace(cfr=[0, 0.004, cfr]), **SETTING | {"interventions": policy})
    np.testing.assert_allclose(result.by_group("deaths")[2], alone.by_group("deaths"), 1e-5, 1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("school.txt", "college.txt", "line 7: population.contacts.school: .*college.txt is not a file"),
        ("[0.5, 1, 1]", "[0.5, 1]", "line 8: .*2 values, and the population 3 groups"),
        ("[0, risk, 10 * risk]", "[0, risk]", "line 14: .*2 values for 3 groups"),
        ("10 * risk]", "1000 * risk]", r"line 14: .*cfr\[65\+\]=4.0 is out of range"),
        ("p_c[65+]", "p_c[70+]", r"line 15: .*'70\+' is not known"),
        ("p_c[65+]: 0.2", "p_c: 10 * cfr", "line 15: .*cfr has a value for each group"),
        ("p_c[65+]: 0.2", "p_c[65+]: 0.2\n  p_c: 1", r"line 16: .*would undo p_c\[65\+\]"),
        ("{school: 0}", "{work: 0}", "line 17: .*'work' is not a key here"),
        ("[[0,20)]]", "[young]]", r"line 18: .*x\[infectious\[young\]\] is not reported"),
        ("{65+: 500}", "{65+: 30000}", r"line 9: initial: .*people in '65\+'"),
        ("model: SEIRC", "model: SEIRCCompact", "takes no groups|nobody can start"),
    ],
)
def test_mistakes_name_their_line(scenario, folder, old, new, message):
    (folder / scenario).write_text(SCENARIO.replace(old, new))
    with pytest.raises(seirc.InputError, match=message):
        seirc.load_scenario(scenario)


def test_a_plain_name_replaces_every_groups_value_and_then_the_parts_apply(scenario):
    assert seirc.load_scenario(scenario, overrides={"p_c": 0.9}).model.p_c == 0.9
    changed = seirc.load_scenario(scenario, overrides={"p_c[20-64]": 0.1, "p_c": "1 / 2"})
    assert changed.model.p_c == dict(zip(GROUPS, [0.5, 0.1, 0.5], strict=True))


def test_run_writes_a_row_for_each_group(scenario, capsys):
    assert main(["run", scenario, "--keep", "deaths,I[[0,20)]", "-o", "out.csv"]) == 0
    assert "By group" in capsys.readouterr().out
    expected, table = seirc.solve(MODEL, **SETTING), pd.read_csv("out.csv").set_index(["group", "day"])
    assert table.loc[("65+", 60), "deaths"] == pytest.approx(expected["deaths[65+]"][-1])
    assert main(["run", scenario, "--no-by-group", "-o", "out.csv"]) == 0
    assert pd.read_csv("out.csv")["deaths"].iloc[-1] == pytest.approx(expected["deaths"][-1])
    assert main(["run", scenario, "--by-group", "--plot", "groups.png"]) == 0


def test_the_populations_files_are_not_overwritten(folder):
    assert main(["examples", "-o", "."]) == 0
    assert main(["run", "ages.yaml", "-o", "made-up-sizes.csv"]) == 2


def test_a_groups_name_stays_text_in_a_table(folder):
    (folder / "s.yaml").write_text(
        "{meta: {model: SEIR, tmax: 1}, population: {sizes: {=1+1: 5, b: 5}}, initial: {I: 1}}"
    )
    assert main(["run", "s.yaml", "-o", "out.csv"]) == 0
    assert pd.read_csv("out.csv")["group"][0] == "'=1+1"


def test_sweep_takes_a_setting_and_a_group(scenario):
    grids = ["--grid", "closure.contacts[school]=0,1", "--grid", "cfr[[0,20)]=0:0.01:2"]
    assert main(["sweep", scenario, *grids, "-o", "out.seirc"]) == 0
    deaths = seirc.load("out.seirc")["deaths[[0,20)]"][..., -1]
    assert deaths[0, 0] == 0 < deaths[0, 1] < deaths[1, 1]


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["age", "columns"])
@pytest.mark.filterwarnings("ignore:.*when it started to watch")
def test_fit_reads_deaths_by_age(scenario, layout):
    truth = seirc.solve(
        MODEL.replace(cfr=[0.001, 0.004, 0.02]),
        **SETTING | {"population": PEOPLE.scaled(1e7), "initial": {"I": 1e5, "R": {"65+": 500}}},
    )
    wide = pd.DataFrame(truth.daily("deaths", by_group=True).T.round(), truth.dates, GROUPS)
    table = wide if layout == "columns" else wide.rename_axis(columns="age").stack().rename("deaths")
    table.to_csv("deaths.csv")
    flags = ["--groups-in", layout, "--no-cumulative", "--set", "N=1e7", "--set", "cfr[[0,20)]=0.002"]
    assert main(["fit", scenario, "deaths.csv", *flags, "--estimate", "cfr[[0,20)],cfr[65+]", "-o", "fit.seirc"]) == 0
    assert seirc.load("fit.seirc").estimates == pytest.approx({"cfr[[0,20)]": 0.001, "cfr[65+]": 0.02}, rel=0.02)


SPARSE = Population(
    dict(zip(GROUPS, [200, 600, 600], strict=True)), contacts={"school": sparse.eye(3) + sparse.eye(3, k=1)}
)
SAVED = {
    "equations": lambda: seirc.solve(MODEL, **SETTING | {"days": 30, "step": 10}),
    "agents": lambda: seirc.simulate(
        MODEL,
        **SETTING | {"population": SPARSE, "initial": {"I": [1, 2, 3]}, "days": 20, "step": 10},
        line_list=True,
        seed=1,
    ),
    "sweep": lambda: seirc.sweep(
        MODEL, grid={"initial.R[65+]": [0, 9], "closure.contacts[school]": [0.5]}, keep=["deaths", "I[65+]"], **SETTING
    ),
}


@pytest.mark.parametrize("kind", SAVED)
def test_a_saved_result_is_whole_and_runs_again(kind, folder):
    result = SAVED[kind]()
    result.save("r.seirc")
    loaded = seirc.load("r.seirc")
    run = {"equations": seirc.solve, "agents": seirc.simulate, "sweep": seirc.sweep}[kind]
    for other in (loaded, run(loaded.model, **loaded.setting, **loaded.options)):
        assert_same(other, result)
        assert (other.model, other.setting) == (result.model, result.setting)
        pd.testing.assert_frame_equal(other.to_pandas(), result.to_pandas())
    if kind == "agents":
        pd.testing.assert_frame_equal(loaded.line_list, result.line_list)


@pytest.mark.parametrize("kind", SAVED)
def test_version_3_opens(kind):
    result = seirc.load(FIXTURES / "version-3" / f"{kind}.seirc")
    expected = json.loads((FIXTURES / "version-3" / "expected.json").read_text(encoding="utf-8"))[kind]
    assert (result.groups, result.model) == (GROUPS, MODEL)
    assert result.setting.population == (SPARSE if kind == "agents" else PEOPLE)
    assert result.by_group(expected["name"])[..., -1].tolist() == expected["last"]
