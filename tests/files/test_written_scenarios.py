import dataclasses

import numpy as np
import pytest
from declared.declarations import STAY_HOME, random_declaration
from groups.populations import TRIO, WITH_GAPS
from support import MODELS, TOWN

import seirc
from seirc import At, Flow, Parameter, When
from seirc.setting.writing import write_scenario

pytestmark = pytest.mark.filterwarnings("ignore:.*the published equations then isolate")


def assert_runs_the_same(model, setting, path):
    result = seirc.solve(model, **setting)
    write_scenario(path, model, result.setting)
    scenario = seirc.load_scenario(path)
    again = scenario.run()
    assert set(again.names) == set(result.names) and again.groups == result.groups
    for name in result:
        np.testing.assert_allclose(again[name], result[name], rtol=1e-5, atol=1e-4, err_msg=name)
    assert [(event.name, event.date) for event in again.events if isinstance(event.intervention, At)] == [
        (event.name, event.date) for event in result.events if isinstance(event.intervention, At)
    ]
    return scenario


EXTENDED = [
    seirc.SEIR(R0=3).extend(stages=["V"], flows=[Flow("S", "V", "min(0.01, 50 / (S + 1))", total="doses")]),
    seirc.SEIRT().extend(shapes={"E": 2}, limits={"tests": 30}),
    seirc.SEIRC(notify="infectees", p_c=0.8).extend(
        "yes: #no",
        parameters={"tau_r": Parameter(90, "null", "days", high=np.inf), "R0": Parameter(3, low=1)},
        flows=[Flow("R", "S", "1 / tau_r"), Flow("Hr", "R", 0.2), Flow("Hr", "R", 0.2)],
        without=[("Hr", "R"), "tau_sev"],
        reports={"ill": ["M", "X"]},
    ),
]


@pytest.mark.parametrize("model", [*MODELS, seirc.SEIRTTIRules(), STAY_HOME, *EXTENDED], ids=str)
def test_every_model(model, tmp_path):
    setting = TOWN | {"population": 1000, "days": 30, "interventions": [At(9.25, transmission_drift=1 / 3)]}
    scenario = assert_runs_the_same(model, setting, tmp_path / "a.yaml")
    assert scenario.model._name == model._name
    assert all(getattr(scenario.model, name) == getattr(model, name) for name in model._numeric())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:Nothing in")
def test_random_declarations(seed, tmp_path):
    model = random_declaration(seed)
    assert_runs_the_same(model, {"population": 1000, "initial": {model.stages[1]: 50}, "days": 20}, tmp_path / "a.yaml")


@pytest.mark.parametrize("people", [TRIO, WITH_GAPS], ids=["dense", "sparse"])
def test_groups_and_every_kind_of_intervention(people, tmp_path):
    first, setting = people.groups[0], people.settings[-1]
    interventions = [
        When({"I": 1, f"Ia[{first}]": -0.5}, rises_above=150, once=True, name="=1+1", p_c=0.9),
        When("I", falls_below=-1e-9, after="2020-02-20", contacts={setting: 1}),
        At("2020-02-11T06:30", name="null", contacts={setting: 0.2}, p_t_i={first: 1}),
        At(20, name="é\n- time: 3", d_q=np.linspace(0.5, 1, len(people.groups))),
        At(21),
    ]
    model = seirc.SEIRC(cfr=np.linspace(0.001, 0.02, len(people.groups)))
    run = {
        "population": people.scaled(1e5),
        "initial": {"I": {first: 40.5}, "R": 100},
        "days": 60,
        "start": "2020-02-01",
    }
    assert_runs_the_same(model, run | {"interventions": interventions}, tmp_path / "a.yaml")


def test_a_fit_with_its_drift(tmp_path):
    counts = seirc.solve(seirc.SEIR(), **TOWN, interventions=[At(30, R0=1.2)]).daily("infections").round()
    found = seirc.fit(seirc.SEIR(), {"infections": counts}, estimate="R0", **TOWN, drift=True)
    found.to_scenario(tmp_path / "fitted.yaml")
    scenario = seirc.load_scenario(tmp_path / "fitted.yaml")
    assert (scenario.model, scenario.setting) == (found.model, found.setting)


