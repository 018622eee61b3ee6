"""Other simulators at the same number of people. None runs seirc's model: see docs/performance.md."""

from __future__ import annotations

from collections.abc import Callable

import seirc

DAYS = 365
FLOOR_MODEL = seirc.SEIR(R0=0.429 * 7, tau_inc=5, tau_inf=7)
FLOOR_INFECTIOUS = 0.001


def rebop(people: int) -> Callable[[], object]:
    """Plain SEIR on counts: no agents, and no tracing."""
    from rebop import Gillespie

    system, infectious = Gillespie(), round(FLOOR_INFECTIOUS * people)
    system.add_reaction(0.429 / people, ["S", "I"], ["E", "I"])
    system.add_reaction(0.2, ["E"], ["I"])
    system.add_reaction(1 / 7, ["I"], ["R"])
    return lambda: system.run({"S": people - infectious, "I": infectious}, tmax=DAYS, nb_steps=DAYS, rng=1)


def epiworldpy(people: int) -> Callable[[], object]:
    """Well-mixed SEIR agents in steps of a day, with no tracing."""
    from epiworldpy.epimodels import ModelSEIRCONN

    def run() -> object:
        model = ModelSEIRCONN("disease", people, 0.01, 13.0, 0.033, 5.0, 1 / 7)
        model.verbose_off()
        return model.run(DAYS, 1)

    return run


def covasim(people: int, population: str = "random") -> Callable[[], object]:
    """A far richer model in steps of a day, on a fixed network, with testing and tracing. "hybrid" has households."""
    import covasim as cv

    def run() -> object:
        policy = [cv.test_prob(symp_prob=1 / 14), cv.contact_tracing(trace_probs=0.5, trace_time=2)]
        size = {"pop_size": people, "pop_infected": people // 100, "pop_type": population, "n_days": DAYS}
        return cv.Sim(**size, interventions=policy, use_waning=False, verbose=0).run()

    return run
