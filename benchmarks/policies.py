"""`cheapest` against a dense grid, on random questions; what pairing gains; and what each kind of change costs."""

import argparse
import functools
import time
from typing import Any

import numpy as np

import seirc
from seirc import At, Follow, When

from .timing import on_one_core, race

SETTING: dict[str, Any] = {"population": 67e6, "initial": {"I": 1000}}
GRID_POINTS = 40_000
_RANGES = {
    "p_t_i": (0, 2),
    "p_t": (0, 0.1),
    "p_c": (0, 1),
    "tau_iso": (3, 21),
    "lockdown.d_q": (0.2, 1),
    "lockdown.time": (0, 150),
    "lifting.time": (60, 365),
    "brake.rises_above": (500, 30_000),
}


def question(random: np.random.Generator, names: int) -> dict[str, Any]:
    policy = [At(40, name="lockdown", d_q=random.uniform(0.4, 0.8)), At(250, name="lifting", d_q=1)]
    chosen = random.choice(list(_RANGES), names, replace=False).tolist()
    brakes = [When("hospitalized", rises_above=5000, name="brake", p_t_i=2)] * ("brake.rises_above" in chosen)
    prices = {"tests": 30.0, "isolation_days": 80.0, "deaths": 1e5, "distancing_days": 3e8}
    return {
        "model": seirc.SEIRC(R0=random.uniform(1.8, 3), notify=random.choice(["uniform", "infectees"]).item()),
        "ranges": {name: _RANGES[name] for name in chosen},
        "prices": {name: price * 10 ** random.uniform(-1, 1) for name, price in prices.items()},
        "interventions": [*policy, *brakes],
    }


def on_a_grid(asked: dict[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    """The cost and the peak in hospital, worked out here from a plain sweep."""
    each = round(GRID_POINTS ** (1 / len(asked["ranges"])))
    grid = {name: np.linspace(*ends, each) for name, ends in asked["ranges"].items()}
    keep = ["tests", "isolated", "deaths", "hospitalized"]
    swept = seirc.sweep(asked["model"], grid=grid, keep=keep, interventions=asked["interventions"], **SETTING)
    values = dict(zip(grid, np.meshgrid(*grid.values(), indexing="ij"), strict=True))
    first, last = values.get("lockdown.time", 40), values.get("lifting.time", 250)
    depth = 1 - values.get("lockdown.d_q", asked["interventions"][0].changes["d_q"])
    amounts = swept.summary() | {"distancing_days": depth * (np.where(first <= last, last, 365) - first)}
    return sum(price * amounts[name] for name, price in asked["prices"].items()), amounts["peak_hospitalized"]


def against_grids(count: int, seed: int) -> None:
    random, rows = np.random.default_rng(seed), []
    print(f"{'names':>5}{'over the grid':>15}{'solves':>9}{'seconds':>9}{'of the grid':>13}")
    for number in range(count):
        asked = question(random, 1 + number % 4)
        began = time.perf_counter()
        costs, peaks = on_a_grid(asked)
        middle, limit = time.perf_counter(), np.quantile(peaks, random.uniform(0.02, 0.7)) * 1.001
        found = seirc.cheapest(**asked, at_most={"peak_hospitalized": limit}, seed=number, **SETTING)
        row = (
            found.cost / costs[peaks <= limit].min(),
            len(found.trials()),
            time.perf_counter() - middle,
            middle - began,
        )
        print("{:5}{:15.7f}{:9,}{:9.2f}{:13.2f}".format(len(asked["ranges"]), *row), *asked["ranges"], flush=True)
        rows.append(row)
    (worst, *_), (_, solves, ours, grids) = np.max(rows, axis=0), np.median(rows, axis=0)
    print(f"At most {worst:.7f} of the grid's best; medians {solves:,.0f} solves, {ours:.2f} s and {grids:.2f} s.")


def kinds_of_change() -> None:
    """Each changes the epidemic too little to matter, so the times differ only by the kind."""
    kinds: dict[str, list[Any]] = {
        "one At": [At(40, d_q=0.999)],
        "a fade of 14 days": [At(40, over=14, d_q=0.999)],
        "a daily table": [Follow("d_q", np.linspace(1, 0.999, 365))],
        "10 imports a day": [At(0, import_rate=10)],
        "1,000 imports a day": [At(0, import_rate=1000)],
    }
    model, people = seirc.SEIRC(), {"population": 2e6, "initial": {"I": 20_000}}
    calls: dict[str, Any] = {"solve": seirc.solve, "simulate": functools.partial(seirc.simulate, seed=1)}
    for engine, call in calls.items():
        runs = {name: functools.partial(call, model, **people, interventions=own) for name, own in kinds.items()}
        with on_one_core():
            times = race(runs, 300 if engine == "solve" else 7)
        print(engine, ", ".join(f"{name}: {each / times['one At']:.2f}" for name, each in times.items()))


def pairing() -> None:
    model, setting = seirc.SEIRTTI(), {"population": 100_000, "initial": {"I": 5}, "days": 60}
    policies = {"nothing": [], "more tests": [At(45, theta=0.3)]}
    runs: dict[str, Any] = {"replicates": 400, "seed": 1, **setting}
    together = seirc.compare_policies(model, policies, engine="agents", **runs)
    apart = {name: seirc.simulate(model, interventions=own, **runs) for name, own in policies.items()}
    spreads = [
        np.std(each["more tests"]["infections"][:, -1] - each["nothing"]["infections"][:, -1])
        for each in (together, apart)
    ]  # type: ignore[index]
    print(
        "The deviation of a difference in infections: {:,.0f} paired, and {:,.0f} from separate calls.".format(*spreads)
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--questions", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    kinds_of_change()
    pairing()
    against_grids(options.questions, options.seed)
