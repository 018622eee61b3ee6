"""Walks along a model's moves."""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import TypeVar

_Place = TypeVar("_Place", str, int)


def reached(starts: set[_Place], steps: Iterable[tuple[_Place, _Place]], closed: Container[_Place] = ()) -> set[_Place]:
    """The starts, and all that the steps lead to without entering a closed place."""
    following: dict[_Place, list[_Place]] = {}
    for start, end in steps:
        following.setdefault(start, []).append(end)
    found, pending = set(starts), list(starts)
    while pending:
        for place in following.get(pending.pop(), ()):
            if place not in found and place not in closed:
                found.add(place)
                pending.append(place)
    return found
