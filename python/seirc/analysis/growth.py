"""Whether an epidemic grows, and how fast."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import SolverError
from ..models import Model
from ..models.base import check_model
from ..models.parameters import CONTACTS
from ..setting.population import Population
from .rare import RTOL, SETTLED, RareInfection, for_any_size

_SEED = 1e-150  # people: so few that they never deplete a population
_ROUGH_RTOL = 1e-5
_LEAST_SHARE = 1e-4  # of the most infections in a group: fewer are lost in the solver's error


def growth_rate(
    model: Model,
    *,
    population: float | Population | None = None,
    initial: Mapping[str, Any] | None = None,
    contacts: Mapping[str, float] | None = None,
) -> float:
    """The daily growth of infections while they are rare, with testing and tracing in force.

    Infections double every log(2) / growth days. Below 0, the epidemic is held. A `population` is needed for groups,
    and where a declared model's growth depends on its size, through limits, `N` or counts in its rates. With one,
    `initial` can place people who are not infected, such as the immune, and `contacts` scales settings as `At` does.
    """
    check_model(model)
    factors = {} if contacts is None else {CONTACTS: contacts}
    return for_any_size(
        model, population, initial, "growth", lambda people, given: growth_under(model, people, given, factors)
    )


def growth_under(model: Model, population: object, initial: object, factors: Mapping[str, Any]) -> float:
    """`factors` are those on contacts and on all transmission, as `At` takes them."""
    rare = RareInfection(model, population, initial, factors)
    rare.warn_of_empty_sources()
    return growth_from(rare, rare.without_disease())


def growth_from(rare: RareInfection, without_disease: np.ndarray) -> float:
    """The pair closures are not linear even when infection is rare, so there is no matrix to take an eigenvalue of.

    Instead a small outbreak runs, and is scaled back, until its growth stops changing.
    """
    layout, state = rare.layout, without_disease.copy()
    infections, cases = list(layout.columns["infections"]), sorted(layout.cases)
    ends = [layout.in_every_group(side) for side in zip(*layout.onsets, strict=True)]
    onsets = list(zip(*ends, strict=True))
    healthy = state != 0
    # The last of a stage that empties would go on being infected.
    state[state < 10 * SETTLED * rare.sizes] = 0
    healthy[[source for source, _ in onsets if source not in layout.cases]] = True
    infected = rare.carried & ~healthy
    # Every group gets as many cases, or a small one that grows faster would take too long to show.
    at_risk = [state[source] / (rare.sizes[source] or 1) for source, _ in onsets]
    anyone = [float(rare.sizes[source] > 0) for source, _ in onsets]
    for (_, target), share in zip(onsets, at_risk if any(at_risk) else anyone, strict=True):
        state[target] += _SEED * share
    days, growth, change = 0.01, math.inf, math.inf
    for _ in range(60):
        is_rough = change >= 0.5 * max(abs(growth), 0.1)  # the first runs only find the time scale
        rtol = _ROUGH_RTOL if is_rough else RTOL
        start, middle, end = rare.run(state, days, _SEED * 1e-4 * rtol, rtol)
        earlier, later = middle[infections], end[infections] - middle[infections]
        if not min(earlier.sum(), later.sum()) > 0:  # nobody is being infected: what is left is the decay of the cases
            earlier, later = start[cases].sum(keepdims=True), middle[cases].sum(keepdims=True)
        # Where groups hardly meet, each settles long before their sum does, and in the end the fastest leads.
        counted = (later >= _LEAST_SHARE * later.max()) & (earlier > 0)
        estimate = 2 * math.log((later[counted] / earlier[counted]).max(initial=1e-300)) / days
        change, growth = abs(estimate - growth), estimate
        if change < SETTLED * max(abs(growth), 0.1) and days * max(abs(growth), 0.1) > 2 and not is_rough:
            return growth if abs(growth) > 1e-12 else 0.0  # rounding must not give it a sign
        scale = _SEED / (later.sum() or 1)
        state = np.where(infected, end * min(scale, _SEED * 1e100 / end[cases].sum()), np.where(healthy, end, 0))
        days = min(4 * days, 8 / max(abs(growth), 0.04))
    if change < 1e-4 * max(abs(growth), 0.01):  # two equal rates make the approach slow
        return growth
    apart = " Or groups that hardly meet grow at nearly one rate: take each alone." if len(infections) > 1 else ""
    raise SolverError(
        f"The growth of {rare.model} has not settled: some duration is far longer than the rest. Shorten it.{apart}"
    )
