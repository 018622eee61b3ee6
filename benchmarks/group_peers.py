"""Other programs on SEIR in groups. Each is set up for a tolerance, and returns [day, stage, group].

Building and compiling are left out of the timing. This file does not import seirc, so that a peer which needs
another Python can run it there: it then times what its standard input asks for.
"""

from __future__ import annotations

import importlib.util
import json
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Solve = Callable[[], np.ndarray]
DAYS = np.arange(366.0)
SMALL_COMPARTMENT = 1e3  # `atol` is the tolerance times so many people


class Problem(NamedTuple):
    start: np.ndarray  # [stage, group]
    rates: np.ndarray  # the hazard in group i is the sum over j of rates[i, j] × I[j] / N[j]
    tau_inc: float
    tau_inf: float


def heyoka(problem: Problem, tolerance: float) -> Solve:
    import heyoka as hy

    start, rates, tau_inc, tau_inf = problem
    S, E, I, R = ([hy.expression(f"{stage}{group}") for group in range(len(rates))] for stage in "SEIR")
    weights = (rates / start.sum(axis=0)).tolist()
    new = [
        own * hy.sum([w * cases for w, cases in zip(row, I, strict=True)]) for own, row in zip(S, weights, strict=True)
    ]
    onsets, ends = [own * (1 / tau_inc) for own in E], [own * (1 / tau_inf) for own in I]
    slopes = [-np.array(new), np.subtract(new, onsets), np.subtract(onsets, ends), ends]
    system = list(zip([*S, *E, *I, *R], np.concatenate(slopes), strict=True))
    integrator = hy.taylor_adaptive(system, start.ravel(), tol=tolerance)

    def solve() -> np.ndarray:
        integrator.time = 0
        integrator.state[:] = start.ravel()
        return integrator.propagate_grid(DAYS)[-1].reshape(len(DAYS), 4, -1)

    return solve


def memilio(problem: Problem, tolerance: float) -> Solve:
    """It joins its steps by straight lines, so a small error needs a step that ends on each day."""
    import memilio.simulation as mio
    from memilio.simulation import oseir

    start, rates, tau_inc, tau_inf = problem
    model, State = oseir.Model(len(rates)), oseir.InfectionState
    for number in range(len(rates)):
        group, values = mio.AgeGroup(number), model.parameters
        values.TimeExposed[group], values.TimeInfected[group] = tau_inc, tau_inf
        values.TransmissionProbabilityOnContact[group] = 1.0
        for state, people in zip(
            (State.Susceptible, State.Exposed, State.Infected, State.Recovered), start, strict=True
        ):
            model.populations[group, state] = people[number]
    model.parameters.ContactPatterns.cont_freq_mat[0].baseline = rates
    model.parameters.ContactPatterns.cont_freq_mat[0].minimum = 0 * rates
    step = 1.0 if tolerance > 1e-8 else 0.5

    def solve() -> np.ndarray:
        core = mio.RungeKuttaCashKarp54IntegratorCore()
        core.dt_max = step
        core.set_rel_tolerance(1.0)
        core.set_abs_tolerance(SMALL_COMPARTMENT)
        series = oseir.simulate(0, DAYS[-1], step, model, core)
        return series.as_ndarray()[1:, :: round(1 / step)].T.reshape(len(DAYS), -1, 4).swapaxes(1, 2).copy()

    return solve


def summer2(problem: Problem, tolerance: float) -> Solve:
    """Under jit, in double precision."""
    import summer2 as summer

    start, rates, tau_inc, tau_inf = problem
    sizes, groups = start.sum(axis=0), [f"g{number}" for number in range(len(rates))]
    model = summer.CompartmentalModel((0, DAYS[-1]), list("SEIR"), ["I"])
    model.set_initial_population(dict(zip("SEIR", start.sum(axis=1).tolist(), strict=True)))
    model.add_infection_frequency_flow("infection", 1.0, "S", "E")
    model.add_transition_flow("onset", 1 / tau_inc, "E", "I")
    model.add_transition_flow("removal", 1 / tau_inf, "I", "R")
    ages = summer.Stratification("group", groups, list("SEIR"))
    ages.set_population_split(dict(zip(groups, (sizes / sizes.sum()).tolist(), strict=True)))
    ages.set_mixing_matrix(rates)
    model.stratify_with(ages)
    runner = model.get_runner({}, solver_args={"rtol": tolerance, "atol": tolerance * SMALL_COMPARTMENT})

    def solve() -> np.ndarray:
        runner.run({})
        return np.asarray(model.outputs).reshape(len(DAYS), 4, -1)

    return solve


def commol(problem: Problem, tolerance: float) -> Solve:
    import commol as cm

    start, rates, tau_inc, tau_inf = problem
    names = [[f"{stage}{group}" for group in range(len(rates))] for stage in "SEIR"]
    builder = cm.ModelBuilder(name="SEIR")
    for name in np.ravel(names).tolist():
        builder.add_bin(id=name, name=name)
    for (S, E, I, R), row in zip(zip(*names, strict=True), (rates / start.sum(axis=0)).tolist(), strict=True):
        hazard = " + ".join(f"{weight!r} * {cases}" for weight, cases in zip(row, names[2], strict=True))
        for source, target, rate in ((S, E, f"({hazard})"), (E, I, 1 / tau_inc), (I, R, 1 / tau_inf)):
            builder.add_transition(id=f"from_{source}", source=[source], target=[target], rate=f"{rate} * {source}")
    amounts = cm.Aggregate(bin_amounts=dict(zip(np.ravel(names).tolist(), start.ravel().tolist(), strict=True)))
    settings = cm.ODESolver(rtol=tolerance, atol=tolerance * SMALL_COMPARTMENT)
    simulation = cm.Simulation(builder.build(amounts, engine="DifferentialEquations", settings=settings))

    def solve() -> np.ndarray:
        results = simulation.run(num_steps=len(DAYS) - 1)
        return np.array([[results[name] for name in stage] for stage in names]).transpose(2, 0, 1)

    return solve


PEERS = {"heyoka": heyoka, "memilio": memilio, "summer2": summer2, "commol": commol}


def available() -> list[str]:
    return [name for name in PEERS if importlib.util.find_spec(name)]


def serve() -> None:
    """A request with a problem sets a peer up, and gets its result. One without gets the seconds of a solve."""
    solves: dict[str, Solve] = {}
    out, sys.stdout = sys.stdout, sys.stderr
    print(json.dumps(available()), file=out, flush=True)
    for line in sys.stdin:
        request: dict[str, Any] = json.loads(line)
        if "problem" in request:
            problem = Problem(*map(np.array, request["problem"][:2]), *request["problem"][2:])
            solves[request["peer"]] = PEERS[request["peer"]](problem, request["tolerance"])
        began = time.perf_counter()
        states = solves[request["peer"]]()
        seconds = time.perf_counter() - began
        print(json.dumps(states.tolist() if "problem" in request else seconds), file=out, flush=True)


if __name__ == "__main__":
    serve()
