"""How many people of each group start under each name in `initial`."""

from __future__ import annotations

import numpy as np

from ..base.groups import Named, in_order
from ..setting.setting import Setting
from .meetings import sizes_of


def starters(setting: Setting, first_stage: str, rng: np.random.Generator | None = None) -> dict[str, np.ndarray]:
    """With `rng` they are whole people."""
    sizes, placed = sizes_of(setting.population), {}
    numbers = {name: count for name, count in setting.initial.items() if not isinstance(count, (tuple, Named))}
    quotas = sizes if rng is None else _systematic(sum(numbers.values()), sizes, rng)
    for name, count in setting.initial.items():
        if name not in numbers:
            placed[name] = in_order(name, count, setting.groups, elsewhere=0)
        elif rng is None:
            placed[name] = count * (sizes / sizes.sum())
        else:
            placed[name] = _systematic(count, quotas, rng)
            quotas = quotas - placed[name]
    everyone_else = np.maximum(sizes - sum(placed.values()), 0)
    return placed | {first_stage: placed.get(first_stage, 0) + everyone_else}


def _systematic(count: float, weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each gets the floor or the ceiling of its share, and the share itself on average."""
    if len(weights) == 1 or not count:
        return np.full(len(weights), int(count))
    ends = weights.astype(np.int64).cumsum()
    return np.diff((int(count) * ends + rng.integers(ends[-1])) // ends[-1], prepend=0)
