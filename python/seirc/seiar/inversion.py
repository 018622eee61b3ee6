"""From reported deaths back to the transmission that caused them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, shown
from ..base.frames import has_labels, is_series
from ..files.series.counts import Counts, as_counts
from ..files.series.spans import WEEK, date_index
from ..setting.series import new_counts, one_series
from ._arrays import Numbers, within
from .daily import check_daily, each_day
from .disease import Disease

if TYPE_CHECKING:
    from ._table import Transmission

_LOOK_AHEAD = 4  # a day's infections show in the deaths of the four days after it
_FEW_DEATHS = 20


def transmission_from_deaths(
    deaths: Any, disease: Disease, *, population: float, eps_s: Numbers = 0, smoothing: int = 4, removed: float = 0
) -> Transmission:
    """The states, the transmission rate `alpha` and the effective reproduction number `R` behind daily deaths.

    `deaths` are those of `disease` in `population`, as a series or table by date, or an array by day. A count that
    covers several days is shared evenly among them. They are then passed `smoothing` times through a centred seven-day
    mean, which cancels a weekly cycle; 0 turns it off. `eps_s` is the share of the symptomatic in quarantine, and
    `removed` the people recovered or dead by the first day. In the DataFrame that comes back, `unreliable` flags the
    days not to be trusted and `reason` says why. Its `plot()` draws the deaths and R.
    """
    import pandas as pd

    from ._table import Transmission

    check_daily(disease)
    for name in ("beta", "delta"):
        if getattr(disease, name) == 0:
            raise InputError(f"disease has {name}=0, so nobody dies of it: give a rate above 0.")
    population = checks.positive("population", population, limits.POPULATION)
    removed = checks.number("removed", removed, 0, population)
    passes = checks.whole("smoothing", smoothing, 0, 100)
    deaths = one_series("deaths", deaths)
    counts = new_counts("deaths", deaths)
    days, reported, lengths = _spread(counts)
    if np.isfinite(reported).sum() < (needed := WEEK if passes else _LOOK_AHEAD + 1):
        raise InputError(f"deaths={shown(reported.tolist())} is too short: give at least {needed} days of counts.")
    given_shares = one_series("eps_s", eps_s)
    if is_series(eps_s) or has_labels(getattr(given_shares, "index", None)):  # it goes by its dates or days
        shares = as_counts("eps_s", given_shares)
        by_day = dict(zip(shares.days.tolist(), shares.values, strict=True)) if shares.dated == counts.dated else {}
        eps_s = [by_day.get(day, np.nan) for day in days.tolist()]
    else:
        eps_s = given_shares
    quarantined = each_day("eps_s", within("eps_s", eps_s, 1), len(reported))

    smoothed = _smoothed(reported, passes)
    columns = _states(smoothed, disease, population - removed)
    spreading = disease.sigma * columns["I_A"] + (1 - quarantined) * columns["I_S"]
    contact = np.divide(columns["new_infections"], spreading, np.full_like(spreading, np.nan), where=spreading != 0)
    susceptible = np.where(columns["S"] == 0, np.nan, columns["S"])
    reproduction = contact * disease.infections_per_case(eps_qs=quarantined)
    reason = _doubts(reported, lengths, smoothed, columns, reproduction, passes)
    estimates = {"alpha": contact * population / susceptible, "R": reproduction}
    flags = {"unreliable": reason != "", "reason": reason}
    index = date_index(days) if counts.dated else pd.RangeIndex(days[0], days[-1] + 1, name="day")
    if isinstance(index, pd.DatetimeIndex) and isinstance(deaths.index, pd.DatetimeIndex):
        index = index.as_unit(deaths.index.unit)
    return Transmission({"deaths": reported, "smoothed_deaths": smoothed, **columns, **estimates, **flags}, index)


def _spread(counts: Counts) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every day, with an even share of the count that covers it, and that count's span."""
    days = np.arange(counts.days[0] - counts.lengths[0] + 1, counts.days[-1] + 1)
    covering = counts.where(counts.days.searchsorted(days))
    covered = days > covering.days - covering.lengths
    return days, np.where(covered, covering.values / covering.lengths, np.nan), np.where(covered, covering.lengths, 1)


