"""Populations in groups, on one thread: `python -m benchmarks.groups CONTACTS_FOLDER`.

The folder has the UK's files, as docs/performance.md lists them.
"""

from __future__ import annotations

import argparse
import concurrent.futures
import contextlib
import functools
import json
import multiprocessing
import resource
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import seirc

from . import releases
from .timing import duration, machine, on_one_core, race, report, table

UNIFORM, INFECTEES = seirc.SEIRC(), seirc.SEIRC(notify="infectees")
AGENTS = 10**7
SETTINGS = ("home", "school", "work", "community")


def uk_in_bands(folder: Path) -> seirc.Population:
    matrices = {name: folder / "epydemix" / f"contacts_matrix_{name}.csv" for name in SETTINGS}
    return seirc.read_population(folder / "other-layouts" / "uk-population-16.csv", matrices)


def uk_by_year(folder: Path) -> seirc.Population:
    return seirc.read_population(
        folder / "epydemix" / "age_distribution.csv", folder / "epydemix" / "mistry_85_all.csv"
    )


def regions(count: int) -> seirc.Population:
    """Made up: on a grid that wraps round, with a tenth of contacts in the four neighbours."""
    own, side = np.arange(count), round(count**0.5)
    met = np.concatenate([(own + shift) % count for shift in (0, 1, -1, side, -side)])
    contacts = sparse.coo_array((np.repeat([9, 0.25, 0.25, 0.25, 0.25], count), (np.tile(own, 5), met)))
    return seirc.Population(np.random.default_rng(1).uniform(0.5, 1.5, count), contacts=contacts).scaled(67e6)


def solving(model: seirc.Model, population: Any, **options: Any) -> Callable[[], seirc.Result]:
    return functools.partial(seirc.solve, model, population=population, initial={"I": 1000}, **options)


