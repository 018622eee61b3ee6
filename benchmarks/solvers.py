"""seirc's solver beside others: `python -m benchmarks.solvers`. Writes a table and a work-precision plot."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from typing import Any
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np

import seirc

from . import solver_peers as peers
from .timing import OUTPUT, duration, installed, machine, race, report, table
from .workloads import COUNTRY, MODEL, NAMES, PEOPLE, R0_VALUES, compartments, exact

TOLERANCES = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10]
ALLOWED_ERROR = 1e-7
RAPID = MODEL.replace(tau_t=0.01)
Curves = dict[str, list[tuple[float, float, float]]]  # tolerance, error, seconds


def solvers() -> dict[str, Callable[[float], peers.Solve]]:
    found = {"seirc": peers.ours, "NumPy reference": peers.numpy_reference}
    found |= {f"SciPy {method}": peers.scipy_method(method) for method in ("RK45", "DOP853", "LSODA")}
    optional = {"CyRK": peers.cyrk, "diffrax": peers.diffrax, "heyoka": peers.heyoka}
    return found | {name: solver for name, solver in optional.items() if installed(name)}


def stiff_solvers() -> dict[str, Callable[[float], peers.Solve]]:
    found: dict[str, Callable[[float], peers.Solve]] = {
        "seirc": functools.partial(peers.ours, model=RAPID),
        "seirc, explicit": functools.partial(peers.ours, model=RAPID, method="tsit5"),
    }
    found |= {f"SciPy {method}": peers.scipy_method(method, RAPID) for method in ("LSODA", "Radau")}
    return found | ({"heyoka": functools.partial(peers.heyoka, model=RAPID)} if installed("heyoka") else {})


def one_solve(model: seirc.Model, named: dict[str, Callable[[float], peers.Solve]]) -> tuple[str, Curves]:
    truth = exact(model)

    def error(solve: peers.Solve) -> float:
        found: Any = solve()
        return np.abs((compartments(found) if isinstance(found, seirc.Result) else found) - truth).max() / PEOPLE

    calls: dict[Any, peers.Solve] = {(name, tol): solver(tol) for name, solver in named.items() for tol in TOLERANCES}
    calls["default"] = functools.partial(seirc.solve, model, **COUNTRY)
    errors = {key: error(call) for key, call in calls.items()}
    first = race(calls, rounds=3, repeats=5)
    curves = {name: [(tol, errors[name, tol], first[name, tol]) for tol in TOLERANCES] for name in named}

    # Each peer's quickest setting that is accurate enough goes on to a longer race.
    good = ([(name, tol) for tol in TOLERANCES if errors[name, tol] <= ALLOWED_ERROR] for name in list(named)[1:])
    best = [min(keys, key=first.__getitem__) for keys in good]
    seconds = race({key: calls[key] for key in ("default", *best[::-1])}, rounds=25, repeats=9)
    rows = [["seirc", "default", f"{errors['default']:.0e}", duration(seconds["default"]), "1"]]
    for key in best:
        ratio = f"{seconds[key] / seconds['default']:.3g}"
        rows.append([key[0], f"{key[1]:.0e}", f"{errors[key]:.0e}", duration(seconds[key]), ratio])
    return table([f"`{model}`", "tolerance", "error / N", "time", "times seirc's"], rows), curves


def instruction_sets() -> str:
    """Both forms of SEIR-C, with and without a rapid test."""
    rows = []
    for isa in seirc.instruction_sets():
        rows.append([isa])
        with mock.patch.dict(os.environ, SEIRC_ISA=isa):
            for notify in ("uniform", "infectees"):
                calls = {
                    str(model): functools.partial(seirc.solve, model.replace(notify=notify), **COUNTRY)
                    for model in (MODEL, RAPID)
                }
                usual, rapid = race(calls, rounds=40, repeats=9).values()
                rows[-1] += [duration(usual), duration(rapid), f"{rapid / usual:.1f}"]
    return table(["instructions", "`SEIRC()`", "rapid", "ratio", "infectees", "rapid", "ratio"], rows)


def sweeps() -> str:
    def ours(
        values: np.ndarray = R0_VALUES,
        threads: int = 1,
        keep: tuple[str, ...] = ("infectious",),
        model: seirc.Model = MODEL,
    ) -> peers.Solve:
        return lambda: seirc.sweep(model, grid={"R0": values}, keep=keep, threads=threads, **COUNTRY)

    few = R0_VALUES[::16]
    many = np.linspace(R0_VALUES[0], R0_VALUES[-1], 10 * len(R0_VALUES))
    calls = {
        "seirc": ours(),
        "seirc, keeping deaths and Rt too": ours(keep=("infectious", "deaths", "Rt")),
        'seirc, `notify="infectees"`': ours(few, model=MODEL.replace(notify="infectees")),
        "seirc, two threads": ours(threads=2),
        "seirc, ten times the scenarios": ours(many),
    }
    if installed("heyoka"):
        calls |= {f"heyoka, batches of {lanes}, no output": peers.heyoka_batch(R0_VALUES, lanes) for lanes in (4, 8)}
        kept = [
            [index for index, name in enumerate(NAMES) if name.split("_")[0] in stages]
            for stages in (("I", "Ia"), ("D",))
        ]
        calls["heyoka, batches of 8, keeping infectious and deaths"] = peers.heyoka_batch(R0_VALUES, 8, kept=kept)
    seconds = race(calls, rounds=15)
    seconds['seirc, `notify="infectees"`'] *= 16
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


def draw(panels: dict[str, Curves]) -> None:
    figure, axes = plt.subplots(1, len(panels), figsize=(10, 4.6), layout="constrained", sharey=True)
    lines: dict[str, Any] = {}
    for ax, (title, curves) in zip(axes, panels.items(), strict=True):
        for name, points in curves.items():
            _, errors, seconds = np.transpose(points)
            colour = lines[name].get_color() if name in lines else f"C{len(lines)}"
            width = 2.5 if name == "seirc" else 1.2
            [lines[name]] = ax.loglog(errors, 1e3 * seconds, "o-", color=colour, markersize=4, linewidth=width)
        ax.axvline(ALLOWED_ERROR, color="0.7", linestyle="--", linewidth=0.8)
        ax.set(title=title, xlabel="largest error, as a share of the population")
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set(ylabel="milliseconds a solve")
    figure.legend(lines.values(), lines, loc="outside right center", frameon=False)
    figure.savefig(OUTPUT / "work-precision.png", dpi=100)


if __name__ == "__main__":
    usual, usual_curves = one_solve(MODEL, solvers())
    stiff, stiff_curves = one_solve(RAPID, stiff_solvers())
    versions = machine(["numpy", "scipy", "CyRK", "diffrax", "heyoka"])
    report("solvers", versions, usual, stiff, instruction_sets(), sweeps())
    draw({"The default rates": usual_curves, "A test that takes 15 minutes": stiff_curves})
