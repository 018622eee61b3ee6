"""Households and networks: `python -m benchmarks.networks`."""

from __future__ import annotations

import concurrent.futures
import functools
import multiprocessing
import resource
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

import seirc

from . import agent_peers as peers
from .timing import duration, installed, machine, on_one_core, race, report, table

UK_HOUSEHOLDS = {1: 7452, 2: 9936, 3: 4416, 4: 4140, 5: 1104, 6: 552}  # thousands; ONS, as OpenABM-Covid19 quotes them
HOMES = seirc.Network.households(UK_HOUSEHOLDS, share=0.3, traced=0.9)
TRACING = seirc.SEIRC(notify="infectees", R0=3)
SIR = seirc.define(
    "SIR",
    stages=["S", "I", "R"],
    parameters={"beta": 0.5},
    flows=[seirc.Infection("S", "I", by={"I": "beta"}), seirc.Flow("I", "R", 1 / 6)],
)
EDGE_RATE, FIRST_CASES = 0.05, 100


def random_graph(people: int, edges: int) -> np.ndarray:
    """Uniformly, with no loops or repeats, and in no order."""
    random = np.random.default_rng(1)
    ends = np.sort(random.integers(people, size=(edges + edges // 100 + 100, 2)), axis=1)
    distinct = np.unique(ends[ends[:, 0] < ends[:, 1]] @ [people, 1])
    return np.column_stack(np.divmod(random.permutation(distinct)[:edges], people))


def sir_on(edges: np.ndarray, people: int) -> Callable[[], float]:
    """Gives the attack rate."""
    population = seirc.Population([people], networks={"graph": seirc.Network(edges, share=1)})
    model = SIR.replace(beta=EDGE_RATE * 2 * len(edges) / people)
    run = functools.partial(seirc.simulate, model, population=population, initial={"I": FIRST_CASES}, seed=1, threads=1)
    return lambda: run()["R"][-1] / people


def eon(edges: np.ndarray, people: int) -> Callable[[], float]:
    import EoN
    import networkx as nx

    graph = nx.empty_graph(people)
    graph.add_edges_from(edges.tolist())
    return lambda: EoN.fast_SIR(graph, EDGE_RATE, 1 / 6, initial_infecteds=range(FIRST_CASES))[3][-1] / people


def on_a_random_graph(people: int = 10**5) -> str:
    edges = random_graph(people, 5 * people)
    star = np.column_stack([np.full(people, people), np.arange(people)])
    calls = {
        "seirc": sir_on(edges, people),
        "seirc, with a hub who knows everyone": sir_on(np.r_[edges, star], people + 1),
    }
    calls |= {"EoN": eon(edges, people)} if installed("EoN") else {}
    attack_rates = {name: call() for name, call in calls.items()}
    seconds = race(calls, rounds=7, repeats=3)
    rows = [
        [name, f"{attack_rates[name]:.3f}", duration(own), f"{own / seconds['seirc']:.3g}"]
        for name, own in seconds.items()
    ]
    return table([f"SIR, {people:,} people", "attack rate", "time", "times seirc's"], rows)


def in_a_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """Whose peak of memory is its own."""
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(function, *arguments).result()


def run_in_homes(people: int, in_homes: bool, model: seirc.Model = TRACING, first: int = 0) -> tuple[float, int, int]:
    """Seconds, the peak of memory and infections. Making the households is counted."""

    def run(count: int, cases: int) -> seirc.Result:
        population = seirc.Population([count], networks={"home": HOMES}) if in_homes else count
        return seirc.simulate(model, population=population, initial={"I": cases}, seed=1, threads=1)

    run(100, 1)
    before, began = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    infections = run(people, first or people // 100)["infections"][-1]
    return time.perf_counter() - began, 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before), infections


def in_households() -> str:
    rows = []
    for people, rounds in ((10**7, 5), (67 * 10**6, 3)):
        turns = [
            [in_a_new_process(run_in_homes, people, in_homes) for in_homes in (False, True)] for _ in range(rounds)
        ]
        (mixed, _, _), (seconds, peak, _) = np.median(turns, axis=0)
        rows.append(
            [f"{people:,}", duration(mixed), duration(seconds), f"{seconds / mixed:.2f}", f"{peak / people:.1f}"]
        )
    seconds, peak, infections = in_a_new_process(run_in_homes, 67 * 10**6, True, seirc.SEIR(R0=0.9), 1000)
    return (
        table(["people", "well mixed", "in households", "ratio", "bytes a person"], rows)
        + f"\n\n{infections:,} infections among 67 million people take {duration(seconds)} and {peak / 1e6:.1f} MB."
    )


def build(people: int) -> tuple[float, int]:
    """Seconds until it can run, and the bytes that it then holds beside the array."""
    edges = random_graph(people, 5 * people)

    def built() -> seirc.Population:
        population = seirc.Population([people], networks={"graph": seirc.Network(edges, share=1)})
        seirc.simulate(SIR, population=population, initial={}, days=0)
        return population

    sir_on(random_graph(100, 200), 100)()
    seconds = race({0: built}, rounds=3)[0]
    tracemalloc.start()  # the core keeps no copy of a network without weights
    population = built()
    held = tracemalloc.get_traced_memory()[0]
    del population
    return seconds, held


def building() -> str:
    rows = []
    for people in (10**5, 10**6, 10**7):
        (seconds, held), edges = in_a_new_process(build, people), 5 * people
        rows.append([f"{edges:,}", duration(seconds), duration(seconds / edges), f"{held / edges:.1f}"])
    return table(["edges", "time to build", "time an edge", "bytes an edge"], rows)


def beside_covasim(people: int = 10**5) -> str:
    calls: dict[str, Callable[[], object]] = {"seirc": functools.partial(run_in_homes, people, True)}
    calls |= {"Covasim": peers.covasim(people, "hybrid")} if installed("covasim") else {}
    seconds = race(calls, rounds=3)
    rows = [[name, duration(own), f"{own / seconds['seirc']:.3g}"] for name, own in seconds.items()]
    return table([f"{people:,} people in households", "time", "times seirc's"], rows)


if __name__ == "__main__":
    with on_one_core():
        report(
            "networks", machine(["EoN", "covasim"]), in_households(), building(), on_a_random_graph(), beside_covasim()
        )
