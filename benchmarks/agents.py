"""The agents beside other simulators: `python -m benchmarks.agents`. Add --billion for a billion people.

With --world it runs only eight billion, which takes twenty minutes and 4 GB.
"""

from __future__ import annotations

import argparse
import concurrent.futures
import functools
import multiprocessing
import resource
import time
from collections.abc import Callable
from typing import Any

import seirc

from . import agent_peers as peers
from .timing import duration, installed, machine, race, report, table
from .workloads import crowd

TTI, INFECTEES = seirc.SEIRTTI(), seirc.SEIRC(notify="infectees")


def ours(model: seirc.Model, people: float, infectious: float = 0.01, **options: int) -> Callable[[], object]:
    return functools.partial(seirc.simulate, model, **crowd(people, infectious), **{"seed": 1, "threads": 1} | options)


def beside(calls: dict[str, Callable[[], object]], people: int, rounds: int, base: str) -> str:
    seconds = race(calls, rounds)
    base = base if base in calls else next(iter(calls))
    rows = [[name, duration(time / people), f"{time / seconds[base]:.3g}"] for name, time in seconds.items()]
    return table([f"{people:,} people", "time a person", f"times {base}'s"], rows)


def against_the_floor(people: int = 10**7) -> str:
    calls = {"rebop": peers.rebop(people)} if installed("rebop") else {}
    calls["`SEIR` at rebop's rates"] = ours(peers.FLOOR_MODEL, people, peers.FLOOR_INFECTIOUS)
    calls |= {f"`{model}`": ours(model, people) for model in (TTI, INFECTEES)}
    return beside(calls, people, 5, "rebop")


def against_other_agents(people: int = 10**5) -> str:
    calls = {f"`{TTI}`": ours(TTI, people)}
    calls |= {name: getattr(peers, name)(people) for name in ("epiworldpy", "covasim") if installed(name)}
    return beside(calls, people, 3, f"`{TTI}`")


def against_the_reference(people: int = 10**4) -> str:
    rows = []
    for model in (seirc.SEIR(), seirc.SEIRT(), seirc.SEIRC(), INFECTEES, TTI):
        fast, plain = [], []
        for seed in range(5):
            fast += race({0: ours(model, people, seed=seed)}, rounds=20).values()
            plain += race(
                {0: functools.partial(seirc.reference.simulate, model, **crowd(people), seed=seed)}, 1
            ).values()
        rows.append([f"`{model}`", duration(sum(fast) / 5), duration(sum(plain) / 5), f"{sum(plain) / sum(fast):.0f}"])
    return table([f"{people:,} people", "seirc", "reference", "ratio"], rows)


def time_and_memory(model: seirc.Model, people: float) -> tuple[float, int]:
    """The peak is the process's own, so this runs in a new one. Small runs are repeated, for a steadier time."""
    ours(model, 100)()
    before, repeats = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, max(round(2e7 / people), 1)
    began = time.perf_counter()
    for _ in range(repeats):
        result: Any = ours(model, people)()
        assert sum(result[stage][-1] for stage in "SEIR") == people or model is not TTI
        del result
    return (time.perf_counter() - began) / repeats, 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)


def scaling(crowds: dict[seirc.Model, list[float]]) -> str:
    rows = []
    for model, sizes in crowds.items():
        first = None
        for people in sizes:
            with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
                seconds, peak = pool.submit(time_and_memory, model, people).result()
            first = first or seconds / people
            cost = [
                duration(seconds),
                f"{seconds / people / first:.2f}",
                f"{peak / 1e6:,.0f} MB",
                f"{peak / people:.2f}",
            ]
            rows.append([f"`{model}`", f"{people:,.0f}", *cost])
    return table(["model", "people", "time", "time a person, over the first", "peak memory", "bytes a person"], rows)


def two_threads() -> str:
    seconds = race({threads: ours(TTI, 2.5e5, replicates=16, threads=threads) for threads in (1, 2)}, rounds=31)
    return f"Two threads run 16 replicates of 250,000 people {seconds[1] / seconds[2]:.2f} times as fast as one."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--billion", action="store_true")
    parser.add_argument("--world", action="store_true")
    options = parser.parse_args()
    if options.world:
        report("world", machine(["numpy"]), scaling({TTI: [1e6, 8e9]}))
    else:
        sizes = scaling({TTI: [1e6, 1e7, 1e8] + [1e9] * options.billion, INFECTEES: [1e6, 1e7, 1e8]})
        tables = against_the_floor(), sizes, two_threads(), against_the_reference(), against_other_agents()
        report("agents", machine(["rebop", "epiworldpy", "covasim"]), *tables)
