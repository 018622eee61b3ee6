"""Whether an epidemic grows, and what it takes to stop it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..base import checks, core
from ..base.errors import InputError, SolverError
from ..engines.failures import explain
from ..engines.layout import chosen_instruction_set
from ..engines.plan import make_plan
from ..models import Model
from ..models.base import TOTALS, check_model
from ..results.output import FAILURE, Output
from ..setting.setting import check_setting

_SEED = 1e-150  # of the population: so few that they never deplete it
_RTOL = 1e-10
_SETTLED = 1e-9
_WIDEST = 2.0**14  # the factor, either way, within which `critical` looks
_FASTEST = 200  # a day; beyond it the equations are too stiff to search


def growth_rate(model: Model) -> float:
    """The daily growth of infections while nearly all are susceptible, with testing and tracing in force.

    Infections double every log(2) / growth days. Below 0, the epidemic is held.
    """
    run = _FromAnyState(check_model(model))
    states = run.plan.layout.states
    susceptible = np.array([name.startswith("S") for name in states])
    infected = ~susceptible & ~np.isin(states, ["", "Rt", *TOTALS])
    infections = states.index("infections")
    cases = [*run.plan.layout.columns["exposed"], *run.plan.layout.columns["infectious"]]

    # The pair closures are not linear even when infection is rare, so there is no matrix to take an eigenvalue
    # of. Instead a small outbreak runs, and is scaled back, until its growth stops changing.
    state = run.without_disease(susceptible)
    for index in np.flatnonzero(susceptible):
        state[states.index("E" + states[index][1:])] = _SEED * state[index]
    days, growth, change = 0.01, math.inf, math.inf
    for _ in range(60):
        start, middle, end = run(state, days, _SEED * 1e-4 * _RTOL)
        earlier, later = middle[infections], end[infections] - middle[infections]
        if not min(earlier, later) > 0:  # nobody is being infected: what is left is the decay of the cases
            earlier, later = start[cases].sum(), middle[cases].sum()
        estimate = 2 * math.log(later / earlier) / days
        change, growth = abs(estimate - growth), estimate
        if change < _SETTLED * max(abs(growth), 0.1) and days * max(abs(growth), 0.1) > 2:
            return growth if abs(growth) > 1e-12 else 0.0  # rounding must not give it a sign
        scale = _SEED / (later or 1)
        state = np.where(infected, end * min(scale, _SEED * 1e100 / end[cases].sum()), np.where(susceptible, end, 0))
        days = min(4 * days, 8 / max(abs(growth), 0.04))
    if change < 1e-4 * max(abs(growth), 0.01):  # two equal rates make the approach slow
        return growth
    raise SolverError(f"The growth of {model} has not settled: some duration is far longer than the rest. Shorten it.")


class _FromAnyState:
    """Solves from a full state, links included, in a population of 1."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.setting = check_setting(model, population=1, initial={}, days=1)
        self.plan = make_plan(model, self.setting)

    def __call__(self, state: np.ndarray, days: float, atol: float) -> np.ndarray:
        """The states at the start, middle and end."""
        row = list(self.plan.row.values())
        seeds = [(index, False, len(row) + index) for index in range(len(state))]
        plan = core.Plan(row + state.tolist(), seeds, [], [], [], np.array([0, days / 2, days]), [], self.plan.values)
        states, (events, endings, _) = core.solve(
            self.plan.layout.key, chosen_instruction_set(), plan, _RTOL, atol, len(state)
        )
        if endings[0, FAILURE]:
            raise explain(self.model, self.setting, self.plan, Output(states, {}, events, endings), 0)
        return states

    def without_disease(self, susceptible: np.ndarray) -> np.ndarray:
        """Tests and false positives keep some people isolated even so."""
        key, isa = self.plan.layout.key, chosen_instruction_set()
        state = np.where(
            susceptible, core.solve(key, isa, self.plan.compiled(), _RTOL, _RTOL, len(susceptible))[0][0], 0
        )
        for days in 16 * 2.0 ** np.arange(16):
            _, middle, state = np.where(susceptible, self(state, days, _RTOL / 100), 0)
            if np.abs(state - middle).max() < 10 * _SETTLED:
                return np.maximum(state, 0)
        raise SolverError(f"With no infection, {self.model} never settles: shorten tau_iso and tau_t.")


def critical(model: Model, name: str, *, between: tuple[float, float] | None = None) -> float:
    """The value of one parameter at which `growth_rate` is zero.

    The search goes outward from the model's own value, or stays `between` two given ones.
    """
    from scipy.optimize import brentq

    checks.one_of("name", name, check_model(model)._numeric())
    seen: dict[float, float] = {}

    def growth(value: float) -> float:
        if value not in seen:
            seen[value] = growth_rate(model.replace(**{name: value}))
        return seen[value]

    for near, far in _brackets(model, name) if between is None else [checks.interval("between", between)]:
        try:
            if growth(near) * growth(far) <= 0 and growth(near) != growth(far):
                return float(brentq(growth, near, far, xtol=1e-12, rtol=1e-9))
        except (InputError, SolverError):  # a value of our own choosing that does not fit the rest
            if between is not None or not seen:
                raise
    least, most = min(seen.values()), max(seen.values())
    verdict = "controls the epidemic" if least > 0 else "lets the epidemic grow"
    raise InputError(
        f"No value of {name} from {min(seen):.3g} to {max(seen):.3g} {verdict}: growth stays between {least:.3g} and "
        f"{most:.3g} a day. Change another parameter as well, or search elsewhere with between=."
    )


def _brackets(model: Model, name: str) -> Iterator[tuple[float, float]]:
    """Neighbouring values to try, alternately above and below the model's own."""
    about, own = model.describe()[name], getattr(model, name)
    if about.high == 1:
        values = np.linspace(0, 1, 9)
    else:
        values = (own or float(about.default) or 1) * np.geomspace(1 / _WIDEST, _WIDEST, 15)
        values = (
            values[(values >= 1 / _FASTEST) & (values <= 1000)]
            if about.unit == "days"
            else np.append(0, values[values <= _FASTEST * max(float(about.default), 1)])
        )
    upward = itertools.pairwise([own, *values[values > own].tolist()])
    downward = itertools.pairwise([own, *values[values < own][::-1].tolist()])
    return filter(None, itertools.chain.from_iterable(itertools.zip_longest(upward, downward)))
