"""This build against another, taking turns: `python -m benchmarks.releases OTHER_PYTHON [WORD ...]`.

OTHER_PYTHON is an interpreter in which the other build is installed. Words choose among the workloads.
"""

from __future__ import annotations

import functools
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

import seirc

_ROUNDS, _SECONDS_A_TURN = 11, 0.1
_COUNTRY: dict[str, Any] = {"population": 67e6, "initial": {"I": 1000}}


def workloads() -> dict[str, Callable[[], object]]:
    """In names that every release has, and with no import of this folder, which follows the present one."""
    with_agents = [seirc.SEIR(), seirc.SEIRT(), seirc.SEIRC(), seirc.SEIRC(notify="infectees"), seirc.SEIRTTI()]
    alone: dict[str, Any] = {"threads": 1, "progress": False}
    works: dict[str, Callable[[], object]] = {}
    for model in (*with_agents, seirc.SEIRTTI(closure="pairs"), seirc.SEIRCSustained(), seirc.SEIRCCompact()):
        name = "c" if isinstance(model, seirc.SEIRTTI) else "R0"
        grid = {name: getattr(model, name) * np.linspace(0.6, 1.4, 512)}
        works[f"solve {model}"] = functools.partial(seirc.solve, model, **_COUNTRY)
        works[f"sweep {model}"] = functools.partial(
            seirc.sweep, model, grid=grid, keep="infectious", **_COUNTRY, **alone
        )
        works[f"growth {model}"] = functools.partial(seirc.growth_rate, model)
    every = {"grid": {"R0": np.linspace(1.5, 3.5, 512)}, "keep": ["infectious", "deaths", "Rt"]}
    works["sweep of every equation"] = functools.partial(seirc.sweep, seirc.SEIRC(), **every, **_COUNTRY, **alone)
    for notify in ("uniform", "infectees"):
        model = seirc.SEIRC(notify=notify, tau_t=0.01)
        works[f"rapid {model}"] = functools.partial(seirc.solve, model, **_COUNTRY)
    works |= _with_groups_or_strains(alone)
    for model in with_agents:
        simulate = functools.partial(seirc.simulate, model, seed=1, **alone)
        works[f"agents {model}"] = functools.partial(simulate, population=3e6, initial={"I": 30_000})
        works[f"outbreaks {model}"] = functools.partial(simulate, population=1000, initial={"I": 2}, replicates=300)
        works[f"tiny outbreaks {model}"] = functools.partial(simulate, population=100, initial={"I": 2}, replicates=300)
    return works


def _with_groups_or_strains(alone: dict[str, Any]) -> dict[str, Callable[[], object]]:
    random, count = np.random.default_rng(1), 1000
    ages = seirc.Population(random.uniform(1, 5, 16), contacts=random.uniform(0.1, 1, (16, 16)) + 3 * np.eye(16))
    ring = 9 * np.eye(count) + sum(np.roll(np.eye(count), shift, 1) for shift in (1, -1, 32, -32)) / 4
    regions = seirc.Population(random.uniform(0.5, 1.5, count), contacts=ring).scaled(67e6)
    strains = seirc.SEIR().extend(
        stages=["E2", "I2"],
        flows=[seirc.Infection("S", "E2", by={"I2": 0.6}), seirc.Flow("E2", "I2", 0.3), seirc.Flow("I2", "R", 0.25)],
    )
    both: dict[str, Any] = {"population": 67e6, "initial": {"I": 1000, "I2": 10}}
    works: dict[str, Callable[[], object]] = {
        f"solve {model} in 16 groups": functools.partial(
            seirc.solve, model, **_COUNTRY | {"population": ages.scaled(67e6)}
        )
        for model in (seirc.SEIR(), seirc.SEIRC(), seirc.SEIRC(notify="infectees"))
    }
    for label, first in {"all": 1000, "one": [1000] + [0] * (count - 1)}.items():
        works[f"solve 1,000 regions, cases in {label}"] = functools.partial(
            seirc.solve, seirc.SEIR(), population=regions, initial={"I": first}
        )
    works["solve two strains"] = functools.partial(seirc.solve, strains, **both)
    grid = {"R0": np.linspace(1.5, 3.5, 512)}
    works["sweep two strains"] = functools.partial(seirc.sweep, strains, grid=grid, keep="infectious", **both, **alone)
    return works


def serve() -> None:
    """Times each workload that is named on the standard input."""
    warnings.filterwarnings("ignore", "CIS exceeds|.*goes below zero")
    works = workloads()
    for line in sys.stdin:
        work, times = works[line.strip()], [0.0]
        while sum(times) < _SECONDS_A_TURN:
            begun = time.perf_counter()
            work()
            times.append(time.perf_counter() - begun)
        print(statistics.median(times[1:]), flush=True)


def compare(other_python: str, words: list[str]) -> None:
    from .timing import duration, machine, on_one_core, report, table

    rows = []
    with on_one_core(), server(other_python) as other, server(sys.executable) as this:
        for name in (name for name in workloads() if all(word in name for word in words)):
            turns = [[turn(each, name) for each in (other, this)] for _ in range(_ROUNDS)]
            before, now = np.median(turns, axis=0)
            rows.append([name, duration(before), duration(now), f"{now / before:.2f}"])
    report("releases", machine(["numpy"]), table(["work", "the other build", "this one", "ratio"], rows))


def server(python: str) -> subprocess.Popen[str]:
    command = [python, "-m", "benchmarks.releases"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def turn(process: Any, name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


if __name__ == "__main__":
    compare(sys.argv[1], sys.argv[2:]) if sys.argv[1:] else serve()
