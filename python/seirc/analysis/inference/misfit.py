"""How far fitted counts are from the observed, and whether chance could explain that."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from . import likelihood
from .observations import Observed
from .weeks import Pooled, Weeks

_LARGE, _LARGE_WITH_DRIFT = 0.1, 0.25  # weekly noise and wander are part of a drifting model
_NO_CHANCE = 3  # deviations


def misfit(observed: Observed, means: np.ndarray) -> float:
    """The weekly errors, added up without their signs, as a share of the counts."""
    pooled = _pooled(observed)
    return float(np.abs(pooled.counts - pooled(means)).sum() / max(pooled.counts.sum(), 1))


def misses(observed: Mapping[str, Observed], means: Mapping[str, np.ndarray], drift: bool, remedy: str) -> list[str]:
    """A warning for the series whose errors are both large and in runs. Scatter alone is no miss."""
    errors = {name: misfit(one, means[name]) for name, one in observed.items()}
    large = _LARGE_WITH_DRIFT if drift else _LARGE
    missed = [name for name, one in observed.items() if errors[name] > large and _in_runs(one, means[name])]
    if not missed:
        return []
    worst = max(missed, key=errors.__getitem__)
    others = f" and {len(missed) - 1} more series" if len(missed) > 1 else ""
    return [
        f"The model misses {worst}{others}: for weeks on end it is too high or too low, by {errors[worst]:.0%} of "
        f"the counts. Do not trust its intervals. {remedy}"
    ]


def _pooled(observed: Observed) -> Pooled:
    today = int(observed.counts.days[-1])
    return Pooled({"": observed}, Weeks(today, today))


def _in_runs(observed: Observed, means: np.ndarray) -> bool:
    """Whether neighbouring errors agree beyond chance, count by count or week by week."""
    pooled = _pooled(observed)
    for counts, expected in ((observed.counts.values, means), (pooled.counts, pooled(means))):
        errors = (counts - expected) / np.sqrt(likelihood.variance(np.maximum(expected, 1), np.array(_LARGE**2)))
        products = errors[1:].clip(-3, 3) * errors[:-1].clip(-3, 3)
        if products.sum() > _NO_CHANCE * np.sqrt(max(np.square(products).sum(), len(products))):
            return True
    return False
