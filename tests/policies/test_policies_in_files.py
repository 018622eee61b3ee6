"""The new kinds of intervention and the policy questions: in files, on the command line, and in forecasts."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, ROOT, TOWN, assert_same

import seirc
from seirc import At, Follow, InputError, When
from seirc.cli import main
from seirc.setting.axes import _axes_among
from seirc.setting.writing import write_scenario

EXAMPLES = ROOT / "python" / "seirc" / "examples"
GOOGLE = """country_region_code,country_region,sub_region_1,census_fips_code,date,retail,work_percent_change
GB,United Kingdom,,,2020-03-01,2,-1
GB,United Kingdom,,,2020-03-02,-10,-20
GB,United Kingdom,Kent,,2020-03-01,5,-3
GB,United Kingdom,Kent,,2020-03-02,-15,-40
GB,United Kingdom,Fife,,2020-03-01,1,0
GB,United Kingdom,Fife,,2020-03-02,-5,-7
FR,France,,,2020-03-01,0,-50
FR,France,,,2020-03-02,0,-60
"""
APPLE = """geo_type,region,transportation_type,2020-03-01,2020-03-02
country,Italy,driving,100,80.5
country,Italy,walking,100,61.25
country,Spain,driving,100,90.5
"""
WITH_IDS = """country_region,sub_region_1,sub_region_2,iso_3166_2_code,place_id,date,work
UK,London,Camden,,p3,2020-03-01,7
UK,London,Camden,,p3,2020-03-02,8
UK,London,,GB-LND,p2,2020-03-01,1
UK,London,,GB-LND,p2,2020-03-02,2
UK,,,,p1,2020-03-01,4
UK,,,,p1,2020-03-02,5
"""
MARCH = dt.datetime(2020, 3, 1), dt.datetime(2020, 3, 2)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("date,deaths_per_cent\n2020-03-02,0.5\n2020-03-01,1\n", {}, (1, 0.5)),
        ("Datum;Wert\n01.03.2020;1,0\n02.03.2020;0,85\n", {"dayfirst": True}, (1, 0.85)),
        ("date,total\n2020-03-01,5\n2020-03-02,9\n", {}, (5, 9)),
        (GOOGLE, {"region": "United Kingdom", "column": "work_percent_change"}, (-1, -20)),
        (GOOGLE, {"region": "Kent", "column": "work_percent_change"}, (-3, -40)),
        (APPLE, {"region": {"region": "Italy", "transportation_type": "walking"}}, (100, 61.25)),
        (WITH_IDS, {"region": "London"}, (1, 2)),
    ],
    ids=["plain", "German", "no running total", "a country", "its part", "wide", "with ids"],
)
def test_a_file_of_levels_is_read_as_it_stands(write, content, options, expected):
    table = Follow("d_q", write(content), **options)
    assert (table.times, table.values) == (MARCH, expected)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (GOOGLE, {"region": "France"}, "2 columns of numbers: name one with column="),
        (GOOGLE, {"column": "work_percent_change"}, "several regions"),
        (GOOGLE, {"region": ["Kent", "Fife"], "column": "work_percent_change"}, "levels cannot be added up"),
        (APPLE, {"region": "Italy"}, "told apart by 'transportation_type'"),
        (GOOGLE, {"colum": "a"}, "Did you mean 'column'"),
        ("date,level\n2020-03-01,-10%\n", {}, "line 2 has '-10%'"),
    ],
    ids=["columns", "countries", "two parts", "kinds", "keyword", "per cent"],
)
def test_a_file_that_leaves_the_choice_open(write, content, options, message):
    with pytest.raises(InputError, match=message):
        Follow("d_q", write(content), **options)


def test_a_row_that_covers_several_days_applies_from_the_first(write):
    weekly = Follow("d_q", write("week_ending,level\n2020-03-07,1\n2020-03-14,0.5\n2020-03-21,0.7\n"))
    assert weekly == Follow("d_q", {"2020-03-01": 1, "2020-03-08": 0.5, "2020-03-15": 0.7})
    with pytest.warns(UserWarning, match="each value holds until the next row"):
        spans = Follow(
            "d_q", write("start_date,end_date,level\n2020-03-01,2020-03-10,0.5\n2020-04-01,2020-04-15,0.7\n")
        )
    assert spans == Follow("d_q", {"2020-03-01": 0.5, "2020-04-01": 0.7})


EVERY_KIND = """
meta: {model: SEIRC, start: 2020-03-01, tmax: 30, engine: agents, seed: 1}
population:
  sizes: {young: 600, old: 400}
  contacts: {school: [[2, 1], [1.5, 2]]}
  networks: {home: {households: {2: 1, 3: 1}, share: 0.3, traced: 0.5}}
