"""Changes that fade in, and parameters that follow a table."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from support import COUNTRY, TOWN, assert_same, assert_same_law, every_engine, every_model, transmission_parameter

import seirc
from seirc import At, Follow, InputError, When

AGES = seirc.Population({"young": 6000, "old": 4000}, contacts={"home": [[2, 1], [1.5, 2]], "work": [[6, 1], [1.5, 1]]})
# Its one person tells the time: `clock` is the integral of x.
METER = seirc.define("Meter", stages=["A"], parameters={"x": 1}, flows=[seirc.Flow("A", "A", "x", total="clock")])


def readings(*interventions, run=seirc.solve, days=12, **setting):
    """The mean of x on each day."""
    return run(METER, population=1, initial={}, days=days, interventions=interventions, **setting).daily("clock")[1:]


solvers = pytest.mark.parametrize("run", [seirc.solve, seirc.reference.solve])


@solvers
@pytest.mark.parametrize(
    ("interventions", "expected"),
    [
        ([At(2, over=4, x=5)], [1, 1, 1.5, 2.5, 3.5, 4.5, 5, 5]),
        ([At(1, x=3), At(2, over=2, x=1), At(4, over=2, x=5)], [1, 3, 2.5, 1.5, 2, 4, 5, 5]),
        ([At(0, over=8, x=9), At(2, x=0)], [1.5, 2.5, 0, 0, 0, 0, 0, 0]),
        ([At(1, over=0.1, x=3)], [1, 2.9, 3, 3, 3, 3, 3, 3]),
        ([When("clock", rises_above=2, over=2, x=3)], [1, 1, 1.5, 2.5, 3, 3, 3, 3]),
        ([Follow("x", {2: 4, 3.5: 0, 6: 2})], [1, 1, 4, 2, 0, 0, 2, 2]),
        ([Follow("x", [0, -50, 100], scale=0.01, offset=1)], [1, 0.5, 2, 2, 2, 2, 2, 2]),
        ([Follow("x", [1, 2, 3, 4, 5, 6]), At(3, x=9)], [1, 2, 3, 9, 9, 9, 9, 9]),
        ([Follow("x", [1, 2, 3, 4, 5, 6]), At(2, over=3, x=0)], [1, 2, 2.5, 1.5, 0.5, 0, 0, 0]),
        ([At(0, over=8, x=9), Follow("x", {2: 7, 4: 6})], [1.5, 2.5, 7, 7, 6, 6, 6, 6]),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*whose later rows then have no effect")
def test_the_values_in_force(run, interventions, expected):
    np.testing.assert_allclose(readings(*interventions, run=run, days=8), expected, atol=1e-7)


def test_a_fade_is_near_the_straight_line():
    def slopes(day, y):
        infections = np.interp(day, [40, 54], [2.5, 0.8]) / 5 * y[0] * y[2] / 67e6
        return -infections, infections - y[1] / 4, y[1] / 4 - y[2] / 5

    days = np.arange(121)
    line = solve_ivp(slopes, (0, 120), [67e6 - 1000, 0, 1000], t_eval=days, rtol=1e-11, atol=1e-9, max_step=0.5).y[2]
    stairs = seirc.solve(seirc.SEIR(), **COUNTRY, days=120, interventions=[At(40, over=14, R0=0.8)])["infectious"]
    assert np.abs(stairs / line - 1).max() < 1e-4


def test_a_threshold_that_fires_again_leaves_its_fade_to_go_on():
    model = METER.extend(parameters={"y": 0}, flows=[seirc.Flow("A", "A", "y", total="other")])
    again = When({"clock": 1, "other": -1}, rises_above=0.5, over=8, y=0.8)
    for run in (seirc.solve, seirc.reference.solve):
        found = run(model, population=1, initial={}, days=10, interventions=[At(0.6, x=0), At(4, x=2), again])
        assert sum(event.intervention is again for event in found.events) == 2
        assert found["other"][-1] == pytest.approx(0.8 * 4 + 0.8 * 1.5, rel=1e-6)


@every_model
def test_every_model_agrees_with_the_reference(model):
    name = transmission_parameter(model)
    policy = [At(10, over=6.3, **{name: getattr(model, name) / 2}), Follow("transmission_drift", {25: 1.5, 31: 0.7})]
    setting = {**TOWN, "days": 50, "interventions": policy}
    fast, plain = seirc.solve(model, **setting, rtol=1e-9), seirc.reference.solve(model, **setting, rtol=1e-9)
    np.testing.assert_allclose(fast["infectious"], plain["infectious"], rtol=1e-5)
    assert fast.events == plain.events and len(fast.events) == 2


def test_very_fast_rates_do_not_stop_them():
    policy = [At(10, over=20, d_q=0.5, import_rate=3), Follow("p_t_i", np.linspace(0, 1, 60))]
    fast, faster = (seirc.solve(seirc.SEIRT(tau_t=days), **TOWN, interventions=policy) for days in (1e-4, 1e-8))
    assert faster.stats.method == "radau"
    np.testing.assert_allclose(fast["infections"], faster["infections"], rtol=1e-3)


def test_groups_fade_each_from_its_own_value():
    model = seirc.SEIRC(p_t_i={"young": 0.1, "old": 0.6}, p_c=0.2)
    policy = [
        At(5, over=3, p_t_i=1, p_c={"old": 0.9}, contacts={"work": 0.2}),
        At(6, p_t_i={"young": 0}),
        Follow("contacts[home]", {7: 2, 9: 0.5}),
        Follow("d_q[old]", {3: 0.3}),
    ]
    setting = {"population": AGES, "initial": {"I": 50}, "days": 15, "interventions": policy}
    fast, plain = seirc.solve(model, **setting, rtol=1e-9), seirc.reference.solve(model, **setting, rtol=1e-9)
    for name in ("infectious", "tests", "quarantines"):
        np.testing.assert_allclose(fast.by_group(name), plain.by_group(name), rtol=1e-5, atol=1e-5)


@every_engine
def test_a_table_is_an_at_for_each_row(run):
    rows = {0: 0.9, 12.5: 0.3, 30: 1.2}
    setting = {"population": 300, "initial": {"I": 10}, "days": 40}
    followed = run(seirc.SEIRT(), **setting, interventions=[Follow("d_q", rows)])
    listed = run(seirc.SEIRT(), **setting, interventions=[At(day, d_q=value) for day, value in rows.items()])
    np.testing.assert_array_equal(followed["infections"], listed["infections"])


TTI = seirc.SEIRTTI(beta=0.15, c=14, alpha=1.5, gamma=0.4, theta=0, kappa=1.2, eta=0.6, chi=1.5)
QUICK = seirc.SEIRC(R0=6, tau_inc=0.5, tau_inf=1.5, tau_t=0.2, p_t_i=0.1, p_c=0.05, R_c=0, notify="infectees")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "policy"),
    [
        (TTI, [Follow("theta", {0.5: 0.1, 1: 2, 2.5: 0.3}), At(1, over=2, c=4)]),
        (
            QUICK,
            [
                Follow("p_c", {0.3: 0.05, 1.2: 1}),
                When("infections", rises_above=6, over=1.1, p_t_i=6),
            ],
        ),
    ],
    ids=["tests follow a table", "taking part follows a table"],
)
def test_the_agents_keep_the_law(model, policy):
    assert_same_law(model, 1000, population=25, initial={"I": 4}, days=4, interventions=policy)


def test_the_days_of_a_fade_and_the_scale_of_a_table_can_be_swept(instruction_set):
    def policy(over, scale):
        mobility = Follow("transmission_drift", {10: -20, 30: -50}, scale=scale, offset=1, name="mobility")
        return [At(20, name="lockdown", over=over, d_q=0.5), mobility]

    grid = {"lockdown.over": [0, 3.1, 20], "mobility.scale": [0, 0.01, 0.02]}
    swept = seirc.sweep(seirc.SEIRT(), grid=grid, keep=["infectious"], **TOWN, interventions=policy(0, 0.01))
    for row, column in np.ndindex(3, 3):
        own = policy(grid["lockdown.over"][row], grid["mobility.scale"][column])
        alone = seirc.solve(seirc.SEIRT(), **TOWN, interventions=own)
        np.testing.assert_allclose(swept["infectious"][row, column], alone["infectious"], rtol=1e-4, atol=1e-4)
        assert swept.events[row][column] == alone.events
    with pytest.raises(InputError, match=r"mobility.scale=0.03 .* to 0.02. .* takes transmission_drift out"):
        seirc.sweep(seirc.SEIRT(), grid={"mobility.scale": [0.03]}, **TOWN, interventions=policy(0, 0.01))


def test_a_fit_finds_them():
    def policy(over, scale):
        mobility = Follow("transmission_drift", {60: -20, 80: 40}, scale=scale, offset=1, name="mobility")
        return [At(30, name="lockdown", over=over, d_q=0.5), mobility, At(0, import_rate=5)]

    setting = {"population": 5e6, "initial": {"I": 1000}}
    deaths = seirc.solve(seirc.SEIRT(), **setting, days=140, interventions=policy(12, 0.01)).daily("deaths").round()
    names = ["lockdown.over", "mobility.scale"]
    found = seirc.fit(seirc.SEIRT(), deaths, estimate=names, **setting, interventions=policy(5, 0.005), starts=1)
    assert list(found.estimates.values()) == pytest.approx([12, 0.01], rel=0.03)
    assert found.interventions[0].over == found.estimates["lockdown.over"]


def test_dates_before_the_start_leave_their_last_value_in_force():
    table = pd.Series([5, 3, 7], pd.to_datetime(["2020-01-01", "2020-02-20", "2020-03-03"]))
    np.testing.assert_allclose(readings(Follow("x", table), days=4, start="2020-03-01"), [3, 3, 7, 7])
    [event] = seirc.solve(METER, population=1, initial={}, interventions=Follow("x", table), start="2020-03-01").events
    assert event.changes == {"x": 3}
    with pytest.raises(InputError, match="2020-03-03 is before start=2021-01-01"):
        readings(Follow("x", table), start="2021-01-01")
    with pytest.raises(InputError, match="is a date, but start=None"):
        readings(Follow("x", table))


def test_a_table_that_is_cut_short_is_told():
    table = Follow("x", {1: 2, 5: 3})
    for other in (At(3, x=1), At(1, x=1), When("clock", rises_above=4, x=1)):
        with pytest.warns(UserWarning, match="ends Follow.*later rows then have no effect"):
            readings(table, other)
    assert readings(At(0, x=4), At(1, x=4), table, At(5, x=7))[[0, 1, 5]] == pytest.approx([4, 2, 7])


def test_a_series_of_periods_with_a_missing_value():
    with pytest.warns(UserWarning, match="no value for 2020-04-01"):
        table = Follow("x", pd.Series([1, None, 0.5], pd.period_range("2020-03", periods=3, freq="M"), "Float64"))
    assert table == Follow("x", {"2020-03-01": 1, "2020-05-01": 0.5})


def test_blank_rows_are_passed_over_with_a_warning():
    with pytest.warns(UserWarning, match="no value for day 1 and 1 more"):
        table = Follow("x", [2, np.nan, None, 4])
    np.testing.assert_allclose(readings(table, days=4), [2, 2, 2, 4])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: At(1, over=-1, d_q=1), "over=-1 is out of range"),
        (lambda: At(1, over=3, imports=5), "over=3 cannot spread imports"),
        (lambda: Follow("d_q", {}), "has no values"),
        (lambda: Follow("d_q", 5), "table=5 is not a table"),
        (lambda: Follow("d_q", pd.DataFrame({"a": [1]})), "give one of its columns"),
        (lambda: Follow("d_q", {1: 1, "2020-01-01": 2}), "both days and dates"),
        (lambda: Follow("d_q", pd.Series([1, 2], [3, 3])), "two rows for day 3"),
        (lambda: Follow("d_q", {1: "much"}), r"table\[1\]='much' is not a number"),
        (lambda: Follow("d_q", {1: np.inf}), "out of range"),
        (lambda: Follow("d_q", {1: 1}, column="a"), "column='a' has no use"),
        (lambda: Follow("contacts", [1]), "names no setting"),
        (lambda: Follow("d_q", [0, -35]), r"Follow\('d_q', <2 rows.* d_q=-35.0 is out of range"),
        (lambda: Follow("dq", [1]), "Did you mean 'd_q'"),
        (lambda: Follow("notify", [1]), "notify=1"),
        (lambda: Follow("cfr", [0.01, 0.5]), "cfr=0.5 is more than"),
        (lambda: Follow("d_q[old]", [1]), "is for a population in groups"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        seirc.solve(seirc.SEIRC(), **TOWN, interventions=[make()])


def test_they_are_saved(tmp_path):
    policy = [At(3, over=2.5, d_q=0.5, import_rate={"I": 1}), Follow("p_c", {"2020-03-05": 30}, scale=0.01, name="app")]
    result = seirc.solve(seirc.SEIRC(), **TOWN, interventions=policy, start="2020-03-01")
    result.save(tmp_path / "saved.seirc")
    loaded = seirc.load(tmp_path / "saved.seirc")
    assert list(loaded.setting.interventions) == policy
    assert_same(seirc.solve(loaded.model, **loaded.setting), result)
