"""The steps that fades and tables have yet to take in a reference run."""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..base.groups import Named, in_order
from ..models.parameters import CONTACTS, DRIFT, IMPORT_RATE, IMPORTS

STEP = 0.25  # days
Number = tuple[str, str | None]  # a parameter, and its group, setting or port if it has several


def numbers_in(changes: Mapping[str, Any], groups: tuple[str, ...]) -> Iterator[tuple[Number, float]]:
    """Imports must be by port already."""
    for name, value in changes.items():
        if isinstance(value, Named):
            yield from (((name, label), each) for label, each in value.items())
        elif groups and name != DRIFT:
            yield from zip(((name, group) for group in groups), in_order(name, value, groups).tolist(), strict=True)
        else:
            yield (name, None), value


def value_of(number: Number, values: Mapping[str, Any], groups: tuple[str, ...]) -> float:
    name, label = number
    if name in (CONTACTS, IMPORT_RATE):
        return values.get(name, {}).get(label, float(name == CONTACTS))
    if name == DRIFT:
        return values.get(name, 1.0)
    return values[name][groups.index(str(label))] if isinstance(values[name], tuple) else values[name]


def staircase(day: float, days: float, first: float, last: float) -> list[tuple[float, float]]:
    edges = [*(STEP * step for step in range(math.ceil(days / STEP))), days]
    middles = ((start + end) / 2 for start, end in itertools.pairwise(edges))
    values = [*(first + (last - first) * middle / days for middle in middles), last]
    return [(day + edge, value) for edge, value in zip(edges, values, strict=True)]


class Pending:
    def __init__(self) -> None:
        self._steps: dict[tuple[Number, int], collections.deque[tuple[float, float]]] = {}

    @property
    def next_day(self) -> float:
        return min((steps[0][0] for steps in self._steps.values()), default=math.inf)

    def has(self, number: Number, owner: int) -> bool:
        return (number, owner) in self._steps

    def replace(self, number: Number, owner: int, steps: Iterable[tuple[float, float]]) -> None:
        if number[0] != IMPORTS:
            self._steps = {key: own for key, own in self._steps.items() if key[0] != number}
        if queue := collections.deque(steps):
            self._steps[number, owner] = queue

    def take(self) -> list[tuple[Number, float]]:
        day = self.next_day
        due = [(number, steps.popleft()[1]) for (number, _), steps in self._steps.items() if steps[0][0] == day]
        self._steps = {key: steps for key, steps in self._steps.items() if steps}
        return due