def simulating(model: seirc.Model, population: Any, **options: Any) -> Callable[[], seirc.Result]:
    people = population if population == AGENTS else population.scaled(AGENTS)
    setting = {"population": people, "initial": {"I": AGENTS // 100}, "seed": 1, "progress": False}
    return functools.partial(seirc.simulate, model, **setting, **options)


def against_peers(uk: seirc.Population, pythons: list[str]) -> str:
    """Each peer has its loosest tolerance whose error is no larger than ours."""
    model = seirc.SEIR()

    def states(result: seirc.Result) -> np.ndarray:
        return np.transpose([result.by_group(stage) for stage in "SEIR"], (2, 0, 1))

    exact = states(seirc.reference.solve(model, population=uk, initial={"I": 1000}, rtol=1e-13, atol=1e-9))
    rates = uk.matrix / np.abs(np.linalg.eigvals(uk.matrix)).max() * model.R0 / model.tau_inf
    problem = [exact[0].tolist(), rates.tolist(), model.tau_inc, model.tau_inf]
    ours = solving(model, uk)
    rows = {"seirc": ("default", np.abs(states(ours()) - exact).max() / uk.total)}
    turns: dict[str, Callable[[], float]] = {"seirc": lambda: race({0: ours}, 1)[0]}
    with on_one_core(), contextlib.ExitStack() as stack:
        for python in (sys.executable, *pythons):
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            server: Any = stack.enter_context(subprocess.Popen([python, "-m", "benchmarks.group_peers"], **pipes))
            for peer in (peer for peer in json.loads(server.stdout.readline()) if peer not in rows):
                for tolerance in 10.0 ** -np.arange(3, 12):
                    error = (
                        np.abs(_ask(server, peer=peer, problem=problem, tolerance=tolerance) - exact).max() / uk.total
                    )
                    if error <= rows["seirc"][1]:
                        break
                rows[peer] = ("daily steps" if peer == "memilio" and tolerance > 1e-8 else f"{tolerance:g}", error)
                turns[peer] = functools.partial(_ask, server, peer=peer)
        rounds = [{name: [turn() for _ in range(40)] for name, turn in turns.items()} for _ in range(15)]
    seconds = {name: statistics.median(time for each in rounds for time in each[name]) for name in turns}
    return table(
        ["SEIR in 16 groups", "tolerance", "error / N", "time", "times seirc's"],
        [
            [name, tolerance, f"{error:.0e}", duration(seconds[name]), f"{seconds[name] / seconds['seirc']:.3g}"]
            for name, (tolerance, error) in rows.items()
        ],
    )


def _ask(server: Any, **request: Any) -> Any:
    print(json.dumps(request), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def against_one_group(uk: seirc.Population, other_python: str | None) -> str:
    rows = []
    for model, rounds, repeats in ((UNIFORM, 30, 10), (INFECTEES, 9, 1)):
        one, many = race({0: solving(model, uk.total), 1: solving(model, uk)}, rounds, repeats).values()
        rows.append([f"`{model}`, one solve", duration(one), duration(many), f"{many / one:.3g}"])
    by_age = UNIFORM.replace(cfr=np.geomspace(1e-4, 0.04, 16), p_t_i=np.linspace(0.1, 0.4, 16))
    one, many = race({0: solving(UNIFORM, uk.total), 1: solving(by_age, uk)}, 30, 10).values()
    rows.insert(1, ["the same, with `cfr` and `p_t_i` by age", duration(one), duration(many), f"{many / one:.3g}"])
    if other_python:
        with on_one_core(), releases.server(other_python) as other:
            name, solve = f"solve {INFECTEES}", solving(INFECTEES, uk)
            one, many = np.median([[releases.turn(other, name), race({0: solve}, 1)[0]] for _ in range(9)], axis=0)
        rows.append(["the same, against the other build", duration(one), duration(many), f"{many / one:.3g}"])
    for model in (UNIFORM, INFECTEES):
        one, many = race({0: simulating(model, AGENTS), 1: simulating(model, uk)}, 9).values()
        rows.append([f"`{model}`, 10,000,000 agents", duration(one), duration(many), f"{many / one:.3g}"])
    return table(["work", "one group", "16 groups", "ratio"], rows)


def peak_memory(population: seirc.Population) -> float:
    """The peak is the process's own, so this runs in a new one."""
    seirc.simulate(INFECTEES, population=population.scaled(100), initial={"I": 1}, days=1)
    run, before = simulating(INFECTEES, population), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    run()
    return 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / AGENTS


def memory(uk: seirc.Population) -> str:
    with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return f"In 16 groups `{INFECTEES}` peaks at {pool.submit(peak_memory, uk).result():.2f} bytes a person."


def growth_of_equations(populations: dict[str, seirc.Population]) -> str:
    """The size of a problem is its states and its matrix's entries. Its steps depend on the epidemic."""
    rows = []
    for model in (seirc.SEIR(), UNIFORM):
        calls = {name: solving(model, population) for name, population in populations.items()}
        first = None
        for name, seconds in race(calls, 3, 5).items():
            population, stats = populations[name], calls[name]().stats
            size = len(model._compartments()) * len(population.groups) + len(population.matrix.nonzero()[0])
            each = seconds / size / (stats.evaluations if stats else np.nan)
            first = first or each
            rows.append([f"`{model}`", name, f"{size:,}", duration(seconds), duration(each), f"{each / first:.2f}"])
    return table(["model", "groups", "size", "a solve", "an evaluation, over the size", "over the first"], rows)


def growth_of_agents(populations: dict[str, seirc.Population]) -> str:
    """Events are reckoned from the totals: four for a case, and two for a test, a quarantine or a trace."""

    def events(result: seirc.Result) -> int:
        return 4 * result["infections"][-1] + 2 * sum(result[name][-1] for name in ("tests", "quarantines", "traces"))

    calls = {name: simulating(INFECTEES, population) for name, population in populations.items()}
    each = {name: seconds / events(calls[name]()) for name, seconds in race(calls, 3).items()}
    first = next(iter(each.values()))
    rows = [[name, duration(seconds), f"{seconds / first:.2f}"] for name, seconds in each.items()]
    return table([f"`{INFECTEES}`, 10,000,000 agents", "an event", "over the first"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peers-in", metavar="PYTHON", nargs="*", default=[], help="further interpreters with peers")
    parser.add_argument("--other-build", metavar="PYTHON", help="an interpreter with another build of seirc")
    options = parser.parse_args()
    bands = uk_in_bands(options.folder)
    many = {"16 ages": bands, "85 ages": uk_by_year(options.folder), "1,000 regions": regions(1000)}
    report(
        "groups",
        machine(["numpy", "heyoka"]),
        against_peers(bands, options.peers_in),
        against_one_group(bands, options.other_build),
        memory(bands),
        growth_of_equations(many | {"3,000 regions": regions(3000)}),
        growth_of_agents(many),
    )
