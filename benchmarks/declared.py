"""Declared models against shipped ones, on one thread: `python -m benchmarks.declared`."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

import seirc

from .timing import duration, machine, race, report, table
from .workloads import COUNTRY, PEOPLE, R0_VALUES, crowd
from .written_out import start, written_out

AGENTS = 1e7
ALONE: dict[str, Any] = {"threads": 1, "progress": False}


def against_shipped(notify: str) -> list[list[str]]:
    shipped, own = seirc.SEIRC(notify=notify), written_out(notify)
    values = R0_VALUES if notify == "uniform" else R0_VALUES[::16]
    sweep = functools.partial(seirc.sweep, grid={"R0": values}, keep=["infectious"], **ALONE)
    works: dict[str, tuple[Callable[..., object], dict[str, Any], int, int]] = {
        "one solve": (seirc.solve, COUNTRY, 30, 10),
        f"a sweep of {len(values):,}": (sweep, COUNTRY, 7, 1),
        "agents, 10 million": (functools.partial(seirc.simulate, seed=1, **ALONE), crowd(AGENTS), 5, 1),
    }
    rows = []
    for label, (run, setting, rounds, repeats) in works.items():
        placed = setting | {"initial": start(setting["population"], setting["initial"]["I"])}
        calls = {"shipped": functools.partial(run, shipped, **setting), "own": functools.partial(run, own, **placed)}
        seconds = race(calls, rounds, repeats)
        rows.append(
            [f"{notify}: {label}", *map(duration, seconds.values()), f"{seconds['own'] / seconds['shipped']:.2f}"]
        )
    return rows


def first_solve(notify: str) -> list[str]:
    """Each round declares the model anew, so nothing but the parsed text of its rates is at hand."""
    numbers, setting = itertools.count(), COUNTRY | {"initial": start(PEOPLE, 1000)}
    calls = {notify: lambda: seirc.solve(written_out(notify, f"Model{next(numbers)}"), **setting)}
    return [notify, duration(race(calls, 1)[notify]), duration(race(calls, 15)[notify])]


def chain(layers: int) -> seirc.Model:
    """Ten states a layer, and people drift from each layer to the next."""
    names = [f"place{number}" for number in range(layers)]
    flows = [seirc.Infection("S", "E", {"I": 0.5}), seirc.Flow("E", "I", 0.25), seirc.Flow("I", "R", 0.2)]
    flows += [seirc.Flow(*pair, 0.01) for pair in itertools.pairwise(names)]
    return seirc.define("Chain", stages=list("SEIR"), layers=names, flows=flows, shapes={"E": 4, "I": 4})


def evaluations() -> list[list[str]]:
    """Within solves, so that the time of a call from Python does not flatter the ratio."""
    calls, counts = {}, {}
    for states in (100, 1000, 10_000):
        setting: dict[str, Any] = {"population": PEOPLE, "initial": {"I": 1000}, "days": 365, "step": 365}
        calls[states] = functools.partial(seirc.solve, chain(states // 10), **setting)
        stats = calls[states]().stats
        counts[states] = stats.evaluations if stats else np.nan
    each = {states: seconds / counts[states] for states, seconds in race(calls, 15).items()}
    return [
        [f"{states:,}", duration(seconds), f"{seconds / each[states // 10]:.1f}" if states // 10 in each else ""]
        for states, seconds in each.items()
    ]


if __name__ == "__main__":
    forms = ("uniform", "infectees")
    report(
        "declared",
        machine(["numpy"]),
        table(["notify", "declaring and the first solve, in a new process", "again"], list(map(first_solve, forms))),
        table(["work", "shipped", "written out", "ratio"], [row for form in forms for row in against_shipped(form)]),
        table(["states", "an evaluation", "over a tenth of the states"], evaluations()),
    )
