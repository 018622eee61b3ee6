"""Other solvers on the one-solve workload. Each is set up for a tolerance, and returns [day, compartment].

Compiling is left out of the timing. Solvers with two tolerances get `atol` = tolerance × 10,000 people, so that
all are asked for the same thing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import seirc

from .workloads import COUNTRY, DAYS, MODEL, NAMES, polynomial, start

Solve = Callable[[], Any]
SMALL_COMPARTMENT = 1e4


def ours(tolerance: float, model: seirc.Model = MODEL, method: str = "auto") -> Solve:
    return lambda: seirc.solve(model, method=method, **COUNTRY, rtol=tolerance, atol=tolerance * SMALL_COMPARTMENT)


def numpy_reference(tolerance: float) -> Solve:
    return lambda: seirc.reference.solve(MODEL, **COUNTRY, rtol=tolerance, atol=tolerance * SMALL_COMPARTMENT)


def scipy_method(method: str, model: seirc.Model = MODEL) -> Callable[[float], Solve]:
    """On seirc's compiled right-hand side, which is faster than any written in NumPy."""
    from scipy.integrate import solve_ivp

    f = seirc.right_hand_side(model, population=COUNTRY["population"], initial=COUNTRY["initial"])
    order = [f.names.index(name) for name in NAMES]

    def at(tolerance: float) -> Solve:
        options = {"t_eval": DAYS, "rtol": tolerance, "atol": tolerance * SMALL_COMPARTMENT}
        return lambda: solve_ivp(f, (0, DAYS[-1]), f.y0, method, **options).y[order].T

    return at


def sparse_terms() -> tuple[np.ndarray, ...]:
    blocks, weights = polynomial()
    block, row, column = blocks.nonzero()
    driver, state = weights.nonzero()
    return block, row, column, blocks[block, row, column], driver + 1, state, weights[driver, state]


def cyrk(tolerance: float) -> Solve:
    """Its compiled solver on a Numba function, so that no step returns to Python."""
    from CyRK import cyjit, nbsolve2_ivp

    block, row, column, rate, driver, state, weight = sparse_terms()
    size, driver_count, y0 = len(NAMES), block.max() + 1, start()

    def slopes(dy: np.ndarray, t: float, y: np.ndarray, args: np.ndarray) -> None:
        for index in range(driver_count):  # these are bare pointers, which take no slices
            args[index] = index == 0
        for term in range(len(weight)):
            args[driver[term]] += weight[term] * y[state[term]]
        for index in range(size):
            dy[index] = 0
        for term in range(len(rate)):
            dy[row[term]] += rate[term] * args[block[term]] * y[column[term]]

    compiled, drivers = cyjit(slopes), np.zeros(driver_count)

    def solve() -> np.ndarray:
        found = nbsolve2_ivp(
            compiled.address,
            (0.0, DAYS[-1]),
            y0,
            t_eval=DAYS,
            args=drivers,
            rtol=tolerance,
            atol=tolerance * SMALL_COMPARTMENT,
        )
        y = found.y.T.copy()
        found.free()
        return y

    return solve


def diffrax(tolerance: float) -> Solve:
    """Tsit5, with the whole solve under jit, in double precision."""
    import diffrax as dx
    import jax

    jax.config.update("jax_enable_x64", True)
    block, row, column, rate, *_ = sparse_terms()
    weights, y0 = polynomial()[1], jax.numpy.asarray(start())

    def slopes(t: float, y: Any, args: None) -> Any:
        drivers = jax.numpy.concatenate([jax.numpy.ones(1), weights @ y])
        return jax.ops.segment_sum(rate * drivers[block] * y[column], row, len(NAMES))

    @jax.jit
    def solve(y: Any) -> Any:
        control = dx.PIDController(rtol=tolerance, atol=tolerance * SMALL_COMPARTMENT, pcoeff=0.4, icoeff=0.3)
        term, saved = dx.ODETerm(slopes), dx.SaveAt(ts=DAYS)
        return dx.diffeqsolve(term, dx.Tsit5(), 0, DAYS[-1], None, y, saveat=saved, stepsize_controller=control).ys

    return lambda: np.asarray(solve(y0))


def dot(factors: np.ndarray, terms: list[Any]) -> Any:
    """For heyoka, with one product for each distinct factor."""
    import heyoka as hy

    groups = {factor: [terms[index] for index in np.flatnonzero(factors == factor)] for factor in factors[factors != 0]}
    return hy.sum([float(factor) * hy.sum(group) for factor, group in groups.items()])


def heyoka_system(sweeping: bool, model: seirc.Model = MODEL) -> list[tuple[Any, Any]]:
    """Each product of a driver and a compartment is one shared expression. In a sweep, R0 is a runtime parameter."""
    import heyoka as hy

    y = hy.make_vars(*NAMES)
    blocks, weights = polynomial(model)
    drivers = [dot(row, y) for row in weights]
    if sweeping:
        at_zero, at_one = (polynomial(model.replace(R0=value))[1] for value in (0, 1))
        drivers = [
            dot(fixed, y) + hy.par[0] * dot(step, y) for fixed, step in zip(at_zero, at_one - at_zero, strict=True)
        ]
    terms = [*y, *(driver * people for driver in drivers for people in y)]
    return [(people, dot(factors, terms)) for people, factors in zip(y, np.hstack(list(blocks)), strict=True)]


def heyoka(tolerance: float, model: seirc.Model = MODEL) -> Solve:
    return heyoka_solve(heyoka_system(False, model), tolerance)


def heyoka_solve(system: list[tuple[Any, Any]], tolerance: float, compact: bool = False) -> Solve:
    """Any states after the compartments start at 0."""
    import heyoka as hy

    y0 = np.pad(start(), (0, len(system) - len(NAMES)))
    integrator = hy.taylor_adaptive(system, y0, tol=tolerance, compact_mode=compact)

    def solve() -> np.ndarray:
        integrator.time = 0
        integrator.state[:] = y0
        return integrator.propagate_grid(DAYS)[-1][:, : len(NAMES)]

    return solve


def heyoka_batch(values: np.ndarray, lanes: int, tolerance: float = 1e-6, kept: list[list[int]] | None = None) -> Solve:
    """Returns each sum of states in `kept`, daily. Without any it keeps nothing but the last batch's final state."""
    import heyoka as hy

    y0 = np.repeat(start()[:, None], lanes, axis=1)
    integrator = hy.taylor_adaptive_batch(heyoka_system(sweeping=True), y0, tol=tolerance)

    grid = np.repeat(DAYS[:, None], lanes, axis=1)

    def solve() -> np.ndarray:
        out = np.empty((len(kept or ()), len(values) // lanes, len(DAYS), lanes))
        for index, batch in enumerate(values.reshape(-1, lanes)):
            integrator.set_time(0.0)
            integrator.state[:] = y0
            integrator.pars[0] = batch
            if kept is None:
                integrator.propagate_until(DAYS[-1])
                continue
            daily = integrator.propagate_grid(grid)[-1]
            for row, states in enumerate(kept):
                daily[:, states].sum(axis=1, out=out[row, index])
        return integrator.state if kept is None else out

    return solve
