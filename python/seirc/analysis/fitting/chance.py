"""How far chance in the epidemic itself moves weighted sums of its series.

This is the linear noise approximation. Each flow is a Poisson stream of people, and the adjoint of the equations
gives the effect on the sums of one extra person taking it at each time.
"""

from __future__ import annotations

import bisect
import dataclasses

import numpy as np
from scipy import linalg

from ...base import core
from ...engines.layout import chosen_instruction_set
from ...engines.plan import make_plan
from ...results import Result
from .problem import ATOL, RTOL


def chance_covariance(result: Result, weights: dict[str, np.ndarray]) -> np.ndarray:
    """The covariance of Σ weights[name][day, k] · result[name][day] over the sums k, among runs of the agents."""
    last_day, sums = max(len(by_day) for by_day in weights.values()) - 1, next(iter(weights.values())).shape[1]
    plan = make_plan(result.model, dataclasses.replace(result.setting, days=last_day, step=0.5))
    layout, population, size = plan.layout, result.setting.population, len(plan.layout.states)
    states, _ = core.solve(layout.subject, chosen_instruction_set(), plan.compiled(), RTOL, ATOL, size)

    regimes, changed_on = [result.model.parameters], [event.time for event in result.events]
    for event in result.events:
        regimes.append(regimes[-1] | event.changes)

    covariance = np.zeros((sums, sums))
    effect = np.zeros((size + 1, sums))  # the last row stays 0, for a flow that no total counts
    for day in range(last_day, 0, -1):
        for name, by_day in weights.items():
            if day < len(by_day):
                effect[list(layout.columns[name])] += by_day[day]
        values = regimes[bisect.bisect(changed_on, day - 0.5)]
        parameters, noon = [values[name] for name in layout.parameters], states[2 * day - 1].clip(0)
        derivative = core.Derivative(layout.subject, chosen_instruction_set(), parameters, population, range(size))

        at_noon = effect.copy()  # by the implicit midpoint rule, which is stable however fast the rates
        at_noon[:size] = linalg.lu_solve(
            linalg.lu_factor(np.eye(size) - _jacobian(derivative, noon).T / 2), effect[:size]
        )
        origin, destination, total, people = map(
            np.array, zip(*core.moves(layout.subject, parameters, population, noon.tolist()), strict=True)
        )
        kicks = at_noon[destination] - at_noon[origin] + at_noon[total]
        covariance += kicks.T @ (people[:, None] * kicks)
        effect = 2 * at_noon - effect
    return covariance


def _jacobian(derivative: core.Derivative, state: np.ndarray) -> np.ndarray:
    nudges = 1e-6 * np.maximum(state, 1)
    nudged = np.array([derivative(row) for row in state + np.diag(nudges)])
    return (nudged - derivative(state)).T / nudges