initial: {I: {young: 5, old: 1}, E: 2}
interventions:
  - {name: mobility, follow: transmission_drift, table: levels.csv, scale: 0.01, offset: 1}
  - {name: brake, condition: "x[infectious] - 40", once: true, over: 2, parameters: {p_t_i: {old: 1}}}
  - {name: the lockdown, time: 2020-03-11, over: 3, parameters: {d_q: 0.5}, contacts: {school: 0.1}}
  - {name: flight, time: 4, imports: {I: {old: 2}, E: 1}, import_rate: 0.5}
"""


@pytest.fixture
def every_kind(write):
    write("date,change\n2020-03-02,-10\n2020-03-09,-30\n", "levels.csv")
    return write(EVERY_KIND, "every.yaml")


def test_a_scenario_has_every_kind(every_kind):
    scenario = seirc.load_scenario(every_kind)
    assert scenario.setting.interventions == (
        At(4, name="flight", imports={"I": {"old": 2}, "E": 1}, import_rate=0.5),
        At(10, name="the lockdown", over=3, d_q=0.5, contacts={"school": 0.1}),
        When("infectious", rises_above=40, once=True, name="brake", over=2, p_t_i={"old": 1}),
        Follow("transmission_drift", {"2020-03-02": -10, "2020-03-09": -30}, scale=0.01, offset=1, name="mobility"),
    )
    assert [file.name for file in scenario.files] == ["levels.csv"]


@pytest.mark.filterwarnings("ignore:.*when it started to watch")
def test_an_override_takes_every_name_of_a_sweep(every_kind):
    scenario = seirc.load_scenario(every_kind)
    parts = {"imports": "[I[old]]", "contacts": "[school]", "p_t_i": "[old]", "I": "[old]"}
    names = [
        name + parts.get(name.rpartition(".")[2], "") for name in _axes_among(scenario.model, scenario.setting, None)
    ]
    names = [name for name in names if name != "population" and ("." in name or "[" in name or name == "R0")]
    assert len(names) == 30
    for name in names:
        value = 3 if name.startswith("initial") else 0.02
        swept = seirc.sweep(scenario.model, grid={name: [value]}, **scenario.setting, engine="agents", seed=1)
        changed = seirc.load_scenario(every_kind, overrides={name: value}).run()
        np.testing.assert_array_equal(changed["infections"], swept["infections"][0], name)
        assert changed.events == swept.events[0]


def test_what_is_worked_out_from_an_override_follows_it(write):
    text = "meta: {model: SEIRC, start: 2020-03-01}\ninitial: {N: 100}\ninterventions:\n"
    text += "- {name: a, time: 9, parameters: {d_q: 0.5}}\n- {time: 20, parameters: {d_q: d_q / 2}}"
    first, second = seirc.load_scenario(
        write(text), overrides={"a.d_q": 0.8, "a.time": "2020-03-05"}
    ).setting.interventions
    assert (first.time, second.changes) == (4, {"d_q": 0.4})


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("the lockdown.tim", "Did you mean 'the lockdown.time'"),
        ("lockdown.time", "Did you mean 'the lockdown.time'"),
        ("mobility.time", "Choose from: mobility.scale, mobility.offset"),
        ("brake.falls_below", "the condition fires the other way"),
        ("interventions[4].time", "It has 4 interventions"),
        ("networks[hom].traced", r"Did you mean 'networks\[home\].traced'"),
        ("the lockdown.contacts[work]", "'work' is not a key here"),
    ],
)
def test_an_override_that_names_nothing(every_kind, name, message):
    with pytest.raises(InputError, match=message):
        seirc.load_scenario(every_kind, overrides={name: 1})


def test_a_tables_days_are_on_the_files_clock(write):
    text = "meta: {t0: 10}\ninterventions: [{follow: c, table: {0: 1, 8: 0.8, 15: 0.5}}]"
    [table] = seirc.load_scenario(write(text)).setting.interventions
    assert (table.times, table.values) == ((0, 5), (0.8, 0.5))


def test_cases_before_t0_are_told(write):
    with pytest.warns(UserWarning, match="has cases before t0=10"):
        scenario = seirc.load_scenario(
            write("meta: {t0: 10}\ninterventions: [{follow: imports, table: {3: 5, 15: 2}}]")
        )
    assert scenario.setting.interventions == (Follow("imports", {5: 2}),)


def test_they_are_written_as_a_scenario(tmp_path):
    policy = [
        At(3, over=2, d_q=0.5, import_rate={"I": 1}),
        At(4, imports=3),
        Follow("p_c", {"2020-03-05": 30, "2020-04-01": 70}, scale=0.01, name="app"),
        Follow("p_t_i", {1.5: 0.4}),
    ]
    result = seirc.solve(seirc.SEIRC(), **TOWN, interventions=policy, start="2020-03-01")
    write_scenario(tmp_path / "written.yaml", result.model, result.setting)
    assert_same(seirc.load_scenario(tmp_path / "written.yaml").run(), result)


DEATHS = seirc.read_series(EXAMPLES / "simulated-deaths.csv")[:"2020-05-02"]
QUICK = {"population": 5e6, "draws": 20, "days": 28, "seed": 1}


def test_a_forecast_takes_them():
    known = [Follow("d_q", {"2019-12-01": 1, "2020-03-23": 0.4, "2021-01-01": 1}), At("2019-12-01", over=9, p_c=0.5)]
    ahead = seirc.forecast(DEATHS, **QUICK, interventions=known)
    listed = seirc.forecast(DEATHS, **QUICK, interventions=[At("2020-03-23", d_q=0.4), At("2019-12-01", p_c=0.5)])
    np.testing.assert_allclose(ahead.draws(), listed.draws(), atol=1)
    at_once, slowly, travel = (
        ahead.what_if(policy).draws("infections").sum().median()
        for policy in (At("2020-05-03", d_q=0.8), At("2020-05-03", over=14, d_q=0.8), At("2020-05-03", import_rate=500))
    )
    assert at_once > slowly > (as_it_is := ahead.draws("infections").sum().median()) and travel > as_it_is + 500 * 27


def test_known_imports_raise_no_false_alarm_in_a_forecast():
    assert not seirc.forecast(DEATHS, **QUICK, interventions=[At("2020-02-01", import_rate=3)]).warnings


def test_a_backtest_does_not_know_later_rows():
    tables = ({"2020-03-23": 0.4}, {"2020-03-23": 0.4, "2020-04-20": 3})
    asked = {**QUICK, "days": 14, "dates": ["2020-04-18"]}
    one, other = (seirc.backtest(DEATHS, **asked, interventions=[Follow("d_q", table)]) for table in tables)
    assert one.to_pandas().equals(other.to_pandas())


LOCKDOWN = str(EXAMPLES / "lockdown.yaml")
COMMANDS = {
    "policies": [str(EXAMPLES / "policies.yaml"), "--price", "tests=30", "--set", "lockdown.time=30"],
    "boundary": [LOCKDOWN, "--grid", "p_c=0:1:3", "--find", "d_q"],
    "cheapest": [
        *(LOCKDOWN, "--set", "notify=uniform", "--range", "lockdown.d_q=0.2:1", "--seed", "1"),
        *("--price", "distancing_days=1", "--at-most", "deaths=2000"),
    ],
    "outbreaks": [LOCKDOWN, "--set", "N=1e4", "--set", "I=1", "--samples", "30", "--seed", "1"],
}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_answer_has_a_command_and_is_saved(command, folder, capsys):
    assert main([command, *COMMANDS[command], "-o", "answer.seirc", "--plot", "answer.png"]) == 0
    saved = seirc.load("answer.seirc")
    assert repr(saved) in capsys.readouterr().out and (folder / "answer.png").stat().st_size > 10_000
    assert main([command, *COMMANDS[command], "-o", "answer.csv"]) == 0
    expected = saved.to_pandas().reset_index().select_dtypes("number")
    np.testing.assert_allclose(pd.read_csv("answer.csv")[list(expected)], expected)


def test_answers_of_format_7_open():
    compared, line, best, outbreaks = (seirc.load(FIXTURES / "version-7" / f"{name}.seirc") for name in COMMANDS)
    found = compared.to_pandas().loc["all", "cost"]["value"], line.values[1], best.cost, outbreaks.sizes.sum()
    assert found == pytest.approx((21.0, 0.624953, 21.796059, 17016))
    fade, table = compared["all"].setting.interventions
    assert fade == At(2, over=2, R0=1, import_rate={"I": 1}) and table == Follow("tau_inf", {3: 4, 5: 2})


def test_where_the_commands_policies_come_from(folder, write, capsys):
    write("interventions: [{time: 30, parameters: {p_c: 1}}]", "app.yaml")
    for arguments, names in (
        ([], ["nothing", "A spring lockdown"]),
        (["--policy", "app.yaml", "--policy", "again=app.yaml"], ["no new policy", "app", "again"]),
    ):
        assert main(["policies", LOCKDOWN, *arguments, "-o", "found.seirc"]) == 0
        assert list(seirc.load("found.seirc")) == names
    assert len(seirc.load("found.seirc")["app"].events) == 2
    assert main(["run", str(EXAMPLES / "policies.yaml")]) == 0
    assert "applies none of the policies" in capsys.readouterr().err
