import numpy as np
import pytest
from support import every_model, transmission_parameter

import seirc


@pytest.mark.parametrize("R0", [0.3, 1, 2.5, 12])
def test_seir_grows_at_the_root_of_its_characteristic_equation(R0):
    assert seirc.growth_rate(seirc.SEIR(R0=R0)) == pytest.approx(np.roots([20, 9, 1 - R0]).max(), abs=1e-8)


@every_model
def test_growth_is_what_a_small_outbreak_shows(model):
    new = seirc.solve(model, population=1e12, initial={"I": 1e-8}, days=200, rtol=1e-10, atol=1e-20).daily("infections")
    assert seirc.growth_rate(model) == pytest.approx(np.log(new[-1] / new[-2]), abs=1e-5)


@every_model
def test_growth_changes_sign_at_the_critical_value(model):
    name = transmission_parameter(model)
    value = seirc.critical(model, name)
    assert (
        seirc.growth_rate(model.replace(**{name: 0.999 * value}))
        < 0
        < seirc.growth_rate(model.replace(**{name: 1.001 * value}))
    )


@pytest.mark.parametrize("closure", ["memory", "pairs"])
@pytest.mark.parametrize("gamma", [1 / 7, 0])
def test_critical_testing_without_tracing(closure, gamma):
    assert seirc.critical(seirc.SEIRTTI(eta=0, gamma=gamma, closure=closure), "theta") == pytest.approx(
        0.429 - gamma, rel=1e-7
    )


@pytest.mark.parametrize(("tau_iso", "drift"), [(14, 1e-3), (1e9, 1e-8)])
def test_only_real_tracing_slows_a_rare_infection(tau_iso, drift):
    """Under "uniform" a trace is left: a participant's isolation starts to run out only after the day of notifying."""
    uniform, infectees = (
        [seirc.growth_rate(seirc.SEIRC(p_t=0, p_c=p_c, tau_iso=tau_iso, notify=notify)) for p_c in (0, 0.3, 0.6, 1)]
        for notify in ("uniform", "infectees")
    )
    assert np.ptp(uniform) < drift
    assert (np.diff(infectees) < -1e-3).all()


def test_no_value_controls_it():
    with pytest.raises(seirc.InputError, match="No value of p_c from 0 to 1 controls the epidemic"):
        seirc.critical(seirc.SEIRC(), "p_c")
