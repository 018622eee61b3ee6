"""How many people of each group start under each name in `initial`."""

from __future__ import annotations

import numpy as np

from ..base.groups import Named, in_order
from ..setting.setting import Setting
from .meetings import sizes_of

_LEAST_SHARE_TO_ROUND, _MOST_PEOPLE_TO_DRAW = 25, 10_000


def starters(setting: Setting, first_stage: str, rng: np.random.Generator | None = None) -> dict[str, np.ndarray]:
    """With `rng` they are whole people."""
    sizes, placed = sizes_of(setting.population), {}
    numbers = {name: count for name, count in setting.initial.items() if not isinstance(count, (tuple, Named))}
    drawn = {} if rng is None else {name: count for name, count in numbers.items() if _is_drawn(count, sizes)}
    numbers = {name: count for name, count in numbers.items() if name not in drawn}
    quotas = sizes if rng is None else _systematic(sum(numbers.values()), sizes, rng)
    for name, count in setting.initial.items():
        if name in drawn:
            placed[name] = np.zeros(len(sizes))
        elif name not in numbers:
            placed[name] = in_order(name, count, setting.groups, elsewhere=0)
        elif rng is None:
            placed[name] = count * (sizes / sizes.sum())
        else:
            placed[name] = _systematic(count, quotas, rng)
            quotas = quotas - placed[name]
    if rng is not None:
        _draw_groups(drawn, placed, sizes, rng)
    everyone_else = np.maximum(sizes - sum(placed.values()), 0)
    return placed | {first_stage: placed.get(first_stage, 0) + everyone_else}


def _is_drawn(count: float, sizes: np.ndarray) -> bool:
    """Whether some group's share is so small that its chance matters."""
    shares = count * sizes[sizes > 0] / sizes.sum()
    return len(shares) > 1 and count <= _MOST_PEOPLE_TO_DRAW and shares.min() < _LEAST_SHARE_TO_ROUND


def _draw_groups(
    counts: dict[str, float], placed: dict[str, np.ndarray], sizes: np.ndarray, rng: np.random.Generator
) -> None:
    """Adds to `placed` one person at a time, from those not yet drawn in the groups that have room."""
    undrawn = sizes.astype(float)
    for name, count in counts.items():
        for _ in range(int(count)):
            weights = undrawn * (sum(placed.values()) < sizes)
            group = rng.choice(len(sizes), p=weights / weights.sum())
            placed[name][group] += 1
            undrawn[group] -= 1


def _systematic(count: float, weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each gets the floor or the ceiling of its share, and the share itself on average."""
    if len(weights) == 1 or not count:
        return np.full(len(weights), int(count))
    ends = weights.astype(np.int64).cumsum()
    return np.diff((int(count) * ends + rng.integers(ends[-1])) // ends[-1], prepend=0)
