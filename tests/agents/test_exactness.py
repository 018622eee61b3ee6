"""The fast engine against one that plays and stores every contact, where people run into each other all the time."""

import numpy as np
import pytest
from scipy.optimize import brentq
from support import assert_same_law, assert_same_line_lists

import seirc
from seirc import At, When

TTI = seirc.SEIRTTI(beta=0.15, c=14, alpha=1.5, gamma=0.4, theta=0.6, kappa=1.2, eta=0.6, chi=1.5, ifr=0.3)
QUICK = {"R0": 5, "tau_inc": 0.7, "tau_inf": 1.5, "tau_a": 1, "tau_mild": 1, "tau_h": 0.6, "tau_sev": 1, "tau_d": 0.7}
TESTED = {"p_m": 0.5, "cfr": 0.15, "tau_t": 0.3, "f_pos": 0.1, "p_t": 0.3, "p_t_i": 1.5, "tau_iso": 1.2, "d_r": 0.3}
SEIRC = seirc.SEIRC(**QUICK, **TESTED, p_c=0.7, R_c=9, p_t_c=0.5)
INFECTEES = SEIRC.replace(notify="infectees", R_c=5, R0=6, f_pos=0.01, p_t_c=0.1)

CASES = {
    "SEIR": (seirc.SEIR(R0=4, tau_inc=0.5, tau_inf=1), 30, [At(1.3, R0=1)]),
    "SEIRT": (seirc.SEIRT(**QUICK, **TESTED), 30, []),
    "uniform": (SEIRC, 30, []),
    "uniform, p_c changes": (SEIRC, 20, [At(0.7, p_c=1), At(1.6, p_c=0.3)]),
    "those who wait are half free": (SEIRC.replace(wait_isolation=0.5, tau_t=2, d_r=0, p_t=2), 20, []),
    "infectees": (INFECTEES, 30, []),
    "infectees, p_c rises": (
        INFECTEES.replace(p_c=0.05, p_t_i=0.1, p_t=0),
        30,
        [At(1.2, p_c=1, p_t_i=6, p_t=3, R_c=0)],
    ),
    "infectees, p_c falls and rises": (INFECTEES, 20, [At(0.8, p_c=0.1), At(1.4, p_c=0.9)]),
    "TTI": (TTI, 30, []),
    "TTI, five people": (TTI.replace(c=6, beta=0.4, kappa=3), 5, []),
    "TTI, every contact played": (TTI.replace(c=5, beta=1, eta=0.4, kappa=3), 12, []),
    "TTI, c changes": (TTI.replace(theta=0.2), 30, [At(0.8, c=1, theta=1.5), At(2.2, c=20)]),
    "TTI, beta changes": (TTI.replace(beta=0.02), 30, [At(0.7, beta=0.5), At(1.5, beta=0.05)]),
    "TTI, eta changes": (TTI.replace(eta=0), 30, [At(1.1, eta=1), At(2.2, eta=0.2)]),
    "TTI, testing starts": (TTI.replace(theta=0), 30, [At(1.2, theta=1.5, gamma=0.2)]),
    "TTI, thresholds": (TTI, 30, [When("isolated", rises_above=6, c=4), When("isolated", falls_below=4, c=20)]),
}


def setting_of(population, interventions):
    return {
        "population": population,
        "initial": {"I": max(population // 6, 2)},
        "days": 4,
        "interventions": interventions,
    }


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_means_and_variances_in_a_crowd(case):
    model, population, interventions = CASES[case]
    assert_same_law(model, 2500, **setting_of(population, interventions))


@pytest.mark.slow
@pytest.mark.parametrize("case", ["uniform", "infectees", "TTI"])
def test_line_lists_in_a_crowd(case):
    model, population, interventions = CASES[case]
    assert_same_line_lists(model, 1500, **setting_of(population, interventions))


@pytest.mark.parametrize("people", [40, 6000])
def test_people_who_never_meet_move_independently(people):
    """Six thousand are enough for ticks that are sure, and for batches whose times are read only at a stop."""
    runs, left, model = 3000, people // 2, seirc.SEIR(R0=0, tau_inc=1, tau_inf=0.5)
    setting = {"population": people, "initial": {"E": people}, "days": 2, "step": 0.5, "replicates": runs, "seed": 1}
    result = seirc.simulate(model, **setting, interventions=[When("E", falls_below=left + 0.5)])
    exposed = np.exp(-result.t[1:])
    waits = 1 / np.arange(left + 1, people + 1)
    crossings = np.array([events[0].time for events in result.events])
    laws = [(crossings, waits.sum(), (waits**2).sum())]
    for name, chance in {"E": exposed, "I": exposed - exposed**2}.items():
        laws.append((result[name][:, 1:], people * chance, people * chance * (1 - chance)))
    for seen, mean, variance in laws:
        assert (np.abs(seen.mean(axis=0) - mean) < 4 * np.sqrt(variance / runs)).all()
        np.testing.assert_allclose(seen.var(axis=0), variance, rtol=4 * np.sqrt(2 / runs))


def extinction_with_tests(beta_c, gamma, theta):
    """Offspring are geometric, as a case infects until it is tested or removed."""
    return brentq(lambda q: (gamma + theta) / (gamma + theta + beta_c * (1 - q)) - q, 0, 0.99)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "chance"),
    [
        (seirc.SEIR(R0=2), 1 / 2),
        (seirc.SEIRTTI(eta=0), extinction_with_tests(0.429, 1 / 7, 1 / 14)),
        (seirc.SEIRTTI(chi=0, theta=0.15), extinction_with_tests(0.429, 1 / 7, 0.15)),
    ],
    ids=str,
)
@pytest.mark.parametrize("cases", [1, 2])
def test_early_extinction_is_the_branching_process(model, chance, cases):
    enough = When("infections", rises_above=150, **{"R0" if isinstance(model, seirc.SEIR) else "c": 0})
    runs = seirc.simulate(
        model,
        population=1e8,
        initial={"I": cases},
        days=600,
        step=600,
        interventions=[enough],
        replicates=8000,
        seed=cases,
    )
    assert runs.early_extinction(below=150) == pytest.approx(chance**cases, abs=4 * 0.5 / np.sqrt(8000))
