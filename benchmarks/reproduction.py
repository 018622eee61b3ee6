"""The time that the reproduction number takes, beside a solve: `python -m benchmarks.reproduction`."""

from __future__ import annotations

import numpy as np

import seirc

from .timing import duration, machine, on_one_core, race, report, table


def row(model: seirc.Model, population: float | seirc.Population, rounds: int) -> list[str]:
    def solve() -> seirc.Result:
        return seirc.solve(model, population=population, initial={"I": 1000})

    calls = {
        "solve": solve,
        "rare": lambda: seirc.reproduction(model, population=population),
        "by day": lambda: solve().reproduction(),
    }
    groups = " in 16 groups" if isinstance(population, seirc.Population) else ""
    return [f"`{model}`{groups}", *map(duration, race(calls, rounds).values())]


if __name__ == "__main__":
    random = np.random.default_rng(1)
    contacts = random.uniform(0.1, 1, (16, 16)) + 3 * np.eye(16)
    groups = seirc.Population(random.uniform(1, 5, 16), contacts=contacts).scaled(67e6)
    models = seirc.SEIR(), seirc.SEIRC(), seirc.SEIRC(notify="infectees")
    with on_one_core():
        rows = [row(model, people, rounds) for people, rounds in ((67e6, 21), (groups, 3)) for model in models]
    header = ["model", "a solve", "`seirc.reproduction`", "a solve and `result.reproduction()`"]
    report("reproduction", machine(["numpy"]), table(header, rows))
