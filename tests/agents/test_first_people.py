"""Who is where on day 0."""

import numpy as np
import pytest
from scipy import stats
from support import SIMULATORS, both_engines, every_model

import seirc
from seirc import Population
from seirc.cli import main

TOWN = {"population": 38_000, "days": 1}
AGES = Population({"young": 30_000, "old": 8000})
ONE_IN_TEN = Population({"most": 90_000, "spreaders": 10_000})


@every_model
def test_susceptibles_who_leave_people_over(model):
    with pytest.warns(UserWarning, match="S=3000.* does not place 34,999 of the 38,000"):
        seirc.solve(model, **TOWN, initial={"S": 3000, "I": 1})
    assert seirc.solve(model, **TOWN, initial={"S": 3000, "I": 1, "R": 34_999})["S"][0] == pytest.approx(3000)


@both_engines
@pytest.mark.parametrize(
    ("model", "population", "initial"),
    [
        (seirc.SEIRC(), 38_000, {"S_u": 3000}),
        (seirc.SEIRC(), 38_000, {"S_cu": 3000}),
        (seirc.SEIRC(p_c=1), 38_000, {"S": 3000}),
        (seirc.SEIRC().extend(shapes={"S": 2}), 38_000, {"S_cu": 3000}),
        (seirc.SEIRTTI(), 38_000, {"SU": 0}),
        (seirc.SEIR(), AGES, {"S": 3000}),
        (seirc.SEIR(), AGES, {"S": [30_000, 10]}),
        (seirc.SEIR(), AGES, {"S": {"old": 10}}),
    ],
)
def test_every_way_to_name_those_who_get_the_rest(run, model, population, initial):
    with pytest.warns(UserWarning, match="does not place"):
        run(model, population=population, initial=initial, days=1)


@pytest.mark.parametrize(
    ("model", "population", "initial", "name", "count"),
    [
        (seirc.SEIR(), 1, {"S": 0.7, "E": 0.1, "R": 0.2}, "S", 0.7),
        (seirc.SEIRC(), 38_000, {"S_cq": 3000}, "S_cq", 3000),
        (seirc.SEIRC(p_c=0), 38_000, {"S_cu": 3000}, "S_cu", 3000),
        (seirc.SEIR(), AGES, {"S": {"old": 10}, "R": {"old": 7990}}, "S[old]", 10),
    ],
)
def test_a_count_that_holds_gives_no_warning(model, population, initial, name, count):
    assert seirc.solve(model, population=population, initial=initial, days=1)[name][0] == pytest.approx(count)


def test_varied_values_that_leave_people_over():
    setting = {**TOWN, "initial": {"S": 37_990, "I": 10, "R": 0}}
    for grid in ({"initial.S": [3000, 37_990]}, {"population": [38_000, 50_000]}):
        with pytest.warns(UserWarning, match="leave people unplaced"):
            seirc.sweep(seirc.SEIR(), grid=grid, **setting)
    seirc.sweep(seirc.SEIR(), grid={"initial.I": [1, 10]}, **setting)
    paired = seirc.sweep(seirc.SEIR(), samples={"initial.S": [990, 37_990], "initial.R": [37_000, 0]}, **setting)
    assert paired["S"][:, 0].tolist() == [990, 37_990]


def test_the_command_line_says_it_once(tmp_path, capsys):
    (tmp_path / "few.yaml").write_text("meta: {model: SEIR}\ninitial: {N: 38000, S: 3000, I: 1}")
    assert main(["run", str(tmp_path / "few.yaml")]) == 0
    assert capsys.readouterr().err.count("does not place 34,999") == 1


def test_control_where_one_in_ten_is_a_superspreader():
    """A case's offspring are geometric, and each is a superspreader with chance 0.1."""
    R0, shares, ends = np.array([0.2, 12]), np.array([0.9, 0.1]), 0.0
    for _ in range(1000):
        ends = shares @ (1 / (1 + R0 * (1 - ends)))
    setting = {"population": ONE_IN_TEN, "initial": {"E": 10}, "replicates": 4000, "stop_at": 400, "days": 1000}
    low, high = seirc.outbreaks(seirc.SEIR(R0=R0), **setting, confidence=0.999, seed=1).interval
    assert low < ends**10 < high


def swept(model, **setting):
    grid = {"initial.I": [setting["initial"]["I"]]}
    return seirc.sweep(model, grid=grid, engine="agents", seed=1, **setting)


@pytest.mark.parametrize("run", [*SIMULATORS.values(), swept], ids=[*SIMULATORS, "sweep"])
def test_each_run_draws_its_own_first_cases(run):
    setting = {"population": Population([27, 0, 3]), "initial": {"I": 8, "E": 2}, "days": 0, "replicates": 2000}
    result = run(seirc.SEIR(), **setting)
    cases = (result.by_group("I") + result.by_group("E")).reshape(2000, 3)
    assert (cases.sum(axis=1) == 10).all() and not cases[:, 1].any()
    expected = 2000 * stats.hypergeom.pmf(range(4), 30, 3, 10)
    assert stats.chisquare(np.bincount(cases[:, 2].astype(int), minlength=4), expected).pvalue > 1e-3


@pytest.mark.parametrize("run", SIMULATORS.values(), ids=SIMULATORS)
def test_large_shares_are_rounded_and_no_group_overflows(run):
    setting = {"population": Population([600, 400]), "days": 0, "replicates": 50}
    result = run(seirc.SEIR(), **setting, initial={"R": 501, "I": 4})
    assert set(result["R[0]"][:, 0]) == {300, 301} and len(set(result["I[0]"][:, 0])) > 2
    crowded = run(seirc.SEIR(), **setting, initial={"R": [0, 398], "I": 5})
    assert crowded["I[1]"].max() == 2 and (crowded["I"] == 5).all() and crowded.by_group("S").min() == 0
