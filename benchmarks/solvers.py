"""seirc's solver beside others: `python -m benchmarks.solvers`. Writes a table and a work-precision plot."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import seirc

from . import solver_peers as peers
from .timing import OUTPUT, duration, installed, machine, race, report, table
from .workloads import COUNTRY, MODEL, PEOPLE, R0_VALUES, compartments, exact

TOLERANCES = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10]
ALLOWED_ERROR = 1e-7
Curves = dict[str, list[tuple[float, float, float]]]  # tolerance, error, seconds


def solvers() -> dict[str, Callable[[float], peers.Solve]]:
    found = {"seirc": peers.ours, "NumPy reference": peers.numpy_reference}
    found |= {f"SciPy {method}": peers.scipy_method(method) for method in ("RK45", "DOP853", "LSODA")}
    optional = {"CyRK": peers.cyrk, "diffrax": peers.diffrax, "heyoka": peers.heyoka}
    return found | {name: solver for name, solver in optional.items() if installed(name)}


def one_solve() -> tuple[str, Curves]:
    truth = exact()

    def error(solve: peers.Solve) -> float:
        found: Any = solve()
        return np.abs((compartments(found) if isinstance(found, seirc.Result) else found) - truth).max() / PEOPLE

    named = solvers()
    calls: dict[Any, peers.Solve] = {(name, tol): solver(tol) for name, solver in named.items() for tol in TOLERANCES}
    calls["default"] = functools.partial(seirc.solve, MODEL, **COUNTRY)
    calls["infectees"] = functools.partial(seirc.solve, MODEL.replace(notify="infectees"), **COUNTRY)
    errors = {key: error(call) for key, call in calls.items()}
    first = race(calls, rounds=3, repeats=5)
    curves = {name: [(tol, errors[name, tol], first[name, tol]) for tol in TOLERANCES] for name in named}

    # Each peer's quickest setting that is accurate enough goes on to a longer race.
    good = ([(name, tol) for tol in TOLERANCES if errors[name, tol] <= ALLOWED_ERROR] for name in list(named)[1:])
    best = [min(keys, key=first.__getitem__) for keys in good]
    seconds = race({key: calls[key] for key in ("infectees", "default", *best[::-1])}, rounds=40, repeats=9)
    rows = [["seirc", "default", f"{errors['default']:.0e}", duration(seconds["default"]), "1"]]
    for key in best:
        ratio = f"{seconds[key] / seconds['default']:.3g}"
        rows.append([key[0], f"{key[1]:.0e}", f"{errors[key]:.0e}", duration(seconds[key]), ratio])
    links = f'A solve with `notify="infectees"` takes {seconds["infectees"] / seconds["default"]:.1f} times as long.'
    return table(["solver", "tolerance", "error / N", "time", "times seirc's"], rows) + "\n\n" + links, curves


def sweeps() -> str:
    def ours(values: np.ndarray = R0_VALUES, threads: int = 1, keep: tuple[str, ...] = ("infectious",)) -> peers.Solve:
        return lambda: seirc.sweep(MODEL, grid={"R0": values}, keep=keep, threads=threads, **COUNTRY)

    many = np.linspace(R0_VALUES[0], R0_VALUES[-1], 10 * len(R0_VALUES))
    calls = {
        "seirc": ours(),
        "seirc, keeping deaths and Rt too": ours(keep=("infectious", "deaths", "Rt")),
        "seirc, two threads": ours(threads=2),
        "seirc, ten times the scenarios": ours(many),
    }
    if installed("heyoka"):
        calls |= {f"heyoka, batches of {lanes}, no output": peers.heyoka_batch(R0_VALUES, lanes) for lanes in (4, 8)}
    seconds = race(calls, rounds=21)
    seconds["seirc, ten times the scenarios"] /= 10
    rows = [[name, duration(time / len(R0_VALUES)), f"{time / seconds['seirc']:.2f}"] for name, time in seconds.items()]

    swept = ours()()["infectious"]
    tight = {"rtol": 1e-11, "atol": 1e-7}
    checked = range(0, len(R0_VALUES), 273)
    truth = [seirc.reference.solve(MODEL.replace(R0=R0_VALUES[k]), **COUNTRY, **tight)["infectious"] for k in checked]
    worst = (
        f"The largest error, in {len(checked)} scenarios, is {np.abs(swept[checked] - truth).max() / PEOPLE:.0e} of N."
    )
    return table(["sweep", "time a scenario", "times seirc's"], rows) + "\n\n" + worst


def draw(curves: Curves) -> None:
    figure, ax = plt.subplots(figsize=(8, 4.6), layout="constrained")
    for name, points in curves.items():
        _, errors, seconds = np.transpose(points)
        ax.loglog(errors, 1e3 * seconds, "o-", label=name, markersize=4, linewidth=2.5 if name == "seirc" else 1.2)
    ax.axvline(ALLOWED_ERROR, color="0.7", linestyle="--", linewidth=0.8)
    ax.set(xlabel="largest error, as a share of the population", ylabel="milliseconds a solve")
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(OUTPUT / "work-precision.png", dpi=110)


if __name__ == "__main__":
    single, measured = one_solve()
    report("solvers", machine(["numpy", "scipy", "CyRK", "diffrax", "heyoka"]), single, sweeps())
    draw(measured)
