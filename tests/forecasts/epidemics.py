"""Counts that the tests of forecasts share."""

import numpy as np
import pandas as pd

import seirc

START, PEOPLE = "2020-02-01", 1e7
COURSE = [seirc.At(50, d_q=0.5), seirc.At(90, d_q=0.62)]
TRUTH = seirc.solve(seirc.SEIRC(), population=PEOPLE, initial={"I": 3000}, days=170, start=START, interventions=COURSE)
QUICK = {"population": PEOPLE, "draws": 200, "seed": 1}


def reported(means, seed=0):
    return pd.Series(np.random.default_rng(seed).poisson(np.clip(means, 0, None)), TRUTH.dates, float)


DEATHS = reported(TRUTH.daily("deaths"))
KNOWN, COMING = DEATHS[:141], DEATHS[141:169]


def weekly(draws):
    return draws.to_numpy().reshape(len(draws) // 7, 7, -1).sum(axis=1)


def holds(draws, coming):
    """Whether each week is within its 90% interval, of which the first is narrow enough to be of use."""
    low, high = np.quantile(weekly(draws), [0.05, 0.95], axis=1)
    came = np.reshape(np.asarray(coming), (-1, 7)).sum(axis=1)
    return ((low <= came) & (came <= high)).all() and high[0] < 2.5 * low[0]