def test_what_could_not_be_read_back_is_not_written(tmp_path):
    setting = seirc.solve(seirc.SEIR(), **TOWN).setting
    named = seirc.SEIR().extend(parameters={"seed": 0.01}, flows=[Flow("S", "E", "seed")])
    many = dataclasses.replace(setting, population=seirc.Population(np.full(300, 1e3) + np.arange(300)))
    broken = dataclasses.replace(setting, interventions=(At(1, name="\ud800"),))
    for model, run, message in (
        (named, setting, "seed is named as a key"),
        (seirc.SEIR(), many, "use save"),
        (seirc.SEIR(), broken, "not valid Unicode"),
    ):
        with pytest.raises(seirc.InputError, match=message):
            write_scenario(tmp_path / "a.yaml", model, run)
    assert not list(tmp_path.iterdir())


AWKWARD = [
    *("old ", " old", "a  b", "tab\t", "line\nbreak", "end\n", "a\rb"),
    *("no\xa0break", "next\x85line", "wide\u2028", "nul\0", "\ufeffa", "１８", "é😀"),
    *("<<", "null", "~", "yes", "007", "1e3", "2020-01-01", "#1", "a: b", "- x", "*a", "!a", "%", "a, b", "{a}", "="),
    *("<5", ">=65", "[0,5)", "(5, 10]", "[a]", "a] - x[b", "a]] + x[I[b", "a] ]", "'a']']", "it's", '"q"', "a\\b"),
    *("total", "All ages", "0-4", "Young", "young ", "N", "initial", "x" * 300),
]


@pytest.mark.parametrize("text", AWKWARD, ids=ascii)
@pytest.mark.filterwarnings("ignore:.*sorted as text")
def test_awkward_text_comes_back_as_it_was(text, tmp_path):
    contacts = {"home": [[3, 1], [2, 1]], text: [[1, 2], [4, 9]]}
    people = seirc.Population({"young": 6e3, text: 3e3}, contacts=contacts, susceptibility=[1, 2])
    described = {"tau_r": Parameter(90, text, text, advice=text)}
    model = seirc.SEIRT(cfr={"young": 0.001, text: 0.02}).extend(
        parameters=described, flows=[Flow("R", "S", "1 / tau_r")]
    )
    interventions = [
        At(2, name=text, contacts={text: 0.5}, p_t_i={text: 0.5}, imports={"I": {text: 2}}),
        When({f"I[{text}]": 2, "E[young]": 1}, rises_above=50, d_q=0.5),
        seirc.Follow(f"p_t[{text}]", [0, 0.01]),
        seirc.Follow(f"contacts[{text}]", {5: 0.7}),
    ]
    setting = seirc.solve(
        model, population=people, initial={"I": {text: 5}}, days=9, interventions=interventions
    ).setting
    write_scenario(tmp_path / "a.yaml", model, setting)
    scenario = seirc.load_scenario(tmp_path / "a.yaml")
    assert scenario.setting == setting
    assert scenario.model.parameters == model.parameters and scenario.model.describe()["tau_r"] == described["tau_r"]


@pytest.mark.parametrize("groups", [("0-9", "5-14"), ("2", "1"), ("10+", "0-9"), ("total", "men")])
@pytest.mark.filterwarnings("ignore:.*sorted as text")
def test_no_meaning_is_read_into_written_names(groups, tmp_path):
    part = np.array([[3.0, 1], [1, 2]])
    contacts = {"a": part, "b": 2 * part + 1, "all": 3 * part + 1}
    with pytest.warns(UserWarning, match="sum"):
        people = seirc.Population(dict.fromkeys(groups, 500), contacts=contacts)
    write_scenario(tmp_path / "a.yaml", seirc.SEIR(), seirc.solve(seirc.SEIR(), population=people, initial={}).setting)
    with pytest.warns(UserWarning, match="sum"):
        assert seirc.load_scenario(tmp_path / "a.yaml").setting.population == people
