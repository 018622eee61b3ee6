"""The model in steps of one day."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import checks, limits
from ..base.errors import InputError, shown
from ..base.frames import is_series
from ..setting.people import check_room
from ..setting.series import one_series
from ..setting.time_labels import stated_periods
from ._arrays import Numbers, within
from .disease import Disease

if TYPE_CHECKING:
    import pandas as pd

STATES = ("S", "E", "I_A", "I_S", "R_A", "R_S", "D")


def project(
    disease: Disease,
    alpha: Numbers,
    *,
    population: float,
    initial: Mapping[str, float],
    days: int | None = None,
    eps_s: Numbers = 0,
    start: Any = None,
) -> pd.DataFrame:
    """Runs `disease` in `population` by daily steps, with a row for day 0 and each of the `days` after.

    `alpha` (the transmission rate) and `eps_s` (the share of the symptomatic in quarantine) are numbers, or have a
    value for each day. By default there are as many days as `alpha` has, or 365. With `start`, the rows have dates.
    `initial` names any of `E`, `I_A`, `I_S`, `R_A`, `R_S` and `D`; everyone else is in `S`. Beside those states,
    `deaths` are those since the row before and `new_infections` those until the row after.
    """
    import pandas as pd

    check_daily(disease)
    population = checks.positive("population", population, limits.POPULATION)
    alpha, eps_s = _in_order_of_days("alpha", alpha), _in_order_of_days("eps_s", eps_s)
    rates = within("alpha", alpha)
    if days is None:
        days = len(rates) if np.ndim(rates) else 365
    days = checks.whole("days", days, 0, limits.DAYS)
    rates, free = each_day("alpha", rates, days), 1 - each_day("eps_s", within("eps_s", eps_s, 1), days)

    states = np.zeros((days + 1, len(STATES)))
    for name, count in checks.mapping("initial", initial, "{'E': 100}").items():
        place = STATES.index(checks.one_of("initial", name, STATES[1:]))
        states[0, place] = checks.number(f"initial[{name!r}]", count, 0)
    check_room(states[0].sum(), population)
    states[0, 0] = max(population - states[0].sum(), 0)

    progress, new = _progression(disease), np.full(days + 1, np.nan)
    for day in range(days):
        susceptible, _, asymptomatic, symptomatic = states[day, :4]
        caught = rates[day] * (disease.sigma * asymptomatic + free[day] * symptomatic) / population
        if caught > 1 and susceptible > 0:
            raise InputError(f"alpha={rates[day]:g} infects more people on day {day} than are susceptible: lower it.")
        new[day] = caught * susceptible
        states[day + 1] = progress @ states[day]
        states[day + 1, :2] += -new[day], new[day]

    index = pd.RangeIndex(days + 1, name="day") if start is None else _dates(start, days + 1)
    table = pd.DataFrame(states, index, list(STATES))
    return table.assign(deaths=np.append(0, disease.delta * states[:-1, 3]), new_infections=new)


def check_daily(disease: object) -> None:
    if not isinstance(disease, Disease):
        raise InputError(f"disease={shown(disease)} is not a disease: give a seirc.seiar.Disease.")
    for name, value in vars(disease).items():
        if np.ndim(value):
            raise InputError(f"disease has {name}={shown(value)}: the daily model takes one number for each rate.")
    for name, share in (("phi", disease.phi), ("beta + gamma_a", disease._a), ("delta + gamma_s", disease._g)):
        if share > 1 + 1e-15:
            raise InputError(f"disease has {name}={share:g}: in the daily model it is a share, so give at most 1.")


def each_day(name: str, values: Numbers, days: int) -> np.ndarray:
    if np.shape(values) not in ((), (days,)):
        raise InputError(f"{name} has shape {np.shape(values)}: give one number, or one for each of {days} days.")
    return np.broadcast_to(values, days)


def _in_order_of_days(name: str, given: Any) -> Any:
    series = one_series(name, given)
    if not is_series(series):
        return series
    series = series.sort_index()
    periods = stated_periods(name, series.index)
    skips_days = series.index.dtype.kind == "M" and (series.index.to_series().diff().dt.round("D").dt.days > 1).any()
    if skips_days or (periods is not None and (periods.lengths > 1).any()):
        checks.warn(f"{name} does not have every day, but its values are taken one a day: give one for each day.")
    return series


def _dates(start: object, count: int) -> pd.Index:
    import pandas as pd

    return pd.Index(np.datetime64(checks.date("start", start), "us") + np.arange(count, dtype="m8[D]"), name="date")


def _progression(disease: Disease) -> np.ndarray:
    step = np.eye(len(STATES))
    for origin, destination, share in (
        ("E", "I_A", disease.phi),
        ("I_A", "I_S", disease.beta),
        ("I_A", "R_A", disease.gamma_a),
        ("I_S", "R_S", disease.gamma_s),
        ("I_S", "D", disease.delta),
    ):
        step[[STATES.index(origin), STATES.index(destination)], STATES.index(origin)] += -share, share
    return step
