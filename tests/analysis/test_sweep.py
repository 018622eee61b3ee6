import numpy as np
import pytest
from support import COUNTRY, TOWN, assert_same, every_model, transmission_parameter

import seirc
from seirc import At, When

pytestmark = pytest.mark.filterwarnings("ignore:CIS exceeds")
TIGHT = {"rtol": 1e-9, "atol": 1e-7}


@every_model
@pytest.mark.parametrize("keep", [None, ["infectious"], ["Rt", "isolated"]], ids=str)
def test_each_scenario_is_its_own_solve(model, keep, instruction_set):
    name = transmission_parameter(model)
    values = getattr(model, name) * np.linspace(0, 2, 11)  # eleven: some lanes are refilled, and some stay empty

    def changes(day):
        return [At(day, name="ease", **{name: values[7]}), When("infectious", rises_above=300, **{name: values[2]})]

    swept = seirc.sweep(
        model,
        samples={name: values, "ease.time": 3.3 * np.arange(11)},
        keep=keep,
        interventions=changes(1),
        **TOWN,
        **TIGHT,
    )
    for index, value in enumerate(values):
        alone = seirc.solve(model.replace(**{name: value}), interventions=changes(3.3 * index), **TOWN, **TIGHT)
        for kept in keep or alone.names:
            np.testing.assert_allclose(swept[kept][index], alone[kept], rtol=1e-6, atol=1e-5, err_msg=kept)
        assert [event.time for event in swept.events[index]] == pytest.approx([event.time for event in alone.events])


def test_default_tolerances_hold_in_a_sweep(instruction_set):
    values = np.linspace(1.5, 3.5, 9)
    swept = seirc.sweep(seirc.SEIRC(), grid={"R0": values}, keep=["infectious"], **COUNTRY)
    for curve, R0 in zip(swept["infectious"], values, strict=True):
        assert (
            np.abs(curve - seirc.solve(seirc.SEIRC(R0=R0), **COUNTRY, rtol=1e-11, atol=1e-6)["infectious"]).max() < 6.7
        )


def test_a_grid_has_an_axis_for_each_name():
    grid = {
        "lockdown.d_q": [0.2, 0.5],
        "initial.I": [1, 10, 100],
        "population": [1e4, 1e5],
        "interventions[1].rises_above": [50],
    }
    changes = [At(20, name="lockdown", d_q=1), When("infections", rises_above=1, p_c=0.9)]
    swept = seirc.sweep(seirc.SEIRC(), grid=grid, interventions=changes, **TOWN, **TIGHT)
    changes = [At(20, d_q=0.5), When("infections", rises_above=50, p_c=0.9)]
    alone = seirc.solve(seirc.SEIRC(), population=1e5, initial={"I": 10}, days=120, interventions=changes, **TIGHT)
    assert swept["deaths"].shape == (2, 3, 2, 1, 121)
    np.testing.assert_allclose(swept["deaths"][1, 1, 1, 0], alone["deaths"], atol=1e-6)
    assert swept.summary()["attack_rate"][1, 1, 1, 0] == pytest.approx(alone.summary()["attack_rate"])
    labelled = swept.to_xarray(["deaths"])["deaths"]
    assert labelled.sel({"lockdown.d_q": 0.5, "initial.I": 10, "population": 1e5, "day": 120}).item() == pytest.approx(
        alone["deaths"][-1]
    )


def test_threads_and_neighbours_change_nothing():
    values = np.random.default_rng(0).uniform(0.1, 5, 101)
    one, three, reverse = (
        seirc.sweep(seirc.SEIRC(), grid={"tau_t": order}, threads=threads, **TOWN)
        for order, threads in ((values, 1), (values, 3), (values[::-1], 2))
    )
    assert_same(one, three)
    np.testing.assert_array_equal(one["infectious"], reverse["infectious"][::-1])


@pytest.mark.parametrize(
    ("name", "values", "cause"), [("tau_t", [1, 1e-9, 2], "stiff"), ("cfr", [0.01, 0.5, 0.02], "cfr")]
)
def test_a_failure_is_named_and_stops_nothing_else(name, values, cause):
    with pytest.warns(UserWarning, match=f"1 of 3 runs failed.*{name}="):
        swept = seirc.sweep(seirc.SEIRC(), grid={name: values}, keep=["deaths"], method="tsit5", **TOWN)
    [failure] = swept.failures
    assert (failure.index, failure.parameters) == ((1,), {name: values[1]})
    assert cause in failure.message
    assert np.isnan(swept["deaths"]).any(axis=1).tolist() == [False, True, False]


def test_only_what_is_kept_is_stored():
    swept = seirc.sweep(seirc.SEIRC(), grid={"R0": [2, 3]}, keep=["infectious"], **TOWN)
    assert swept._output.table.size == 2 * 121
    with pytest.raises(seirc.InputError, match="keep="):
        swept["deaths"]


def test_agent_sweeps_are_ensembles():
    how = {"engine": "agents", "replicates": 3, "seed": 4, **TOWN}
    swept = seirc.sweep(seirc.SEIRC(), grid={"p_c": [0.1, 0.9]}, **how)
    np.testing.assert_array_equal(
        swept["isolated"][1], seirc.simulate(seirc.SEIRC(p_c=0.9), **TOWN, replicates=3, seed=4)["isolated"]
    )
    twins = seirc.sweep(seirc.SEIRC(), grid={"p_c": [0.5, 0.5]}, independent=True, **how)["isolated"]
    assert (twins[0] != twins[1]).any(axis=1).all()
