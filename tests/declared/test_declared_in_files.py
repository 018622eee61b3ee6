"""The `model` section of a scenario file."""

import pandas as pd
import pytest
from declarations import STAY_HOME
from support import assert_same

import seirc
from seirc import Flow
from seirc.cli import main

PEOPLE = "initial: {N: 10000, I: 100}\n"
SIR = """model:
  stages: S, I, R
  parameters: {beta: 1/2}
  flows:
    - {source: S, target: I, by: {I: beta}}
"""


def test_the_example_is_the_model_in_the_manual(folder):
    assert main(["examples", "own-model", "-o", "."]) == 0
    assert main(["run", "own-model.yaml", "--set", "capacity=150", "--keep", "positives", "-o", "out.csv"]) == 0
    expected = seirc.solve(STAY_HOME.extend(limits={"positives": 150}), population=1e6, initial={"I": 1000}, days=300)
    assert pd.read_csv("out.csv")["positives"].tolist() == pytest.approx(expected["positives"], rel=1e-5)
    for command in ("sweep own-model.yaml --grid eta=0:1:3", "compare own-model.yaml --set N=20000 --samples 2"):
        assert main(command.split()) == 0


def test_a_section_extends_the_model_in_its_chosen_form(write):
    file = write(
        """meta: {model: SEIRC, tmax: 60}
model:
  parameters: {tau_r: 180}
  flows: [{source: R, target: S, rate: 1 / tau_r}, {source: M, target: R, rate: "min(1, 2 / tau_mild)"}]
  without: [[M, R]]
  shapes: {E: 3}
  limits: {traces: 4e1}
parameters: {notify: Infectees, tau_r: 30 * 3}
interventions: [{condition: "x[traces] - 100", parameters: {tau_r: 10}}]
"""
        + PEOPLE
    )
    flows = [Flow("R", "S", "1 / tau_r"), Flow("M", "R", "min(1, 2 / tau_mild)")]
    parts = {
        "parameters": {"tau_r": 180},
        "flows": flows,
        "without": ("M", "R"),
        "shapes": {"E": 3},
        "limits": {"traces": 40},
    }
    scenario = seirc.load_scenario(file)
    assert scenario.model == seirc.SEIRC(notify="infectees").extend(**parts).replace(tau_r=90)
    assert_same(scenario.run(), seirc.solve(scenario.model, **scenario.setting))
    assert seirc.load_scenario(file, overrides={"notify": "uniform"}).model.flows == seirc.SEIRC().extend(**parts).flows


def test_declared_parameters_can_be_drawn(write):
    text = "meta: {samples: 3, seed: 1}\n" + SIR + PEOPLE
    assert seirc.load_scenario(write(text + "parameters: {beta: 'uniform(1, 2)'}")).run()["I"].shape == (3, 366)
    with pytest.raises(seirc.InputError, match=r"Infection\('S'.*beta=-"):
        seirc.load_scenario(write(text + "parameters: {beta: 'uniform(-9, 1)'}"))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("    - {source: I, target: r, rate: 1}", r"line 6: model.flows\[1\].*Did you mean 'R'"),
        ("    - {source: I, target: R, rate: -beta}", "line 6.*comes to -0.5"),
        ("    - {source: I, target: R}", "line 6.*`rate` is missing"),
        ("    - {source: I, target: R, rat: 1}", "line 6.*Did you mean 'rate'"),
        ("    - {source: I, target: R, rate: min(1, beta)}", "put it in quotes"),
        ("    - {source: I, target: R, rate: 0,5}", "comma"),
        ("    - {source: I, target: R, rate: 1, trace: {}}", "empty"),
        ("    - I -> R", "line 6.*name: value"),
        ("  shapes: {I: 'uniform(1, 3)'}", "is random"),
        ("  without: [beta]", "To extend one"),
        ("meta: {model: SEIRTTI}", "SEIRTTI has no flows"),
    ],
)
def test_errors_give_their_place(write, more, words):
    with pytest.raises(seirc.InputError, match=words):
        seirc.load_scenario(write(f"{SIR}{more}\n{PEOPLE}"))