def _smoothed(counts: np.ndarray, passes: int) -> np.ndarray:
    if not passes:
        return counts
    days, known = np.arange(len(counts)), np.isfinite(counts)
    smooth = np.interp(days, days[known], counts[known])
    for _ in range(passes):  # the first and last weeks repeat beyond the ends, which keeps their cycle
        padded = np.concatenate([smooth[4:WEEK], smooth, smooth[-WEEK:-4]])
        smooth = np.convolve(padded, np.full(WEEK, 1 / WEEK), "valid")
    return smooth


def _states(deaths: np.ndarray, disease: Disease, people: float) -> dict[str, np.ndarray]:
    def tomorrow(values: np.ndarray) -> np.ndarray:
        return np.append(values[1:], np.nan)

    def arrivals(stock: np.ndarray, leaving: float) -> np.ndarray:
        return tomorrow(stock) - (1 - leaving) * stock

    symptomatic = tomorrow(deaths) / disease.delta
    asymptomatic = arrivals(symptomatic, disease._g) / disease.beta
    exposed = arrivals(asymptomatic, disease._a) / disease.phi
    new = arrivals(exposed, disease.phi)
    susceptible = people - (exposed + asymptomatic + symptomatic)[0] - np.append(0, new[:-1].cumsum())
    return {"S": susceptible, "E": exposed, "I_A": asymptomatic, "I_S": symptomatic, "new_infections": new}


def _doubts(
    reported: np.ndarray,
    lengths: np.ndarray,
    smoothed: np.ndarray,
    states: dict[str, np.ndarray],
    estimate: np.ndarray,
    passes: int,
) -> np.ndarray:
    """For each day, the first reason to doubt its estimate, or the empty text."""
    reach, days = passes * (WEEK // 2), np.arange(len(reported))

    def drawn_on(values: np.ndarray, reach: int = reach) -> np.ndarray:
        """The sum over the reports that enter each day's estimate."""
        running = np.append(0, np.nan_to_num(values).cumsum())
        first, end = days + 1 - reach, days + 1 + _LOOK_AHEAD + reach
        return running[end.clip(0, len(days))] - running[first.clip(0, len(days))]

    doubts = {
        "near an end of the series": (days + 1 < reach) | (days + _LOOK_AHEAD + reach >= len(days)),
        "a count is missing": drawn_on(np.isnan(reported)) > 0,
        "a count is negative": drawn_on(reported < 0) > 0,
        "too few deaths": drawn_on(smoothed, min(reach, WEEK // 2)) < _FEW_DEATHS,
        "a state is negative": np.any([state < 0 for state in states.values()], axis=0),
        "a count looks like a backlog": drawn_on(_spikes(reported, lengths)) > 0,
        "a count covers too many days": drawn_on(lengths > max(reach, 1)) > 0,
        "no estimate": np.isnan(estimate) | np.isnan(states["S"]),
    }
    return np.select(list(doubts.values()), list(doubts), "")


def _spikes(reported: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Days far above both their neighbours and their own day of other weeks, by more than chance would give."""
    padded = np.pad(reported, 2 * WEEK, constant_values=np.nan)

    def typical(offsets: list[int]) -> np.ndarray:
        around = np.ma.masked_invalid([padded[2 * WEEK + offset :][: len(reported)] for offset in offsets])
        return np.ma.median(around, axis=0).filled(0)

    # Within a span of several days the neighbours share the count, and the weeks around must serve.
    neighbours = np.where(lengths > 1, 0, typical([-3, -2, -1, 1, 2, 3]))
    weeks = np.where(lengths > 1, typical([-WEEK, WEEK]), typical([-2 * WEEK, -WEEK, WEEK, 2 * WEEK]))
    usual = np.maximum(np.maximum(neighbours, weeks), 0) * lengths
    return reported * lengths > 2 * usual + 4 * np.sqrt(usual + 1)
