"""Who meets whom. A population that is a number is one group."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..setting.population import Population


def sizes_of(population: float | Population) -> np.ndarray:
    return population.sizes if isinstance(population, Population) else np.array([population], float)


class Meetings:
    """Each matrix is [i, j], for someone in group j who infects or reaches people in group i."""

    def __init__(self, population: float | Population, factors: Mapping[str, float]) -> None:
        sizes = sizes_of(population)
        settings: Mapping[str, Any] = {"": np.ones((1, 1))}
        susceptibility = np.ones((1, 1))
        self.factors, at_large = factors, 1.0
        if isinstance(population, Population):
            at_large = max(1 - sum(network.share for network in population.networks.values()), 0)
            inhabited = np.outer(sizes > 0, sizes > 0)
            settings = {name: _dense(matrix) * inhabited for name, matrix in population.contacts.items()}
            susceptibility = population.susceptibility[:, None]
        usual = np.sum(list(settings.values()), axis=0)
        self.by_setting = {name: factors.get(name, 1) * matrix for name, matrix in settings.items()}
        contacts = sum(self.by_setting.values())
        divisors = np.where(sizes > 0, sizes, 1)
        radius = _radius(susceptibility * usual)
        self.exposure = susceptibility[:, 0] * _radius(usual) / radius  # of each group, to its neighbours
        self.infection = at_large * susceptibility * contacts / (radius * divisors)  # in place of 1 / N
        self.stranger = contacts / (_radius(usual) * divisors)  # likewise
        self.strangers_in_group = contacts / _radius(usual) * (sizes[:, None] / divisors)  # that, for all N_i people


def _dense(matrix: Any) -> np.ndarray:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def _radius(matrix: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
