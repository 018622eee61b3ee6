"""Keeps each group's and each infection's cases right in proportion, however few they become."""

from __future__ import annotations

import numpy as np

from ..results.output import CASES_DIED_OUT
from .system import System

_FEWEST, _MOST_ENDED = 1e-280, 1e-270


class Troughs:
    """`people` has the place in the state of each group's compartments."""

    def __init__(self, system: System, people: np.ndarray) -> None:
        self.people, self.kinds = people, np.array(system.kinds_of_case)
        self.has_ended = np.zeros((len(people), len(self.kinds)), bool)
        self.first_ending: tuple[float, np.ndarray] | None = None  # its day, and the people then

    def fewest_cases(self, state: np.ndarray) -> float:
        """The smallest number above 0 of any kind in any group, or else infinity."""
        cases = self._cases(state)
        return cases[cases > 0].min(initial=np.inf)

    def end_the_last_cases(self, state: np.ndarray, day: float) -> bool:
        """Returns whether any were too few for a double."""
        if self.fewest_cases(state) >= _FEWEST:
            return False
        self.has_ended |= (self._cases(state) > 0) & (self._cases(state) < _MOST_ENDED)
        self.first_ending = self.first_ending or (day, state[self.people])
        state[np.abs(state) < _MOST_ENDED] = 0
        return True

    def alarms(self, state: np.ndarray, susceptible: np.ndarray, last_change: float) -> list[tuple[float, int]]:
        """At the end of a run. Cases that ended might have returned after a change, or among more susceptibles."""
        groups = (self.has_ended & (self._cases(state) == 0)).any(axis=1)
        if self.first_ending is None or not groups.any():
            return []
        day, then = self.first_ending
        before, after = then[groups] * susceptible, state[self.people][groups] * susceptible
        has_risen = after > before + 1e-3 * before.sum(axis=1, keepdims=True)
        return [(day, CASES_DIED_OUT)] if last_change > day or has_risen.any() else []

    def _cases(self, state: np.ndarray) -> np.ndarray:
        return np.abs(state[self.people]) @ self.kinds.T
