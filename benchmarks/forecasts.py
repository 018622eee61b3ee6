"""How good and how quick forecasts are: `python -m benchmarks.forecasts JHU_DEATHS.csv`."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

import seirc

from .timing import duration, machine, race, report, table

PEOPLE = {
    "Italy": 60e6,
    "Spain": 47e6,
    "Germany": 83e6,
    "United Kingdom": 67e6,
    "US": 331e6,
    "Sweden": 10.3e6,
    "Korea, South": 52e6,
}
TOGETHER = {
    "Germany, Italy, the US and the UK": ["Germany", "Italy", "US", "United Kingdom"],
    "the five not tuned on": list(PEOPLE)[2:],
}
FIRST_YEAR = pd.date_range("2020-05-02", "2021-04-24", freq="14D")
SECOND_YEAR = pd.date_range("2021-05-08", "2022-04-30", freq="14D")
EPIDEMICS = 100

# The factor on transmission in each week, given the weeks' first days.
COURSES: dict[str, Callable[[np.ndarray, np.random.Generator], np.ndarray]] = {
    "constant": lambda days, random: np.full(len(days), random.uniform(0.65, 1)),
    "a random walk": lambda days, random: 0.68 * np.exp(random.normal(0, 0.08, len(days)).cumsum()),
    "an early lockdown": lambda days, random: np.where(days < random.uniform(30, 50), 1.3, random.uniform(0.4, 0.62)),
    "a late lockdown": lambda days, random: np.where(
        days < random.uniform(0.5, 0.9) * (days[-1] - 35), 0.75, random.uniform(0.35, 0.55)
    ),
}


def scores(deaths: dict[str, pd.Series], dates: pd.DatetimeIndex) -> str:
    tests = {name: seirc.backtest(deaths[name], population=PEOPLE[name], dates=dates, seed=1) for name in PEOPLE}
    summaries = {name: test.summary().loc["deaths"] for name, test in tests.items()}
    rows = []
    for label, names in ({name: [name] for name in PEOPLE} | TOGETHER).items():
        relative = np.exp(np.mean([np.log(summaries[name]["relative"]) for name in names], axis=0))
        coverage = np.mean([summaries[name].loc["seirc", "coverage"] for name in names])
        rows.append(
            [
                label,
                f"{relative[0]:.2f}",
                f"{relative[1]:.2f}" if relative[1] < 100 else "over 100",
                f"{coverage:.1%}",
                worst(tests.get(label)),
            ]
        )
    heads = ["seirc", "damped trend", "90% intervals hold", "worst date, and its share of the score"]
    return table([f"from {dates[0]:%B %Y} to {dates[-1]:%B %Y}", *heads], rows)


def worst(test: seirc.Backtest | None) -> str:
    if test is None:
        return ""
    by_date = test.to_pandas().loc["deaths", "seirc"]["score"].groupby("date").sum()
    return f"{by_date.idxmax():%Y-%m-%d}, {by_date.max() / by_date.sum():.0%}"


def simulated(course: str, random: np.random.Generator) -> np.ndarray:
    """The daily deaths of two million agents, with enough to forecast from. Half have weekdays and overdispersion."""
    while True:
        last = int(random.integers(100, 280))
        days = np.arange(0, last, 7)
        policy = [seirc.At(day, d_q=factor) for day, factor in zip(days, COURSES[course](days, random), strict=True)]
        setting = {"population": 2e6, "initial": {"I": 200}, "days": last, "interventions": policy}
        deaths = seirc.simulate(seirc.SEIRC(), **setting, seed=int(random.integers(2**32))).daily("deaths")
        if random.random() < 0.5:
            weekdays = np.resize([0.8, 1.3, 1.2, 1.1, 1.1, 0.9, 0.6], len(deaths))
            deaths = random.poisson(deaths * weekdays * random.gamma(20, 1 / 20, len(deaths)))
        if deaths[-56:-28].sum() >= 100:
            return deaths


def coverage(course: str, epidemics: int, seed: int, draws: int = 1000) -> float:
    """The share of the last four weeks that their 90% intervals hold."""
    random, held = np.random.default_rng(seed), []
    for _ in range(epidemics):
        deaths = simulated(course, random)
        test = seirc.backtest(deaths, population=2e6, dates=[len(deaths) - 29], draws=draws, seed=seed)
        held.append(test.summary().loc[("deaths", "seirc"), "coverage"])
    return float(np.mean(held))


def calibration() -> str:
    held = {course: coverage(course, EPIDEMICS, seed) for seed, course in enumerate(COURSES)}
    rows = [[course, f"{share:.0%}"] for course, share in (held | {"all": np.mean(list(held.values()))}).items()]
    return table([f"transmission, in {EPIDEMICS} epidemics each", "90% intervals hold"], rows)


def speed(deaths: pd.Series) -> str:
    def ahead(threads: int) -> seirc.Forecast:
        return seirc.forecast(deaths["2020-03-01":"2021-02-28"], population=67e6, seed=1, threads=threads)

    done, policy = ahead(2), seirc.At("2021-03-05", d_q=0.6)
    work = {
        "a forecast, on two cores": lambda: ahead(2),
        "on one": lambda: ahead(1),
        "a what-if, on two": lambda: done.what_if(policy),
    }
    times = race(work, rounds=7)
    return table(
        ["1,000 draws from a year of the UK's deaths", "time"], [[name, duration(times[name])] for name in work]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deaths", nargs="?", help="the JHU CSSE file of global deaths")
    path = parser.parse_args().deaths
    warnings.simplefilter("ignore", UserWarning)  # of the corrections and backlogs in the data
    real = []
    if path:
        series = {name: seirc.read_series(path, name) for name in PEOPLE}
        real = [speed(series["United Kingdom"]), scores(series, FIRST_YEAR), scores(series, SECOND_YEAR)]
    report("forecasts", machine(["scipy"]), *real, calibration())
