"""How long a fit takes, and how often its intervals hold the truth: `python -m benchmarks.fitting UK_DEATHS.csv`."""

from __future__ import annotations

import argparse
import warnings

import numpy as np

import seirc

from .timing import duration, machine, race, report, table

ESTIMATE = ["R0", "initial.I", "lockdown.d_q"]
RUNS = 400


def united_kingdom(path: str) -> str:
    deaths = seirc.read_series(path, "United Kingdom")
    setting = {"population": 67e6, "initial": {"I": 100}, "start": "2020-02-01"}
    lockdown = [seirc.At("2020-03-23", name="lockdown", d_q=0.4)]

    def fit() -> seirc.Fit:
        return seirc.fit(seirc.SEIRC(), deaths, estimate=ESTIMATE, **setting, interventions=lockdown, threads=1)

    found = fit()
    counts = found.to_pandas().loc["deaths"].dropna()
    peaks = counts.rolling(7, center=True).mean().idxmax()
    return (
        f"The fit takes {duration(race({0: fit}, rounds=5)[0])}. It has {counts['fitted'].sum():,.0f} deaths against "
        f"{deaths.sum():,.0f}, and its seven-day mean peaks on {peaks['fitted']:%d %B} against "
        f"{peaks['observed']:%d %B}.\n\n{found!r}"
    )


def coverage() -> str:
    model, truth = seirc.SEIRC(R0=3), dict(zip(ESTIMATE, (3, 100, 0.4), strict=True))
    common = {"population": 2e6, "days": 130}
    lockdown, guess = ([seirc.At(45, name="lockdown", d_q=d_q)] for d_q in (0.4, 0.7))
    runs = seirc.simulate(model, **common, initial={"I": 100}, interventions=lockdown, replicates=RUNS, seed=1)
    fits = [
        seirc.fit(seirc.SEIRC(), deaths, estimate=ESTIMATE, **common, initial={"I": 20}, interventions=guess, starts=2)
        for deaths in runs.daily("deaths")
    ]
    rows = []
    for name, value in truth.items():
        low, high = np.transpose([fit.intervals[name] for fit in fits])
        median = np.median([fit.estimates[name] for fit in fits])
        rows.append([f"`{name}`", value, f"{median:.3g}", f"{((low < value) & (value < high)).mean():.1%}"])
    return table([f"{RUNS} runs of the agents", "truth", "median estimate", "95% intervals that hold it"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deaths", nargs="?", help="the UK dashboard's file of 20 May 2020")
    path = parser.parse_args().deaths
    warnings.filterwarnings("ignore", "The data")
    report("fitting", machine(["scipy"]), *([united_kingdom(path)] if path else []), coverage())
